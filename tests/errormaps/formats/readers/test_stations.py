"""Signs, datums, bad rows, warnings, sensor values and the filter."""

import pytest

from tests.errormaps.formats.readers.samples import NETWORK, places, positions, problems, read, refusal, table

GOOD = table("name,lat,lon", "{name},{lat},{lon}")


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon\n19.75S,44.25W",
        "lat,lon\n南纬19.75,西经44.25",
        "lat,lon\n-19.75 S,-44.25 W",
        "lat,lon\n-19.75,315.75",
        "南纬,西经\n19.75,44.25",
        "Latitude (°S),Longitude (°W)\n19.75,44.25",
        "lat_s,lon_w\n19.75,44.25",
        "Lat (S),Lon (W)\n-19.75,-44.25",
        "Lat (N/S),Lon (west negative)\n-19.75,-44.25",
        "lat,ns,lon,ew\n19.75,S,44.25,W",
        "lat,lon,lat_hemisphere,lon_hemisphere\n19.75,44.25,South,West",
        "南北,纬度,东西,经度\n南,19.75,西,44.25",
        "lat,,lon,\n19.75,S,44.25,W",
        "19.75,S,44.25,W",
        "S 19.75 W 44.25",
        "W 44 15 00 S 19 45 00",
        "lat_deg,lat_min,lon_deg,lon_min\n-19,45,-44,-15",
        "南纬,,西经,\n度,分,度,分\n19,45,44,15",
    ],
)
def test_south_and_west(text):
    assert positions(read(text)) == [(-19.75, -44.25)]


def test_half_a_degree_south_and_west_in_separate_columns():
    assert positions(read("lat_d,lat_m,lon_d,lon_m\n-0,30,0,-30\n")) == [(-0.5, -0.5)]


def test_a_station_called_w_is_not_in_the_west():
    assert positions(read("lat,lon,name\n38.85,115.5,W\n40.8,114.9,E\n39.65,118.15,N\n39.7,116.7,S"))[0] == (
        38.85,
        115.5,
    )


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("X,,115.5", "missing_coordinate"),
        ("X", "missing_coordinate"),
        ("X,NaN,N/A", "missing_coordinate"),
        ("X,-999,-999", "missing_coordinate"),
        ("X,39.5,999999", "missing_coordinate"),
        ("X,99.99,99.99", "missing_coordinate"),
        ("X,0,0", "missing_coordinate"),
        ("X,3o.5x,115.5", "bad_coordinate"),
        ("X,39°75′,115.5", "bad_coordinate"),
        ("X,39.5N,40.5N", "bad_coordinate"),
        ("X,116.4,39.9", "swapped"),
        ("X,39.9,1164", "out_of_range"),
    ],
)
@pytest.mark.parametrize("header", [True, False])
def test_good_rows_are_kept_and_a_bad_one_is_listed(row, code, header):
    imported = read((GOOD if header else "\n" + GOOD.partition("\n")[2]) + "\n" + row)
    assert (places(imported), problems(imported)) == (NETWORK, [(6, code)])
    assert imported.problems[0].severity == "error"
    assert imported.problems[0].message.startswith("Row 6: ")


def test_a_bad_first_row_is_not_taken_for_a_title():
    assert problems(read("X,,\n" + GOOD.partition("\n")[2])) == [(1, "missing_coordinate")]


def test_a_longitude_that_looks_like_a_missing_code_is_kept():
    assert positions(read("lat,lon\n31.7,-99.99\n")) == [(31.7, -99.99)]


def test_outliers_and_duplicates_are_kept_with_a_warning():
    imported = read(GOOD + "Xingtai,37.1,114.5\nLost,39.7,-116.2\nTwin,38.85,115.50001\nBaoding,39.1,116.8\n")
    assert len(imported.stations) == 7
    assert problems(imported) == [(6, "outlier"), (7, "duplicate"), (8, "duplicate_name")]


def test_a_second_network_and_the_other_side_of_180_are_no_outliers():
    near = "".join(f"{39 + n / 7:.3f},{116 + n % 4 / 3:.3f}\n" for n in range(20))
    assert read(near + "-19.9,-44.1\n-19.8,-44.3\n-20.1,-43.9\n-19.7,-43.8\n").problems == []
    assert read("-17.7,178.8\n-16.8,179.7\n-17.9,179.6\n-16.9,-179.8\n").problems == []


def test_thousands_of_bad_rows_are_counted_in_place_of_listed():
    imported = read(GOOD + "X,,\n" * 1500)
    assert len(imported.problems) == 1001
    assert "500 more" in imported.problems[-1].message


