"""Catalogues in every format give the strokes that were written into them, and say what they leave out."""
# ruff: noqa: E501

import gzip
import io
import json
import zipfile
from datetime import date

import numpy as np
import openpyxl
import pyproj
import pytest

from errormaps.formats.readers import ReadError
from errormaps.formats.readers.catalogues import batches

COUNT = 300
_places = np.random.default_rng(0).uniform((29, 109), (33, 116), (COUNT, 2)).round(4).tolist()
# The day in July 2024, whether it is a cloud pulse, latitude and longitude.
STROKES = [(1 + n // 10, int(n % 4 == 0), lat, lon) for n, (lat, lon) in enumerate(_places)]
POINTS = np.array([(lon, lat) for *_, lat, lon in STROKES])
LMA_HEADER = """Lightning Mapping Array analyzed data
Data start time: 07/01/24 23:59:00
Sta_info: A  North   33.7555310  -101.6797480   992.00   26 3  3
Data: time (UT sec of day), lat, lon, alt(m), reduced chi^2, P(dBW), mask
Data format: 15.9f 12.8f 13.8f 9.2f 6.2f 5.1f 5x
*** data ***
"""


def text(header, row, end="\n"):
    lines = [
        row.format(n=n, day=day, cloud=cloud, lat=lat, lon=lon, kind=["CG", "IC"][cloud], zh=["地闪", "云闪"][cloud])
        for n, (day, cloud, lat, lon) in enumerate(STROKES)
    ]
    return end.join([*filter(None, [header]), *lines]) + end


VAISALA = text(
    "EventTime,Latitude,Longitude,PeakCurrent,Cloud", "2024-07-{day:02}T04:58:55.000Z,{lat},{lon},-16,{cloud},"
)
ADTD = text(
    "", "{n} 2024-07-{day:02} 23:59:27.1810554 纬度={lat}  经度={lon}  强度=-80.4 误差=0.0  定位方式：二站振幅", "\r"
)
MARKED = {
    "vaisala": VAISALA.encode("utf-8-sig"),
    "utf-16": VAISALA.encode("utf-16"),
    "ualf": text("", "0 2024 07 {day} 12 54 11 233363712 {lat:.4f} {lon:.4f} 25 0 18 33 117.17 0.23 0.11 0.97 16.8 14.6 2.8 {cloud} 1 0 1").encode(),
    "ualf 2": text("", "2 3 2024 7 {day} 12 54 11 2333 {lat:.4f} {lon:.4f} 0 0 25 0 1 0 18 33 117.17 0.23 0.11 0.97 16.8 14.6 2.8 {cloud} 1 0 1").replace(" ", "\t").encode(),
    "chinese": text("闪电定位资料\n序号,年,月,日,经度,纬度,闪电类型", "{n},2024,7,{day},{lon},{lat},{zh}", "\r\n").encode("gbk"),
    "decimal commas": text("Datum;Breite;Länge;Type", "{day:02}.07.2024 10:00;{lat};{lon};{kind}").replace(".", ",").replace(",07,", ".07.").encode("cp1252"),
    "quoted": text('"place","time","lat","lon","type"', '"Wuhan, Hubei","Jul {day}, 2024","{lat}","{lon}","{kind}"').encode(),
    "spaces in the time": text("time                 lat       lon       type", "2024-07-{day:02} 10:00:00  {lat:<8.4f}  {lon:<8.4f}  {kind}").encode(),
    "letters": text("date,lon,lat,cloud", "202407{day:02},{lon}E,{lat}N,{cloud}").encode(),
}  # fmt: skip
UNMARKED = {
    "adtd": ADTD.encode(),
    "adtd in gbk": ADTD.encode("gbk"),
    "gld360": text("", "2024-07-{day:02} 00:00:00.007178  {lat}  {lon}    10.1 kA").encode(),
    "no header": text("", "2024/7/{day},00:00:00.1,{lat},{lon},5").encode(),
    "numbered types": text("date,lat,lon,type", "2024-07-{day:02},{lat},{lon},{cloud}").encode(),
}


def assert_holds(found, expected=POINTS, atol=1e-7):
    np.testing.assert_allclose(found.points / 1e7, expected, rtol=0, atol=atol)


def refusal(read, *contents, **options):
    with pytest.raises(ReadError) as raised:
        read(*contents, **options)
    return raised.value.field, raised.value.code


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize("name", MARKED | UNMARKED)
def test_each_format_gives_its_strokes_and_obeys_the_filters(name, read):
    data = (MARKED | UNMARKED)[name]
    found = read(data)
    assert_holds(found)
    assert (found.period, found.problems) == (("2024-07-01", "2024-07-30"), [])
    assert found.reading["cloud_pulses"] == (COUNT // 4 if name in MARKED else 0)

    found = read(data, start=date(2024, 7, 3), end=date(2024, 7, 20), cloud_pulses="drop")
    assert_holds(found, POINTS[[3 <= day <= 20 and not (cloud and name in MARKED) for day, cloud, *_ in STROKES]])
    assert found.reading["outside_dates"] == 120
    assert [problem.code for problem in found.problems] == ([] if name in MARKED else ["kind_unmarked"])


def test_lma_files_are_joined_from_a_zip_or_end_to_end_and_run_past_midnight(read):
    lines = [
        f"{86_300 + n}.5 {lat:12.8f} {lon:13.8f} 9000.0 0.78 3.6 0x6d4\n" for n, (*_, lat, lon) in enumerate(STROKES)
    ]
    parts = [LMA_HEADER + "".join(part) for part in (lines[:120], [], lines[120:])]
    archive = zipped(
        {"LICENSE": "MIT 2019"} | {f"{n}.dat.gz": gzip.compress(part.encode()) for n, part in enumerate(parts)}
    )
    for found in (read(archive), read(*parts), read("".join(parts))):
        assert_holds(found)
        assert (found.period, found.problems) == (("2024-07-01", "2024-07-02"), [])
    assert_holds(read(archive, start=date(2024, 7, 2)), POINTS[100:])
    assert refusal(read, archive, cloud_pulses="drop") == ("cloud_pulses", "empty")


def test_workbooks_and_geojson_are_read_too(read):
    workbook, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in [("时间", "纬度", "经度"), *((date(2024, 7, day), lat, lon) for day, _, lat, lon in STROKES)]:
        workbook.active.append(row)
    workbook.save(buffer)
    features = [
        {
            "type": "Feature",
            "properties": {"time": f"2024-07-{day:02}"},
            "geometry": {"type": "Point", "coordinates": [lon, lat]},
        }
        for day, _, lat, lon in STROKES
    ]
    for data in (buffer.getvalue(), json.dumps({"type": "FeatureCollection", "features": features})):
        assert_holds(read(data, end=date(2024, 7, 10)), POINTS[:100])


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("2024-07-09T00:00Z,,114.2,5,0,", "missing_coordinate"),
        ("2024-07-09T00:00Z,-999,-999,5,0,", "missing_coordinate"),
        ("2024-07-09T00:00Z,0,0,5,0,", "missing_coordinate"),
        ("2024-07-09T00:00Z,nan,inf,5,0,", "missing_coordinate"),
        ("2024-07-09T00:00Z,114.2,30.5,5,0,", "swapped"),
        ("2024-07-09T00:00Z,3o.5,114.2,5,0,", "bad_coordinate"),
        ("2024-07-09T00:00Z,30,51,114,23,5,0,", "uneven_row"),
        ("2024-07-09,0.25,30.5,114.2,5,0,", "uneven_row"),
        ("2024-07-09T00:00Z,30.5,114.2", "uneven_row"),
    ],
)
@pytest.mark.parametrize("row", [5, 250])
def test_a_bad_row_is_listed_by_its_line_and_costs_no_other(line, code, row, read):
    lines = VAISALA.splitlines()
    lines.insert(row - 1, line)
    found = read("\n".join(lines))
    assert_holds(found)
    assert [(problem.row, problem.code) for problem in found.problems] == [(row, code)]
    assert found.reading["bad_rows"] == 1


def test_notes_repeated_headers_and_rows_without_the_spare_comma_are_no_fault(read):
    lines = VAISALA.splitlines()
    lines[100:] = [line.removesuffix(",") for line in lines[100:]]
    lines[150:150] = ["", "# sensor 4 was down", "#" + lines[7], "\ufeff" + lines[0], ",,,,,"]
    found = read("\n".join([*lines, "Total,30.1,114.2,0,0,"]))
    assert_holds(found)
    assert found.problems == []


def test_a_file_that_was_cut_short_loses_only_its_last_row_and_names_it(read):
    found = read(VAISALA, ADTD[: ADTD.rindex("经度=") + 8])
    assert_holds(found, np.vstack([POINTS, POINTS[:-1]]))
    (problem,) = found.problems
    assert problem.message.startswith(f"1.dat: Row {COUNT}: ")


def test_what_could_be_read_in_two_ways_is_asked(read):
    bare = "".join(f"{lon - 100:.4f},{lat}\n" for lon, lat in POINTS)
    assert refusal(read, bare) == ("column_order", "ambiguous")
    assert_holds(read(bare, options={"column_order": "lon_lat"}), POINTS - (100, 0))
    assert refusal(read, text("lat,lon", "{lon},{lat}")) == ("column_order", "ambiguous")
    assert refusal(read, text("lat,lon", "{lat},{lon}") + text("lon,lat", "{lon},{lat}")) == ("file", "second_table")

    early = "\n".join(text("date,lat,lon", "{day}/7/2024,{lat},{lon}").splitlines()[:101])
    assert read(early).period is None
    assert refusal(read, early, end=date(2024, 7, 2)) == ("date_order", "ambiguous")
    assert_holds(read(early, end=date(2024, 7, 2), date_order="day_first"), POINTS[:20])


def test_signs_scales_projections_and_datums_hold_for_every_row(read):
    assert_holds(read(text("lat,lon (W)", "{lat},{lon}")), POINTS * (-1, 1))
    assert_holds(read("lat,lon\n" + "".join(f"{lat},{lon + 130:.4f}\n" for lon, lat in POINTS)), POINTS - (230, 0))
    x, y = pyproj.Transformer.from_crs(4326, 4547, always_xy=True).transform(*POINTS.T)
    metres = "x,y\n" + "".join(f"{east:.3f},{north:.3f}\n" for east, north in zip(x, y, strict=True))
    assert refusal(read, metres) == ("crs", "projected")
    assert_holds(read(metres, options={"crs": "4547"}), atol=2e-7)
    shift = np.abs(read(VAISALA, options={"datum": "gcj02"}).points / 1e7 - POINTS)[:, 0]
    assert 0.003 < shift.min() < shift.max() < 0.008


def test_a_filter_that_cannot_be_applied_says_so(read):
    assert refusal(read, text("lat,lon", "{lat},{lon}"), start=date(2024, 7, 1)) == ("start", "no_dates")
    assert refusal(read, VAISALA, start=date(2025, 1, 1)) == ("start", "empty")
    assert refusal(read, VAISALA, start=date(2024, 7, 9), end=date(2024, 7, 1)) == ("end", "invalid")
    found = read(VAISALA + "2024-02-30,30.5,114.2,5,0,", start=date(2024, 1, 1))
    assert [(problem.row, problem.code) for problem in found.problems] == [(COUNT + 2, "bad_date")]


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"", "empty"),
        (b"time,lat,lon\n", "empty"),
        (LMA_HEADER.encode(), "empty"),
        (b"name,colour\na,red\nb,blue\n", "no_coordinates"),
        (bytes(range(256)) * 40, "unsupported_format"),
        (b"x" * 20_000, "unsupported_format"),
        (gzip.compress(VAISALA.encode())[:-900], "damaged"),
        (zipped({"a.csv": VAISALA})[:-30], "damaged"),
        (zipped({}), "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_catalogue_is_refused(data, code, read):
    assert refusal(read, data) == ("file", code)


def test_input_past_a_limit_is_refused_before_a_row_is_parsed(read, settings, monkeypatch):
    settings.TOAWEB_MAX_STROKES = COUNT - 1
    assert refusal(read, VAISALA) == ("file", "too_large")
    assert len(read(VAISALA, VAISALA.replace("T04", "T05"), end=date(2024, 7, 10)).points) == 200
    monkeypatch.setattr(batches, "line_blocks", None)
    assert refusal(read, gzip.compress(VAISALA.encode() * 3)) == ("file", "too_large")
    settings.TOAWEB_MAX_UPLOAD_BYTES = 10_000
    for bomb in (gzip.compress(b" " * 50_000), zipped({"a.csv": b" " * 50_000})):
        assert refusal(read, bomb) == ("file", "too_large")
