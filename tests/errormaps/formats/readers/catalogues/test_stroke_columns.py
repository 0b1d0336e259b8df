"""What a catalogue keeps of each stroke beside its position, and the records that are no strokes or come twice."""
# ruff: noqa: E501

import json
import re
from datetime import date, datetime, timedelta

import numpy as np
import pytest

from errormaps.formats.readers import ReadError
from tests.errormaps.formats.readers.samples import xlsx

COUNT = 200
_random = np.random.default_rng(0)
LATS, LONS = np.sort(_random.uniform(29, 33, COUNT)).round(6), _random.uniform(109, 116, COUNT).round(4)
MOMENTS = [datetime(2022, 4, 1) + timedelta(milliseconds=int(ms)) for ms in _random.integers(0, 3 * 86_400_000, COUNT)]
CURRENTS = (_random.uniform(3, 90, COUNT) * _random.choice([-1, 1], COUNT)).round(1)
AXES = _random.uniform(0.1, 5, COUNT).round(1)
HEARD = _random.random((COUNT, 12)) < 0.4
HEARD[:, 3:5], HEARD[:100, 8:] = True, False
COUNTS = HEARD.sum(axis=1)


def text(header, row):
    lines = [header] if header else []
    for t, lat, lon, ka, km, heard in zip(MOMENTS, LATS, LONS, CURRENTS, AXES, HEARD, strict=True):
        ids = np.flatnonzero(heard) + 40
        lists = {"ids": ",".join(map(str, ids)), "floats": " ".join(f"{one}.0" for one in ids)}
        sizes = {"ka": ka, "a": round(ka * 1000), "km": km, "m": round(km * 1000), "km99": km * 2.57757}
        lines.append(row.format(t=t, lat=lat, lon=lon, n=len(ids), zh="二三四"[min(len(ids), 4) - 2], **lists, **sizes))
    return "\n".join(lines) + "\n"


ALL = ("time", "current", "ellipse", "sensor_count")
MERLIN = text(
    '"Event Date","Event Time","Latitude","Longitude","Signal Strength","Event","SemiMajor Axis 50% CI","SemiMinor Axis 50% CI","Ellipse Angle","Sensors"',
    '"{t:%m/%d/%Y}","{t:%H:%M:%S.%f}0","{lat}","{lon}","{ka}","Real","{km}","0.10","270","{ids}"',
)
FORMS = {
    "merlin": (MERLIN, (*ALL, "sensor_names")),
    "vaisala": (text("EventTime,Latitude,Longitude,PeakCurrent,Sensors,EllipseAngle,EllipseSemimajorAxis,RiseTime", "{t:%FT%T.%f}Z,{lat},{lon},{ka},{n},38.7,{km},8.8,"), ALL),
    "vaisala's service": (text("time,lat,lon,signalStrengthKA,ellSemiMajM,numSensors", "{t:%FT%T.%f}Z,{lat},{lon},{ka},{m},{n}"), ALL),
    "ualf": (text("", "0 {t:%Y %m %d %H %M %S %f}000 {lat:.6f} {lon:.4f} {ka} 0 {n} 33 117.17 {km} 0.1 0.97 16.8 14.6 2.8 0 1 0 1"), ALL),
    "ualf 2": (text("", "2 3 {t:%Y %m %d %H %M %S %f}000 {lat:.6f} {lon:.4f} 0 0 {ka} 0 1 0 {n} 33 117.17 {km} 0.1 0.97 16.8 14.6 2.8 0 1 0 1"), ALL),
    "adtd": (text("", "7 {t:%F %T.%f}0 纬度={lat}  经度={lon}  强度={ka} 陡度=-39.8  误差=52.8    定位方式：{zh}站混合"), ("time", "current", "sensor_count")),
    "gld360": (text("", "{t:%F %T.%f}  {lat}  {lon}  {ka} kA"), ("time", "current")),
    "amperes and metres unstated": (text("timestamp,lat,lon,peakcurrent,major axis,numbersensors", "{t:%F %T.%f},{lat},{lon},{a},{m},{n}"), ALL),
    "a 99 % ellipse": (text("time,lat,lon,semi-major 99% (km)", "{t:%F %T.%f},{lat},{lon},{km99}"), ("time", "ellipse")),
    "chinese": (text("入库时间,年,月,日,时,分,秒,经度,纬度,电流(kA),长半轴(米),定位站数,参与定位站点", "2023-01-01 00:00,{t:%Y,%m,%d,%H,%M,%S.%f},{lon},{lat},{ka},{m},{n},{floats}"), (*ALL, "sensor_names")),
}  # fmt: skip


