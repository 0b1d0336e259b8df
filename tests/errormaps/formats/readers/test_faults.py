"""Forms met in public files that are easy to misread, and their kin."""

import json
from pathlib import Path

import pyproj
import pytest

from tests.errormaps.formats.readers.samples import kml, placemarks, places, positions, problems, read, refusal, zipped


def fault(name):
    return Path(__file__).with_name("faults").joinpath(name).read_bytes()


@pytest.mark.parametrize(
    ("name", "count", "place", "station"),
    [
        ("minutes-with-letter.txt", 4, 0, ("Alder", 37.876167, -122.235667)),
        ("fixed-width-one-tab.txt", 10, 2, ("HARBOUR", 44.274, 15.582)),
        ("sections-fixed-width.txt", 6, 1, ("BIRCH", 56.433333, -152.233333)),
        ("velest.sta", 4, 0, ("AAAA", 16.21, -92.19)),
        ("markup-in-names.json", 3, 0, ("Alder Town Some Institute", -45.8, 170.5)),
        ("waypoints.gpx", 2, 0, ("A", 30.6, 114.1)),
        ("points.gpkg", 2, 0, ("A", 30.6, 114.1)),
        ("inner-links.kmz", 4, 3, ("D", 29.8, 114.4)),
        ("control-character.kml", 2, 0, ("AB", 30.6, 114.1)),
    ],
)
def test_files_that_are_read_at_once(name, count, place, station):
    imported = read(fault(name))
    assert (len(imported.stations), places(imported)[place]) == (count, station)
    assert {code for _row, code in problems(imported)} <= {"maybe_degrees_minutes"}


@pytest.mark.parametrize(
    ("name", "names"),
    [
        (
            "fixed-width-one-tab.txt",
            "NORTH RIDGE,OLD MILL,HARBOUR,LAKE,SOUTH POINT,EAST FIELD 2,ALDER,BIRCH,CEDAR,DUNE",
        ),
        ("sections-fixed-width.txt", "ALDER FIELD,BIRCH,CEDAR,DUNE POINT,ELM,FIR"),
        ("korean-cp949.csv", "서울,부산,대전,강릉"),
        ("estacion-ids.csv", "4,35,8"),
    ],
)
def test_names_come_whole(name, names):
    assert [station["name"] for station in read(fault(name)).stations] == names.split(",")


@pytest.mark.parametrize(("encoding", "names"), [("euc_jp", "札幌 仙台 那覇"), ("cp949", "독섬 뚝섬 밤섬")])
def test_other_scripts_are_not_passed_off_as_chinese(encoding, names):
    text = "".join(f"{name},3{n}.75,13{n}.85\n" for n, name in enumerate(names.split()))
    assert problems(read(text.encode(encoding))) == [(None, "encoding_guessed")]


def test_a_zone_in_front_of_the_eastings_names_the_right_code():
    data = fault("zone-prefix-wrong-epsg.csv")
    for error in (refusal(data, crs="EPSG:4547"), refusal(data)):
        assert (error.field, error.code, "EPSG:4526" in error.message) == ("crs", "projected", True)
    assert positions(read(data, crs="EPSG:4526"))[0] == pytest.approx((30.598, 114.051), abs=1e-5)
    assert "EPSG:2362" in refusal(data, crs="EPSG:2383").message
    assert "EPSG:4547" in refusal(data.replace(b",38", b","), crs="EPSG:4526").message


def test_degrees_and_stray_points_are_not_unprojected():
    assert refusal("lat,lon\n30.6,114.1\n", crs="32650").field == "crs"
    imported = read("x,y\n500000,3386407\n590000,3446331\n38535656,3303653\n", crs="4547")
    assert (len(imported.stations), problems(imported)) == (2, [(4, "out_of_range")])


