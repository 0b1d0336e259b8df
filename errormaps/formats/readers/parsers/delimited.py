"""Text to rows of cells, at whichever separator sets the numbers free."""

import csv
import io
import re
from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from ..cells.angles import parse_angle, split_pair
from ..diagnostics import ReadError
from ..tables import MAX_CELLS, Row, check_size, spread_sample, usual_width
from .fixed_width import join_angles, split_aligned, split_words

SPACES = " "
# In order of preference. Each takes the first of its characters as the separator and the others as its twins.
_SEPARATORS = ["\t", ";", "|", ",", ";；", ",，", "|｜", "、", ",，;；、\t"]
_GIVEN = {"comma": ",，", "semicolon": ";；", "tab": "\t", "bar": "|｜", "spaces": SPACES, "numbers": SPACES}
_AROUND_NUMBERS = re.compile(r"((?:(?<!\d)-|(?<=\d)-(?=\d+\.))?\d+(?:\.\d+)?)|[^\w\s]|_")
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*[\r\n]', re.IGNORECASE)
_RULE = re.compile(r"[\s|+:,;]*[-=_─━*]{3}[-=_─━*\s|+:,;]*")
# What is left between the commas of "38,85 115,5".
_TORN = re.compile(r"\d+[\s;|]+-?\d+")
# How programs keep Excel from reformatting a cell.
_AS_TEXT = re.compile(r'^="(.*)"$')
_MAX_LINE = 100_000


class Split(NamedTuple):
    rows: list[Row]
    separator: str


def split_table(text: str, given: str | None = None) -> Split:
    """Rows with trimmed cells. Empty rows and ruled lines are dropped; titles and the header are kept."""
    text = text.replace("\x00", "")
    # Empty lines do not count: doubled line ends give every row one.
    check_size(max(text.count("\n"), text.count("\r")) // 3)
    declared = _DECLARED.match(text)
    lines = io.StringIO(text, newline="").readlines()
    if declared:
        lines[0] = "\n"
    lines = ["\n" if _RULE.fullmatch(line[:300]) or not line.strip(",;\t\r\n") else line for line in lines]
    filled = [line for line in lines if line.strip()]
    check_size(len(filled) - 1)
    if max(map(len, filled), default=0) > _MAX_LINE:
        message = _("A line is longer than %(limit)s characters, so this is not a table. Put each station on a line.")
        raise ReadError("file", "unsupported_format", message % {"limit": f"{_MAX_LINE:,}"})
    if given == "numbers":
        lines = [_AROUND_NUMBERS.sub(r" \1 ", line) for line in lines]
        text = "".join(lines)
    separator = _GIVEN.get(given or "") or (declared[1] if declared and declared[1] in "\t;,|:" else "")
    separator = separator or _choose_separator(filled)
    marks = len(text.split(None, MAX_CELLS)) if separator == SPACES else sum(map(text.count, separator))
    check_size(len(filled) - 1, marks // max(len(filled), 1))
    if given == "numbers":
        return Split([Row(number, line.split()) for number, line in enumerate(lines, 1) if line.strip()], SPACES)
    if separator == SPACES:
        return Split(split_aligned(lines), SPACES)
    rows = _repair_rows(_split(lines, separator), separator)
    return Split(rows, max(separator, key=text.count))


def _choose_separator(lines: list[str]) -> str:
    sample = [line[:2000] for line in spread_sample(lines, 60)]
    whole = "\n".join(sample)
    splits = {
        separator: [row.cells for line in sample for row in _split([line], separator)]
        for separator in _SEPARATORS
        if any(mark in whole for mark in separator)
    }
    words = list(map(split_words, join_angles(sample)))
    scores = {separator: sum(map(_coordinates_freed, rows)) for separator, rows in splits.items()}
    by_spaces = sum(map(_coordinates_freed, words))
    best = max([by_spaces, *scores.values()])
    divided = {separator: sum(len(cells) > 1 for cells in rows) for separator, rows in splits.items()}
    good = [
        separator
        for separator in splits
        if scores[separator] >= 0.8 * best or (best < 3 * len(sample) and divided[separator] == len(sample))
    ]
    most = max((divided[separator] for separator in good), default=0)
    good = [separator for separator in good if divided[separator] >= max(1, 0.6 * most)]
    if not good or (most < len(sample) / 2 and by_spaces > scores[good[0]]):
        return SPACES
    # Typists switch between "," and "，" from row to row, or from cell to cell.
    twins = [separator for separator in good if separator[0] == good[0][0]]
    return max(twins, key=lambda separator: (scores[separator], _evenness(splits[separator])))


def _evenness(rows: list[list[str]]) -> int:
    widths = [len(cells) for cells in rows]
    return max(map(widths.count, set(widths)))


def _coordinates_freed(cells: Sequence[str]) -> float:
    """Up to 2 for two numbers that stand alone, and 2 more if they have fractions, as coordinates do."""
    numbers = fractional = 0.0
    for cell in cells[:60]:
        if angle := parse_angle(cell):
            numbers += 1
            is_whole = cell.lstrip("+-").isdigit()
            fractional += abs(angle.value) > 360 if is_whole else 0.4 if _TORN.fullmatch(cell) else 1
        elif not _TORN.fullmatch(cell) and split_pair(cell):
            numbers += 1.8
            fractional += 1.8
    return min(numbers, 2) + min(fractional, 2)


def _split(lines: list[str], separator: str) -> list[Row]:
    twins = str.maketrans(dict.fromkeys(separator[1:], separator[0]))
    if len(separator) > 1:
        lines = [line.translate(twins) for line in lines]
    try:
        reader = csv.reader(lines, delimiter=separator[0], skipinitialspace=True, strict=True)
        rows, number = [], 1
        for cells in reader:
            # Two stray quotes would swallow the stations between them.
            if reader.line_num > number and any(cell.count(separator[0]) > 1 and _holds_row(cell) for cell in cells):
                raise csv.Error
            rows.append(Row(number, cells))
            number = reader.line_num + 1
    except csv.Error:
        # A quote left open must cost one row, not the rest of the file.
        rows = [Row(number, split_line(line.rstrip("\r\n"), separator[0])) for number, line in enumerate(lines, 1)]
    if any('="' in line for line in lines):
        rows = [Row(row.number, [_AS_TEXT.sub(r"\1", cell) for cell in row.cells]) for row in rows]
    trimmed = (Row(row.number, [cell.strip() for cell in row.cells]) for row in rows)
    return [row for row in trimmed if any(row.cells)]


def _holds_row(cell: str) -> bool:
    return re.search(r"\d[,;\t|]\s*-?\d", cell) is not None


def split_line(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split(separator)
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]
    return line.split(separator) if line.count('"') % 2 and separator in cells[-1] else cells


def _repair_rows(rows: list[Row], separator: str) -> list[Row]:
    """Undo tabs used as padding, and split the odd line that was typed with another separator."""
    if separator == "\t" and len({len(row.cells) for row in rows if len(row.cells) > 2}) > 1:
        squeezed = [Row(row.number, [cell for cell in row.cells if cell]) for row in rows]
        if _evenness([row.cells for row in squeezed]) > _evenness([row.cells for row in rows]):
            rows = squeezed
    width = usual_width([row for row in rows if len(row.cells) > 1])
    for index, row in enumerate(rows):
        if len(row.cells) == 1 and not row.cells[0].startswith("#"):
            for cells in (re.split(r"\s*[,，;；\t]\s*", row.cells[0]), row.cells[0].split()):
                if len(cells) == width:
                    rows[index] = Row(row.number, cells)
    return rows
