from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from locator import Detection, Grid, InputError, Network, Scenario, Settings, Station, Terrain, Vhf, evaluate
from locator.computing.engine import build_model, misses_at, shift_at
from locator.computing.tiles import compute_tile
from locator.presets import STARTING_POINTS
from tests.locator.kernels.plain_aloft import fit_from_the_truth, residuals_of, slant_ranges_km, slopes
from tests.locator.layouts import at, mapping_array, random_network, scattered, sights, unit_noise

WEIGHTED = Settings(method="weighted", timing_error_us=0.05, source_altitude_km=7)
BOUND = replace(WEIGHTED, method="bound")
ARRAY = mapping_array()


def shifted_array(seed, count):
    rng = np.random.default_rng(seed)
    own = {"altitude_m": (0, 2500), "timing_error_us": (0.02, 0.08), "time_offset_us": (-0.1, 0.1)}
    own["bearing_offset_deg"] = (-0.3, 0.3)
    return rng, random_network(rng, count, 35, sensor=lambda: {name: rng.uniform(*own[name]) for name in own})


@pytest.mark.parametrize(("seed", "count", "bearing_error_deg"), [(0, 6, None), (1, 12, None), (2, 7, 0.2)])
def test_fixes_match_scipy_in_earth_centred_space(seed, count, bearing_error_deg):
    rng, network = shifted_array(seed, count)
    settings = replace(WEIGHTED, trials=6, seed=seed, bearing_error_deg=bearing_error_deg)
    model, noise = build_model(network, settings), unit_noise(settings, count * (2 if bearing_error_deg else 1))
    for lat, lon in zip(*scattered(rng, network.centre, 60, 4), strict=True):
        for miss, row in zip(misses_at(model, lat, lon), noise, strict=True):
            fit = fit_from_the_truth(residuals_of(network, settings, lat, lon, row))
            assert np.linalg.norm(fit.jac @ (miss - fit.x)) < 0.03  # in units of the fix's own error


@pytest.mark.parametrize("bearing_error_deg", [None, 0.2])
def test_the_bound_is_the_inverse_information_shifted_by_the_offsets(bearing_error_deg):
    rng, network = shifted_array(3, 8)
    settings = replace(BOUND, bearing_error_deg=bearing_error_deg)
    for lat, lon in zip(*scattered(rng, network.centre, 120, 5), strict=True):
        residuals = residuals_of(network, settings, lat, lon, np.zeros(16 if bearing_error_deg else 8))
        rows = slopes(residuals, np.zeros(3))
        covariance = np.linalg.inv(rows.T @ rows)
        shift = -covariance @ rows.T @ residuals(np.zeros(3))
        squares, cell = np.diag(covariance) + shift**2, at(network, settings, lat, lon)
        assert cell["rms_error_km"] == pytest.approx(np.sqrt(squares[:2].sum()), rel=3e-3)
        assert cell["vertical_error_km"] == pytest.approx(np.sqrt(squares[2]), rel=3e-3)
        assert shift_at(build_model(network, settings), lat, lon) == pytest.approx(shift[:2], rel=0.01, abs=1e-4)


@pytest.mark.parametrize(
    "hearing", [{}, {"vhf": Vhf(threshold_dbm=-68)}, {"detection": Detection(threshold_ka=20), "range_km": 70}]
)
def test_it_reaches_the_bound_and_loses_no_trial_to_the_mirror(hearing):
    grid = Grid(33.8, 34.2, -102.2, -101.8, 0.1)
    weighted, bound = (evaluate(ARRAY, grid, replace(s, **hearing)).layers for s in (WEIGHTED, BOUND))
    for layer in ("mean_error_km", "rms_error_km", "vertical_error_km"):
        np.testing.assert_allclose(weighted[layer], bound[layer], rtol=0.08)
    assert weighted["located_fraction"].min() == 1


def test_far_out_the_roots_merge_and_every_trial_is_still_fixed():
    weighted, bound = (at(ARRAY, settings, 34, -99.2) for settings in (WEIGHTED, BOUND))
    assert weighted["located_fraction"] == 1
    # The bound lets the height stray without limit there, which costs it a little in range too.
    assert 0.8 < weighted["rms_error_km"] / bound["rms_error_km"] < 1
    assert 1 < weighted["vertical_error_km"] < bound["vertical_error_km"]


def test_among_mountains_a_source_below_the_stations_is_not_taken_for_its_mirror():
    rng = np.random.default_rng(1)
    network = random_network(rng, 10, 12, (30, 100), lambda: {"altitude_m": rng.uniform(2000, 5000)})
    low = {"source_altitude_km": 0, "timing_error_us": 0.02}
    weighted, bound = (at(network, replace(s, **low), 30, 100)["vertical_error_km"] for s in (WEIGHTED, BOUND))
    assert weighted == pytest.approx(bound, rel=0.05)


@pytest.mark.parametrize("bearing_error_deg", [None, 1])
def test_a_source_right_above_a_station_is_located(bearing_error_deg):
    for station in ARRAY:
        cell = at(ARRAY, replace(WEIGHTED, bearing_error_deg=bearing_error_deg, trials=64), station.lat, station.lon)
        assert cell["located_fraction"] > 0.9
        assert cell["mean_error_km"] < 0.2


