"""Station lists that are not plain tables."""

import datetime
import gzip
import json

import pytest

from tests.errormaps.formats.readers.samples import (
    CHINESE,
    NETWORK,
    kml,
    placemarks,
    places,
    positions,
    problems,
    read,
    refusal,
    shapefile_parts,
    table,
    xlsx,
    zipped,
)

HEADER = ("name", "lat", "lon")
OBJECTS = [dict(zip(HEADER, place, strict=True)) for place in NETWORK]
FEATURES = [
    {
        "type": "Feature",
        "properties": {"name": name, "lat": 1},
        "geometry": {"type": "Point", "coordinates": [lon, lat, 5]},
    }
    for name, lat, lon in NETWORK
]
DOCUMENTS = {
    "list": OBJECTS,
    "request": {"name": "Plan", "stations": OBJECTS, "grid": {"south": 1, "north": 2, "west": 3, "east": 4}},
    "wrapped": {"code": 0, "centre": {"lat": 1.5, "lon": 2.5}, "data": {"total": 3, "list": OBJECTS}},
    "strings": {"DS": [{"Station_Name": name, "Lat": str(lat), "Lon": str(lon)} for name, lat, lon in NETWORK]},
    "by name": {name: {"latitude": lat, "longitude": lon} for name, lat, lon in NETWORK},
    "pairs by name": {name: [lon, lat] for name, lat, lon in NETWORK},
    "nested": [{"name": name, "location": {"lat": lat, "lng": lon}} for name, lat, lon in NETWORK],
    "pair": [{"name": name, "value": [lon, lat, 7]} for name, lat, lon in NETWORK],
    "networks": {"north": OBJECTS[:2], "east": OBJECTS[2:]},
    "networks with centres": [{"name": "N", "lat": 1.5, "lon": 2.5, "stations": OBJECTS}],
    "networks by name": {"N": {name: {"lat": lat, "lon": lon} for name, lat, lon in NETWORK}},
    "rows": [HEADER, *NETWORK],
    "split": {"columns": HEADER, "index": [0, 1, 2], "data": NETWORK},
    "columns": {key: [one[key] for one in OBJECTS] for key in HEADER},
    "pandas": {key: {str(n): one[key] for n, one in enumerate(OBJECTS)} for key in HEADER},
    "esri": {
        "features": [{"attributes": {"NAME": name}, "geometry": {"x": lon, "y": lat}} for name, lat, lon in NETWORK]
    },
    "geojson": {"type": "FeatureCollection", "features": FEATURES},
    "features": FEATURES,
}


@pytest.mark.parametrize("shape", DOCUMENTS)
def test_json_of_any_shape(shape):
    imported = read(json.dumps(DOCUMENTS[shape], indent=1))
    assert (places(imported), imported.problems) == (NETWORK, [])


def test_json_lines():
    assert places(read("\n".join(map(json.dumps, OBJECTS)))) == NETWORK


def test_json_as_a_script_holds_it():
    text = '// sites\nvar sites = [\n{"name": "a//b,]", "lat": 38.85, "lon": 115.5,}, // first\n];'
    assert places(read(text)) == [("a//b,]", 38.85, 115.5)]


def test_bad_json_items_are_listed_by_their_place():
    imported = read(json.dumps([*OBJECTS, {"name": "X", "lat": None, "lon": float("nan")}, {"lat": True, "lon": 115}]))
    assert problems(imported) == [(4, "missing_coordinate"), (5, "bad_coordinate")]


def test_broken_json_names_the_line():
    assert "line 2" in refusal('[{"lat": 1, "lon": 2},\n{"lat": }]').message


def test_a_feature_without_geometry_is_listed():
    features = [*FEATURES, {"type": "Feature", "properties": None, "geometry": None}]
    assert problems(read(json.dumps({"type": "FeatureCollection", "features": features}))) == [
        (4, "missing_coordinate")
    ]


