"""The report of an outage study: which station's failure hurts most, and what no single failure takes away."""

from dataclasses import replace

from django.utils.translation import gettext as _

from errormaps.formats.wording.coverage import warnings_of
from errormaps.formats.wording.descriptions import listed, run_on
from errormaps.formats.writers.maps.panel import Marked, Panel
from errormaps.formats.writers.reports import sections
from errormaps.formats.writers.reports.content import Block, Report, Text, heading, paragraphs
from errormaps.studies.ranking import Objective, outage_notes
from errormaps.studies.studied import Studied

MOST_MARKED = 3


def outage_report(studied: Studied) -> Report:
    assert studied.error_map
    scenario, result, objective = studied.scenario, studied.result, Objective(studied)
    title = studied.study.name or _("Outages of %(count)s stations") % {"count": f"{len(scenario.network):,}"}
    kind, rows = _("Lightning location network: outage report"), result["rows"]
    first_page = [
        *sections.opening(kind, title, studied.study.created, studied.link, [studied.study.engine_version]),
        heading(_("Conclusion")),
        *paragraphs(_findings(objective), "finding"),
        Text(sections.basis(scenario), "note"),
        *objective.notes([result, *rows]),
        *sections.warning_list(warnings_of(result, _("All stations working"))),
    ]
    ranks = enumerate(rows[:MOST_MARKED], 1)
    names = {row["index"]: f"{rank}. {row['station']['name']}" for rank, row in ranks if row["lost_km2"] > 0}
    worst = replace(Panel.of(studied.error_map, "mean_error_km"), marked=Marked(_("Most critical stations"), names))
    blocks = [
        *sections.with_map(first_page, _("Mean location error in the outage that is worst for each place"), worst),
        heading(_("Loss with each station down")),
        objective.outage_table(result, rows),
        *outage_notes(rows),
        *_districts(objective),
    ]
    if studied.before:
        intact = Panel.of(studied.before, "mean_error_km")
        blocks += sections.maps(_("Mean location error with all stations working"), [intact], 300)
    blocks += sections.grounds([scenario], [_("One station is down at a time. Two failures together may cost more.")])
    return Report(title, blocks + sections.station_list(_("Stations"), scenario))


def _findings(objective: Objective) -> list[str]:
    result = objective.studied.result
    intact = _("With all %(count)s stations working, %(measure)s is %(figure)s.")
    intact %= {"count": f"{len(result['rows']):,}", "measure": objective.phrase, "figure": objective.text(result)}
    if not (losses := [row for row in result["rows"][:MOST_MARKED] if row["lost_km2"] > 0]):
        return [intact, _("No single failure lowers that figure.")]
    worst = _("The failure that hurts most is that of %(name)s, which leaves %(figure)s.")
    name, equals = objective.worst(result["rows"])
    sentences = [worst % {"name": name, "figure": objective.changed(result, losses[0])}]
    if others := [
        sections.with_figure(row["station"]["name"], objective.change(result, row)) for row in losses[equals:]
    ]:
        sentences.append(_("Next: %(stations)s.") % {"stations": listed(others)})
    safe = _("Counting only the places that stay covered whichever one station fails, the figure is %(figure)s.")
    return [intact, run_on(sentences), safe % {"figure": objective.text(result["worst_case"])}]


def _districts(objective: Objective) -> list[Block]:
    studied, km = objective.studied, objective.threshold_km
    layouts = [
        (title, districts, objective.row(covering))
        for title, error_map, covering in (
            (_("All stations working"), studied.before, studied.result),
            (_("Safe from every outage"), studied.error_map, studied.result["worst_case"]),
        )
        if error_map and (districts := error_map.districts([km]))
    ]
    return [heading(_("Districts")), *sections.district_changes(km, *zip(*layouts, strict=True))] if layouts else []
