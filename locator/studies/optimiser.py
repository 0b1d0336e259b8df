"""The best sites for new stations. The search only proposes; every figure here is from a full evaluation."""

from dataclasses import dataclass, replace

import numpy as np

from locator.inputs.network import Station
from locator.results.advice import Advice
from locator.results.coverage import Coverage
from locator.results.error_map import ErrorMap
from locator.results.widening import widened
from locator.studies.advice import StudyAdvice
from locator.studies.effort import plan_effort
from locator.studies.evaluator import Evaluator, LayoutMap
from locator.studies.pool import Choice
from locator.studies.progress import Callback, Progress
from locator.studies.search import Search
from locator.studies.siting import OptimiseStudy
from locator.studies.surrogate import closeness
from locator.studies.workload import full_evaluations


@dataclass(frozen=True)
class WorstCase:
    """The outage that leaves the least of the objective. `station` is None where there is no station to lose."""

    station: Station | None
    served_km2: float
    coverage: tuple[Coverage, ...]
    served_strokes: int | None = None


@dataclass(frozen=True)
class Step:
    """The existing stations and the first `added` sites. A search for just that many may find a better layout.

    `served_km2` is the area under the study's threshold, inside the region where there is one, and `mean_error_km`
    is the mean over it. With a catalogue, `served_strokes` are those in it.
    """

    added: int
    served_km2: float
    mean_error_km: float | None
    coverage: tuple[Coverage, ...]
    worst_case: WorstCase | None
    served_strokes: int | None = None


@dataclass(frozen=True)
class Site:
    """A gain is what this site adds to the ones before it. `candidate` is its place in the list of candidates."""

    station: Station
    candidate: int | None
    gain_km2: float
    worst_case_gain_km2: float | None
    gain_strokes: int | None = None


@dataclass(frozen=True)
class OptimiseResult:
    """`sites` are in the order in which to build them. `before` is None where the existing stations locate nothing."""

    sites: tuple[Site, ...]
    steps: tuple[Step, ...]
    before: ErrorMap | None
    after: ErrorMap
    warnings: tuple[Advice, ...]


def optimise(
    study: OptimiseStudy, *, effort: float = 1.0, threads: int | None = None, progress: Callback | None = None
) -> OptimiseResult:
    """`effort` scales the number of layouts tried. The result depends on the study and on that alone.

    `progress` is called with the share done, from any thread but one at a time; an exception from it stops the work.
    """
    planned = plan_effort(study, effort)
    searching = planned.rough.seconds + planned.fine.seconds
    searched = searching / (searching + full_evaluations(study, planned.finalists).seconds)
    rest, ranked = Progress(progress, searched, 1), planned.finalists / (planned.finalists + study.add + 1)
    search = Search(study, planned, threads)
    finalists, evaluator, surrogate = search.finalists(Progress(progress, 0, searched))
    choice, layout_map = _winner(study, finalists, evaluator, rest.part(0, ranked))
    if not (study.grid or study.region) and layout_map.error_map.coverage(evaluator.threshold_km).clipped:
        evaluator = search.evaluator(widened(layout_map.error_map.scenario, evaluator.threshold_km))
        choice, layout_map = _winner(study, finalists, evaluator, rest.part(ranked, ranked))
    order = search.order(surrogate, choice, rest.part(ranked, ranked))
    layout, steps, before = study.layout(order), list[Step](), None
    last: LayoutMap | None = None
    for added, part in enumerate(rest.part(ranked, 1).split(study.add + 1)):
        # The two maps that are kept are computed from scratch, exactly as a plain evaluation would be.
        like, first = (last if added < study.add else None), 0.1 if study.survive_outage else 1
        last = evaluator.evaluate(layout[: len(study.stations) + added], part.part(0, first), like)
        before = last.error_map if last.scenario and not added else before
        worst = _worst_case(study, evaluator, last, part.part(first, 1)) if study.survive_outage else None
        figures = evaluator.served_km2(last), evaluator.served_error_km(last), evaluator.coverage(last)
        steps.append(Step(added, *figures, worst, evaluator.served_strokes(last)))
    assert last
    sites = [
        Site(
            station,
            study.candidate_of(row) if study.candidates else None,
            step.served_km2 - previous.served_km2,
            _aimed(step).served_km2 - _aimed(previous).served_km2 if study.survive_outage else None,
            (step.served_strokes or 0) - (previous.served_strokes or 0) if study.catalogue else None,
        )
        for row, station, previous, step in zip(order, layout[len(study.stations) :], steps, steps[1:], strict=False)
    ]
    after = replace(last.error_map, chosen_sites=study.add)
    warnings = [*_advise(study, steps, evaluator), *after.warnings()]
    return OptimiseResult(tuple(sites), tuple(steps), before, after, tuple(warnings))