def test_vhf_stations_hear_by_the_horizon_and_the_power_law():
    rng = np.random.default_rng(0)
    network = Network([replace(station, threshold_dbm=rng.uniform(-90, -70)) for station in ARRAY])
    vhf = Vhf(frequency_mhz=100, typical_power_w=5, refraction_k=1.2)
    counts = []
    for lon in (-101, -98.8, -98.7, -97):
        distances = sights(network, 34, lon)[0]
        floors = np.array([station.altitude_m / 1000 for station in network]) + distances**2 / (2 * 1.2 * 6371)
        watts = np.array([10 ** (station.threshold_dbm / 10) / 1000 for station in network])
        weakest = (watts * (4 * np.pi * slant_ranges_km(network, 34, lon, 7) * 1000 / 2.99792458) ** 2)[floors <= 7]
        cell = at(network, replace(BOUND, vhf=vhf), 34, lon)
        assert cell["lowest_altitude_km"] == pytest.approx(np.sort(floors)[5], rel=1e-5)
        assert cell["stations_in_range"] == len(weakest)
        efficiency = 1 - np.exp(-5 / np.sort(weakest)[5]) if len(weakest) >= 6 else 0
        assert cell["detection_efficiency"] == pytest.approx(efficiency, rel=1e-5)
        counts.append(len(weakest))
    assert counts[0] == 10 > counts[2] > counts[3] == 0


def test_a_ridge_hides_the_sources_behind_it():
    heights = np.zeros((200, 400))
    heights[:, 250:255] = 6000
    terrain, settings = Terrain(heights, 33, -104, 0.01), replace(BOUND, vhf=Vhf())
    grid = Grid(34, 34, -103, -101, 2)
    smooth, ridged = (evaluate(ARRAY, grid, settings, terrain=ground).layers for ground in (None, terrain))
    assert ridged["mean_error_km"][0, 0] == smooth["mean_error_km"][0, 0]
    assert np.isnan(ridged["mean_error_km"][0, 1])
    assert ridged["lowest_altitude_km"][0, 1] > 7 > smooth["lowest_altitude_km"][0, 1]


def test_the_limit_on_vertical_error_bounds_the_coverage_and_poor_heights_are_warned_of():
    grid = Grid(32.5, 35.5, -104, -100, 0.1)
    free, limited = (evaluate(ARRAY, grid, replace(BOUND, max_vertical_error_km=km)) for km in (None, 0.3))
    assert np.array_equal(limited.covered(5), free.covered(5) & (free.layers["vertical_error_km"] <= 0.3))
    assert 0 < limited.coverage(5).area_km2 < free.coverage(5).area_km2 / 2
    (warning,) = (advice for advice in free.warnings() if advice.code == "height_uncertain")
    assert 50 < warning.details["distance_km"] < 130
    near = evaluate(ARRAY, Grid(33.8, 34.2, -102.2, -101.8, 0.05), BOUND)
    assert "height_uncertain" not in [advice.code for advice in near.warnings()]


def test_the_mapping_arrays_default_grid_holds_its_coverage():
    error_map = evaluate(ARRAY, settings=replace(STARTING_POINTS["mapping_array"].settings, method="bound"))
    assert [(row["clipped"], row["area_km2"] > 1000) for row in error_map.summary()["coverage"]] == [(False, True)] * 2


@pytest.mark.parametrize("settings", [WEIGHTED, BOUND])
def test_tiling_threads_station_order_and_180_change_nothing(settings):
    settings = replace(settings, trials=40, vhf=Vhf())
    here, there = (
        Scenario(mapping_array((34, lon)), Grid(33.5, 34.5, lon - 0.5, east, 0.1), settings)
        for lon, east in ((-102, -101.5), (180, -179.5))
    )
    whole = compute_tile(there, range(121), threads=1)
    backward = replace(there, network=Network(there.network.stations[::-1]))
    parts = [compute_tile(backward, range(*cut), threads=3) for cut in pairwise([0, 1, 50, 121])]
    np.testing.assert_array_equal(whole, np.hstack(parts))
    np.testing.assert_allclose(whole, compute_tile(here, range(121)), rtol=1e-3, atol=1e-6)


@pytest.mark.parametrize(
    ("fields", "field", "code"),
    [
        ({"source_altitude_km": 0}, "source_altitude_km", "needs_other_method"),
        ({"method": "bound", "vhf": Vhf()}, "vhf", "needs_altitude"),
        ({"method": "bound", "source_altitude_km": 7, "vhf": Vhf(), "detection": Detection()}, "vhf", "conflict"),
        ({"method": "bound", "source_altitude_km": 7}, "stations", "too_few"),
        ({"method": "bound", "source_altitude_km": 7, "min_stations": 3}, "min_stations", "out_of_range"),
    ],
)
def test_what_cannot_find_a_height_is_refused(fields, field, code):
    five = Network([Station(one.name, one.lat, one.lon) for one in ARRAY.stations[:5]])
    with pytest.raises(InputError) as refused:
        evaluate(five, settings=Settings(**fields))
    assert (refused.value.field, refused.value.code) == (field, code)
