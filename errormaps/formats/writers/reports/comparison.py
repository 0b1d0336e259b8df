"""The report of two to four layouts side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from errormaps.formats.wording import coverage, figures
from errormaps.formats.wording.descriptions import pair, run_on
from errormaps.formats.writers.contours import Contours, difference_of
from errormaps.formats.writers.evaluated import Evaluated
from errormaps.formats.writers.maps.panel import Marked, Panel
from errormaps.formats.writers.reports import sections
from errormaps.formats.writers.reports.content import Block, Report, Text, heading, paragraphs
from errormaps.formats.writers.reports.evaluation import further_layers
from locator import Scenario

# All that is read of the rasters, so that a caller can let go of the rest.
LAYERS_USED = ("mean_error_km", "detection_efficiency", "bias_km", "vertical_error_km")
LETTERS = "ABCD"
MOST_MARKED = 8
PANEL_HEIGHT_PT, LONE_PANEL_HEIGHT_PT = 240, 300

Json = Mapping[str, Any]


def comparison_report(
    name: str, link: str, layouts: Sequence[Evaluated], table: Sequence[Json], mismatches: Sequence[Json]
) -> Report:
    """`table` and `mismatches` are the API's."""
    by_letter, scenarios = dict(zip(LETTERS, layouts, strict=False)), [layout.scenario for layout in layouts]
    names = [pair(letter, layout.name) if layout.name else letter for letter, layout in by_letter.items()]
    title = name or _("Comparison of %(count)s layouts") % {"count": len(layouts)}
    kind, latest = _("Lightning location network: comparison report"), max(layout.created for layout in layouts)
    regions_km2 = [(layout.result["region"] or {}).get("area_km2") for layout in layouts]
    rows = {entry["threshold_km"]: list(map(coverage.measured, entry["rows"], regions_km2)) for entry in table}
    warnings = [mismatch["message"] for mismatch in mismatches]
    warnings += sections.lettered([coverage.warnings_of(layout.result) for layout in layouts])
    listing = [[label, f"{len(scenario.network):,}"] for label, scenario in zip(names, scenarios, strict=True)]
    blocks = [
        *sections.opening(kind, title, latest, link, [layout.engine_version for layout in layouts]),
        heading(_("Conclusion")),
        sections.figure_table([[_("Layout"), _("Stations")], *listing], 6),
        Text(_conclusion(rows, scenarios[0].settings.thresholds_km[0]), "finding"),
        *paragraphs(sections.lettered([[sections.basis(scenario)] for scenario in scenarios]), "note"),
        *_main_figures(rows, whole_map=any(map(coverage.shows_whole_map, scenarios))),
        *paragraphs(sections.lettered([coverage.counting_notes(scenario) for scenario in scenarios]), "note"),
        *sections.warning_list(warnings),
        *_maps(layouts, names, list(rows)),
        *_districts(layouts, rows),
        *sections.grounds(scenarios),
    ]
    for letter, scenario in zip(LETTERS, scenarios, strict=False):
        blocks += sections.station_list(_("Stations of layout %(letter)s") % {"letter": letter}, scenario)
    return Report(title, blocks)


def _conclusion(rows: Mapping[float, Sequence[Json]], threshold_km: float) -> str:
    first, *others = rows[threshold_km]
    # A share is no measure for a layout that has no region.
    whole = any(row["region_fraction"] is None for row in (first, *others))
    measure = coverage.Measure("area_km2", "") if whole else coverage.measures_of([first], whole_map=False)[0]
    opening = _("With layout A, %(measure)s is %(figure)s.")
    sentences = [opening % {"measure": measure.phrase(threshold_km), "figure": measure.text(first)}]
    for letter, row in zip(LETTERS[1:], others, strict=False):
        figure = sections.with_figure(measure.text(row), measure.change(first, row).strip("()"))
        sentences.append(_("With %(letter)s it is %(figure)s.") % {"letter": letter, "figure": figure})
    return run_on(sentences)


