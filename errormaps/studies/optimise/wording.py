"""An optimise study in sentences and tables."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from errormaps import Json
from errormaps.formats.wording import coverage, figures
from errormaps.formats.wording.descriptions import (
    listed,
    run_on,
    with_figure,
)
from errormaps.formats.wording.districts import district_parts, least_covered
from errormaps.formats.wording.key_places import key_place_parts, key_place_sentences
from errormaps.formats.wording.parts import Headline, Part, Sentence, sentences
from errormaps.formats.wording.sensitivity import outcome_of, range_text, sensitivity_parts, survival_sentence
from errormaps.studies.optimise import actions
from errormaps.studies.optimise.actions import Plan
from errormaps.studies.optimise.rules import rule_sentences, rules
from errormaps.studies.optimise.targets import target_parts, target_sentence
from errormaps.studies.ranking import Objective, outage_notes
from errormaps.studies.studied import Studied, settings_with

MOST_NAMED_SITES, CRITICAL_SHOWN = 12, 5


def show(studied: Studied) -> dict[str, list[Part]]:
    plan, result, settings = Plan(studied), studied.result, studied.scenario.settings
    before, after = (_child_result(studied, member) for member in ("before_evaluation", "evaluation"))
    layouts = {_("Before"): before["districts"], _("After"): after["districts"]}
    districts = {name: rows for name, rows in layouts.items() if rows}
    assumed = outcome_of(plan.row(plan.steps[-1]), after["districts"], result.get("target_met"))
    varied, places = result.get("sensitivity") or [], after.get("key_places")
    spread = range_text(plan.measures[0], assumed, varied) if varied else ""
    outlook = [
        target_sentence(plan),
        *([] if result.get("checks") else key_place_sentences(places)),
        *_sureness(plan, spread),
    ]
    weakest = sentences(filter(None, [_weakest(plan)]), "finding")
    # Where money is the question, page one has no room for outages or districts.
    early, late = ([], weakest) if _by_cost(plan) else (weakest, [])
    findings = [
        _today(plan, () if _by_cost(plan) else before["districts"]),
        _plan(plan),
        run_on(list(filter(None, outlook))),
    ]
    return {
        "headline": [_headline(plan, spread)],
        "conclusion": [*sentences(filter(None, findings), "finding"), *early],
        "targets": target_parts(plan),
        "stages": actions.stage_parts(plan),
        "actions": actions.action_parts(plan),
        "alternatives": list(actions.alternative_tables(plan)),
        "rules": sentences(rule_sentences(studied.request), "body"),
        "curve": _curve(plan),
        "sensitivity": sensitivity_parts(plan.measures[0], assumed, varied),
        "basis": plan.basis(plan.steps),
        "key_places": key_place_parts(places, settings),
        "districts": district_parts(list(districts), list(districts.values())),
        "critical": _critical(plan, late),
        "settings": settings_with(rules(plan), studied.scenario),
    }


def _by_cost(plan: Plan) -> bool:
    return plan.is_priced or any(plan.studied.request.get(name) is not None for name in ("budget", "target"))


def _child_result(studied: Studied, member: str) -> Json:
    """Each district has the study's threshold first. There are none where the evaluation is gone."""

    def leading(district: Json) -> Json:
        rows = sorted(district["coverage"], key=lambda row: row["threshold_km"] != studied.result["threshold_km"])
        return district | {"coverage": rows[:1]}

    result = ((child := studied.child(member)) and child.result) or {}
    return {**result, "districts": list(map(leading, result.get("districts") or ()))}


def _headline(plan: Plan, spread: str) -> Headline:
    result, leading, first, last = plan.studied.result, plan.measures[0], plan.steps[0], plan.steps[-1]
    count = len(plan.actions)
    if plan.is_priced:
        price = _("for %(cost)s") % {"cost": plan.money(result["cost"])}
    else:
        price = ngettext("with %(count)s new station", "with %(count)s new stations", count) % {"count": count}
    words = {
        "stroke_fraction": _("of the strokes, %(price)s"),
        "region_fraction": _("of %(region)s, %(price)s"),
    }.get(leading.field, "%(price)s") % {"price": price, "region": coverage.region_of(plan.studied.scenario.settings)}
    facts = [(one.label, f"{one.text(plan.row(first))} → {one.text(plan.row(last))}") for one in plan.measures]
    figure = facts.pop(0)[1] if leading.is_share else plan.change(first, last)
    facts[:0] = [(_("Under other assumptions"), spread)] * bool(spread)
    if result.get("target_met") is not None:
        facts.insert(0, (_("Target"), _("met") if result["target_met"] else _("not met")))
    facts += coverage.reasons(plan.row(last), plan.studied.scenario.settings)
    errors = (figures.distance(one["mean_error_km"]) for one in (first, last))
    facts.append((_("Mean error where covered"), " → ".join(errors)))
    if last["worst_case"]:
        facts.append((_("In the worst outage"), " → ".join(plan.text(one["worst_case"]) for one in (first, last))))
    return Headline(plan.title, figure, words, facts)