@pytest.mark.parametrize(
    ("datum", "row"),
    [("gcj02", "39.91640428150164,116.41024449916938"), ("bd09", "39.922699552216216,116.41662724378733")],
)
def test_chinese_map_datums(datum, row):
    """The images of 39.915, 116.404 under the published forward formulas; abroad nothing is shifted."""
    imported = read(f"lat,lon\n{row}\n48.85,2.35\n", datum=datum)
    assert positions(imported) == [(39.915, 116.404), (48.85, 2.35)]
    assert imported.reading["datum"] == datum


def test_a_heading_that_names_another_datum_is_pointed_out_but_not_acted_on():
    imported = read(table("名称,高德纬度,高德经度", "{name},{lat},{lon}"))
    assert (places(imported), problems(imported)) == (NETWORK, [(None, "maybe_other_datum")])


@pytest.mark.parametrize(
    ("heading", "cell", "values"),
    [
        ("timing_error_us", "0.5", {"timing_error_us": 0.5}),
        ("Timing error (µs)", "0.5", {"timing_error_us": 0.5}),
        ("timingErrorNs", "100", {"timing_error_us": 0.1}),
        ("测时误差（纳秒）", "100", {"timing_error_us": 0.1}),
        ("测时误差/μs", "0,5", {"timing_error_us": 0.5}),
        ("timing error", "100 ns", {"timing_error_us": 0.1}),
        ("测向误差(°)", "0.5", {"bearing_error_deg": 0.5}),
        ("方位角误差（度）", "1", {"bearing_error_deg": 1}),
        ("探测距离(公里)", "300", {"range_km": 300}),
        ("探测半径（千米）", "300", {"range_km": 300}),
        ("Range [m]", "300,000", {"range_km": 300}),
        ("Threshold (kA)", "5", {"threshold_ka": 5}),
        ("阈值(千安)", "5", {"threshold_ka": 5}),
        ("range_km", "-999", {}),
        ("range_km", "无", {}),
        ("threshold", "-82.0", {"threshold_dbm": -82}),
        ("threshold", "5", {}),
        ("threshold (dBm)", "5", {"threshold_dbm": 5}),
        ("bearing", "12", {}),
        ("delay(ns)", "26", {}),
        ("range", "Taihang", {}),
    ],
)
def test_per_station_values(heading, cell, values):
    imported = read(f"name;lat;lon;{heading}\nA;38.85;115.5;{cell}\n")
    assert imported.stations == [{"name": "A", "lat": 38.85, "lon": 115.5, **values}]
    assert imported.problems == []


def test_a_point_marks_thousands_in_a_file_of_decimal_commas():
    assert read("lat;lon;range_km\n38,85;115,5;1.200\n").stations[0]["range_km"] == 1200


def test_an_assumed_unit_and_a_bad_value_are_reported():
    imported = read("lat,lon,探测距离\n38.85,115.5,300\n40.8,114.9,-5\n")
    assert [station.get("range_km") for station in imported.stations] == [300, None]
    assert problems(imported) == [(None, "assumed_unit"), (3, "bad_value")]


PROVINCES = "站名,省份,纬度,经度\n保定,河北,38.85,115.5\n唐山,河北,39.65,118.15\n大同,山西,40.1,113.3\n济南,山东,,\n"


def test_groups_are_counted_before_the_filter_and_problems_after_it():
    imported = read(PROVINCES, group_by="省份", group=("山西", "河北"))
    counts = [{"value": "河北", "count": 2}, {"value": "山西", "count": 1}, {"value": "山东", "count": 1}]
    assert imported.reading["groups"] == [{"column": "省份", "values": counts}]
    assert (len(imported.stations), imported.problems) == (3, [])


def test_the_group_column_may_be_left_out():
    assert places(read(PROVINCES, group=("山西",))) == [("大同", 40.1, 113.3)]


def test_an_unknown_group_lists_the_known():
    assert "河北, 山西" in refusal(PROVINCES, group=("湖北",)).message
    assert refusal(PROVINCES, group_by="city", group=("河北",)).field == "group_by"


def test_the_order_is_settled_on_the_whole_file_before_the_filter():
    text = "新疆,A,87.6,43.8\n新疆,B,76.0,39.5\n河北,C,115.5,38.85\n河北,D,118.15,39.65\n"
    assert positions(read(text, group=("新疆",))) == [(43.8, 87.6), (39.5, 76.0)]