@pytest.mark.parametrize(
    ("code", "is_shifted"), [(2383, False), (2435, False), (4610, False), (4547, True), (27700, True)]
)
def test_a_datum_that_was_not_shifted_is_not_called_converted(code, is_shifted):
    place = (-1.5, 52.5) if code == 27700 else (114.05, 30.6)
    x, y = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform(*place)
    imported = read(f"x,y\n{x},{y}\n", crs=str(code))
    assert any("converted from" in line for line in imported.reading["summary"]) == is_shifted
    assert [problem.code for problem in imported.problems if "200 m" in problem.message] == ["datum_not_shifted"] * (
        not is_shifted
    )


@pytest.mark.parametrize(
    "text",
    [
        fault("pairs-on-one-line.txt").decode(),
        "116.50,28.31,116.91,28.35,116.95,28.80,116.40,28.75,116.50,28.31",
        "116.50 28.31 116.91 28.35 116.95 28.80\n116.40 28.75 116.50 28.31\n",
        "116.50 28.31 0 116.91 28.35 0 116.95 28.80 0 116.40 28.75 0 116.50 28.31 0",
    ],
)
def test_every_pair_of_a_line_is_read(text):
    assert positions(read(text)) == [(28.31, 116.5), (28.35, 116.91), (28.8, 116.95), (28.75, 116.4), (28.31, 116.5)]


@pytest.mark.parametrize(
    "text",
    [
        "Zone 116.50 28.31 116.91 28.35 116.95 28.80",
        "A,38.85,115.51,C,39.65,118.15\nB,40.81,114.92,D,37.75,116.45\n",
    ],
)
def test_further_pairs_in_a_row_are_not_dropped(text):
    assert "looks like part of a position" in refusal(text).message


@pytest.mark.parametrize(
    "content",
    [
        fault("datum-column.csv"),
        "name,lat,lon\nA,30.6,114.1\n注：坐标取自高德地图,,\n",
        "name,lat,lon,datum\nA,30.6,114.1,西安80\n",
        json.dumps({"coord_type": "bd09ll", "sites": [{"lat": 30.6, "lon": 114.1}]}),
        json.dumps(
            {
                "type": "Feature",
                "properties": {"crs": "GCJ02"},
                "geometry": {"type": "Polygon", "coordinates": [[[114, 30], [115, 30], [115, 31]]]},
            }
        ),
    ],
    ids=["column", "footnote", "old datum", "json", "region"],
)
def test_a_datum_is_noticed_wherever_it_is_named(content):
    assert problems(read(content)) == [(None, "maybe_other_datum")]
    assert read(content, datum="gcj02").problems == []


def test_hundredths_are_offered():
    error = refusal(fault("hundredths.txt"))
    assert (error.field, error.code, error.choices[0].value) == ("coordinate_format", "ambiguous", "hundredths")
    assert places(read(fault("hundredths.txt"), coordinate_format="hundredths"))[0] == ("Aa", 27.81, 85.42)


def test_zeros_are_judged_among_the_rows_that_pass_the_filter():
    imported = read(fault("zero-after-filter.csv"), group=("CH",))
    assert (len(imported.stations), problems(imported)) == (4, [(6, "missing_coordinate"), (7, "missing_coordinate")])
    assert len(read("lat,lon\n0,0\n1,1\n-1,1.5\n").stations) == 3


def test_a_close_pair_is_kept_and_the_warning_foretells_the_refusal():
    imported = read(fault("close-pair.csv"))
    assert (len(imported.stations), problems(imported)) == (6, [(3, "duplicate")])
    assert "refused" in imported.problems[0].message


def test_links_of_a_kml_are_followed_only_inside_its_archive_and_only_once():
    links = "".join(
        f"<NetworkLink><Link><href>{href}</href></Link></NetworkLink>" for href in ("doc.kml", "a.kml", "../b.kml")
    )
    imported = read(zipped({"doc.kml": kml(links), "a.kml": kml(links + placemarks())}))
    assert (len(imported.stations), problems(imported)) == (3, [(None, "links_not_followed")])