def _winner(
    study: OptimiseStudy, choices: list[Choice], evaluator: Evaluator, progress: Progress
) -> tuple[Choice, LayoutMap]:
    """The most of the objective; of equal ones, the largest area, and then the lowest error."""
    best, layout_map = None, None
    for choice, part in zip(choices, progress.split(len(choices)), strict=True):
        first = 0.1 if study.survive_outage else 1
        layout_map = evaluator.evaluate(study.layout(choice), part.part(0, first), layout_map)
        worst = _worst_case(study, evaluator, layout_map, part.part(first, 1)) if study.survive_outage else None
        errors = np.fmin(layout_map.layers["mean_error_km"] / np.float64(evaluator.threshold_km), 1e9)
        merit = (
            _objective(study, worst) if worst else 0,
            *_served(study, evaluator, layout_map),
            float((closeness(errors) * evaluator.target_km2.ravel()).sum()),
        )
        if best is None or merit > best[0]:
            best = merit, choice, layout_map
    assert best
    return best[1:]


def _served(study: OptimiseStudy, evaluator: Evaluator, layout_map: LayoutMap) -> tuple[int, float]:
    strokes = evaluator.served_strokes(layout_map) if study.objective == "strokes" else None
    return strokes or 0, evaluator.served_km2(layout_map)


def _worst_case(study: OptimiseStudy, evaluator: Evaluator, intact: LayoutMap, progress: Progress) -> WorstCase:
    if intact.scenario is None:
        return WorstCase(None, 0.0, evaluator.coverage(intact), evaluator.served_strokes(intact))
    outages = zip(intact.stations, evaluator.outages(intact, progress), strict=True)
    station, layout_map = min(outages, key=lambda outage: _served(study, evaluator, outage[1]))
    return WorstCase(
        station, evaluator.served_km2(layout_map), evaluator.coverage(layout_map), evaluator.served_strokes(layout_map)
    )


def _aimed(step: Step) -> Step | WorstCase:
    """The case that the study maximises."""
    return step.worst_case or step


def _objective(study: OptimiseStudy, case: Step | WorstCase) -> float:
    return case.served_strokes or 0 if study.objective == "strokes" else case.served_km2


def _advise(study: OptimiseStudy, steps: list[Step], evaluator: Evaluator) -> list[Advice]:
    found: list[Advice] = []
    threshold = {"threshold_km": f"{study.threshold_km:g}"}
    served_km2, aimed = [_aimed(step).served_km2 for step in steps], [_objective(study, _aimed(step)) for step in steps]
    whole = [added for added, km2 in enumerate(served_km2) if km2 >= evaluator.region_km2 * (1 - 1e-9)]
    if not steps[-1].served_km2:
        found.append(StudyAdvice("nothing_covered", threshold))
    elif not served_km2[-1]:
        found.append(StudyAdvice("nothing_survives", threshold))
    elif study.region and whole and whole[0] < study.add:
        found.append(StudyAdvice("all_covered", {"added": str(whole[0])}, {"added": whole[0]}))
    elif _objective(study, steps[-1]) <= _objective(study, steps[0]) and aimed[-1] <= aimed[0]:
        found.append(StudyAdvice("no_gain" if study.objective == "area" else "no_gain_in_strokes", threshold))
    if study.candidates and (skipped := sum(study.skipped.values())):
        counts = {"skipped": skipped, "count": len(study.candidates), **study.skipped}
        found.append(StudyAdvice("candidates_skipped", {name: str(value) for name, value in counts.items()}, counts))
    return found
