"""The colour bar, and the key to lines and marks."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import shapely
from django.utils.translation import gettext as _
from PIL import Image

from errormaps.formats.spreadsheets import heading_of
from errormaps.formats.wording.descriptions import label_of
from errormaps.formats.wording.figures import band_label, level, shown_unit
from errormaps.formats.writers.contours import Contours
from errormaps.formats.writers.fonts import width_pt
from errormaps.formats.writers.maps.canvas import INK, MUTED, Box, Canvas, open_canvas
from errormaps.formats.writers.maps.panel import DISTRICT, HATCHES, KEY_PLACE, REGION, Marked, Panel, draw_excluded
from locator.inputs.layers import ALL_LAYERS

SIZE_PT = 7.5
KEY_WIDTH_PT = 16


def draw_legend(canvas: Canvas, left: float, top: float, right: float, panels: Sequence[Panel]) -> float:
    """For panels on one scale. Returns the bottom."""
    x, y = left, _draw_bar(canvas, left, top, right, panels[0].contours) + 10
    for label, draw_key in _keys(canvas, panels):
        wide = KEY_WIDTH_PT + 4 + width_pt(label, SIZE_PT)
        if x > left and x + wide > right:
            x, y = left, y + 13
        draw_key(Box(x, y - 4.5, x + KEY_WIDTH_PT, y + 4.5))
        canvas.text(x + KEY_WIDTH_PT + 4, y, label, SIZE_PT)
        x += wide + 13
    return y + 7


def legend_picture(contours: Contours, cannot_locate: str) -> Image.Image:
    """A legend by itself, for a map that shows "cannot locate" in a plain colour."""
    with open_canvas(300, 120) as canvas:
        y = _draw_bar(canvas, 12, 6, 288, contours) + 4
        if contours.hatched["cannot_locate"] is not None:
            canvas.fill(shapely.box(12, y, 12 + KEY_WIDTH_PT, y + 9), cannot_locate)
            canvas.text(16 + KEY_WIDTH_PT, y + 4.5, _("Cannot locate"), SIZE_PT)
            y += 15
        return canvas.picture(y)


def _draw_bar(canvas: Canvas, left: float, top: float, right: float, contours: Contours) -> float:
    layer, bands, unit = contours.layer, contours.scale.bands, shown_unit(contours.layer)
    canvas.text(left, top + 5, heading_of(contours.label, "" if contours.scale.names else unit), 8.5)
    edges = np.linspace(left, right, len(bands) + 1)
    for band, start, end in zip(bands, edges, edges[1:], strict=False):
        canvas.fill(shapely.box(start, top + 13, end, top + 22), band.fill)
    canvas.stroke(shapely.box(left, top + 13, right, top + 22).boundary, MUTED, 0.4)
    if contours.scale.names or ALL_LAYERS[layer].kind == "count":
        names = contours.scale.names or [band_label(layer, band.lower, band.upper) for band in bands]
        ticks = list(zip((edges[:-1] + edges[1:]) / 2, names, strict=True))
    else:
        ends = zip(edges, [*(band.lower for band in bands), bands[-1].upper], strict=True)
        sign = "+" if (bands[0].upper or 0) < 0 else ""
        ticks = [(x, sign * (value > 0) + level(layer, value)) for x, value in ends if value is not None]
        canvas.stroke(shapely.linestrings([[(x, top + 13), (x, top + 24)] for x, _text in ticks]), MUTED, 0.4)
    size_pt = min(SIZE_PT, 0.9 * (edges[1] - edges[0]) / max(width_pt(text, 1) for _x, text in ticks))
    for x, text in ticks:
        canvas.text(x, top + 30, text, size_pt, align="center")
    return top + 35


def _keys(canvas: Canvas, panels: Sequence[Panel]) -> list[tuple[str, Callable[[Box], None]]]:
    def mark(colour: str, edge: str, box: Box) -> None:
        canvas.marks(np.array(box.middle), "^", 7, colour, edge)

    def symbol(marked: Marked, box: Box) -> None:
        marked.draw(canvas, np.array(box.middle), 12)

    def line(colour: str, box: Box, width: float = 1.1) -> None:
        canvas.stroke(shapely.LineString([(box.left, box.middle[1]), (box.right, box.middle[1])]), colour, width)

    def swatch(name: str, box: Box) -> None:
        _label, ground, hatch, ink = HATCHES[name]
        canvas.fill(shapely.box(*box), ground, hatch=hatch, ink=ink)
        canvas.stroke(shapely.box(*box).boundary, MUTED, 0.4)

    layer = panels[0].contours.layer
    keys: list[tuple[str, Callable[[Box], None]]] = []
    if any(panel.stations for panel in panels):
        keys.append((_("Station"), partial(mark, INK, "white")))
    if any(station.fixed for panel in panels for station in panel.stations):
        keys.append((_("Neighbour's station"), lambda box: canvas.marks(np.array(box.middle), "s", 5, MUTED)))
    if any(panel.key_places for panel in panels):
        keys.append((_("Key place"), lambda box: canvas.marks(np.array(box.middle), "D", 5, KEY_PLACE)))
    keys += {one.key: partial(symbol, one) for panel in panels for one in panel.marked if one.labels}.items()
    if any(panel.moves for panel in panels):
        keys.append((_("Moved from here"), partial(mark, "white", INK)))
    if any(panel.excluded for panel in panels):
        keys.append((_("Excluded areas"), lambda box: draw_excluded(canvas, shapely.box(*box))))
    if any(panel.former for panel in panels):
        keys.append((_("Station of A only"), partial(mark, "white", INK)))
    if any(panel.contours.lines for panel in panels):
        by_efficiency = ALL_LAYERS[layer].kind == "share"
        keys.append(
            (
                label_of("detection.min_efficiency") if by_efficiency else _("Edge of coverage"),
                partial(line, INK),
            )
        )
    if regions := [panel.region for panel in panels if panel.region]:
        name = panels[0].scenario.settings.region_name if panels[0].scenario else None
        keys.append((name or _("Region"), partial(line, REGION)))
    if any(region.districts for region in regions):
        keys.append((_("District"), partial(line, DISTRICT, width=0.5)))
    for name, (hatch_label, *_style) in HATCHES.items():
        if any(panel.contours.hatched.get(name) is not None for panel in panels):
            keys.append((str(hatch_label), partial(swatch, name)))
    return keys
