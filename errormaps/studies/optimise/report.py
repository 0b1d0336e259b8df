"""The document of an optimise study: a purchase proposal, whose first page can be signed."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from errormaps.formats.wording.assumptions import basis
from errormaps.formats.wording.coverage import warnings_of
from errormaps.formats.wording.descriptions import pair, run_on
from errormaps.formats.wording.parts import FigureTable, Part, Sentence
from errormaps.formats.writers.maps.panel import MARKED, Marked, Panel
from errormaps.formats.writers.reports import sections
from errormaps.formats.writers.reports.content import SMALL_PT, Block, Report, Table, Text, heading, paragraphs
from errormaps.formats.writers.reports.evaluation import further_maps
from errormaps.formats.writers.reports.origin import Origin
from errormaps.formats.writers.reports.sections import printed
from errormaps.formats.writers.reports.tables import printed_table
from errormaps.studies.bodies import read_area
from errormaps.studies.optimise import actions, wording
from errormaps.studies.optimise.actions import Plan
from errormaps.studies.optimise.rules import rules
from errormaps.studies.studied import Studied
from locator import ErrorMap
from locator.results.derived import opening_layer

# Matplotlib's marker and a colour for each kind of action. The shapes tell them apart in grey print.
SYMBOLS = {"build": ("*", MARKED), "replace": ("P", "#7c2d12"), "move": ("o", "#6b21a8")}
# A longer name is left to the tables, where the number leads.
LONGEST_LABEL = 12


def optimise_report(studied: Studied) -> Report:
    assert studied.error_map
    study, scenario, plan, shown = studied.study, studied.scenario, Plan(studied), wording.show(studied)
    kind, warnings = (
        _("Lightning location network: purchase proposal"),
        warnings_of(studied.result, _("With this plan")),
    )
    origin = Origin(
        kind, study.name or _title(plan), study.created, studied.link, [study.engine_version], studied.bureau
    )
    first_page = [
        *origin.opening(),
        *([] if studied.bureau else [Text(pair(_("Name of the bureau"), "_" * 40))]),
        *printed(replace(one, style="body") for one in shown["conclusion"] if isinstance(one, Sentence)),
        *([_summary(plan)] if plan.actions else []),
        *(replace(printed_table(one), shares=[5, 1, 1, 1], size_pt=SMALL_PT) for one in _tables(shown["targets"])),
        Text(
            run_on(
                [
                    _("%(fact)s.") % {"fact": basis(scenario)},
                    *[_("Read the warnings that follow before you use these figures.")] * bool(warnings),
                ]
            ),
            "note",
        ),
    ]
    after = replace(_panel(plan, studied.error_map), marked=_marks(plan), moves=_moves(plan))
    blocks = [
        *sections.with_map(first_page, "", replace(after, overview=True), [sections.signatures()]),
        heading(_("The plan in detail"), new_page=True),
        *printed([*shown["stages"], *shown["actions"], *shown["rules"], *shown["basis"][1:]]),
        *sections.warning_list(warnings),
        *(_curve(*shown["curve"]) if len(_tables(shown["curve"])[0].rows) > 1 else []),
        *printed([*shown["sensitivity"], *shown["key_places"]]),
        *_districts(plan),
        *_runners_up(plan, _tables(shown["alternatives"])),
        *printed(shown["critical"]),
    ]
    blocks += sections.maps(_("With this plan"), [after], 380)
    if studied.before:
        blocks += sections.maps(_("Today"), [_panel(plan, studied.before)])
    blocks += further_maps(studied.error_map.with_target(plan.threshold_km), _("With this plan"))
    blocks += sections.station_list(_("Stations once all is done"), scenario, by_district=True)
    return origin.report(blocks + sections.grounds([scenario], _limits(plan), rules(plan), signed=True))


def _title(plan: Plan) -> str:
    if plan.is_priced or not (count := len(plan.actions)):
        name = plan.studied.scenario.settings.region_name
        return _("What to buy for %(region)s") % {"region": name} if name else _("What to buy")
    return ngettext("Where to build %(count)s new station", "Where to build %(count)s new stations", count) % {
        "count": count
    }


def _tables(parts: Sequence[Part]) -> list[FigureTable]:
    return [part for part in parts if isinstance(part, FigureTable)]


def _summary(plan: Plan) -> Table:
    rows = actions.summary(plan).texts()
    shares, aligns = ([0.8, 2.6, 3.9, 1.4, 1.7, 1.6, 1.6], "LLLRRRR") if len(plan.stages) > 1 else ([2, 6, 1.5], "LLR")
    return Table(rows, shares, aligns, SMALL_PT)


def _panel(plan: Plan, error_map: ErrorMap) -> Panel:
    panel = Panel.of(error_map.with_target(plan.threshold_km), opening_layer(error_map.scenario.settings))
    return replace(panel, excluded=read_area(plan.studied.request["excluded"], "excluded"))


def _marks(plan: Plan) -> list[Marked]:
    keys = {"build": _("New station"), "replace": _("Sensor replaced"), "move": _("Moved here")}
    labels: dict[str, dict[int, str]] = {kind: {} for kind in keys}
    for order, one in enumerate(plan.actions, 1):
        labels[one["kind"]][one["index"]] = (
            f"{order}. {one['name']}" if len(one["name"]) <= LONGEST_LABEL else str(order)
        )
    return [Marked(keys[kind], labels[kind], *SYMBOLS[kind]) for kind in keys]


def _moves(plan: Plan) -> list[tuple[float, float, float, float]]:
    return [(one["from_lat"], one["from_lon"], one["lat"], one["lon"]) for one in plan.actions if one["kind"] == "move"]


def _curve(title: Part, table: Part, caveat: Part) -> list[Block]:
    return [*sections.chart(getattr(title, "text", ""), [table]), *printed([caveat])]


def _runners_up(plan: Plan, tables: Sequence[FigureTable]) -> list[Block]:
    rows = [
        ["" if rank else f"{order}. {actions.name_of(action)}", *row]
        for order, (action, table) in enumerate(zip(plan.actions, tables, strict=True), 1)
        for rank, row in enumerate(table.texts()[1:])
    ]
    if not rows:
        return []
    header = [_("Should this fall through"), *tables[0].header]
    figures = len(header) - 2
    note = _("The figures are those of the whole plan, with the runner-up in the place of that action.")
    table = Table([header, *rows], [1.5, 2.2, *[1.5] * figures], "LL" + "R" * figures, SMALL_PT)
    return [heading(_("Runners-up")), table, *paragraphs([note], "note")]


def _districts(plan: Plan) -> list[Block]:
    studied, km = plan.studied, plan.threshold_km
    if not (after := studied.error_map and studied.error_map.districts([km])):
        return []
    totals = [plan.row(studied.result["steps"][index]) for index in (0, -1)]
    headings, columns = [_("Today"), _("With this plan")], [after]
    if before := studied.before and studied.before.districts([km]):
        columns.insert(0, before)
    table = sections.district_changes(km, headings[-len(columns) :], columns, totals[-len(columns) :])
    return [heading(_("Districts")), *table]


def _limits(plan: Plan) -> list[str]:
    return [
        _(
            "The plan is the best that a search found; it gives no proof that none is better. Every figure "
            "is from a full evaluation."
        ),
        _(
            "Prices are those entered, and leave out running costs. Survey each site for land, access, power and radio "
            "interference before building."
        )
        if plan.is_priced
        else _("Cost, land, access, power and radio interference are not modelled. Survey each site before building."),
    ]
