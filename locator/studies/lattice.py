"""An allowed area as a dense set of sites, so that one search serves both areas and lists of candidates."""

import math
from typing import Any

import numpy as np
import shapely

from locator.earth import Floats

INNER_SITES, BORDER_SITES, MOST_TRIED = 30_000, 3000, 400_000
DECIMALS = 5
# About 3 m: a site on the border is moved in by this much, so that it is still inside after rounding.
INSET_DEG = 3e-5


def sites_within(area: Any) -> tuple[Floats, Floats]:
    """Latitudes and longitudes inside a MultiPolygon: a lattice, its border, and at least one in each part."""
    parts = shapely.get_parts(area)
    shapely.prepare(area)
    bounds = shapely.bounds(parts)
    boxes = float(np.prod(bounds[:, 2:] - bounds[:, :2], axis=1).sum())
    step = max(math.sqrt(max(area.area / INNER_SITES, boxes / MOST_TRIED)), 10**-DECIMALS)
    points = [shapely.get_coordinates(shapely.point_on_surface(parts)), _along_border(area)]
    for west, south, east, north in bounds:
        lons, lats = np.meshgrid(np.arange(west + step / 2, east, step), np.arange(south + step / 2, north, step))
        points.append(np.column_stack([lons.ravel(), lats.ravel()]))
    lons, lats = np.unique(np.vstack(points).round(DECIMALS), axis=0).T
    inside = shapely.contains_xy(area, lons, lats)
    return lats[inside], lons[inside]


def _along_border(area: Any) -> Floats:
    """The best layouts have their outer stations on the border, and often in its corners."""
    step = area.length / BORDER_SITES
    corners = shapely.get_coordinates(shapely.segmentize(shapely.simplify(area, step / 4), step))
    if len(corners) > 3 * BORDER_SITES:
        corners = corners[:: math.ceil(len(corners) / (3 * BORDER_SITES))]
    turns = np.arange(16) * np.pi / 8
    moved = (corners[:, None] + INSET_DEG * np.column_stack([np.cos(turns), np.sin(turns)])).round(DECIMALS)
    inside = shapely.contains_xy(area, moved[..., 0], moved[..., 1])
    return np.asarray(moved[np.arange(len(moved)), inside.argmax(axis=1)])
