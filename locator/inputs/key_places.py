"""Places that must be covered whatever the share of the region is: a city, an airport, a power line."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from locator.earth import Floats
from locator.inputs.grid import Grid
from locator.inputs.network import check_position
from locator.inputs.polygons import cell_shares, cut_at_180, parts_of, split_at_grid_lines, to_geojson, within_180
from locator.inputs.region import Region
from locator.messages import InputError, gettext_noop

MAX_KEY_PLACES = 200


@dataclass(frozen=True)
class KeyPlace:
    """Points, lines or polygons in longitude and latitude, cut at 180°. It is judged by every cell that it touches."""

    name: str
    geometry: Any

    @classmethod
    def at(cls, name: str, lat: float, lon: float) -> "KeyPlace":
        check_position(lat, lon)
        return cls(name, shapely.Point(lon, lat))

    @classmethod
    def from_geojson(cls, name: str, geojson: Mapping[str, Any]) -> "KeyPlace":
        """A line or a ring may cross 180° uncut."""
        try:
            return cls(name, _geometry(geojson["geometry"] if geojson["type"] == "Feature" else geojson))
        except InputError as error:
            raise InputError("geometry", error.code, error.message.template, **error.message.params) from None
        except (IndexError, KeyError, OverflowError, TypeError, ValueError, shapely.errors.GEOSException):
            message = gettext_noop(
                "A key place must be a GeoJSON Point, LineString or Polygon, or several of one kind, with "
                "[longitude, latitude] corners."
            )
            raise InputError("geometry", "invalid", message) from None

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.name, "geometry": to_geojson(self.geometry)}

    def cells(self, grid: Grid) -> tuple[NDArray[np.intp], bool]:
        """The numbers of the cells that it touches, row by row from the south-west, and whether the grid holds it."""
        (rows, columns), (west, south, east, north) = grid.shape, grid.edges
        ground = within_180(shapely.box(west, south, east, north))
        whole = bool(ground.buffer(1e-9).covers(self.geometry))
        inside = self.geometry if whole else self.geometry.intersection(ground)
        if shapely.get_dimensions(self.geometry) == 2:
            window, shares = cell_shares(self.geometry, grid)
            row, column = np.nonzero(shares)
            if len(row):
                return (row + window[0].start) * columns + column + window[1].start, whole
        # Points, lines, and a polygon too small to have a share of any cell.
        column, row = _points_in_cells(inside, grid).T
        cells = np.clip(np.round(row), 0, rows - 1) * columns + np.clip(np.floor(column + 0.5 + 1e-9), 0, columns - 1)
        return np.unique(cells.astype(np.intp)), whole


def key_places_from_dicts(rows: Sequence[Mapping[str, Any]]) -> tuple[KeyPlace, ...]:
    places = []
    for index, row in enumerate(rows):
        try:
            places.append(KeyPlace.from_geojson(row["name"], row["geometry"]))
        except InputError as error:
            raise error.within(f"key_places.{index}") from None
    return tuple(places)


def _points_in_cells(geometry: Any, grid: Grid) -> Floats:
    """A point in each cell that the geometry meets, as columns and rows from the centre of the first cell."""
    middle, origin = float(grid.lons.mean()), np.array([grid.west, grid.south])

    def in_cells(corners: Floats, lons: Floats) -> Floats:
        turns = np.column_stack([360 * np.round((middle - lons) / 360), np.zeros(len(lons))])
        return np.asarray((corners + turns - origin) / grid.step_deg)

    corners = shapely.get_coordinates(geometry)
    points, line = shapely.get_coordinates(parts_of(geometry, 1), return_index=True)
    starts, ends = points[:-1][line[1:] == line[:-1]], points[1:][line[1:] == line[:-1]]
    lons = (starts[:, 0] + ends[:, 0]) / 2
    starts, ends = split_at_grid_lines(in_cells(starts, lons) + 0.5, in_cells(ends, lons) + 0.5)
    return np.vstack([in_cells(corners, corners[:, 0]), (starts + ends) / 2 - 0.5])


def _geometry(geojson: Mapping[str, Any]) -> Any:
    kind, coordinates = geojson["type"], geojson["coordinates"]
    if kind in ("Polygon", "MultiPolygon"):
        return Region.from_geojson(geojson).geometry
    if kind in ("Point", "MultiPoint"):
        points = _corners([coordinates] if kind == "Point" else coordinates)
        return shapely.points(points[0]) if kind == "Point" else shapely.multipoints(points)
    if kind not in ("LineString", "MultiLineString") or not coordinates:
        raise ValueError(kind)
    lines = []
    for corners in map(_corners, [coordinates] if kind == "LineString" else coordinates):
        corners[:, 0] = np.unwrap(corners[:, 0], period=360)
        lines += list(parts_of(np.array(cut_at_180(shapely.linestrings(corners)), object), 1))
    if not any(line.length for line in lines):
        raise ValueError("no length")
    return lines[0] if len(lines) == 1 else shapely.multilinestrings(lines)


def _corners(corners: Any) -> Floats:
    points = np.array([corner[:2] for corner in corners])
    if points.dtype.kind not in "if" or points.shape != (len(corners), 2):
        raise ValueError("not a list of corners")
    for lon, lat in points[np.abs(points).argmax(axis=0)].tolist():
        check_position(lat, lon)
    return points.astype(float)
