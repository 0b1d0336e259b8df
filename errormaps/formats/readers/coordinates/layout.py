"""Where in a table the coordinates stand."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _

from ..cells import is_blank, plain
from ..report import excerpt
from ..tables import Row
from .angles import Angle, hemisphere, parse_angle, split_pair


class Source(NamedTuple):
    """The cells of one coordinate: a column, columns of degrees, minutes and seconds, or one `half` of a column."""

    columns: tuple[int, ...]
    hemisphere_column: int | None = None
    half: int | None = None

    def text(self, row: Row) -> str:
        text = row.cell(self.columns[0])
        if self.half is not None:
            return pair[self.half] if (pair := split_pair(text)) else text
        if len(self.columns) > 1:
            text = _join_parts([plain(row.cell(column)) for column in self.columns])
        if self.hemisphere_column is not None and not is_blank(text):
            return f"{text} {row.cell(self.hemisphere_column)}".strip()
        return text

    def angles(self, rows: Sequence[Row]) -> list[Angle]:
        return [angle for row in rows if (angle := parse_angle(self.text(row)))]

    def fits(self, rows: Sequence[Row], share: float) -> bool:
        """Whether at least that share of the cells that are filled hold an angle."""
        filled = [row for row in rows if not is_blank(self.text(row))]
        return bool(filled) and len(self.angles(filled)) >= share * len(filled)

    def with_hemisphere(self, rows: Sequence[Row], before: bool) -> "Source":
        """Taking in the neighbouring column, if that holds N and S or E and W."""
        column = self.columns[0] - 1 if before else self.columns[-1] + 1
        return self._replace(hemisphere_column=column) if column >= 0 and hemisphere_axis(rows, column) else self


@dataclass
class Layout:
    """`first` and `second` are in the file's order; `order` is what the headings or the format say of them."""

    first: Source
    second: Source
    order: str | None
    rows: list[Row]
    headings: list[str]
    header_row: int | None = None
    # Headings such as x and y, which the values may overrule.
    weak: bool = False
    guessed: bool = False

    @property
    def used(self) -> set[int | None]:
        sources = (self.first, self.second)
        return {column for source in sources for column in (*source.columns, source.hemisphere_column)}

    def heading(self, column: int) -> str:
        return self.headings[column] if column < len(self.headings) else ""

    def title(self, column: int) -> str:
        """The column's name in options and in the reading: its heading, or else its number."""
        return self.heading(column) or str(column + 1)

    def label(self, column: int) -> str:
        """The column's name in a sentence."""
        heading = self.heading(column)
        return f"“{excerpt(heading)}”" if heading else _("column %(number)d") % {"number": column + 1}


def hemisphere_axis(rows: Sequence[Row], column: int) -> str | None:
    """The axis whose hemispheres fill a column, if they do."""
    sides = [hemisphere(cell) for row in rows if not is_blank(cell := row.cell(column))]
    axes = {side[0] for side in sides if side}
    return axes.pop() if len(axes) == 1 and sides.count(None) <= len(sides) / 4 else None


def add_hemispheres(first: Source, second: Source, rows: Sequence[Row]) -> tuple[Source, Source]:
    """Both coordinates with the letters that stand after them, or before them; else just one that has any."""
    after = first.with_hemisphere(rows, False), second.with_hemisphere(rows, False)
    before = first.with_hemisphere(rows, True), second.with_hemisphere(rows, True)
    for sources in (after, before):
        if all(source.hemisphere_column is not None for source in sources):
            return sources
    # A lone letter column may be a station's code or a status, unless there are rows enough to tell.
    return after if len(rows) > 2 else (first, second)


def _join_parts(parts: list[str]) -> str:
    # A spreadsheet cannot hold −0°, so the sign may stand on the minutes.
    sign = "-" if any(part.startswith("-") for part in parts) else ""
    degrees, minutes, *seconds = (part.lstrip("-") for part in parts)
    if not degrees or (not minutes and not any(seconds) and not degrees.isdigit()):
        return sign + degrees
    return f"{sign}{degrees} {minutes or '?'} {''.join(seconds)}".strip()