@pytest.mark.parametrize("namespace", ["http://www.opengis.net/kml/2.2", "http://earth.google.com/kml/2.0", ""])
def test_kml_and_kmz(namespace):
    text = kml(placemarks(), namespace)
    assert places(read(text)) == NETWORK
    imported = read(zipped({"files/icon.png": b"\x89PNG", "doc.kml": text}))
    assert (places(imported), imported.reading["format"]) == (NETWORK, "kmz")


def test_kml_in_gbk_with_the_slips_that_google_earth_forgives():
    text = "\n" + kml("<name>R&D</name><gx:Tour/>" + placemarks(CHINESE).replace(",", ", ")).replace("UTF-8", "GB2312")
    assert places(read(text.encode("gbk"))) == CHINESE


def test_kml_folders_are_groups_and_extended_data_are_values():
    data = '<ExtendedData><Data name="range_km"><value>300</value></Data></ExtendedData><Point>'
    folders = f"<Folder><name>old</name>{placemarks(NETWORK[:2])}</Folder><Folder><name>new</name>"
    imported = read(kml(folders + placemarks(NETWORK[2:]).replace("<Point>", data) + "</Folder>"), group=("new",))
    assert imported.stations == [OBJECTS[2] | {"range_km": 300}]


def test_points_of_a_shapefile():
    assert places(read(zipped(shapefile_parts({name: (lon, lat) for name, lat, lon in CHINESE}, "gbk")))) == CHINESE


def test_a_table_in_gzip_or_zip():
    text = table("name,lat,lon", "{name},{lat},{lon}")
    assert places(read(gzip.compress(text.encode()))) == NETWORK
    assert places(read(zipped({"readme.txt": "See the list.", "__MACOSX/._a.csv": "x", "a.csv": text}))) == NETWORK
    assert places(read(zipped({"a.xlsx": xlsx({"A": [HEADER, *NETWORK]})}))) == NETWORK


@pytest.mark.parametrize(
    "header",
    [
        "diamond 3 stations\n2024 01 01 08 -1 0 0 0 0\n1 3",
        "diamond 3 24年1月1日 08时 降水\n24 1 1 8 -2\n3 10 25 50\n1 25\n4 70 15 140 15 140 55 70 55\n1 3",
        "diamond 3 stations 24 1 1 8 1000 0 1 0 0 1 3",
        "diamond 3\n24 1 1 8 1000\n0 0 0 0\n1 3",
        "diamond 3 stations\n24 1 1 8 0 0 0\n1 3",
        "diamond 1 surface\n24 1 1 8 3",
    ],
)
def test_micaps_headers(header):
    imported = read(table(header, "5460{n} {lon} {lat} 17.0 0").encode("gbk"))
    assert places(imported) == [(f"5460{n}", lat, lon) for n, (_, lat, lon) in enumerate(NETWORK, 1)]
    assert imported.problems == []


def test_micaps_is_longitude_first_even_where_both_orders_are_valid_and_stations_may_run_over_lines():
    text = "diamond 3 x\n24 1 1 8 -1 0 0 0 0 2 2\n51463 87.62 43.78\n918 1 2\n3772 359.92 51.7\n24 1 2\n"
    assert positions(read(text)) == [(43.78, 87.62), (51.7, -0.08)]


def test_a_micaps_file_cut_short_is_reported_and_a_grid_refused():
    assert problems(read(table("diamond 3 x\n24 1 1 8 -1 0 0 0 0\n1 9", "{n} {lon} {lat} 1 0"))) == [
        (None, "count_mismatch")
    ]
    assert "diamond 4" in refusal("diamond 4 grid\n24 1 1 8 0 500 1 1 70 140 15 55\n").message


