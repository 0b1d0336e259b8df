"""One map in its frame."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext_lazy

from errormaps.formats.wording.coverage import shows_whole_map
from errormaps.formats.wording.figures import with_unit
from errormaps.formats.writers.contours import Contours, contours_of
from errormaps.formats.writers.maps.basemap import base_map
from errormaps.formats.writers.maps.canvas import INK, MUTED, Box, Canvas
from errormaps.formats.writers.maps.graticule import draw_graticule, draw_scale_bar, scale_bar
from errormaps.formats.writers.maps.labels import Labels, within
from errormaps.formats.writers.maps.relief import relief
from errormaps.formats.writers.maps.view import Extent, View, outline_of
from locator import ErrorMap, Region, Scenario, Station
from locator.earth import Floats
from locator.inputs.key_places import KeyPlace
from locator.inputs.polygons import polygonal, within_180

WATER, LAND, SHORE, REGION = "#e4edf4", "#f7f6f1", "#3d5a73", "#b3125f"
DISTRICT, MARKED, KEY_PLACE = "#6a2c5a", "#c81400", "#00613f"
# Label, ground, hatch and its ink: patterns, so that they cannot be taken for a band, in grey print either.
HATCHES = {
    "cannot_locate": (gettext_lazy("Cannot locate"), "#e9e9ec", "/////", "#85858f"),
    "gained": (gettext_lazy("Newly located"), "#d5f0e6", "....", "#00714f"),
    "lost": (gettext_lazy("No longer located"), "#f6e3ef", "xxxx", "#8a1c5c"),
}
MOST_NAMED_STATIONS, MOST_NAMED_DISTRICTS = 100, 40
# Around a region, as a share of its size: a station this near is in view, and so is a little ground past it.
NEAR_SHARE, MARGIN_SHARE = 0.3, 0.02


@dataclass(frozen=True)
class Marked:
    """Stations to stand out: their key in the legend, and their labels by their place in the network."""

    key: str
    labels: Mapping[int, str]
    marker: str = "*"
    colour: str = MARKED

    def draw(self, canvas: Canvas, points: Floats, size_pt: float) -> None:
        """A star needs more room than another shape to look as large."""
        canvas.marks(points, self.marker, size_pt if self.marker == "*" else size_pt * 0.7, self.colour)


@dataclass(frozen=True)
class Panel:
    """On a difference, `former` are the stations that only the base layout has.

    A `clipped` map of a scenario with a region shows that region, and bands only inside it. A map of
    something other than a network has no scenario, and may have an `area` in place of its region.
    """

    contours: Contours
    scenario: Scenario | None
    heading: str = ""
    former: Sequence[Station] = ()
    clipped: bool = False
    marked: Sequence[Marked] = ()
    moves: Sequence[tuple[float, float, float, float]] = ()  # each from a latitude and longitude to another
    excluded: Region | None = None
    overview: bool = False  # too small to name any but the marked stations
    area: Region | None = None

    @classmethod
    def of(cls, error_map: ErrorMap, layer: str, thresholds_km: Sequence[float] | None = None) -> "Panel":
        return cls.for_report(contours_of(error_map, layer, thresholds_km), error_map.scenario)

    @classmethod
    def for_report(cls, contours: Contours, scenario: Scenario) -> "Panel":
        """It shows the ground that the report's figures count."""
        return cls(contours, scenario, clipped=not shows_whole_map(scenario))

    @property
    def region(self) -> Region | None:
        return self.scenario.region if self.scenario else self.area

    @property
    def stations(self) -> Sequence[Station]:
        return self.scenario.network.stations if self.scenario else ()

    @property
    def key_places(self) -> Sequence[KeyPlace]:
        return (self.scenario and self.scenario.settings.key_places) or ()

    @property
    def lons_and_lats(self) -> Floats:
        return np.array([[one.lon for one in self.stations], [one.lat for one in self.stations]], float)

    @property
    def extent(self) -> Extent:
        (lons, lats), region = self.lons_and_lats, self.region
        west, south, east, north = region.bounds if region and self.clipped else self.contours.grid.edges
        size, middle = max(east - west, north - south), (west + east) / 2
        lons = middle + (lons - middle + 180) % 360 - 180
        beyond = np.max([west - lons, lons - east, south - lats, lats - north], axis=0)
        shown = (beyond < NEAR_SHARE * size) & bool(region and self.clipped)
        shown[[index for marked in self.marked for index in marked.labels]] = True
        margin = MARGIN_SHARE * size
        return (
            (lons[shown] - margin).min(initial=west),
            max((lats[shown] - margin).min(initial=south), -90),
            (lons[shown] + margin).max(initial=east),
            min((lats[shown] + margin).max(initial=north), 90),
        )


