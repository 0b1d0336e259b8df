"""Lists copied out of a report, a message or a program, which are not quite tables."""

import re

from ..cells.angles import split_pair
from ..cells.text import parse_number
from ..cells.vocabulary import is_axis, meaning, stated_order
from ..tables import MAX_COLUMNS, Row, Table, check_size, from_records

_MAX_CHARACTERS = 2_000_000
_LABEL = re.compile(r"(?<![^\s,，;；、(（{-])([^\W\d]\w{0,30}(?:[(（][^()（）]{1,8}[)）])?)[ \t]{0,9}[:：=]")
_POSITION = r"[+-]?\d[\d.]{0,20}°?[NSEW]?"
_BRACKETED = re.compile(
    rf"""[(\[（]((?:["'][^"'\n]{{0,80}}["'], ?)?{_POSITION}[,，] ?{_POSITION}(?:, ?{_POSITION})?)[)\]）],?"""
)


def labelled_values(text: str) -> Table | None:
    """From "站名：北京 经度：116.47 纬度：39.80", on one line or several. A label that comes again starts a station."""
    if not stated_order(match[1] for match in _LABEL.finditer(text[:5000])) or len(text) > _MAX_CHARACTERS:
        return None
    records: list[tuple[int, dict[str, str]]] = []
    unlabelled = 0
    for number, line in enumerate(text.splitlines(), 1):
        if line.lstrip().startswith("#"):
            unlabelled += not line.isspace()
            continue
        before, *rest = (part.strip(" \t\u3000,，;；、(（)）{}\"'") for part in _LABEL.split(line))
        unlabelled += not rest and any(map(str.isdigit, before))
        pairs = list(zip(rest[::2], rest[1::2], strict=True))
        if pairs and (before := before.strip("- ")):
            pairs.insert(0, ("name", before))
        for label, value in pairs:
            if not records or label in records[-1][1]:
                records.append((number, {}))
            records[-1][1][label] = value
    # A table under a note such as "lat: degrees north" is still a table.
    is_valued = any(
        meaning(label).role == "lat" and re.search(r"^\D{0,4}\d", value)
        for _row, record in records
        for label, value in record.items()
    )
    return from_records(records) if is_valued and unlabelled < len(records) else None


def without_wrapping(text: str) -> str:
    """The text with the brackets around positions removed, or with a run of "lon,lat;lon,lat" set one to a line."""
    if len(text) > _MAX_CHARACTERS:
        return text
    if run := _run_of_positions(text):
        return run
    if "\n" not in text.strip():
        pieces = re.split(r"[;；|]|(?<=[\d)\]]),? +(?=[(\[])|(?<=[)\]]),(?=[(\[])", text.strip(" \r\n;；"))
        pieces = pieces if len(pieces) > 1 else re.split(r"(?<!,) +", text.strip())
        check_size(len(pieces))
        if len(pieces) > 1 and all(map(split_pair, pieces)):
            text = "\n".join(pieces)
    lines = [line for line in text[:5000].splitlines() if line.strip()]
    if "\t" in text or '"(' in text or '"[' in text or sum(map(bool, map(_BRACKETED.search, lines))) < 0.8 * len(lines):
        return text
    return _BRACKETED.sub(lambda match: f" {match[1].replace(',', ', ')} ", text)


def _run_of_positions(text: str) -> str | None:
    """Bare numbers that go on in twos or threes, several neighbouring positions to a line, set one to a line."""
    if not re.fullmatch(r"[\d\s.,;+-]+", text) or "." not in text:
        return None
    lines = [cells for line in text.splitlines() if (cells := re.findall(r"[^\s,;]+", line))]
    numbers = [parse_number(cell) for cells in lines for cell in cells]
    for size in (2, 3):
        columns = [[number for number in numbers[axis::size] if number is not None] for axis in (0, 1)]
        if None in numbers or any(len(cells) % size for cells in lines) or max(map(len, lines)) == size:
            continue
        # Two to each of many lines are more likely a position and two measurements, or one in two datums.
        is_long = len(lines) == 1 or max(map(len, lines)) > 2 * size
        if is_long and all(max(column) - min(column) < 40 and any(n % 1 for n in column) for column in columns):
            check_size(len(columns[0]))
            return "\n".join(" ".join(cells[at : at + size]) for cells in lines for at in range(0, len(cells), size))
    return None


def transpose_if_needed(rows: list[Row]) -> list[Row]:
    """A table with a station in each column, turned so that it has one in each row."""
    if len(rows) > 30 or not stated_order(row.cells[0] for row in rows if len(row.cells) > 1):
        return rows
    wide = [row for row in rows if any(row.cells[1:])]
    if any(is_axis(cell) for row in wide for cell in row.cells[1:]):
        return rows
    width = min(max((len(row.cells) for row in wide), default=0), MAX_COLUMNS)
    turned = (Row(column + 1, [row.cell(column) for row in wide]) for column in range(width))
    return [row for row in turned if any(row.cells)]
