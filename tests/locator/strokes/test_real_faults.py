"""What real recordings have and ideal ones lack: shared sites, offsets, rounding, and more scatter than was stated."""

from dataclasses import replace

import pytest

from benchmarks.storms import grade, miss_km, network_at, scatter, simulate
from locator import InputError
from locator.strokes import Pulse
from tests.locator.strokes.recordings import CENTRE, FIVE, NINE, SHARED, THREE, TWELVE, exact, late, reasons, run

HERE = (39.3, 116.4)


def rounded(pulses, step_us, stations=None):
    step_ns = round(step_us * 1000)
    return [
        Pulse(one.station, round(one.time_ns // step_ns * step_ns)) if not stations or one.station in stations else one
        for one in pulses
    ]


@pytest.mark.parametrize("method", ["weighted", "linear"])
def test_both_receivers_of_a_shared_site_join_each_stroke(method):
    storm = simulate(SHARED, scatter(CENTRE, 250, 100))
    located = run(SHARED, storm.pulses, method=method)
    assert (grade(storm, located)["right"], located.unmatched, located.warnings) == (100, (), {})


@pytest.mark.parametrize("sites", [1, 2])
def test_receivers_at_one_or_two_sites_give_no_position(sites):
    stations = [replace(one, name=one.name + mark) for one in FIVE.stations[:sites] for mark in "abc"]
    assert not run(stations, exact(stations, *HERE)).events


def test_a_second_receiver_does_not_settle_which_of_two_places_it_was():
    stations = [*THREE, replace(THREE.stations[0], name="twin")]
    (event,) = run(stations, exact(stations, 40.6, 118.1)).events
    assert event.ambiguous


def test_stated_offsets_are_taken_off_times_and_bearings():
    pulses = exact(FIVE, *HERE, bearings=True)
    stations = [*FIVE.stations[:4], replace(FIVE.stations[4], time_offset_us=-35.5, bearing_offset_deg=20)]
    stray = late(pulses[4], 5e6)
    located = run(stations, [*pulses[:4], late(pulses[4], -35.5, turned_deg=20), stray], bearing_error_deg=1)
    assert located.events == run(FIVE, pulses, bearing_error_deg=1).events
    assert [one.time_ns for one in located.unmatched] == [stray.time_ns]


@pytest.mark.parametrize(
    ("network", "noise_us", "stated_us"), [(TWELVE, 20, 1), (FIVE, 3, 1), (NINE, 1, 0.01), (NINE, 2, 1)]
)
def test_too_small_a_timing_error_is_measured(network, noise_us, stated_us):
    storm = simulate(network, scatter(CENTRE, 150, 100), timing_error_us=noise_us, strays=0.1, gap_us=1e5)
    warning = run(network, storm.pulses, timing_error_us=stated_us).warnings["timing_error_too_small"]
    assert warning.params == {"measured_us": pytest.approx(noise_us, rel=0.15), "stated_us": stated_us}


@pytest.mark.parametrize(
    ("network", "storm"),
    [
        (THREE, {}),
        (FIVE, {"strays": 8}),
        (FIVE, {"heard": 0.6}),
        (NINE, {"tails": 0.05}),
        (NINE, {"timing_error_us": 0.1}),
    ],
)
def test_strays_misses_and_a_few_outliers_raise_no_false_alarm(network, storm):
    pulses = simulate(network, scatter(CENTRE, 150, 100), within_us=20_000, **storm).pulses
    assert "timing_error_too_small" not in run(network, pulses).warnings


def test_a_poor_fit_with_good_geometry_is_located_and_marked_and_not_called_singular():
    network = network_at(*scatter(CENTRE, 200, 30))
    storm = simulate(network, scatter(CENTRE, 100, 30), timing_error_us=2.5)
    located = run(network, storm.pulses)
    assert "singular" not in reasons(located).values()
    assert sum(len(event.pulses) > 15 for event in located.events) == 30
    assert located.warnings["poor_fits"].params["count"] == sum(event.poor_fit for event in located.events) > 5
    assert not any(event.poor_fit for event in run(network, storm.pulses, timing_error_us=2.5).events)


@pytest.mark.parametrize("calibrate", [False, True])
def test_times_in_whole_milliseconds_are_refused(calibrate):
    with pytest.raises(InputError) as refusal:
        run(FIVE, [Pulse(station.name, "2024-07-01T08:00:00.100Z") for station in FIVE], calibrate)
    assert (refusal.value.field, refusal.value.code) == ("pulses", "too_coarse")


@pytest.mark.parametrize("step_us", [10, 100])
def test_rounded_times_widen_the_ellipse(step_us):
    located = run(FIVE, rounded(exact(FIVE, *HERE), step_us))
    (event,) = located.events
    assert miss_km(event, *HERE) < 3 * event.ellipse.semi_major_km
    assert located.warnings["coarse_times"].params["step_us"] == step_us


def test_one_stations_rounding_is_its_own_and_rounding_under_the_noise_is_none():
    storm = simulate(NINE, scatter(CENTRE, 100, 20), within_us=10_000)
    located = run(NINE, rounded(storm.pulses, 100, ["S3"]))
    assert (located.warnings["coarse_times"].params["names"], located.unmatched) == ("S3", ())
    assert not run(NINE, rounded(storm.pulses, 1)).warnings


@pytest.mark.parametrize(("range_km", "warned"), [(120, True), (2000, False)])
def test_a_range_that_the_pulses_outrun_is_named(range_km, warned):
    storm = simulate(SHARED, scatter(CENTRE, 200, 40), timing_error_us=1, strays=0.05, gap_us=1e6)
    warnings = run(SHARED, storm.pulses, range_km=range_km).warnings
    assert ("range_too_short" in warnings) == warned
    assert not warned or warnings["range_too_short"].params["distance_km"] > 2 * range_km
