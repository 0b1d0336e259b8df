import io
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations

import matplotlib
import numpy as np
import pytest
import shapely
from PIL import Image, ImageColor

from errormaps.formats.writers.contours import contours_of
from errormaps.formats.writers.maps.canvas import Box, Canvas, open_canvas
from errormaps.formats.writers.maps.graticule import scale_bar
from errormaps.formats.writers.maps.labels import Labels
from errormaps.formats.writers.maps.panel import Marked, Panel, draw_panel
from errormaps.formats.writers.maps.sheet import draw_sheet, write_png
from errormaps.formats.writers.maps.view import View
from locator import Detection, Grid, Region
from locator.earth import GEOD
from tests.errormaps.formats.writers.layouts import AWKWARD_NAMES, error_map, evaluated, written

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize(("lat", "lon"), [(39, 116), (-17, 179.5), (78, 16), (-88.5, 20)])
def test_each_cell_is_painted_in_its_bands_colour_and_the_scale_bar_is_true(lat, lon):
    # A step that keeps the cells' centres off the graticule.
    found = error_map(lat, lon, 0.23)
    contours, view = contours_of(found, "mean_error_km"), View([found.grid.edges], 400, 400)
    with open_canvas(400, 144) as canvas:
        draw_panel(canvas, view, view.frame, Panel(contours, found.scenario))
        pixels = np.asarray(canvas.picture(view.frame.height))
    lons, lats = np.meshgrid(found.grid.lons, found.grid.lats)
    xs, ys = (view.points(lons.ravel(), lats.ravel()) * 2).astype(int).T
    fills = np.array([ImageColor.getrgb(band.fill) for band in contours.scale.bands])
    expected = fills[np.digitize(found.mean_error_km.ravel(), contours.scale.cuts) - 1]
    # The rest lie under lines and names.
    assert (np.abs(pixels[ys, xs] - expected).max(axis=1) < 16).mean() > 0.75

    _, length_pt, text = scale_bar(view, view.frame)
    far_lon, far_lat, _ = GEOD.fwd(lon, lat, 60, 1000 * float(text.split()[0]))
    assert np.hypot(*np.subtract(*view.points([lon, far_lon], [lat, far_lat]))) == pytest.approx(length_pt, rel=0.005)


@pytest.mark.parametrize("grid", [Grid(-90, 90, -180, 180, 30), Grid(90, 90, 0, 0, 1), Grid(0, 0, 180, 180, 1e-6)])
def test_any_grid_gives_a_map(grid):
    found = error_map(grid=grid)
    picture = draw_sheet([Panel(contours_of(found, "stations_in_range"), found.scenario)], 400, 300, 50)
    assert picture.width / 2 < picture.height < picture.width * 1.2


def test_text_shows_on_a_clipped_canvas():
    with open_canvas(60, 72) as canvas:
        canvas.clip = Box(0, 0, 60, 30)
        canvas.text(5, 15, "1 km", 10)
        assert np.asarray(canvas.picture(100)).min() < 128


def test_png_is_for_print_and_carries_its_settings_whatever_the_names():
    found = error_map(names=AWKWARD_NAMES, range_km=350)
    with matplotlib.rc_context({"text.usetex": True}):
        data = written(write_png, evaluated(found, "".join(AWKWARD_NAMES)[:200]), layer="rms_error_km")
    picture = Image.open(io.BytesIO(data))
    assert (picture.width, round(picture.info["dpi"][0])) == (2125, 300)
    assert (picture.info["layer"], json.loads(picture.info["settings"])["range_km"]) == ("rms_error_km", 350)


def test_threads_draw_the_same_picture():
    found = error_map(-17, 179.5)
    panel = Panel(contours_of(found, "mean_error_km"), found.scenario)
    with ThreadPoolExecutor(3) as pool:
        assert len(set(pool.map(lambda _: draw_sheet([panel], 300, 300, 50).tobytes(), range(3)))) == 1


def test_a_clipped_map_has_bands_only_in_the_region_and_names_its_marked_stations(monkeypatch):
    halves = {"West": shapely.box(114.5, 37.5, 116, 40), "East": shapely.box(116, 37.5, 117.5, 39)}
    region = Region.with_districts([{"name": name, "geometry": box.__geo_interface__} for name, box in halves.items()])
    marked = [Marked("New", {1: "1. First", 2: "2. Second"})]
    panel = replace(Panel.of(error_map(region=region), "mean_error_km"), marked=marked)
    view, claimed, texts = View([panel.extent], 400, 400), [], []
    reserve, text = Labels.reserve, Canvas.text
    monkeypatch.setattr(Labels, "reserve", lambda self, box: claimed.append(box) or reserve(self, box))
    monkeypatch.setattr(Canvas, "text", lambda *given, **more: texts.append(given[3]) or text(*given, **more))
    with open_canvas(400, 72) as canvas:
        draw_panel(canvas, view, view.frame, panel)
        pixels = np.asarray(canvas.picture(view.frame.height)).astype(int)
    fills = np.array([ImageColor.getrgb(band.fill) for band in panel.contours.scale.bands])

    def share_in_bands(west, south, east, north):
        lons, lats = np.meshgrid(np.linspace(west, east, 20), np.linspace(south, north, 20))
        xs, ys = view.points(lons.ravel(), lats.ravel()).astype(int).T
        return (np.abs(pixels[ys, xs, None] - fills).max(axis=2).min(axis=1) < 4).mean()

    assert share_in_bands(114.6, 37.6, 115.9, 39.9) > 0.7
    assert share_in_bands(116.1, 39.1, 117.4, 39.9) < 0.02
    assert {"1. First", "2. Second", "West", "East"} <= set(texts)
    assert not any(first.meets(second) for first, second in combinations(claimed, 2))


def test_without_a_detection_model_the_efficiency_layer_says_in_range_or_not():
    plain, modelled = (error_map(range_km=250, **more) for more in ({}, {"detection": Detection()}))
    contours = contours_of(plain, "detection_efficiency")
    assert (contours.scale.names, len(contours.bands)) == (("Out of range", "In range"), 2)
    assert len(contours_of(modelled, "detection_efficiency").bands) > 2
