"""Meridians, parallels and the scale bar."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext as _
from shapely.affinity import translate

from errormaps.formats.wording.descriptions import latitude, longitude
from errormaps.formats.wording.figures import exact
from errormaps.formats.writers.fonts import width_pt
from errormaps.formats.writers.maps.canvas import INK, MUTED, Box, Canvas
from errormaps.formats.writers.maps.view import View
from locator.earth import wrap_lon

SIZE_PT = 6.5
SPACING_PT = 60


def draw_graticule(canvas: Canvas, view: View, frame: Box) -> None:
    """Meridians are named under the frame and parallels to its left, or inside where they circle a pole."""
    west, south, east, north = view.bounds
    lons = _round_values(west, east, max(frame.width / SPACING_PT, 12 * (east - west > 359 and view.is_equal_area)))
    lats = [lat for lat in _round_values(south, north, frame.height / SPACING_PT) if abs(lat) < 90]

    def line(*ends: tuple[float, float]) -> Any:
        return translate(view.project(shapely.LineString(ends)), frame.left, frame.top)

    meridians = [line((lon, south), (lon, north)) for lon in lons]
    parallels = [line((west, lat), (east, lat)) for lat in lats]
    canvas.stroke(np.array([*meridians, *parallels], object), "#283c5a", 0.3, alpha=0.25)
    canvas.clip = None
    bottom = shapely.LineString([(frame.left, frame.bottom - 0.01), (frame.right, frame.bottom - 0.01)])
    left = shapely.LineString([(frame.left + 0.01, frame.top), (frame.left + 0.01, frame.bottom)])
    named: list[float] = []
    for lon, meridian in zip(lons, meridians, strict=True):
        text = longitude(round(wrap_lon(lon), 9))
        for x, _y in shapely.get_coordinates(meridian.intersection(bottom))[:1]:
            wide = width_pt(text, SIZE_PT)
            if x + wide / 2 < frame.right + 10 and all(abs(x - other) > wide + 6 for other in named):
                canvas.text(x, frame.bottom + 7, text, SIZE_PT, MUTED, align="center")
                named.append(x)
    for lat, parallel in zip(lats, parallels, strict=True):
        crossings = shapely.get_coordinates(parallel.intersection(left))
        for _x, y in crossings:
            canvas.text(frame.left - 3, y, latitude(lat), SIZE_PT, MUTED, align="right")
        x, y = view.points([view.lon], [lat])[0] + frame[:2]
        if not len(crossings) and frame.holds(Box(x - 15, y - 5, x + 15, y + 5)):
            canvas.text(x, y, latitude(lat), SIZE_PT, MUTED, align="center", halo=True)
    canvas.clip = frame


def label_room_pt(view: View) -> float:
    """What the names of the parallels need to the left of the frame."""
    lats = _round_values(view.bounds[1], view.bounds[3], view.frame.height / SPACING_PT)
    return 5 + max((width_pt(latitude(lat), SIZE_PT) for lat in lats), default=0)


def scale_bar(view: View, frame: Box, shapes: Sequence[Any] = ()) -> tuple[Box, float, str]:
    """Its place, in the first corner that hides none of the shapes, the length of the bar and its text."""
    most_km = view.km_per_pt * frame.width / 4.5
    decade = 10.0 ** math.floor(math.log10(most_km))
    km = max(digit * decade for digit in (1, 2, 5) if digit * decade <= most_km * 1.000001)
    text = f"{exact(km)} km" if view.is_equal_area else _("%(length)s km at the equator") % {"length": exact(km)}
    length_pt = km / view.km_per_pt
    wide = 10 + max(length_pt, width_pt(text, SIZE_PT))
    lefts, tops = (frame.left + 5, frame.right - 5 - wide), (frame.bottom - 24, frame.top + 5)
    corners = [Box(left, top, left + wide, top + 19) for top in tops for left in lefts]
    return min(corners, key=lambda box: shapely.intersects([*shapes, None], shapely.box(*box)).sum()), length_pt, text


def draw_scale_bar(canvas: Canvas, box: Box, length_pt: float, text: str) -> None:
    middle, top, bottom = (box.left + box.right) / 2, box.bottom - 6.5, box.bottom - 4
    canvas.fill(shapely.box(*box), "white")
    canvas.fill(shapely.box(middle - length_pt / 2, top, middle, bottom), INK)
    canvas.stroke(shapely.box(middle - length_pt / 2, top, middle + length_pt / 2, bottom).boundary, INK, 0.5)
    canvas.text(middle, box.top + 6.5, text, SIZE_PT, align="center")


def _round_values(low: float, high: float, most: float) -> list[float]:
    rough = (high - low) / max(most, 4.5)
    decade = 10.0 ** math.floor(math.log10(rough))
    steps = [digit * decade for digit in (1, 2, 5, 10)] if rough < 10 else [10, 20, 30, 60, 90, 180]
    step = next(step for step in steps if step >= rough * 0.8)
    return [round(count * step, 9) for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
