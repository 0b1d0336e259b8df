"""How much searching a problem gets. Counts follow from the problem alone, never the clock, so a study repeats."""

import math
from dataclasses import dataclass, replace

from locator.computing.cost import estimated_seconds, tracing_seconds
from locator.inputs.network import Network
from locator.inputs.scenario import Scenario
from locator.studies.purchases.pool import Choice
from locator.studies.search.surrogate import Fidelity
from locator.studies.siting import OptimiseStudy

# Estimated seconds of one core, beyond which a large problem gets fewer steps, or fewer actions get alternatives.
ROUGH_SECONDS, FINE_SECONDS, ALTERNATIVES_SECONDS = 60.0, 30.0, 150.0
REBUILD_SECONDS = 20.0
ROUGH_POINTS, FINE_POINTS, POINTS_BY_COST = 450, 2000, 8000
# The bound has trials only for the median and for sensors that miss strokes, and they cost it little.
ROUGH_TRIALS, FINE_TRIALS = {"linear": 32, "bound": 128}, {"linear": 128, "weighted": 32, "bound": 512}
MOST_FINALISTS, ALTERNATIVES = 4, 3
# The curve goes on past the plan by this share of its cost, in this many actions at least and at most.
FURTHER_SHARE, FURTHER_ACTIONS = 0.25, (2, 6)
# Until a first plan is built, one by cost is taken to have no more actions than this.
USUAL_ACTIONS = 12
# Of the fine steps, about this share pass the rough surrogate's screen.
SCREENED_SHARE = 0.3


@dataclass(frozen=True)
class Phase:
    """`points` are for ground that every station hears. Wider ground gets more, of which a step changes only some."""

    fidelity: Fidelity
    points: int
    steps: int
    chains: int
    seconds: float


@dataclass(frozen=True)
class Effort:
    """For a plan of so many `actions`, of which the first `with_alternatives` get those."""

    actions: int
    rough: Phase
    fine: Phase
    rebuilds: int
    tries: int  # how many actions to weigh, where the best one of all is wanted
    finalists: int
    with_alternatives: int


def plan_effort(study: OptimiseStudy, scale: float = 1.0, pilot: Choice | None = None) -> Effort:
    """A `pilot` plan tells how large the best one will be."""
    method, seed, scenario = study.settings.method, study.settings.seed, study.scenarios()[0]
    actions = min(study.pool.most_actions, USUAL_ACTIONS) if study.by_cost else study.pool.most_builds
    if pilot is not None and study.by_cost:
        actions, scenario = len(pilot), replace(scenario, network=Network(study.layout(pilot)))
    actions = max(actions, 1)
    # The surrogates do not have the noise of the final evaluation, so they cannot fit themselves to that.
    quick = "bound" if method == "weighted" else method
    rough = Fidelity(quick, ROUGH_TRIALS[quick], (seed + 1) % 2**53, softness=0.08, leniency=0.5)
    fine = Fidelity(method, FINE_TRIALS[method], (seed + 2) % 2**53, softness=0.02, leniency=0)
    fine_points = POINTS_BY_COST if study.by_cost else FINE_POINTS
    cells = min(scenario.grid.size, fine_points)
    wanted = (
        (2500 + 50 * actions, min(1000 * POINTS_BY_COST / cells, 4000))
        if study.by_cost
        else (800 + 300 * actions, 300 + 80 * actions)
    )
    # Where there are few plans, scoring them all costs next to nothing and cannot miss.
    few = 0 if study.by_cost else math.comb(len(study.pool.sites) * len(study.pool.models), actions)
    few = few if few <= scale * (3000 + 900 * actions) else 0
    rough_steps, rough_seconds = _steps(
        study, scenario, rough, ROUGH_POINTS, max(scale * wanted[0], few), 20 * actions, ROUGH_SECONDS
    )
    fine_steps, fine_seconds = _steps(
        study, scenario, fine, SCREENED_SHARE * cells, scale * wanted[1], 20 * actions, FINE_SECONDS
    )
    seconds = estimated_seconds(replace(scenario, terrain=None)) * (
        len(scenario.network) if study.survive_outage else 1
    )
    rebuilds = 0
    if study.by_cost:
        # One takes some 60 previews, each on a tenth of the points.
        quick_fine = replace(fine, method=quick, trials=FINE_TRIALS[quick])
        each = 60 * _step_seconds(study, scenario, quick_fine, cells / 10)
        rebuilds = math.ceil(min(scale * (110 + 3 * actions), max(REBUILD_SECONDS / each, 6)))
        fine_seconds += rebuilds * each
    return Effort(
        actions,
        Phase(rough, ROUGH_POINTS, rough_steps, min(max(rough_steps // (250 * actions), 2), 8), rough_seconds),
        Phase(fine, fine_points, fine_steps, 2, fine_seconds),
        rebuilds=rebuilds,
        tries=min(max(round(25 * rebuilds / actions if study.by_cost else rough_steps / 3 / actions), 24), 400),
        finalists=min(max(int(10 / seconds), 2), MOST_FINALISTS),
        with_alternatives=max(int(ALTERNATIVES_SECONDS / (ALTERNATIVES * seconds * changed_share(scenario))), 1),
    )


def changed_share(scenario: Scenario) -> float:
    """Of the grid, about what is computed again when one station takes another's place."""
    grid_km2 = float(scenario.grid.cell_areas_km2.sum()) * scenario.grid.shape[1]
    return min(2 * math.pi * (scenario.settings.range_km or math.inf) ** 2 / grid_km2 + 0.02, 1)


def _steps(
    study: OptimiseStudy,
    scenario: Scenario,
    fidelity: Fidelity,
    points: float,
    wanted: float,
    least: int,
    most_seconds: float,
) -> tuple[int, float]:
    seconds = _step_seconds(study, scenario, fidelity, points)
    # A site's paths are traced the first time that it is tried, so a short list of candidates costs little.
    site_seconds = tracing_seconds(scenario) * points / scenario.grid.size / len(scenario.network)
    sites = len(study.pool.sites)
    affordable = max(most_seconds / (seconds + site_seconds), (most_seconds - sites * site_seconds) / seconds)
    # With fewer than the least, a chain could not even try each action somewhere else.
    steps = math.ceil(max(min(wanted, affordable), least))
    return steps, steps * seconds + min(steps, sites) * site_seconds


def _step_seconds(study: OptimiseStudy, scenario: Scenario, fidelity: Fidelity, points: float) -> float:
    settings = replace(study.settings, method=fidelity.method, trials=fidelity.trials)
    seconds = 2e-4 + estimated_seconds(replace(scenario, terrain=None, settings=settings)) * points / scenario.grid.size
    return seconds * (4 if study.survive_outage else 1)
