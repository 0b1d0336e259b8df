"""An allowed area as a dense set of sites, so that one search serves both areas and lists of candidates."""

import math
from typing import Any

import numpy as np
import shapely

from locator.earth import KM_PER_DEG, Floats
from locator.inputs.polygons import polygonal

INNER_SITES, BORDER_SITES, MOST_TRIED = 30_000, 3000, 400_000
DECIMALS = 5
# Left out, the margin is 1 km, but no more than a share of a small area's side, and enough to rule out slivers.
USUAL_MARGIN_KM, MARGIN_SHARE, LEAST_USUAL_MARGIN_KM = 1.0, 0.01, 0.02
# A site on the border must still be inside once it is rounded.
LEAST_MARGIN_KM = 0.003
# The outline is simplified by this share of the margin, which makes a province's quick to shrink.
TOLERANCE = 0.05


def usual_margin_km(area: Any) -> float:
    side_km = KM_PER_DEG * math.sqrt(area.area * math.cos(math.radians(area.centroid.y)))
    return float(f"{min(max(MARGIN_SHARE * side_km, LEAST_USUAL_MARGIN_KM), USUAL_MARGIN_KM):.1g}")


def sites_within(area: Any, margin_km: float) -> tuple[Floats, Floats]:
    """Latitudes and longitudes at least that far inside a MultiPolygon: a lattice, a rim, and one in each part."""
    area = _shrunk(area, max(margin_km, LEAST_MARGIN_KM))
    if area.is_empty:
        return np.empty(0), np.empty(0)
    parts = shapely.get_parts(area)
    shapely.prepare(area)
    bounds = shapely.bounds(parts)
    boxes = float(np.prod(bounds[:, 2:] - bounds[:, :2], axis=1).sum())
    step = max(math.sqrt(max(area.area / INNER_SITES, boxes / MOST_TRIED)), 10**-DECIMALS)
    points = [shapely.get_coordinates(shapely.point_on_surface(parts))]
    for west, south, east, north in bounds:
        lons, lats = np.meshgrid(np.arange(west + step / 2, east, step), np.arange(south + step / 2, north, step))
        points.append(np.column_stack([lons.ravel(), lats.ravel()]))
    inner = np.vstack(points)
    lons, lats = np.unique(
        np.vstack([inner[shapely.contains_xy(area, *inner.T)], _rim(area)]).round(DECIMALS), axis=0
    ).T
    return lats, lons


def _shrunk(area: Any, km: float) -> Any:
    """Each part is measured where its degrees of longitude are shortest, so the margin is nowhere less."""
    margin, parts = km / KM_PER_DEG, []
    for part in shapely.get_parts(area):
        scale = np.array([max(math.cos(math.radians(max(map(abs, part.bounds[1::2])))), 0.05), 1])
        flat = shapely.simplify(shapely.transform(part, scale.__rmul__), TOLERANCE * margin)
        # The rest allows for the Earth's flattening, the buffer's chords and the rounding of a site.
        inner = flat.buffer(-margin * (1.02 + TOLERANCE) - 10**-DECIMALS)
        parts.append(shapely.transform(inner, scale.__rtruediv__))
    return polygonal(np.array(parts, dtype=object))


def _rim(area: Any) -> Floats:
    """The best layouts have their outer stations as far out as they may be, and often in the corners."""
    step = area.length / BORDER_SITES
    corners = shapely.get_coordinates(shapely.simplify(area, step / 4))
    along = shapely.get_coordinates(shapely.segmentize(area, step))
    return np.vstack([points[:: math.ceil(len(points) / (2 * BORDER_SITES))] for points in (corners, along)])
