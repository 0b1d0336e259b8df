import numpy as np
import pytest
import scipy
import shapely
from contourpy import contour_generator

from locator.kernels.corners import simplified

SIDE = 60


def bands_of(seed):
    """Hills with cliffs, along which several lines run within one cell."""
    rng = np.random.default_rng(seed)
    hills, cliffs = (scipy.ndimage.gaussian_filter(rng.standard_normal((SIDE, SIDE)), blur) for blur in (seed % 4, 4))
    field = hills / hills.std() + 4 * (cliffs > 0)
    traced, levels = contour_generator(z=field, fill_type="OuterOffset"), [-99, -1, 0, 1, 2, 3, 4, 5, 99]
    return [
        shapely.Polygon(rings[0], rings[1:])
        for found in traced.multi_filled(levels)
        for rings in (np.split(points.round(10), offsets[1:-1]) for points, offsets in zip(*found, strict=True))
    ]


@pytest.mark.parametrize("seed", range(12))
def test_bands_lose_corners_as_geos_would_and_still_tile_the_map(seed):
    before = bands_of(seed)
    kind, points, (rings, polygons) = shapely.to_ragged_array(before)
    points, rings = simplified(points, rings.astype(np.int64), 1.0)
    after = shapely.from_ragged_array(kind, points, (rings, polygons.astype(np.int64)))
    assert shapely.is_valid(after).all()
    assert shapely.coverage_is_valid(after)
    assert shapely.area(after).sum() == pytest.approx((SIDE - 1) ** 2, rel=1e-9)

    by_geos = shapely.coverage_simplify(before, 1.0)
    assert len(points) < 1.25 * shapely.get_num_coordinates(by_geos).sum()
    moved, moved_by_geos = (shapely.area(shapely.difference(before, shapes)).sum() for shapes in (after, by_geos))
    assert moved < 1.25 * moved_by_geos
