"""Positions, times, residuals and ellipses of single strokes."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.storms import GEOD, START_NS, grade, miss_km, network_at, scatter, simulate
from locator import Network
from tests.locator.strokes.recordings import (
    CENTRE,
    FIVE,
    NINE,
    RECTANGLE,
    THREE,
    all_pairs_fit,
    exact,
    late,
    reasons,
    run,
    scipy_fit,
)

METHODS = ["weighted", "linear"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("centre", [CENTRE, (-17, 179.9), (0, 0), (89.5, 30), (-75, -180)])
@pytest.mark.parametrize(("radius_km", "timing_error_us"), [(5, 0.05), (150, 1), (1500, 1)])
def test_exact_times_give_the_stroke_anywhere_on_earth(method, centre, radius_km, timing_error_us):
    network = network_at(*scatter(centre, radius_km, 8, seed=2))
    for lat, lon in zip(*scatter(centre, radius_km, 3), strict=True):
        (event,) = run(network, exact(network, lat, lon), method=method, timing_error_us=timing_error_us).events
        assert miss_km(event, lat, lon) < 0.005
        assert abs(event.time_ns - START_NS) < 15
        assert (len(event.stations), event.ambiguous, event.degrees_of_freedom) == (8, False, 5)
        assert abs(event.lon) <= 180


@pytest.mark.parametrize("bearing_error_deg", [None, 0.2])
@pytest.mark.parametrize("centre", [CENTRE, (72, 179.5)])
def test_weighted_is_scipys_least_squares_on_geodesics(centre, bearing_error_deg):
    stations = network_at(*scatter(centre, 250, 6, seed=4))
    network = Network([replace(one, timing_error_us=0.2 * number) for number, one in enumerate(stations, 1)])
    storm = simulate(network, scatter(centre, 800, 15), bearing_error_deg=bearing_error_deg)
    events = run(network, storm.pulses, bearing_error_deg=bearing_error_deg).events
    for event, *truth in zip(events, storm.lats, storm.lons, strict=True):
        pulses = [storm.pulses[index] for index in event.pulses]
        lat, lon, time_ns, chi2, covariance = scipy_fit(network, pulses, truth, bearing_error_deg)
        assert len(pulses) == 6
        within_km = 0.002 * event.ellipse.semi_major_km
        assert miss_km(event, lat, lon) < within_km
        assert abs(event.time_ns - time_ns) <= 1 + within_km / 0.0003
        assert event.chi2 == pytest.approx(chi2, abs=1e-3)
        variances, axes = np.linalg.eigh(covariance)
        ellipse = event.ellipse
        assert [ellipse.semi_minor_km, ellipse.semi_major_km] == pytest.approx(1.1774 * np.sqrt(variances), rel=0.01)
        assert abs(np.sin(np.radians(ellipse.azimuth_deg) - np.arctan2(*axes[:, 1]))) < 0.01


@pytest.mark.parametrize("pair_us", [0, 1, 60])
def test_linear_is_the_all_pairs_solve_with_the_pair_rule(pair_us):
    # On the meridian through the centre, three pairs of stations hear a stroke within the noise of each other.
    storm = simulate(NINE, (np.linspace(37.5, 40.5, 30), np.tile([116.0, 116.3], 15)))
    weighted = run(NINE, storm.pulses).events
    linear = run(NINE, storm.pulses, method="linear", min_pair_difference_us=pair_us).events
    for event, centre in zip(linear, weighted, strict=True):
        pulses = [storm.pulses[index] for index in event.pulses]
        assert event.method == "linear"
        assert miss_km(event, *all_pairs_fit(NINE, pulses, (centre.lat, centre.lon), pair_us)) < 1e-4


@pytest.mark.parametrize("method", METHODS)
def test_the_ellipse_holds_half_of_the_strokes_and_noise_costs_no_pulse(method):
    storm = simulate(FIVE, scatter(CENTRE, 300, 2000))
    located, inside = run(FIVE, storm.pulses, method=method), 0
    assert not located.unmatched
    for event, lat, lon in zip(located.events, storm.lats, storm.lons, strict=True):
        azimuth, _, metres = GEOD.inv(event.lon, event.lat, lon, lat)
        turn, ellipse = np.radians(azimuth - event.ellipse.azimuth_deg), event.ellipse
        inside += metres * np.hypot(np.cos(turn) / ellipse.semi_major_km, np.sin(turn) / ellipse.semi_minor_km) < 1000
    assert inside / 2000 == pytest.approx(0.5, abs=0.035)


def test_a_residual_is_measured_less_computed():
    pulses = exact(NINE, 39.2, 116.3, bearings=True)
    pulses[0] = late(pulses[0], 2, turned_deg=1.5)
    (event,) = run(NINE, pulses, bearing_error_deg=1).events
    residual = next(one for one in event.residuals if one.pulse == 0)
    assert 1.2 < residual.time_us < 2
    assert residual.bearing_deg == pytest.approx(1.5, abs=0.1)
    assert event.pulses == sorted(range(9), key=lambda index: pulses[index].time_ns)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("bearings", [False, True])
@pytest.mark.parametrize("network", [FIVE, RECTANGLE, NINE, THREE])
def test_a_stroke_on_a_station(network, bearings, method):
    for station in network:
        (event,) = run(network, exact(network, station.lat, station.lon, bearings=bearings), method=method).events
        assert miss_km(event, station.lat, station.lon) < 0.02
        assert len(event.stations) == len(network)


@pytest.mark.parametrize("bearing_error_deg", [None, 1])
@pytest.mark.parametrize("places", [(np.tile(FIVE.lats, 60), np.tile(FIVE.lons, 60)), scatter(CENTRE, 2500, 300)])
def test_noisy_strokes_on_stations_and_far_outside(places, bearing_error_deg):
    storm = simulate(FIVE, places, bearing_error_deg=bearing_error_deg)
    located = run(FIVE, storm.pulses, bearing_error_deg=bearing_error_deg)
    assert (grade(storm, located)["right"], located.unmatched) == (300, ())


def test_where_linear_is_singular_the_weighted_fix_is_given_and_says_so():
    storm = simulate(RECTANGLE, (np.linspace(38.2, 39.8, 50), np.full(50, 116.0)))
    located = run(RECTANGLE, storm.pulses, method="linear")
    assert max(map(miss_km, located.events, storm.lats, storm.lons)) < 1.5
    assert [event.method for event in located.events] == ["weighted"] * 50
    assert located.warnings["weighted_instead"].params == {"count": 50}


@pytest.mark.parametrize("method", METHODS)
def test_a_stroke_too_far_for_a_small_network_is_no_position(method):
    network = network_at(*scatter(CENTRE, 5, 6))
    located = run(network, exact(network, 45, 125), method=method, timing_error_us=0.05)
    assert reasons(located) == dict.fromkeys(range(6), "singular")


def test_two_stations_with_bearings_fix_a_stroke_even_on_their_baseline():
    network = network_at(np.array([38.0, 40.0]), np.array([116.0, 116.0]))
    for lat, lon in [(39.3, 117), (39.3, 116), (37, 113)]:
        (event,) = run(network, exact(network, lat, lon, bearings=True), bearing_error_deg=1).events
        assert miss_km(event, lat, lon) < 0.01
        assert not event.ambiguous


def test_a_wrong_bearing_is_left_out_and_its_time_kept():
    pulses = exact(FIVE, 39.4, 116.5, bearings=True)
    pulses[2] = late(pulses[2], turned_deg=180)
    located = run(FIVE, pulses, bearing_error_deg=1)
    (event,) = located.events
    assert miss_km(event, 39.4, 116.5) < 0.005
    assert {one.pulse: one.bearing_used for one in event.residuals} == {0: True, 1: True, 2: False, 3: True, 4: True}
    assert list(located.warnings) == ["bearings_left_out"]


def test_bearings_without_a_stated_error_are_used_and_the_assumption_is_told():
    pulses = exact(FIVE, 39.4, 116.5, bearings=True)
    located = run(FIVE, pulses)
    assert located.events == run(FIVE, pulses, bearing_error_deg=1).events
    assert "1°" in str(located.warnings["bearing_error_assumed"])
    linear = run(FIVE, pulses, method="linear", bearing_error_deg=1)
    assert list(linear.warnings) == ["bearings_not_used"]
    assert not any(one.bearing_used for one in linear.events[0].residuals)
