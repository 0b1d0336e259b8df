"""What a result says of its target: the reasons for failing, districts, and key places."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from locator import Detection, Grid, InputError, KeyPlace, Region, Scenario, Settings, evaluate
from locator.contours import shortfall_areas
from locator.presets import PRESETS

FIVE, GRID = PRESETS["rectangle5"].network, Grid(37, 41, 113.5, 118.5, 0.1)
HALVES = {"West": (113.6, 37.1, 116, 40.9), "Middle": (115.8, 38.8, 116.2, 39.2)}
REGION = Region.with_districts([{"name": k, "geometry": shapely.box(*v).__geo_interface__} for k, v in HALVES.items()])
SETTINGS = Settings(method="bound", detection=Detection(threshold_ka=3), thresholds_km=[0.45])


def mapped(**changes):
    return evaluate(FIVE, GRID, replace(SETTINGS, **changes), region=REGION)


@pytest.fixture(scope="module")
def found():
    return mapped()


def test_the_reasons_part_the_region_as_a_plain_count_does(found):
    areas = REGION.cell_areas_km2(GRID)
    accurate, heard = found.layers["mean_error_km"] < 0.45, found.layers["detection_efficiency"] >= 0.8
    kinds = [accurate & heard, ~accurate & heard, accurate & ~heard, ~accurate & ~heard]
    row = found.coverage(0.45)
    shares = [row.region_fraction, row.fails_error_fraction, row.fails_efficiency_fraction, row.fails_both_fraction]
    assert shares == pytest.approx([areas[cells].sum() / areas.sum() for cells in kinds])
    assert min(shares) > 0
    assert [np.unique(found.layer("shortfall")[cells]).tolist() for cells in kinds] == [[0], [1], [2], [3]]
    mean = np.average(found.layers["detection_efficiency"], weights=areas)
    assert found.summary()["region"]["detection_efficiency"] == pytest.approx(mean)


def test_the_drawn_areas_are_those_that_are_counted(found):
    drawn, counted = shortfall_areas(found, 0.45), found.layer("shortfall")
    assert shapely.union_all(drawn).area == pytest.approx(GRID.size * 0.01, rel=1e-3)
    lons, lats = np.meshgrid(GRID.lons, GRID.lats)
    for reason, area in enumerate(drawn):
        assert np.mean(shapely.contains_xy(area, lons, lats) == (counted == reason)) > 0.995


def test_the_median_and_the_flashes_decide_where_they_are_asked_for():
    flashes = Detection(threshold_ka=3, min_efficiency=0, min_flash_efficiency=0.9)
    found = mapped(detection=flashes, error_measure="median")
    wanted = (found.layers["median_error_km"] < 0.45) & (found.layers["flash_efficiency"] >= 0.9)
    assert np.array_equal(found.covered(0.45), wanted)
    assert wanted.sum() > mapped(detection=flashes).covered(0.45).sum() > 0
    assert found.summary()["error_km"]["min"] == pytest.approx(np.nanmin(found.layers["median_error_km"]))


def test_a_district_passes_at_the_share_that_is_asked(found):
    west, middle = (district["coverage"][0] for district in found.districts())
    assert (west["passes"], middle["passes"]) == (False, True)
    assert mapped(min_district_fraction=west["region_fraction"]).districts()[0]["coverage"][0]["passes"]


def test_an_ideal_network_has_no_efficiency_to_report():
    summary = mapped(detection=None).summary()
    assert summary["region"]["detection_efficiency"] is None
    assert summary["coverage"][0]["fails_efficiency_fraction"] == 0


def test_a_key_place_has_the_figures_of_its_worst_cell():
    line = {"type": "LineString", "coordinates": [[116, 39], [118.2, 39]]}
    places = [KeyPlace.at("Town", 39.03, 116.03), KeyPlace.from_geojson("Line", line), KeyPlace.at("Far", 10, 10)]
    found = mapped(key_places=places)
    town, along, far = found.key_places()
    (row, first), last = GRID.cell(39, 116), GRID.cell(39, 118.2)[1]
    assert (town["covered"], town["error_km"]) == (True, pytest.approx(found.error_km[row, first]))
    assert along["error_km"] == pytest.approx(found.error_km[row, first : last + 1].max())
    assert along["detection_efficiency"] == pytest.approx(found.layers["detection_efficiency"][row, last])
    assert (along["covered"], along["reason"]) == (False, "both")
    assert along["covered_fraction"] == pytest.approx(found.covered(0.45)[row, first : last + 1].mean())
    assert (far["covered"], far["on_grid"], far["error_km"]) == (False, False, None)
    (warning,) = (advice for advice in found.warnings() if advice.code == "key_places_beyond_grid")
    assert places[2].cells(Grid(**warning.details["grid"]))[1]
    assert Scenario.from_dict(found.scenario.to_dict()).settings == found.scenario.settings


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", ["MultiPoint", "LineString", "Polygon"])
def test_a_key_place_touches_the_cells_that_geos_says_also_across_180(kind, seed):
    grid = Grid(-2, 2, 178, -178, 0.25)
    corners = np.random.default_rng(seed).uniform((177.5, -2.5), (182.5, 2.5), (3, 2))
    wrapped = [[lon - 360 * (lon > 180), lat] for lon, lat in corners.tolist()]
    place = KeyPlace.from_geojson("", {"type": kind, "coordinates": [wrapped] if kind == "Polygon" else wrapped})
    lons, lats = (axis.ravel() for axis in np.meshgrid(grid.lons, grid.lats))
    boxes, plain = shapely.box(lons - 0.125, lats - 0.125, lons + 0.125, lats + 0.125), getattr(shapely, kind)(corners)
    cells, whole = place.cells(grid)
    assert cells.tolist() == np.flatnonzero(shapely.intersects(boxes, plain)).tolist()
    assert whole == shapely.box(*grid.edges).covers(plain)


@pytest.mark.parametrize(
    ("geometry", "code"),
    [
        ({"type": "Point", "coordinates": [39, 116]}, "swapped"),
        ({"type": "Point", "coordinates": ["116", "39"]}, "invalid"),
        ({"type": "LineString", "coordinates": [[116, 39]]}, "invalid"),
        ({"type": "MultiPoint", "coordinates": []}, "invalid"),
        ({"type": "MultiLineString", "coordinates": [[[116, 39], [116, 39]]]}, "invalid"),
        ({"type": "Circle"}, "invalid"),
    ],
)
def test_a_bad_key_place_is_refused_with_its_field(geometry, code):
    body = Scenario(FIVE, GRID, SETTINGS).to_dict() | {"key_places": [{"name": "", "geometry": geometry}]}
    with pytest.raises(InputError) as refused:
        Scenario.from_dict(body)
    assert (refused.value.field, refused.value.code) == ("key_places.0.geometry", code)
