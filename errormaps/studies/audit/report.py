"""The document of an audit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from django.utils.translation import gettext as _
from PIL import Image

from errormaps import Json
from errormaps.formats.wording.coverage import warnings_of
from errormaps.formats.wording.descriptions import pair
from errormaps.formats.wording.parts import FigureTable
from errormaps.formats.writers.contours import Contours
from errormaps.formats.writers.maps.panel import Marked, Panel
from errormaps.formats.writers.maps.sheet import draw_sheet
from errormaps.formats.writers.reports import sections
from errormaps.formats.writers.reports.content import WIDTH_PT, Block, Picture, Report, Table, Text, heading
from errormaps.formats.writers.reports.origin import Origin
from errormaps.formats.writers.reports.sections import PICTURE_DPI, printed
from errormaps.formats.writers.scales import Band, Scale
from errormaps.studies.audit import tables, wording
from errormaps.studies.audit.audited import Audited
from errormaps.studies.audit.downloads import box_of
from errormaps.studies.audit.quantities import SOURCES, Quantity, known
from errormaps.studies.studied import Studied
from locator import Grid

CHART_PT, CHECK_MAP_PT = 100, 150


def stored_report(studied: Studied) -> Report:
    return audit_report(Audited.of(studied))


def audit_report(audited: Audited) -> Report:
    result, shown, scenario = audited.result, wording.show(audited), audited.scenario
    title = audited.name or _("Audit of %(catalogue)s") % {"catalogue": result["catalogue"]["name"]}
    kind = _("Lightning location network: audit report")
    origin = Origin(kind, title, audited.created, audited.link, [audited.engine_version], audited.bureau)
    blocks = [
        *origin.opening(),
        heading(_("Conclusion")),
        *printed(shown["conclusion"]),
        *sections.warning_list(warnings_of(result)),
    ]
    measured = [heading(_("What the catalogue measured")), *printed(shown["measured"])]
    if scenario is None:
        return origin.report(blocks + measured + _measured_maps(audited))
    blocks += [
        heading(_("Sensors and currents")),
        *printed(shown["parameters"]),
        heading(_("Stations")),
        *printed(shown["stations"]),
        heading(_("Measured, fitted and assumed")),
        *printed(shown["checks"]),
        *_charts(tables.charts(result["checks"])),
        *_check_maps(audited),
        *map(_roomy, printed(shown["check_tables"])),
        *measured,
        *_coverage_maps(audited),
        *sections.grounds([scenario], wording.limits()),
    ]
    return origin.report(blocks + sections.station_list(_("Stations of the fitted plan"), scenario))


def _roomy(block: Block) -> Block:
    """A check's cell holds three figures, and its first two columns need little."""
    if not isinstance(block, Table):
        return block
    return replace(block, shares=[0.85, 0.55, *[1] * (len(block.shares) - 2)], size_pt=7.5)


def _charts(charts: Sequence[FigureTable]) -> list[Block]:
    """Three to a row."""
    blocks = list[Block]()
    for row in (charts[first : first + 3] for first in range(0, len(charts), 3)):
        images = [sections.chart_of(table, WIDTH_PT / 3, CHART_PT) for table in row]
        sheet = Image.new("RGB", (3 * images[0].width, max(image.height for image in images)), "white")
        for column, image in enumerate(images):
            sheet.paste(image, (column * image.width, 0))
        blocks.append(Picture(sheet, " · ".join(pair(table.title, table.header[0]) for table in row)))
    return blocks


def _measured_maps(audited: Audited) -> list[Block]:
    grid, cells, blocks = audited.result["measured"]["grid"], audited.result["measured"]["cells"], list[Block]()
    for name, quantity in known([cell["measured"] for cell in cells]).items():
        panel = _panel(audited, quantity, Grid(**grid), cells, [cell["measured"][name] for cell in cells])
        blocks += _sheet(pair(_("Measured"), _(quantity.label)), [panel], sections.FURTHER_MAP_PT)
    return blocks


def _check_maps(audited: Audited) -> list[Block]:
    grid, cells, blocks = audited.result["checks"]["grid"], audited.result["checks"]["by_cell"], list[Block]()
    for name, quantity in known([cell["measured"] for cell in cells]).items():
        columns = {_(label): [cell[source][name] for cell in cells] for source, label in SOURCES.items()}
        panels = [
            replace(_panel(audited, quantity, Grid(**grid), cells, values), heading=label)
            for label, values in columns.items()
            if any(value is not None for value in values)
        ]
        blocks += _sheet(_(quantity.label), panels, CHECK_MAP_PT)
    return blocks


def _sheet(title: str, panels: Sequence[Panel], height_pt: float) -> list[Block]:
    picture = draw_sheet(panels, WIDTH_PT, height_pt, PICTURE_DPI, most_columns=len(SOURCES))
    return [Text(title, "subheading"), Picture(picture, title)]


def _panel(
    audited: Audited, quantity: Quantity, grid: Grid, cells: Sequence[Json], values: Sequence[float | None]
) -> Panel:
    ranks = np.array([-1 if value is None else quantity.rank(value) for value in values])
    boxes = np.array([box_of(grid, cell) for cell in cells])
    names, fills = zip(*quantity.classes(), strict=True)
    bands = tuple(Band(None, None, fill) for fill in fills)
    shapes = [
        (band, shapely.union_all(boxes[ranks == rank])) for rank, band in enumerate(bands) if (ranks == rank).any()
    ]
    contours = Contours("mean_error_km", quantity.heading, grid, Scale(bands, (), names), shapes, [], {})
    return Panel(contours, audited.scenario, area=audited.region)


def _coverage_maps(audited: Audited) -> list[Block]:
    if not (audited.before and audited.after):
        return []
    doubtful = {row["index"]: row["name"] for row in audited.result["stations"] if tables.is_doubtful(row)}
    blocks: list[Block] = [heading(_("What the model predicts"))]
    for title, layer in (
        (_("Detection efficiency"), "detection_efficiency"),
        (_("Location error"), audited.after.scenario.settings.error_layer),
    ):
        before, after = (Panel.of(error_map, layer) for error_map in (audited.before, audited.after))
        after = replace(after, heading=_("Fitted sensors"), marked=[Marked(_("Stations to inspect"), doubtful)])
        # Sensors that miss nothing have no efficiency to draw on the same scale.
        alike = before.contours.scale == after.contours.scale
        blocks += _sheet(
            title, [*[replace(before, heading=_("Assumed sensors"))] * alike, after], sections.FURTHER_MAP_PT
        )
    return blocks
