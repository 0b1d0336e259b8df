"""grid.csv and stations.csv, and what all the CSV files share.

Each starts with its header, so that Excel, QGIS and pandas open it with no options. The settings are therefore not in
comment lines, but in the first row of a column of their own. A file is for programs, with the API's names and every
digit, or `worded` for people, with headings in their language and the digits that mean something.
"""

import csv
import io
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from errormaps.formats.spreadsheets import GUARDED, STATION_COLUMNS, worded_heading
from errormaps.formats.writers.evaluated import settings_line
from locator import Scenario
from locator.inputs.layers import LAYERS
from locator.inputs.parameters import SENSOR_FIELDS
from locator.results.derived import derived_layers_of, with_derived


def grid_csv(
    scenario: Scenario, engine_version: str, runs: Iterable[NDArray[np.float32]], *, worded: bool = False
) -> Iterator[bytes]:
    """From (layers, cells) arrays that follow one another from the south-west corner; only one is held at a time."""
    grid, first_cell = scenario.grid, 0
    digits, derived = "%.4g" if worded else "%.7g", derived_layers_of(scenario)
    row = ",".join(["%s", "%s", *[digits] * len(LAYERS), "%s", *[digits] * len(derived)]) + "\r\n"
    # Programs may count columns, so the derived layers follow `settings`.
    header = ["lat", "lon", *LAYERS, "settings", *derived]
    yield csv_bytes([map(worded_heading, header)]) if worded else f"{','.join(header)}\r\n".encode()
    for run in runs:
        rows, columns = np.divmod(np.arange(first_cell, first_cell + run.shape[1]), grid.shape[1])
        lons = (grid.west + columns * grid.step_deg).round(10)
        cells = np.empty((run.shape[1], len(header)), object)
        cells[:, 0] = _decimals(grid.south + rows * grid.step_deg)
        cells[:, 1] = _decimals(np.where(lons > 180, lons - 360, lons))
        layers = with_derived(scenario, run, first_cell) | {"settings": np.full(len(cells), "")}
        for column, name in enumerate(header[2:], start=2):
            cells[:, column] = layers[name]
        if first_cell == 0:
            cells[0, header.index("settings")] = settings_line(scenario, engine_version)
        # One format call for the whole run is several times quicker than one a row.
        text = (row * len(cells) % tuple(cells.ravel().tolist())).replace("nan", "")
        first_cell += len(cells)
        yield text.encode()


def stations_csv(scenario: Scenario, engine_version: str, *, worded: bool = False) -> bytes:
    """Worded or not, it keeps every digit, so that importing it gives the same stations."""
    rows = [[worded_heading(column) if worded else column for column in STATION_COLUMNS]]
    for index, station in enumerate(scenario.network):
        texts = {"name": as_text(station.name), "settings": "" if index else settings_line(scenario, engine_version)}
        values = {field: getattr(station, field) for field in ("lat", "lon", *SENSOR_FIELDS)}
        texts |= {field: "" if value is None else repr(float(value)) for field, value in values.items()}
        texts["fixed"] = "1" if station.fixed else ""
        rows.append([texts[column] for column in STATION_COLUMNS])
    return csv_bytes(rows)


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    # Without the byte order mark, Excel reads the file in the system's code page.
    return text.getvalue().encode("utf-8-sig")


def as_text(name: str) -> str:
    return "'" * name.startswith(GUARDED) + name


def _decimals(degrees: NDArray[np.float64]) -> NDArray[np.object_]:
    distinct, places = np.unique(degrees.round(10) + 0.0, return_inverse=True)
    return np.array([f"{value:.10f}".rstrip("0").rstrip(".") for value in distinct.tolist()], object)[places]
