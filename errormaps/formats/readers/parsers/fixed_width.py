"""Columns set apart by spaces, where a name or an angle may hold spaces too and an empty cell holds nothing else."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..cells.angles import HEMISPHERE, parse_angle
from ..cells.text import INNER_SPACE
from ..cells.vocabulary import WEAK, angle_part, is_axis, meaning, named_axes
from ..tables import Row, spread_sample, usual_width

_NUMBER = r"\d+(?:[.,]\d+)?"
# A mark ties the parts of an angle together across spaces: 39° 54′ 20″.
_MARKED = (
    rf"""[^\s\d,，;；:：]{{0,3}}\d{{1,3}}\s?[°º˚度]\s?{_NUMBER}\s?['′’分](?:\s?{_NUMBER}\s?(?:["″”秒]|''|′′))?[NSEW]?"""
)
_WORD = re.compile(rf"""(?:{_MARKED})(?=[\s,，;；]|$)|"[^"]*"(?=\s|$)|'[^']*'(?=\s|$)|\S+""")
_SIDES = [("(?:[NS]|[北南]纬)", "(?:[EW]|[东西]经)"), ("(?:[EW]|[东西]经)", "(?:[NS]|[北南]纬)")]
_PARTS = [rf"(?:\d{{1,3}}[°'′]?\s{{1,9}}){{{count}}}{_NUMBER}['′\"″]?" for count in (2, 1, 0)]
_FORMS = [
    r"(?<![\d.+-])({0}\s{{0,9}}{1})([\s,;]*)({0}\s{{0,9}}{2})(?!\w)",
    r"(?<!\w)({1}\s{{0,9}}{0})([\s,;]*)({2}\s{{0,9}}{0})(?![\w.])",
]
# Two lettered angles side by side have as many parts as each other, which tells 7 51 43N 170 29W from 7°51′43″.
_LETTERED = [re.compile(form.format(part, *sides), re.I) for part in _PARTS for form in _FORMS for sides in _SIDES]
_HAS_LETTERS = re.compile(r"""[\d'′"″]\s{0,9}[NS北南](?![a-z])|(?<![a-z])[NS纬]\s{0,9}\d""", re.IGNORECASE)
_GLUE = re.compile(r"[，；：、]|[,;:](?=\s|$)|(?<=[^\d\s]):|(?<=[^\d\s]),(?=-?\d)")
_COMMENT_MARK = re.compile(r"^\s*(?:#+|%+|//|!)(?=\s)")
_SIDE = re.compile(HEMISPHERE, re.IGNORECASE)
_SECOND_WORD = re.compile(r"[(\[（].*|name|id|no\.?|number|code|error|[nuµμ]s|km|ka|deg|m", re.IGNORECASE)
_PLAIN = re.compile(rf"[+-]?{_NUMBER}")
_DIGIT = re.compile(r"\d")
_UNUSUAL = re.compile(r"""[^\w\s.+\u2423-]|度""")
_FILLER = "\0"
_MAX_ALIGNED_WIDTH = 400


def split_words(line: str) -> list[str]:
    if not _UNUSUAL.search(line):
        return line.split()
    words = _WORD.findall(_GLUE.sub(" ", line))
    return [word[1:-1] if len(word) > 1 and word[0] == word[-1] and word[0] in "\"'" else word for word in words]


def join_angles(lines: list[str]) -> list[str]:
    """The lines with 37 52.57N 122 14.14W made two words, and cut loose from a name that runs into it."""
    sample = [line for line in spread_sample(lines, 30) if _HAS_LETTERS.search(line[:1000])]
    counts = {pattern: sum(_with_angles_joined(line, pattern) != line for line in sample) for pattern in _LETTERED}
    best = max(counts, key=counts.__getitem__)
    return [_with_angles_joined(line, best) for line in lines] if counts[best] else lines


