"""Contours of a raster, as valid shapely geometry in longitude and latitude, cut at 180°.

They reach the outer edges of the grid's cells. Cells with no value belong to no band.
"""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import numpy as np
import scipy
import shapely
from contourpy import contour_generator
from numpy.typing import ArrayLike, NDArray

from locator.earth import Floats
from locator.inputs.grid import Grid
from locator.inputs.polygons import cut_at_180, parts_of, polygonal, within_180
from locator.results.coverage import Requirement, requirements
from locator.results.error_map import ErrorMap

# Past this many cells, outlines are simplified: corners that enclose less than a cell's area are dropped.
DETAILED_CELLS = 100_000
# Past this many, which is more than a screen shows, only every n-th row and column is contoured, to bound the memory.
MOST_CELLS = 1_000_000
SPECK_CORNERS = 100


class Sheet:
    """A raster made ready for contours, so that its bands, gaps and lines share the work.

    `logarithmic` suits errors, which grow by factors between cells.
    """

    def __init__(self, grid: Grid, values: ArrayLike, *, logarithmic: bool = False) -> None:
        self._grid, self._mesh, self._logarithmic = grid, _mesh(grid), logarithmic
        self._field = _scaled(_at_nodes(grid, values), logarithmic)
        self._missing = _fill(self._field)
        self._holes: Any = None

    def bands(self, levels: Sequence[float]) -> list[Any]:
        grid, field = self._grid, self._field
        if self._missing.all():
            return [shapely.MultiPolygon() for _ in levels[1:]]
        # The nudge keeps every vertex off the cell centres, where rings would touch themselves.
        bounds = _scaled(np.asarray(levels, dtype=np.float32), self._logarithmic)
        bounds = np.where(np.isfinite(bounds), bounds - 1e-9 * (1 + np.abs(np.nan_to_num(bounds))), bounds)
        bounds, is_large = np.clip(bounds, field.min() - 1, field.max() + 1), grid.size > DETAILED_CELLS
        with ThreadPoolExecutor(2 if is_large else 1) as pool:
            outlined = pool.submit(self._outlined)
            shapes = _polygons(_generator(self._mesh, field), list(bounds), _drawn_step(grid) if is_large else 0)
            holes = shapely.STRtree(shapely.get_parts(outlined.result()))
            return list(pool.map(lambda shape: _finished(_without(shape, holes), grid), shapes))

    def gaps(self) -> Any:
        """The MultiPolygon around the cells with no value."""
        return _finished(self._outlined(), self._grid)

    def threshold_line(self, error_map: ErrorMap, threshold_km: float) -> Any:
        """For a logarithmic sheet of that map's `error_km`."""
        return self.line_around(error_map, requirements(error_map.scenario.settings, threshold_km))

    def line_around(self, error_map: ErrorMap, wanted: Sequence[Requirement]) -> Any:
        """Around the cells that meet them all. The first is of this sheet's own errors."""
        grid, missing = self._grid, self._missing
        excess = self._field - math.log(wanted[0].limit)
        for one in wanted[1:]:
            excess = np.fmax(excess, one.excess(_at_nodes(grid, error_map.layers[one.layer])))
        # Mirrored, the line passes half way to a cell with no value, along the edge of the bands.
        excess[missing] = np.abs(excess[missing]) + 1e-9
        runs = [run for run in _generator(self._mesh, excess).lines(0) if len(run) > 1]
        tolerance = _drawn_step(grid) * (0.2 if grid.size > DETAILED_CELLS else 0)
        lines = shapely.simplify(shapely.MultiLineString(runs), tolerance, preserve_topology=False)
        pieces = shapely.set_precision(np.array(cut_at_180(lines), dtype=object), _precision(grid))
        return shapely.MultiLineString(list(parts_of(pieces, 1)))

    def _outlined(self) -> Any:
        if self._holes is None:
            self._holes = (
                _outline(self._grid, self._mesh, self._missing) if self._missing.any() else shapely.MultiPolygon()
            )
        return self._holes


