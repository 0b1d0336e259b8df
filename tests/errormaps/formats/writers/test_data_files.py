import csv
import io
import json
import zipfile

import numpy as np
import pytest
import rasterio
import shapely
from defusedxml.ElementTree import fromstring
from hypothesis import example, given, settings
from hypothesis import strategies as st

from errormaps.formats.readers import read_file
from errormaps.formats.writers import folder
from errormaps.formats.writers.geotiff import write_geotiff
from errormaps.formats.writers.kmz import write_kmz
from errormaps.formats.writers.tables import stations_csv
from locator import Grid, Network, Scenario, Settings, Station
from locator.inputs.layers import ALL_LAYERS
from tests.errormaps.formats.writers.layouts import AWKWARD_NAMES, error_map, evaluated, written

PLACES = [(39, 116), (-17, 179.5), (88.5, 20)]


@pytest.mark.parametrize(("lat", "lon"), PLACES)
def test_gdal_finds_each_cell_where_the_library_does(lat, lon):
    found = error_map(lat, lon, 0.5, range_km=350)
    with rasterio.MemoryFile(written(write_geotiff, evaluated(found, "方案"))) as file, file.open() as raster:
        assert (raster.descriptions, raster.units[0], raster.crs.to_epsg()) == (tuple(ALL_LAYERS), "km", 4326)
        assert np.isnan(raster.nodata)
        assert (raster.tags()["name"], json.loads(raster.tags()["settings"])["range_km"]) == ("方案", 350)
        west, south, east, north = found.grid.edges
        points = np.random.default_rng(0).uniform((west, south), (east, north), (60, 2))
        for (x, y), values in zip(points, raster.sample(points), strict=True):
            np.testing.assert_array_equal(values, [found.layer(layer)[found.grid.cell(y, x)] for layer in ALL_LAYERS])


def test_grid_csv_has_a_row_for_each_cell_with_longitudes_within_180(monkeypatch):
    monkeypatch.setattr(folder, "RUN_CELLS", 100)
    found = error_map(-17, 179.5, range_km=350)
    text = written(folder.writers_of(evaluated(found), "mean_error_km")["grid.csv"]).decode("ascii")
    rows = list(csv.DictReader(io.StringIO(text)))
    cells = [found.grid.cell(float(row["lat"]), float(row["lon"])) for row in rows]
    assert cells == list(np.ndindex(found.grid.shape))
    assert max(abs(float(row["lon"])) for row in rows) <= 180
    for layer in ALL_LAYERS:
        np.testing.assert_allclose([float(row[layer] or "nan") for row in rows], found.layer(layer).ravel(), 1e-6)
    assert "nan" not in text
    assert "range_km=350.0" in rows[0]["settings"].split()
    assert not any(row["settings"] for row in rows[1:])


@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    st.lists(st.text("=+-@＝'\"\t ,;#|.1e武汉aZ", min_size=1, max_size=6), min_size=4, max_size=4),
    st.floats(-80, 80).map(lambda lat: round(lat, 18)),
)
@example(["=cmd|'/c calc'!A1", "007", "lat", "two\nlines"], 1e-7)
def test_stations_csv_starts_no_formula_and_imports_back_unchanged(names, lat):
    own = [{}, {"timing_error_us": 0.25}, {"range_km": 312.5, "threshold_ka": 4.0}, {"bearing_error_deg": 1 / 3}]
    places = [(lat, 179.123456789012), (lat + 1, -179.5), (lat - 1, -179.0), (lat + 2, 180.0)]
    network = Network([Station(name, *place, **values) for name, place, values in zip(names, places, own, strict=True)])
    scenario = Scenario(network, Grid(0, 1, 0, 1, 1), Settings(method="bound"))
    data = stations_csv(scenario, "1")
    assert data.startswith(b"\xef\xbb\xbfname,lat,lon,")
    assert not any(row[0][0] in "=+-@＝\t" for row in csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))
    assert read_file(data, "stations.csv").stations == scenario.to_dict()["stations"]


def test_kmz_keeps_holes_and_names_and_needs_nothing_from_outside():
    found = error_map(names=AWKWARD_NAMES, range_km=350)
    data = written(write_kmz, evaluated(found), layer="mean_error_km")
    archive = zipfile.ZipFile(io.BytesIO(data))
    assert archive.namelist()[0] == "doc.kml"
    root = fromstring(archive.read("doc.kml"))
    assert {href.text for href in root.iterfind(".//{*}href")} == set(archive.namelist()[1:])

    def ring(element):
        return [tuple(map(float, corner.split(","))) for corner in element.text.split()]

    def names_at(lat, lon):
        return [
            placemark.findtext("{*}name")
            for placemark in root.iterfind(".//{*}Placemark")
            for polygon in placemark.iterfind(".//{*}Polygon")
            for shell, *holes in [list(map(ring, polygon.iterfind(".//{*}coordinates")))]
            if shapely.Polygon(shell, holes).covers(shapely.Point(lon, lat))
        ]

    assert names_at(39, 116) == ["200–300 m"]
    assert names_at(42, 120) == ["Cannot locate"]
    balloons = "".join(element.text for element in root.iterfind(".//{*}description"))
    assert "<b>" not in balloons
    assert "$[" not in balloons
    assert "Range: 350 km" in balloons
    stations = read_file(data, "map.kmz").stations
    assert [(one["lat"], one["lon"]) for one in stations] == [(one.lat, one.lon) for one in found.scenario.network]
    assert stations[1]["name"] == AWKWARD_NAMES[1]