def _with_angles_joined(line: str, pattern: re.Pattern[str]) -> str:
    match = pattern.search(line[:1000])
    # N1 E2 may as well be names, and in 120 N 45.5 E the first is a height.
    if not match or len(match[1] + match[3]) < 7 or ("." in match[1]) != ("." in match[3]):
        return line
    first, second = (re.sub(r"\s", INNER_SPACE, angle) for angle in match.group(1, 3))
    before = line[: match.start()]
    tied = f"{before}{' ' * before[-1:].isalpha()}{first}{match[2] or ' '}{second}{line[match.end() :]}"
    # The spare space at the end counts a line that needed no other change.
    return tied.rstrip("\r\n") + " " if parse_angle(first) and parse_angle(second) else line


def split_aligned(lines: list[str]) -> list[Row]:
    # A header that names the parts of an angle has a column for each.
    has_parts = any(
        sum(bool(named_axes([word])) or angle_part(word) == 1 for word in words[:40]) > 3
        for words in map(str.split, lines[:30])
    )
    tied = lines if has_parts else join_angles(lines)
    if tied is lines:
        return _split(lines)
    return [Row(row.number, [re.sub(f"{INNER_SPACE}+", " ", cell) for cell in row.cells]) for row in _split(tied)]


def _split(lines: list[str]) -> list[Row]:
    """Split at spaces if that gives even rows; else at the gutters of a fixed-width table; else around the numbers."""
    rows = [Row(number, words) for number, line in enumerate(lines, 1) if (words := split_words(line))]
    is_data = [sum(map(_is_value, row.cells[:40])) >= 2 and row.cells[0][:1] not in "#!" for row in rows]
    data = [row for row, flag in zip(rows, is_data, strict=True) if flag]
    if not data:
        return rows
    headers = [row for row in rows[:300] if row.number < data[-1].number and _is_header(row)]
    # Of a note and the header under it, the later; of a header that each section repeats, the first.
    header = next((row for row in headers if row.cells == headers[-1].cells), None)
    if header:
        data = [row for row in data if row.number > header.number]
        lines[header.number - 1] = _COMMENT_MARK.sub(lambda mark: " " * len(mark[0]), lines[header.number - 1])
        header.cells[:] = split_words(lines[header.number - 1])
        # R and pandas print row numbers without a heading.
        numbered = [row.cells[0] for row in data[:3]] in (["0", "1", "2"], ["1", "2", "3"])
        if numbered and usual_width(data) == len(header.cells) + 1 and meaning(header.cells[0]).role != "id":
            header.cells.insert(0, "")
    widths = {len(row.cells) for row in ([header, *data] if header else data)}
    if len(widths) == 1 and len({_first_fraction(row.cells) for row in data}) == 1:
        return rows
    if len(data) > 1 and _cut_at_gutters(lines, rows, data, header):
        return rows
    # The header alone may be out of line.
    if not (header and len(data) > 2 and _cut_at_gutters(lines, rows, data, None)):
        _gather_names(data)
    if header:
        _fit_header(header.cells, data)
    return rows


def _is_value(word: str) -> bool:
    if _PLAIN.fullmatch(word):
        return True
    return _DIGIT.search(word, 0, 5) is not None and (parse_angle(word) is not None or "," in word)


def _is_header(row: Row) -> bool:
    roles = {meaning(word).role for word in row.cells[:40]}
    return {"lat", "lon"} <= roles and sum(map(_is_value, row.cells[:40])) < 2


def _first_fraction(words: list[str]) -> int | None:
    """Where the first number with a fraction or a mark stands: the anchor that rows have in common."""
    return next((index for index, word in enumerate(words) if _is_anchor(word)), None)


def _is_anchor(word: str) -> bool:
    # S1 may be a name; 3952N is not.
    return not (word.isdigit() or word.isalpha() or (word.isalnum() and len(word) < 5)) and _is_fraction(word)


def _is_fraction(word: str) -> bool:
    return _is_value(word) and not word.lstrip("+-").isdigit()


