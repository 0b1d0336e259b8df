"""The one shape that every list of stations takes before its coordinates are read: rows of text cells."""

import gc
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from django.utils.translation import gettext as _

from .diagnostics import ReadError, excerpt

MAX_ROWS = 200_000
MAX_COLUMNS = 1000
MAX_CELLS = 5_000_000

_TOTALS = frozenset(["total", "totals", "sum", "mean", "average", "合计", "总计", "小计", "平均"])
_UNPRINTABLE = re.compile("\x1b\\[[0-9;]{0,20}m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")

T = TypeVar("T")


class Row(NamedTuple):
    """`number` is the one that the user sees: the line, the sheet's row, or the place in a list, from 1."""

    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass
class Table:
    """Rows, which may begin with titles and a header unless the format has already given the `headings`."""

    rows: list[Row]
    headings: list[str] | None = None
    # The format lays down decimal degrees, so there is nothing to ask about them.
    decimal: bool = False
    # The cells were cut at spaces, so the header need not line up with them.
    loose: bool = False
    # The coordinates are the first two columns, x before y, whatever the other columns are called.
    from_geometry: bool = False
    # The service wrote this, so every name and number is meant exactly as it stands.
    verbatim: bool = False


@contextmanager
def gc_paused() -> Iterator[None]:
    """A long list makes a million small objects and no cycles; searching them for cycles nearly doubles the time."""
    # Only the thread that stopped the collector starts it again, so it is never left off.
    if was_running := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def check_size(rows: int, columns: int = 1) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        message = _(
            "The table is past the limit of %(rows)s rows, %(columns)s columns or %(cells)s cells. "
            "Keep only the stations and the columns that you need."
        )
        limits = {"rows": f"{MAX_ROWS:,}", "columns": f"{MAX_COLUMNS:,}", "cells": f"{MAX_CELLS:,}"}
        raise ReadError("file", "too_large", message % limits)


def printable(text: str) -> str:
    """Without colour codes, and the control characters and lone surrogates that no database or JSON reply can hold."""
    return text if text.isprintable() else _UNPRINTABLE.sub("", text)


def is_total(row: Row) -> bool:
    return row.cells[0].lower() in _TOTALS


def spread_sample(items: Sequence[T], size: int = 200) -> Sequence[T]:
    """About `size` items from all over, since the top of a sorted list is not typical of it."""
    return items[:: (len(items) // size) | 1]


def usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], width), default=0)


def from_records(records: Sequence[tuple[int, dict[str, str]]]) -> Table:
    """A table of numbered records, with a column for every key that any of them has."""
    headings = list({key: None for _number, record in records for key in record})
    check_size(len(records), len(headings))
    rows = [Row(number, [record.get(key, "") for key in headings]) for number, record in records]
    return Table(rows, headings)


def first_rows(table: Table) -> list[dict[str, Any]]:
    """From just above where the numbers begin, since a preamble may be long."""
    rows, width = table.rows[:300], usual_width(spread_sample(table.rows))
    full = (at for at, row in enumerate(rows) if len(row.cells) == width and re.search(r"\d", "".join(row.cells)))
    start = max(next(full, 0) - 1, 0)
    shown = ([Row(0, table.headings)] if table.headings else []) + rows[start : start + 7]
    return [{"row": row.number, "cells": [excerpt(printable(cell)) for cell in row.cells[:60]]} for row in shown]
