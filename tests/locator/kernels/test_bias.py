from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from benchmarks.numpy_linear import plane_km
from locator import Grid, Network, Scenario, Settings, Terrain, evaluate
from locator.computing import engine
from locator.computing.engine import build_model, misses_at, shift_at
from locator.computing.tiles import compute_tile
from locator.earth import ground_delay_us
from locator.presets import PRESETS
from locator.results.points import describe_shift
from tests.locator.kernels.plain_linear import misses_km
from tests.locator.layouts import at, random_network, scattered, sights, unit_noise

FIVE = PRESETS["rectangle5"].network
METHODS = ["linear", "weighted", "bound"]


def with_own(network, index, **own):
    return Network([replace(one, **own) if place == index else one for place, one in enumerate(network)])


def hills(south, west):
    heights = gaussian_filter(np.random.default_rng(0).normal(size=(150, 150)), 2)
    return Terrain(1500 + 4000 * heights, south, west, 0.01)


def test_the_ground_delays_a_signal_by_the_root_of_the_distance():
    assert ground_delay_us([100, 400], 0.003) == pytest.approx([1.12, 2.24], rel=0.005)
    assert ground_delay_us(100, None) == 0


@pytest.mark.parametrize(
    ("own", "fields", "bias_km", "mean_km"),
    [
        ({"time_offset_us": 2}, {}, 0.30825, 0.38179),
        ({}, {"timing_error_us": 0.3, "conductivity_s_per_m": 0.001}, 0.03687, 0.08481),
    ],
)
@pytest.mark.parametrize("method", ["weighted", "bound"])
def test_independently_computed_values(method, own, fields, bias_km, mean_km):
    index = next(place for place, one in enumerate(FIVE) if (one.lat, one.lon) == (39.9, 114.8))
    cell = at(with_own(FIVE, index, **own), Settings(method=method, **fields), 39.3, 116.5)
    assert (cell["bias_km"], cell["mean_error_km"]) == pytest.approx((bias_km, mean_km), rel=0.01)


@pytest.mark.parametrize("pair_us", [0, 10])
def test_linear_trials_match_a_plain_solve_of_late_times(pair_us):
    rng = np.random.default_rng(pair_us)
    network = random_network(rng, 9, sensor=lambda: {"time_offset_us": rng.uniform(-8, 8)})
    settings = Settings(trials=50, conductivity_s_per_m=0.001, min_pair_difference_us=pair_us)
    stations, model = plane_km(network.centre, network.lats, network.lons), build_model(network, settings)
    for lat, lon in zip(*scattered(rng, network.centre, 200, 10), strict=True):
        late_us = ground_delay_us(sights(network, lat, lon)[0], 0.001) + [one.time_offset_us for one in network]
        stroke = plane_km(network.centre, np.array([lat]), np.array([lon]))
        plain = misses_km(stations, stroke, unit_noise(settings, 9) + late_us, pair_us)[0]
        np.testing.assert_allclose(np.hypot(*misses_at(model, lat, lon).T), np.hypot(*plain.T), rtol=2e-3, atol=1e-4)
        assert at(network, settings, lat, lon)["bias_km"] == pytest.approx(np.hypot(*plain.mean(axis=0)), rel=2e-3)


@pytest.mark.parametrize("size", [0.1, 1, 10])
def test_monte_carlo_agrees_with_the_shifted_bound(size):
    rng = np.random.default_rng(1)
    offsets = {"time_offset_us": 0.1 * size, "bearing_offset_deg": 0.1 * size}
    network = random_network(
        rng, 8, 60, (30.75, 110.75), lambda: {name: rng.normal(0, spread) for name, spread in offsets.items()}
    )
    fields = {"timing_error_us": 0.1, "bearing_error_deg": 0.5, "conductivity_s_per_m": 0.01}
    grid, terrain = Grid(30.4, 31.1, 110.4, 111.1, 0.1), hills(30, 110)
    weighted, bound = (evaluate(network, grid, Settings(method=m, **fields), terrain=terrain) for m in METHODS[1:])
    for layer in ("bias_km", "mean_error_km", "rms_error_km", "ellipse_major_km", "ellipse_minor_km"):
        np.testing.assert_allclose(weighted.layers[layer], bound.layers[layer], rtol=0.05, atol=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_a_late_clock_pushes_fixes_away_and_a_common_one_does_nothing(method):
    settings = Settings(method=method, min_pair_difference_us=0)
    north_east = max(range(5), key=lambda place: FIVE.lats[place] + FIVE.lons[place])
    late = with_own(FIVE, north_east, time_offset_us=2)
    shift = describe_shift(Scenario(late, Grid(39, 39, 116, 116, 1), settings), 39.2, 116.3)
    assert max(shift.values()) < 0
    assert np.hypot(*shift.values()) == pytest.approx(at(late, settings, 39.2, 116.3)["bias_km"], rel=1e-5)
    all_late = Network([replace(one, time_offset_us=-3) for one in FIVE])
    plain, shifted = (at(network, settings, 39.2, 116.3) for network in (FIVE, all_late))
    assert shifted["mean_error_km"] == pytest.approx(plain["mean_error_km"], rel=1e-3)
    assert shifted["bias_km"] < 0.01 * plain["mean_error_km"]


@pytest.mark.parametrize("method", METHODS[1:])
def test_an_antenna_turned_clockwise_moves_fixes_north_of_it_to_the_east(method):
    centre = int(np.argmin(np.hypot(FIVE.lats - 39, FIVE.lons - 116)))
    turned = with_own(FIVE, centre, bearing_error_deg=0.2, bearing_offset_deg=1)
    east, north = shift_at(build_model(turned, Settings(method=method)), 39.4, 116)
    assert east > 0.3 > 10 * abs(north)


@pytest.mark.parametrize("method", METHODS)
def test_over_a_terrain_tiling_threads_and_station_order_change_nothing(method, monkeypatch):
    network = random_network(np.random.default_rng(2), 9, 60, (30.75, 180))
    settings, grid = Settings(method=method, trials=40, range_km=90), Grid(30.2, 31.2, 179.5, -179.5, 0.1)
    scenario = Scenario(network, grid, settings, terrain=hills(30, 179.25))
    whole = compute_tile(scenario, range(121), threads=1)
    assert np.nanmedian(whole[0] / compute_tile(replace(scenario, terrain=None), range(121))[0]) > 1.005
    monkeypatch.setattr(engine, "MOST_PATHS", 512)
    backward = replace(scenario, network=Network(network.stations[::-1]))
    parts = [compute_tile(backward, range(*cut), threads=3) for cut in pairwise([0, 1, 50, 121])]
    np.testing.assert_array_equal(whole, np.hstack(parts))
