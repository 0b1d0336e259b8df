"""The report of two to four layouts side by side."""

from collections.abc import Mapping, Sequence
from string import ascii_uppercase
from typing import IO, Any

from django.utils.translation import gettext as _

from errormaps.formats.writers import figures
from errormaps.formats.writers.contours import contours_of, difference_of
from errormaps.formats.writers.descriptions import METHOD_NAMES, counting_notes, pair
from errormaps.formats.writers.evaluated import Evaluated
from errormaps.formats.writers.maps.canvas import MUTED
from errormaps.formats.writers.maps.panel import Panel
from errormaps.formats.writers.maps.sheet import draw_sheet
from errormaps.formats.writers.reports.document import PICTURE_DPI, SMALL_PT, Document
from errormaps.formats.writers.reports.sections import method_and_settings, start_report, station_list

# All that is read of the rasters, so that a caller can let go of the rest.
LAYERS_USED = ("mean_error_km", "detection_efficiency")
PANEL_HEIGHT_PT, LONE_PANEL_HEIGHT_PT = 240, 300

Json = Mapping[str, Any]


def write_comparison_report(
    name: str,
    link: str,
    layouts: Sequence[Evaluated],
    table: Sequence[Json],
    mismatches: Sequence[Json],
    stream: IO[bytes],
) -> None:
    """`table` and `mismatches` are the API's."""
    letters = ascii_uppercase[: len(layouts)]
    names = [pair(letter, one.name) if one.name else letter for letter, one in zip(letters, layouts, strict=True)]
    title = name or _("Comparison of %(count)s layouts") % {"count": len(layouts)}
    kind, latest = _("Lightning location network: comparison report"), max(layout.created for layout in layouts)
    document = start_report(kind, title, latest, link, layouts)

    document.heading(_("Layouts"))
    rows = [
        [label, f"{len(layout.scenario.network):,}", str(METHOD_NAMES[layout.scenario.settings.method])]
        for label, layout in zip(names, layouts, strict=True)
    ]
    document.listing([[_("Layout"), _("Stations"), _("Method")], *rows], [5, 1, 2.4], "LRR")
    _main_figures(document, table)
    notes = [counting_notes(layout.scenario) for layout in layouts]
    for note in dict.fromkeys(note for own in notes for note in own):
        whose = [letter for letter, own in zip(letters, notes, strict=True) if note in own]
        words = note if len(whose) == len(layouts) else pair(", ".join(whose), note)
        document.paragraph(words, SMALL_PT, MUTED, after_pt=0)
    warnings = [mismatch["message"] for mismatch in mismatches] + [
        pair(letter, warning["message"])
        for letter, layout in zip(letters, layouts, strict=True)
        for warning in layout.result["warnings"]
    ]
    if warnings:
        document.heading(_("Warnings"))
        document.bullets(warnings)
    _maps(document, layouts, names, [entry["threshold_km"] for entry in table])
    method_and_settings(document, layouts, letters)
    for letter, layout in zip(letters, layouts, strict=True):
        station_list(document, _("Stations of layout %(letter)s") % {"letter": letter}, layout.scenario.network)
    stream.write(document.output())


def _main_figures(document: Document, table: Sequence[Json]) -> None:
    document.heading(_("Main figures"), keep_pt=140)
    columns = 5 if all(row["region_fraction"] is None for row in table[0]["rows"]) else 7
    change = _("Change from A")
    for entry in table:
        first = entry["rows"][0]
        header = [
            _("Layout"),
            _("Covered area"),
            change,
            _("Equivalent radius"),
            change,
            _("Share of the region"),
            change,
        ]
        rows = [
            [
                letter,
                figures.area(row),
                _change(row, first, "area_km2"),
                figures.radius(row),
                _change(row, first, "equivalent_radius_km"),
                figures.percent(row["region_fraction"]),
                _change(row, first, "region_fraction"),
            ][:columns]
            for letter, row in zip(ascii_uppercase, entry["rows"], strict=False)
        ]
        document.keep(60 + 18 * len(rows))
        document.paragraph(_("Mean error %(under)s") % {"under": figures.under(entry["threshold_km"])}, after_pt=2)
        shares = [0.55, 1.3, 1.3, 1.1, 1.05, 1, 1.05][:columns]
        document.listing([header[:columns], *rows], shares, "LRRRRRR"[:columns], 9.5 if columns == 5 else 8.5)
    if any(row["clipped"] for entry in table for row in entry["rows"]):
        document.paragraph(figures.clipped_note(), SMALL_PT, MUTED, after_pt=0)
    if any(entry["rows"][0]["clipped"] and row["clipped"] for entry in table for row in entry["rows"][1:]):
        note = _("A change in brackets is between two such areas, and holds only within the grid.")
        document.paragraph(note, SMALL_PT, MUTED, after_pt=0)


def _change(row: Json, first: Json, field: str) -> str:
    """Where one of the two is a lower bound, so is the change, or it is an upper bound."""
    value = (row["difference"] or {}).get(field)
    if value is None:
        return ""
    if field == "region_fraction":
        return _("%(change)s points") % {"change": f"{round(100 * value, 1) + 0.0:+.1f}".replace("-", "−")}
    text = "+" * (value > 0) + (
        f"{figures.amount(value)} km²" if field == "area_km2" else f"{figures.amount(value, 1)} km"
    )
    if row["clipped"] and first["clipped"]:
        return f"({text})"
    return f"≥ {text}" if row["clipped"] else f"≤ {text}" if first["clipped"] else text


def _maps(
    document: Document, layouts: Sequence[Evaluated], names: Sequence[str], thresholds_km: Sequence[float]
) -> None:
    def add(panels: Sequence[Panel], caption: str = "") -> None:
        height_pt = PANEL_HEIGHT_PT if len(panels) > 1 else LONE_PANEL_HEIGHT_PT
        document.picture(panels[0].contours.label, draw_sheet(panels, document.epw, height_pt, PICTURE_DPI), caption)

    for layer in LAYERS_USED if any(one.scenario.settings.detection for one in layouts) else LAYERS_USED[:1]:
        add(
            [
                Panel(contours_of(layout.error_map, layer, thresholds_km), layout.scenario, name)
                for layout, name in zip(layouts, names, strict=True)
            ]
        )
    first, differences, apart = layouts[0], [], []
    for letter, layout in zip(ascii_uppercase[1:], layouts[1:], strict=False):
        contours = difference_of(first.error_map, layout.error_map, "mean_error_km", thresholds_km)
        if contours.bands or any(area is not None for area in contours.hatched.values()):
            differences.append(Panel(contours, layout.scenario, f"{letter} − A", first.scenario.network))
        else:
            apart.append(
                _("The grids of A and %(letter)s do not overlap, so they have no difference map.") % {"letter": letter}
            )
    if differences:
        add(differences, _("Blue is where a layout locates better than A, and orange where it locates worse."))
    for sentence in apart:
        document.paragraph(sentence)
