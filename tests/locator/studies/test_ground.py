"""Studies over a terrain, with offsets, and of sources aloft, against plain evaluations."""

from dataclasses import replace
from itertools import combinations

import pytest

from locator import Grid, InputError, Network, Settings, Station, Terrain, Vhf, evaluate
from locator.ground import paths
from locator.studies import BaselineStudy, OptimiseStudy, OutageStudy, optimise, rank_outages, sweep_baselines
from tests.locator.ground import plain
from tests.locator.studies.problems import added, disc, stations

CENTRE = (31.0, 111.0)
TERRAIN = Terrain(plain.mountains(3, (241, 241), 2500, smooth=2), 30, 110, 1 / 120)
GRID = Grid(30.1, 31.9, 110.1, 111.9, 0.06)
SHARP = Settings(method="bound", timing_error_us=0.1, thresholds_km=[0.07])
ALOFT = Settings(method="bound", timing_error_us=0.05, source_altitude_km=7, thresholds_km=[0.1])
CASES = {
    "terrain": (SHARP, TERRAIN),
    "terrain and range": (replace(SHARP, range_km=110, conductivity_s_per_m=0.01), TERRAIN),
    "aloft": (replace(ALOFT, max_vertical_error_km=0.2), None),
    "shadows": (replace(ALOFT, vhf=Vhf(threshold_dbm=-75)), TERRAIN),
}


def area_km2(layout, settings, terrain):
    return evaluate(Network(layout), GRID, settings, terrain=terrain).coverage(settings.thresholds_km[0]).area_km2


@pytest.mark.parametrize("case", CASES)
def test_each_outage_is_a_plain_evaluation(case):
    settings, terrain = CASES[case]
    layout = stations(1, 8, 70, centre=CENTRE)
    layout[2] = replace(layout[2], time_offset_us=0.2)
    result = rank_outages(OutageStudy(Network(layout), settings, GRID, terrain=terrain))
    assert result.served_km2 > 0
    assert result.intact.scenario.terrain is terrain
    for row in result.rows:
        assert row.served_km2 == pytest.approx(
            area_km2([one for one in layout if one != row.station], settings, terrain)
        )


def test_outages_trace_each_station_once(monkeypatch):
    traced, trace = [], paths.trace
    monkeypatch.setattr(paths, "trace", lambda *values: traced.append(len(values[3])) or trace(*values))
    network, settings = Network(stations(5, 9, 70, centre=CENTRE)), replace(SHARP, range_km=100, thresholds_km=[0.01])
    rank_outages(OutageStudy(network, settings, GRID, terrain=TERRAIN))
    assert 0 < sum(traced) < 9 * GRID.size


@pytest.mark.parametrize("case", CASES)
def test_the_optimiser_finds_what_trying_every_pair_does(case):
    settings, terrain = CASES[case]
    fixed, sites = stations(2, 5, 60, "S", CENTRE), stations(3, 8, 80, centre=CENTRE)
    result = optimise(
        OptimiseStudy(stations=fixed, add=2, candidates=sites, settings=settings, grid=GRID, terrain=terrain)
    )
    best_km2 = max(area_km2([*fixed, *pair], settings, terrain) for pair in combinations(sites, 2))
    assert result.steps[-1].served_km2 == pytest.approx(best_km2)
    assert area_km2([*fixed, *added(result)], settings, terrain) == pytest.approx(best_km2)
    assert best_km2 > 0


def test_the_optimiser_passes_over_a_site_with_a_late_clock():
    fixed, sites = stations(2, 4, 60, "S", CENTRE), stations(3, 8, 80, centre=CENTRE)
    study = OptimiseStudy(stations=fixed, candidates=sites, settings=SHARP, grid=GRID)
    best = optimise(study).sites[0].candidate
    sites[best] = replace(sites[best], time_offset_us=2)
    assert optimise(replace(study, candidates=sites)).sites[0].candidate != best


def test_free_sites_are_placed_over_a_terrain():
    fixed = stations(2, 4, 60, "S", CENTRE)
    study = OptimiseStudy(stations=fixed, settings=SHARP, grid=GRID, allowed=disc(80, CENTRE), terrain=TERRAIN)
    found_km2 = area_km2([*fixed, *added(optimise(study, effort=0.1))], SHARP, TERRAIN)
    assert found_km2 >= max(area_km2([*fixed, site], SHARP, TERRAIN) for site in stations(4, 20, 80, centre=CENTRE))


def test_sources_aloft_need_six_stations():
    with pytest.raises(InputError, match="add at least 4"):
        OptimiseStudy(
            stations=[Station("A", 31, 111), Station("B", 31.2, 111)], add=3, settings=ALOFT, allowed=disc(50)
        )


def test_a_baseline_study_uses_the_terrain():
    study = BaselineStudy(centre=CENTRE, baselines_km=[60], settings=SHARP)
    smooth, rough = (
        sweep_baselines(replace(study, terrain=one)).rows[0].coverage[0].area_km2 for one in (None, TERRAIN)
    )
    assert 0 < rough < 0.9 * smooth
