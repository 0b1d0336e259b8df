"""One file as batches of rows, with the layout that its first rows show."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import IO, NamedTuple

import pyproj
from django.utils.translation import gettext as _

from ..columns.layout_choice import find_layout
from ..coordinates.layout import Layout, Source
from ..diagnostics import Diagnostics, ReadError
from ..options import ReadOptions
from ..parsers.delimited import SPACES, split_line, split_table
from ..parsers.detection import describe_separator, open_file
from ..parsers.json_documents import looks_like_json
from ..tables import MAX_ROWS, Row, Table
from ..unpack.archives import peek, read_small
from ..unpack.lines import Lines, line_blocks
from .dialects import HEADINGS, Cut, Dialect, find_dialect

HEAD_LINES = 2000
# Rows of the head that are split again with each block, where splitting at the separator is not enough.
LEAD_ROWS = 20
# Zip, old Office, SQLite, PDF, RAR, 7z and a shapefile: `open_file` reads them or says what they are.
_BINARY = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"SQLite format", b"%PDF-", b"Rar!\x1a", b"7z\xbc\xaf", b"\0\0\x27\x0a")


class Batch(NamedTuple):
    """Rows by their numbers and their cells, which are not trimmed."""

    numbers: Sequence[int]
    cells: list[list[str]]

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Batch":
        return cls([row.number for row in rows], [row.cells for row in rows])

    def row(self, index: int) -> Row:
        return Row(self.numbers[index], [cell.strip() for cell in self.cells[index]])


class Opened(NamedTuple):
    """`layout` holds the first rows, which `batches` gives too."""

    layout: Layout
    batches: Iterable[Batch]
    crs: pyproj.CRS | None = None


def open_catalogue(stream: IO[bytes], options: ReadOptions, diagnostics: Diagnostics) -> Opened:
    start = peek(stream, 4096)
    text = start.replace(b"\0", b"").decode("ascii", "ignore")
    if start.startswith(_BINARY) or text.lstrip().startswith("<") or looks_like_json(text):
        return _document(read_small(stream), options, diagnostics)
    blocks = line_blocks(stream, options.encoding, diagnostics)
    first = next(blocks, Lines(1, []))
    head, later = first.lines[:HEAD_LINES], Lines(1 + HEAD_LINES, first.lines[HEAD_LINES:])
    if not any(map(str.strip, head)):
        raise ReadError("file", "empty", _("The file is empty."))
    if not (options.columns or options.separator) and (dialect := find_dialect(head)):
        return _in_dialect(dialect, chain([first], blocks), diagnostics)
    return _table(head, chain([later], blocks), options, diagnostics)


def _document(data: bytes, options: ReadOptions, diagnostics: Diagnostics) -> Opened:
    try:
        contents = open_file(data, options, diagnostics)
    except ReadError as error:
        if error.code != "too_large":
            raise
        message = _("A file of this kind can hold only %(limit)s rows. Save it as CSV, which may be far longer.")
        raise ReadError("file", "too_large", message % {"limit": f"{MAX_ROWS:,}"}) from None
    if contents.table is None:
        raise ReadError("file", "no_coordinates", _("The file holds no points. A catalogue has one for each stroke."))
    layout = _layout(contents.table, options)
    return Opened(replace(layout, rows=layout.rows[:HEAD_LINES]), [Batch.of(layout.rows)], contents.crs)


def _layout(table: Table, options: ReadOptions) -> Layout:
    try:
        return find_layout(table, options)
    except ReadError as error:
        if error.code == "empty":
            raise ReadError("file", "empty", _("The file holds no strokes.")) from None
        raise


def _in_dialect(dialect: Dialect, blocks: Iterable[Lines], diagnostics: Diagnostics) -> Opened:
    diagnostics.reading.format = dialect.format
    diagnostics.say(dialect.sentence)
    batches = (_cut(block, dialect.cut) for block in blocks)
    first = next(batches)
    rows = [first.row(index) for index in range(min(len(first.cells), HEAD_LINES))]
    return Opened(Layout(Source((1,)), Source((2,)), "lat_lon", rows, HEADINGS), chain([first], batches))


def _cut(block: Lines, cut: Cut) -> Batch:
    cells = [cut(line) if line and not line.isspace() else [] for line in block.lines]
    if all(cells):
        return Batch(range(block.first, block.first + len(cells)), cells)
    return Batch([number for number, row in enumerate(cells, block.first) if row], list(filter(None, cells)))


def _table(head: list[str], blocks: Iterable[Lines], options: ReadOptions, diagnostics: Diagnostics) -> Opened:
    rows, separator = split_table("\n".join(head), options.separator)
    layout = _layout(Table(rows, loose=separator == SPACES), options)
    describe_separator(separator, diagnostics)
    cut: Cut = str.split if separator == SPACES else partial(split_line, separator=separator)
    alike = sum([cell.strip() for cell in cut(head[row.number - 1])] == row.cells for row in layout.rows[-200:])
    if alike >= 0.9 * len(layout.rows[-200:]):
        batches = (_cut(block, cut) for block in blocks)
    else:
        lead = head[: layout.rows[:LEAD_ROWS][-1].number]
        batches = (_split_as_head(lead, block, options.separator) for block in blocks)
    return Opened(layout, chain([Batch.of(layout.rows)], batches))


def _split_as_head(lead: list[str], block: Lines, separator: str | None) -> Batch:
    rows = split_table("\n".join(lead + block.lines), separator).rows
    shift = block.first - 1 - len(lead)
    return Batch.of([Row(row.number + shift, row.cells) for row in rows if row.number > len(lead)])
