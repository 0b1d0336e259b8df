"""The report of an optimise study: where to build, what that gains, and which stations matter most."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from errormaps.formats.wording import figures
from errormaps.formats.wording.coverage import warnings_of
from errormaps.formats.wording.descriptions import listed, run_on
from errormaps.formats.writers.maps.panel import Marked, Panel
from errormaps.formats.writers.reports import sections
from errormaps.formats.writers.reports.content import Block, Report, Table, Text, heading, paragraphs
from errormaps.formats.writers.reports.evaluation import further_maps
from errormaps.studies.ranking import Objective, outage_notes
from errormaps.studies.studied import Studied

Json = Mapping[str, Any]

# More than these would push the map off the first page.
MOST_NAMED_SITES, MOST_FIRST_PAGE_SITES = 12, 3
CRITICAL_SHOWN = 5


def optimise_report(studied: Studied) -> Report:
    assert studied.error_map
    scenario, result, objective = studied.scenario, studied.result, Objective(studied)
    sites, existing = result["sites"], len(studied.request["stations"])
    title = studied.study.name or ngettext(
        "Where to build %(count)s new station", "Where to build %(count)s new stations", len(sites)
    ) % {"count": len(sites)}
    kind, warnings = _("Lightning location network: siting report"), warnings_of(result, _("With the new stations"))
    early = len(sites) <= MOST_FIRST_PAGE_SITES
    findings = [_today(objective), _plan(objective), _weakest(objective)]
    first_page = [
        *sections.opening(kind, title, studied.study.created, studied.link, [studied.study.engine_version]),
        heading(_("Conclusion")),
        *paragraphs([finding for finding in findings if finding], "finding"),
        Text(sections.basis(scenario), "note"),
        *objective.notes(result["steps"]),
        *([Text(_("Read the warnings that follow before you use these figures."), "note")] if warnings else []),
        *([_site_table(objective)] if early else []),
    ]
    names = {existing + order: f"{order + 1}. {site['name']}" for order, site in enumerate(sites)}
    after = Panel.of(studied.error_map, "mean_error_km")
    after = replace(after, marked=Marked(_("New station, in building order"), names))
    blocks: list[Block] = [
        *sections.with_map(first_page, _("Mean location error with the new stations"), after),
        *sections.warning_list(warnings),
        *(() if early else (heading(_("New stations, in the order to build them")), _site_table(objective))),
        *_districts(objective),
        *_critical(objective),
        *sections.station_list(_("Positions of the new stations"), scenario, slice(existing, None), by_district=True),
    ]
    if studied.before:
        blocks += sections.maps(_("Mean location error today"), [Panel.of(studied.before, "mean_error_km")], 300)
    blocks += further_maps(studied.error_map, _("With the new stations"))
    blocks += sections.grounds([scenario], _limits(), _rules(studied.request))
    if existing:
        blocks += sections.station_list(_("Existing stations"), scenario, slice(existing))
    return Report(title, blocks)


def _today(objective: Objective) -> str:
    studied, today = objective.studied, objective.studied.result["steps"][0]
    if not (count := len(studied.request["stations"])):
        return _("There are no stations today. This report counts %(measure)s.") % {"measure": objective.phrase}
    sentence = ngettext(
        "Today, with %(count)s station, %(measure)s is %(figure)s.",
        "Today, with %(count)s stations, %(measure)s is %(figure)s.",
        count,
    )
    sentences = [sentence % {"count": f"{count:,}", "measure": objective.phrase, "figure": objective.text(today)}]
    if studied.before and (least := sections.least_covered(studied.before.districts([objective.threshold_km]) or ())):
        sentences.append(_("Least covered: %(districts)s.") % {"districts": least})
    return run_on(sentences)


def _plan(objective: Objective) -> str:
    sites, steps = objective.studied.result["sites"], objective.studied.result["steps"]
    gains = zip(sites[:MOST_NAMED_SITES], map(objective.change, steps, steps[1:]), strict=False)
    named = listed([sections.with_figure(site["name"], gain) for site, gain in gains])
    if len(sites) > MOST_NAMED_SITES:
        where = _("Of the %(count)s new stations, the first to build, each with its gain, are %(sites)s.")
    else:
        where = ngettext(
            "The best site found for %(count)s new station, with its gain, is %(sites)s.",
            "The best sites found for %(count)s new stations, in building order and each with its gain, are %(sites)s.",
            len(sites),
        )
    sentences = [
        where % {"count": len(sites), "sites": named},
        _("Once all is built, the figure is %(figure)s.") % {"figure": objective.changed(steps[0], steps[-1])},
    ]
    if objective.studied.request["survive_outage"]:
        sentences.append(_("The sites were chosen to keep the most with any one station down."))
    return run_on(sentences)


def _layouts(objective: Objective) -> list[tuple[str, Json, list[Json]]]:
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
    sentences = list[str]()
    for when, step, outages in _layouts(objective):
        worst, (name, _count) = outages[0], objective.worst(outages)
        if objective.value(worst) < objective.value(step):
            template = templates["alone" if when == "after" and not sentences else when]
            sentences.append(template % {"name": name, "figure": objective.changed(step, worst)})
        elif when == "after" and step["served_km2"]:
            sentences.append(_("With the new stations, no single failure lowers the figure."))
    return run_on(sentences)


def _site_table(objective: Objective) -> Table:
    sites, steps = objective.studied.result["sites"], objective.studied.result["steps"]
    rows = [[_("Site"), *objective.header(_("Gain"))], [_("Today"), *objective.cells(None, steps[0])]]
    for order, site in enumerate(sites, 1):
        rows.append([f"{order}. {site['name']}", *objective.cells(steps[order - 1], steps[order])])
    if steps[0]["worst_case"]:
        worst = [_("In the worst outage"), *(objective.text(step["worst_case"]) for step in steps)]
        rows = [[*row, cell] for row, cell in zip(rows, worst, strict=True)]
    return sections.figure_table(rows, 1.3)


def _districts(objective: Objective) -> list[Block]:
    studied, km = objective.studied, objective.threshold_km
    if not (after := studied.error_map and studied.error_map.districts([km])):
        return []
    totals = [objective.row(studied.result["steps"][index]) for index in (0, -1)]
    headings, columns = [_("Today"), _("With the new stations")], [after]
    if before := studied.before and studied.before.districts([km]):
        columns.insert(0, before)
    table = sections.district_changes(km, headings[-len(columns) :], columns, totals[-len(columns) :])
    return [heading(_("Districts")), *table]


def _critical(objective: Objective) -> list[Block]:
    blocks, layouts = list[Block]([heading(_("The most critical stations"))]), _layouts(objective)
    titles = {"before": _("Today"), "after": _("With the new stations")}
    for when, step, outages in layouts:
        blocks += [Text(titles[when], "subheading"), objective.outage_table(step, outages[:CRITICAL_SHOWN])]
    if not layouts:
        blocks.append(Text(_("This study did not rank the stations. An outage study of each layout does.")))
    return blocks + outage_notes([outage for _when, _step, outages in layouts for outage in outages[:CRITICAL_SHOWN]])


def _limits() -> list[str]:
    return [
        _(
            "The sites are the best that a search found; it gives no proof that none are better. Every figure is from "
            "a full evaluation."
        ),
        _(
            "A gain is what a site adds to those before it. To build fewer, run a study for that many: it may choose "
            "other sites."
        ),
        _("Cost, land, access, power and radio interference are not modelled. Survey each site before building."),
    ]


def _rules(request: Json) -> dict[str, tuple[str, str | None]]:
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
