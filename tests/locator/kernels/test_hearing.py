from dataclasses import replace

import numpy as np
import pytest

from locator import Detection, Grid, Network, Settings, evaluate
from locator.presets import PAPER_GRID, PRESETS
from tests.locator.layouts import GEOD, at, random_network, sights

METHODS = ["linear", "weighted", "bound"]


@pytest.mark.parametrize("centre", [(30, 110), (-20, 180), (88, 0)])
@pytest.mark.parametrize("method", METHODS)
def test_stations_in_range_follow_true_geodesics(method, centre):
    rng = np.random.default_rng(0)
    network = random_network(rng, 40, 900, centre, sensor=lambda: {"range_km": rng.choice([None, 150, 450])})
    grid = Grid.around(network, range_km=450)
    grid = replace(grid, step_deg=3 * grid.step_deg)
    layers = evaluate(network, grid, Settings(method=method, range_km=300, trials=8)).layers
    lons, lats = np.meshgrid(grid.lons, grid.lats)
    counts = sum(
        GEOD.inv(lons, lats, np.full_like(lons, s.lon), np.full_like(lats, s.lat))[2] <= 1000 * (s.range_km or 300)
        for s in network
    )
    np.testing.assert_array_equal(layers["stations_in_range"], counts)
    np.testing.assert_array_equal(layers["detection_efficiency"], counts >= 4)
    assert np.isnan(layers["mean_error_km"][counts < 4]).all()


def simulated_hearing(network, detection, lat, lon, strokes=200_000):
    """Which stations hear each of many strokes with random currents."""
    distances, _ = sights(network, lat, lon)
    thresholds = np.array([station.threshold_ka or detection.threshold_ka for station in network])
    weakest = thresholds * distances / 100 * np.exp((distances - 100) / detection.attenuation_km)
    currents = np.random.default_rng(0).lognormal(np.log(detection.median_ka), detection.sigma_ln, strokes)
    return currents[:, None] >= weakest


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("min_stations", [4, 6])
def test_efficiency_matches_simulated_currents(method, min_stations):
    rng = np.random.default_rng(1)
    network = random_network(rng, 10, 300, (31, 112), sensor=lambda: {"threshold_ka": rng.choice([None, 3, 9])})
    detection = Detection(median_ka=20, sigma_ln=0.7, attenuation_km=700)
    settings = Settings(method=method, detection=detection, min_stations=min_stations, trials=8)
    for lat, lon in [(31, 112), (33, 114), (27, 108)]:
        simulated = np.mean(simulated_hearing(network, detection, lat, lon).sum(axis=1) >= min_stations)
        assert at(network, settings, lat, lon)["detection_efficiency"] == pytest.approx(simulated, abs=0.004)


@pytest.mark.parametrize("method", METHODS)
def test_the_error_is_the_mean_over_the_sets_of_stations_that_hear(method):
    network, detection = PRESETS["rectangle9"].network, Detection(threshold_ka=10)
    hearing = simulated_hearing(network, detection, 39.25, 116.7)
    sets, counts = np.unique(hearing[hearing.sum(axis=1) >= 5], axis=0, return_counts=True)
    settings = Settings(method=method, trials=8000, min_stations=5)
    errors = [
        at(Network([s for s, hears in zip(network, heard, strict=True) if hears]), settings, 39.25, 116.7)
        for heard in sets
    ]
    expected = np.average([error["mean_error_km"] for error in errors], weights=counts)
    cell = at(network, replace(settings, detection=detection), 39.25, 116.7)
    assert len(sets) == 5
    assert cell["mean_error_km"] == pytest.approx(expected, rel=0.015)


def test_a_cell_that_hears_too_little_is_not_covered():
    settings = Settings(method="bound", detection=Detection(min_efficiency=0.7))
    error_map = evaluate(PRESETS["rectangle5"].network, PAPER_GRID, settings)
    accurate, efficient = error_map.mean_error_km < 1, error_map.layers["detection_efficiency"] >= 0.7
    assert 0 < (accurate & efficient).sum() < accurate.sum()
    np.testing.assert_array_equal(error_map.covered(1), accurate & efficient)
