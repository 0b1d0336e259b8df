"""Offsets and timing errors measured from made-up recordings."""

from dataclasses import replace
from statistics import mode

import numpy as np
import pytest

from benchmarks.storms import STRAY, grade, network_at, scatter, simulate
from locator.strokes.calibration.clocks import Arrivals, first_clocks, fit_clocks
from tests.locator.strokes.recordings import (
    CENTRE,
    FIVE,
    NINE,
    SHARED,
    THREE,
    TWELVE,
    exact,
    late,
    reasons,
    run,
    with_offsets,
)

SMALL, WIDE = network_at(*scatter(CENTRE, 6, 7, seed=3)), network_at(*scatter(CENTRE, 900, 25, seed=8))
ROUGH = {"tails": 0.05, "strays": 0.1, "heard": 0.85}


def offsets_of(located):
    return np.array([clock.time_offset_us for clock in located.calibration.stations])


def misses_us(located, offsets_us):
    """Apart from the constant that no recording shows."""
    misses = offsets_of(located) - offsets_us
    return np.abs(misses - misses.mean())


@pytest.mark.parametrize("seed", range(3))
def test_offsets_come_back_through_heavy_tails_strays_and_shared_sites(seed):
    offsets_us = np.random.default_rng(seed).normal(0, 3, len(SHARED))
    storm = simulate(
        with_offsets(SHARED, offsets_us), scatter(CENTRE, 250, 150), timing_error_us=0.6, seed=seed, **ROUGH
    )
    located = run(SHARED, storm.pulses, calibrate=True)
    assert misses_us(located, offsets_us).max() < 0.4
    assert located.calibration.timing_error_us == pytest.approx(0.6, rel=0.2)
    assert sorted(mode(storm.sources[index] for index in event.pulses) for event in located.events) == list(range(150))
    # An outlier at a station that alone fixes a direction cannot be seen, and moves its stroke.
    assert grade(storm, located)["right"] > 0.95 * 150
    assert "offsets_uncertain" not in located.warnings


@pytest.mark.parametrize(
    ("network", "radius_km", "noise_us", "offsets_us", "gap_us"),
    [(SMALL, 15, 0.02, 0.1, 500), (TWELVE, 200, 0.02, 5, 2e4), (FIVE, 200, 1, 2, 2000), (WIDE, 700, 100, 50, 5e5)],
    ids=["20 ns", "offsets 250 times the noise", "five stations, thick", "100 µs"],
)
def test_no_first_guess_is_needed(network, radius_km, noise_us, offsets_us, gap_us):
    offsets_us = np.random.default_rng(1).normal(0, offsets_us, len(network))
    places = scatter(network.centre, radius_km, 120)
    storm = simulate(with_offsets(network, offsets_us), places, timing_error_us=noise_us, gap_us=gap_us, strays=0.1)
    located = run(network, storm.pulses, calibrate=True)
    assert located.calibration.timing_error_us == pytest.approx(noise_us, rel=0.2)
    assert misses_us(located, offsets_us).max() < noise_us / 2
    assert grade(storm, located)["lost"] <= 1
    assert located == run(network, storm.pulses, calibrate=True, timing_error_us=37)


@pytest.mark.parametrize(("network", "late_us"), [(FIVE, 20), (NINE, -300), (TWELVE, 4000)])
def test_one_bad_clock_stands_out_however_far_off_it_is(network, late_us):
    offsets_us = late_us * (np.arange(len(network)) == 1)
    storm = simulate(with_offsets(network, offsets_us), scatter(CENTRE, 200, 100), timing_error_us=0.3)
    located = run(network, storm.pulses, calibrate=True)
    assert misses_us(located, offsets_us).max() < 0.15
    assert offsets_of(located)[1] == pytest.approx(late_us, rel=0.02)
    assert located.warnings["suspect_clocks"].params["names"] == "S2"
    assert not located.unmatched


def test_a_noisy_station_gets_its_own_timing_error_and_a_silent_one_none():
    true = [replace(one, timing_error_us=5 if one.name == "S4" else 1) for one in TWELVE.stations[:-1]]
    located = run(TWELVE, simulate(true, scatter(CENTRE, 200, 200)).pulses, calibrate=True)
    *heard, silent = located.calibration.stations
    assert [one.timing_error_us for one in heard] == pytest.approx([one.timing_error_us for one in true], rel=0.25)
    assert [one.name for one in heard if one.suspect] == ["S4"]
    assert (silent.pulses, silent.time_offset_us, silent.offset_error_us) == (0, 0, None)
    assert located.warnings["few_pulses"].params["names"] == "S12"


