from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares

from locator import Grid, Network, Settings, Station, evaluate
from locator.computing.engine import build_model, misses_at
from locator.presets import PAPER_GRID, PRESETS
from tests.locator.layouts import GEOD, LIGHT_KM_PER_US, at, random_network, scattered, sights, unit_noise

COARSE = replace(PAPER_GRID, step_deg=0.25)
WEIGHTED, BOUND = Settings(method="weighted"), Settings(method="bound")


def residuals_on_geodesics(network, lat, lon, noise):
    """The weighted residuals of one trial, as a function of km east and north of the stroke."""
    sigma_km = np.array([station.timing_error_us or 1 for station in network]) * LIGHT_KM_PER_US
    sigma_deg = np.array([station.bearing_error_deg or np.inf for station in network])
    with_bearings = np.isfinite(sigma_deg)
    time_noise, bearing_noise = (noise[0::2], noise[1::2]) if with_bearings.any() else (noise, noise)
    distances, bearings = sights(network, lat, lon)
    arrivals = distances + sigma_km * time_noise
    bearings += np.where(with_bearings, sigma_deg, 0) * bearing_noise

    def residuals(miss):
        fix_lon, fix_lat, _ = GEOD.fwd(lon, lat, np.degrees(np.arctan2(*miss)), 1000 * np.hypot(*miss))
        distances, seen = sights(network, fix_lat, fix_lon)
        late = arrivals - distances - np.average(arrivals - distances, weights=sigma_km**-2)
        return np.concatenate([late / sigma_km, ((bearings - seen + 180) % 360 - 180) / sigma_deg])

    return residuals


@pytest.mark.parametrize(
    ("seed", "count", "bearing_errors"),
    [(0, 4, [None]), (1, 5, [None]), (2, 9, [None]), (3, 3, [0.5]), (4, 2, [0.5]), (5, 6, [None, 1]), (6, 4, [10])],
)
def test_fixes_match_scipy_on_true_geodesics(seed, count, bearing_errors):
    rng = np.random.default_rng(seed)
    errors = iter(bearing_errors * count)
    network = random_network(
        rng, count, sensor=lambda: {"timing_error_us": rng.choice([0.3, 1]), "bearing_error_deg": next(errors)}
    )
    settings = replace(WEIGHTED, trials=8, seed=seed)
    model = build_model(network, settings)
    noise = unit_noise(settings, count * (2 if model.bearings else 1))
    for lat, lon in zip(*scattered(rng, network.centre, 200, 6), strict=True):
        for miss, row in zip(misses_at(model, lat, lon), noise, strict=True):
            residuals = residuals_on_geodesics(network, lat, lon, row)
            # SciPy has the advantage of starting from the truth.
            fit = least_squares(residuals, [0.01, 0.01], method="lm", xtol=1e-12, ftol=1e-12)
            if np.sum(residuals(miss) ** 2) > 2 * fit.cost - 0.01:  # otherwise ours is a deeper minimum
                assert np.linalg.norm(fit.jac @ (miss - fit.x)) < 0.03  # in units of the fix's own error


@pytest.mark.parametrize("bearing_error_deg", [None, 0.5])
@pytest.mark.parametrize("preset", ["rectangle5", "rectangle4"])
def test_it_reaches_the_bound_and_has_no_blind_axes(preset, bearing_error_deg):
    network = PRESETS[preset].network
    grid = Grid(36.1, 42.1, 113, 119, 0.25)
    weighted, bound = (
        evaluate(network, grid, replace(s, bearing_error_deg=bearing_error_deg)) for s in (WEIGHTED, BOUND)
    )
    for layer in ("mean_error_km", "rms_error_km", "ellipse_major_km", "ellipse_minor_km"):
        np.testing.assert_allclose(weighted.layers[layer], bound.layers[layer], rtol=0.04)
    assert weighted.layers["located_fraction"].min() == 1


@pytest.mark.parametrize("bearing_error_deg", [None, 0.5])
@pytest.mark.parametrize("aside_deg", [0, 1e-7, 1e-4, 0.002])
def test_a_stroke_on_or_beside_a_station_is_located(bearing_error_deg, aside_deg):
    settings = replace(WEIGHTED, bearing_error_deg=bearing_error_deg)
    for station in PRESETS["rectangle5"].network:
        cell = at(PRESETS["rectangle5"].network, settings, station.lat + aside_deg, station.lon)
        assert cell["located_fraction"] > 0.99
        assert 0 < cell["mean_error_km"] < 1


def test_nearly_co_located_stations_do_not_stall_it():
    network = Network([*PRESETS["rectangle4"].network, Station("twin", 39.9002, 114.8)])
    weighted, bound = (evaluate(network, Grid(38.3, 39.7, 115, 117, 0.2), s).mean_error_km for s in (WEIGHTED, BOUND))
    np.testing.assert_allclose(weighted, bound, rtol=0.03)


def test_three_times_with_a_ghost_are_not_a_fix():
    network = Network(PRESETS["rectangle4"].network.stations[:3])
    settings = replace(WEIGHTED, min_stations=3)
    assert at(network, settings, 39.3, 116.4)["located_fraction"] == 1
    # Behind a station, two places give the same time differences.
    behind = at(network, settings, 40.4, 117.9)
    assert behind["located_fraction"] < 0.05
    assert np.isnan(behind["mean_error_km"])


def test_a_mirror_image_is_not_a_confident_fix():
    line = [Station(f"L{i}", 38 + i / 2, 116) for i in range(5)]
    network = Network([*line, Station("W", 39, 106), Station("E", 39, 126)])
    cell = at(network, replace(WEIGHTED, range_km=300), 39.2, 116.7)
    assert not cell["mean_error_km"] < 20


def test_bearings_tell_the_sides_of_a_line_apart():
    network = Network([Station(f"L{i}", 38 + i / 2, 116) for i in range(4)])
    weighted, bound = (at(network, replace(s, bearing_error_deg=1), 39.2, 116.7) for s in (WEIGHTED, BOUND))
    assert weighted["mean_error_km"] == pytest.approx(bound["mean_error_km"], rel=0.03)


def test_nanosecond_clocks_far_away_keep_their_precision():
    network = random_network(np.random.default_rng(0), 8, radius_km=2000, centre=(30, 110))
    weighted, bound = (at(network, replace(s, timing_error_us=0.001), 45, 130) for s in (WEIGHTED, BOUND))
    assert weighted["mean_error_km"] == pytest.approx(bound["mean_error_km"], rel=0.03)
