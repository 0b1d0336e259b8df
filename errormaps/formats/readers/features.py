"""What a map file holds: points for stations and polygons for a region, each with its attributes."""

from dataclasses import dataclass, field
from typing import NamedTuple

import pyproj

from .datums import Points
from .tables import Table, from_records


class Area(NamedTuple):
    """Polygons as lists of rings, the outer ring first. An `outline` was drawn as a line and happens to close."""

    number: int
    attributes: dict[str, str]
    polygons: list[list[Points]]
    outline: bool = False


@dataclass
class Contents:
    table: Table | None = None
    areas: list[Area] = field(default_factory=list)
    crs: pyproj.CRS | None = None
    # The file means its areas as the region of its stations, as a saved evaluation does.
    belong_together: bool = False


class Features:
    """Gathers the features of a GeoJSON, KML or shapefile in turn."""

    def __init__(self) -> None:
        self._points: list[tuple[int, dict[str, str]]] = []
        self._areas: list[Area] = []
        self._placeless: list[tuple[int, dict[str, str]]] = []

    def add(
        self,
        number: int,
        attributes: dict[str, str],
        points: list[tuple[str, str]],
        polygons: list[list[Points]],
        lines: list[Points],
    ) -> None:
        """A point inside a polygon's feature is its label, not a station."""
        closed = [[line] for line in lines if len(line) > 3 and (line[0] == line[-1]).all()]
        if polygons or (closed and not points):
            self._areas.append(Area(number, attributes, polygons or closed, outline=not polygons))
        elif points:
            self._points += [(number, {"(x)": x, "(y)": y} | attributes) for x, y in points]
        elif not lines:
            self._placeless.append((number, {"(x)": "", "(y)": ""} | attributes))

    def contents(self, crs: pyproj.CRS | None = None) -> Contents:
        areas = [area for area in self._areas if not area.outline] or self._areas
        if not self._points:
            # With no geometry at all, the coordinates may be among the attributes.
            return Contents(from_records(self._placeless) if self._placeless and not areas else None, areas, crs)
        table = from_records(sorted(self._points + self._placeless, key=lambda record: record[0]))
        table.decimal = table.from_geometry = True
        return Contents(table, areas, crs)
