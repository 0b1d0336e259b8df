"""What each station or district is called."""

import html
import re
from collections.abc import Mapping, Sequence

from ..cells.angles import parse_angle
from ..cells.text import is_blank, parse_number, unguarded, words
from ..cells.vocabulary import WEAK, meaning
from ..coordinates.layout import Layout
from ..tables import Row, Table, spread_sample, usual_width

MAX_NAME_LENGTH = 200
_DISTRICT = re.compile(
    r"^(?!.*\b(?:code|id|type|pcode|iso)\b)(?:.*name|(?:nom|nombre|nome|nm|naam|navn|namn|nazwa|nama|district|county|prefecture|province|state|region)\b"
    r"|adm \d|.*名[称稱]?$|(?:省|市|县|区|地级?市?|县级|省[份级]|[区市]县|县区|地区|行政区划?|乡镇?)$)"
)
_CODES = re.compile(r"\b(?:code|id|type|pcode|iso|colou?r|fill|stroke|style|description|note)\b")
_TAG = re.compile(
    r"</?(?:(br|p|div|center|h[1-6]|li|ul|t[dhr]|table|hr)|[abiu]|em|strong|span|font|su[bp]|small|big)(?:[\s/][^<>]{0,300})?>",
    re.IGNORECASE,
)
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def name_columns(layout: Layout) -> list[int]:
    """The column of names, then that of station numbers to fall back on. Either may be absent."""
    if layout.name_column is not None:
        return [layout.name_column]
    sample = spread_sample(layout.rows)
    columns = [column for column in range(max(usual_width(sample), len(layout.headings))) if column not in layout.used]
    cells = {column: [cell for row in sample if (cell := row.cell(column))] for column in columns}
    roles = {column: meaning(layout.heading(column)) for column in columns if cells[column]}

    def best(role: str) -> list[int]:
        claims = [column for column, found in roles.items() if found.role == role]
        return sorted(claims, key=lambda column: (_are_numbers(cells[column]), roles[column].rank))[:1]

    names, ids = best("name"), best("id")
    if not names and not (ids and roles[ids[0]].rank == 0 and layout.headings):
        unclaimed = [column for column, found in roles.items() if found.role is None]
        variety = {column: len(set(cells[column])) / len(sample) for column in unclaimed}
        varied = [column for column in unclaimed if variety[column] > 0.6 and max(map(len, cells[column])) <= 80]
        texts = [column for column in varied if not _are_numbers(cells[column]) and not _are_dates(cells[column])]
        texts = [column for column in texts if variety[column] >= 0.9 * max(map(variety.__getitem__, texts))]
        # Of a letter and a word, the word.
        names = sorted(texts, key=lambda column: max(map(len, cells[column])) == 1)[:1]
        if ids and not _are_numbers(cells[ids[0]]):
            names = []
        # Under a heading in an unknown language, the first column is still likely to number the stations.
        before = [
            column for column in varied if column < layout.first.columns[0] and not (column and layout.heading(column))
        ]
        ids = ids or [column for column in before if all(map(str.isalnum, cells[column]))][:1]
    return list(dict.fromkeys(names + ids))


def name_of(row: Row, columns: Sequence[int], table: Table) -> str:
    name = next(filter(None, map(row.cell, columns)), "")
    if table.headings is None:
        name = unguarded(name)
    return _storable(name) if table.verbatim else plain_name(name)


def plain_name(name: str) -> str:
    """Without the HTML that lists made for web maps carry. Other angle brackets, as in "A <old>" or "B <a>", stay."""
    if "<" in name and _TAG.search(name) and re.search(r"</|<br", name, re.IGNORECASE):
        name = " ".join(html.unescape(_TAG.sub(lambda tag: " " * bool(tag[1]), name[:2000])).split())
    return _storable(name)


def _storable(name: str) -> str:
    return (name if name.isprintable() else _UNSTORABLE.sub("", name))[:MAX_NAME_LENGTH]


def _are_numbers(cells: list[str]) -> bool:
    return sum(is_blank(cell) or parse_number(cell) is not None for cell in cells) > 0.8 * len(cells)


def _are_dates(cells: list[str]) -> bool:
    """Dates, times and angles: digits and punctuation that name nothing."""
    return all(not any(map(str.isalpha, cell)) or (len(cell) > 4 and parse_angle(cell)) for cell in cells[:20])


def district_name_column(columns: Mapping[str, Sequence[str]]) -> str | None:
    """Of the attributes that name polygons, the one that tells the most apart: the county, not its province."""
    ranks = {}
    for title, cells in columns.items():
        found, filled = meaning(title), [cell for cell in cells if cell]
        if filled and not _are_numbers(filled) and (found.role == "name" or _DISTRICT.search(words(title))):
            ranks[title] = (-len(set(filled)), found.rank if found.role == "name" else WEAK)
    # Under a heading that is not known, words that differ for every polygon are still names.
    unknown = (
        title
        for title, cells in columns.items()
        if len(set(cells) - {""}) == len(cells) > 1
        and meaning(title).role is None
        and not _CODES.search(words(title))
        and all(len(cell) <= 60 and not re.search(r"[\d#<]", cell) for cell in cells)
    )
    return min(ranks, key=ranks.__getitem__, default=None) or next(unknown, None)
