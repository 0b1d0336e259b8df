import math
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
import shapely

from locator import Detection, Grid, Network, Settings, Station, evaluate
from locator.presets import PAPER_GRID
from locator.studies import OptimiseStudy, optimise
from tests.locator.studies.problems import GRID, added, apart_km, disc, served_km2, stations, worst_km2

BOUND = Settings(method="bound")
QUICK = 0.05


def three_of(count, seed, settings, **more):
    existing, candidates = stations(seed, 3, 110, "E"), stations(seed + 50, count, 220)
    return OptimiseStudy(stations=existing, candidates=candidates, add=3, settings=settings, grid=GRID, **more)


@pytest.mark.parametrize(
    ("count", "seed", "settings"),
    [
        (16, 0, Settings(trials=64)),
        (16, 1, Settings(method="bound", range_km=230)),
        (12, 2, Settings(method="bound", detection=Detection())),
        (10, 3, Settings(method="weighted", trials=16, range_km=200, bearing_error_deg=1)),
    ],
    ids=["linear", "range", "detection", "bearings"],
)
def test_it_finds_the_best_of_all_choices_by_trying_all_and_by_searching(count, seed, settings):
    study = three_of(count, seed, settings)
    best_km2 = max(served_km2(study, [*study.stations, *three]) for three in combinations(study.candidates, 3))
    # With the lesser effort there are fewer steps than choices, so it has to search.
    for effort in (0.1, math.comb(count, 3) / 6000):
        found_km2 = served_km2(study, [*study.stations, *added(optimise(study, effort=effort))])
        assert math.sqrt(found_km2 / best_km2) > 0.995


def test_surviving_an_outage_maximises_the_worst_case():
    study = three_of(9, 4, Settings(method="bound", range_km=280), survive_outage=True)
    best_km2 = max(worst_km2(study, [*study.stations, *three]) for three in combinations(study.candidates, 3))
    result = optimise(study, effort=QUICK)
    assert worst_km2(study, [*study.stations, *added(result)]) == pytest.approx(best_km2)
    assert result.steps[-1].worst_case.served_km2 == pytest.approx(best_km2)
    assert sum(site.worst_case_gain_km2 for site in result.sites) == pytest.approx(best_km2)
    careless = optimise(replace(study, survive_outage=False), effort=QUICK)
    assert worst_km2(study, [*study.stations, *added(careless)]) < best_km2


def test_five_free_stations_beat_the_papers_best_also_with_another_seed():
    result = optimise(OptimiseStudy(add=5, allowed=disc(141.4)), effort=0.5)
    assert all(apart_km(station, Station("", 39, 116)) <= 141.4 for station in added(result))
    assert not result.after.coverage(1).clipped
    again = evaluate(Network(added(result)), PAPER_GRID, Settings(seed=9))
    assert min(error_map.coverage(1).equivalent_radius_km for error_map in (result.after, again)) >= 158
    assert result.before is None
    assert [step.served_km2 for step in result.steps[:4]] == [0] * 4


def test_every_figure_is_that_of_a_plain_evaluation():
    existing, candidates, region = stations(5, 5, 120, "E"), stations(6, 30, 250), disc(260)
    settings = Settings(trials=100, range_km=220)
    study = OptimiseStudy(stations=existing, candidates=candidates, add=3, settings=settings, region=region, grid=GRID)
    result = optimise(study, effort=QUICK)
    plain = [evaluate(Network([*existing, *added(result)[:n]]), GRID, settings, region=region) for n in range(4)]
    assert [step.coverage[0] for step in result.steps] == [error_map.coverage(1) for error_map in plain]
    for kept, error_map in ((result.before, plain[0]), (result.after, plain[-1])):
        np.testing.assert_array_equal(kept.mean_error_km, error_map.mean_error_km)
    areas_km2 = [served_km2(study, error_map.scenario.network.stations) for error_map in plain]
    assert [site.gain_km2 for site in result.sites] == pytest.approx([b - a for a, b in pairwise(areas_km2)])
    assert [candidates[site.candidate] for site in result.sites] == added(result)


