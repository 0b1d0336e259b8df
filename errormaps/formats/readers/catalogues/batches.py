"""One file as batches of rows, with the layout that its first rows show."""

import csv
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial, reduce
from itertools import chain, compress
from operator import iadd
from typing import IO, NamedTuple

import numpy as np
import pyproj
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from ..cells.vocabulary import meaning, stated_order
from ..columns.layout_choice import find_layout
from ..coordinates.layout import Layout, Source
from ..diagnostics import Diagnostics, ReadError
from ..options import ReadOptions
from ..parsers.delimited import SPACES, split_line, split_table
from ..parsers.detection import describe_separator, is_binary, open_file
from ..parsers.json_documents import looks_like_json
from ..tables import MAX_ROWS, Row, Table, first_rows
from ..unpack.archives import peek, read_small
from ..unpack.lines import Lines, line_blocks
from .dialects import Cut, Dialect, find_dialect

HEAD_LINES = 2000
# Rows of the head that are split again with each block, where splitting at the separator is not enough.
LEAD_ROWS = 20


class Batch:
    """Rows by their numbers, to be read a column at a time. The cells are not trimmed, and stand in one list."""

    def __init__(self, numbers: Iterable[int], cells: list[str], widths: NDArray[np.intp]) -> None:
        self.numbers, self.widths, self._cells = np.fromiter(numbers, np.int32, len(widths)), widths, cells
        self._starts = np.cumsum(widths) - widths
        self._width = int(widths[0]) if len(widths) and (widths == widths[0]).all() else 0

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Batch":
        return cls.of_cells([row.number for row in rows], [row.cells for row in rows])

    @classmethod
    def of_cells(cls, numbers: Iterable[int], rows: Sequence[list[str]]) -> "Batch":
        return cls(numbers, reduce(iadd, rows, []), np.fromiter(map(len, rows), np.intp, len(rows)))

    def __len__(self) -> int:
        return len(self.widths)

    def column(self, column: int) -> list[str]:
        """It is empty in the rows that lack it."""
        if column < self._width:
            return self._cells[column :: self._width]
        rows = zip(self._starts.tolist(), self.widths.tolist(), strict=True)
        return [self._cells[start + column] if column < width else "" for start, width in rows]

    def only(self, indices: NDArray[np.intp]) -> "Batch":
        kept = np.isin(np.arange(len(self)), indices).repeat(self.widths)
        return Batch(self.numbers[indices].tolist(), list(compress(self._cells, kept.tolist())), self.widths[indices])

    def row(self, index: int) -> Row:
        cells = self._cells[self._starts[index] : self._starts[index] + self.widths[index]]
        return Row(int(self.numbers[index]), [cell.strip() for cell in cells])


class Opened(NamedTuple):
    """`layout` holds the first rows, which `batches` gives too."""

    layout: Layout
    batches: Iterable[Batch]
    table: Table
    crs: pyproj.CRS | None = None


def open_catalogue(stream: IO[bytes], options: ReadOptions, diagnostics: Diagnostics) -> Opened:
    start = peek(stream, 4096)
    text = start.replace(b"\0", b"").decode("ascii", "ignore")
    if is_binary(start) or text.lstrip().startswith("<") or looks_like_json(text):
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
    if skipped := len(contents.lines) + len(contents.areas):
        message = _("Lines and polygons are no strokes, and were left out: %(count)d.")
        diagnostics.warn(None, "not_points", message % {"count": skipped})
    layout = _layout(contents.table, options, diagnostics)
    return Opened(replace(layout, rows=layout.rows[:HEAD_LINES]), [Batch.of(layout.rows)], contents.table, contents.crs)


def _layout(table: Table, options: ReadOptions, diagnostics: Diagnostics) -> Layout:
    diagnostics.reading.first_rows = first_rows(table)
    try:
        return find_layout(table, options)
    except ReadError as error:
        if error.code == "empty":
            raise ReadError("file", "empty", _("The file holds no strokes.")) from None
        raise


