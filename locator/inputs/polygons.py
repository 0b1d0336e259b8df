"""Shapely geometry in longitude and latitude: the cut at 180°, GeoJSON, and shares of grid cells."""

import json
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate

from locator.earth import Floats
from locator.inputs.grid import Grid


def parts_of(geometry: Any, dimensions: int) -> Any:
    """The non-empty lines (1) or polygons (2) of any geometry."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return parts[(shapely.get_dimensions(parts) == dimensions) & ~shapely.is_empty(parts)]


def polygonal(geometry: Any) -> Any:
    parts = parts_of(geometry, 2)
    return shapely.multipolygons(parts) if len(parts) else shapely.MultiPolygon()


def cut_at_180(geometry: Any) -> list[Any]:
    """The pieces of a geometry, each moved to lie within ±180°."""
    if geometry.is_empty:
        return []
    west, _, east, _ = geometry.bounds
    if west >= -180 and east <= 180:
        return [geometry]
    return [
        translate(geometry.intersection(shapely.box(360 * turn - 180, -91, 360 * turn + 180, 91)), -360 * turn)
        for turn in range(int((west + 180) // 360), int((east + 180) // 360) + 1)
    ]


def within_180(geometry: Any) -> Any:
    """A valid MultiPolygon within ±180°."""
    if geometry.geom_type == "MultiPolygon" and -180 <= geometry.bounds[0] <= geometry.bounds[2] <= 180:
        return geometry
    pieces = [polygonal(piece) for piece in cut_at_180(geometry)]
    return polygonal(pieces[0] if len(pieces) == 1 else shapely.union_all(shapely.make_valid(pieces)))


def to_geojson(geometry: Any) -> dict[str, Any]:
    """A GeoJSON geometry, wound as RFC 7946 asks."""
    return dict(json.loads(shapely.to_geojson(shapely.orient_polygons(geometry))))


def cell_shares(geometry: Any, grid: Grid) -> tuple[tuple[slice, slice], Floats]:
    """The rows and columns that hold a MultiPolygon, and the exact share of each of their cells that it covers.

    Testing cell centres misjudges a small region, and intersecting every border cell takes seconds for a detailed
    one. So the outline is split at the grid lines, and each piece adds the signed area to its east.
    """
    (rows, columns), step = grid.shape, grid.step_deg
    west, south, east, north = grid.edges
    pieces, (left, bottom, right, top) = [], geometry.bounds
    for turn in (-360, 0, 360):
        if right < west - turn or left > east - turn:
            continue
        inside = geometry
        if not (west - turn <= left and south <= bottom and right <= east - turn and top <= north):
            inside = polygonal(geometry.intersection(shapely.box(west - turn, south, east - turn, north)))
        if inside.is_empty:
            continue
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(inside)))
        points, ring = shapely.get_coordinates(rings, return_index=True)
        points = (points - (west - turn, grid.south - step / 2)) / step
        same_ring = ring[1:] == ring[:-1]
        starts, ends = split_at_grid_lines(points[:-1][same_ring], points[1:][same_ring])
        pieces.append(np.column_stack([(starts + ends) / 2, starts[:, 1] - ends[:, 1]]))
    if not pieces:
        return (slice(0, 0), slice(0, 0)), np.zeros((0, 0))
    x, y, descent = np.concatenate(pieces).T
    row, column = np.clip(y.astype(int), 0, rows - 1), np.clip(x.astype(int), 0, columns - 1)
    window = slice(row.min(), row.max() + 1), slice(column.min(), column.max() + 1)
    shares = np.zeros((np.ptp(row) + 1, np.ptp(column) + 2))
    np.add.at(shares, (row - row.min(), column - column.min()), descent * (column + 1 - x))
    np.add.at(shares, (row - row.min(), column - column.min() + 1), descent * (x - column))
    covered, lats = np.cumsum(shares, axis=1, out=shares)[:, :-1], grid.lats[window[0]]
    # A cell that reaches past a pole is only partly there.
    covered /= (np.minimum(lats + step / 2, 90) - np.maximum(lats - step / 2, -90))[:, None] / step
    covered[covered < 1e-9] = 0
    return window, np.minimum(covered, 1)


def split_at_grid_lines(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    edges, fractions = [np.arange(len(starts))] * 2, [np.zeros(len(starts)), np.ones(len(starts))]
    for start, end in zip(starts.T, ends.T, strict=True):
        first = np.floor(np.minimum(start, end)) + 1
        counts = np.maximum(np.ceil(np.maximum(start, end)) - first, 0).astype(int)
        crossing = np.repeat(edges[0], counts)
        line = first[crossing] + np.arange(len(crossing)) - np.repeat(np.cumsum(counts) - counts, counts)
        edges.append(crossing)
        fractions.append((line - start[crossing]) / (end - start)[crossing])
    edge, fraction = np.concatenate(edges), np.concatenate(fractions)
    order = np.lexsort((fraction, edge))
    edge, fraction = edge[order], fraction[order]
    points = starts[edge] + fraction[:, None] * (ends - starts)[edge]
    same_edge = edge[1:] == edge[:-1]
    return points[:-1][same_edge], points[1:][same_edge]
