"""An optimise study in sentences and tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from errormaps import Json
from errormaps.formats.spreadsheets import heading_of
from errormaps.formats.wording import figures
from errormaps.formats.wording.descriptions import (
    listed,
    position,
    run_on,
    with_figure,
)
from errormaps.formats.wording.districts import district_parts, least_covered
from errormaps.formats.wording.parts import Cell, FigureTable, Headline, Part, Sentence, sentences
from errormaps.studies.ranking import Objective, outage_notes
from errormaps.studies.studied import Rules, Studied, settings_with

MOST_NAMED_SITES, CRITICAL_SHOWN = 12, 5


def show(studied: Studied) -> dict[str, list[Part]]:
    objective, districts = Objective(studied), _districts(studied)
    findings = [_today(objective, districts.get(_("Before"), ())), _plan(objective), _weakest(objective)]
    gain = _("A gain is what a station adds to those above it. Until there are enough to locate, it is zero.")
    return {
        "headline": [_headline(objective)],
        "conclusion": [*sentences(filter(None, findings), "finding"), *objective.basis(studied.result["steps"])],
        "sites": [_site_table(objective), Sentence(gain, "note")],
        "districts": district_parts(list(districts), list(districts.values())),
        "critical": _critical(objective),
        "curve": [_curve(objective)],
        "settings": settings_with(rules(studied.request), studied.scenario),
    }


def _districts(studied: Studied) -> dict[str, list[Json]]:
    """Before and after, from the evaluations that are still there, with the study's threshold first."""

    def leading(district: Json) -> Json:
        rows = sorted(district["coverage"], key=lambda row: row["threshold_km"] != studied.result["threshold_km"])
        return district | {"coverage": rows}

    children = {_("Before"): studied.child("before_evaluation"), _("After"): studied.child("evaluation")}
    found = {name: (child.result or {}).get("districts") for name, child in children.items() if child}
    return {name: list(map(leading, districts)) for name, districts in found.items() if districts}


def _headline(objective: Objective) -> Headline:
    steps, leading = objective.studied.result["steps"], objective.measures[0]
    first, last, count = steps[0], steps[-1], len(steps) - 1
    words = {
        "stroke_fraction": ngettext(
            "of the strokes, with %(count)s new station", "of the strokes, with %(count)s new stations", count
        ),
        "region_fraction": ngettext(
            "of the region, with %(count)s new station", "of the region, with %(count)s new stations", count
        ),
        "area_km2": ngettext("with %(count)s new station", "with %(count)s new stations", count),
    }
    facts = [
        (one.label, f"{one.text(objective.row(first))} → {one.text(objective.row(last))}") for one in objective.measures
    ]
    facts.append(
        (_("Mean error where covered"), " → ".join(figures.distance(one["mean_error_km"]) for one in (first, last)))
    )
    if last["worst_case"]:
        facts.append((_("In the worst outage"), " → ".join(objective.text(one["worst_case"]) for one in (first, last))))
    figure = facts.pop(0)[1] if leading.is_share else objective.change(first, last)
    return Headline(objective.title, figure, words[leading.field] % {"count": count}, facts)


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


def _plan(objective: Objective) -> str:
    sites, steps = objective.studied.result["sites"], objective.studied.result["steps"]
    gains = zip(sites[:MOST_NAMED_SITES], map(objective.change, steps, steps[1:]), strict=False)
    named = listed([with_figure(site["name"], gain) for site, gain in gains])
    if len(sites) > MOST_NAMED_SITES:
        where = _("Of the %(count)s new stations, the first to build, each with its gain, are %(sites)s.")
    else:
        where = ngettext(
            "The best site found for %(count)s new station, with its gain, is %(sites)s.",
            "The best sites found for %(count)s new stations, in building order and each with its gain, are %(sites)s.",
            len(sites),
        )
    told = [
        where % {"count": len(sites), "sites": named},
        _("Once all is built, the figure is %(figure)s.") % {"figure": objective.changed(steps[0], steps[-1])},
    ]
    if objective.studied.request["survive_outage"]:
        told.append(_("The sites were chosen to keep the most with any one station down."))
    return run_on(told)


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
        "after": _("With the new stations it is that of %(name)s, which leaves %(figure)s."),
        "alone": _("With the new stations, the failure that hurts most is that of %(name)s, which leaves %(figure)s."),
    }
    told = list[str]()
    for when, step, outages in _layouts(objective):
        worst, (name, _count) = outages[0], objective.worst(outages)
        if objective.value(worst) < objective.value(step):
            template = templates["alone" if when == "after" and not told else when]
            told.append(template % {"name": name, "figure": objective.changed(step, worst)})
        elif when == "after" and step["served_km2"]:
            told.append(_("With the new stations, no single failure lowers the figure."))
    return run_on(told)