def _in_dialect(dialect: Dialect, blocks: Iterable[Lines], diagnostics: Diagnostics) -> Opened:
    diagnostics.reading.format = dialect.format
    diagnostics.say(dialect.sentence)

    def cut(block: Lines) -> Batch:
        # A header among the rows ends in a letter.
        is_plain = dialect.only_numbers and not any(line[-1:].isalpha() for line in block.lines)
        batch = _split_at(SPACES, block) if is_plain else None
        return batch if batch and batch.widths[0] == len(dialect.headings) else _cut(block, dialect.cut)

    batches = map(cut, blocks)
    first = next(batches)
    rows = [first.row(index) for index in range(min(len(first), HEAD_LINES))]
    table, roles = Table(rows, dialect.headings), [meaning(text).role for text in dialect.headings]
    diagnostics.reading.first_rows = first_rows(table)
    sources = (Source((column,)) for column in sorted(map(roles.index, ("lat", "lon"))))
    layout = Layout(next(sources), next(sources), stated_order(dialect.headings), rows, dialect.headings)
    return Opened(layout, chain([first], batches), table)


def _cut(block: Lines, cut: Cut) -> Batch:
    cells = [cut(line) if line and not line.isspace() else [] for line in block.lines]
    if all(cells):
        return Batch.of_cells(range(block.first, block.first + len(cells)), cells)
    return Batch.of_cells([number for number, row in enumerate(cells, block.first) if row], list(filter(None, cells)))


def _table(head: list[str], blocks: Iterable[Lines], options: ReadOptions, diagnostics: Diagnostics) -> Opened:
    rows, separator = split_table("\n".join(head), options.separator)
    table = Table(rows, loose=separator == SPACES)
    layout = _layout(table, options, diagnostics)
    above = [row for row in rows if layout.rows and row.number < layout.rows[0].number]
    if not layout.headings and above and len(above[-1].cells) == len(layout.rows[0].cells):
        # A header that is commented out.
        layout.headings, layout.header_row = above[-1].cells, above[-1].number
    describe_separator(separator, diagnostics)
    cut: Cut = str.split if separator == SPACES else partial(split_line, separator=separator)
    alike = sum([cell.strip() for cell in cut(head[row.number - 1])] == row.cells for row in layout.rows[-200:])
    if alike >= 0.9 * len(layout.rows[-200:]):
        batches = (_split_at(separator, block) or _cut(block, cut) for block in blocks)
    else:
        lead = head[: layout.rows[:LEAD_ROWS][-1].number]
        batches = (_split_as_head(lead, block, options.separator) for block in blocks)
    return Opened(layout, chain([Batch.of(layout.rows)], batches), table)


def _split_at(separator: str, block: Lines) -> Batch | None:
    """A whole block at once, which is far quicker, if it has no empty line, open quote or odd row."""
    count, gap = len(block.lines), f"{separator}\0{separator}"
    numbers, text = range(block.first, block.first + count), gap.join(block.lines)
    if '"' in text and separator != SPACES:
        with suppress(csv.Error):
            rows = list(csv.reader(block.lines, delimiter=separator, skipinitialspace=True, strict=True))
            return Batch.of_cells(numbers, rows) if len(rows) == count and all(rows) else None
        return None
    cells = text.split(None if separator == SPACES else separator)
    step, odd = divmod(len(cells) + 1, count or 1)
    if odd or step < 3 or cells[step - 1 :: step] != ["\0"] * (count - 1):
        return None
    del cells[step - 1 :: step]
    return Batch(numbers, cells, np.full(count, step - 1))


def _split_as_head(lead: list[str], block: Lines, separator: str | None) -> Batch:
    rows = split_table("\n".join(lead + block.lines), separator).rows
    shift = block.first - 1 - len(lead)
    return Batch.of([Row(row.number + shift, row.cells) for row in rows if row.number > len(lead)])