def assert_as_written(catalogue, holds):
    assert catalogue.holds == holds
    assert (catalogue.times == np.array(MOMENTS, "datetime64[ns]")).all()
    if "current" in holds:
        np.testing.assert_allclose(catalogue.currents_ka, CURRENTS, rtol=1e-6)
    if "ellipse" in holds:
        np.testing.assert_allclose(catalogue.semi_major_km, AXES, rtol=1e-5)
    if "sensor_count" in holds:
        assert (catalogue.sensor_counts == COUNTS.clip(0, catalogue.sensor_count_cap)).all()
    if "sensor_names" in holds:
        assert (catalogue.reported() == HEARD[:, [int(name) - 40 for name in catalogue.sensor_names]]).all()
        assert len(catalogue.sensor_names) == 12


def refusal(read, *contents, **options):
    with pytest.raises(ReadError) as raised:
        read(*contents, **options)
    return raised.value


def codes(found):
    return [problem.code for problem in found.problems]


@pytest.mark.parametrize("name", FORMS)
def test_each_form_keeps_what_was_written(name, read):
    found = read(FORMS[name][0])
    assert_as_written(found.catalogue(), FORMS[name][1])
    assert (found.problems, found.about["sensor_count_cap"]) == ([], 4 if name == "adtd" else None)


def test_a_workbook_keeps_the_time_of_day_and_json_its_lists_of_sensors(read):
    rows = [("time", "lat", "lon"), *zip(MOMENTS, LATS, LONS, strict=True)]
    assert_as_written(read(xlsx({"A": rows})).catalogue(), ("time",))
    records = [
        {"time": str(t), "lat": lat, "lon": lon, "stations": (np.flatnonzero(heard) + 40).tolist()}
        for t, lat, lon, heard in zip(MOMENTS, LATS, LONS, HEARD, strict=True)
    ]
    assert_as_written(read(json.dumps(records)).catalogue(), ("time", "sensor_count", "sensor_names"))


def test_marked_columns_are_read_and_the_reading_gives_the_marks_back(read):
    data = text("", "{t:%F};{lat};{lon};{t:%H;%M;%S;%f}000;{ka};{m};{ids}")
    marks = "time=1+4+5+6+7,current=8,semi_major=9,sensor_names=10"
    found = read(data, options={"columns": "2,3"}, stroke_columns=marks, ellipse_unit="m")
    assert_as_written(found.catalogue(), (*ALL, "sensor_names"))
    assert found.reading["stroke_columns"] == marks
    assert "The ellipse's semi-major axis is read from column 9, in m." in found.reading["summary"]
    assert "The peak current is read from column 8, in kA. The unit is assumed." in found.reading["summary"]
    assert read(MERLIN, stroke_columns="time=0,sensor_names=0,semi_major=0").about["holds"] == ["current"]
    for wrong in ("colour=4", "current=40", "current=Latitude", "time=5"):
        assert refusal(read, MERLIN, stroke_columns=wrong).field == "stroke_columns"


def test_files_that_hold_different_things_are_joined_with_gaps(read):
    catalogue = read(MERLIN, "time,lat,lon,current\n2022-05-01 10:00:01,20.5,110.5,-999\n").catalogue()
    assert np.isnan([catalogue.currents_ka[0], catalogue.semi_major_km[0]]).all()
    assert catalogue.sensor_counts.tolist() == [0, *COUNTS] == catalogue.reported().sum(axis=1).tolist()


