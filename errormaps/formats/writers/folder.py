"""Every export of an evaluation, written to a folder."""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import IO, Any

import numpy as np
from django.conf import settings
from django.utils import timezone

from errormaps.formats.writers.contours import contours_geojson
from errormaps.formats.writers.evaluated import Evaluated
from errormaps.formats.writers.figure_tables import districts_csv
from errormaps.formats.writers.geopackage import write_geopackage
from errormaps.formats.writers.geotiff import write_geotiff
from errormaps.formats.writers.kmz import write_kmz
from errormaps.formats.writers.maps.sheet import write_png
from errormaps.formats.writers.reports.evaluation import evaluation_report
from errormaps.formats.writers.reports.pdf import write_pdf
from errormaps.formats.writers.reports.word import write_docx
from errormaps.formats.writers.tables import grid_csv, stations_csv
from locator.inputs.layers import LAYERS

RUN_CELLS = 8192

Writer = Callable[[IO[bytes]], object]


def writers_of(evaluated: Evaluated, layer: str) -> dict[str, Writer]:
    """By file name. `layer` is the one that the maps show."""
    scenario, error_map, engine = evaluated.scenario, evaluated.error_map, evaluated.engine_version

    def write_grid(stream: IO[bytes]) -> None:
        layers = [error_map.layers[name].ravel() for name in LAYERS]
        starts = range(0, scenario.grid.size, RUN_CELLS)
        runs = (np.stack([values[start : start + RUN_CELLS] for values in layers]) for start in starts)
        stream.writelines(grid_csv(scenario, engine, runs))

    report = cache(timezone.override(settings.LOCAL_TIME_ZONE)(lambda: evaluation_report(evaluated)))
    writers: dict[str, Writer] = {
        "evaluation.json": lambda stream: stream.write(json_bytes(evaluated.to_dict())),
        "stations.csv": lambda stream: stream.write(stations_csv(scenario, engine)),
        "raster.tif": lambda stream: write_geotiff(evaluated, stream),
        "grid.csv": write_grid,
        "contours.geojson": lambda stream: stream.write(json_bytes(contours_geojson(error_map, layer))),
        "layers.gpkg": lambda stream: write_geopackage(evaluated, stream, layer),
        "map.kmz": lambda stream: write_kmz(evaluated, stream, layer),
        "map.png": lambda stream: write_png(evaluated, stream, layer),
        "report.pdf": lambda stream: write_pdf(report(), stream),
        "report.docx": lambda stream: write_docx(report(), stream),
    }
    if districts := evaluated.result.get("districts"):
        writers["districts.csv"] = lambda stream: stream.write(districts_csv({"": districts}))
    return writers


def write_whole(path: Path, write: Writer) -> None:
    """A failure or Ctrl-C leaves the earlier file, and not half of a new one."""
    partial = path.with_name(f".{path.name}.part")
    try:
        with partial.open("wb") as stream:
            write(stream)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def json_bytes(value: Any) -> bytes:
    return json.dumps(value, ensure_ascii=False, allow_nan=False).encode()
