"""The service's own stations.csv and JSON, about which nothing is guessed and in which no name is tidied."""

import csv
import io
import re
from typing import Any

from errormaps.formats.spreadsheets import station_columns
from locator.inputs.parameters import SENSOR_FIELDS

from ..cells.text import unguarded
from ..tables import Row, Table, check_size
from .json_tables import cell_text

HEADER = ["name", "lat", "lon", *SENSOR_FIELDS, "fixed"]


def own_csv(text: str) -> Table | None:
    """None for any other text, and for an export that was edited into something else."""
    columns, start = station_columns(), re.split("[\r\n]", text[:1000], maxsplit=1)[0].split(",")
    if [columns.get(heading) for heading in start[:7]] != HEADER[:7]:
        return None
    check_size(max(text.count("\n"), text.count("\r")) // 2, len(HEADER))
    reader = csv.reader(io.StringIO(text, newline=""), strict=True)
    try:
        headings = [columns.get(heading, heading) for heading in next(reader)]
        rows = [Row(reader.line_num, cells) for cells in reader if any(map(str.strip, cells))]
    except csv.Error:
        return None
    if not rows or any(len(row.cells) != len(headings) for row in rows):
        return None
    check_size(len(rows), len(headings))
    for row in rows:
        row.cells[:] = [unguarded(row.cells[0]), *map(str.strip, row.cells[1:])]
    return Table(rows, headings, decimal=True, verbatim=True)


def own_json(document: Any) -> Table | None:
    """The stations of an evaluation, of its request, or of a reply to an import."""
    stations = document.get("stations") if isinstance(document, dict) else None
    if not isinstance(stations, list) or not stations:
        return None
    check_size(len(stations))
    inactive = document.get("inactive") if isinstance(document.get("inactive"), list) else []
    off = {index + 1 for index in inactive if isinstance(index, int)}
    rows = []
    for number, station in enumerate(stations, 1):
        if not isinstance(station, dict) or not {"lat", "lon"} <= station.keys() <= set(HEADER):
            return None
        name = station.get("name", f"S{number}")
        values = [cell_text(station.get(field)) for field in HEADER[1:]]
        rows.append(Row(number, [name if isinstance(name, str) else cell_text(name), *values]))
        rows[-1].cells.append("" if not off else "inactive" if number in off else "active")
    return Table(rows, [*HEADER, "status"], decimal=True, verbatim=True)
