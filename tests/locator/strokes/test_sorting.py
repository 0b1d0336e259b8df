"""Which pulses end up together."""

import numpy as np
import pytest

from benchmarks.storms import START_NS, STRAY, grade, miss_km, network_at, scatter, simulate
from locator import InputError
from locator.strokes import Pulse, locate
from tests.locator.strokes.recordings import CENTRE, FIVE, NINE, RECTANGLE, THREE, exact, late, reasons, run

HERE, THERE = (39.3, 116.4), (38.6, 115.5)
SMALL = network_at(*scatter(CENTRE, 6, 7, seed=3))
NATIONAL = network_at(*scatter((35, 105), 1700, 400, seed=5))


def groups(located):
    return sorted(sorted(event.pulses) for event in located.events)


def strays(network, count, within_us, seed=0):
    rng = np.random.default_rng(seed)
    picks = zip(rng.integers(len(network), size=count), rng.integers(within_us * 1000, size=count), strict=True)
    return [Pulse(network.stations[number].name, START_NS + after_ns) for number, after_ns in picks]


@pytest.mark.parametrize("method", ["weighted", "linear"])
@pytest.mark.parametrize("after_us", [0, 3, 20, 150, 1000])
def test_two_like_strokes_that_overlap_keep_their_own_pulses(after_us, method):
    located = run(FIVE, exact(FIVE, *HERE) + exact(FIVE, *THERE, after_us), method=method)
    assert groups(located) == [[0, 1, 2, 3, 4], [5, 6, 7, 8, 9]]
    assert max(min(miss_km(event, *place) for event in located.events) for place in (HERE, THERE)) < 0.005


def test_two_strokes_that_reach_a_station_in_the_same_nanosecond_each_get_a_pulse():
    pulses = exact(FIVE, 39.4, 116.5) + exact(FIVE, 39.4, 115.5)
    assert pulses[0] == pulses[5]
    located = run(FIVE, pulses)
    assert sorted(round(event.lon, 4) for event in located.events) == [115.5, 116.5]
    assert not located.unmatched


@pytest.mark.parametrize(("one", "other"), [({"type": "CG"}, {"type": "IC"}), ({"polarity": 1}, {"polarity": -1})])
def test_type_and_polarity_keep_strokes_apart_and_a_missing_one_agrees_with_any(one, other):
    located = run(THREE, exact(THREE, *HERE, **one) + exact(THREE, *HERE, 0.5, **other))
    assert groups(located) == [[0, 1, 2], [3, 4, 5]]
    mixed = exact(FIVE, *HERE)[:1] + exact(FIVE, *HERE, **one)[1:4] + exact(FIVE, *HERE, **other)[4:]
    located = run(FIVE, mixed)
    assert (groups(located), reasons(located)) == ([[0, 1, 2, 3]], {4: "no_match"})
    assert vars(located.events[0]).items() >= one.items()


def test_pulses_farther_apart_than_light_allows_are_no_stroke():
    pulses = [Pulse(station.name, START_NS + 1_000_000 * number) for number, station in enumerate(FIVE)]
    assert reasons(run(FIVE, pulses)) == dict.fromkeys(range(5), "no_match")


@pytest.mark.parametrize("by_us", [-200, -25, 25, 60])
@pytest.mark.parametrize("station", range(5))
def test_a_stray_beside_or_in_place_of_a_true_pulse_is_left_out(station, by_us):
    pulses = exact(FIVE, *HERE)
    stray = late(pulses[station], by_us)
    assert reasons(run(FIVE, [*pulses, stray])) == {5: "no_match"}
    pulses[station] = stray
    located = run(FIVE, pulses)
    assert reasons(located) == {station: "no_match"}
    assert miss_km(located.events[0], *HERE) < 0.005


@pytest.mark.parametrize("by_us", [0, 0.3, -2])
@pytest.mark.parametrize(
    ("network", "repeated"), [(FIVE, 1), (FIVE, 3), (FIVE, 5), (NINE, 9), (RECTANGLE, 4), (THREE, 1), (THREE, 3)]
)
def test_repeated_pulses_make_no_second_stroke(network, repeated, by_us):
    pulses = exact(network, *HERE)
    located = run(network, pulses + [late(pulse, by_us) for pulse in pulses[:repeated]])
    (event,) = located.events
    assert miss_km(event, *HERE) < (0.005 if len(network) > 3 or not by_us else 1)
    assert list(reasons(located).values()) == ["duplicate"] * repeated


