"""Studies with a catalogue, against plain evaluations."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from locator import Catalogue, InputError, Network, Settings, evaluate
from locator.studies import (
    BaselineStudy,
    OptimiseStudy,
    OutageStudy,
    critical_stations,
    optimise,
    rank_outages,
    sweep_baselines,
)
from tests.locator.studies.problems import GRID, added, disc, served_km2, stations

SETTINGS = Settings(method="bound", range_km=230, thresholds_km=(0.5,))


def storms(seed=0):
    """Two storms off to one side, over a thin background."""
    random = np.random.default_rng(seed)
    points = np.vstack(
        [
            random.normal((40.2, 117.6), 0.25, (3000, 2)),
            random.normal((38.6, 117.9), 0.15, (1500, 2)),
            random.uniform((36, 112), (42, 120), (500, 2)),
        ]
    )
    return Catalogue(*points.T)


def share(study, layout):
    try:
        error_map = evaluate(
            Network(layout), study.grid, study.settings, region=study.region, catalogue=study.catalogue
        )
    except InputError:
        return 0
    return error_map.coverage(study.threshold_km).stroke_fraction


def problem(count=12, **changes):
    sites = {"stations": stations(1, 3, 110, "E"), "candidates": stations(51, count, 260), "add": 3}
    plan = {"settings": SETTINGS, "grid": GRID, "region": disc(300), "catalogue": storms(), "objective": "strokes"}
    return OptimiseStudy(**sites | plan | changes)


def test_it_covers_the_most_strokes_of_all_choices_at_some_cost_in_area():
    study = problem()
    best = max(share(study, [*study.stations, *three]) for three in combinations(study.candidates, 3))
    # With the lesser effort there are fewer steps than choices, so it has to search.
    for effort in (0.03, 0.1):
        result = optimise(study, effort=effort)
        layout = [*study.stations, *added(result)]
        assert result.steps[-1].coverage[0].stroke_fraction == share(study, layout) > 0.995 * best
    total = result.after.strokes.total
    assert sum(site.gain_strokes for site in result.sites) == round(share(study, layout) * total)
    by_area = [*study.stations, *added(optimise(replace(study, objective="area"), effort=0.05))]
    assert share(study, by_area) < 0.9 * best
    assert served_km2(study, by_area) > served_km2(study, layout)


def test_surviving_an_outage_keeps_the_most_strokes():
    study = problem(7, survive_outage=True, settings=replace(SETTINGS, range_km=300))

    def worst(layout):
        return min(share(study, [one for one in layout if one is not down]) for down in layout)

    best = max(worst([*study.stations, *three]) for three in combinations(study.candidates, 3))
    assert best > 0
    assert optimise(study, effort=0.05).steps[-1].worst_case.coverage[0].stroke_fraction == best


def test_free_sites_with_no_region_and_no_grid_go_to_the_storms():
    study = problem(candidates=None, allowed=disc(300), region=None, grid=None)
    by_strokes, by_area = (
        optimise(replace(study, objective=aim), effort=0.05).steps[-1].served_strokes for aim in ("strokes", "area")
    )
    assert by_strokes > max(by_area, 4000)


@pytest.mark.parametrize(
    ("changes", "refusal"),
    [
        ({"catalogue": None}, ("objective", "needs_catalogue")),
        ({"catalogue": Catalogue([0.0], [10.0])}, ("catalogue", "no_strokes")),
        ({"objective": "people"}, ("objective", "invalid_choice")),
    ],
)
def test_an_objective_that_cannot_be_counted_is_refused(changes, refusal):
    with pytest.raises(InputError) as raised:
        problem(**changes)
    assert (raised.value.field, raised.value.code) == refusal


def test_outages_and_baselines_give_the_share_that_an_evaluation_would():
    layout = stations(2, 6, 200)
    study = OutageStudy(Network(layout), SETTINGS, GRID, disc(300), catalogue=storms())
    for row in rank_outages(study).rows:
        assert row.coverage[0].stroke_fraction == share(study, [one for one in layout if one is not row.station])
    sweep = BaselineStudy(baselines_km=[250], settings=SETTINGS, catalogue=storms())
    (row,), (scenario,) = sweep_baselines(sweep).rows, sweep.scenarios()
    again = evaluate(scenario.network, row.grids[0], SETTINGS, catalogue=storms())
    assert row.coverage[0].stroke_fraction == again.coverage(0.5).stroke_fraction > 0


@pytest.mark.parametrize(("count", "range_km"), [(9, 300), (26, 150)])
def test_the_critical_stations_by_strokes_are_those_whose_failure_loses_most_strokes(count, range_km):
    layout = stations(3, count, 280)
    study = OutageStudy(Network(layout), replace(SETTINGS, range_km=range_km), GRID, disc(300), catalogue=storms())
    error_map = evaluate(study.network, GRID, study.settings, region=study.region, catalogue=study.catalogue)
    left = sorted(share(study, [one for one in layout if one is not down]) for down in layout)

    def ranked(**options):
        return [row.coverage[0].stroke_fraction for row in critical_stations(error_map, 0.5, **options)[:5]]

    assert ranked(by_strokes=True) == left[:5] != ranked()