def test_one_small_storm_cannot_tell_offsets_from_its_own_shift_and_says_so():
    offsets_us = np.random.default_rng(2).normal(0, 3, len(TWELVE))
    storm = simulate(with_offsets(TWELVE, offsets_us), scatter((39.5, 116.5), 3, 100), timing_error_us=0.6)
    located = run(TWELVE, storm.pulses, calibrate=True)
    doubts_us = np.array([clock.offset_error_us for clock in located.calibration.stations])
    assert (misses_us(located, offsets_us) < 3 * doubts_us).all()
    assert np.abs(offsets_of(located)).max() < 10
    assert located.warnings["offsets_uncertain"].params["shift_km"] > 0.2


def test_a_storm_that_repeats_its_paths_does_not_hide_the_scatter_elsewhere():
    """Each place has path delays of its own, of 5 µs, and the clocks themselves are good to 0.5 µs."""
    rng, pulses = np.random.default_rng(0), []
    for number, place in enumerate(zip(*scatter(CENTRE, 200, 16), strict=True)):
        true = with_offsets(TWELVE, rng.normal(0, 5, len(TWELVE)))
        storm = simulate(true, scatter(place, 3, 1 if number else 60), timing_error_us=0.5, seed=number)
        pulses += [late(pulse, number * 1e7) for pulse in storm.pulses]
    located = run(TWELVE, pulses, calibrate=True)
    assert 3.5 < located.calibration.timing_error_us < 8
    assert len(located.events) == 75


def test_late_pulses_are_their_strokes_outliers_and_make_no_second_stroke():
    pulses = simulate(TWELVE, scatter(CENTRE, 200, 40)).pulses
    odd = [late(pulse, 20 * (k < 4)) for k, pulse in enumerate(exact(TWELVE, *CENTRE, after_us=5e6))]
    assert len(run(TWELVE, odd + pulses).events) == 42
    located = run(TWELVE, odd + pulses, calibrate=True)
    assert (len(located.events), reasons(located)) == (41, dict.fromkeys(range(4), "outlier"))


def test_a_stated_offset_is_part_of_the_measured_one_and_the_network_has_one_station_a_site():
    offsets_us = 30 * (np.arange(len(SHARED)) == 4)
    true = [replace(one, timing_error_us=0.3 if one.name == "T1" else 1) for one in with_offsets(SHARED, offsets_us)]
    located = run(
        with_offsets(SHARED, offsets_us * 0.8), simulate(true, scatter(CENTRE, 200, 80)).pulses, calibrate=True
    )
    planned = {station.name: station for station in located.calibration.network}
    assert (len(planned), "T1" in planned, "S1" in planned) == (12, True, False)
    assert planned["S5"].time_offset_us == pytest.approx(30, abs=0.5)


@pytest.mark.parametrize("pulses", [[], exact(FIVE, 39.3, 116.4), simulate(THREE, scatter(CENTRE, 80, 50)).pulses])
def test_with_too_little_to_spare_nothing_is_measured_and_the_stated_error_is_used(pulses):
    located = run(FIVE, pulses, calibrate=True)
    assert (located.calibration, list(located.warnings)) == (None, ["not_calibrated"])
    assert located.events == run(FIVE, pulses).events


def test_thick_strays_are_not_taken_for_strokes_with_a_large_timing_error():
    storm = simulate(NINE, scatter(CENTRE, 200, 15), gap_us=1e5, strays=11)
    located = run(NINE, storm.pulses, calibrate=True)
    assert (located.calibration.timing_error_us, len(located.events)) == (pytest.approx(1, rel=0.25), 15)
    strays = [pulse for pulse, source in zip(storm.pulses, storm.sources, strict=True) if source == STRAY]
    assert run(NINE, strays, calibrate=True).calibration is None
    assert not run(NINE, strays).warnings


def test_eliminating_the_strokes_is_the_joint_least_squares():
    rng, (strokes, count) = np.random.default_rng(0), (7, 6)
    owner, stations = np.repeat(np.arange(strokes), count), np.tile(np.arange(count), strokes)
    slopes = np.column_stack([rng.normal(size=(len(owner), 2)), np.ones(len(owner))])
    misses = rng.uniform(-1, 1, len(owner))
    arrivals = Arrivals(
        np.arange(strokes) * count, owner, stations, slopes, misses, np.full(len(owner), np.inf), np.ones(len(owner))
    )
    found = fit_clocks(arrivals, first_clocks(np.ones(count)), np.zeros(count), passes=1)
    # Every unknown at once: the offsets with a prior of width 1, and then each stroke's three.
    rows = np.hstack([np.eye(count)[stations], np.repeat(np.eye(strokes)[owner], 3, axis=1) * np.tile(slopes, strokes)])
    joint = np.linalg.lstsq(np.vstack([rows, np.eye(count, rows.shape[1])]), np.append(misses, np.zeros(count)))[0]
    assert found.offsets_us == pytest.approx(joint[:count], abs=1e-6)
