"""Files past the limits, files built to do harm, and files damaged at random."""

import gzip
import json
import random
import struct
from pathlib import Path

import pytest

from errormaps.formats.readers import ReadError
from errormaps.formats.readers.tables import MAX_ROWS
from locator import Region, Station
from tests.errormaps.formats.readers import test_regions
from tests.errormaps.formats.readers.columns import test_tables
from tests.errormaps.formats.readers.parsers import test_formats
from tests.errormaps.formats.readers.samples import (
    NETWORK,
    kml,
    placemarks,
    read,
    refusal,
    shapefile_parts,
    table,
    unzipped,
    xlsx,
    zipped,
)

WORKBOOK = xlsx({"A": [("name", "lat", "lon"), *NETWORK]})
ENTITIES = '<!DOCTYPE kml [<!ENTITY a "aaaaaaaa"><!ENTITY b "&a;&a;&a;&a;">]>'


def test_a_file_past_the_limit(settings):
    settings.TOAWEB_MAX_BODY_BYTES = 2**20
    assert "limit of 1 MB" in refusal(b"1" * (2**20 + 1)).message


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lambda data: zipped({"doc.kml": data}),
        lambda data: zipped({f"{n}.shp": data[: len(data) // 4] for n in range(4)}),
        lambda data: zipped(unzipped(WORKBOOK) | {"xl/sharedStrings.xml": data}),
        lambda data: zipped({"a.kmz": zipped({"doc.kml": data})}),
    ],
)
def test_archives_that_unpack_too_large(settings, pack):
    settings.TOAWEB_MAX_UNPACKED_BYTES = 2**20
    error = refusal(pack(b" " * 2**21))
    assert (error.code, "limit of 1 MB" in error.message) == ("too_large", True)


def test_a_zip_that_understates_its_size_is_not_unpacked():
    data = zipped({"a.csv": b"1" * 2**21}).replace(struct.pack("<I", 2**21), struct.pack("<I", 100))
    assert refusal(data).code == "damaged"


@pytest.mark.parametrize(
    "text", ["1,2\n" * (MAX_ROWS + 2), "1," * 5000, "1" * 200_000], ids=["rows", "columns", "line"]
)
def test_tables_past_the_limits(text):
    assert refusal(text).code in ("too_large", "unsupported_format")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_xml_entities(encoding):
    document = (ENTITIES + "<kml>&b;</kml>").encode(encoding)
    for data in (document, zipped({"doc.kml": document}), zipped(unzipped(WORKBOOK) | {"xl/workbook.xml": document})):
        assert refusal(data).code == "xml_entities"


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500), "xls file is damaged"),
        (b"<html><body><table><tr><td>1</td></tr></table>", "save it as .xlsx"),
        (zipped({"mimetype": "ods", "content.xml": ""}), "format OpenDocument"),
        (shapefile_parts({"A": (116, 39)})["layer.shp"], "Zip its .shp"),
        (b"Rar!\x1a\x07\x00", "as a zip file"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "format PNG"),
        (bytes(range(256)), "Use CSV"),
        (b"%PDF-1.7", "format PDF"),
        (b"CDF\x01" + bytes(50), "format NetCDF"),
        (b"SQLite format 3\0" + bytes(100), "format SQLite"),
        (b"  0\r\nSECTION\r\n  2\r\nENTITIES\r\n 10\r\n114.1\r\n 20\r\n30.6\r\n", "format AutoCAD DXF"),
        (b'Version 300\nCharset "Neutral"\nData\nPoint 114.1 30.6\nPoint 114.9 31.1\n', "format MapInfo"),
        (b'<?xml version="1.0"?><osm><node lat="30.6" lon="114.1"/></osm>', "format XML <osm>"),
        (b'<a:FeatureCollection xmlns:a="a" xmlns:gml="http://www.opengis.net/gml"/>', "format GML"),
        (shapefile_parts({"A": (116, 39)})["layer.dbf"], "format dBASE"),
        (zipped({"a.gdb/a00000001.gdbtable": "x", "a.gdb/gdb": ""}), "format Esri file geodatabase"),
        (zipped({"word/document.xml": ""}), "format Word"),
        (WORKBOOK[:-100], "cut short"),
        (b"[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_get_advice(data, advice):
    assert advice in refusal(data).message


FAULTS = Path(__file__).with_name("faults")
OWN_SEEDS = [
    *(path.read_bytes() for path in sorted(FAULTS.iterdir()) if path.suffix not in (".gpx", ".gpkg")),
    *(table(*form).encode() for form in test_tables.FORMS.values()),
    *(json.dumps(document).encode() for document in test_formats.DOCUMENTS.values()),
    *[
        test_formats.LMA.encode(),
        table("diamond 3 x\n24 1 1 8 -1 0 0 0 0\n1 3", "{n} {lon} {lat} 1 0").encode(),
        table("Net\n33.6\n-101.8", "{name}\n{lat}\n{lon}\n990.5\n26").encode(),
        kml(f"{placemarks()}<Placemark>{test_regions.KML_POLYGON}</Placemark>").encode(),
        test_regions.provinces(A=test_regions.OUTER, B=test_regions.NEIGHBOUR).encode(),
    ]
    * 8,
]
# GDAL and calamine read these, each in a process of its own.
LIBRARY_SEEDS = [
    zipped(shapefile_parts({"A": [test_regions.OUTER, test_regions.HOLE]})),
    zipped(shapefile_parts({"A": (116, 39)})),
    WORKBOOK,
    *(path.read_bytes() for path in (FAULTS / "waypoints.gpx", FAULTS / "points.gpkg")),
    (FAULTS.parent / "parsers" / "stations.xls").read_bytes(),
]
SCRAPS = [
    *"\"',;\t\n\r -.#0[]{}<>&\0°²٣北",
    "1e400",
    "9" * 400,
    "null",
    "[]",
    "{}",
    "NaN",
    "\\ud800",
    "lat",
    "-999",
    "N",
]
OPTIONS = [
    *[{}] * 6,
    {"kind": "region"},
    {"column_order": "lat_lon"},
    {"coordinate_format": "packed"},
    {"coordinate_format": "degrees_minutes"},
    {"columns": "2,3"},
    {"columns": "2+3,4+5W,1"},
    {"columns": "2,2"},
    {"separator": "numbers"},
    {"separator": "comma"},
    {"coordinate_format": "hundredths"},
    {"datum": "bd09"},
    {"group": ("A",)},
    {"encoding": "utf-7"},
    {"crs": "3857"},
]


def damage(data, rng):
    if data.startswith(b"PK") and rng.random() < 0.8:
        members = unzipped(data)
        name = rng.choice([name for name in members if "theme" not in name and "docProps" not in name])
        return zipped(members | {name: damage(members[name], rng)})
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        scrap = rng.choice([rng.choice(SCRAPS).encode()] * 4 + [b"", rng.randbytes(1), data[start // 2 : start]])
        data = data[:start] + scrap + data[start + rng.choice([0, 1, len(scrap), len(scrap), 12, 500]) :]
    return data


def check_damaged(seed, files):
    """Whether the file was still read. If it was, everything in the reply is fit to be sent on."""
    rng = random.Random(seed)
    try:
        imported = read(damage(rng.choice(files), rng), **rng.choice(OPTIONS))
    except ReadError as error:
        imported = error
    if isinstance(imported, ReadError):
        assert json.dumps([imported.message, imported.choices], ensure_ascii=False).encode()
        assert bool(imported.choices) == (imported.code == "ambiguous")
        return False
    assert json.dumps(imported.to_dict(), allow_nan=False, ensure_ascii=False).encode()
    assert [Station(**station) for station in imported.stations] or Region.from_geojson(imported.region)
    return True


@pytest.mark.parametrize(("files", "count"), [(OWN_SEEDS, 600), (LIBRARY_SEEDS, 36)], ids=["ours", "libraries'"])
def test_damaged_files_are_read_or_refused_and_never_crash(files, count):
    assert {check_damaged(seed, files) for seed in range(count)} == {True, False}


def test_a_file_that_belongs_elsewhere_says_where():
    strokes = "time,lat,lon,current\n" + "".join(f"2024-07-01 08:00:1{n}.5,3{n}.71,114.8{n},-12\n" for n in range(5))
    assert refusal(strokes).code == refusal(zipped({"july.csv": strokes})).code == "is_catalogue"
    assert read(strokes, kind="stations").problems[0].code == "is_catalogue"
    assert len(read(strokes.replace("current", "site")).stations) == 5
    assert refusal("测站,时间\n" + "保定,2024-07-01 08:00:00.000160140\n" * 3).code == "is_pulses"
    assert refusal('{"toaweb": "project", "plans": [{"stations": [{"lat": 30, "lon": 114}]}]}').code == "is_project"
