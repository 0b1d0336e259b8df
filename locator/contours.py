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
from numpy.typing import ArrayLike

from locator.earth import Floats
from locator.inputs.grid import Grid
from locator.inputs.polygons import cut_at_180, parts_of, polygonal, within_180
from locator.results.error_map import ErrorMap

# Past this many cells, outlines are simplified: corners that enclose less than a cell's area are dropped.
DETAILED_CELLS = 100_000
# Past this many, which is more than a screen shows, only every n-th row and column is contoured, to bound the memory.
MOST_CELLS = 1_000_000
# Corners that enclose less than this share of a cell are dropped without a look at the lines nearby.
STRAIGHT_CELLS, STRAIGHTENING_PASSES = 0.1, 5
SPECK_CORNERS = 100


def bands(grid: Grid, values: ArrayLike, levels: Sequence[float], *, logarithmic: bool = False) -> list[Any]:
    """A MultiPolygon, perhaps empty, between each two rising levels, of which the outer ones may be infinite.

    A value on a level belongs to the band above it. `logarithmic` suits errors, which grow by factors between cells.
    """
    field, missing = _filled(_scaled(_thinned(grid, values), logarithmic))
    if missing.all():
        return [shapely.MultiPolygon() for _ in levels[1:]]
    # The nudge keeps every vertex off the cell centres, where rings would touch themselves.
    bounds = _scaled(np.asarray(levels, dtype=np.float32), logarithmic)
    bounds = np.where(np.isfinite(bounds), bounds - 1e-9 * (1 + np.abs(np.nan_to_num(bounds))), bounds)
    bounds = np.clip(bounds, field.min() - 1, field.max() + 1)
    contours, is_large = _generator(grid, field), grid.size > DETAILED_CELLS
    # GEOS works without the interpreter's lock.
    with ThreadPoolExecutor(2 if is_large else 1) as pool:
        outlined = pool.submit(lambda: shapely.get_parts(_outline(grid, missing)) if missing.any() else [])
        shapes = [_polygons(contours, lower, upper, grid) for lower, upper in pairwise(bounds)]
        if is_large:
            shapes = shapely.coverage_simplify(shapes, grid.step_deg * _stride(grid))
        holes = shapely.STRtree(outlined.result())
        return list(pool.map(lambda shape: _finished(_without(shape, holes), grid), shapes))


def outline(grid: Grid, cells: ArrayLike) -> Any:
    """The MultiPolygon around the cells that are true."""
    return _finished(_outline(grid, _thinned(grid, cells)), grid)


def threshold_line(error_map: ErrorMap, threshold_km: float) -> Any:
    """The MultiLineString around the area that counts as covered, left open where the grid cuts it off."""
    grid = error_map.grid
    excess, missing = _filled(_scaled(_thinned(grid, error_map.mean_error_km) / threshold_km, logarithmic=True))
    settings = error_map.scenario.settings
    if settings.min_efficiency is not None:
        shortfall = settings.min_efficiency - _thinned(grid, error_map.layers["detection_efficiency"])
        excess = np.maximum(excess, 5 * shortfall)
    if settings.aloft and settings.max_vertical_error_km:
        vertical = _thinned(grid, error_map.layers["vertical_error_km"]) / settings.max_vertical_error_km
        excess = np.fmax(excess, _scaled(vertical, logarithmic=True))
    # Mirrored, the line passes half way to a cell with no value, along the edge of the bands.
    excess[missing] = np.abs(excess[missing]) + 1e-9
    runs = [run for run in _generator(grid, excess).lines(0) if len(run) > 1]
    tolerance = grid.step_deg * (0.2 if grid.size > DETAILED_CELLS else 0)
    lines = shapely.simplify(shapely.MultiLineString(runs), tolerance, preserve_topology=False)
    pieces = shapely.set_precision(np.array(cut_at_180(lines), dtype=object), _precision(grid))
    return shapely.MultiLineString(list(parts_of(pieces, 1)))


def _stride(grid: Grid) -> int:
    return math.ceil(math.sqrt(grid.size / MOST_CELLS))


def _thinned(grid: Grid, values: ArrayLike) -> Floats:
    return np.asarray(values)[:: _stride(grid), :: _stride(grid)].astype(float)


def _scaled(values: ArrayLike, logarithmic: bool) -> Floats:
    field = np.array(values, dtype=float)
    return np.log(np.maximum(field, 1e-30)) if logarithmic else field


