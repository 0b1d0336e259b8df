from dataclasses import replace

import numpy as np
import pytest

from locator import Detection, Network, Settings, Station, evaluate
from locator.presets import PRESETS
from locator.studies import OutageStudy, critical_stations, rank_outages
from tests.locator.studies.problems import GRID, disc, served_km2, stations


def without(layout, index):
    return [*layout[:index], *layout[index + 1 :]]


@pytest.mark.parametrize(
    "settings",
    [
        Settings(trials=100),
        Settings(trials=100, range_km=200),
        Settings(method="weighted", trials=16, range_km=180, bearing_error_deg=1),
        Settings(method="bound", range_km=260, detection=Detection(min_efficiency=0.6)),
    ],
    ids=["linear", "range", "bearings", "detection"],
)
def test_rows_and_the_worst_case_map_are_those_of_plain_evaluations(settings):
    layout, region = stations(1, 11, 220), disc(200)
    study = OutageStudy(Network(layout), settings, GRID, region)
    result = rank_outages(study)
    plain = [evaluate(Network(without(layout, index)), GRID, settings, region=region) for index in range(11)]
    assert sorted(row.index for row in result.rows) == list(range(11))
    for row in result.rows:
        assert row.station == layout[row.index]
        assert row.coverage == tuple(plain[row.index].coverage(km) for km in (1, 5))
        assert row.lost_km2 == pytest.approx(served_km2(study, layout) - served_km2(study, without(layout, row.index)))
    losses = [row.lost_km2 for row in result.rows]
    assert losses == sorted(losses, reverse=True)
    assert losses[0] > 0
    worst_km = np.max([error_map.mean_error_km for error_map in plain], axis=0)
    assert np.array_equal(np.isnan(result.worst_case.mean_error_km), np.isnan(worst_km))
    np.testing.assert_allclose(result.worst_case.mean_error_km[worst_km < 20], worst_km[worst_km < 20], rtol=0.01)
    least = np.min([error_map.layers["detection_efficiency"] for error_map in plain], axis=0)
    assert np.array_equal(result.worst_case.layers["detection_efficiency"], least)


def test_with_uptime_the_worst_case_has_the_largest_median_and_the_least_flash_efficiency():
    layout = stations(1, 7, 150)
    settings = Settings(method="bound", trials=128, availability=0.9, error_measure="median", detection=Detection())
    worst = rank_outages(OutageStudy(Network(layout), settings, GRID, disc(200))).worst_case
    plain = [evaluate(Network(without(layout, index)), GRID, settings).layers for index in range(7)]
    np.testing.assert_array_equal(worst.layers["median_error_km"], np.max([one["median_error_km"] for one in plain], 0))
    np.testing.assert_array_equal(
        worst.layers["flash_efficiency"], np.min([one["flash_efficiency"] for one in plain], 0)
    )


def test_the_centre_of_the_papers_five_matters_most_and_the_grid_holds_the_area():
    result = rank_outages(OutageStudy(PRESETS["rectangle5"].network, Settings(trials=128)))
    assert (result.rows[0].station.lat, result.rows[0].station.lon) == (39, 116)
    assert result.rows[0].lost_fraction > 0.99
    assert not any(result.intact.coverage(km).clipped for km in (1, 5))


def test_four_stations_have_none_to_spare():
    result = rank_outages(OutageStudy(Network(stations(2, 4, 150)), Settings(method="bound"), GRID))
    assert [(row.can_locate, row.lost_fraction) for row in result.rows] == [(False, 1)] * 4
    assert np.isnan(result.worst_case.mean_error_km).all()
    assert (result.worst_case.layers["stations_in_range"] == 3).all()
    assert result.warnings[0].code == "no_spare_station"


def test_an_outage_that_leaves_a_line_locates_nothing():
    layout = [*(Station(f"L{i}", 38 + i / 2, 116) for i in range(4)), Station("Off", 39, 117.5)]
    first = rank_outages(OutageStudy(Network(layout), Settings(method="bound"), GRID)).rows[0]
    assert (first.station.name, first.can_locate, first.served_km2) == ("Off", False, 0)


def test_losing_the_only_bearing_changes_cells_beyond_its_range():
    layout = stations(3, 8, 200)
    layout[0] = replace(layout[0], bearing_error_deg=1, range_km=30)
    study = OutageStudy(Network(layout), Settings(method="bound", range_km=170), GRID, threshold_km=2)
    row = next(row for row in rank_outages(study).rows if row.index == 0)
    assert row.served_km2 == pytest.approx(served_km2(study, layout[1:]))
    assert [coverage.threshold_km for coverage in row.coverage] == [2, 1, 5]


@pytest.mark.parametrize("count", [7, 26])
def test_a_maps_critical_stations_are_the_first_of_an_outage_study(count):
    study = OutageStudy(Network(stations(3, count, 280)), Settings(method="bound", range_km=170), GRID, disc(260))
    whole = rank_outages(study)
    found = critical_stations(whole.intact, study.threshold_km)
    assert len(found) == min(count, 20)
    assert found[0].lost_km2 > 0
    assert found[:7] == whole.rows[:7]
