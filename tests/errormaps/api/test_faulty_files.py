"""Made-up files in forms that were met in public ones, and were once misread or refused, each with its right value."""

import json
from pathlib import Path

import pytest
import shapely
from django.core.files.uploadedfile import SimpleUploadedFile

FAULTS = Path(__file__).parents[1] / "formats/readers/faults"
DROP = {"cloud_pulses": "drop"}


@pytest.fixture
def post(api):
    def send(route, name, **fields):
        file = SimpleUploadedFile(name, (FAULTS / name).read_bytes())
        return api.post(f"/api/v1/{route}/", {"file": file, **fields}, format="multipart").json()

    return send


@pytest.mark.parametrize(
    ("name", "fields", "count", "period", "codes"),
    [
        ("pairs-by-time.json", {"column_order": "lat_lon"}, 9, None, []),
        ("download-time-first.csv", {}, 8, ["2024-03-09", "2024-03-10"], []),
        ("archive-time-first.csv", {"start": "2024-07-02"}, 4, ["2024-07-02"] * 2, []),
        ("overlapping-hours.zip", {}, 10, ["2024-02-03"] * 2, ["repeats"]),
        ("split-date-no-header.txt", {"columns": "8,7", "start": "2014-09-21"}, 4, ["2014-09-21"] * 2, []),
        (
            "two-digit-year-c-g.raw",
            {"columns": "3,4", "start": "2022-06-14"} | DROP,
            4,
            ["2022-06-14", "2022-06-15"],
            [],
        ),
        ("kml-timestamp.kml", {"start": "2024-08-02"}, 3, ["2024-08-02"] * 2, []),
        ("kml-timestamp.kml", DROP, 4, ["2024-08-01", "2024-08-02"], []),
        ("excel-serial-dates.csv", {"start": "2024-06-04"}, 3, ["2024-06-04", "2024-06-06"], []),
        ("pulse-type-and-height.csv", DROP, 4, ["2022-04-05"] * 2, []),
        ("gc-column.csv", DROP, 4, ["2019-04-21", "2019-04-25"], []),
        ("traditional-kinds.csv", DROP, 4, ["2024-07-01"] * 2, []),
    ],
)
def test_catalogues(post, name, fields, count, period, codes):
    reply = post("catalogues", name, **fields)
    assert (reply["count"], reply["period"], [one["code"] for one in reply["problems"]]) == (count, period, codes)
    assert reply["reading"]["repeats"] == (3 if codes else 0)


@pytest.mark.parametrize(
    ("name", "fields", "words"),
    [
        ("counts-per-tile.csv", {}, "“number_of_strikes” counts"),
        ("commented-header-tiles.csv", {}, "“TOTAL_COUNT” counts"),
        ("density-grid.json", {}, "values on a grid"),
        ("bearing-and-range.txt", {"column_order": "lat_lon"}, "no coordinates"),
        ("netcdf4-stub.nc", {}, "NetCDF-4"),
    ],
)
def test_what_is_no_list_of_strokes(post, name, fields, words):
    assert words in post("catalogues", name, **fields)["errors"][0]["message"]


@pytest.mark.parametrize(
    ("name", "fields", "bounds", "districts"),
    [
        ("island-on-180.geojson", {}, (179.2, -30.3, 180, -29.8), None),
        ("outline-as-pairs.txt", {"kind": "region"}, (114.95, 28.15, 116.35, 29.21), None),
        ("longitudes-past-360.zip", {}, (110, 30, 112, 32), 1),
        ("districts-nm-column.geojson", {}, (-45, -20, -42, -19), 3),
    ],
)
def test_regions(post, name, fields, bounds, districts):
    reply = post("imports", name, **fields)
    assert shapely.geometry.shape(reply["region"]).bounds == pytest.approx(bounds)
    assert (reply["districts"] and len(reply["districts"])) == districts


@pytest.mark.parametrize(
    ("name", "fields", "count", "first"),
    [
        ("sections-under-legend.txt", {}, 124, ("RALAKAL DAV", 61.9667, -153.35)),
        ("degrees-beside-utm.csv", {"crs": "EPSG:25830"}, 5, ("S0", 42.183, -2.5411)),
    ],
)
def test_stations(post, name, fields, count, first):
    reply = post("imports", name, **fields)
    one = reply["stations"][0]
    assert (len(reply["stations"]), (one["name"], round(one["lat"], 4), one["lon"])) == (count, first)
    assert reply["reading"]["left_out"] == 0


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("rasters_COP30.tar.gz", [121, 121, 500, 1340]),
        ("srtm_59_06.img", [121, 121, 500, 1340]),
        ("esri-grid.asc", [5, 6, 1200, 1255]),
        ("float-tile.hgts.zip", [1201, 1201, 900, 1020]),
    ],
)
def test_heights(post, name, expected):
    reply = post("terrains", name)
    assert [reply[member] for member in ("rows", "columns", "lowest_m", "highest_m")] == expected


def test_a_clock_that_is_a_second_late(api, worker):
    reply = api.post("/api/v1/locate/", json.loads((FAULTS / "one-second-late.json").read_text())).json()
    (warning,) = reply["warnings"]
    assert (len(reply["events"]), warning["code"]) == (12, "clock_seconds_off")
    assert "S3 (+1 s)" in warning["message"]