def _filled(field: Floats) -> tuple[Floats, Any]:
    """Give each cell with no value its nearest neighbour's, so that bands run right up to it."""
    missing = ~np.isfinite(field)
    if missing.all():
        return np.ones(field.shape), missing
    if missing.any():
        field = field[
            tuple(scipy.ndimage.distance_transform_cdt(missing, "taxicab", return_distances=False, return_indices=True))
        ]
    return field, missing


def _generator(grid: Grid, field: Floats) -> Any:
    west, south, east, north = grid.edges
    lons = np.concatenate([[west], grid.lons[:: _stride(grid)], [east]])
    lats = np.concatenate([[south], grid.lats[:: _stride(grid)], [north]])
    return contour_generator(lons, lats, np.pad(field, 1, mode="edge"), fill_type="ChunkCombinedOffsetOffset")


def _polygons(contours: Any, lower: float, upper: float, grid: Grid) -> Any:
    if lower >= upper:
        return shapely.MultiPolygon()
    (points,), (rings,), (polygons,) = contours.filled(lower, upper)
    if points is None:
        return shapely.MultiPolygon()
    # Neighbouring bands find their shared corners from opposite ends. Rounded, they agree, and simplify together.
    points, rings = points.round(10), rings.astype(np.int64)
    if grid.size > DETAILED_CELLS:
        points, rings = _straightened(points, rings, grid)
    offsets = (rings, polygons.astype(np.int64))
    return shapely.multipolygons(shapely.from_ragged_array(shapely.GeometryType.POLYGON, points, offsets))


def _straightened(points: Floats, rings: Any, grid: Grid) -> tuple[Floats, Any]:
    """Closed rings without the corners that hardly bend, which are most of them and slow for GEOS to drop.

    Whether a corner goes depends only on it and its neighbours, so two bands keep the same ones of a shared line.
    """
    (west, south, east, north), cell_deg = grid.edges, grid.step_deg * _stride(grid)
    ring = np.repeat(np.arange(len(rings) - 1), np.diff(rings) - 1)
    x, y = np.delete(points, rings[1:] - 1, axis=0).T.copy()
    on_edge = (np.minimum(x - west, east - x) < 1e-9) | (np.minimum(y - south, north - y) < 1e-9)
    # On a straight run the bends are equal, so the position breaks the tie.
    ties = 1e-9 * cell_deg**2 * np.abs(np.modf((x * 7919 + y * 104_729) / cell_deg)[0])
    for _ in range(STRAIGHTENING_PASSES):
        sizes = np.bincount(ring)
        ends = np.cumsum(sizes)
        before, after = np.arange(len(x)) - 1, np.arange(len(x)) + 1
        before[ends - sizes], after[ends - 1] = ends - 1, ends - sizes
        bend = np.abs((x[before] - x) * (y[after] - y) - (x[after] - x) * (y[before] - y))
        bend[on_edge | (sizes[ring] < 12) | (bend > 2 * STRAIGHT_CELLS * cell_deg**2)] = np.inf
        bend += ties
        kept = np.flatnonzero(~((bend < bend[before]) & (bend < bend[after])))
        x, y, ring, on_edge, ties = x[kept], y[kept], ring[kept], on_edge[kept], ties[kept]
    sizes = np.bincount(ring)
    ends, corners = np.cumsum(sizes), np.column_stack([x, y])
    return np.insert(corners, ends, corners[ends - sizes], axis=0), np.concatenate([[0], np.cumsum(sizes + 1)])


def _outline(grid: Grid, cells: ArrayLike) -> Any:
    # Just off the half, diagonal neighbours join up, as a blind line across the grid should.
    shape = _polygons(_generator(grid, np.asarray(cells, dtype=float)), 0.499, 2, grid)
    return _valid(shapely.simplify(shape, grid.step_deg * (0.2 if grid.size > DETAILED_CELLS else 0.001)))


def _without(shape: Any, holes: Any) -> Any:
    """Only the parts near one of the holes, a tree of polygons, go through GEOS."""
    parts = shapely.get_parts(shape)
    near, hole = map(np.unique, holes.query(parts))
    if not near.size:
        return shape
    rest = _valid(shapely.multipolygons(parts[near])).difference(shapely.multipolygons(holes.geometries[hole]))
    return polygonal(shapely.GeometryCollection([*np.delete(parts, near), rest]))


def _valid(shape: Any) -> Any:
    return shape if shape.is_valid else polygonal(shapely.make_valid(shape, method="structure"))


def _precision(grid: Grid) -> float:
    return float(10 ** np.floor(np.log10(grid.step_deg / 200)))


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
        if (whole := polygonal(shapely.GeometryCollection(list(rounded)))).is_valid:
            return whole
    return polygonal(shapely.set_precision(_valid(shapely.multipolygons(parts)), precision))
