"""The report of one layout."""

from typing import IO

from django.utils.translation import gettext as _

from errormaps.formats.writers import figures
from errormaps.formats.writers.contours import contours_of
from errormaps.formats.writers.descriptions import METHOD_NAMES, coverage_notes, has_ranges
from errormaps.formats.writers.evaluated import Evaluated
from errormaps.formats.writers.maps.canvas import MUTED
from errormaps.formats.writers.maps.panel import Panel
from errormaps.formats.writers.maps.sheet import draw_sheet
from errormaps.formats.writers.reports.document import PICTURE_DPI, SMALL_PT, Document
from errormaps.formats.writers.reports.sections import method_and_settings, start_report, station_list

# A map's heading, legend and credit.
AROUND_MAP_PT = 140
# Heights of a map's frame. Two further maps share a page.
MAIN_MAP_PT, LEAST_MAP_PT, FURTHER_MAP_PT = 420, 260, 240


def write_report(evaluated: Evaluated, stream: IO[bytes]) -> None:
    scenario, result = evaluated.scenario, evaluated.result
    title = evaluated.name or _("Layout of %(count)s stations") % {"count": f"{len(scenario.network):,}"}
    kind = _("Lightning location network: evaluation report")
    document = start_report(kind, title, evaluated.created, evaluated.link, [evaluated])

    document.heading(_("Main figures"))
    lead = _("The modelled accuracy of a layout of %(count)s stations. Method: %(method)s.")
    document.paragraph(lead % {"count": f"{len(scenario.network):,}", "method": METHOD_NAMES[scenario.settings.method]})
    table = figures.coverage_table(result["coverage"])
    document.listing(table, [1] * len(table[0]), "LRRR"[: len(table[0])], 11.5)
    for note in coverage_notes(scenario, result["coverage"]):
        document.paragraph(note, SMALL_PT, MUTED, after_pt=3)
    for sentence in figures.error_sentences(result):
        document.paragraph(sentence, after_pt=1)
    if result["warnings"]:
        document.heading(_("Warnings"))
        document.bullets([warning["message"] for warning in result["warnings"]])

    _map(document, evaluated, "mean_error_km", MAIN_MAP_PT)
    if scenario.settings.detection:
        _map(document, evaluated, "detection_efficiency", FURTHER_MAP_PT)
    if has_ranges(scenario):
        _map(document, evaluated, "stations_in_range", FURTHER_MAP_PT)
    method_and_settings(document, [evaluated], [_("Value")])
    station_list(document, _("Stations"), scenario.network)
    stream.write(document.output())


def _map(document: Document, evaluated: Evaluated, layer: str, wanted_pt: float) -> None:
    """It takes what is left of the page, unless that would make it too small to read."""
    left_pt = document.room_pt - AROUND_MAP_PT
    height_pt = min(left_pt, wanted_pt) if left_pt >= LEAST_MAP_PT else wanted_pt
    panel = Panel(contours_of(evaluated.error_map, layer), evaluated.scenario)
    document.picture(panel.contours.label, draw_sheet([panel], document.epw, height_pt, PICTURE_DPI))
