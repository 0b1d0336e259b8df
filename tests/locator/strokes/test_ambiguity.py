"""Pulses that fit two places."""

import numpy as np
import pytest

from benchmarks.storms import GEOD, miss_km, network_at, scatter, simulate
from locator.strokes import locate
from tests.locator.strokes.recordings import CENTRE, FIVE, THREE, exact, late, reasons, run, scipy_fit

BEHIND_A_STATION = (40.6, 118.1)


@pytest.mark.parametrize("method", ["weighted", "linear"])
@pytest.mark.parametrize("network", [THREE, FIVE])
def test_three_times_give_both_candidates(network, method):
    pulses = exact(THREE, *BEHIND_A_STATION)
    (event,) = run(network, pulses, method=method).events
    near, far = event.candidates
    assert (event.ambiguous, event.method, event.degrees_of_freedom) == (True, "weighted", 0)
    assert (event.lat, event.lon, event.time) == (near.lat, near.lon, near.time)
    assert min(miss_km(one, *BEHIND_A_STATION) for one in (near, far)) < 0.02
    assert miss_km(near, far.lat, far.lon) > 50
    assert near.time_ns > far.time_ns
    for one in (near, far):
        again = exact(THREE, one.lat, one.lon, after_us=(one.time_ns - pulses[0].time_ns) / 1000)
        assert np.ptp([a.time_ns - b.time_ns for a, b in zip(again, pulses, strict=True)]) <= 2


def test_three_times_have_as_many_candidates_as_scipy_finds_from_all_round():
    behind = [GEOD.fwd(one.lon, one.lat, GEOD.inv(116.4, 39.3, one.lon, one.lat)[0], km * 1000)[1::-1]
              for one in THREE for km in (10, 400)]  # fmt: skip
    counts = []
    for lat, lon in zip(*scatter(CENTRE, 400, 16), strict=True):
        pulses = exact(THREE, lat, lon)
        (event,) = locate(THREE, pulses).events
        places = event.candidates or [event]
        for start in [(lat, lon), *behind]:
            found_lat, found_lon, _, chi2, _ = scipy_fit(THREE, pulses, start)
            if chi2 < 1e-6 and miss_km(event, found_lat, found_lon) < 4000:
                assert min(miss_km(one, found_lat, found_lon) / one.ellipse.semi_major_km for one in places) < 0.01
        assert all(one.chi2 == 0 for one in places)
        counts.append(len(places))
    assert min(counts.count(1), counts.count(2)) > 2


def test_a_bearing_a_fourth_time_or_the_range_settles_it():
    near, _ = run(THREE, exact(THREE, *BEHIND_A_STATION)).events[0].candidates
    inside_range = (near.lat, near.lon)
    for place, located in [
        (BEHIND_A_STATION, run(THREE, exact(THREE, *BEHIND_A_STATION, bearings=True), bearing_error_deg=1)),
        (BEHIND_A_STATION, run(FIVE, exact(FIVE.stations[:4], *BEHIND_A_STATION))),
        (inside_range, run(THREE, exact(THREE, *inside_range), range_km=250)),
    ]:
        (event,) = located.events
        assert not event.ambiguous
        assert miss_km(event, *place) < 0.02


@pytest.mark.parametrize("method", ["weighted", "linear"])
def test_stations_in_a_line_give_the_stroke_and_its_mirror_image(method):
    network = network_at(np.array([38, 38.7, 39.5, 40]), np.full(4, 116.0))
    (event,) = run(network, exact(network, 39.1, 116.8), method=method).events
    assert sorted(one.lon for one in event.candidates) == pytest.approx([115.2, 116.8], abs=1e-4)


def test_of_four_times_that_disagree_no_three_are_believed():
    pulses = exact(FIVE.stations[:4], 39.3, 116.4)
    pulses[1] = late(pulses[1], 40)
    assert reasons(run(FIVE, pulses)) == dict.fromkeys(range(4), "conflict")


def test_a_stray_that_could_stand_in_for_one_of_three_is_not_guessed_at():
    pulses = exact(THREE, 39.3, 116.4)
    assert reasons(run(THREE, [*pulses, late(pulses[0], 30)])) == dict.fromkeys(range(4), "conflict")


def test_where_either_of_two_pulses_could_be_the_stray_both_places_are_given():
    storm = simulate(FIVE, scatter(CENTRE, 150, 400))
    pulses = [late(pulse, 15 * (pulse.station == "S2")) for pulse in storm.pulses]
    events = run(FIVE, pulses).events
    sources = [storm.sources[event.pulses[0]] for event in events]
    misled = [
        event.ambiguous
        for event, lat, lon in zip(events, storm.lats[sources], storm.lons[sources], strict=True)
        if len(event.pulses) == 4
        and "S2" in event.stations
        and miss_km(event, lat, lon) > 5 * event.ellipse.semi_major_km
    ]
    assert misled
    assert sum(misled) >= 0.9 * len(misled)


def test_min_stations_holds_back_strokes_that_fewer_heard():
    located = run(FIVE, exact(THREE, 39.3, 116.4) + exact(FIVE, 39, 115, 50_000), min_stations=4)
    assert len(located.events) == 1
    assert reasons(located) == dict.fromkeys(range(3), "too_few_stations")
