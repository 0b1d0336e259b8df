"""An audit's tables and layers as files."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from typing import IO, Any

import numpy as np
import shapely
from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.formats.wording.parts import Cell, FigureTable
from errormaps.formats.writers.figure_tables import rows_csv
from errormaps.models import Study
from errormaps.refusals import Refusal
from errormaps.studies.audit import tables
from errormaps.studies.audit.audited import Audited
from errormaps.studies.audit.quantities import QUANTITIES, SOURCES, known
from errormaps.studies.studied import Studied
from errormaps.work.exports import CSV, GEOJSON, TIFF, Export, Order
from locator import Grid
from locator.earth import Floats
from locator.inputs.polygons import to_geojson, within_180


def result_rows(audited: Audited, *, worded: bool) -> list[Json]:
    """One for each station; or, where there were none, for each district."""
    result = audited.result
    if worded:
        return _rows_of(tables.stations(result) if result["fitted"] else tables.measured(audited))
    if not result["fitted"]:
        return _measured_rows(audited)
    return [
        {name: value for name, value in row.items() if name != "threshold_interval"}
        | {"findings": " ".join(row["findings"])}
        | {"outages": " ".join(f"{one['start']}/{one['end']}" for one in row["outages"])}
        for row in result["stations"]
    ]


def _rows_of(table: FigureTable) -> list[Json]:
    def plain(cell: Cell | str) -> object:
        return cell if isinstance(cell, str) else cell.text if cell.value is None else cell.value

    return [dict(zip(table.header, [str(first), *map(plain, rest)], strict=True)) for first, *rest in table.rows]


def _measured_rows(audited: Audited) -> list[Json]:
    measured = audited.result["measured"]
    return [{"district": group["key"]} | _flat(group) for group in (measured["whole"], *measured["districts"])]


def _flat(group: Json) -> Json:
    sources = [source for source in SOURCES if source in group]
    values = {f"{source}_{name}": group[source][name] for name in QUANTITIES for source in sources}
    return {"strokes": group["strokes"], **values} | {name: group[name] for name in group if "efficiency" in name}


def _checks(audited: Audited) -> Json:
    if not audited.result["checks"]:
        raise Refusal(None, "not_found", _("An audit without stations has no checks."), status=404)
    return dict(audited.result["checks"])


def write_measured_csv(audited: Audited, stream: IO[bytes]) -> None:
    stream.write(rows_csv(_measured_rows(audited)))


def write_checks_csv(audited: Audited, stream: IO[bytes]) -> None:
    checks, rows = _checks(audited), []
    for by in ("distance", "current", "district"):
        for check in checks[f"by_{by}"]:
            ends = ("district",) if by == "district" else ("from", "to")
            place = dict(zip(ends, [check["key"]] if by == "district" else check["key"], strict=True))
            rows.append({"by": by, "from": None, "to": None, "district": None} | place | _flat(check))
    stream.write(rows_csv(rows))


def write_measured_geojson(audited: Audited, stream: IO[bytes]) -> None:
    measured = audited.result["measured"]
    _write_cells(measured["grid"], measured["cells"], stream)


def write_checks_geojson(audited: Audited, stream: IO[bytes]) -> None:
    checks = _checks(audited)
    _write_cells(checks["grid"], checks["by_cell"], stream)


def box_of(grid: Grid, cell: Json) -> Any:
    (lat, lon), half = grid.centre_of(*divmod(cell["key"], grid.shape[1])), grid.step_deg / 2
    return within_180(shapely.box(*np.round([lon - half, max(lat - half, -90), lon + half, min(lat + half, 90)], 8)))


def _write_cells(sides: Json, cells: Sequence[Json], stream: IO[bytes]) -> None:
    """`layers` is for drawing them: each one's classes, and for each source each feature's class and figure."""
    grid = Grid(**sides)
    features = [
        {"type": "Feature", "properties": _flat(one), "geometry": to_geojson(box_of(grid, one))} for one in cells
    ]
    layers = [
        {
            "name": name,
            "label": quantity.heading,
            "classes": [{"label": label, "fill": fill} for label, fill in quantity.classes()],
            "sources": [
                {
                    "label": _(label),
                    "ranks": [None if value is None else quantity.rank(value) for value in values],
                    "texts": list(map(quantity.text, values)),
                }
                for source, label in SOURCES.items()
                if source in cells[0] and (values := [cell[source][name] for cell in cells])
            ],
        }
        for name, quantity in known([cell["measured"] for cell in cells]).items()
    ]
    whole = {"type": "FeatureCollection", "features": features, "layers": layers}
    stream.write(json.dumps(whole, ensure_ascii=False, separators=(",", ":")).encode())


def write_measured_tif(audited: Audited, stream: IO[bytes]) -> None:
    from errormaps.formats.writers.geotiff import Band, write_bands

    measured = audited.result["measured"]
    grid, cells = Grid(**measured["grid"]), measured["cells"]
    bands = {
        "strokes": Band(
            "", {"long_name": _("Strokes")}, partial(_raster, grid, cells, [one["strokes"] for one in cells])
        )
    }
    for name, quantity in QUANTITIES.items():
        values = partial(_raster, grid, cells, [cell["measured"][name] for cell in cells])
        bands[name] = Band(quantity.unit.replace("%", ""), {"long_name": _(quantity.label)}, values)
    write_bands(grid, bands, {"catalogue": json.dumps(audited.result["catalogue"])}, stream)


def _raster(grid: Grid, cells: Sequence[Json], values: Sequence[float | None]) -> Floats:
    """With NaN where a cell has no value."""
    filled = np.full(grid.size, np.nan)
    filled[[cell["key"] for cell in cells]] = np.array(values, float)
    return filled.reshape(grid.shape)


# Name, media type, summary and writer.
FILES: list[tuple[str, str, str, Callable[[Audited, IO[bytes]], None]]] = [
    ("measured.csv", CSV, "What an audit's catalogue measured, by district", write_measured_csv),
    ("measured.geojson", GEOJSON, "What an audit's catalogue measured, by cell", write_measured_geojson),
    ("measured.tif", TIFF, "What an audit's catalogue measured, as a GeoTIFF", write_measured_tif),
    ("checks.csv", CSV, "An audit's checks by distance, current and district", write_checks_csv),
    ("checks.geojson", GEOJSON, "An audit's checks by cell", write_checks_geojson),
]


def _write(write: Callable[[Audited, IO[bytes]], None], order: Order, stream: IO[bytes]) -> None:
    write(Audited.of(Studied(order.saved)), stream)


EXPORTS = [
    Export(Study, name, media_type, summary, partial(_write, write), "worker" if media_type == TIFF else "web")
    for name, media_type, summary, write in FILES
]
