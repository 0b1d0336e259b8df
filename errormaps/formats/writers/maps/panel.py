"""One map in its frame."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext_lazy

from errormaps.formats.writers.contours import Contours
from errormaps.formats.writers.figures import with_unit
from errormaps.formats.writers.maps.basemap import base_map
from errormaps.formats.writers.maps.canvas import INK, MUTED, Box, Canvas
from errormaps.formats.writers.maps.graticule import draw_graticule, draw_scale_bar, scale_bar
from errormaps.formats.writers.maps.labels import Labels, within
from errormaps.formats.writers.maps.view import View, outline_of
from locator import Network, Scenario
from locator.inputs.polygons import within_180

WATER, LAND, SHORE, REGION = "#e4edf4", "#f7f6f1", "#3d5a73", "#b3125f"
# Label, ground, hatch and its ink: patterns, so that they cannot be taken for a band, in grey print either.
HATCHES = {
    "cannot_locate": (gettext_lazy("Cannot locate"), "#e9e9ec", "/////", "#85858f"),
    "gained": (gettext_lazy("Newly located"), "#d5f0e6", "....", "#00714f"),
    "lost": (gettext_lazy("No longer located"), "#f6e3ef", "xxxx", "#8a1c5c"),
}
MOST_NAMED_STATIONS = 100


@dataclass(frozen=True)
class Panel:
    """On a difference, `former` is the layout that the scenario's is set against."""

    contours: Contours
    scenario: Scenario
    heading: str = ""
    former: Network | None = None


def draw_panel(canvas: Canvas, view: View, frame: Box, panel: Panel) -> None:
    def placed(geometry: Any) -> Any:
        return shapely.transform(view.place(geometry), lambda points: points + frame[:2])

    base, contours, region = base_map(), panel.contours, panel.scenario.region
    canvas.clip = frame
    canvas.fill(shapely.box(*frame), WATER)
    canvas.fill(placed(base.land), LAND)
    canvas.fill(placed(base.lakes), WATER)
    # Bands are opaque, so that they match the legend exactly; the base map's lines go on top.
    for band, shape in contours.bands:
        canvas.fill(placed(shape), band.fill)
    for name, area in contours.hatched.items():
        if area is not None:
            _label, ground, hatch, ink = HATCHES[name]
            canvas.fill(placed(area), ground, hatch=hatch, ink=ink)
    if view.is_equal_area:
        canvas.stroke(placed(base.provinces), INK, 0.35, alpha=0.35)
    canvas.stroke(placed(base.shores), SHORE, 0.5 if view.km_per_pt < 5 else 0.3, alpha=0.85)
    canvas.stroke(placed(outline_of(within_180(shapely.box(*contours.grid.edges)))), MUTED, 0.4)
    draw_graticule(canvas, view, frame)
    if region:
        border = placed(outline_of(region.geometry))
        canvas.stroke(border, "white", 2.4, alpha=0.7)
        canvas.stroke(border, REGION, 1.2)
    lines = [(with_unit(contours.layer, value), placed(line)) for value, line in contours.lines]
    for _text, line in lines:
        canvas.stroke(line, INK, 0.9 if view.km_per_pt < 5 else 0.55)

    labels, bar = Labels(canvas, frame), scale_bar(view, frame)
    labels.reserve(bar[0])
    small = frame.width < 300
    names = _draw_stations(canvas, view, frame, panel, labels)
    for text, line in lines:
        labels.along(line, text, 6.5 if small else 7.5)
    for x, y, name, gap_pt in names:
        labels.beside(x, y, name, 6 if small or len(names) > 25 else 7.5, INK, gap_pt)
    labels.cities(view, 5.5 if small else 6.5)
    draw_scale_bar(canvas, *bar)
    canvas.clip = None
    canvas.stroke(shapely.box(*frame).boundary, INK, 0.6)


def _draw_stations(
    canvas: Canvas, view: View, frame: Box, panel: Panel, labels: Labels
) -> list[tuple[float, float, str, float]]:
    """Returns the names still to be placed, each with its point and its distance from it."""
    network = panel.scenario.network
    points = view.points(network.lons, network.lats) + frame[:2]
    shown = np.flatnonzero(within(frame, points))
    size_pt = float(np.clip(frame.width / 8 / np.sqrt(len(shown) + 1), 2.2, 6 if frame.width < 300 else 8))
    if panel.former:
        former = view.points(panel.former.lons, panel.former.lats) + frame[:2]
        canvas.marks(former[within(frame, former)], "^", size_pt * 0.9, "white", INK)
    canvas.marks(points[shown], "^", size_pt, INK)
    if len(shown) > MOST_NAMED_STATIONS:
        return []
    half = size_pt / 2
    for x, y in points[shown]:
        labels.reserve(Box(x - half, y - half, x + half, y + half))
    return [(points[index, 0], points[index, 1], network.stations[index].name, half + 1) for index in shown.tolist()]
