"""The report of two to four layouts side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from errormaps.formats.wording import coverage
from errormaps.formats.wording.assumptions import basis_parts
from errormaps.formats.wording.comparison import Compared
from errormaps.formats.wording.descriptions import LETTERS, lettered, pair
from errormaps.formats.writers.contours import Contours, difference_of
from errormaps.formats.writers.evaluated import Evaluated
from errormaps.formats.writers.maps.panel import Marked, Panel
from errormaps.formats.writers.reports import sections
from errormaps.formats.writers.reports.content import Block, Report, Text, heading, paragraphs
from errormaps.formats.writers.reports.evaluation import further_layers
from errormaps.formats.writers.reports.origin import Origin
from errormaps.formats.writers.reports.tables import figure_table
from locator import Scenario
from locator.results.derived import opening_layer

# All that is read of the rasters, so that a caller can let go of the rest.
LAYERS_USED = (
    "mean_error_km",
    "median_error_km",
    "detection_efficiency",
    "flash_efficiency",
    "bias_km",
    "vertical_error_km",
)
MOST_MARKED = 8
PANEL_HEIGHT_PT, LONE_PANEL_HEIGHT_PT = 240, 300

Json = Mapping[str, Any]


def comparison_report(
    name: str, link: str, layouts: Sequence[Evaluated], compared: Compared, mismatches: Sequence[Json]
) -> Report:
    """`mismatches` are the API's."""
    by_letter, scenarios = dict(zip(LETTERS, layouts, strict=False)), [layout.scenario for layout in layouts]
    names = [pair(letter, layout.name) if layout.name else letter for letter, layout in by_letter.items()]
    title = name or _("Comparison of %(count)s layouts") % {"count": len(layouts)}
    kind, latest = _("Lightning location network: comparison report"), max(layout.created for layout in layouts)
    warnings = [mismatch["message"] for mismatch in mismatches]
    warnings += lettered([coverage.warnings_of(layout.result) for layout in layouts])
    listing = [[label, f"{len(scenario.network):,}"] for label, scenario in zip(names, scenarios, strict=True)]
    origin = Origin(kind, title, latest, link, [layout.engine_version for layout in layouts])
    blocks = [
        *origin.opening(),
        heading(_("Conclusion")),
        figure_table([[_("Layout"), _("Stations")], *listing], 6),
        Text(compared.conclusion(), "finding"),
        *paragraphs(compared.reasons(), "body"),
        *sections.printed(basis_parts(*scenarios)),
        heading(_("Main figures")),
        *sections.printed(compared.tables() + compared.key_place_tables()),
        *paragraphs(compared.notes() + coverage.measure_notes(compared.measures, compared.every_row), "note"),
        *sections.warning_list(warnings),
        *_maps(layouts, names, list(compared.rows)),
        *_districts(compared, scenarios[0].settings.region_name),
        *sections.grounds(scenarios),
    ]
    for letter, scenario in zip(LETTERS, scenarios, strict=False):
        blocks += sections.station_list(_("Stations of layout %(letter)s") % {"letter": letter}, scenario)
    return origin.report(blocks)


def _districts(compared: Compared, region_name: str | None) -> list[Block]:
    blocks, letters = list[Block](), LETTERS[: len(compared.results)]
    if compared.districts:
        blocks.append(heading(_("Districts")))
        for km, totals in compared.rows.items():
            named = [{**row, "region_name": region_name} for row in totals]
            blocks += sections.district_changes(km, letters, compared.districts, named)
        return blocks
    for letter, result in zip(letters, compared.results, strict=True):
        if districts := result.get("districts"):
            blocks += sections.district_list(_("Districts of layout %(letter)s") % {"letter": letter}, districts)
    return blocks


def _difference_panel(contours: Contours, base: Scenario, scenario: Scenario, title: str) -> Panel:
    """It marks what differs: the stations that went and, if they are few, those that came."""
    before, after = ({(station.lat, station.lon) for station in one.network} for one in (base, scenario))
    gone = [station for station in base.network if (station.lat, station.lon) not in after]
    added = {index: one.name for index, one in enumerate(scenario.network) if (one.lat, one.lon) not in before}
    marked = Marked(_("Station that A lacks"), added if len(added) <= MOST_MARKED else {})
    return replace(Panel.for_report(contours, scenario), heading=title, former=gone, marked=[marked])


def _maps(layouts: Sequence[Evaluated], names: Sequence[str], thresholds_km: Sequence[float]) -> list[Block]:
    def sheet(panels: Sequence[Panel]) -> list[Block]:
        height_pt = PANEL_HEIGHT_PT if len(panels) > 1 else LONE_PANEL_HEIGHT_PT
        return sections.maps(panels[0].contours.label, panels, height_pt) if panels else []

    blocks = list[Block]()
    for layer in ("shortfall", *LAYERS_USED):
        blocks += sheet(
            [
                replace(Panel.of(layout.error_map, layer, thresholds_km), heading=name)
                for layout, name in zip(layouts, names, strict=True)
                if layer in (opening_layer(layout.scenario.settings), *further_layers(layout.scenario))
            ]
        )
    measures = {layout.scenario.settings.error_layer for layout in layouts}
    layer = measures.pop() if len(measures) == 1 else "mean_error_km"
    first, differences, apart = layouts[0], [], []
    for letter, layout in zip(LETTERS[1:], layouts[1:], strict=False):
        contours = difference_of(first.error_map, layout.error_map, layer, thresholds_km)
        if contours.bands or any(area is not None for area in contours.hatched.values()):
            differences.append(_difference_panel(contours, first.scenario, layout.scenario, f"{letter} − A"))
        else:
            sentence = _("The grids of A and %(letter)s do not overlap, so they have no difference map.")
            apart.append(sentence % {"letter": letter})
    captions = [_("Blue is where a layout locates better than A, and orange where it locates worse.")] * bool(
        differences
    )
    return blocks + sheet(differences) + paragraphs([*captions, *apart], "body")
