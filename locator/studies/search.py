"""From every possible choice of sites down to a few finalists: a rough, wide search, then a fine, close one."""

import math
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from random import Random
from typing import TypeVar

from locator.computing.engine import available_threads
from locator.inputs.grid import Grid
from locator.inputs.network import Network
from locator.inputs.scenario import check_layout
from locator.kernels.model import RANGE_KM
from locator.messages import InputError
from locator.studies.annealing import Scores, Tick, anneal, build, build_order
from locator.studies.effort import Effort, Stage
from locator.studies.evaluator import Evaluator
from locator.studies.grids import Box, covered_box, study_grid
from locator.studies.packing import scatter
from locator.studies.pool import Choice
from locator.studies.progress import Progress
from locator.studies.sampling import Sampler
from locator.studies.siting import OptimiseStudy
from locator.studies.surrogate import Surrogate

T = TypeVar("T")

PILOTS, SHORTLIST, MOST_DISCS, MOST_WIDENINGS = 5, 64, 25, 3
ROUGH_TEMPERATURES, FINE_TEMPERATURES = (1.5, 0.05), (0.3, 0.02)


class Search:
    def __init__(self, study: OptimiseStudy, effort: Effort, threads: int | None) -> None:
        assert study.threshold_km
        self.study, self.effort, self.threshold_km = study, effort, study.threshold_km
        self.threads = threads or available_threads()

    def finalists(self, progress: Progress) -> tuple[list[Choice], Evaluator, Surrogate]:
        """The best choices found, the means to evaluate them in full, and the surrogate that ranked them."""
        study, rough, fine = self.study, self.effort.rough, self.effort.fine
        share = rough.seconds / (rough.seconds + fine.seconds)
        shortlist = self._explore(progress.part(0, share))
        # Each layout's rough maps have paths of their own to trace.
        networks = [Network(study.layout(choice)) for choice in shortlist[: 2 if study.terrain else PILOTS]]
        evaluator = self.evaluator(
            study.grid or study_grid(networks, study.settings, study.region, self.threshold_km, study.terrain)
        )
        surrogate = self._surrogate(evaluator, fine, shortlist[:PILOTS])
        tick = _ticker(progress.part(share, 1), 2 * len(shortlist) + SHORTLIST + fine.steps)
        scores = self._score_all(surrogate, shortlist, tick)
        starts = _best(scores)[: fine.chains]

        def polish(chain: int) -> Scores:
            return anneal(
                surrogate, starts[chain], fine.steps // fine.chains, FINE_TEMPERATURES, self._random(-chain), tick
            )

        for found in self._each(polish, range(len(starts))):
            scores |= found
        # Softness would trade a sliver of area for a lower error, so every other finalist is picked without it.
        soft = _best(scores)
        sharp = _best(self._score_all(surrogate.sharpened(), [*dict.fromkeys(soft[:SHORTLIST] + shortlist)], tick))
        in_turn = (choice for pair in zip(soft, sharp, strict=False) for choice in pair)
        return self._accepted(in_turn, self.effort.finalists), evaluator, surrogate

    def evaluator(self, grid: Grid) -> Evaluator:
        return Evaluator.like(self.study.scenarios()[0], self.threshold_km, self.threads, grid)

    def order(self, surrogate: Surrogate, choice: Choice, progress: Progress) -> list[int]:
        return build_order(surrogate, choice, _ticker(progress, len(choice) * (len(choice) + 1)))

    def _explore(self, progress: Progress) -> list[Choice]:
        study, pool, random = self.study, self.study.pool, self._random(1000)
        scattered = [scatter(pool, study.add, random) or study.any_choice for _ in range(PILOTS)]
        pilots = self._accepted(scattered, PILOTS)
        if study.grid:
            return self._explore_on(study.grid, pilots, progress)
        if study.region:
            return self._explore_on(Box.of_region(study.region).grid(), pilots, progress)
        # Nothing bounds the area, so the ground must hold whatever the best layouts cover, or they would be
        # drawn to fill its corners. If they reach past it, the search runs again on more.
        reach_km = float(pool.sensors[:, RANGE_KM].max())
        box = Box.of_points(pool.lats, pool.lons).padded(
            0.1, 1 if reach_km == math.inf else min(reach_km, pool.span_km)
        )
        box = self._holding(box, pilots).padded(0.1)
        for _ in range(MOST_WIDENINGS):
            shortlist = self._explore_on(box.grid(), pilots, progress)
            pilots, progress = shortlist[:PILOTS], progress.part(1, 1)
            wider = self._holding(box, pilots[:2])
            if wider.side_deg <= 1.03 * box.side_deg:
                break
            box = wider.padded(0.15)
        return shortlist

    def _explore_on(self, grid: Grid, pilots: list[Choice], progress: Progress) -> list[Choice]:
        study, pool, stage = self.study, self.study.pool, self.effort.rough
        surrogate = self._surrogate(self.evaluator(grid), stage, pilots)
        if math.comb(len(pool.free), study.add) <= stage.steps:
            every = combinations(pool.free.tolist(), study.add)
            choices = [one for one in every if all(pool.fits(site, one[:place]) for place, site in enumerate(one))]
            scores = self._score_all(surrogate, choices, _ticker(progress, len(choices)))
            return self._accepted(_best(scores), SHORTLIST)
        tick, steps = _ticker(progress, stage.steps), stage.steps // stage.chains

        def run(chain: int) -> list[tuple[Choice, float]]:
            random, shortlist = self._random(chain + 1), max(steps // (5 * study.add), 1)
            start = build(surrogate, shortlist, random, tick) or study.any_choice
            scores = anneal(surrogate, start, steps - shortlist * study.add, ROUGH_TEMPERATURES, random, tick)
            return [(choice, scores[choice]) for choice in _best(scores)[: SHORTLIST // stage.chains]]

        # Every chain's best comes before any chain's second, so that the pilots of the next stage differ.
        ranked = [
            (place, -score, choice)
            for found in self._each(run, range(stage.chains))
            for place, (choice, score) in enumerate(found)
        ]
        return self._accepted((choice for *_, choice in sorted(ranked)), SHORTLIST)

    def _surrogate(self, evaluator: Evaluator, stage: Stage, pilots: Sequence[Choice]) -> Surrogate:
        study, fixed = self.study, self.study.pool.fixed
        sampler, rough = Sampler(study, evaluator.grid, evaluator.target_km2), self.effort.rough
        spread = min(max(sampler.discs / 2, 1), MOST_DISCS)
        watched: Sequence[int] = fixed
        if study.survive_outage and len(fixed) > (most := 12 + 3 * study.add):
            sample = sampler.sample(rough.points * spread, pilots, rough.fidelity, ())
            critical = Surrogate(study, sample, rough.fidelity, fixed).score(pilots[0]).critical
            watched = [row for row in critical if row not in pilots[0]][:most]
        sample = sampler.sample(stage.points * spread, pilots, rough.fidelity, watched)
        return Surrogate(study, sample, stage.fidelity, watched)

    def _holding(self, box: Box, choices: Iterable[Choice]) -> Box:
        networks = (Network(self.study.layout(choice)) for choice in choices)
        # Delays shrink what is covered, but a VHF station on a summit sees farther than one on a smooth Earth.
        terrain = self.study.terrain if self.study.settings.vhf else None
        return Box.union(
            [box, *(covered_box(one, self.study.settings, self.threshold_km, terrain) for one in networks)]
        )

    def _score_all(self, surrogate: Surrogate, choices: Sequence[Choice], tick: Tick) -> Scores:
        first = surrogate.score(choices[0])

        def one(choice: Choice) -> float:
            tick()
            return surrogate.score(choice, first).score

        return dict(zip(choices, self._each(one, choices), strict=True))

    def _accepted(self, choices: Iterable[Choice], count: int) -> list[Choice]:
        """The first few distinct choices that an evaluation would not refuse."""
        accepted = []
        for choice in dict.fromkeys(choices):
            try:
                check_layout(Network(self.study.layout(choice)), self.study.settings)
            except InputError:
                continue
            accepted.append(choice)
            if len(accepted) == count:
                break
        return accepted or [self.study.any_choice]

    def _random(self, stream: int) -> Random:
        return Random(f"{self.study.settings.seed}/{stream}")

    def _each(self, work: Callable[..., T], items: Iterable[object]) -> list[T]:
        with ThreadPoolExecutor(self.threads) as executor:
            return list(executor.map(work, items))


def _best(scores: Scores) -> list[Choice]:
    return sorted(scores, key=lambda choice: (-scores[choice], choice))


def _ticker(progress: Progress, steps: int) -> Tick:
    """Counts the steps of several threads. Once the callback has raised in one of them, it raises in all."""
    lock, done, stopped = threading.Lock(), 0, list[BaseException]()

    def tick() -> None:
        nonlocal done
        with lock:
            if stopped:
                raise stopped[0]
            done += 1
            try:
                progress(min(done / steps, 1))
            except BaseException as error:
                stopped.append(error)
                raise

    return tick
