"""Locating in three dimensions, against pyproj's Earth-centred coordinates and SciPy's least squares."""

from dataclasses import replace
from statistics import mode

import numpy as np
import pytest
from scipy.optimize import least_squares

from benchmarks.storms import GEOD, METRES_PER_NS, START_NS, miss_km
from locator import InputError
from locator.strokes import Pulse
from tests.locator.strokes.arrays import AIR_INDEX, ARRAY, CENTRED, array_at, flights_ns, record, sources
from tests.locator.strokes.recordings import CENTRE, late, reasons, run, with_offsets

VHF = {"source_altitude_km": 7, "timing_error_us": 0.05}


def scipy_fit(stations, pulses, start):
    """Latitude, longitude, altitude, χ², and the covariance of east, north and up in km²."""
    heard = [next(one for one in stations if one.name == pulse.station) for pulse in pulses]
    times_ns = np.array([pulse.time_ns - pulses[0].time_ns for pulse in pulses])

    def place(east, north, up):
        lon, lat, _ = GEOD.fwd(start[1], start[0], np.degrees(np.arctan2(east, north)), np.hypot(east, north) * 1000)
        return lat, lon, start[2] + up

    def misses(values):
        return (times_ns - values[3] * 1000 - flights_ns(heard, *place(*values[:3]))) / 50

    fit = least_squares(misses, [0.01, 0.01, 0.01, -100], "3-point", method="lm", xtol=1e-12, ftol=1e-12)
    return *place(*fit.x[:3]), 2 * fit.cost, np.linalg.inv(fit.jac.T @ fit.jac)[:3, :3]


@pytest.mark.parametrize("centre", [CENTRE, (-70, 179.9)])
def test_sources_are_scipys_least_squares(centre):
    stations, places = array_at(centre), sources(centre, 80, 12)
    pulses, _ = record(stations, places)
    located = run(stations, pulses, **VHF)
    assert (located.unmatched, located.warnings) == ((), {})
    for event, truth in zip(located.events, places, strict=True):
        lat, lon, altitude_km, chi2, covariance = scipy_fit(stations, [pulses[k] for k in event.pulses], truth)
        assert miss_km(event, lat, lon) < 0.01 * event.ellipse.semi_major_km + 2e-5
        assert event.altitude_km == pytest.approx(altitude_km, abs=0.01 * event.vertical_error_km)
        assert (event.chi2, event.degrees_of_freedom) == (pytest.approx(chi2, abs=2e-3), 6)
        assert event.vertical_error_km == pytest.approx(np.sqrt(covariance[2, 2]), rel=0.02)
        axes_km = 1.1774 * np.sqrt(np.linalg.eigvalsh(covariance[:2, :2]))
        assert [event.ellipse.semi_minor_km, event.ellipse.semi_major_km] == pytest.approx(axes_km, rel=0.02)


@pytest.mark.parametrize("relief_m", [0, 2000])
def test_the_mirror_image_is_never_taken_and_the_stated_altitude_is_no_guess(relief_m):
    stations, places = array_at(CENTRE, relief_m=relief_m), sources(CENTRE, 60, 300)
    pulses, _ = record(stations, places)
    events = run(stations, pulses, **VHF).events
    misses = [
        (event.altitude_km - km) / event.vertical_error_km for event, km in zip(events, places[:, 2], strict=True)
    ]
    assert np.abs(misses).max() < 5
    assert np.std(misses) == pytest.approx(1, abs=0.12)
    assert events == run(stations, pulses, **VHF | {"source_altitude_km": 0}).events


def test_sources_that_overlap_among_strays_keep_their_own_pulses():
    places = sources(CENTRE, 50, 400)
    pulses, truth = record(ARRAY, places, gap_us=100 * AIR_INDEX, heard=0.85, strays=800)
    events = run(ARRAY, pulses, **VHF).events
    numbers = [mode(truth[k] for k in event.pulses) for event in events]
    assert len(events) == len(set(numbers) - {-1}) > 0.97 * 400
    # As on the ground, a stray at a station that alone fixes a direction cannot be seen.
    wrong = [miss_km(e, *places[k, :2]) > 5 * e.ellipse.semi_major_km for e, k in zip(events, numbers, strict=True)]
    assert sum(wrong) <= 0.005 * 400