def _main_figures(rows: Mapping[float, Sequence[Json]], *, whole_map: bool) -> list[Block]:
    every = [row for alike in rows.values() for row in alike]
    measures, blocks = coverage.measures_of(every, whole_map=whole_map), list[Block]([heading(_("Main figures"))])
    # Beside a region's figures there is no room for the changes of the whole map's.
    in_region = measures[0].field == "region_fraction"
    changing = [one for one in measures if not in_region or one.is_share or one.field == "covered_km2"]
    for threshold_km, alike in rows.items():
        columns = [[_("Layout"), *LETTERS[: len(alike)]]]
        for measure in measures:
            columns.append([measure.label, *map(measure.text, alike)])
            if measure in changing:
                columns.append([_("Change from A"), "", *(measure.change(alike[0], row) for row in alike[1:])])
        title = _("Mean error %(under)s") % {"under": figures.under(threshold_km)}
        blocks += [Text(title, "subheading"), sections.figure_table(list(zip(*columns, strict=True)), 0.55)]
    notes = coverage.measure_notes(measures, every)
    if not in_region and any(alike[0]["clipped"] and row["clipped"] for alike in rows.values() for row in alike[1:]):
        notes.append(_("A change in brackets is between two such areas, and holds only within the grid."))
    return blocks + paragraphs(notes, "note")


def same_districts(layouts: Sequence[Evaluated]) -> bool:
    first, *others = (layout.scenario.region and layout.scenario.region.districts for layout in layouts)
    return bool(first) and all(other == first for other in others)


def _districts(layouts: Sequence[Evaluated], rows: Mapping[float, Sequence[Json]]) -> list[Block]:
    blocks = list[Block]()
    if same_districts(layouts):
        blocks.append(heading(_("Districts")))
        for km, totals in rows.items():
            columns = [layout.error_map.districts([km]) or [] for layout in layouts]
            blocks += sections.district_changes(km, LETTERS[: len(layouts)], columns, totals)
        return blocks
    for letter, layout in zip(LETTERS, layouts, strict=False):
        if districts := layout.result.get("districts"):
            blocks += sections.district_list(_("Districts of layout %(letter)s") % {"letter": letter}, districts)
    return blocks


def _difference_panel(contours: Contours, base: Scenario, scenario: Scenario, title: str) -> Panel:
    """It marks what differs: the stations that went and, if they are few, those that came."""
    before, after = ({(station.lat, station.lon) for station in one.network} for one in (base, scenario))
    gone = [station for station in base.network if (station.lat, station.lon) not in after]
    added = {index: one.name for index, one in enumerate(scenario.network) if (one.lat, one.lon) not in before}
    marked = Marked(_("Station that A lacks"), added if len(added) <= MOST_MARKED else {})
    return replace(Panel.for_report(contours, scenario), heading=title, former=gone, marked=marked)


def _maps(layouts: Sequence[Evaluated], names: Sequence[str], thresholds_km: Sequence[float]) -> list[Block]:
    def sheet(panels: Sequence[Panel]) -> list[Block]:
        height_pt = PANEL_HEIGHT_PT if len(panels) > 1 else LONE_PANEL_HEIGHT_PT
        return sections.maps(panels[0].contours.label, panels, height_pt) if panels else []

    blocks = list[Block]()
    for layer in LAYERS_USED:
        blocks += sheet(
            [
                replace(Panel.of(layout.error_map, layer, thresholds_km), heading=name)
                for layout, name in zip(layouts, names, strict=True)
                if layer in ("mean_error_km", *further_layers(layout.scenario))
            ]
        )
    first, differences, apart = layouts[0], [], []
    for letter, layout in zip(LETTERS[1:], layouts[1:], strict=False):
        contours = difference_of(first.error_map, layout.error_map, "mean_error_km", thresholds_km)
        if contours.bands or any(area is not None for area in contours.hatched.values()):
            differences.append(_difference_panel(contours, first.scenario, layout.scenario, f"{letter} − A"))
        else:
            sentence = _("The grids of A and %(letter)s do not overlap, so they have no difference map.")
            apart.append(sentence % {"letter": letter})
    captions = [_("Blue is where a layout locates better than A, and orange where it locates worse.")] * bool(
        differences
    )
    return blocks + sheet(differences) + paragraphs([*captions, *apart], "body")