def _site_table(objective: Objective) -> FigureTable:
    """A row's heading has the site's index among all stations as its value."""
    studied = objective.studied
    sites, steps, terrain = studied.result["sites"], studied.result["steps"], studied.scenario.terrain
    header, rows = [_("Site"), *objective.header], [[Cell(_("Today")), *objective.cells(None, steps[0])]]
    for order, site in enumerate(sites):
        place = position(site["lat"], site["lon"])
        if terrain and np.isfinite(m := terrain.known_heights_at(np.array([site["lat"]]), np.array([site["lon"]]))[0]):
            place += f", {m:,.0f} m"
        name = Cell(f"{order + 1}. {site['name']}", len(studied.request["stations"]) + order, place)
        rows.append([name, *objective.cells(steps[order], steps[order + 1])])
    if steps[0]["worst_case"]:
        header.append(_("In the worst outage"))
        for row, before, step in zip(rows, [None, *steps], steps, strict=False):
            row.append(objective.cells(before and before["worst_case"], step["worst_case"])[0])
    return FigureTable(_("New stations, in the order to build them"), header, rows)


def _curve(objective: Objective) -> FigureTable:
    steps, leading = objective.studied.result["steps"], objective.measures[0]
    scale, unit = (100, "%") if leading.is_share else (1, "km²")
    header = [
        _("Stations added"),
        _("All stations working"),
        *[_("In the worst outage")] * bool(steps[0]["worst_case"]),
    ]
    rows = [
        [
            Cell(str(step["added"]), step["added"]),
            *(Cell(objective.text(one), scale * objective.value(one)) for one in (step, step["worst_case"]) if one),
        ]
        for step in steps
    ]
    return FigureTable(heading_of(leading.label, unit), header, rows)


def _critical(objective: Objective) -> list[Part]:
    parts, layouts = list[Part]([Sentence(_("The most critical stations"), "heading")]), _layouts(objective)
    titles = {"before": _("Today"), "after": _("With the new stations")}
    for when, step, outages in layouts:
        parts.append(objective.outage_table(titles[when], step, outages[:CRITICAL_SHOWN], when))
    if not layouts:
        parts.append(Sentence(_("This study did not rank the stations. An outage study of each layout does.")))
    return parts + outage_notes([outage for _when, _step, outages in layouts for outage in outages[:CRITICAL_SHOWN]])


def rules(request: Json) -> Rules:
    aims = {
        (False, False): _("Most area"),
        (False, True): _("Most area in the worst outage"),
        (True, False): _("Most strokes"),
        (True, True): _("Most strokes in the worst outage"),
    }
    anywhere = _("anywhere in the allowed area") if request["allowed"] else _("anywhere in the region")
    spacing_km = request["min_spacing_km"]
    return {
        "add": (_("Stations to add"), str(request["add"])),
        "aim": (_("Aim"), aims[request.get("objective") == "strokes", request["survive_outage"]]),
        "candidates": (_("Candidate sites"), f"{len(request['candidates']):,}" if request["candidates"] else anywhere),
        "allowed": (_("Allowed area"), _("given") if request["allowed"] else None),
        "excluded": (_("Excluded areas"), _("given") if request["excluded"] else None),
        "min_spacing_km": (_("Least spacing"), f"{figures.exact(spacing_km)} km" if spacing_km else None),
    }
