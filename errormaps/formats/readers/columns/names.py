"""What each station is called."""

import re
from collections.abc import Sequence

from ..cells import is_blank, parse_number, unguarded
from ..coordinates.angles import parse_angle
from ..coordinates.layout import Layout
from ..tables import Row, Table, spread_sample, usual_width
from .vocabulary import meaning

MAX_NAME_LENGTH = 200
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def name_columns(layout: Layout) -> list[int]:
    """The column of names, then that of station numbers to fall back on. Either may be absent."""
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
        before = [column for column in varied if column < layout.first.columns[0] and not layout.heading(column)]
        ids = ids or [column for column in before if all(map(str.isalnum, cells[column]))][:1]
    return list(dict.fromkeys(names + ids))


def name_of(row: Row, columns: Sequence[int], table: Table) -> str:
    name = next(filter(None, map(row.cell, columns)), "")
    if table.headings is None:
        name = unguarded(name)
    return (name if name.isprintable() else _UNSTORABLE.sub("", name))[:MAX_NAME_LENGTH]


def _are_numbers(cells: list[str]) -> bool:
    return sum(is_blank(cell) or parse_number(cell) is not None for cell in cells) > 0.8 * len(cells)


def _are_dates(cells: list[str]) -> bool:
    """Dates, times and angles: digits and punctuation that name nothing."""
    return all(not any(map(str.isalpha, cell)) or (len(cell) > 4 and parse_angle(cell)) for cell in cells[:20])
