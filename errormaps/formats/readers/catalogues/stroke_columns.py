"""The columns of a catalogue beside the position: each row's day, and whether it is a cloud pulse."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..cells.text import is_blank, parse_flag, plain
from ..cells.times import Days, day_in
from ..cells.vocabulary import is_clerical, record_columns, record_meaning
from ..coordinates.layout import Layout
from ..tables import spread_sample, usual_width

GROUND, CLOUD, UNMARKED = 0, 1, 2

_GROUND_WORD = re.compile(r"[+-]?(?:cg|g|gc|ground|cloud[- ]?(?:to[- ]?)?ground|[正负]?(?:极性)?云?地闪?)[+-]?")
_CLOUD_WORD = re.compile(r"[+-]?(?:ic|cc|c|(?:in|intra|cloud[- ]to)?[- ]?cloud(?: pulse)?|[正负]?云[内间]?闪?)[+-]?")


def date_columns(layout: Layout) -> tuple[int, ...]:
    """One column of dates, or those of the year, month and day, or none."""
    named = record_columns(layout.headings)
    if {"year", "month", "day"} <= named.keys():
        return named["year"], named["month"], named["day"]
    found = []
    for column, cells in _samples(layout):
        heading = layout.heading(column)
        is_named = record_meaning(heading).role in ("time", "date", "day")
        # A long number is a date only where its heading says so.
        dated = [cell for cell in cells if day_in(cell[:32]) and (is_named or _is_spelled(cell))]
        if len(dated) > len(cells) / 2:
            found.append((is_clerical(heading), column))
    return (min(found)[1],) if found else ()


def _is_spelled(cell: str) -> bool:
    return not cell.replace(".", "", 1).isdigit()


def days_of(rows: Sequence[list[str]], columns: tuple[int, ...]) -> Days:
    if not columns:
        return np.zeros(len(rows), np.int32)
    if len(columns) == 1:
        cells = [row[columns[0]] for row in rows]
    else:
        year, month, day = columns
        cells = ["-".join([row[at].strip().removesuffix(".0") for at in (year, month, day)]) for row in rows]
    # The start of a cell is shared by thousands of rows, and nearly always enough.
    return np.array([day_in(cell.lstrip()[:11]) or day_in(cell[:32]) for cell in cells], np.int32)


def kind_column(layout: Layout) -> int | None:
    """Networks number their types in opposite ways, so numbers count only under a heading such as "cloud"."""
    for column, cells in _samples(layout):
        role = record_meaning(layout.heading(column)).role
        # Under any other heading, a lone C or G could be anything.
        is_named = role in ("type", "cloud", "ground")
        known = [cell for cell in cells if (is_named or len(cell) > 1) and _kind_in(cell, role) != UNMARKED]
        if len(known) > 0.8 * len(cells):
            return column
    return None


def kinds_of(rows: Sequence[list[str]], column: int | None, heading: str) -> NDArray[np.int8]:
    if column is None:
        return np.full(len(rows), UNMARKED, np.int8)
    role = record_meaning(heading).role
    return np.array([_kind_in(row[column], role) for row in rows], np.int8)


@lru_cache(maxsize=256)
def _kind_in(cell: str, role: str | None) -> int:
    text = plain(cell[:40]).lower()
    if role in ("cloud", "ground") and (flag := parse_flag(text)) is not None:
        return CLOUD if flag == (role == "cloud") else GROUND
    return GROUND if _GROUND_WORD.fullmatch(text) else CLOUD if _CLOUD_WORD.fullmatch(text) else UNMARKED


def _samples(layout: Layout) -> list[tuple[int, list[str]]]:
    """The filled cells of some rows, for each column that is no coordinate."""
    rows = spread_sample(layout.rows, 40)
    columns = [column for column in range(min(usual_width(rows), 100)) if column not in layout.used]
    return [(column, [cell for row in rows if not is_blank(cell := row.cell(column))]) for column in columns]