def test_where_all_is_covered_the_lowest_error_wins():
    existing, candidates, region = stations(7, 5, 150, "E"), stations(8, 12, 220), disc(60)
    settings, grid = Settings(method="bound", thresholds_km=[20]), Grid(38.3, 39.7, 115.1, 116.9, 0.1)
    study = OptimiseStudy(stations=existing, candidates=candidates, add=2, settings=settings, region=region, grid=grid)
    weights = region.cell_areas_km2(grid)
    maps = (evaluate(Network([*existing, *two]), grid, settings) for two in combinations(candidates, 2))
    least_km = min(np.average(error_map.mean_error_km, weights=weights) for error_map in maps)
    result = optimise(study, effort=QUICK)
    assert result.steps[-1].mean_error_km == pytest.approx(least_km)
    assert (result.warnings[0].code, result.warnings[0].details) == ("all_covered", {"added": 0})


def test_it_repeats_whatever_the_threads_and_follows_the_seed():
    study = OptimiseStudy(add=5, allowed=disc(100), settings=BOUND, grid=GRID)
    first = optimise(study, effort=QUICK, threads=1)
    assert optimise(replace(study), effort=QUICK, threads=3).sites == first.sites
    assert optimise(replace(study, settings=replace(BOUND, seed=1)), effort=QUICK).sites != first.sites


@pytest.mark.parametrize("listed", [False, True], ids=["area", "candidates"])
def test_sites_keep_to_the_allowed_area_and_the_spacing_across_180(listed):
    centre = (-17, 179.8)
    existing = stations(9, 2, 60, "N", centre)
    allowed, excluded = disc(160, centre), disc(110, (-16.2, -179.6))
    candidates = stations(10, 300, 300, "C", centre) if listed else None
    rules = {"allowed": allowed, "excluded": excluded, "min_spacing_km": 90, "candidates": candidates}
    result = optimise(OptimiseStudy(stations=existing, add=4, settings=BOUND, **rules), effort=QUICK)
    for site in added(result):
        assert shapely.intersects_xy(allowed.geometry, site.lon, site.lat)
        assert not shapely.intersects_xy(excluded.geometry, site.lon, site.lat)
        assert min(apart_km(site, other) for other in [*existing, *added(result)] if other is not site) >= 90
    assert len({station.name for station in result.after.scenario.network}) == 6
    assert result.after.grid.east < result.after.grid.west
    assert not result.after.coverage(1).clipped
    assert ("candidates_skipped" in [warning.code for warning in result.warnings]) == listed


def test_a_few_good_sensors_are_found_among_thousands_of_poor_ones():
    candidates = stations(11, 4995, 150, timing_error_us=20) + stations(12, 5, 150, "Good", timing_error_us=0.2)
    result = optimise(OptimiseStudy(candidates=candidates, add=5, settings=BOUND, grid=GRID), effort=0.2)
    assert sorted(site.candidate for site in result.sites) == list(range(4995, 5000))


def test_short_ranged_stations_gather_in_a_wide_area():
    settings = Settings(method="bound", range_km=100, thresholds_km=[5])
    result = optimise(OptimiseStudy(add=5, allowed=disc(900), settings=settings), effort=0.15)
    assert result.steps[-1].served_km2 > 0.4 * math.pi * 100**2


def test_the_gap_in_a_large_network_is_filled():
    gap = Station("", 40, 118)
    existing = [one for one in stations(13, 300, 700, "E") if apart_km(one, gap) > 190]
    settings, grid = Settings(method="bound", range_km=200), Grid(34, 44, 110, 122, 0.2)
    study = OptimiseStudy(stations=existing, add=2, region=disc(480), settings=settings, grid=grid)
    result = optimise(study, effort=QUICK)
    assert apart_km(added(result)[0], gap) < 250
    assert result.steps[0].coverage[0].region_fraction < 0.995
    assert result.steps[-1].coverage[0].region_fraction == pytest.approx(1)


def test_progress_rises_to_one_and_an_exception_from_it_stops_the_search():
    study, shares = three_of(40, 14, BOUND), []
    optimise(study, effort=QUICK, progress=shares.append)
    assert min(np.diff(shares)) > -1e-9
    assert shares[-1] == pytest.approx(1)

    def stop_at_the_twentieth(share):
        shares.append(share)
        if len(shares) == 20:
            raise TimeoutError

    shares.clear()
    with pytest.raises(TimeoutError):
        optimise(study, progress=stop_at_the_twentieth)
    assert len(shares) == 20
