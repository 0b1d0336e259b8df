"""Maps on one colour scale, laid out with their legend."""

from collections.abc import Sequence
from dataclasses import replace
from typing import IO

from django.utils.translation import gettext as _
from PIL import Image, PngImagePlugin

from errormaps.formats.wording.coverage import coverage_lines, coverage_notes
from errormaps.formats.wording.descriptions import settings_sentence
from errormaps.formats.writers.evaluated import SOFTWARE, Evaluated
from errormaps.formats.writers.fonts import shortened, wrapped
from errormaps.formats.writers.maps.canvas import INK, MUTED, Box, Canvas, open_canvas
from errormaps.formats.writers.maps.graticule import label_room_pt
from errormaps.formats.writers.maps.legend import draw_legend
from errormaps.formats.writers.maps.panel import Panel, draw_panel
from errormaps.formats.writers.maps.view import Extent, View

# 180 mm: the full width of a journal's page.
PNG_WIDTH_PT, PNG_DPI = 510, 300
GUTTER_PT, USUAL_LABEL_PT = 10, 25
MOST_SHRINKING = 2.5


def write_png(evaluated: Evaluated, stream: IO[bytes], layer: str, *, clipped: bool = False) -> None:
    panel = replace(Panel.of(evaluated.error_map, layer), clipped=clipped)
    notes = coverage_lines(evaluated.scenario, evaluated.result)
    small_print = coverage_notes(evaluated.scenario, evaluated.result)
    small_print.append(f"{settings_sentence(evaluated.scenario)} · {SOFTWARE}")
    title = evaluated.name or panel.contours.label
    picture = draw_sheet([panel], PNG_WIDTH_PT, 500, PNG_DPI, title=title, notes=notes, small_print=small_print)
    metadata = PngImagePlugin.PngInfo()
    for key, value in (evaluated.record() | {"layer": layer}).items():
        metadata.add_itxt(key, value)
    picture.save(stream, "PNG", dpi=(PNG_DPI, PNG_DPI), pnginfo=metadata, compress_level=4)


def draw_sheet(
    panels: Sequence[Panel],
    width_pt: float,
    max_frame_height_pt: float,
    dpi: int,
    *,
    title: str = "",
    notes: Sequence[str] = (),
    small_print: Sequence[str] = (),
    most_columns: int = 2,
) -> Image.Image:
    columns, extents = min(len(panels), most_columns), [panel.extent for panel in panels]
    column_pt = (width_pt - 2 - GUTTER_PT * columns) / columns
    room_pt = max(USUAL_LABEL_PT, *map(label_room_pt, _views(extents, column_pt - USUAL_LABEL_PT, max_frame_height_pt)))
    views = _views(extents, column_pt - room_pt, max_frame_height_pt)
    size = views[0].frame
    left, right = 2 + room_pt, width_pt - GUTTER_PT - 2
    with open_canvas(width_pt, dpi) as canvas:
        y = _write(canvas, left, 10, right, [title], 12.5, INK) + 5 if title else 4
        for first in range(0, len(panels), columns):
            y += 15 * bool(panels[0].heading)
            for column, panel in enumerate(panels[first : first + columns]):
                x = left + column * (column_pt + GUTTER_PT)
                canvas.text(x, y - 8, shortened(panel.heading, 9, size.width), 9)
                draw_panel(canvas, views[first + column], Box(x, y, x + size.width, y + size.height), panel)
            y += size.height + 17
        y = draw_legend(canvas, left, y, right, panels) + 3
        y = _write(canvas, left, y, right, notes, 8, INK) + 3 * bool(notes)
        names = (_("Lambert azimuthal equal-area") if view.is_equal_area else _("Equirectangular") for view in views)
        projection = " / ".join(dict.fromkeys(names))
        credit = _("%(projection)s projection, WGS-84. Base map for orientation only: %(sources)s.")
        credit %= {"projection": projection, "sources": "Natural Earth, GeoNames (CC BY 4.0)"}
        return canvas.picture(_write(canvas, left, y, right, [*small_print, credit], 6.5, MUTED) + (8 if title else 1))


def _views(extents: Sequence[Extent], width_pt: float, max_height_pt: float) -> list[View]:
    """One view of all the extents, unless that would shrink any to a speck: then each gets its own."""
    shared = View(extents, width_pt, max_height_pt)
    height_pt = max(View([extent], width_pt, max_height_pt).frame.height for extent in extents)
    own = [View([extent], width_pt, height_pt, flattest=height_pt / width_pt) for extent in extents]
    return own if shared.km_per_pt > MOST_SHRINKING * min(view.km_per_pt for view in own) else [shared] * len(extents)


def _write(
    canvas: Canvas, left: float, top: float, right: float, paragraphs: Sequence[str], size_pt: float, colour: str
) -> float:
    for paragraph in paragraphs:
        for line in wrapped(paragraph, size_pt, right - left):
            canvas.text(left, top + 0.72 * size_pt, line, size_pt, colour)
            top += 1.45 * size_pt
    return top