def draw_panel(canvas: Canvas, view: View, frame: Box, panel: Panel) -> None:
    def placed(geometry: Any) -> Any:
        return shapely.transform(view.place(geometry), lambda points: points + frame[:2])

    def placed_area(geometry: Any) -> Any:
        whole = polygonal(parts := placed(geometry))
        # Checking takes a fraction of the time of fixing.
        return whole if whole.is_valid else shapely.union_all(shapely.make_valid(parts, method="structure"))

    base, contours, region = base_map(), panel.contours, panel.region
    districts = (region and region.districts) or ()
    served = placed_area(region.geometry) if region else None
    stencil = served if panel.clipped else None
    canvas.clip = frame
    canvas.fill(shapely.box(*frame), WATER)
    canvas.fill(placed(base.land), LAND)
    canvas.fill(placed(base.lakes), WATER)
    provinces = placed(base.provinces) if view.is_equal_area else []
    # Bands are opaque, so that they match the legend exactly. The base map's lines go on top, except where they would
    # run beside the region's own.
    if stencil is not None and districts:
        canvas.stroke(provinces, INK, 0.35, alpha=0.35)
        provinces = []
    with canvas.stencil(stencil):
        for band, shape in contours.bands:
            canvas.fill(placed(shape), band.fill)
        for name, area in contours.hatched.items():
            if area is not None:
                _label, ground, hatch, ink = HATCHES[name]
                canvas.fill(placed(area), ground, hatch=hatch, ink=ink)
        canvas.stroke(placed(outline_of(within_180(shapely.box(*contours.grid.edges)))), MUTED, 0.4)
    # Shade would pass for one of the classes.
    if panel.scenario and panel.scenario.terrain and not contours.scale.names:
        canvas.overlay(relief(panel.scenario.terrain, view), frame)
    canvas.stroke(provinces, INK, 0.35, alpha=0.35)
    canvas.stroke(placed(base.shores), SHORE, 0.5 if view.km_per_pt < 5 else 0.3, alpha=0.85)
    draw_graticule(canvas, view, frame)
    if districts:
        canvas.stroke(placed(outline_of([district.area.geometry for district in districts])), DISTRICT, 0.45, alpha=0.8)
    if panel.excluded:
        draw_excluded(canvas, placed_area(panel.excluded.geometry))
    if region:
        border = placed(outline_of(region.geometry))
        canvas.stroke(border, "white", 2.2, alpha=0.7)
        canvas.stroke(border, REGION, 1)
    lines = [(with_unit(contours.layer, value), placed(line)) for value, line in contours.lines]
    if stencil is not None:
        lines = [(text, shapely.intersection(line, stencil)) for text, line in lines]
    for _text, line in lines:
        canvas.stroke(line, INK, 0.9 if view.km_per_pt < 5 else 0.55)

    stations = shapely.multipoints(view.points(*panel.lons_and_lats) + frame[:2]).buffer(5, 1)
    labels, bar = Labels(canvas, frame), scale_bar(view, frame, [stations, served])
    labels.reserve(bar[0])
    small = frame.width < 300
    names = _draw_stations(canvas, view, frame, panel, labels)
    names = _draw_key_places(canvas, placed, panel) + names
    for x, y, name, gap_pt in names:
        labels.beside(x, y, name, 6 if small or len(names) > 25 else 7.5, INK, gap_pt)
    for text, line in lines:
        labels.along(line, text, 6.5 if small else 7.5)
    named = districts if len(districts) <= MOST_NAMED_DISTRICTS and not (small or panel.overview) else ()
    for district in sorted(named, key=lambda one: one.area.geometry.area):
        labels.inside(placed_area(district.area.geometry), district.name, 6, DISTRICT)
    labels.cities(view, 5.5 if small else 6.5, served if named or panel.overview else None)
    draw_scale_bar(canvas, *bar)
    canvas.clip = None
    canvas.stroke(shapely.box(*frame).boundary, INK, 0.6)