def bands(grid: Grid, values: ArrayLike, levels: Sequence[float], *, logarithmic: bool = False) -> list[Any]:
    """A MultiPolygon, perhaps empty, between each two rising levels, of which the outer ones may be infinite.

    A value on a level belongs to the band above it. `logarithmic` suits errors, which grow by factors between cells.
    """
    return Sheet(grid, values, logarithmic=logarithmic).bands(levels)


def shortfall_areas(error_map: ErrorMap, threshold_km: float) -> list[Any]:
    """A MultiPolygon for each of `coverage.REASONS`, with edges as smooth as a threshold line's.

    Cells that cannot be located are in none.
    """
    wanted = requirements(error_map.scenario.settings, threshold_km)

    def met_and_failed(alike: Sequence[Requirement]) -> list[Any]:
        excess = np.max([one.excess(error_map.layers[one.layer]) for one in alike], axis=0)
        # An efficiency of exactly the limit meets it.
        return bands(error_map.grid, excess, [-math.inf, 1e-6, math.inf])

    by_error = met_and_failed([one for one in wanted if one.is_error])
    if not (efficiencies := [one for one in wanted if not one.is_error]):
        return [*by_error, shapely.MultiPolygon(), shapely.MultiPolygon()]
    crossed = (shapely.intersection(error, side) for side in met_and_failed(efficiencies) for error in by_error)
    return [_finished(polygonal(area), error_map.grid) for area in crossed]


def outline(grid: Grid, cells: ArrayLike) -> Any:
    """The MultiPolygon around the cells that are true."""
    return _finished(_outline(grid, _mesh(grid), _at_nodes(grid, cells)), grid)


def threshold_line(error_map: ErrorMap, threshold_km: float) -> Any:
    """The MultiLineString around the area that counts as covered, left open where the grid cuts it off."""
    return Sheet(error_map.grid, error_map.error_km, logarithmic=True).threshold_line(error_map, threshold_km)


def _stride(grid: Grid) -> int:
    return math.ceil(math.sqrt(grid.size / MOST_CELLS))


def _drawn_step(grid: Grid) -> float:
    return grid.step_deg * _stride(grid)


def _mesh(grid: Grid) -> Sequence[Floats]:
    """The longitudes and latitudes of the nodes: the centres that are drawn, and a rim on the grid's edges."""
    west, south, east, north = grid.edges
    return np.meshgrid([west, *grid.lons[:: _stride(grid)], east], [south, *grid.lats[:: _stride(grid)], north])


def _at_nodes(grid: Grid, values: ArrayLike) -> NDArray[Any]:
    return np.pad(np.asarray(values)[:: _stride(grid), :: _stride(grid)], 1, mode="edge")


def _scaled(values: ArrayLike, logarithmic: bool) -> Floats:
    field = np.array(values, dtype=float)
    return np.log(np.maximum(field, 1e-30, out=field), out=field) if logarithmic else field


def _fill(field: Floats) -> NDArray[np.bool_]:
    """Give each cell with no value its nearest neighbour's, so that bands run right up to it. Tells which they were."""
    missing = ~np.isfinite(field)
    if missing.all():
        field[:] = 1
    elif missing.any():
        rows, columns = scipy.ndimage.distance_transform_cdt(
            missing, "taxicab", return_distances=False, return_indices=True
        )
        field[missing] = field[rows[missing], columns[missing]]
    return missing


def _generator(mesh: Sequence[Floats], field: ArrayLike) -> Any:
    # With one chunk this kind starts no thread, but unlike the usual one it leaves the interpreter free.
    return contour_generator(
        mesh[0], mesh[1], field, name="threaded", thread_count=1, fill_type="ChunkCombinedOffsetOffset"
    )