def _cut_at_gutters(lines: list[str], rows: list[Row], data: list[Row], header: Row | None) -> bool:
    """Cut `rows` in place where all lines are blank. False if the lines do not line up."""
    has_decimals = sum(map(_is_fraction, data[0].cells)) > 1
    for double_width in (False, True):
        padded = {row.number: _pad(lines[row.number - 1], double_width) for row in rows}
        _fit_stray_tabs(lines, padded, data, double_width)
        if max(len(padded[row.number]) for row in data) > _MAX_ALIGNED_WIDTH:
            return False
        heading = padded[header.number] if header else ""
        body = [padded[row.number] for row in data]
        spans = _spans([heading[:_MAX_ALIGNED_WIDTH], *body], body, heading)
        cells = [_cut(line, spans) for line in body[:500]]
        meanings = [map(meaning, cell.split()) for cell in _cut(heading, spans)]
        roles = [{found.role for found in cell if found.role and found.rank != WEAK} for cell in meanings]
        if any(len(found) > 1 and found & {"lat", "lon"} for found in roles):
            continue
        if len(spans) < 2 or any(_is_crowded(column, has_decimals) for column in zip(*cells, strict=True)):
            continue
        for row in rows:
            if row is header or row.number >= data[0].number:
                line = padded[row.number]
                if not any(line[end : end + 1].strip() for _start, end in spans):
                    row.cells[:] = _cut(line, spans)
        return True
    return False


def _fit_stray_tabs(lines: list[str], padded: dict[int, str], data: list[Row], double_width: bool) -> None:
    """A tab in a few lines may fill one place, or none, or run to the next stop: take what lines the digits up."""
    tabbed = [row.number for row in data if "\t" in lines[row.number - 1]]
    if not tabbed or len(tabbed) > len(data) / 2:
        return
    plain = [padded[row.number] for row in data[:500] if "\t" not in lines[row.number - 1]]
    marks = Counter(mark for line in plain for mark in _number_ends(line))
    for number in tabbed:
        ways = [_pad(lines[number - 1].replace("\t", tab), double_width) for tab in (" ", "", "\t")]
        padded[number] = max(ways, key=lambda way: sum(marks[mark] for mark in _number_ends(way)))


def _number_ends(line: str) -> list[int]:
    return [match.end() for match in re.finditer(r"\d(?!\d)", line[:_MAX_ALIGNED_WIDTH])]


def _pad(line: str, double_width: bool) -> str:
    """Make string positions equal screen columns, where a Chinese character takes two."""
    line = line.expandtabs().replace("\xa0", " ").rstrip()
    if line.isascii() or not double_width:
        return line
    return "".join(letter + _FILLER * (unicodedata.east_asian_width(letter) in "WF") for letter in line[:1000])


def _spans(lines: list[str], body: list[str], heading: str) -> list[tuple[int, int]]:
    width = max(map(len, lines))
    block = "".join(line.ljust(width) for line in lines).encode("ascii", "replace")
    inked = (np.frombuffer(block, np.uint8).reshape(-1, width) != ord(" ")).any(axis=0)
    spans: list[tuple[int, int]] = []
    for run in re.finditer(b"\x01+", inked.tobytes()):
        start, end = run.span()
        cells = [cell for line in body[:500] if (cell := line[start:end].strip())]
        title = heading[start:end].strip()
        # One space before more words is a space inside a name, unless they have a heading of their own.
        words_go_on = not any(map(_is_fraction, cells)) and not any(map(_SIDE.fullmatch, cells[:1]))
        untitled = not title if heading else len(cells) < len(body[:500])
        if spans and start - spans[-1][1] == 1 and words_go_on and (untitled or _SECOND_WORD.fullmatch(title)):
            before = [line[slice(*spans[-1])].strip() for line in body[:500]]
            if not cells or not any(map(_is_value, before)):
                start = spans.pop()[0]
        spans.append((start, end))
    return spans


def _cut(line: str, spans: list[tuple[int, int]]) -> list[str]:
    return [line[start:end].replace(_FILLER, "").strip().strip(",;") for start, end in spans]


