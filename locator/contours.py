"""Contours of a raster, as valid shapely geometry in longitude and latitude, cut at 180°.

They reach the outer edges of the grid's cells. Cells with no value belong to no band.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from contourpy import contour_generator
from numpy.typing import ArrayLike
from scipy.ndimage import distance_transform_edt

from locator.earth import Floats
from locator.inputs.grid import Grid
from locator.inputs.polygons import cut_at_180, parts_of, polygonal, within_180
from locator.results.error_map import ErrorMap

# Past this many cells, outlines are simplified: corners that enclose less than a cell's area are dropped.
DETAILED_CELLS = 100_000
# Past this many, which is more than a screen shows, only every n-th row and column is contoured, to bound the memory.
MOST_CELLS = 1_000_000


def bands(grid: Grid, values: ArrayLike, levels: Sequence[float], *, logarithmic: bool = False) -> list[Any]:
    """A MultiPolygon, perhaps empty, between each two rising levels, of which the outer ones may be infinite.

    A value on a level belongs to the band above it. `logarithmic` suits errors, which grow by factors between cells.
    """
    field, missing = _filled(_scaled(_thinned(grid, values), logarithmic))
    if missing.all():
        return [shapely.MultiPolygon() for _ in levels[1:]]
    contours = _generator(grid, field)
    # The nudge keeps every vertex off the cell centres, where rings would touch themselves.
    bounds = _scaled(np.asarray(levels, dtype=np.float32), logarithmic)
    bounds = np.where(np.isfinite(bounds), bounds - 1e-9 * (1 + np.abs(np.nan_to_num(bounds))), bounds)
    bounds = np.clip(bounds, field.min() - 1, field.max() + 1)
    shapes = [_polygons(contours, lower, upper) for lower, upper in pairwise(bounds)]
    if grid.size > DETAILED_CELLS:
        shapes = list(shapely.coverage_simplify(shapes, grid.step_deg * _stride(grid)))
    if missing.any():
        hole = _outline(grid, missing)
        shapes = [_valid(shape).difference(hole) for shape in shapes]
    return [_finished(shape, grid) for shape in shapes]


def outline(grid: Grid, cells: ArrayLike) -> Any:
    """The MultiPolygon around the cells that are true."""
    return _finished(_outline(grid, _thinned(grid, cells)), grid)


def threshold_line(error_map: ErrorMap, threshold_km: float) -> Any:
    """The MultiLineString around the area that counts as covered, left open where the grid cuts it off."""
    grid = error_map.grid
    excess, missing = _filled(_scaled(_thinned(grid, error_map.mean_error_km) / threshold_km, logarithmic=True))
    if detection := error_map.scenario.settings.detection:
        shortfall = detection.min_efficiency - _thinned(grid, error_map.layers["detection_efficiency"])
        excess = np.maximum(excess, 5 * shortfall)
    # Mirrored, the line passes half way to a cell with no value, along the edge of the bands.
    excess[missing] = np.abs(excess[missing]) + 1e-9
    runs = [run for run in _generator(grid, excess).lines(0) if len(run) > 1]
    lines = shapely.simplify(shapely.MultiLineString(runs), grid.step_deg * (0.2 if grid.size > DETAILED_CELLS else 0))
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
        field = field[tuple(distance_transform_edt(missing, return_distances=False, return_indices=True))]
    return field, missing


def _generator(grid: Grid, field: Floats) -> Any:
    west, south, east, north = grid.edges
    lons = np.concatenate([[west], grid.lons[:: _stride(grid)], [east]])
    lats = np.concatenate([[south], grid.lats[:: _stride(grid)], [north]])
    return contour_generator(lons, lats, np.pad(field, 1, mode="edge"), fill_type="ChunkCombinedOffsetOffset")


def _polygons(contours: Any, lower: float, upper: float) -> Any:
    if lower >= upper:
        return shapely.MultiPolygon()
    (points,), (rings,), (polygons,) = contours.filled(lower, upper)
    if points is None:
        return shapely.MultiPolygon()
    offsets = (rings.astype(np.int64), polygons.astype(np.int64))
    # Neighbouring bands find their shared corners from opposite ends. Rounded, they agree, and simplify together.
    points = points.round(10)
    return shapely.multipolygons(shapely.from_ragged_array(shapely.GeometryType.POLYGON, points, offsets))


def _outline(grid: Grid, cells: ArrayLike) -> Any:
    # Just off the half, diagonal neighbours join up, as a blind line across the grid should.
    shape = _polygons(_generator(grid, np.asarray(cells, dtype=float)), 0.499, 2)
    return _valid(shapely.simplify(shape, grid.step_deg * (0.2 if grid.size > DETAILED_CELLS else 0.001)))


def _valid(shape: Any) -> Any:
    return shape if shape.is_valid else polygonal(shapely.make_valid(shape, method="structure"))


def _precision(grid: Grid) -> float:
    return float(10 ** np.floor(np.log10(grid.step_deg / 200)))


def _finished(shape: Any, grid: Grid) -> Any:
    """Cut at 180°, with short coordinates. Rounding them by GEOS keeps the polygons valid."""
    return polygonal(shapely.set_precision(_valid(within_180(_valid(shape))), _precision(grid)))
