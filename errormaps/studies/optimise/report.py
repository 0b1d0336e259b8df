"""The document of an optimise study."""

from dataclasses import replace

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from errormaps.formats.wording.coverage import warnings_of
from errormaps.formats.writers.maps.panel import Marked, Panel
from errormaps.formats.writers.reports import sections
from errormaps.formats.writers.reports.content import Block, Report, Text, heading
from errormaps.formats.writers.reports.evaluation import further_maps
from errormaps.formats.writers.reports.origin import Origin
from errormaps.formats.writers.reports.sections import printed
from errormaps.studies.optimise import wording
from errormaps.studies.ranking import Objective
from errormaps.studies.studied import Studied

# More would push the map off the first page.
MOST_FIRST_PAGE_SITES = 3


def optimise_report(studied: Studied) -> Report:
    assert studied.error_map
    scenario, result, shown = studied.scenario, studied.result, wording.show(studied)
    sites, existing = result["sites"], len(studied.request["stations"])
    title = studied.study.name or ngettext(
        "Where to build %(count)s new station", "Where to build %(count)s new stations", len(sites)
    ) % {"count": len(sites)}
    kind, warnings = _("Lightning location network: siting report"), warnings_of(result, _("With the new stations"))
    early = len(sites) <= MOST_FIRST_PAGE_SITES
    origin = Origin(kind, title, studied.study.created, studied.link, [studied.study.engine_version], studied.bureau)
    first_page = [
        *origin.opening(),
        heading(_("Conclusion")),
        *printed(shown["conclusion"]),
        *([Text(_("Read the warnings that follow before you use these figures."), "note")] if warnings else []),
        *(printed(shown["sites"]) if early else []),
    ]
    names = {existing + order: f"{order + 1}. {site['name']}" for order, site in enumerate(sites)}
    after = Panel.of(studied.error_map, "mean_error_km")
    after = replace(after, marked=Marked(_("New station, in building order"), names))
    blocks: list[Block] = [
        *sections.with_map(first_page, _("Mean location error with the new stations"), after),
        *sections.warning_list(warnings),
        *(() if early else printed(shown["sites"])),
        *_districts(Objective(studied)),
        *printed(shown["critical"]),
        *sections.station_list(_("Positions of the new stations"), scenario, slice(existing, None), by_district=True),
    ]
    if studied.before:
        blocks += sections.maps(_("Mean location error today"), [Panel.of(studied.before, "mean_error_km")], 300)
    blocks += further_maps(studied.error_map, _("With the new stations"))
    blocks += sections.grounds([scenario], _limits(), wording.rules(studied.request))
    if existing:
        blocks += sections.station_list(_("Existing stations"), scenario, slice(existing))
    return origin.report(blocks)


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
