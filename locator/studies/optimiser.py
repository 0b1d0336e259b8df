"""What to build, replace or move. The search only proposes; every figure here is from a full evaluation."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from locator.ground.paths import keeping_paths
from locator.results.advice import Advice
from locator.results.error_map import ErrorMap
from locator.studies.advice import StudyAdvice
from locator.studies.evaluator import LayoutMap
from locator.studies.progress import Callback, Progress, never_falling
from locator.studies.purchases.pool import NONE, Option, SiteNamer, builds_in
from locator.studies.purchases.results import (
    Action,
    Alternative,
    CurvePoint,
    OptimiseResult,
    Purchase,
    Site,
    Stage,
    Step,
    WorstCase,
)
from locator.studies.purchases.sites import touch
from locator.studies.search.phases import Found, Search
from locator.studies.siting import OptimiseStudy
from locator.studies.targets import Figures, missing_share
from locator.studies.variations import sensitivity
from locator.studies.workload import phase_seconds

LITTLE_GAIN = 0.001


class Walk(NamedTuple):
    """The network after each action. `aimed` has the figures that the study maximises: with an outage, the worst."""

    steps: list[Step]
    aimed: list[Figures]
    before: ErrorMap | None
    after: ErrorMap


@keeping_paths()
def optimise(
    study: OptimiseStudy,
    *,
    effort: float = 1.0,
    threads: int | None = None,
    progress: Callback | None = None,
    name_site: SiteNamer | None = None,
) -> OptimiseResult:
    """`effort` scales the number of plans tried. The result depends on the study and on that alone.

    `progress` is called with the share done, from any thread but one at a time; an exception from it stops the work.
    `name_site(lat, lon)` names the free sites, which are otherwise N1, N2 and so on.
    """
    assert study.threshold_km
    pool, search = study.pool, Search(study, effort, threads)
    *searching, stepping, varying = Progress(progress and never_falling(progress)).shared(
        phase_seconds(study, search.effort)
    )
    found = search.run(*searching)
    order, goals = list(found.stages), found.goals
    others = [*found.further, *(other for own in found.alternatives.values() for other in own)]
    names = pool.site_names([*order, *others], name_site)
    walk = _walk(study, found, names, stepping)
    actions = tuple(_actions(study, found, names, walk))
    stations = walk.after.scenario.network.stations
    further = [_purchase(study, option, names) for option in found.further]
    curve = [
        CurvePoint(
            **vars(goals.outcome(figures)),
            cost=float(pool.cost([*order, *found.further][:count])),
            actions=count,
            further=further[count - len(order) - 1] if count > len(order) else None,
        )
        for count, figures in enumerate([*walk.aimed, *found.further.values()])
    ]
    return OptimiseResult(
        sites=tuple(
            Site(stations[one.index], one.candidate, one.gain_km2, one.worst_case_gain_km2, one.gain_strokes)
            for one in actions
            if one.kind == "build"
        ),
        steps=tuple(walk.steps),
        before=walk.before,
        after=walk.after,
        warnings=(*_advise_on_cover(study, found, walk), *_advise_on_offer(study, found), *walk.after.warnings()),
        actions=actions,
        cost=float(pool.cost(order)),
        stages=tuple(_stages(study, found)),
        checks=goals.checks(walk.aimed[-1]),
        curve=tuple(curve),
        sensitivity=sensitivity(
            walk.after.scenario, study.threshold_km, study.target, threads=threads, progress=varying
        ),
    )


def _walk(study: OptimiseStudy, found: Found, names: dict[int, str], progress: Progress) -> Walk:
    goals, evaluator, order = found.goals, found.goals.evaluator.for_coverage(), list(found.stages)
    steps, aimed, before, first = [], [], None, 0.1 if study.survive_outage else 1
    last: LayoutMap | None = None
    for count, part in enumerate(progress.split(len(order) + 1)):
        # The two maps that are kept are computed from scratch, exactly as a plain evaluation would be.
        layout = study.pool.layout(order[:count], names)
        if count in (0, len(order)):
            last = goals.evaluator.evaluate(layout, part.part(0, first))
        else:
            last = evaluator.evaluate(layout, part.part(0, first), last)
        before = last.error_map if last.scenario and not count else before
        figures, worst_case = goals.figures(last), None
        aimed.append(figures)
        if study.survive_outage:
            station, layout_map, aimed[-1] = goals.worst(evaluator, last, part.part(first, 1))
            worst_case = WorstCase(
                station, aimed[-1].served_km2, evaluator.coverage(layout_map), aimed[-1].served_strokes
            )
        cover = figures.served_km2, evaluator.served_error_km(last), evaluator.coverage(last)
        paid = float(study.pool.cost(order[:count])), found.stages[order[count - 1]] if count else 0
        steps.append(Step(count, *cover, worst_case, figures.served_strokes, *paid))
    assert last
    return Walk(steps, aimed, before, replace(last.error_map, chosen_sites=builds_in(order)))


def _purchase(study: OptimiseStudy, option: Option, names: dict[int, str]) -> Purchase:
    pool, station = study.pool, study.pool.station(option)
    old = None if option.station == NONE else study.stations[option.station]
    place = np.array([station.lat]), np.array([station.lon])
    districts = (one.name for one in (study.region and study.region.districts) or () if touch(one.area, *place)[0])
    return Purchase(
        kind=option.kind,
        station=old.name if old else None,
        candidate=study.candidate_of(option),
        model=pool.models[option.model].name if study.models and option.model != NONE else None,
        cost=float(pool.cost([option])),
        name=names.get(option.site, station.name),
        lat=station.lat,
        lon=station.lon,
        district=next(districts, None),
        from_lat=old.lat if old and option.kind == "move" else None,
        from_lon=old.lon if old and option.kind == "move" else None,
    )


def _actions(study: OptimiseStudy, found: Found, names: dict[int, str], walk: Walk) -> Iterator[Action]:
    pool, order = study.pool, list(found.stages)
    for place, option in enumerate(order):
        (last, step), (last_aimed, aimed) = walk.steps[place : place + 2], walk.aimed[place : place + 2]
        rest, gain_km2 = [other for other in order if other != option], step.served_km2 - last.served_km2
        alternatives = [
            Alternative(
                **vars(_purchase(study, other, names)),
                **vars(found.goals.outcome(figures)),
                total_cost=float(pool.cost([*rest, other])),
                within_budget=pool.price([*rest, other]) <= pool.budget,
            )
            for other, figures in found.alternatives.get(option, {}).items()
        ]
        yield Action(
            **vars(_purchase(study, option, names)),
            stage=step.stage,
            index=len(study.stations) + builds_in(order[:place]) if option.station == NONE else option.station,
            insisted=any(pattern.matches(option) for pattern in pool.insisted),
            gain_km2=gain_km2,
            gain_fraction=gain_km2 / found.goals.evaluator.region_km2 if study.region else None,
            gain_strokes=(step.served_strokes or 0) - (last.served_strokes or 0) if study.catalogue else None,
            worst_case_gain_km2=aimed.served_km2 - last_aimed.served_km2 if study.survive_outage else None,
            alternatives=tuple(alternatives),
        )


def _stages(study: OptimiseStudy, found: Found) -> Iterator[Stage]:
    if not study.budgets:
        yield Stage(1, None, float(study.pool.cost(found.stages)), None)
    left = Decimal(0)
    for stage, budget in enumerate(study.budgets, start=1):
        cost = study.pool.cost(option for option, own in found.stages.items() if own == stage)
        left += budget - cost
        yield Stage(stage, float(budget), float(cost), float(left))


def _advise_on_cover(study: OptimiseStudy, found: Found, walk: Walk) -> Sequence[Advice]:
    pool, goals, steps, aimed = study.pool, found.goals, walk.steps, walk.aimed
    threshold = {"threshold_km": f"{study.threshold_km:g}"}
    whole = [count for count, one in enumerate(aimed) if one.served_km2 >= goals.evaluator.region_km2 * (1 - 1e-9)]
    unmet = [check for check in goals.checks(aimed[-1]) if not check.met]
    advice = []
    if not found.stages and pool.cheapest and pool.cost([pool.cheapest]) > pool.budget:
        amounts = {"budget": study.money(pool.budget), "cost": study.money(pool.cost([pool.cheapest]))}
        advice.append(StudyAdvice("budget_buys_nothing", amounts))
    elif not steps[-1].served_km2:
        advice.append(StudyAdvice("nothing_covered", threshold))
    elif not aimed[-1].served_km2:
        advice.append(StudyAdvice("nothing_survives", threshold))
    elif not found.stages:
        advice.append(StudyAdvice("target_already_met" if study.target and not unmet else "nothing_worth_buying"))
    elif not study.by_cost and study.region and whole and whole[0] < len(found.stages):
        advice.append(StudyAdvice("all_covered", {"added": str(whole[0])}, {"added": whole[0]}))
    elif not study.by_cost and all(
        (last.served_strokes or 0) <= (first.served_strokes or 0)
        if goals.by_strokes
        else last.served_km2 <= first.served_km2
        for first, last in ((steps[0], steps[-1]), (aimed[0], aimed[-1]))
    ):
        advice.append(StudyAdvice("no_gain_in_strokes" if goals.by_strokes else "no_gain", threshold))
    if unmet:
        advice.append(StudyAdvice("target_out_of_reach" if study.budget is None else "target_over_budget"))
    return [*advice, *_advise_on_last_actions(study, found, walk)]


def _advise_on_last_actions(study: OptimiseStudy, found: Found, walk: Walk) -> Iterator[Advice]:
    """A budget is spent for as long as anything is gained, however little. Money for next to nothing is pointed out."""
    goals, order, last = found.goals, list(found.stages), walk.aimed[-1]
    if study.budget is None:
        return

    def is_nearly_as_good(figures: Figures) -> bool:
        own, best = (goals.objective(one)[0 if goals.by_strokes else 1] for one in (figures, last))
        shortfalls = [missing_share(goals.checks(one)) for one in (figures, last)]
        return own >= (1 - LITTLE_GAIN) * best and shortfalls[0] <= shortfalls[1]

    needed = len(order)
    while needed and is_nearly_as_good(walk.aimed[needed - 1]):
        needed -= 1
    if spare := order[needed:]:
        params = {"count": str(len(spare)), "cost": study.money(study.pool.cost(spare))}
        yield StudyAdvice("little_gain", params, {"actions": len(spare)})


def _advise_on_offer(study: OptimiseStudy, found: Found) -> Iterator[Advice]:
    if study.candidates and (skipped := sum(study.skipped.values())):
        counts = {"skipped": skipped, "count": len(study.candidates), **study.skipped}
        yield StudyAdvice("candidates_skipped", {name: str(value) for name, value in counts.items()}, counts)
    if not study.by_cost and study.pool.own and (study.models or study.move_cost is not None):
        yield StudyAdvice("builds_only")
    if len(found.alternatives) < len(found.stages):
        yield StudyAdvice("few_alternatives", {"count": str(len(found.alternatives))})
