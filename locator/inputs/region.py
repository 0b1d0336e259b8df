"""The area that a network is to serve, and its districts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from locator.earth import Floats, lon_span, zone_area_km2
from locator.inputs.grid import Grid
from locator.inputs.network import check_position
from locator.inputs.polygons import cell_shares, polygonal, within_180
from locator.messages import InputError, gettext_noop

MAX_DISTRICTS = 500
LONGEST_SOURCE = 300
# Outlines from different sources differ by less.
STRAY_SHARE = 0.05


@dataclass(frozen=True)
class District:
    """A named area with figures of its own. It is measured whole, also where it leaves the region."""

    name: str
    area: "Region"

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.name, "geometry": self.area.to_geojson()}


@dataclass(frozen=True, eq=False)
class Patch:
    """An area laid over a grid: the km² that it has in each cell of a window, and in all, on the grid or off it."""

    window: tuple[slice, slice]
    inside_km2: Floats
    total_km2: float

    def share(self, cells: NDArray[np.bool_]) -> float:
        """Of the area, in those cells of the grid."""
        # A speck on a coarse grid rounds to nothing.
        return min(float(np.where(cells[self.window], self.inside_km2, 0).sum() / (self.total_km2 or 1)), 1.0)


@dataclass(frozen=True)
class Region:
    """Polygons in longitude and latitude, cut at 180°. Edges are straight in those coordinates, as in GeoJSON.

    With `districts`, even an empty tuple, the default grid does not depend on the stations. Every layout and study
    of that region is then measured on the same cells. `source` says whose boundaries they are, and of what date;
    GeoJSON carries it as a member of that name.
    """

    geometry: Any
    districts: tuple[District, ...] | None = None
    source: str = field(default="", compare=False, kw_only=True)

    @classmethod
    def with_districts(cls, rows: Sequence[Mapping[str, Any]], outline: "Region | None" = None) -> "Region":
        """From `{name, geometry}` rows. Without an outline, their union is the region."""
        if len(rows) > MAX_DISTRICTS:
            message = gettext_noop("There are %(count)s districts; the limit is %(limit)s. Use the next level up.")
            raise InputError("districts", "limit", message, count=f"{len(rows):,}", limit=MAX_DISTRICTS)
        districts = []
        for index, row in enumerate(rows):
            try:
                districts.append(District(row["name"], cls.from_geojson(row["geometry"])))
            except InputError as error:
                message, values = error.message.template, error.message.params
                raise InputError(f"districts.{index}.geometry", error.code, message, **values) from None
        if outline:
            return cls(outline.geometry, tuple(districts), source=outline.source)
        if not districts:
            raise InputError("region", "empty", gettext_noop("The region has no area."))
        return cls(polygonal(shapely.union_all([one.area.geometry for one in districts])), tuple(districts))

    @classmethod
    def from_geojson(cls, geojson: Mapping[str, Any]) -> "Region":
        """From a Polygon or MultiPolygon, bare or in features. A ring may cross 180° uncut."""
        try:
            parts = [_polygon(rings) for rings in _ring_lists(geojson)]
        except InputError as error:
            raise InputError("region", error.code, error.message.template, **error.message.params) from None
        except (AttributeError, IndexError, KeyError, OverflowError, RecursionError, TypeError, ValueError):
            raise InputError(
                "region",
                "invalid",
                gettext_noop(
                    "The region must be a GeoJSON Polygon or MultiPolygon: "
                    "rings of three or more [longitude, latitude] corners."
                ),
            ) from None
        # Merging is slow for a province with many islands, and needed only where parts touch or overlap.
        whole = polygonal(np.array(parts, dtype=object))
        geometry = within_180(whole if len(parts) == 1 or whole.is_valid else shapely.union_all(parts))
        if not geometry.area > 1e-12:
            raise InputError("region", "empty", gettext_noop("The region has no area."))
        source = geojson.get("source")
        return cls(geometry, source=" ".join(source.split())[:LONGEST_SOURCE] if isinstance(source, str) else "")

    def to_geojson(self) -> dict[str, Any]:
        # `polygons.to_geojson` goes through text: quicker for contours' many specks, slower for a border's long rings.
        parts = shapely.get_parts(shapely.orient_polygons(self.geometry))
        rings = [[shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(part)] for part in parts]
        return (
            {"type": "Polygon", "coordinates": rings[0]}
            if len(rings) == 1
            else {"type": "MultiPolygon", "coordinates": rings}
        ) | ({"source": self.source} if self.source else {})

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north. East may pass 180°."""
        wests, souths, easts, norths = shapely.bounds(shapely.get_parts(self.geometry)).T
        west, east = lon_span(wests, easts)
        return west, float(souths.min()), east, float(norths.max())

    @cached_property
    def stray_districts(self) -> tuple[District, ...]:
        """Those that reach well beyond the region, as they do when its outline has been shrunk."""
        areas = np.array([one.area.geometry for one in self.districts or ()], object)
        if not len(areas):
            return ()
        # Cutting outlines is slow, so first see whether anything could be amiss.
        fit = shapely.area(areas).sum() <= (1 + STRAY_SHARE) * self.geometry.area
        if fit and shapely.intersects(self.geometry, shapely.point_on_surface(areas)).all():
            return ()
        beyond = shapely.area(shapely.difference(areas, self.geometry)) > STRAY_SHARE * shapely.area(areas)
        return tuple(one for one, strays in zip(self.districts or (), beyond, strict=True) if strays)

    @property
    def measured_bounds(self) -> tuple[float, float, float, float]:
        """As `bounds`, of all that gets a figure: with the districts that reach beyond the region."""
        areas = [self.geometry, *(one.area.geometry for one in self.stray_districts)]
        return Region(shapely.GeometryCollection([*shapely.get_parts(areas)])).bounds if areas[1:] else self.bounds

    def cell_areas_km2(self, grid: Grid) -> Floats:
        """The area of each cell that lies inside the region."""
        areas, (window, shares) = np.zeros(grid.shape), cell_shares(self.geometry, grid)
        areas[window] = shares
        return areas * grid.cell_areas_km2

    def on(self, grid: Grid) -> Patch:
        window, shares = cell_shares(self.geometry, grid)
        inside_km2 = shares * grid.cell_areas_km2[window[0]]
        return Patch(window, inside_km2, float(inside_km2.sum()) + self.area_beyond_km2(grid))

    def area_beyond_km2(self, grid: Grid) -> float:
        """The area of the region that the grid leaves out."""
        (west, south, east, north), edges = self.geometry.bounds, grid.edges
        if edges[0] <= west and edges[1] <= south and east <= edges[2] and north <= edges[3]:
            return 0.0
        ground = within_180(shapely.box(*edges))
        if ground.covers(self.geometry.envelope):
            return 0.0
        outside = self.geometry.difference(ground)
        equal_area = shapely.transform(
            shapely.segmentize(outside, 0.1),
            lambda points: np.column_stack([points[:, 0], zone_area_km2(points[:, 1])]),
        )
        return float(equal_area.area)


