"""From every possible plan down to the best found: a rough, wide search, a fine, close one, and full evaluations."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import chain, islice, zip_longest
from random import Random
from typing import NamedTuple, TypeVar

import numpy as np

from locator.computing.engine import available_threads
from locator.ground.paths import range_of
from locator.inputs.grid import Grid
from locator.inputs.network import Network
from locator.results.widening import widened
from locator.studies.evaluator import Evaluator, LayoutMap
from locator.studies.grids import Box, covered_box, study_grid
from locator.studies.progress import Progress, Tick, ticker
from locator.studies.purchases.pool import UNLIMITED, Choice, Option, chosen
from locator.studies.search.alternatives import substitutes
from locator.studies.search.annealing import anneal
from locator.studies.search.effort import ALTERNATIVES, FINE_TRIALS, FURTHER_ACTIONS, FURTHER_SHARE, Phase, plan_effort
from locator.studies.search.greedy import build, greedy_steps, rebuild
from locator.studies.search.neighbours import Neighbours
from locator.studies.search.ordering import build_order, staged
from locator.studies.search.ranking import Ranked, best_first
from locator.studies.search.sampling import Sampler
from locator.studies.search.surrogate import SHARP, Surrogate, changes_of
from locator.studies.search.verifier import Verifier
from locator.studies.siting import OptimiseStudy
from locator.studies.targets import Figures, Goals

T = TypeVar("T")

PILOTS, SHORTLIST, MOST_DISCS, MOST_WIDENINGS = 5, 32, 25, 3
ROUGH_ROUNDS = 2
# By whether the study goes by cost. Then many steps lose next to nothing, and the usual loss is the smaller for it.
ROUGH_TEMPERATURES = {False: (1.5, 0.08), True: (2.0, 0.1)}
FINE_TEMPERATURES = (0.4, 0.02)
# The bound stands in for the weighted method in the fine phase too, if they disagree on less than this of the cover,
# or if a few simulated trials do little better.
MOST_DISAGREEMENT = 0.004
MOST_CALIBRATIONS, MOST_RESTARTS = 3, 3


class Found(NamedTuple):
    """A plan with each action's stage, in order, and what else the full evaluations showed."""

    stages: dict[Option, int]
    alternatives: dict[Option, dict[Option, Figures]]
    further: dict[Option, Figures]
    goals: Goals


