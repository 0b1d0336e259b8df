"""What a map file holds: points for stations and polygons for a region, each with its attributes."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyproj
from django.utils.translation import gettext as _

from ..coordinates.datums import Points
from ..diagnostics import ReadError
from ..tables import Table, from_records

MALFORMED = (IndexError, KeyError, OverflowError, TypeError, ValueError)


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
    # The GeoJSON of the areas, where they are the region of a saved evaluation.
    saved_region: dict[str, Any] | None = None
    saved_districts: list[tuple[str, Any]] = field(default_factory=list)
    # Each has its lines in place of rings.
    lines: list[Area] = field(default_factory=list)


class Features:
    """Gathers the features of a GeoJSON, KML or shapefile in turn."""

    def __init__(self) -> None:
        self._points: list[tuple[int, dict[str, str]]] = []
        self._areas: list[Area] = []
        self._lines: list[Area] = []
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
        closed = [lines] if lines and all(len(line) > 3 and (line[0] == line[-1]).all() for line in lines) else []
        if polygons or (closed and not points):
            self._areas.append(Area(number, attributes, polygons or closed, outline=not polygons))
        elif points:
            self._points += [(number, {"(x)": x, "(y)": y} | attributes) for x, y in points]
        elif lines:
            self._lines.append(Area(number, attributes, [lines]))
        else:
            self._placeless.append((number, {"(x)": "", "(y)": ""} | attributes))

    def contents(self, crs: pyproj.CRS | None = None) -> Contents:
        areas = [area for area in self._areas if not area.outline] or self._areas
        table = None
        if self._points:
            table = from_records(sorted(self._points + self._placeless, key=lambda record: record[0]))
            table.decimal = table.from_geometry = True
        elif self._placeless and not areas:
            # With no geometry at all, the coordinates may be among the attributes.
            table = from_records(self._placeless)
        closed = [area for area in self._areas if area.outline] if len(areas) < len(self._areas) else []
        return Contents(table, areas, crs, lines=self._lines + closed)


def read_line(corners: Any, number: int) -> Points:
    """From pairs of numbers or of their text, in the feature of that number."""
    try:
        return np.array([(float(corner[0]), float(corner[1])) for corner in corners]).reshape(-1, 2)
    except MALFORMED as error:
        raise bad_outline(number) from error


def bad_outline(number: int) -> ReadError:
    message = _("The outline of feature %(number)d is not a list of longitudes and latitudes.")
    return ReadError("file", "bad_region", message % {"number": number})
