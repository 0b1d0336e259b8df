"""How much work a study is, found without doing it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from locator.computing.cost import estimated_seconds, tracing_seconds, tracing_work, work
from locator.computing.preview import roughened
from locator.inputs.scenario import Scenario
from locator.studies.baseline import BaselineStudy
from locator.studies.effort import plan_effort
from locator.studies.outage import MOST_CRITICAL, OutageStudy
from locator.studies.siting import OptimiseStudy

# A cell of the bound takes about as long as this many simulated strokes.
BOUND_TRIALS = 10


class Workload(NamedTuple):
    work: float  # cells × trials × stations in range, summed over the full evaluations
    seconds: float  # on one core, to within a small factor


def workload(scenarios: Sequence[Scenario], evaluations: float, tracings: int = 1) -> Workload:
    """Of evaluating each scenario so many times. Layouts on one grid share their paths, so those are traced less."""
    return Workload(
        sum(_counted_work(one) * evaluations + tracing_work(one) * tracings for one in scenarios),
        sum(_solving_seconds(one) * evaluations + tracing_seconds(one) * tracings for one in scenarios),
    )


def baseline_workload(study: BaselineStudy) -> Workload:
    thresholds = len(study.settings.thresholds_km)
    return workload(study.scenarios(), thresholds, thresholds)


def outage_workload(study: OutageStudy) -> Workload:
    scenarios = study.scenarios()
    return workload(scenarios, 1 + _outage_maps(scenarios[0]))


def optimise_workload(study: OptimiseStudy) -> Workload:
    effort = plan_effort(study)
    full = full_evaluations(study, effort.finalists)
    return Workload(full.work, effort.rough.seconds + effort.fine.seconds + full.seconds)


def full_evaluations(study: OptimiseStudy, finalists: int) -> Workload:
    """Those of the finalists and the steps, which follow the search."""
    scenarios = study.scenarios()
    maps = 1 + _outage_maps(scenarios[0]) if study.survive_outage else 1
    return workload(scenarios, (finalists + study.add + 1) * maps, 3)


def critical_workload(study: OptimiseStudy) -> Workload:
    """Of finding the critical stations before and after."""
    scenario = study.scenarios()[0]
    maps, stations = _outage_maps(scenario), len(scenario.network)

    def total(cost: Callable[[Scenario], float]) -> float:
        if stations <= MOST_CRITICAL:
            return 2 * maps * cost(scenario)
        return 2 * maps * (cost(roughened(scenario)) + cost(scenario) * MOST_CRITICAL / stations)

    return Workload(total(_counted_work), total(_solving_seconds))


def _counted_work(scenario: Scenario) -> float:
    return work(replace(scenario, terrain=None)) * (BOUND_TRIALS if scenario.settings.method == "bound" else 1)


def _solving_seconds(scenario: Scenario) -> float:
    return estimated_seconds(replace(scenario, terrain=None))


def _outage_maps(scenario: Scenario) -> float:
    """An outage is evaluated again only within the station's range."""
    grid_km2 = float(scenario.grid.cell_areas_km2.sum()) * scenario.grid.shape[1]
    ranges_km = [station.range_km or scenario.settings.range_km or math.inf for station in scenario.network]
    return sum(min(math.pi * range_km**2 / grid_km2 + 0.02, 1) for range_km in ranges_km)