def _sureness(plan: Plan, spread: str) -> list[str]:
    if not spread:
        return []
    result = plan.studied.result
    survival = [survival_sentence(result["sensitivity"])] if result["target_met"] else []
    return [
        _("Under other assumptions about the sensors, coverage runs from %(range)s.") % {"range": spread},
        *survival,
    ]


def _today(objective: Objective, districts: Sequence[Json]) -> str:
    studied, today = objective.studied, objective.studied.result["steps"][0]
    if not (count := len(studied.request["stations"])):
        return _("There are no stations today. This report counts %(measure)s.") % {"measure": objective.phrase}
    sentence = ngettext(
        "Today, with %(count)s station, %(measure)s is %(figure)s.",
        "Today, with %(count)s stations, %(measure)s is %(figure)s.",
        count,
    )
    told = [sentence % {"count": f"{count:,}", "measure": objective.phrase, "figure": objective.text(today)}]
    if objective.measures[0].field == "stroke_fraction":
        least, sentence = least_covered(districts, "stroke_fraction"), _("Least covered, by strokes: %(districts)s.")
    else:
        least, sentence = least_covered(districts), _("Least covered: %(districts)s.")
    if least:
        told.append(sentence % {"districts": least})
    return run_on(told)


def _plan(plan: Plan) -> str:
    told = [actions.recommendation(plan) if _by_cost(plan) or not plan.actions else _best_sites(plan)]
    if plan.actions:
        figure = plan.changed(plan.steps[0], plan.steps[-1])
        told.append(_("Once all is built, the figure is %(figure)s.") % {"figure": figure})
    if plan.studied.request["survive_outage"]:
        told.append(_("The sites were chosen to keep the most with any one station down."))
    return run_on(told)


def _best_sites(plan: Plan) -> str:
    sites = plan.actions
    gains = zip(sites[:MOST_NAMED_SITES], map(plan.change, plan.steps, plan.steps[1:]), strict=False)
    named = listed([with_figure(site["name"], gain) for site, gain in gains])
    if len(sites) > MOST_NAMED_SITES:
        where = _("Of the %(count)s new stations, the first to build, each with its gain, are %(sites)s.")
    else:
        where = ngettext(
            "The best site found for %(count)s new station, with its gain, is %(sites)s.",
            "The best sites found for %(count)s new stations, in building order and each with its gain, are %(sites)s.",
            len(sites),
        )
    return where % {"count": len(sites), "sites": named}


def _layouts(objective: Objective) -> list[tuple[str, Json, list[Mapping[str, Any]]]]:
    """Before and after, each with its step and its ranked outages, where the study has them."""
    result = objective.studied.result
    steps = {"before": result["steps"][0], "after": result["steps"][-1]}
    critical = result.get("critical") or {
        # A study for the worst outage has always named that one station.
        when: [worst | {"can_locate": True, "lost_km2": 0}]
        for when, step in steps.items()
        if (worst := step["worst_case"]) and worst["station"]
    }
    return [(when, step, objective.ranked(critical[when])) for when, step in steps.items() if critical.get(when)]


def _weakest(objective: Objective) -> str:
    templates = {
        "before": _("The failure that hurts most today is that of %(name)s, which leaves %(figure)s."),
        "after": _("With this plan it is that of %(name)s, which leaves %(figure)s."),
        "alone": _("With this plan, the failure that hurts most is that of %(name)s, which leaves %(figure)s."),
    }
    told = list[str]()
    for when, step, outages in _layouts(objective):
        worst, (name, _count) = outages[0], objective.worst(outages)
        if objective.value(worst) < objective.value(step):
            template = templates["alone" if when == "after" and not told else when]
            told.append(template % {"name": name, "figure": objective.changed(step, worst)})
        elif when == "after" and step["served_km2"]:
            told.append(_("With this plan, no single failure lowers the figure."))
    return run_on(told)


def _curve(plan: Plan) -> list[Part]:
    title = _("What would more or less money give?") if plan.is_priced else _("How many are worth buying?")
    caveat = _(
        "Each point is a full evaluation of the actions so far, in their order. A study for just that much may choose "
        "better, so run one before you buy less or more."
    )
    return [Sentence(title, "heading"), actions.curve(plan), Sentence(caveat, "note")]


def _critical(objective: Objective, findings: Sequence[Part]) -> list[Part]:
    parts, layouts = list[Part]([Sentence(_("The most critical stations"), "heading"), *findings]), _layouts(objective)
    titles = {"before": _("Today"), "after": _("With this plan")}
    for when, step, outages in layouts:
        parts.append(objective.outage_table(titles[when], step, outages[:CRITICAL_SHOWN], when))
    if not layouts:
        parts.append(Sentence(_("This study did not rank the stations. An outage study of each layout does.")))
    return parts + outage_notes([outage for _when, _step, outages in layouts for outage in outages[:CRITICAL_SHOWN]])
