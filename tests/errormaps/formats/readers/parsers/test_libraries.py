"""The formats that GDAL and calamine read, and what an upload cannot make them do."""

import json
import socket
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pyogrio.raw
import pyproj
import pytest
import shapely

from errormaps.formats.readers import ReadError
from errormaps.formats.readers.parsers import subprocesses
from tests.errormaps.formats.readers.samples import (
    CHINESE,
    box,
    places,
    problems,
    read,
    refusal,
    shapefile_parts,
    unzipped,
    xlsx,
    zipped,
)

HERE = Path(__file__).parent


@pytest.fixture
def listener():
    """An address of our own, at which nobody may call."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"http://127.0.0.1:{server.getsockname()[1]}/a"
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def geopackage(path, crs="EPSG:4326", **layers):
    project = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    for layer, shapes in layers.items():
        wkb = shapely.to_wkb(shapely.transform(list(shapes.values()), project, interleaved=False))
        kind = next(iter(shapes.values())).geom_type
        pyogrio.raw.write(
            path, wkb, [np.array(list(shapes), object)], ["名称"], layer=layer, geometry_type=kind, crs=crs
        )
    return path.read_bytes()


POINTS = {name: shapely.Point(lon, lat) for name, lat, lon in CHINESE}


def ods():
    def text(value, more=""):
        return f'<table:table-cell office:value-type="string"{more}><text:p>{value}</text:p></table:table-cell>'

    def number(value):
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    duration = '<table:table-cell office:value-type="time" office:time-value="PT38H51M00S"/>'
    rows = [
        [text("站点表")],
        ['<table:table-cell table:number-columns-repeated="1024"/>'],
        map(text, ["省份", "站名", "纬度", "经度"]),
        [text("河北", ' table:number-rows-spanned="2"'), text("保定"), duration, number(115.5)],
        ["<table:covered-table-cell/>", text("张家口"), number(40.8), number(114.9)],
        [text("其他"), text("唐山"), number(39.65), number(118.15)],
    ]
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    body += '<table:table-row table:number-rows-repeated="1048570"><table:table-cell/></table:table-row>'
    spaces = "".join(f' xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"' for x in ("office", "table", "text"))
    sheet = f'<office:spreadsheet><table:table table:name="表">{body}</table:table></office:spreadsheet>'
    content = f"<office:document-content{spaces}><office:body>{sheet}</office:body></office:document-content>"
    mimetype = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": mimetype, "content.xml": content, "META-INF/manifest.xml": "<manifest/>"})


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_old_and_open_workbooks_with_merged_provinces_and_a_duration(kind):
    """Both hold the same cells: a title, 河北 merged over two stations, and 38:51:00 as a latitude."""
    imported = read(ods() if kind == "ods" else (HERE / "stations.xls").read_bytes(), group=("河北",))
    assert (places(imported), imported.problems) == (CHINESE[:2], [])
    assert (imported.reading["format"], imported.reading["header_row"]) == (kind, 3)


def test_a_workbook_that_would_fill_the_memory_costs_only_its_own_process():
    parts = unzipped(xlsx({"A": [("name", "lat", "lon"), *CHINESE]}))
    far = b'<row r="290000"><c r="ZZ290000"><v>1</v></c></row></sheetData>'
    parts["xl/worksheets/sheet1.xml"] = parts["xl/worksheets/sheet1.xml"].replace(b"</sheetData>", far)
    assert refusal(zipped(parts)).code == "too_large"


def test_a_library_that_takes_too_long_is_stopped(monkeypatch):
    monkeypatch.setattr(subprocesses, "MAX_SECONDS", 0.001)
    assert refusal((HERE / "stations.xls").read_bytes()).code == "too_large"


def test_a_geopackage_in_its_own_projection_has_its_layer_chosen_by_kind(tmp_path):
    counties = {"东": shapely.box(116, 39, 117, 40), "西": shapely.box(115, 39, 116, 40)}
    data = geopackage(tmp_path / "a.gpkg", "EPSG:3857", sites=POINTS, counties=counties)
    assert [choice.value for choice in refusal(data).choices] == ["sites", "counties"]
    assert places(read(zipped({"a.gpkg": data}), sheet="sites")) == CHINESE
    region = read(data, kind="region")
    assert [district["name"] for district in region.districts] == ["东", "西"]
    assert shapely.geometry.shape(region.region).bounds == pytest.approx((115, 39, 117, 40))


def test_gpx_in_gbk_with_a_bad_waypoint_and_a_closed_track():
    points = "".join(
        f'<wpt lat="{lat}" lon="{lon}"><ele>17</ele><name>{name}</name></wpt>' for name, lat, lon in CHINESE
    )
    track = "".join(f'<trkpt lat="{lat}" lon="{lon}"/>' for lon, lat in box(114, 38, 116, 39))
    text = f"""<?xml version="1.0" encoding="GB2312"?><gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">
    {points}<wpt lat="3o.5" lon="115"><name>X</name></wpt><trk><name>区</name><trkseg>{track}</trkseg></trk></gpx>"""
    imported = read(text.encode("gbk"))
    assert (places(imported), problems(imported)) == (CHINESE, [(4, "missing_coordinate")])
    assert imported.stations[0]["altitude_m"] == 17
    assert shapely.geometry.shape(read(text.encode("gbk"), kind="region").region).area == 2


def test_topojson_with_a_shared_edge_and_a_link_that_is_not_fetched(listener):
    link = {"type": "link", "properties": {"href": listener, "url": listener}}
    geometries = [
        {"type": "Polygon", "arcs": [arcs], "properties": {"name": name}}
        for name, arcs in (("W", [0, 1]), ("E", [2, -1]))
    ]
    topology = {
        "type": "Topology",
        "crs": link,
        "transform": {"scale": [0.5, 0.5], "translate": [114, 30]},
        "arcs": [[[2, 0], [0, 2]], [[2, 2], [-2, 0], [0, -2], [2, 0]], [[2, 0], [4, 0], [0, 2], [-4, 0]]],
        "objects": {"counties": {"type": "GeometryCollection", "crs": link, "geometries": geometries}},
    }
    districts = read(json.dumps(topology)).districts
    assert [(one["name"], shapely.geometry.shape(one["geometry"]).bounds) for one in districts] == [
        ("W", (114, 30, 115, 31)),
        ("E", (115, 30, 117, 31)),
    ]


@pytest.mark.parametrize("kind", ["GPKG", "ESRI Shapefile", "GPX", "TopoJSON"])
def test_gdal_follows_no_file_that_only_points_to_another(kind, tmp_path):
    other = tmp_path / "other.csv"
    other.write_text("WKT,name\nPOINT (116 39),A\n")
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    vrt = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
    assert len(pyogrio.raw.read(vrt.encode())[2]) == 1
    with pytest.raises(ReadError):
        subprocesses.read_with_library(kind, kind, {"file.shp": vrt.encode()})


def test_a_geopackages_views_and_grid_files_are_not_opened(tmp_path, listener):
    path = tmp_path / "a.gpkg"
    geopackage(path, sites=POINTS)
    with closing(sqlite3.connect(path)) as database:
        database.executescript(
            "CREATE VIEW endless AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n;"
            "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('endless', 'attributes');"
        )
    assert places(read(path.read_bytes())) == CHINESE
    wkt = pyproj.CRS(4214).to_wkt("WKT1_GDAL")[:-1] + f',EXTENSION["PROJ4","+proj=longlat +nadgrids={listener}"]]'
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE gpkg_spatial_ref_sys SET organization = 'NONE', definition = ?", [wkt])
    for data in (path.read_bytes(), zipped(shapefile_parts({"A": (116, 39)}) | {"layer.prj": wkt})):
        assert refusal(data).field == "crs"
