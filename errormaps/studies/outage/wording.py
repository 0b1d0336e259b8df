"""An outage study in sentences and tables."""

from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.formats.wording import coverage
from errormaps.formats.wording.descriptions import listed, pair, run_on, with_figure
from errormaps.formats.wording.parts import Headline, Part, sentences
from errormaps.studies.ranking import Objective, outage_notes
from errormaps.studies.results_csv import place, without_unused, worded_coverage, worded_place
from errormaps.studies.studied import Studied, settings_with

MOST_NAMED = 3


def show(studied: Studied) -> dict[str, list[Part]]:
    result, objective = studied.result, Objective(studied)
    outages = result["rows"]
    captions = [pair(_("With %(name)s down") % one["station"], objective.text(one)) for one in outages]
    return {
        "headline": [_headline(objective)],
        "conclusion": [*sentences(_findings(objective), "finding"), *objective.basis([result, *outages])],
        "ranking": [objective.outage_table(_("Loss with each station down"), result, outages), *outage_notes(outages)],
        "captions": sentences(captions, "note"),
        "settings": settings_with({}, studied.scenario),
    }


def _headline(objective: Objective) -> Headline:
    result = objective.studied.result
    worst = result["rows"][0]
    if worst["lost_km2"] <= 0:
        words = _("whichever station is down")
    elif objective.measures[0].is_share:
        words = _("of the region with %(name)s down, the worst outage") % worst["station"]
    else:
        words = _("covered with %(name)s down, the worst outage") % worst["station"]
    facts = [
        (_("All stations working"), objective.text(result)),
        (_("Change"), objective.change(result, worst)),
        (_("Safe from every outage"), objective.text(result["worst_case"])),
    ]
    return Headline(objective.title, objective.text(worst), words, facts)


def _findings(objective: Objective) -> list[str]:
    result = objective.studied.result
    intact = _("With all %(count)s stations working, %(measure)s is %(figure)s.")
    intact %= {"count": f"{len(result['rows']):,}", "measure": objective.phrase, "figure": objective.text(result)}
    if not (losses := [row for row in result["rows"][:MOST_NAMED] if row["lost_km2"] > 0]):
        return [intact, _("No single failure lowers that figure.")]
    worst = _("The failure that hurts most is that of %(name)s, which leaves %(figure)s.")
    name, equals = objective.worst(result["rows"])
    told = [worst % {"name": name, "figure": objective.changed(result, losses[0])}]
    if others := [with_figure(row["station"]["name"], objective.change(result, row)) for row in losses[equals:]]:
        told.append(_("Next: %(stations)s.") % {"stations": listed(others)})
    safe = _("Counting only the places that stay covered whichever one station fails, the figure is %(figure)s.")
    intact = run_on([intact, *coverage.reasons_sentence(objective.row(result), objective.studied.scenario.settings)])
    return [intact, run_on(told), safe % {"figure": objective.text(result["worst_case"])}]


def rows(studied: Studied) -> list[Json]:
    """The whole network, and then one for each outage."""
    result, table = studied.result, []
    for rank, row in enumerate([result, *result["rows"]]):
        losses = {field: row.get(field) for field in ("lost_km2", "lost_fraction", "served_km2")}
        figures = coverage.at_threshold(row["coverage"], result["threshold_km"])
        table.append({"rank": rank, **place(row.get("station", {})), **losses, **figures})
    return without_unused(table)


def worded_rows(studied: Studied) -> list[Json]:
    plain = rows(studied)
    worded = zip(plain, worded_coverage(plain, studied.region_km2, [None] + [0] * (len(plain) - 1)), strict=True)
    return [{_("Rank"): row["rank"]} | worded_place(_("Station down"), row) | cells for row, cells in worded]
