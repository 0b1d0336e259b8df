import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely.geometry import shape

from errormaps.formats.writers.contours import contours_geojson, contours_of, difference_of, geojson_bytes
from errormaps.formats.writers.scales import NEUTRAL, difference_scale, scale_of
from locator import Detection, ErrorMap, Grid, Settings, Vhf, evaluate
from locator.inputs.layers import ALL_LAYERS, MAP_LAYERS
from tests.errormaps.formats.writers.layouts import error_map


def difference_geojson(base, other, layer):
    return json.loads(geojson_bytes(difference_of(base, other, layer), base.scenario))


def band_at(drawn, lat, lon):
    found = [one["properties"] for one in drawn["features"] if shape(one["geometry"]).covers(shapely.Point(lon, lat))]
    return found[0] if found else None


def is_blue(fill):
    red, _, blue = bytes.fromhex(fill[1:])
    return blue > red


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.lists(st.floats(0.001, 1000), min_size=1, max_size=10, unique=True))
def test_every_threshold_is_a_level_and_only_bands_under_the_least_are_blue(thresholds_km):
    bands = scale_of("mean_error_km", thresholds_km).bands
    levels = [band.lower for band in bands]
    assert levels == sorted(set(levels))
    assert set(thresholds_km) <= set(levels)
    assert [is_blue(band.fill) for band in bands] == [level < min(thresholds_km) for level in levels]
    changes = difference_scale("mean_error_km", thresholds_km).bands
    middle = changes[len(changes) // 2]
    assert (middle.fill, middle.lower) == (NEUTRAL, -middle.upper)


def test_the_default_scale_has_round_levels():
    assert [band.upper for band in scale_of("mean_error_km", [5, 1]).bands] == [
        0.1,
        0.2,
        0.3,
        0.5,
        1,
        2,
        3,
        5,
        10,
        20,
        None,
    ]


@pytest.mark.parametrize("layer", MAP_LAYERS)
def test_each_cell_lies_in_the_band_of_its_value_across_180(layer):
    found = error_map(-17, 179.5, range_km=350, detection=Detection())
    if layer == "median_error_km":
        found = evaluate(
            found.scenario.network, found.grid, Settings(method="bound", range_km=350, error_measure="median")
        )
    elif ALL_LAYERS[layer].needs in ("aloft", "vhf"):
        aloft = {"method": "bound", "timing_error_us": 0.01, "min_stations": 5, "source_altitude_km": 20, "vhf": Vhf()}
        found = evaluate(found.scenario.network, found.grid, Settings(range_km=350, **aloft))
    drawn = contours_geojson(found, layer)
    json.dumps(drawn, allow_nan=False)
    for cell in np.random.default_rng(0).choice(found.grid.size, 40):
        row, column = divmod(int(cell), found.grid.shape[1])
        (lat, lon), value = found.grid.centre_of(row, column), found.layer(layer)[row, column]
        band = band_at(drawn, lat, lon)
        if np.isnan(found.error_km[row, column] if layer == "shortfall" else value):
            assert band is None
            assert shape(drawn["cannot_locate"]).covers(shapely.Point(lon, lat))
        else:
            assert band["lower"] <= value < (band["upper"] or np.inf)


@pytest.mark.parametrize(("lat", "lon"), [(39, 116), (-17, 179.5)])
def test_one_layout_on_two_grids_shows_no_real_change(lat, lon):
    fine, coarse = error_map(lat, lon, 0.04), error_map(lat, lon, 0.07)
    drawn = difference_geojson(coarse, fine, "mean_error_km")
    areas = {one["properties"]["fill"]: shape(one["geometry"]).area for one in drawn["features"]}
    assert areas[NEUTRAL] > 0.97 * sum(areas.values())
    assert drawn["grid"]["step_deg"] == 0.04
    assert drawn["gained"] is drawn["lost"] is None


def test_a_difference_is_other_minus_base_and_blue_where_better():
    base, other = error_map(range_km=330, timing_error_us=2), error_map(step_deg=0.2)
    drawn = difference_geojson(base, other, "mean_error_km")
    assert band_at(drawn, 39, 116)["upper"] < 0
    assert is_blue(band_at(drawn, 39, 116)["fill"])
    assert shape(drawn["gained"]).covers(shapely.Point(119.5, 41.5))
    assert drawn["lost"] is None
    assert difference_geojson(other, base, "mean_error_km")["lost"] == drawn["gained"]
    assert is_blue(band_at(difference_geojson(base, other, "stations_in_range"), 41.5, 119.5)["fill"])


def test_grids_that_do_not_meet_give_an_empty_difference():
    drawn = difference_geojson(error_map(), error_map(-17, 179.5), "mean_error_km")
    assert (drawn["features"], drawn["gained"], drawn["lost"], drawn["cannot_locate"]) == ([], None, None, None)


def test_wide_grids_that_meet_at_both_ends_are_compared_at_both():
    base, other = (error_map(grid=Grid(30, 50, west, east, 5)) for west, east in ((-100, 120), (100, -80)))
    drawn = json.loads(json.dumps(difference_geojson(base, other, "stations_in_range")))
    assert [band_at(drawn, 40, lon) is not None for lon in (-90, 0, 110, 170)] == [True, False, True, False]


def test_a_very_large_grid_is_drawn_from_fewer_cells_in_the_same_place(monkeypatch):
    found = error_map(-17, 179.5, 0.05)
    whole = contours_geojson(found, "mean_error_km")
    monkeypatch.setattr("locator.contours.MOST_CELLS", found.grid.size // 3)
    thin = contours_geojson(found, "mean_error_km")
    assert thin["features"] != whole["features"]
    for band, thin_band in zip(whole["features"][:3], thin["features"], strict=False):
        areas = shape(band["geometry"]), shape(thin_band["geometry"])
        assert areas[0].symmetric_difference(areas[1]).area < 0.05 * areas[0].area
    assert thin["grid"] == whole["grid"]


def test_a_grid_of_four_million_cells_is_drawn_from_every_second_row():
    grid = Grid(20, 40, 100, 119.98, 0.01)
    assert grid.shape == (2001, 1999)
    errors = np.full(grid.shape, 0.5, np.float32)
    errors[1002] = 500  # Every fourth row would pass over this one.
    drawn = contours_geojson(
        ErrorMap(replace(error_map().scenario, grid=grid), {"mean_error_km": errors}), "mean_error_km"
    )
    assert band_at(drawn, 30.02, 110) != band_at(drawn, 30.1, 110)


def test_the_text_is_the_same_json():
    found = error_map(-17, 179.5, 0.5, range_km=350)
    text = geojson_bytes(contours_of(found, "mean_error_km"), found.scenario)
    assert json.loads(text) == json.loads(json.dumps(contours_geojson(found, "mean_error_km")))