def region_from_dict(fields: Mapping[str, Any]) -> Region | None:
    """From a request's `region` and `districts`. A Region in place of the first is taken as it is."""
    geojson, rows = fields.get("region"), fields.get("districts")
    if isinstance(geojson, Region):
        return geojson
    outline = None if geojson is None else Region.from_geojson(geojson)
    return Region.with_districts(rows, outline) if rows or (outline and rows is not None) else outline


def region_to_dict(region: Region | None) -> dict[str, Any]:
    districts = region.districts if region else None
    return {
        "region": region and region.to_geojson(),
        "districts": None if districts is None else [district.to_dict() for district in districts],
    }


def _ring_lists(geojson: Mapping[str, Any]) -> Iterator[Any]:
    match geojson["type"]:
        case "Polygon":
            yield geojson["coordinates"]
        case "MultiPolygon":
            yield from geojson["coordinates"]
        case "Feature":
            yield from _ring_lists(geojson["geometry"])
        case "FeatureCollection":
            for feature in geojson["features"]:
                yield from _ring_lists(feature)
        case other:
            raise ValueError(other)


def _polygon(rings: Any) -> Any:
    shell, *holes = map(_ring, rings)
    middle = (shell[:, 0].min() + shell[:, 0].max()) / 2
    for hole in holes:
        hole[:, 0] += 360 * round((middle - hole[0, 0]) / 360)
    polygon = shapely.Polygon(shell, holes)
    if polygon.is_valid:
        return polygon
    # Digitised borders often touch or nick themselves; only a real tangle leaves the meaning in doubt.
    fixed = polygonal(shapely.make_valid(polygon))
    if abs(fixed.area - polygon.area) > 0.01 * fixed.area:
        raise InputError(
            "region",
            "self_intersecting",
            gettext_noop("The region's outline crosses itself. Draw it again without crossings."),
        )
    return fixed


def _ring(corners: Any) -> Floats:
    if set(map(len, corners)) == {2}:
        points = np.array(list(chain.from_iterable(corners))).reshape(-1, 2)
    else:
        points = np.array([corner[:2] for corner in corners])
    if points.dtype.kind not in "if" or points.ndim != 2 or points.shape != (len(corners), 2) or len(points) < 3:
        raise ValueError("not a ring")
    ring = points.astype(float)
    (west, south), (east, north) = ring.min(axis=0), ring.max(axis=0)
    if -180 <= west <= east <= min(west + 180, 180) and -90 <= south <= north <= 90:
        return ring
    for lon, lat in ring[np.abs(ring).argmax(axis=0)]:
        check_position(lat, 0 if 180 < abs(lon) <= 360 else lon)
    # An edge of over 180° is the short way across the antimeridian, unless it runs from one side of the map to the
    # other, or the ring would then go round a pole.
    jumps = np.diff(ring[:, 0], append=ring[0, 0])
    turns = np.where((np.abs(jumps) > 180) & (np.abs(jumps) != 360), -np.sign(jumps), 0)
    if turns.sum() == 0:
        ring[1:, 0] += 360 * np.cumsum(turns)[:-1]
    return ring
