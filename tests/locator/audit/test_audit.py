"""Audits of made-up catalogues, whose sensors are known."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from benchmarks.networks import Truth, as_adtd, province, record, with_names
from locator import Catalogue, Detection, Grid, InputError, Network, Region, Settings, evaluate
from locator.audit import AuditStudy, audit
from locator.shapes import place_ring

NETWORK = province(9)
FAULTY = Truth(down={4: (0, 9), 1: (2, 3)}, own_thresholds_ka={5: 22}, own_saturations_ka={7: 90})


def values_of(result):
    return {one.name: one.value for one in result.parameters}


def kept_of(result):
    return {one.name for one in result.parameters if not one.fitted}


def findings_of(result):
    return {row.name: row.findings for row in result.stations if row.findings}


def codes_of(result):
    return [warning.code for warning in result.warnings]


def joined(first, second):
    return {
        name: values if name == "sensor_names" else np.concatenate([values, second[name]])
        for name, values in first.items()
    }


@pytest.fixture(scope="module")
def faulty():
    return record(NETWORK, FAULTY, 12_000)


@pytest.fixture(scope="module")
def named(faulty):
    return audit(AuditStudy(with_names(faulty), NETWORK, Settings(method="bound", detection=Detection())))


@pytest.fixture(scope="module")
def small():
    return record(NETWORK, Truth(), 2000)


def test_names_give_back_the_sensors_and_the_currents(named):
    truth = {
        "detection.threshold_ka": 9,
        "detection.threshold_spread": 0.3,
        "detection.median_ka": 20,
        "detection.sigma_ln": 0.7,
        "availability": 0.95,
        "timing_error_us": 0.4,
        "bearing_error_deg": 0.8,
        "min_stations": 2,
    }
    assert {name: values_of(named)[name] for name in truth} == pytest.approx(truth, rel=0.05)
    assert {"detection.saturation_ka", "noise_ka", "max_ellipse_km", "range_km"} == kept_of(named)
    for one in named.parameters:
        if one.name in ("detection.threshold_ka", "detection.median_ka"):
            assert 0.85 * truth[one.name] < one.interval[0] < one.value < one.interval[1] < 1.15 * truth[one.name]
    assert not named.warnings


def test_names_tell_dead_interrupted_deaf_and_overloaded_stations_apart(named):
    assert findings_of(named) == {"S5": ("down",), "S2": ("was_down",), "S6": ("deaf",), "S8": ("overloaded",)}
    dead, interrupted, deaf = named.stations[:3]
    assert (dead.availability, dead.reported_fraction) == (0, 0)
    assert deaf.threshold_ka == pytest.approx(22, rel=0.1)
    assert interrupted.availability == pytest.approx(0.95 * 4 / 6, abs=0.03)
    ((start, end),) = [(np.datetime64(one.start), np.datetime64(one.end)) for one in interrupted.outages]
    assert max(abs(start - np.datetime64("2024-06-03")), abs(end - np.datetime64("2024-06-05"))) < np.timedelta64(
        1, "h"
    )


def test_counts_alone_give_back_the_threshold_and_the_current_and_find_the_dead_station(faulty):
    result = audit(AuditStudy(as_adtd(faulty), NETWORK, Settings(method="weighted", timing_error_us=0.7)))
    values = values_of(result)
    assert [values["detection.threshold_ka"], values["detection.median_ka"]] == pytest.approx([9, 20], rel=0.1)
    assert (result.stations[0].name, result.stations[0].findings) == ("S5", ("down",))
    assert findings_of(result)["S2"] == ("was_down",)
    assert not {"S1", "S3", "S4", "S7", "S9"} & set(findings_of(result))
    assert "timing_error_us" in kept_of(result)
    assert (values["timing_error_us"], values["bearing_error_deg"]) == (0.7, 0.5)
    assert codes_of(result) == ["bearings_assumed"]


def test_on_days_left_out_the_fitted_sensors_agree_and_the_assumed_do_not(named):
    checks = named.checks
    assert (checks.left_out, checks.groups) == ("days", 5)
    assert checks.fitted.ellipses_within_tolerance > 0.95 > 0.2 > checks.assumed.ellipses_within_tolerance
    for band in (band for band in checks.by_distance if band.strokes > 300):
        assert band.fitted.sensors == pytest.approx(band.measured.sensors, rel=0.1)
        assert band.fitted.median_current_ka == pytest.approx(band.measured.median_current_ka, rel=0.12)
        assert band.assumed.sensors > 1.1 * band.measured.sensors
    assert sum(band.strokes for band in checks.by_current) == checks.whole.strokes


def test_the_engine_gives_the_fitted_plan_the_efficiency_that_the_truth_has(faulty, named):
    fitted, radius_km = named.fitted, NETWORK.radius_km + 100
    (lat, lon), reach = NETWORK.centre, radius_km / 90
    grid = Grid.covering(lat - reach, lat + reach, lon - reach, lon + reach, 0.2)
    efficiencies = evaluate(fitted.network, grid, fitted.settings).layers["detection_efficiency"]
    from_centre_km = 111 * np.hypot(
        grid.lats[:, None] - lat, (grid.lons - lon) * np.cos(np.radians(grid.lats))[:, None]
    )
    assert efficiencies[from_centre_km < radius_km].mean() == pytest.approx(len(faulty["lats"]) / 12_000, abs=0.03)


def test_allowing_for_missed_strokes_gives_the_share_of_all_that_fell(faulty, named):
    """Strokes fell evenly, so that is the share of the area."""
    fitted = named.fitted
    disc = shapely.Polygon(
        [
            (one.lon, one.lat)
            for one in place_ring(NETWORK.centre, NETWORK.radius_km + 100, list(range(0, 360, 5)), False)
        ]
    )

    def coverage(settings, catalogue=fitted.catalogue):
        region = Region.from_geojson(disc.__geo_interface__)
        return evaluate(
            fitted.network, replace(fitted.grid, step_deg=0.1), settings, region=region, catalogue=catalogue
        ).coverage(1)

    found = coverage(fitted.settings)
    assert found.corrected_stroke_fraction == pytest.approx(found.region_fraction, rel=0.06)
    assert found.stroke_fraction > 1.2 * found.region_fraction
    uncorrected = replace(fitted.settings, missed_strokes=replace(fitted.settings.missed_strokes, max_weight=1))
    assert coverage(uncorrected).corrected_stroke_fraction == pytest.approx(found.stroke_fraction)
    assert (
        coverage(fitted.settings, Catalogue(faulty["lats"], faulty["lons"], id="another")).corrected_stroke_fraction
        is None
    )


def test_a_processor_that_drops_large_ellipses_is_found_and_allowed_for():
    truth = Truth(threshold_ka=12, max_ellipse_km=1.5, noise_ka=0.3, saturation_ka=500)
    values = values_of(audit(AuditStudy(with_names(record(NETWORK, truth, 6000)), NETWORK)))
    expected = {"max_ellipse_km": 1.5, "noise_ka": 0.3, "detection.threshold_ka": 12, "detection.median_ka": 20}
    assert {name: values[name] for name in expected} == pytest.approx(expected, rel=0.1)
    assert values["detection.saturation_ka"] == pytest.approx(500, rel=0.35)


def test_a_network_of_times_alone_with_a_hard_threshold_is_fitted_as_one():
    truth = Truth(threshold_ka=5, spread=1e-6, availability=1, min_stations=4, bearing_error_deg=1e5)
    values = values_of(audit(AuditStudy(with_names(record(NETWORK, truth, 2000)), NETWORK, Settings(range_km=100))))
    names = ("min_stations", "bearing_error_deg", "detection.threshold_spread", "range_km")
    assert [values[name] for name in names] == [4, None, 0, None]


def test_a_change_within_the_period_is_dated(small):
    later = record(NETWORK, Truth(threshold_ka=15, timing_error_us=1.2), 2000, first_day=6, seed=2)
    result = audit(AuditStudy(with_names(joined(small, later)), NETWORK))
    threshold, timing = (warning.params for warning in result.warnings[:2])
    assert codes_of(result)[:2] == ["threshold_changed", "timing_changed"]
    assert (threshold["last"], threshold["first"]) == (timing["last"], timing["first"]) == ("2024-06-06", "2024-06-07")
    found = [float(one[when]) for one in (threshold, timing) for when in ("before", "after")]
    assert found == pytest.approx([9, 15, 0.4, 1.2], rel=0.1)


def test_one_day_is_too_few_and_no_times_give_no_intervals():
    columns = record(NETWORK, Truth(), 1500, days=1)
    assert codes_of(audit(AuditStudy(with_names(columns), NETWORK))) == ["few_days", "hours_left_out"]
    result = audit(AuditStudy(with_names(columns | {"times": None, "stroke_types": "both"}), NETWORK))
    assert codes_of(result) == ["no_times", "cloud_pulses"]
    assert not any(one.interval for one in result.parameters)


def test_stations_in_the_wrong_places_do_not_fit(small):
    stations = NETWORK.stations
    moved = [replace(one, name=other.name) for one, other in zip(stations, [*stations[4:], *stations[:4]], strict=True)]
    assert {"misfit_sensors", "misfit_ellipses"} <= set(codes_of(audit(AuditStudy(with_names(small), Network(moved)))))


def test_what_two_stations_cannot_tell_is_kept():
    pair, assumed = province(2), Settings(method="bound", bearing_error_deg=1, detection=Detection(threshold_ka=8))
    result = audit(AuditStudy(with_names(record(pair, Truth(), 600)), pair, assumed))
    assert {"detection.threshold_ka", "availability"} < kept_of(result)
    assert (result.fitted.settings.detection.threshold_ka, result.fitted.network) == (8, pair)
    assert values_of(result)["timing_error_us"] == pytest.approx(0.4, rel=0.05)
    assert "threshold_kept" in codes_of(result)


def test_a_network_that_hears_nearly_everything_is_not_taken_to_need_more_stations():
    five = province(5)
    catalogue = with_names(record(five, Truth(threshold_ka=0.5), 1000))
    result = audit(AuditStudy(catalogue, five, Settings(method="bound", bearing_error_deg=1)))
    assert "min_stations" in kept_of(result)
    assert values_of(result)["detection.median_ka"] == pytest.approx(20, rel=0.1)


def test_sensors_match_stations_by_number_and_the_others_are_listed(small):
    catalogue = with_names(small | {"sensor_names": tuple(map(str, range(41, 50)))})
    network = Network([replace(one, name=f"{number}.0") for number, one in enumerate(NETWORK.stations[:8], 41)])
    result = audit(AuditStudy(catalogue, network))
    assert (result.by_name, result.unmatched_sensors, codes_of(result)) == (True, ("49",), ["unmatched_sensors"])
    assert values_of(result)["detection.threshold_ka"] == pytest.approx(9, rel=0.1)
    assert codes_of(audit(AuditStudy(catalogue, NETWORK))) == ["unmatched_sensors", "names_unused"]


@pytest.mark.parametrize(
    ("lacking", "named_columns"),
    [
        (["currents_ka"], ["peak currents"]),
        (["sensor_counts"], ["sensors"]),
        (["currents_ka", "sensor_counts"], ["peak currents", "sensors"]),
    ],
)
def test_a_catalogue_that_cannot_support_a_fit_names_its_missing_columns(small, lacking, named_columns):
    columns = {name: small[name] for name in ("lats", "lons", "currents_ka", "sensor_counts") if name not in lacking}
    with pytest.raises(InputError) as refusal:
        audit(AuditStudy(Catalogue(**columns), NETWORK))
    assert refusal.value.code == "missing_columns"
    assert [name for name in ("peak currents", "sensors") if name in str(refusal.value)] == named_columns


def test_a_catalogue_of_another_place_is_refused(small):
    with pytest.raises(InputError, match="This catalogue has 0"):
        audit(AuditStudy(with_names(small | {"lons": small["lons"] - 150}), NETWORK))


@pytest.mark.parametrize("shift_deg", [0, 68.7])
def test_without_stations_it_gives_what_was_measured_by_district_and_by_cell(small, shift_deg):
    lons = (small["lons"] + shift_deg + 180) % 360 - 180
    boxes = {
        "North": shapely.box(108 + shift_deg, 30, 115 + shift_deg, 33),
        "Empty": shapely.box(108 + shift_deg, 40, 109 + shift_deg, 41),
    }
    region = Region.with_districts([{"name": name, "geometry": box.__geo_interface__} for name, box in boxes.items()])
    catalogue = with_names(small | {"lons": lons})
    result = audit(AuditStudy(catalogue, region=region))
    north, empty = result.measured.districts
    inside = shapely.intersects_xy(boxes["North"], small["lons"] + shift_deg, small["lats"])
    counts = small["sensor_counts"][inside]
    expected = [
        counts.mean(),
        np.mean(counts == 2),
        -np.median(small["currents_ka"][inside]),
        np.median(small["semi_major_km"][inside]),
    ]
    assert (result.fitted, north.strokes, empty.strokes, empty.measured.sensors) == (None, inside.sum(), 0, None)
    assert list(vars(north.measured).values()) == pytest.approx(expected, rel=1e-3)
    whole = audit(AuditStudy(catalogue)).measured
    counted = catalogue.on(whole.grid).raster(whole.grid).ravel()
    assert {cell.key: cell.strokes for cell in whole.cells} == {
        int(n): counted[n] for n in np.flatnonzero(counted >= 5)
    }
    assert sum(cell.strokes for cell in whole.cells) > 0.9 * len(lons)
