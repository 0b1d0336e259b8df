"""The checks that every reading of a table passes, however its columns were found.

Nothing in a row that looks like part of a position may be left over, and each row must have the shape of the others.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple

from django.utils.translation import gettext as _

from ..cells.angles import parse_angle
from ..cells.text import parse_number
from ..cells.vocabulary import angle_part, is_axis, meaning
from ..coordinates.layout import Layout, Source, hemisphere_axis
from ..coordinates.positions import Fault
from ..diagnostics import Diagnostics
from ..tables import Row, Table, spread_sample, usual_width

_MOST_COLUMNS = 60
_LETTERED = re.compile(r"\d\.\d+ ?[NSEW](?![A-Za-z])|(?<![A-Za-z])[NSEW] ?\d+\.\d|\d ?° ?\d|\d ?[′″]")
_INSIDE_TEXT = re.compile(r"\S\s+-?\d+[.,]\d{2,}(?!\S)|(?<!\S)-?\d+[.,]\d{2,}\s+\S")


class _Typical(NamedTuple):
    """What one coordinate is like in most rows. `decimals` is None where the rows differ in that."""

    low: float
    high: float
    decimals: int | None

    @classmethod
    def of(cls, source: Source, rows: Sequence[Row]) -> "_Typical":
        values = sorted(angle.value for angle in source.angles(rows)) or [0]
        low, high = values[len(values) // 10], values[-1 - len(values) // 10]
        margin = max(high - low, abs(high) / 50, 2)
        decimals, count = Counter(_decimals(source.text(row)) for row in rows or [Row(0, [])]).most_common(1)[0]
        return cls(low - margin, high + margin, decimals if count >= 0.8 * len(rows) else None)

    def fits(self, text: str) -> bool:
        is_alike = self.decimals in (None, _decimals(text))
        return is_alike and (angle := parse_angle(text)) is not None and self.low <= angle.value <= self.high


def wider_reading(layout: Layout, *, headed: bool = False) -> tuple[Source, Source] | None:
    """The coordinates with the columns beside them, where those would be their degrees, minutes or seconds."""
    sources, rows = layout.sources, _sample(layout)
    for before, after in product(range(3), repeat=2):
        spans = [tuple(range(one.columns[0] - before, one.columns[-1] + after + 1)) for one in sources]
        if len(spans[0]) > 3 or spans[0][0] < 0 or spans[0][-1] >= spans[1][0]:
            continue
        added = [
            column for span, one in zip(spans, sources, strict=True) for column in span if column not in one.columns
        ]
        headings = [layout.heading(column) for column in added]
        is_free = all(
            not text or angle_part(text) is not None or (headed and not meaning(text).role) for text in headings
        )
        if added and is_free:
            first, second = (one._replace(columns=span) for one, span in zip(sources, spans, strict=True))
            is_filled = all(sum(bool(row.cell(column)) for row in rows) > len(rows) / 2 for column in added)
            if is_filled and rows and first.fits(rows, 0.7) and second.fits(rows, 0.7):
                return first, second
    return None


def unaccounted(layout: Layout) -> str | None:
    """A cell that is not read, though it looks like a coordinate or part of one, and no heading explains it."""
    rows, sources = _sample(layout), layout.sources
    columns = [column for column in range(min(usual_width(rows), _MOST_COLUMNS)) if column not in layout.used]
    letters = {column: hemisphere_axis(rows, column) for column in [*columns, *layout.used]}
    is_whole = any(not any(angle.value % 1 for angle in one.angles(rows)) for one in sources)
    further = [first.columns[0] for first, _second in _further_pairs(layout, rows)]
    for column in columns:
        cells, is_spare = [cell for row in rows if (cell := row.cell(column))], not layout.heading(column)
        # Whole degrees beside N and W are suspect under any heading, since a header may be out of line.
        is_side = letters[column] and {"lat", "lon"} <= set(letters.values())
        if is_side and (is_whole or (is_spare and {"S", "W"} & set(cells))):
            return cells[0]
        if (
            cells
            and is_spare
            and (column in further or _is_part(layout, rows, column) or _is_finer(layout, rows, column))
        ):
            return cells[0]
    return None


def _is_part(layout: Layout, rows: Sequence[Row], column: int) -> bool:
    """Whether the column continues one of the coordinates, or stands between them and could."""
    shorter, longer = sorted((layout.first.columns, layout.second.columns), key=len)
    if len(shorter) < len(longer) and column == shorter[-1] + 1:
        return Source((*shorter, column)).fits(rows, 0.6)
    joined = [(column,)] if len(longer) > 1 else [(column - 1, column), (column, column + 1)]
    is_between = layout.first.cells[-1] < column < layout.second.columns[0]
    return is_between and any(Source(columns).fits(rows, 0.9) for columns in joined)


def _is_finer(layout: Layout, rows: Sequence[Row], column: int) -> bool:
    """Whether the column looks more like a coordinate than a plain number that was taken for one."""
    plain = [one for one in layout.sources if not any(angle.sexagesimal or angle.axis for angle in one.angles(rows))]
    is_coarse = layout.guessed and any(_most_decimals(one, rows) < 2 for one in plain)
    likely = sum(
        bool(_LETTERED.search(cell)) or (is_coarse and _decimals(cell) > 3 and 1 < abs(parse_number(cell) or 0) <= 180)
        for cell in (row.cell(column) for row in rows)
    )
    return bool(plain) and likely > 0.6 * len(rows) and not _repeats_position(layout, rows, column)


def check_rows(layout: Layout, table: Table, kept: Sequence[int], diagnostics: Diagnostics) -> dict[int, Fault]:
    """The faults of the `kept` rows whose cells have moved sideways, by their places. Lesser doubts are warnings."""
    rows, sources, width = _sample(layout), layout.sources, usual_width(layout.rows)
    norms = [_Typical.of(one, [row for row in rows if len(row.cells) == width]) for one in sources]

    def fits(row: Row, by: int = 0) -> bool:
        moved = zip(norms, [one.moved(by) for one in sources] if by else sources, strict=True)
        return min(layout.used) + by >= 0 and all(norm.fits(one.text(row)) for norm, one in moved)

    _warn_of_unread(layout, rows, diagnostics)
    start = layout.header_row or (layout.rows[0].number if layout.rows else 0)
    for row in table.rows[:300] if table.headings is None else []:
        if row.number < start and not row.cells[0].startswith("#") and (fits(row) or _holds_position(row)):
            diagnostics.warn(
                row.number, "above_header", _("this holds a position, but stands above the table, and was not read.")
            )
    faults, texts = {}, [column for column in range(min(width, _MOST_COLUMNS)) if column not in layout.used]
    for index, row in ((index, layout.rows[index]) for index in kept):
        surplus = len(row.cells) - width
        has_extra = any(row.cells[len(layout.headings) or width :])
        if has_extra and _is_torn(row, sources):
            message = _(
                "there are more cells than columns, as if decimal commas had split the numbers. "
                "Use decimal points, or semicolons between the cells."
            )
            faults[index] = Fault("extra_cells", message)
        elif has_extra and surplus > 0 and fits(row):
            diagnostics.warn(row.number, "extra_cells", _uneven())
        elif (surplus or table.loose) and not fits(row):
            if any(fits(row, by) for by in {-2, -1, 1, 2, surplus} - {0}):
                message = _("the cells are out of line with the other rows. Look for a missing or a stray cell.")
                faults[index] = Fault("extra_cells" if surplus > 0 else "misaligned", message)
            elif surplus and all(parse_angle(one.text(row)) for one in sources) and (has_extra or surplus < 0):
                diagnostics.warn(row.number, "extra_cells" if surplus > 0 else "misaligned", _uneven())
        elif (surplus < 0 and fits(row, surplus)) or (
            table.loose and any(_INSIDE_TEXT.search(row.cell(at)) for at in texts)
        ):
            diagnostics.warn(row.number, "misaligned", _uneven())
    return faults


def _uneven() -> str:
    return _("the cells are not as in the other rows. Check that the coordinates were not pushed aside.")


def _warn_of_unread(layout: Layout, rows: Sequence[Row], diagnostics: Diagnostics) -> None:
    """Columns with headings of their own are the file's business, but these two kinds are worth a word."""
    if wider_reading(layout, headed=True) and not any(angle.value % 1 for angle in layout.first.angles(rows)):
        message = _(
            "All coordinates are whole degrees. If the next columns are minutes, head them lat_min and lon_min."
        )
        diagnostics.warn(None, "whole_degrees", message)
    for first, _second in _further_pairs(layout, rows):
        if is_axis(layout.heading(first.columns[0])):
            message = _("%(column)s holds more positions, which were not read.")
            diagnostics.warn(None, "more_positions", message % {"column": layout.label(first.columns[0])})