class Search:
    """`run` sets the surrogates and the verifier as it goes."""

    rough: Surrogate
    fine: Surrogate
    verifier: Verifier

    def __init__(self, study: OptimiseStudy, scale: float, threads: int | None) -> None:
        assert study.threshold_km
        self.study, self.pool, self.scale, self.threshold_km = study, study.pool, scale, study.threshold_km
        self.effort, self.threads = plan_effort(study, scale), threads or available_threads()
        self._samplers: dict[Grid, Sampler] = {}

    def run(self, exploring: Progress, refining: Progress, verifying: Progress) -> Found:
        study = self.study
        shortlist = self._explore(exploring)
        # Each layout's rough maps have paths of their own to trace.
        networks = [Network(study.layout(choice)) for choice in shortlist[: 2 if study.terrain else PILOTS]]
        grid = study.grid or study_grid(networks, study.settings, study.region, self.threshold_km, study.terrain)
        self.verifier = Verifier(study, self._sampler_on(grid).goals, shortlist[0], refining.part(0, 0.05))
        finalists = self._refine(shortlist, refining.part(0.05, 1))
        best_map = self.verifier.best_map
        if not (study.grid or study.region) and best_map.error_map.coverage(self.threshold_km).clipped:
            goals = self._sampler_on(widened(best_map.error_map.scenario, self.threshold_km)).goals
            self.verifier = Verifier(study, goals, self.verifier.best, refining.end_point)
            for choice in finalists:
                self.verifier.verify(choice, refining.end_point)
        if study.by_cost:
            self._complete(refining.end_point)
        stages, alternatives = self._with_alternatives(verifying.part(0, 0.9))
        return Found(stages, alternatives, self._further(chosen(stages), verifying.part(0.9, 1)), self.verifier.goals)

    def _explore(self, progress: Progress) -> list[Choice]:
        study, sites, pilots = self.study, self.pool.sites, [self.study.any_choice]
        if study.grid:
            return self._explore_on(study.grid, pilots, progress)
        if study.region:
            places = map(Box.of_place, study.settings.key_places or ())
            box = Box.union([Box.of_region(study.region), *places])
            grid = study.scenarios()[0].grid if study.region.districts else box.grid()
            return self._explore_on(grid, pilots, progress)
        # Nothing bounds the area, so the ground must hold whatever the best layouts cover, or they would be
        # drawn to fill its corners. If they reach past it, the search runs again on more.
        network = Network(study.layout(study.any_choice))
        reach_km = max(range_of(one, study.settings) for one in (*network, *(study.candidates or ())))
        box = Box.of_points(np.append(sites.lats, network.lats), np.append(sites.lons, network.lons))
        box = box.padded(0.1, 1 if reach_km == math.inf else min(reach_km, sites.span_km))
        pilots = self._pilots(self._holding(box, pilots).grid(), pilots, progress)
        box = self._holding(box, pilots).padded(0.1)
        for _ in range(MOST_WIDENINGS):
            shortlist = self._explore_on(box.grid(), pilots, progress)
            pilots, progress = shortlist[:PILOTS], progress.end_point
            wider = self._holding(box, pilots[:2])
            if wider.side_deg <= 1.03 * box.side_deg:
                break
            box = wider.padded(0.15)
        return shortlist

    def _pilots(self, grid: Grid, known: list[Choice], progress: Progress) -> list[Choice]:
        """A few quick plans, which show where plans differ and how large the best will be."""
        surrogate = self._surrogate(self._sampler_on(grid), self.effort.rough, known)
        start, tick = self.study.insisted_choice, ticker(progress.part(0, 0), 1)
        built = [build(surrogate, start, 8, self._random(f"pilot {number}"), tick) for number in range(3)]
        return self._accepted(built, PILOTS)

    def _explore_on(self, grid: Grid, pilots: list[Choice], progress: Progress) -> list[Choice]:
        study = self.study
        pilots = self._pilots(grid, pilots, progress) if pilots == [study.any_choice] else pilots
        self.effort = plan_effort(study, self.scale, pilots[0])
        phase, sampler = self.effort.rough, self._sampler_on(grid)
        if every := self._every_plan(phase.steps):
            plans = self._rank_all(self._surrogate(sampler, phase, pilots), every, ticker(progress, len(every)))
            return self._accepted(best_first(study, plans))
        tick, steps = ticker(progress, phase.steps), phase.steps // phase.chains // ROUGH_ROUNDS
        temperatures, starts = ROUGH_TEMPERATURES[study.by_cost], list[Choice | None]([None] * phase.chains)

        def run(stream: int, start: Choice | None) -> list[Choice]:
            random, shortlist = self._random(f"rough {stream}"), max(steps // (3 * self.effort.actions), 1)
            if start is None:
                start = build(surrogate, study.insisted_choice, shortlist, random, tick)
            return best_first(study, anneal(surrogate, start, steps, temperatures, random, tick))

        # Each round gathers its points where the last one's plans differ, so it can tell better plans apart.
        for number in range(ROUGH_ROUNDS):
            surrogate = self._surrogate(sampler, phase, pilots[:PILOTS])
            found = self._each(lambda job: run(*job), enumerate(starts, number * phase.chains))
            # Every chain's best comes before any chain's second, so that the pilots differ.
            pilots = self._accepted(choice for choice in chain(*zip_longest(*found)) if choice is not None)
            starts = [own[0] if own else None for own in found]
        return pilots

    def _every_plan(self, most: int) -> list[Choice] | None:
        """None where there are more than that."""
        pool, options = self.pool, sorted(islice(self.pool.options(), most + 1))
        if len(options) > most or (not self.study.by_cost and math.comb(len(options), pool.most_builds) > most):
            return None

        def grown(choice: Choice, start: int) -> Iterator[Choice]:
            yield choice
            # With `add` alone, a plan must leave enough options to be completed.
            stop = len(options) - (0 if self.study.by_cost else pool.most_builds - len(choice) - 1)
            for place in range(start, stop if len(choice) < pool.most_actions else 0):
                if pool.price(more := (*choice, options[place])) <= pool.budget and pool.fits(more[-1], choice):
                    yield from grown(more, place + 1)

        looks = most if self.study.by_cost else most * (pool.most_builds + 1)
        plans = list(islice(grown((), 0), looks + 1))
        return list(filter(pool.allows, plans)) if len(plans) <= looks else None

    def _refine(self, shortlist: list[Choice], progress: Progress) -> list[Choice]:
        """With a target, it goes on until the surrogate's favourite is as good as it seemed."""
        study, phase, verifier = self.study, self.effort.fine, self.verifier
        sampler, reference = self._sampler_on(verifier.goals.evaluator.grid), shortlist[0]
        # The plans of the fine phase are alike, so its screen can gather its points where they differ.
        self.rough = self._surrogate(sampler, self.effort.rough, shortlist[:PILOTS])
        for number in range(MOST_CALIBRATIONS if study.target else 1):
            self.fine = self._fine_surrogate(sampler, shortlist[:PILOTS], reference, progress.part(0, 0))
            steps = phase.steps // phase.chains // (1 + 2 * bool(number))
            plans = self._rank_all(self.fine, shortlist, ticker(progress.part(0, 0), 1))
            middle = 0.6 if study.by_cost else 0
            plans += self._rebuilt(best_first(study, plans)[0], number, progress.part(0, middle))
            tick = ticker(progress.part(middle, 0.8), steps * phase.chains)
            starts = best_first(study, plans)[: phase.chains]

            def polish(start: Choice, steps: int = steps, tick: Tick = tick) -> list[Ranked]:
                random, screen = self._random(f"fine {steps} {start}"), None if study.survive_outage else self.rough
                return anneal(self.fine, start, steps, FINE_TEMPERATURES, random, tick, screen)

            ranked = {plan.choice: plan for plan in chain(plans, *self._each(polish, starts))}
            shortlist = self._accepted(best_first(study, ranked.values()))
            finalists, reference = shortlist[: self.effort.finalists], shortlist[0]
            gaps = [verifier.verify(one, part).ranked.gap for one, part in progress.part(0.8, 1).each(finalists)]
            if reference not in ranked or gaps[0] <= ranked[reference].gap * 1.05:
                break
            progress = progress.end_point
        return finalists

    def _rebuilt(self, best: Choice, number: int, progress: Progress) -> list[Ranked]:
        """From the best so far, and afresh: the fine surrogate sees gains that are too small for the rough one."""
        study, simulated = self.study, self.fine.fidelity.method == "weighted"
        if not study.by_cost:
            return []
        rounds = math.ceil(self.effort.rebuilds / (3 if number or simulated else 1) / 3)
        tick, starts = ticker(progress, 3 * rounds), [best, best]
        if not number:
            random, waiting = self._random("afresh"), ticker(progress.part(0, 0), 1)
            starts[0] = build(self.fine.by_area(), study.insisted_choice, self.effort.tries, random, waiting)

        def run(stream: int, start: Choice) -> list[Ranked]:
            return rebuild(self.fine, start, rounds, self._random(f"rebuild {number} {stream}"), tick)

        plans = list(chain(*self._each(lambda job: run(*job), enumerate(starts))))
        return plans + run(2, min(plans, key=lambda plan: plan.key(study)).choice)

    def _fine_surrogate(
        self, sampler: Sampler, pilots: list[Choice], reference: Choice, progress: Progress
    ) -> Surrogate:
        study, phase = self.study, self.effort.fine
        layout_map = self.verifier.layout_map(reference, progress)
        covered = self.verifier.goals.evaluator.served(layout_map)
        method = self.effort.rough.fidelity.method
        quick = replace(phase, fidelity=replace(phase.fidelity, method=method, trials=FINE_TRIALS[method]))
        surrogate = self._surrogate(sampler, quick, pilots, layout_map if study.target else None)
        sample, true = surrogate.sample, covered[surrogate.sample.cells]

        def disagreement(one: Surrogate) -> float:
            own = one.point_values(changes_of(reference)).values[:, SHARP]
            return float((sample.weights @ (own != true))[0] / max((sample.weights @ true)[0], 1e-12))

        if quick != phase and (wrong := disagreement(surrogate)) > MOST_DISAGREEMENT:
            simulated = Surrogate(study, sample, phase.fidelity, surrogate.watched)
            surrogate = simulated if disagreement(simulated) < 0.7 * wrong else surrogate
        if study.target:
            self._calibrate(surrogate, reference, progress)
        return surrogate

    def _calibrate(self, surrogate: Surrogate, choice: Choice, progress: Progress) -> None:
        shares = self.verifier.required_shares(self.verifier.verify(choice, progress).figures)
        surrogate.calibrate(choice, self.verifier.layout_map(choice, progress).layers, shares)

    def _complete(self, progress: Progress) -> None:
        """Where the surrogate misled to the last, buy what a target still needs."""
        verifier, choice = self.verifier, self.verifier.best
        for number in range(MOST_CALIBRATIONS if self.study.target else 0):
            self._calibrate(self.fine, choice, progress)
            if not verifier.verify(choice, progress).ranked.gap:
                return
            choice = build(self.fine, choice, 40, self._random(f"complete {number}"), ticker(progress, 1))
            verifier.verify(choice, progress)

    def _prune(self, progress: Progress) -> None:
        """Drop the actions that add nothing."""
        study, verifier = self.study, self.verifier
        whole = self.fine.score(verifier.best)
        for option in sorted(verifier.best, key=lambda option: -self.pool.cost([option])):
            without = self.fine.score(chosen(set(verifier.best) - {option}), whole)
            if self.fine.ranked(without).key(study) < self.fine.ranked(whole).key(study):
                verifier.verify(without.choice, progress)
                whole = without if verifier.best == without.choice else whole
            progress(1)

    def _with_alternatives(self, progress: Progress) -> tuple[dict[Option, int], dict[Option, dict[Option, Figures]]]:
        """An alternative that turns out better than its action takes its place, and the others are found again."""
        study, verifier = self.study, self.verifier
        for restarts_left in reversed(range(MOST_RESTARTS + 1)):
            if study.by_cost:
                self._prune(progress.part(0, 0))
            choice, tick = verifier.best, ticker(progress.part(0, 0), 1)
            stages = staged(self.pool, build_order(self.fine if len(choice) <= 10 else self.rough, choice, tick))
            options = list(stages)[: self.effort.with_alternatives]
            tick = ticker(progress.part(0, 0.2), self.effort.tries * len(options))

            def search(option: Option, choice: Choice = choice, tick: Tick = tick) -> dict[Option, Ranked]:
                return substitutes(
                    self.fine if study.by_cost else self.rough,
                    self.fine,
                    choice,
                    option,
                    self.effort.tries,
                    self._random(f"{option}"),
                    tick,
                )

            found = dict(zip(options, self._each(search, options), strict=True))
            plans = sorted((plan for own in found.values() for plan in own.values()), key=lambda one: one.key(study))
            for plan, part in progress.part(0.2, 1).each(plans):
                verifier.verify(plan.choice, part)
                if verifier.best != choice and restarts_left:
                    break
            if verifier.best == choice:
                break
            progress = progress.end_point

        def verified(plans: dict[Option, Ranked]) -> dict[Option, Figures]:
            true = {other: verifier.verify(plan.choice, progress.end_point) for other, plan in plans.items()}
            order = sorted(
                true, key=lambda one: (true[one].ranked.price > self.pool.budget, true[one].ranked.key(study))
            )
            return {other: true[other].figures for other in order[:ALTERNATIVES]}

        return stages, {option: verified(plans) for option, plans in found.items()}

    def _further(self, choice: Choice, progress: Progress) -> dict[Option, Figures]:
        """The actions that more money would buy next, each with the figures after it."""
        pool, found, (least, most) = self.pool, dict[Option, Figures](), FURTHER_ACTIONS
        last, tick = self.verifier.verify(choice, progress.part(0, 0)).ranked, ticker(progress.part(0, 0), 1)
        neighbours = Neighbours(self.fine, self._random("further"))
        steps = greedy_steps(neighbours, self.fine.score(choice), UNLIMITED, 32, tick, capped=False)
        for (option, scored), part in zip(steps, progress.split(most), strict=False):
            ranked, figures = self.verifier.verify(scored.choice, part)
            if ranked.share <= last.share and ranked.gap >= last.gap:
                break
            found[option], last = figures, ranked
            spent = float(pool.price(list(found)))
            if len(found) == most or (len(found) >= least and spent >= FURTHER_SHARE * float(pool.price(choice))):
                break
        return found

    def _sampler_on(self, grid: Grid) -> Sampler:
        if grid not in self._samplers:
            evaluator = Evaluator.like(self.study.scenarios()[0], self.threshold_km, self.threads, grid)
            goals = Goals(evaluator, self.study.target, self.study.objective == "strokes")
            self._samplers[grid] = Sampler(self.study, goals)
        return self._samplers[grid]

    def _surrogate(
        self, sampler: Sampler, phase: Phase, pilots: Sequence[Choice], known: LayoutMap | None = None
    ) -> Surrogate:
        """The cells that a `known` map leaves uncovered get more points."""
        study, rough = self.study, self.effort.rough
        spread = min(max(sampler.discs / 2, 1), MOST_DISCS)
        watched = list(range(len(study.stations)))
        if study.survive_outage and len(watched) > (most := 12 + 3 * self.effort.actions):
            sample = sampler.sample(rough.points * spread, pilots, rough.fidelity, ())
            critical = Surrogate(study, sample, rough.fidelity, watched).score(pilots[0]).critical
            watched = [member for member in critical if isinstance(member, int)][:most]
        missed = None if known is None else ~self.verifier.goals.evaluator.served(known)
        sample = sampler.sample(phase.points * spread, pilots, rough.fidelity, watched, missed)
        return Surrogate(study, sample, phase.fidelity, watched)

    def _holding(self, box: Box, choices: Iterable[Choice]) -> Box:
        networks = (Network(self.study.layout(choice)) for choice in choices)
        # Delays shrink what is covered, but a VHF station on a summit sees farther than one on a smooth Earth.
        terrain = self.study.terrain if self.study.settings.vhf else None
        return Box.union(
            [box, *(covered_box(one, self.study.settings, self.threshold_km, terrain) for one in networks)]
        )

    def _rank_all(self, surrogate: Surrogate, choices: Sequence[Choice], tick: Tick) -> list[Ranked]:
        first = surrogate.score(choices[0])

        def rank(choice: Choice) -> Ranked:
            tick()
            return surrogate.ranked(surrogate.score(choice, first))

        return self._each(rank, choices)

    def _accepted(self, choices: Iterable[Choice], count: int = SHORTLIST) -> list[Choice]:
        """The first few distinct plans that an evaluation would not refuse."""
        return list(islice(filter(self.study.can_locate, dict.fromkeys(choices)), count)) or [self.study.any_choice]

    def _random(self, stream: str) -> Random:
        return Random(f"{self.study.settings.seed}/{stream}")

    def _each(self, work: Callable[..., T], items: Iterable[object]) -> list[T]:
        with ThreadPoolExecutor(self.threads) as executor:
            return list(executor.map(work, items))
