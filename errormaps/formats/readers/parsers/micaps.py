"""MICAPS station files. Diamond 3 is the general one; 1, 2, 8, 16 and 17 list stations in the same manner."""

import re
from collections.abc import Iterator

from django.utils.translation import gettext as _

from ..cells.text import parse_number
from ..diagnostics import Diagnostics, ReadError
from ..tables import MAX_CELLS, Row, Table, check_size

_START = re.compile(r"\s*diamond[ \t]+(\d{1,3})(?!\S)", re.IGNORECASE)
# For each kind: the numbers in its header, the last being the count, and the first columns of a station.
_KINDS = {
    1: (5, ["id", "lon", "lat"]),
    2: (6, ["id", "lon", "lat"]),
    3: (None, ["id", "lon", "lat"]),
    8: (6, ["id", "lon", "lat"]),
    16: (1, ["id", "lat", "lon"]),
    17: (1, ["id", "lat", "lon"]),
}

Word = tuple[int, str]


def is_micaps(text: str) -> bool:
    # A headerless list may begin with a station called Diamond.
    return _START.match(text[:200]) is not None and not re.match(r"\s*\S+\s+\d+\s+-?\d+\.\d+\s+-?\d+\.\d", text[:200])


def read_micaps(text: str, diagnostics: Diagnostics) -> Table:
    check_size(len(text.split(None, MAX_CELLS)) // 25, 26)
    check_size(text.count("\n") // 4)
    lines = text.splitlines()
    words = [(number, word) for number, line in enumerate(lines, 1) for word in line.split()]
    kind = int(words[1][1])
    if kind not in _KINDS:
        message = _("MICAPS diamond %(kind)d does not list stations. Use a diamond 3 file.")
        raise ReadError("file", "unsupported_format", message % {"kind": kind})
    diagnostics.say(_("Read as MICAPS diamond %(kind)d.") % {"kind": kind})
    header_length, headings = _KINDS[kind]
    for start in _header_starts(words):
        end = start + header_length if header_length else _diamond_3_header_end(words, start)
        if end is not None and end <= len(words) and words[end - 1][1].isdecimal() and len(words[end - 1][1]) < 9:
            break
    else:
        message = _("The MICAPS header is incomplete: it must end with the number of stations.")
        raise ReadError("file", "damaged", message)
    count = int(words[end - 1][1])
    rows = _records(words[end:], 4 + int(words[end - 2][1]) if kind == 3 else None, count)
    check_size(len(rows))
    diagnostics.check_count(count, len(rows))
    if kind == 17:
        return Table([Row(row.number, [*row.cells[:3], row.cells[-1]]) for row in rows], [*headings, "name"])
    return Table([Row(row.number, row.cells[:3]) for row in rows], headings)


def _header_starts(words: list[Word]) -> Iterator[int]:
    """The description should be one word, but is often several, or none."""
    second_line = next((index for index, (line, _word) in enumerate(words[:60]) if line > words[0][0]), None)
    first_line = words[2 : second_line or 60]
    numbers = next(
        (
            len(first_line) - back
            for back, (_line, word) in enumerate(reversed(first_line))
            if parse_number(word) is None
        ),
        0,
    )
    yield from dict.fromkeys([2 + max(numbers, 1), second_line or 3, 2])


def _diamond_3_header_end(words: list[Word], start: int) -> int | None:
    """Date, hour and level; the contour values; smoothing and bold line; the clipping outline; two counts."""

    def count_at(index: int) -> int | None:
        word = words[index][1] if index < len(words) else ""
        return int(word) if word.isdecimal() and len(word) < 8 else None

    contours = count_at(start + 5)
    corners = None if contours is None else count_at(start + 8 + contours)
    if contours is not None and corners is not None:
        end = start + 11 + contours + 2 * corners
        # The header ends with its line, unless the whole file is one line.
        if count_at(end - 2) is not None and (
            end >= len(words) or words[end][0] > words[end - 1][0] or words[-1][0] == words[end][0]
        ):
            return end
    # Scripts often write too few or too many zeros. Then the header ends before the first line with a position.
    for index in range(start + 2, min(len(words) - 2, 400)):
        line = words[index][0]
        is_station = (
            words[index - 1][0] < line == words[index + 2][0] and "." in words[index + 1][1] + words[index + 2][1]
        )
        if is_station and count_at(index - 1) and count_at(index - 2) is not None:
            return index
    return None


def _records(words: list[Word], length: int | None, count: int) -> list[Row]:
    """A station to a line, unless the counts show that stations run on over the lines."""
    lines: dict[int, list[str]] = {}
    for number, word in words:
        lines.setdefault(number, []).append(word)
    if length is None and count and len(words) % count == 0:
        length = len(words) // count
    if length and len(lines) != count and len(words) == length * count:
        return [
            Row(words[start][0], [word for _line, word in words[start : start + length]])
            for start in range(0, len(words), length)
        ]
    return [Row(number, cells) for number, cells in lines.items()]