def test_low_and_far_sources_are_located_and_their_heights_doubted():
    places = np.vstack([sources(CENTRE, 30, 30) * [1, 1, 0] + [0, 0, 1.2], sources((41.2, 116), 10, 30)])
    located = run(ARRAY, record(ARRAY, places, gap_us=5000)[0], **VHF)
    assert (len(located.events), located.unmatched) == (60, ())
    assert all(
        miss_km(event, *place[:2]) < 5 * event.ellipse.semi_major_km
        for event, place in zip(located.events, places, strict=True)
    )
    assert located.warnings["altitude_uncertain"].params["count"] > 0


def test_bearings_count_aloft_and_a_wrong_one_is_left_out():
    stations, place = array_at(CENTRE, radius_km=100, count=6), (39.2, 116.3, 9)
    pulses = [
        Pulse(pulse.station, pulse.time_ns, bearing_deg=GEOD.inv(one.lon, one.lat, place[1], place[0])[0] % 360)
        for one, pulse in zip(stations, record(stations, [place], noise_us=0)[0], strict=True)
    ]
    pulses[3] = late(pulses[3], turned_deg=90)
    (event,) = run(stations, pulses, source_altitude_km=7, timing_error_us=0.2, bearing_error_deg=1).events
    assert (event.altitude_km, event.degrees_of_freedom) == (pytest.approx(9, abs=0.01), 7)
    assert [one.pulse for one in event.residuals if not one.bearing_used] == [3]


def test_a_mapping_array_is_calibrated():
    offsets_us = np.random.default_rng(3).normal(0, 0.3, len(ARRAY))
    pulses, _ = record(with_offsets(ARRAY, offsets_us), sources(CENTRE, 50, 200), noise_us=0.04, heard=0.9, strays=100)
    calibration = run(ARRAY, pulses, calibrate=True, source_altitude_km=7).calibration
    assert calibration.timing_error_us == pytest.approx(0.04, rel=0.15)
    assert np.ptp([clock.time_offset_us for clock in calibration.stations] - offsets_us) < 0.04


def test_many_low_sources_at_one_place_make_no_false_offsets():
    places = sources((39.6, 116.3), 8, 1000) * [1, 1, 0.3] + [0, 0, 0.8]
    calibration = run(ARRAY, record(ARRAY, places)[0], calibrate=True, source_altitude_km=7).calibration
    assert max(abs(clock.time_offset_us) for clock in calibration.stations) < 0.025


def test_four_times_are_no_source_and_missing_altitudes_are_told():
    pulses, _ = record(ARRAY, [(39.1, 116.1, 8)])
    assert reasons(run(ARRAY, pulses[:4], **VHF)) == dict.fromkeys(range(4), "no_match")
    level = [replace(one, altitude_m=None) for one in ARRAY]
    assert run(level, pulses, **VHF).warnings["station_altitudes_assumed"].params["count"] == 10
    assert run(level, pulses).events[0].altitude_km is None
    with pytest.raises(InputError, match="needs 5 stations"):
        run(ARRAY[:4], pulses[:4], **VHF)


@pytest.mark.parametrize("distance_km", [60, 100])
def test_sources_seen_through_a_standard_atmosphere_are_not_too_low(distance_km):
    """The refractivity is 315 at sea level, and falls by e in 7.35 km. In a vacuum they would be 100 and 380 m low."""
    stations, errors_km = array_at(CENTRE, radius_km=25), []
    for azimuth in range(0, 360, 45):
        lon, lat, _ = GEOD.fwd(CENTRE[1], CENTRE[0], azimuth, distance_km * 1000)
        source, pulses = np.array(CENTRED.transform(lat, lon, 7000)), []
        for one in stations:
            ray = np.linspace(CENTRED.transform(one.lat, one.lon, one.altitude_m), source, 200)
            index = 1 + 315e-6 * np.exp(-CENTRED.transform(*ray.T, direction="INVERSE")[2] / 7350).mean()
            pulses.append(Pulse(one.name, START_NS + round(np.linalg.norm(source - ray[0]) * index / METRES_PER_NS)))
        (event,) = run(stations, pulses, **VHF).events
        errors_km.append(event.altitude_km - 7)
    assert abs(np.mean(errors_km)) < 0.001 * distance_km
