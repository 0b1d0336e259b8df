from dataclasses import replace

import numpy as np
import pytest

from benchmarks.numpy_linear import mean_errors_km, plane_km
from locator import Grid, Network, Settings, Station, evaluate
from locator.computing.engine import build_model, misses_at
from locator.presets import PAPER_GRID, PRESETS
from tests.locator.kernels.plain_linear import misses_km
from tests.locator.layouts import at, random_network, scattered, sights, unit_noise


def plain_distances(network, settings, lat, lon, heard=slice(None)):
    stations = plane_km(network.centre, network.lats, network.lons)[heard]
    timing_us = np.array([station.timing_error_us or settings.timing_error_us for station in network])[heard]
    noise_us = unit_noise(settings, len(network))[:, : len(stations)] * timing_us
    stroke = plane_km(network.centre, np.array([lat]), np.array([lon]))
    return np.hypot(*misses_km(stations, stroke, noise_us, settings.min_pair_difference_us)[0].T)


@pytest.mark.parametrize("seed", range(12))
def test_every_trial_matches_a_plain_all_pairs_solve(seed):
    rng = np.random.default_rng(seed)
    count, radius_km = [4, 5, 6, 9, 15, 40][seed % 6], [150, 30][seed // 6]
    network = random_network(rng, count, radius_km, sensor=lambda: {"timing_error_us": rng.choice([0.3, 1, 2])})
    settings = Settings(trials=203, seed=seed, min_pair_difference_us=[1, 0, 10][seed % 3])
    model = build_model(network, settings)
    for lat, lon in zip(*scattered(rng, network.centre, 2.5 * radius_km, 25), strict=True):
        fast, plain = np.hypot(*misses_at(model, lat, lon).T), plain_distances(network, settings, lat, lon)
        # A trial that misses by hundreds of km magnifies the last digits of either solve.
        ordinary = ~(plain > 100)
        np.testing.assert_allclose(fast[ordinary], plain[ordinary], rtol=2e-3, atol=1e-4)
        assert not (fast[~ordinary] < 90).any()


@pytest.mark.parametrize("preset", ["rectangle5", "rectangle9"])
def test_the_pair_rule_is_applied_on_the_axes_of_symmetry(preset):
    network = Network(sorted(PRESETS[preset].network, key=lambda station: (station.lat, station.lon)))
    for lat in (39.0, 39.5, 41.0):
        with_rule, without = (Settings(min_pair_difference_us=limit) for limit in (1, 0))
        fast = np.hypot(*misses_at(build_model(network, with_rule), lat, 116).T)
        np.testing.assert_allclose(fast, plain_distances(network, with_rule, lat, 116), rtol=1e-3, atol=1e-5)
        assert np.abs(fast - plain_distances(network, without, lat, 116)).max() > 0.005


def test_a_cell_holds_the_mean_and_rms_of_its_trials():
    network, settings = random_network(np.random.default_rng(1), 6, centre=(39, 116)), Settings()
    plain, cell = plain_distances(network, settings, 39.3, 117), at(network, settings, 39.3, 117)
    assert cell["mean_error_km"] == pytest.approx(plain.mean(), rel=1e-4)
    assert cell["rms_error_km"] == pytest.approx(np.sqrt((plain**2).mean()), rel=1e-4)


def test_only_stations_in_range_are_used():
    network = random_network(np.random.default_rng(2), 30, radius_km=500, centre=(30, 110))
    settings = Settings(range_km=300)
    heard = sights(network, 30.5, 111)[0] <= 300
    cell = at(network, settings, 30.5, 111)
    assert 4 <= cell["stations_in_range"] == heard.sum() < 30
    assert cell["mean_error_km"] == pytest.approx(plain_distances(network, settings, 30.5, 111, heard).mean(), rel=1e-3)


def test_the_rectangle_of_four_is_blind_on_its_axes_and_a_centre_station_cures_it():
    four, five = PRESETS["rectangle4"].network, PRESETS["rectangle5"].network
    # Short cuts across each arm, as the east-west axis is not quite a parallel.
    cuts = [Grid(lat, lat, 115.9, 116.1, 0.01) for lat in (38.5, 39.5)]
    cuts += [Grid(38.9, 39.1, lon, lon, 0.01) for lon in (115.2, 116.8)]
    for cut in cuts:
        assert evaluate(four, cut).mean_error_km.max() > 20
        assert evaluate(five, cut).mean_error_km.max() < 0.5
    assert at(four, Settings(), 39.6, 116.8)["mean_error_km"] < 2


def test_trials_left_singular_by_the_pair_rule_are_not_located():
    network = Network(sorted(PRESETS["diamond4"].network, key=lambda station: (station.lat, station.lon)))
    settings = Settings(min_pair_difference_us=2)
    fast = misses_at(build_model(network, settings), 39, 116)[:, 0]
    np.testing.assert_array_equal(np.isnan(fast), np.isnan(plain_distances(network, settings, 39, 116)))
    cell = at(network, settings, 39, 116)
    assert 0 < cell["located_fraction"] < 0.5
    assert np.isnan(cell["mean_error_km"])


def test_a_rule_that_drops_every_pair_locates_nothing():
    network = random_network(np.random.default_rng(3), 40, radius_km=50)
    layers = evaluate(network, Grid.around(network), Settings(min_pair_difference_us=1000, trials=8)).layers
    assert not layers["located_fraction"].any()


def test_stations_in_range_that_lie_in_a_line_locate_nothing():
    line = [Station(f"L{i}", 38 + i / 2, 116) for i in range(5)]
    network = Network([*line, Station("W", 39, 106), Station("E", 39, 126)])
    cell = at(network, Settings(range_km=300), 39, 116.5)
    assert (cell["stations_in_range"], cell["located_fraction"]) == (5, 0)


def test_the_ellipse_is_turned_to_the_cells_own_north():
    network = PRESETS["polygon9"].moved_to(70, 20).network
    settings = Settings(timing_error_us=0.1)
    # Far outside, the error lies along the line to the network, which is 14° off the plane's east here.
    _, bearings = sights(Network([Station("cell", 70, 35), Station("unused", 0, 0)]), 70, 20)
    assert at(network, settings, 70, 35)["ellipse_azimuth_deg"] == pytest.approx(bearings[0] % 180, abs=1)


def test_a_square_and_centre_gives_the_same_map_on_either_side_of_180():
    here, there = (PRESETS["rectangle5"].moved_to(39.5, lon).network for lon in (116, 180))
    maps = evaluate(here, PAPER_GRID), evaluate(there, replace(PAPER_GRID, west=176.5, east=-176.5))
    assert maps[1].coverage(1).area_km2 == pytest.approx(maps[0].coverage(1).area_km2, rel=0.005)


def test_the_benchmarks_baseline_gives_the_plain_solvers_errors():
    rng = np.random.default_rng(0)
    stations, strokes, noise_us = (
        rng.uniform(-100, 100, (6, 2)),
        rng.uniform(-300, 300, (20, 2)),
        rng.normal(size=(50, 6)),
    )
    plain = np.linalg.norm(misses_km(stations, strokes, noise_us, 30), axis=2).mean(axis=1)
    np.testing.assert_allclose(mean_errors_km(stations, strokes, noise_us, 30), plain, rtol=1e-6)
