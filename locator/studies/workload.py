"""How much work a study is, found without doing it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from locator.computing.cost import (
    estimated_seconds,
    outage_maps,
    paths_can_be_kept,
    tracing_seconds,
    tracing_work,
    work,
)
from locator.computing.preview import roughened
from locator.inputs.scenario import Scenario
from locator.studies.baseline import BaselineStudy
from locator.studies.outage import MOST_CRITICAL, OutageStudy
from locator.studies.search.effort import ALTERNATIVES, FURTHER_ACTIONS, Effort, changed_share, plan_effort
from locator.studies.siting import OptimiseStudy
from locator.studies.variations import changes_for

# A cell of the bound takes about as long as this many simulated strokes.
BOUND_TRIALS = 10
LARGE_PLAN = 50
# Paths that cannot be kept are traced for each layout, and to whole rows of the grid, not only to the changed cells.
STRIP_FACTOR = 2


class Workload(NamedTuple):
    work: float  # cells × trials × stations in range, summed over the full evaluations
    seconds: float  # on one core, to within a small factor


def workload(scenarios: Sequence[Scenario], evaluations: float, tracings: float = 1) -> Workload:
    """Of evaluating each scenario so many times. Layouts on one grid share their paths, so those are traced less."""
    if any(one.terrain and not paths_can_be_kept(one) for one in scenarios):
        tracings = max(tracings, STRIP_FACTOR * evaluations)
    return Workload(
        sum(_counted_work(one) * evaluations + tracing_work(one) * tracings for one in scenarios),
        sum(_solving_seconds(one) * evaluations + tracing_seconds(one) * tracings for one in scenarios),
    )


def baseline_workload(study: BaselineStudy) -> Workload:
    thresholds = len(study.settings.thresholds_km)
    return workload(study.scenarios(), thresholds, thresholds)


def outage_workload(study: OutageStudy) -> Workload:
    scenarios = study.scenarios()
    return workload(scenarios, 1 + outage_maps(scenarios[0]))


def optimise_workload(study: OptimiseStudy) -> Workload:
    effort, scenarios = plan_effort(study), study.scenarios()
    # The limit is on the largest plan that the money could buy, within reason; the time is of a usual one.
    most = replace(effort, actions=max(min(study.pool.most_actions, LARGE_PLAN), effort.actions))
    return Workload(workload(scenarios, sum(_evaluations(study, most)), 3).work, sum(phase_seconds(study, effort)))


def phase_seconds(study: OptimiseStudy, effort: Effort) -> list[float]:
    """Of the rough search, the fine one with its finalists, the alternatives, the steps and the sensitivity."""
    scenario = study.scenarios()[0]
    finalists, *rest = (count * _solving_seconds(scenario) for count in _evaluations(study, effort))
    return [effort.rough.seconds, effort.fine.seconds + finalists + 3 * tracing_seconds(scenario), *rest]


def _evaluations(study: OptimiseStudy, effort: Effort) -> list[float]:
    """How many whole maps the finalists, the alternatives, the steps and the sensitivity come to."""
    scenario = study.scenarios()[0]
    maps = 1 + outage_maps(scenario) if study.survive_outage else 1
    others = ALTERNATIVES * min(effort.actions, effort.with_alternatives) + FURTHER_ACTIONS[1]
    finalists = (effort.finalists + 1) * (2 if study.target else 1)
    changed = changed_share(scenario)
    return [
        finalists * maps,
        others * changed * maps,
        (2 + effort.actions * changed) * maps,
        len(changes_for(scenario)),
    ]


def critical_workload(study: OptimiseStudy) -> Workload:
    """Of finding the critical stations before and after."""
    scenario = study.scenarios()[0]
    maps, stations = outage_maps(scenario), len(scenario.network)

    def total(cost: Callable[[Scenario], float]) -> float:
        if stations <= MOST_CRITICAL:
            return 2 * maps * cost(scenario)
        return 2 * maps * (cost(roughened(scenario)) + cost(scenario) * MOST_CRITICAL / stations)

    return Workload(total(_counted_work), total(_solving_seconds))


def _counted_work(scenario: Scenario) -> float:
    return work(replace(scenario, terrain=None)) * (BOUND_TRIALS if scenario.settings.method == "bound" else 1)


def _solving_seconds(scenario: Scenario) -> float:
    return estimated_seconds(replace(scenario, terrain=None))