def _further_pairs(layout: Layout, rows: Sequence[Row]) -> list[tuple[Source, Source]]:
    """Other positions in the rows, in the same part of the world."""
    sources = layout.sources
    norms = [_Typical(low - 3, high + 3, None) for low, high, _places in (_Typical.of(one, rows) for one in sources)]
    found, finest = [], min(_most_decimals(one, rows) for one in sources)
    for by in range(-min(layout.used), min(usual_width(rows), _MOST_COLUMNS) - max(layout.used)):
        first, second = (one.moved(by) for one in sources)
        if not layout.used & {*first.cells, *second.cells} and not _repeats_position(layout, rows, first.columns[0]):
            texts = [(first.text(row), second.text(row)) for row in rows]
            near = [all(norm.fits(text) for norm, text in zip(norms, two, strict=True)) for two in texts]
            is_as_fine = max(_most_decimals(one, rows) for one in (first, second)) >= min(finest, 3)
            found += [(first, second)] * (is_as_fine and sum(near) > len(rows) / 2)
    return found


def _repeats_position(layout: Layout, rows: Sequence[Row], column: int) -> bool:
    """Whether the column spells one of the coordinates again, in another notation or datum."""
    angles = [[parse_angle(one.text(row)) for one in (Source((column,)), layout.first, layout.second)] for row in rows]
    same = [
        any(own and other and abs(abs(own.value) - abs(other.value)) < 0.02 for other in others)
        for own, *others in angles
    ]
    return sum(same) > len(rows) / 2


def _sample(layout: Layout) -> list[Row]:
    return [row for row in spread_sample(layout.rows, 100) if all(parse_angle(one.text(row)) for one in layout.sources)]


def _holds_position(row: Row) -> bool:
    angles = [(parse_angle(cell), _decimals(cell)) for cell in row.cells[:_MOST_COLUMNS]]
    likely = [
        angle and abs(angle.value) <= 180 and (places > 1 or (angle.axis and angle.sexagesimal))
        for angle, places in angles
    ]
    return any(map(all, pairwise(likely)))


def _is_torn(row: Row, sources: Sequence[Source]) -> bool:
    texts = [one.text(row).lstrip("+-") for one in sources]
    return all(text.isdigit() for text in texts) and len(texts[0]) < 4 and sum(map(str.isdigit, row.cells)) >= 3


def _most_decimals(source: Source, rows: Sequence[Row]) -> int:
    return max((_decimals(source.text(row)) for row in rows), default=0)


def _decimals(text: str) -> int:
    return len(text.replace(",", ".").partition(".")[2])
