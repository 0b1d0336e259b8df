"""Names on a map, each where it hides no other."""

from typing import Any

import numpy as np
import shapely

from errormaps.formats.places import cities
from errormaps.formats.wording.descriptions import in_chinese
from errormaps.formats.writers.fonts import shortened, width_pt
from errormaps.formats.writers.maps.basemap import base_map
from errormaps.formats.writers.maps.canvas import INK, MUTED, Box, Canvas
from errormaps.formats.writers.maps.view import View
from locator.earth import Floats
from locator.inputs.polygons import parts_of

LONGEST_NAME_PT, FARTHEST_FLAG_PT = 80, 60
LABELS_A_THRESHOLD = 3
CITY_GAP_PT = 58
CITIES_TRIED = 250


class Labels:
    """The first to ask gets the place. A label with no free place is left out."""

    def __init__(self, canvas: Canvas, frame: Box) -> None:
        self._canvas, self._frame = canvas, frame
        self._taken: list[Box] = []

    def reserve(self, box: Box) -> None:
        self._taken.append(box)

    def beside(self, x: float, y: float, name: str, size_pt: float, colour: str, gap_pt: float) -> bool:
        name = shortened(name, size_pt, LONGEST_NAME_PT)
        if box := self._around(x, y, width_pt(name, size_pt), size_pt, gap_pt):
            self._canvas.text(*box.middle, name, size_pt, colour, align="center", halo=True)
        return bool(box)

    def flag(self, x: float, y: float, name: str, size_pt: float, colour: str, gap_pt: float) -> None:
        """On a plate, and at the end of a line where there is no room nearer."""
        name = shortened(name, size_pt, LONGEST_NAME_PT)
        for reach_pt in range(0, FARTHEST_FLAG_PT, 8):
            if box := self._around(x, y, width_pt(name, size_pt) + 6, size_pt + 2, gap_pt + reach_pt):
                if reach_pt:
                    self._canvas.stroke(shapely.shortest_line(shapely.Point(x, y), shapely.box(*box)), colour, 0.6)
                self._plate(box, name, size_pt, colour)
                return

    def inside(self, area: Any, name: str, size_pt: float, colour: str) -> None:
        """As near the middle of the area as there is room, and for the most part within it."""
        if area.is_empty:
            return
        name = shortened(name, size_pt, LONGEST_NAME_PT)
        middle = shapely.get_coordinates(shapely.maximum_inscribed_circle(area, 0.5))[0]
        wide, steps = width_pt(name, size_pt), np.mgrid[-6:7, -6:7].reshape(2, -1).T * size_pt * 0.6
        for x, y in middle + steps[np.argsort(np.hypot(*steps.T), kind="stable")]:
            held = shapely.contains_xy(area, x + np.array([-0.2, 0, 0.2]) * wide, y).all()
            if held and self._claim(x, y, wide + 2, size_pt):
                self._canvas.text(x, y, name, size_pt, colour, align="center", halo=True)
                return

    def along(self, lines: Any, text: str, size_pt: float) -> None:
        """On the longest few lines, towards the top. Beside a ring so small that the label would hide it."""
        parts, wide = parts_of(lines, 1), width_pt(text, size_pt) + 5
        wanted = (self._frame.left + 0.56 * self._frame.width, self._frame.top + 0.1 * self._frame.height)
        labelled = 0
        for line in parts[np.argsort(-shapely.length(parts))[:8]]:
            if labelled == LABELS_A_THRESHOLD or (labelled and line.length < self._frame.width / 3):
                return
            # Not at an open end, where the label would hang off the grid.
            spots = shapely.line_interpolate_point(line, np.linspace(0.15, 0.85, 60), normalized=True)
            places = shapely.get_coordinates(line if line.is_closed else spots)
            if line.is_closed and line.length < 3 * wide:
                places = np.array([(places[:, 0].mean(), places[:, 1].min() - size_pt)])
            nearest_first = places[np.argsort(np.hypot(*(places - wanted).T))][:: 1 + len(places) // 500]
            for x, y in nearest_first:
                if box := self._claim(x, y, wide, size_pt + 1.5):
                    self._plate(box, text, size_pt, INK)
                    labelled += 1
                    break

    def cities(self, view: View, size_pt: float, named: Any | None) -> None:
        """`named` is an area that has its own names."""
        base, chinese = base_map(), in_chinese()
        listed = cities.in_chinese() if chinese else cities.bundled()
        points = view.points(base.city_lons, base.city_lats) + self._frame[:2]
        shown: list[Floats] = []
        wanted = within(self._frame, points) & ~shapely.contains_xy(named, *points.T)
        for index in np.flatnonzero(wanted)[:CITIES_TRIED]:
            (x, y), city = points[index], listed[index]
            dot = Box(x - 1.5, y - 1.5, x + 1.5, y + 1.5)
            crowded = any(np.hypot(*(other - points[index])) < CITY_GAP_PT for other in shown)
            name = (chinese and city["name_zh"]) or city["name"]
            if not crowded and self._is_free(dot) and self.beside(x, y, name, size_pt, MUTED, 2.5):
                self.reserve(dot)
                shown.append(points[index])
        self._canvas.marks(np.array(shown), "o", 2.4, MUTED)

    def _plate(self, box: Box, text: str, size_pt: float, colour: str) -> None:
        plate = shapely.box(*box).buffer(-2).buffer(2)
        self._canvas.fill(plate, "white")
        self._canvas.stroke(plate.boundary, colour, 0.4)
        self._canvas.text(*box.middle, text, size_pt, colour, align="center")

    def _around(self, x: float, y: float, wide: float, size_pt: float, gap_pt: float) -> Box | None:
        across, up = wide / 2 + gap_pt, size_pt * 0.6 + gap_pt
        sides = (1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)
        return next(filter(None, (self._claim(x + i * across, y + j * up, wide, size_pt) for i, j in sides)), None)

    def _claim(self, x: float, y: float, wide: float, size_pt: float) -> Box | None:
        box = Box(x - wide / 2, y - 0.6 * size_pt, x + wide / 2, y + 0.6 * size_pt)
        if not self._is_free(box):
            return None
        self.reserve(box)
        return box

    def _is_free(self, box: Box) -> bool:
        return self._frame.holds(box) and not any(map(box.meets, self._taken))


def within(frame: Box, points: Floats) -> Any:
    return ((points >= frame[:2]) & (points <= frame[2:])).all(axis=1)
