"""25,000 stations imported from each kind of file, beside the time that a bare parser needs for the same bytes."""

import csv
import io
import json
from collections.abc import Callable, Iterator
from functools import partial
from xml.etree import ElementTree

import numpy as np
import openpyxl

from benchmarks.service import django_here
from benchmarks.timing import median_seconds, print_table

ROWS = 25_000
HEADER = ("区站号", "站名", "省份", "经度", "纬度", "海拔")

Station = tuple[int, str, str, float, float, float]
Baseline = tuple[str, Callable[[bytes], object]]

CSV: Baseline = "csv.reader", lambda data: list(csv.reader(io.StringIO(data.decode("gb18030", "replace"))))
JSON: Baseline = "json.loads", json.loads
XML: Baseline = "ElementTree", ElementTree.fromstring
XLSX: Baseline = "openpyxl", lambda data: list(openpyxl.load_workbook(io.BytesIO(data), True).worksheets[0].values)


def stations() -> list[Station]:
    numbers = np.random.default_rng(0).uniform((75, 18, 0), (135, 54, 4000), (ROWS, 3)).round(4).tolist()
    return [(50_000 + n, f"测站{n}", f"省{n % 31}", lon, lat, height) for n, (lon, lat, height) in enumerate(numbers)]


def sexagesimal(degrees: float, pattern: str) -> str:
    minutes, seconds = divmod(round(degrees * 3600), 60)
    return pattern % (*divmod(minutes, 60), seconds)


def files(rows: list[Station]) -> Iterator[tuple[str, bytes, Baseline]]:
    def text(spell: Callable[[float], str], header: bool = True) -> str:
        lines = [f"{code},{name},{group},{spell(lon)},{spell(lat)},{z}" for code, name, group, lon, lat, z in rows]
        return "\n".join([",".join(HEADER)] * header + lines)

    yield "CSV", text(str).encode(), CSV
    yield "CSV, GBK, packed, no header", text(partial(sexagesimal, pattern="%d%02d%02d"), False).encode("gbk"), CSV
    yield "CSV, degrees, minutes, seconds", text(partial(sexagesimal, pattern="%d°%d′%d″")).encode(), CSV
    aligned = [
        f"{code} {'Site ' * (code % 2) + str(code):<12} {lon:9.4f} {lat:8.4f}" for code, _, _, lon, lat, _ in rows
    ]
    yield "Aligned text", "\n".join(aligned).encode(), CSV
    micaps = [f"{code} {lon} {lat} {height} 0" for code, _, _, lon, lat, height in rows]
    yield "MICAPS", "\n".join(["diamond 3 list", "2024 1 1 8 -1 0 0 0 0", f"1 {ROWS}", *micaps]).encode(), CSV
    yield "JSON", json.dumps([dict(zip(HEADER, row, strict=True)) for row in rows]).encode(), JSON
    features = [
        {"type": "Feature", "properties": {"name": row[1]}, "geometry": {"type": "Point", "coordinates": row[3:5]}}
        for row in rows
    ]
    yield "GeoJSON", json.dumps({"type": "FeatureCollection", "features": features}).encode(), JSON
    mark = "<Placemark><name>{1}</name><Point><coordinates>{3},{4}</coordinates></Point></Placemark>"
    yield "KML", f"<kml><Document>{''.join(mark.format(*row) for row in rows)}</Document></kml>".encode(), XML
    workbook, buffer = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = workbook.create_sheet()
    for row in [HEADER, *rows]:
        sheet.append(row)
    workbook.save(buffer)
    yield "xlsx", buffer.getvalue(), XLSX


def results() -> Iterator[list[str]]:
    from errormaps.formats.readers import read_file

    for name, data, (parser, parse) in files(stations()):
        if len(read_file(data).stations) != ROWS:
            raise SystemExit(f"{name}: some rows were not read")
        seconds, bare_seconds = (median_seconds(partial(run, data), 3) for run in (read_file, parse))
        yield [name, f"{seconds:.2f}", f"{parser}: {bare_seconds:.3f}", f"{seconds / bare_seconds:.2g}"]


def main() -> None:
    with django_here():
        print_table([f"{ROWS:,} stations in", "Import (s)", "Parsing alone (s)", "Ratio"], results())
