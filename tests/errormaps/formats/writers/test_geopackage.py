"""layers.gpkg, as GDAL's own tools see it."""

import json
import os
import shutil
import sqlite3
import subprocess
from contextlib import closing
from xml.etree.ElementTree import fromstring

import pyogrio.raw
import pytest
import shapely

from errormaps.formats.readers import ReadOptions, read_file
from errormaps.formats.writers.contours import contours_geojson
from errormaps.formats.writers.geopackage import write_geopackage
from locator import Region
from tests.errormaps.formats.writers.layouts import AWKWARD_NAMES, error_map, evaluated, written

LAYERS = ["bands", "threshold_lines", "cannot_locate", "districts", "region", "stations"]
DISTRICTS = [
    {"name": name, "geometry": shapely.box(west, 38, west + 2, 40).__geo_interface__}
    for name, west in (("保定市", 114), ("East", 116))
]


@pytest.fixture(scope="module")
def plan():
    return evaluated(error_map(names=AWKWARD_NAMES, region=Region.with_districts(DISTRICTS), range_km=250))


@pytest.fixture
def path(plan, tmp_path):
    (tmp_path / "layers.gpkg").write_bytes(written(write_geopackage, plan, layer="mean_error_km"))
    return tmp_path / "layers.gpkg"


def features(path, layer):
    about, _ids, shapes, columns = pyogrio.raw.read(path, layer=layer)
    fields = [*about["fields"], "geometry"]
    return [dict(zip(fields, row, strict=True)) for row in zip(*columns, shapely.from_wkb(shapes), strict=True)]


def test_the_layers_hold_what_the_map_and_the_result_do(plan, path):
    drawn = contours_geojson(plan.error_map, "mean_error_km")
    bands = features(path, "bands")
    assert [band["fill"] for band in bands] == [one["properties"]["fill"] for one in drawn["features"]]
    for band, one in zip(bands, drawn["features"], strict=True):
        assert band["geometry"].area == pytest.approx(shapely.geometry.shape(one["geometry"]).area, rel=1e-4)
    assert [line["value"] for line in features(path, "threshold_lines")] == [1, 5]
    assert features(path, "cannot_locate")[0]["geometry"].area > 0
    assert [station["name"] for station in features(path, "stations")] == AWKWARD_NAMES
    assert features(path, "region")[0]["region_fraction_1_km"] == plan.result["coverage"][0]["region_fraction"]
    for feature, district in zip(features(path, "districts"), plan.result["districts"], strict=True):
        assert (feature["name"], feature["area_km2"]) == (district["name"], district["area_km2"])
        assert feature["region_fraction_1_km"] == district["coverage"][0]["region_fraction"]
    assert json.loads(pyogrio.read_info(path, "bands")["dataset_metadata"]["settings"])["range_km"] == 250


def test_every_layer_has_a_default_style_and_every_band_its_colour(path):
    with closing(sqlite3.connect(path)) as database:
        query = (
            "SELECT f_table_name, styleQML FROM layer_styles JOIN gpkg_geometry_columns "
            "ON table_name = f_table_name AND column_name = f_geometry_column "
            "WHERE useAsDefault AND f_table_schema = ''"
        )
        styles = {name: fromstring(text) for name, text in database.execute(query)}
    assert sorted(styles) == sorted(LAYERS)
    symbols = {one.get("value"): one.get("symbol") for one in styles["bands"].iter("category")}
    for band in features(path, "bands"):
        colour = styles["bands"].find(f".//symbol[@name='{symbols[band['label']]}']//Option[@name='color']")
        assert bytes(map(int, colour.get("value").split(",")[:3])).hex() == band["fill"][1:]


def test_a_plan_without_a_region_has_the_same_layers(tmp_path):
    path = tmp_path / "layers.gpkg"
    path.write_bytes(written(write_geopackage, evaluated(error_map(lon=179.5)), layer="stations_in_range"))
    assert pyogrio.list_layers(path)[:, 0].tolist() == [*LAYERS, "layer_styles"]
    assert features(path, "region") == features(path, "districts") == []


def test_its_stations_import_again(plan, path):
    stations = read_file(path.read_bytes(), options=ReadOptions(kind="stations")).stations
    assert [(one["lat"], one["lon"]) for one in stations] == [(one.lat, one.lon) for one in plan.scenario.network]


def test_gdals_own_tools_accept_it(path):
    if not shutil.which("ogrinfo"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("GDAL's tools (gdal-bin) are not on PATH")
    listing = subprocess.run(["ogrinfo", "-ro", "-so", "-al", path], capture_output=True, text=True, check=True)
    assert (listing.stderr, listing.stdout.count('ID["EPSG",4326]')) == ("", len(LAYERS))
    # The validator comes with the tools, for the Python that lies beside them.
    python = shutil.which("python3", path=os.path.dirname(shutil.which("ogrinfo")))  # noqa: PTH120
    command = [python, "-I", "-m", "osgeo_utils.samples.validate_gpkg", "--extra", "--warning-as-error", path]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert (checked.returncode, checked.stdout, checked.stderr) == (0, "", "")