LMA = """Lightning Mapping Array analyzed data
Coordinate center (lat,lon,alt): 33.6069680 -101.8226250 984.00
Number of stations: 3
Active stations: A C
Station information: id, name, lat(d), lon(d), alt(m), delay(ns), board_rev, rec_ch
Sta_info: A  Site 1             33.7555000  -101.6797000   992.00   26 3  3
Sta_info: B  Old Water Tower    33.4733000  -101.7919000   956.85   26 3  3
Sta_info: C                     33.9702000  -101.8295000  1022.23   26 3  3
Sta_data: A  Site 1              80    12   70      161  98.8  1.27   A
*** data ***
 3421.747284125  31.87289678 -102.44828268  10665.32   0.78   3.6 0x6d4
"""
LMA_STATIONS = [("Site 1", 33.7555, -101.6797), ("Old Water Tower", 33.4733, -101.7919), ("C", 33.9702, -101.8295)]


def test_an_lma_header_gives_its_stations_and_which_are_active():
    assert places(read(LMA.replace("\n", "\r"))) == LMA_STATIONS
    assert places(read(gzip.compress(LMA.encode()))) == LMA_STATIONS
    assert places(read(LMA, group=("active",))) == LMA_STATIONS[::2]


def test_an_lma_loc_file_without_its_centre():
    text = table("# network\nTest LMA\n33.6\n-101.8\n984.0\n#", "{name}\n{lat}\n{lon}\n990.5\n26\n3\n3", LMA_STATIONS)
    assert places(read(text)) == LMA_STATIONS


def test_a_workbook_with_a_title_a_merged_header_and_merged_provinces():
    rows = [["站点表"], [], ["省份", "站名", "纬度", None, "经度"], [None, None, "度", "分", "度", "分"]]
    rows += [["河北", "保定", 38, 51, 115, 30], [None, "张家口", 40, 48, 114, 54], ["其他", "唐山", "39", 39, 118, 9]]

    def merge(workbook):
        for cells in ("A1:F1", "A3:A4", "B3:B4", "C3:D3", "E3:F3", "A5:A6"):
            workbook.active.merge_cells(cells)

    imported = read(xlsx({"表": rows}, merge), group=("河北",))
    assert (places(imported), imported.problems, imported.reading["header_row"]) == (CHINESE[:2], [], 3)


def test_excel_durations_are_angles_and_dates_and_formulas_without_values_are_errors():
    duration = datetime.timedelta(hours=38, minutes=51)
    rows = [HEADER, [54602, duration, 115.5], ["B", datetime.date(2024, 12, 5), 114.9], ["C", "=1+2", 118.15]]
    imported = read(xlsx({"A": rows}))
    assert places(imported) == [("54602", 38.85, 115.5)]
    assert problems(imported) == [(3, "bad_coordinate"), (4, "missing_coordinate")]
    assert "date" in imported.problems[0].message


def test_the_only_sheet_with_stations_is_found():
    sheets = {"Notes": [["Edition", 2024]], "Empty": [], "List": [HEADER, *NETWORK], "Old": [HEADER, NETWORK[0]]}
    imported = read(xlsx(sheets, lambda workbook: setattr(workbook["Old"], "sheet_state", "hidden")))
    assert (places(imported), imported.reading["sheet"]) == (NETWORK, "List")


def test_several_sheets_with_stations_are_asked_about():
    data = xlsx({"Plan A": [HEADER, NETWORK[0]], "Plan B": [HEADER, *NETWORK]})
    assert (refusal(data).field, [choice.value for choice in refusal(data).choices]) == ("sheet", ["Plan A", "Plan B"])
    assert places(read(data, sheet="Plan B")) == places(read(data, sheet="2")) == NETWORK
    assert "Plan A, Plan B" in refusal(data, sheet="C").message


def test_a_stray_cell_in_the_far_corner_costs_nothing():
    data = xlsx({"A": [HEADER, *NETWORK]}, lambda workbook: workbook.active.cell(1_048_576, 16_384, "x"))
    assert places(read(data)) == NETWORK