def _is_crowded(column: Sequence[str], has_decimals: bool) -> bool:
    """Whether cells hold a coordinate together with something else, so that a gutter was missed."""
    joined = [words for cell in column if len(words := cell.split()) > 1 and parse_angle(cell) is None]
    numbered = sum(words[-1].isdigit() and (len(words[-1]) > 2 or words[-2].isdigit()) for words in joined)
    is_packed = numbered > len(column) / 4 and not has_decimals
    is_run = sum(any(map(all, pairwise(map(_is_value, words)))) for words in joined) > len(column) / 2
    # In a long list, the odd name ends in something like a coordinate: Mile 12.5, Radar 88D.
    return is_packed or is_run or sum(any(map(_is_fraction, words)) for words in joined) > len(column) // 20


def _gather_names(data: list[Row]) -> None:
    """Join the words of each name, so that the numbers of all rows fall in the same columns."""
    anchors = [_first_fraction(row.cells) for row in data]
    if None in anchors[:1] and anchors.count(None) > len(data) / 2:
        ends = [(_after_last_word(row.cells), len(row.cells)) for row in data]
        usual = Counter(width - end for end, width in ends).most_common(1)[0][0]
        # One number more than the other rows have ends the name, as in Site 12.
        anchors = [end + (end > 0 and width - end == usual + 1) for end, width in ends]
    counts = Counter(anchor for anchor in anchors if anchor is not None)
    common = min((anchor for anchor, count in counts.items() if count > len(data) / 10), default=None)
    if common is None:
        return
    # Rows without a name must not make the others lose theirs.
    common = common or min((anchor for anchor in counts if anchor), default=0)
    for row, anchor in zip(data, anchors, strict=True):
        if anchor == 0 and common:
            row.cells[:0] = [""] * common
        elif anchor is not None and anchor > common and _after_last_word(row.cells[:anchor]):
            # A whole degree, as in "A 39 116.5", is no part of the name.
            rest = row.cells[anchor + 1 : anchor + 2]
            whole = row.cells[anchor - 1].lstrip("+-").isdigit() and not (rest and _is_value(rest[0]))
            _join_words(row.cells, anchor - whole, anchor - whole - common)
    width = min(len(row.cells) for row in data if len(row.cells) >= common + 2 or row is data[0] or not common)
    for row in data:
        if len(row.cells) > width > common + 2 and not _is_value(row.cells[width - 1]):
            row.cells[width - 1 :] = [" ".join(row.cells[width - 1 :])]


def _after_last_word(words: list[str]) -> int:
    """How many words come before the numbers. N or 北纬 belongs to a number; North only if it follows one."""
    last = int(bool(words) and not _is_value(words[0]))
    for place, word in enumerate(words, 1):
        is_side = _SIDE.fullmatch(word) and (len(word) < 3 or place - 1 > last)
        if not _is_value(word) and not is_side:
            last = place
    return last


def _join_words(words: list[str], end: int, surplus: int) -> None:
    """Make `surplus` fewer cells of those before `end`, by joining the last run of text."""
    last = max(_after_last_word(words[:end]) - 1, 0)
    first = last
    while first > 0 and last - first < surplus and not _is_value(words[first - 1]):
        first -= 1
    words[first : first + surplus + 1] = [" ".join(words[first : first + surplus + 1])]


def _fit_header(headings: list[str], data: list[Row]) -> None:
    """Join "Station Name" or "Lat (deg)" into one heading, and "Site 1" into one cell, until the widths agree."""
    width = usual_width(data)
    for index in reversed(range(1, len(headings))):
        if _SECOND_WORD.fullmatch(headings[index]) and (len(headings) > width or headings[index][0] in "([（"):
            headings[index - 1 : index + 1] = [" ".join(headings[index - 1 : index + 1])]
    first = next((index for index, text in enumerate(headings) if is_axis(text)), 0)
    surplus = width - len(headings)
    if (
        surplus > 0
        and first > 0
        and not all(map(_is_value, data[0].cells[: first + surplus]))
        and _first_fraction(data[0].cells) == first + surplus
    ):
        for row in data:
            if len(row.cells) == width:
                _join_words(row.cells, first + surplus, surplus)
