"""Strokes in cells and regions, against testing them one at a time."""

import numpy as np
import pytest
import shapely

from locator import Catalogue, Grid, InputError, Region, Settings, evaluate
from locator.presets import PRESETS

NETWORK = PRESETS["rectangle5"].network
GRID = Grid(36, 42, 112, 120, 0.25)
RING = shapely.Point(116, 39).buffer(3.6).difference(shapely.Point(116.5, 39).buffer(0.5))
BOUND = Settings(method="bound", thresholds_km=(0.5, 1))


def scattered(count, low=(34, 110), high=(44, 122)):
    return Catalogue(*np.random.default_rng(0).uniform(low, high, (count, 2)).T)


def plain_share(error_map, threshold_km, catalogue, geometry):
    covered, hits = error_map.covered(threshold_km), []
    for lat, lon in zip(catalogue.lats, catalogue.lons, strict=True):
        if geometry is None or geometry.intersects(shapely.Point(lon, lat)):
            try:
                hits.append(covered[error_map.grid.cell(lat, lon)])
            except InputError:
                hits.append(False)
    return sum(hits) / len(hits), len(hits)


@pytest.mark.parametrize("geometry", [None, RING])
def test_the_share_is_of_the_strokes_in_the_region_or_of_all(geometry):
    catalogue, region = scattered(3000), geometry and Region.from_geojson(geometry.__geo_interface__)
    error_map = evaluate(NETWORK, GRID, BOUND, region=region, catalogue=catalogue)
    summary = error_map.summary()
    for row in summary["coverage"]:
        expected = plain_share(error_map, row["threshold_km"], catalogue, geometry)
        assert (row["stroke_fraction"], summary["stroke_count"]) == expected
        assert 0 < row["stroke_fraction"] < 1
    assert {"strokes_beyond_grid", "catalogue_undercounts"} <= {found["code"] for found in summary["warnings"]}


def test_each_district_counts_its_own_strokes_and_one_without_any_has_no_share():
    boxes = [shapely.box(113, 37, 116, 41), shapely.box(116, 37, 121, 41), shapely.box(100, 20, 101, 21)]
    region = Region.with_districts([{"name": "", "geometry": box.__geo_interface__} for box in boxes])
    catalogue = scattered(2000)
    error_map = evaluate(NETWORK, GRID, BOUND, region=region, catalogue=catalogue)
    found = [(row["coverage"][1]["stroke_fraction"], row["stroke_count"]) for row in error_map.districts()]
    assert found == [*(plain_share(error_map, 1, catalogue, box) for box in boxes[:2]), (None, 0)]


def test_a_catalogue_of_another_place_gives_a_warning_and_no_share():
    region = Region.from_geojson(RING.__geo_interface__)
    error_map = evaluate(NETWORK, GRID, BOUND, region=region, catalogue=Catalogue([0.0], [10.0]))
    assert error_map.coverage(1).stroke_fraction is None
    assert "no_strokes" in [advice.code for advice in error_map.warnings()]


def test_the_shortcut_for_many_strokes_finds_the_same_ones():
    catalogue, wide = scattered(200_000), Grid(30, 48, 105, 125, 0.5)
    inside = shapely.intersects_xy(RING, catalogue.lons, catalogue.lats)
    found = catalogue.on(wide, Region.from_geojson(RING.__geo_interface__))
    assert found.total == inside.sum()
    assert (found.raster(wide) == Catalogue(catalogue.lats[inside], catalogue.lons[inside]).on(wide).raster(wide)).all()


def test_strokes_on_both_sides_of_180_fall_in_the_cells_that_a_click_would():
    lats, lons = [-17.0, -17.0, -16.75, -16.25, -17.0], [179.0, -179.0, 180.0, -180.0, 179.25]
    catalogue, grid = Catalogue(lats, lons), Grid(-18, -16, 178, -178, 0.5)
    expected = np.zeros(grid.shape)
    for lat, lon in zip(lats, lons, strict=True):
        expected[grid.cell(lat, lon)] += 1
    assert (catalogue.on(grid).raster(grid).sum(axis=0) == expected.sum(axis=0)).all()
    assert catalogue.bounds == (179, -17, 181, -16.25)
    region = Region.from_geojson(
        {"type": "Polygon", "coordinates": [[[179.1, -18], [-178, -18], [-178, -16], [179.1, -16]]]}
    )
    assert catalogue.on(grid, region).total == 4


@pytest.mark.parametrize(("lats", "lons"), [([], []), ([1, 2], [3]), ([91], [0]), ([0], [181]), ([np.nan], [0])])
def test_what_is_no_list_of_positions_is_refused(lats, lons):
    with pytest.raises(InputError, match="catalogue"):
        Catalogue(lats, lons)