def test_of_several_dates_the_strokes_own_is_taken_or_asked_for(read):
    for header, other in [("stamp,time", "2023-01-01 06:00:00"), ("last_updated,time", "{t:%F %T}")]:
        found = read(text(f"{header},lat,lon", other + ",{t:%F %T.%f},{lat},{lon}"))
        assert (found.reading["stroke_columns"], found.problems) == ("time=2", [])
    two = text("time a,time b,lat,lon", "2023-{t:%m-%d %T},{t:%F %T},{lat},{lon}")
    assert codes(read(two)) == ["several_dates"]
    assert [choice.value for choice in refusal(read, two, start=date(2022, 4, 2)).choices] == ["time=1", "time=2"]
    assert codes(read(text("downloaded,lat,lon", "2023-01-01,{lat},{lon}"))) == ["doubtful_date"]
    assert codes(read(MERLIN.replace("Event Date", "Date"))) == ["date_order"]


def test_repeats_count_once_but_strokes_that_only_share_a_place_all_count(read):
    lines, untimed = MERLIN.splitlines(keepends=True), "lat,lon\n" + "30.5,114.2\n31.5,114.3\n" * 3
    for files, kept, repeats in [
        ([MERLIN, MERLIN], COUNT, COUNT),
        (["".join(lines[:151]), "".join(lines[:1] + lines[101:])], COUNT, 50),
        (["".join(lines + lines[:31])], COUNT, 30),
        ([untimed, untimed, untimed + "32.5,114.4\n"], 13, 6),
    ]:
        found = read(*files)
        assert (len(found.points), found.reading["repeats"], codes(found)) == (kept, repeats, ["repeats"])


def test_every_row_is_kept_or_counted_under_one_reason(read):
    data = text("date,lat,lon,cloud", "{t:%m}/1{t.day}/{t:%Y %T},{lat},{lon},0").replace("1,0\n", "1,1\n")
    data += "soon,30.5,114.2,0\n04/13/2022,,114.2,0\n" + data.splitlines()[1]
    found = read(data, start=date(2022, 4, 12), cloud_pulses="drop")
    reasons = [found.reading[name] for name in ("bad_rows", "outside_dates", "other_kind", "repeats")]
    assert (len(found.points) + sum(reasons), reasons[0]) == (COUNT + 3, 2)
    assert found.catalogue().stroke_types == "ground"
    assert codes(read("30.51,114.25\nlat,lon\n31.52,114.26\n")) == ["above_header"]


def test_grids_counts_and_station_lists_are_told_from_strokes(read):
    grid = "lat,lon,value\n" + "".join(f"{30 + y / 4},{114 + x / 4},{x + 0.5}\n" for y in range(5) for x in range(6))
    assert "grid" in refusal(read, grid).message
    tiles = text("日期,纬度,经度,闪电次数", "{t:%F},{lat},{lon},{n}")
    assert "闪电次数" in refusal(read, tiles).message
    assert len(read(tiles, stroke_columns="count=0").points) == COUNT
    assert codes(read(text("time,lat,lon,stroke_count", "{t:%F %T},{lat},{lon},{n}"))) == ["counts_not_used"]
    stations = "name,lat,lon\nA,30.5,114.2\n"
    assert (codes(read(stations)), len(read(MERLIN, stations).points)) == (["is_stations"], COUNT)


def test_spreadsheets_negatives_and_unquoted_sensors_are_read_and_slipped_numbers_are_not(read):
    data = text("time,lat,lon,current,sensors", "{t:%F %T.%f},{lat},{lon},{ka},{ids}")
    holds = ("time", "current", "sensor_count", "sensor_names")
    assert_as_written(read(re.sub(r",-([\d.]+)", r",(\1)", data)).catalogue(), holds)
    data = text("time,lat,lon,place,current", "{t:%F %T.%f},{lat},{lon},A,{ka}") + "2022-04-01,33.1,114.5,Pier,7,-30\n"
    assert np.isnan(read(data).catalogue().currents_ka).tolist() == [False] * COUNT + [True]
