from dataclasses import replace

import numpy as np
import pytest
import shapely

from locator import Grid, InputError, Region, Settings, evaluate
from locator.presets import PAPER_GRID, PRESETS
from tests.locator.layouts import GEOD

FIVE, BOUND = PRESETS["rectangle5"].network, Settings(method="bound")


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def polygon(*rings):
    return Region.from_geojson({"type": "Polygon", "coordinates": list(rings)})


@pytest.mark.parametrize("seed", range(5))
def test_cell_shares_match_plain_intersections(seed):
    rng = np.random.default_rng(seed)
    blobs = shapely.buffer(shapely.points(rng.uniform(-1, 6, (8, 2))), rng.uniform(0.05, 1.5, 8), quad_segs=3)
    shape = shapely.union_all([*blobs[:6], shapely.box(0.25, 0.25, 1.25, 2)]).difference(shapely.union_all(blobs[6:]))
    grid = Grid(0, 4, 0, 5, 0.5)
    lons, lats = np.meshgrid(grid.lons, grid.lats)
    cells = shapely.box(lons - 0.25, lats - 0.25, lons + 0.25, lats + 0.25)
    np.testing.assert_allclose(
        Region(shape).cell_areas_km2(grid) / grid.cell_areas_km2,
        shapely.area(shapely.intersection(cells, shape)) / 0.25,
        atol=1e-8,
    )


def test_a_region_inside_the_covered_area_is_wholly_covered():
    error_map = evaluate(FIVE, PAPER_GRID, BOUND, region=polygon(box(115.51, 38.52, 116.53, 39.54)))
    assert error_map.coverage(1).region_fraction == 1
    statistics = error_map.summary()["region"]["error_km"]
    assert 0.24 < statistics["min"] <= statistics["median"] <= statistics["p95"] <= statistics["max"] < 0.3


def test_a_region_smaller_than_a_cell_takes_that_cells_value():
    error_map = evaluate(FIVE, PAPER_GRID, BOUND, region=polygon(box(118.305, 40.805, 118.31, 40.81)))
    assert [error_map.coverage(km).region_fraction for km in (1, 5)] == [0, 1]
    assert error_map.summary()["region"]["error_km"]["mean"] == pytest.approx(2.164, rel=0.001)


def test_the_share_is_covered_area_over_true_area_even_beyond_the_grid():
    ring = box(110, 30, 125, 45)
    area_km2 = GEOD.geometry_area_perimeter(shapely.segmentize(shapely.Polygon(ring), 0.01))[0] / 1e6
    coverage = evaluate(FIVE, PAPER_GRID, BOUND, region=polygon(ring)).coverage(1)
    assert coverage.region_fraction == pytest.approx(coverage.area_km2 / area_km2, rel=1e-5)


def test_holes_are_left_out():
    region = polygon(box(113, 36, 119, 42), box(113.2, 36.5, 118.8, 41.5))
    assert evaluate(FIVE, PAPER_GRID, BOUND, region=region).coverage(1).region_fraction == 0


@pytest.mark.parametrize(
    "geojson",
    [
        {"type": "Polygon", "coordinates": [box(179, -18, -179, -17)]},
        {"type": "Polygon", "coordinates": [box(179, -18, 181, -17)]},
        {"type": "MultiPolygon", "coordinates": [[box(179, -18, 180, -17)], [box(-180, -18, -179, -17)]]},
    ],
)
def test_a_region_across_180_may_be_written_in_any_usual_way(geojson):
    region, grid = Region.from_geojson(geojson), Grid(-21, -14, 175, -177, 0.1)
    assert region.bounds == pytest.approx((179, -18, 181, -17))
    same = polygon(box(9, -18, 11, -17)).cell_areas_km2(replace(grid, west=5, east=13))
    np.testing.assert_allclose(region.cell_areas_km2(grid), same, atol=1e-6)
    assert Region.from_geojson(region.to_geojson()).geometry.equals(region.geometry)


@pytest.mark.parametrize(
    ("geojson", "code"),
    [
        ({"type": "Point", "coordinates": [116, 39]}, "invalid"),
        ({"type": "Polygon", "coordinates": []}, "invalid"),
        ({"type": "Polygon", "coordinates": [[[1, 2], [3, "4"], [5, 1]]]}, "invalid"),
        ({"type": "Polygon", "coordinates": [[[1, 2], [3, float("nan")], [5, 1]]]}, "invalid"),
        ({"type": "Polygon", "coordinates": [box(38, 115, 40, 117)]}, "swapped"),
        ({"type": "Polygon", "coordinates": [box(500_000, 10, 600_000, 20)]}, "out_of_range"),
        ({"type": "Polygon", "coordinates": [[[0, 0], [2, 2], [2, 0], [0, 2]]]}, "self_intersecting"),
        ({"type": "Polygon", "coordinates": [[[0, 0], [1, 1], [2, 2]]]}, "empty"),
        ({"type": "MultiPolygon", "coordinates": []}, "empty"),
    ],
)
def test_a_bad_region_is_refused_with_its_cause(geojson, code):
    with pytest.raises(InputError) as refusal:
        Region.from_geojson(geojson)
    assert (refusal.value.field, refusal.value.code) == ("region", code)