def draw_excluded(canvas: Canvas, area: Any) -> None:
    """The bands show through, since strokes there are counted."""
    canvas.fill(area, "none", hatch="xxxxx", ink=INK)
    canvas.stroke(area.boundary, INK, 0.7)


def _draw_key_places(
    canvas: Canvas, placed: Callable[[Any], Any], panel: Panel
) -> list[tuple[float, float, str, float]]:
    """Returns their names, as `_draw_stations` does."""
    names = []
    for place in panel.key_places:
        dimensions = shapely.get_dimensions(place.geometry)
        shape = placed(outline_of(place.geometry) if dimensions == 2 else place.geometry)
        if not len(corners := shapely.get_coordinates(shape)):
            continue
        if dimensions:
            canvas.stroke(shape, "white", 2.6)
            canvas.stroke(shape, KEY_PLACE, 1.4)
        else:
            canvas.marks(corners, "D", 5, KEY_PLACE)
        x, y = corners[len(corners) // 2]
        names.append((x, y, place.name, 4.0))
    return names


def _draw_stations(
    canvas: Canvas, view: View, frame: Box, panel: Panel, labels: Labels
) -> list[tuple[float, float, str, float]]:
    """Names the marked ones. Returns the names still to be placed, each with its point and its distance from it."""
    marked = {index: one for one in panel.marked for index in one.labels}
    points = view.points(*panel.lons_and_lats) + frame[:2]
    plain = [index for index in np.flatnonzero(within(frame, points)).tolist() if index not in marked]
    size_pt = float(np.clip(frame.width / 8 / np.sqrt(len(plain) + 1), 2.2, 6 if frame.width < 300 else 8))
    few = len(marked) < 8 and not panel.overview
    star_pt = 15 if few else 11
    if panel.former:
        former = view.points([one.lon for one in panel.former], [one.lat for one in panel.former]) + frame[:2]
        canvas.marks(former[within(frame, former)], "^", size_pt * 0.9, "white", INK)
    neighbours = [index for index in plain if panel.stations[index].fixed]
    canvas.marks(points[[index for index in plain if index not in neighbours]], "^", size_pt, INK)
    canvas.marks(points[neighbours], "s", size_pt * 0.7, MUTED)
    for lat, lon, to_lat, to_lon in panel.moves:
        ends = view.points([lon, to_lon], [lat, to_lat]) + frame[:2]
        canvas.stroke(shapely.LineString(ends), INK, 0.8, dashed=True)
        canvas.marks(ends[:1], "^", size_pt * 0.9, "white", INK)
    for one in panel.marked:
        one.draw(canvas, points[list(one.labels)], star_pt)
    named = plain if len(plain) <= MOST_NAMED_STATIONS and not panel.overview else []
    for index in [*named, *marked]:
        (x, y), half = points[index], (star_pt * 0.8 if index in marked else size_pt) / 2
        labels.reserve(Box(x - half, y - half, x + half, y + half))
    for index, one in marked.items():
        x, y = points[index]
        labels.flag(x, y, one.labels[index], 8.5 if few else 6, one.colour, star_pt / 2)
    return [(points[index, 0], points[index, 1], panel.stations[index].name, size_pt / 2 + 1) for index in named]
