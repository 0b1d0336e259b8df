"""The document of an outage study."""

from dataclasses import replace

from django.utils.translation import gettext as _

from errormaps.formats.wording.coverage import warnings_of
from errormaps.formats.writers.maps.panel import Marked, Panel
from errormaps.formats.writers.reports import sections
from errormaps.formats.writers.reports.content import Block, Report, heading
from errormaps.formats.writers.reports.origin import Origin
from errormaps.formats.writers.reports.sections import printed
from errormaps.studies.outage import wording
from errormaps.studies.ranking import Objective
from errormaps.studies.studied import Studied
from locator.results.derived import opening_layer


def outage_report(studied: Studied) -> Report:
    assert studied.error_map
    scenario, result, shown = studied.scenario, studied.result, wording.show(studied)
    title = studied.study.name or _("Outages of %(count)s stations") % {"count": f"{len(scenario.network):,}"}
    kind, rows = _("Lightning location network: outage report"), result["rows"]
    origin = Origin(kind, title, studied.study.created, studied.link, [studied.study.engine_version], studied.bureau)
    first_page = [
        *origin.opening(),
        heading(_("Conclusion")),
        *printed(shown["conclusion"]),
        *sections.warning_list(warnings_of(result, _("All stations working"))),
    ]
    ranks = enumerate(rows[: wording.MOST_NAMED], 1)
    names = {row["index"]: f"{rank}. {row['station']['name']}" for rank, row in ranks if row["lost_km2"] > 0}
    worst = replace(
        Panel.of(studied.error_map.with_target(result["threshold_km"]), opening_layer(scenario.settings)),
        marked=[Marked(_("Most critical stations"), names)],
    )
    blocks = [
        *sections.with_map(first_page, _("In the outage that is worst for each place"), worst),
        *printed(shown["ranking"]),
        *_districts(Objective(studied)),
    ]
    if studied.before:
        intact = Panel.of(studied.before.with_target(result["threshold_km"]), opening_layer(scenario.settings))
        blocks += sections.maps(_("All stations working"), [intact], 300)
    blocks += sections.grounds([scenario], [_("One station is down at a time. Two failures together may cost more.")])
    return origin.report(blocks + sections.station_list(_("Stations"), scenario))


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
