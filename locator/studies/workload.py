"""How much work a study is, found without doing it."""

import math
from collections.abc import Callable
from dataclasses import replace

from locator.computing.cost import estimated_seconds, tracing_seconds, tracing_work, work
from locator.computing.preview import roughened
from locator.inputs.scenario import Scenario
from locator.studies.baseline import BaselineStudy
from locator.studies.effort import plan_effort
from locator.studies.outage import MOST_CRITICAL, OutageStudy
from locator.studies.siting import OptimiseStudy

Study = BaselineStudy | OutageStudy | OptimiseStudy
# A cell of the bound takes about as long as this many simulated strokes.
BOUND_TRIALS = 10


def total_work(study: Study) -> float:
    """Cells × trials × stations in range, summed over the study's full evaluations."""
    each = sum(map(_counted_work, study.scenarios()))
    finalists = plan_effort(study).finalists if isinstance(study, OptimiseStudy) else 0
    return each * _evaluations(study, finalists) + sum(map(tracing_work, study.scenarios())) * _tracings(study)


def total_seconds(study: Study) -> float:
    """On one core, to within a small factor."""
    if not isinstance(study, OptimiseStudy):
        return full_evaluation_seconds(study, 0)
    effort = plan_effort(study)
    return effort.rough.seconds + effort.fine.seconds + full_evaluation_seconds(study, effort.finalists)


def critical_work(study: OptimiseStudy) -> float:
    """What finding the critical stations before and after adds to `total_work`."""
    return _critical_cost(study, _counted_work)


def critical_seconds(study: OptimiseStudy) -> float:
    return _critical_cost(study, _solving_seconds)


def _critical_cost(study: OptimiseStudy, cost: Callable[[Scenario], float]) -> float:
    scenario = study.scenarios()[0]
    maps, stations = _outage_maps(scenario), len(scenario.network)
    if stations <= MOST_CRITICAL:
        return 2 * maps * cost(scenario)
    return 2 * maps * (cost(roughened(scenario)) + cost(scenario) * MOST_CRITICAL / stations)


def _counted_work(scenario: Scenario) -> float:
    return work(replace(scenario, terrain=None)) * (BOUND_TRIALS if scenario.settings.method == "bound" else 1)


def full_evaluation_seconds(study: Study, finalists: int) -> float:
    scenarios = study.scenarios()
    solving = sum(map(_solving_seconds, scenarios)) * _evaluations(study, finalists)
    return solving + sum(map(tracing_seconds, scenarios)) * _tracings(study)


def _solving_seconds(scenario: Scenario) -> float:
    return estimated_seconds(replace(scenario, terrain=None))


def _tracings(study: Study) -> int:
    """About how many times a scenario's paths are traced. Layouts on one grid share their stations' paths."""
    if isinstance(study, BaselineStudy):
        return len(study.settings.thresholds_km)
    return 1 if isinstance(study, OutageStudy) else 3


def _evaluations(study: Study, finalists: int) -> float:
    """How many times each of the study's scenarios is evaluated."""
    if isinstance(study, BaselineStudy):
        return len(study.settings.thresholds_km)
    with_outages = 1 + _outage_maps(study.scenarios()[0])
    if isinstance(study, OutageStudy):
        return with_outages
    return (finalists + study.add + 1) * (with_outages if study.survive_outage else 1)


def _outage_maps(scenario: Scenario) -> float:
    """An outage is evaluated again only within the station's range."""
    grid_km2 = float(scenario.grid.cell_areas_km2.sum()) * scenario.grid.shape[1]
    ranges_km = [station.range_km or scenario.settings.range_km or math.inf for station in scenario.network]
    return sum(min(math.pi * range_km**2 / grid_km2 + 0.02, 1) for range_km in ranges_km)