def _polygons(contours: Any, bounds: Sequence[float], side_deg: float = 0) -> list[Any]:
    """A MultiPolygon between each two bounds, without the corners that enclose less than `side_deg` squared."""
    traced = {}
    for band, (lower, upper) in enumerate(pairwise(bounds)):
        if lower < upper and (found := contours.filled(lower, upper))[0][0] is not None:
            traced[band] = [chunks[0] for chunks in found]
    shapes = [shapely.MultiPolygon() for _ in bounds[1:]]
    if not traced:
        return shapes
    points, rings, polygons = zip(*traced.values(), strict=True)
    # Neighbouring bands find their shared corners from opposite ends. Rounded, they agree, and simplify together.
    corners, offsets = np.concatenate(points).round(10), _joined(rings)
    counts = np.cumsum([0, *(len(starts) - 1 for starts in polygons)])
    made = shapely.from_ragged_array(shapely.GeometryType.MULTIPOLYGON, corners, (offsets, _joined(polygons), counts))
    if side_deg:
        # Rounding can collapse a ring to a point, which GEOS refuses to simplify.
        made = shapely.coverage_simplify([_valid(shape) for shape in made], side_deg)
    for band, shape in zip(traced, made, strict=True):
        shapes[band] = shape
    return shapes


def _joined(offsets: Sequence[Any]) -> Any:
    return np.cumsum(np.concatenate([[0], *map(np.diff, offsets)]), dtype=np.int64)


def _outline(grid: Grid, mesh: Sequence[Floats], cells: ArrayLike) -> Any:
    # Just off the half, diagonal neighbours join up, as a blind line across the grid should.
    (shape,) = _polygons(_generator(mesh, np.asarray(cells, dtype=float)), [0.499, 2])
    return _valid(shapely.simplify(shape, _drawn_step(grid) * (0.2 if grid.size > DETAILED_CELLS else 0.001)))


def _without(shape: Any, holes: Any) -> Any:
    """Only the parts near one of the holes, a tree of polygons, go through GEOS."""
    parts = shapely.get_parts(shape)
    near, hole = map(np.unique, holes.query(parts))
    if not near.size:
        return shape
    (rest,) = shapely.difference(
        [_valid(shapely.multipolygons(parts[near]))], shapely.multipolygons(holes.geometries[hole])
    )
    return polygonal(shapely.GeometryCollection([*np.delete(parts, near), rest]))


def _is_valid(shape: Any) -> bool:
    """Shapely leaves the interpreter free for other threads only when it is given an array."""
    return bool(shapely.is_valid([shape])[0])


def _valid(shape: Any) -> Any:
    return shape if _is_valid(shape) else polygonal(shapely.make_valid(shape, method="structure"))


def _precision(grid: Grid) -> float:
    return float(10 ** np.floor(np.log10(_drawn_step(grid) / 200)))


def _finished(shape: Any, grid: Grid) -> Any:
    """Valid, cut at 180°, and with short coordinates. Rounding by GEOS keeps polygons valid, but is slow."""
    precision, (west, _, east, _) = _precision(grid), grid.edges
    parts = parts_of(within_180(_valid(shape)) if west < -180 or east > 180 else shape, 2)
    if not len(parts):
        return shapely.MultiPolygon()
    rounded = shapely.transform(parts, lambda points: points.round(-round(math.log10(precision))))
    # Specks are the likeliest to be spoilt, and the quickest to check.
    specks = shapely.get_num_coordinates(rounded) < SPECK_CORNERS
    for suspects in map(np.flatnonzero, (specks, ~specks)):
        for index in suspects[~shapely.is_valid(rounded[suspects])]:
            rounded[index] = shapely.set_precision(_valid(parts[index]), precision)
        if _is_valid(whole := polygonal(shapely.GeometryCollection(list(rounded)))):
            return whole
    return polygonal(shapely.set_precision(_valid(shapely.multipolygons(parts)), precision))
