"""Where in a table the coordinates stand."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _

from ..cells.angles import Angle, hemisphere, parse_angle, split_pair
from ..cells.text import is_blank, plain
from ..diagnostics import Diagnostics, excerpt
from ..tables import Row


class Source(NamedTuple):
    """The cells of one coordinate: a column, columns of degrees, minutes and seconds, or one `half` of a column."""

    columns: tuple[int, ...]
    hemisphere_column: int | None = None
    half: int | None = None
    # S or W, where the user says that the file leaves the sign out.
    side: str = ""

    @property
    def cells(self) -> tuple[int, ...]:
        return self.columns if self.hemisphere_column is None else (*self.columns, self.hemisphere_column)

    @property
    def marked(self) -> str:
        """As the option `columns` spells it."""
        return "+".join(str(column + 1) for column in self.cells) + self.side

    def moved(self, by: int) -> "Source":
        letter = self.hemisphere_column
        columns = tuple(column + by for column in self.columns)
        return self._replace(columns=columns, hemisphere_column=None if letter is None else letter + by)

    def text(self, row: Row) -> str:
        text = row.cell(self.columns[0])
        if self.half is not None:
            text = pair[self.half] if (pair := split_pair(text)) else text
        if len(self.columns) > 1:
            text = _join_parts([plain(row.cell(column)) for column in self.columns])
        if self.hemisphere_column is not None and not is_blank(text):
            return f"{text} {row.cell(self.hemisphere_column)}".strip()
        return f"{text} {self.side}" if self.side and text[-1:].isdigit() else text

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
    name_column: int | None = None

    @property
    def sources(self) -> tuple[Source, Source]:
        return self.first, self.second

    @property
    def coordinate_headings(self) -> list[str]:
        return [self.heading(source.columns[0]) for source in self.sources]

    @property
    def used(self) -> set[int]:
        return {*self.first.cells, *self.second.cells}

    def heading(self, column: int) -> str:
        return self.headings[column] if column < len(self.headings) else ""

    def title(self, column: int) -> str:
        """The column's name in options and in the reading: its heading, or else its number."""
        return self.heading(column) or str(column + 1)

    def label(self, *columns: int) -> str:
        """The name of a column, or of several that are read together, in a sentence."""
        return " + ".join(
            f"“{excerpt(self.heading(at))}”" if self.heading(at) else _("column %(number)d") % {"number": at + 1}
            for at in columns
        )

    def describe(self, diagnostics: Diagnostics, *, by_order: bool = False) -> tuple[Source, Source]:
        """Record where the latitude and the longitude were read, once the order is settled, and give those two."""
        is_lat_first = diagnostics.reading.column_order == "lat_lon"
        lat, lon = self.sources[:: 1 if is_lat_first else -1]
        diagnostics.reading.header_row = self.header_row
        diagnostics.reading.columns.update(lat=self.title(lat.columns[0]), lon=self.title(lon.columns[0]))
        if by_order or lat.half is not None:
            sentence = _("Latitude comes before longitude.") if is_lat_first else _("Longitude comes before latitude.")
        else:
            labels = {"lat": self.label(*lat.columns), "lon": self.label(*lon.columns)}
            sentence = _("Latitude is read from %(lat)s, longitude from %(lon)s.") % labels
        diagnostics.say(sentence)
        return lat, lon


def hemisphere_axis(rows: Sequence[Row], column: int) -> str | None:
    """The axis whose hemispheres fill a column, if they do."""
    sides = [hemisphere(cell) for row in rows if not is_blank(cell := row.cell(column))]
    axes = {side[0] for side in sides if side}
    return axes.pop() if len(axes) == 1 and sides.count(None) <= len(sides) / 4 else None


def add_hemispheres(first: Source, second: Source, rows: Sequence[Row]) -> tuple[Source, Source]:
    """Both coordinates with the letters that stand after them, or before them; else just one that has any."""
    after = first.with_hemisphere(rows, False), second.with_hemisphere(rows, False)
    before = first.with_hemisphere(rows, True), second.with_hemisphere(rows, True)
    end = second.columns[-1]
    behind = first._replace(hemisphere_column=end + 1), second._replace(hemisphere_column=end + 2)
    for sources in (after, before, behind):
        if {hemisphere_axis(rows, one.cells[-1]) for one in sources if one.cells != one.columns} == {"lat", "lon"}:
            return sources
    # A lone letter column may be a station's code or a status, unless there are rows enough to tell.
    return after if len(rows) > 2 and first.half is None else (first, second)


def _join_parts(parts: list[str]) -> str:
    # A spreadsheet cannot hold −0°, so the sign may stand on the minutes.
    sign = "-" if any(part.startswith("-") for part in parts) else ""
    degrees, minutes, *seconds = (part.lstrip("-") for part in parts)
    if not degrees or (not minutes and not any(seconds) and not degrees.isdigit()):
        return sign + degrees
    return f"{sign}{degrees} {minutes or '?'} {''.join(seconds)}".strip()
