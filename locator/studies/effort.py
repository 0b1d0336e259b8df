"""How much searching a problem gets. Counts follow from the problem alone, never the clock, so a study repeats."""

import math
from dataclasses import dataclass, replace

from locator.computing.cost import estimated_seconds, tracing_seconds
from locator.studies.siting import OptimiseStudy
from locator.studies.surrogate import Fidelity

# Estimated seconds of one core, beyond which a large problem gets fewer steps.
ROUGH_SECONDS, FINE_SECONDS = 60.0, 30.0
ROUGH_POINTS, FINE_POINTS = 600, 2000
MOST_FINALISTS = 8


@dataclass(frozen=True)
class Stage:
    """`points` are for ground that every station hears. Wider ground gets more, of which a move changes only some."""

    fidelity: Fidelity
    points: int
    steps: int
    chains: int
    seconds: float


@dataclass(frozen=True)
class Effort:
    rough: Stage
    fine: Stage
    finalists: int


def plan_effort(study: OptimiseStudy, scale: float = 1.0) -> Effort:
    method, seed, add = study.settings.method, study.settings.seed, study.add
    # The search never sees the noise of the final evaluation, so it cannot fit itself to that.
    rough = Fidelity("bound" if method == "weighted" else method, 32, (seed + 1) % 2**53, softness=0.08)
    fine = Fidelity(method, 32 if method == "weighted" else 128, (seed + 2) % 2**53, softness=0.02)
    rough_steps, rough_seconds = _steps(study, rough, ROUGH_POINTS, scale * (3000 + 900 * add), ROUGH_SECONDS)
    fine_steps, fine_seconds = _steps(study, fine, FINE_POINTS, scale * (400 + 160 * add), FINE_SECONDS)
    smooth = replace(study.scenarios()[0], terrain=None)
    seconds = estimated_seconds(smooth) * (len(study.stations) + add if study.survive_outage else 1)
    return Effort(
        Stage(rough, ROUGH_POINTS, rough_steps, min(max(rough_steps // (300 * add), 2), 8), rough_seconds),
        Stage(fine, FINE_POINTS, fine_steps, 2, fine_seconds),
        finalists=min(max(int(10 / seconds), 3), MOST_FINALISTS),
    )


def _steps(
    study: OptimiseStudy, fidelity: Fidelity, points: int, wanted: float, most_seconds: float
) -> tuple[int, float]:
    scenario = study.scenarios()[0]
    rough = replace(
        scenario, terrain=None, settings=replace(study.settings, method=fidelity.method, trials=fidelity.trials)
    )
    seconds = (1e-4 + estimated_seconds(rough) * points / scenario.grid.size) * (4 if study.survive_outage else 1)
    # A site's paths are traced the first time that it is tried, so a short list of candidates costs little.
    site_seconds, sites = (
        tracing_seconds(scenario) * points / scenario.grid.size / len(scenario.network),
        len(study.pool.free),
    )
    affordable = max(most_seconds / (seconds + site_seconds), (most_seconds - sites * site_seconds) / seconds)
    steps = math.ceil(min(wanted, max(affordable, 20 * study.add)))
    return steps, steps * seconds + min(steps, sites) * site_seconds