def test_a_burst_of_strays_makes_no_strokes_and_spoils_none():
    for seed in range(20):
        located = run(FIVE, exact(FIVE, *HERE, 2000) + strays(FIVE, 15, 5000, seed))
        assert groups(located) == [[0, 1, 2, 3, 4]]


def test_the_order_of_the_pulses_does_not_matter():
    storm = simulate(FIVE, scatter(CENTRE, 200, 60), overlap=3, within_us=500, strays=0.2)
    forward, backward = run(FIVE, storm.pulses), run(FIVE, storm.pulses[::-1])
    assert [(one.lat, one.time, one.stations) for one in forward.events] == [
        (one.lat, one.time, one.stations) for one in backward.events
    ]


def test_strokes_a_century_apart_keep_their_nanoseconds():
    century_ns = 100 * 365 * 86400 * 10**9 + 1
    pulses = exact(FIVE, *HERE)
    first, second = run(FIVE, pulses + [Pulse(pulse.station, pulse.time_ns + century_ns) for pulse in pulses]).events
    assert second.time_ns - first.time_ns == century_ns


@pytest.mark.parametrize("count", [0, 1, 2])
@pytest.mark.parametrize("method", ["weighted", "linear"])
def test_too_few_pulses_are_unmatched(count, method):
    assert reasons(run(FIVE, exact(FIVE, *HERE)[:count], method=method)) == dict.fromkeys(range(count), "no_match")


@pytest.mark.parametrize(
    ("network", "radius_km", "storm", "settings", "most_wrong", "most_lost"),
    [
        (FIVE, 200, {"overlap": 2, "within_us": 50}, {}, 0.005, 0.005),
        (NINE, 200, {"overlap": 5, "within_us": 1000}, {}, 0.002, 0.002),
        (FIVE, 200, {"gap_us": 5000, "within_us": 5000, "strays": 0.2}, {}, 0.005, 0.002),
        (NINE, 200, {"gap_us": 1000, "within_us": 5000, "strays": 0.5, "heard": 0.8}, {}, 0.015, 0.05),
        (
            FIVE,
            200,
            {"gap_us": 2000, "within_us": 5000, "strays": 0.2, "heard": 0.7},
            {"bearing_error_deg": 1},
            0.01,
            0.01,
        ),
        (
            SMALL,
            15,
            {"gap_us": 300, "overlap": 3, "within_us": 30, "strays": 0.1},
            {"timing_error_us": 0.05},
            0.005,
            0.002,
        ),
        (
            NATIONAL,
            1700,
            {"gap_us": 500, "within_us": 5000, "strays": 0.1, "heard": 0.9},
            {"range_km": 300},
            0.005,
            0.01,
        ),
    ],
    ids=["pairs", "five at once", "strays", "strays and misses", "bearings", "10 km", "national"],
)
def test_rates_of_wrong_and_lost_strokes_in_dense_storms(network, radius_km, storm, settings, most_wrong, most_lost):
    storm = simulate(network, scatter(network.centre, radius_km, 1000), **storm, **settings)
    counts = grade(storm, run(network, storm.pulses, **settings))
    assert counts["strokes"] > 800
    assert counts["wrong"] <= most_wrong * counts["strokes"]
    assert counts["lost"] <= most_lost * counts["strokes"]


@pytest.mark.parametrize("method", ["weighted", "linear"])
def test_every_station_of_a_national_network_can_hear_one_stroke(method):
    storm = simulate(NATIONAL, scatter((35, 105), 1700, 10), strays=0.02)
    located = run(NATIONAL, storm.pulses, method=method)
    assert [len(event.stations) for event in located.events] == [400] * 10
    assert {storm.sources[one.index] for one in located.unmatched} == {STRAY}


def test_a_station_out_of_range_lends_no_pulse():
    located = run(NINE, exact(NINE, 39.7, 116.9), range_km=200)
    assert reasons(located) == {0: "no_match"}


@pytest.mark.parametrize("network", [FIVE, NATIONAL])
def test_a_flood_of_pulses_is_set_aside_and_the_rest_located(network):
    located = run(network, exact(network, *network.centre, 1e6) + strays(network, 20_000, 1000))
    assert len(located.events) == 1
    assert len(located.events[0].pulses) == len(network)
    assert "crowded" in reasons(located).values()


def test_pulses_too_thick_to_sort_are_refused(monkeypatch):
    monkeypatch.setattr("locator.strokes.proposals.FIRST_WORK", 100_000)
    with pytest.raises(InputError) as refusal:
        locate(NINE, strays(NINE, 20_000, 250_000))
    assert (refusal.value.field, refusal.value.code) == ("pulses", "too_dense")
