"""layers.gpkg: all that a map shows, as layers of one GeoPackage that QGIS opens in the map's colours."""

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from itertools import cycle
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
import pyogrio.raw
import shapely
from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.formats.wording import figures
from errormaps.formats.writers import qgis_styles
from errormaps.formats.writers.contours import contours_of
from errormaps.formats.writers.evaluated import Evaluated
from errormaps.formats.writers.figure_tables import district_row
from errormaps.formats.writers.kmz import CANNOT_LOCATE
from errormaps.formats.writers.maps.canvas import INK
from errormaps.formats.writers.maps.panel import DISTRICT, REGION
from locator.inputs.layers import ALL_LAYERS
from locator.inputs.parameters import SENSOR_FIELDS
from locator.results.error_map import EFFICIENCIES

_TEXTS = {"name", "layer", "label", "unit", "fill"}


class _Layer(NamedTuple):
    """Each of `rows` holds the `fields`, in their order, and then the geometry."""

    name: str
    title: str
    geometry_type: str
    fields: Sequence[str]
    rows: list[tuple[Any, ...]]
    style: str


def write_geopackage(evaluated: Evaluated, stream: IO[bytes], layer: str) -> None:
    """A layer with nothing in it is written too, so that a GIS project can be pointed at any of these files."""
    layers = [*_map_layers(evaluated, layer), *_plan_layers(evaluated)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "layers.gpkg")
        for one in layers:
            *columns, shapes = zip(*one.rows, strict=True) if one.rows else [()] * (len(one.fields) + 1)
            kinds = [object if field in _TEXTS else float for field in one.fields]
            pyogrio.raw.write(
                path,
                shapely.to_wkb(np.array(shapes, object)),
                list(map(np.array, columns, kinds)),
                one.fields,
                layer=one.name,
                geometry_type=one.geometry_type,
                promote_to_multi=one.geometry_type != "Point",
                crs="EPSG:4326",
                # Older GDAL and QGIS warn of any later version.
                dataset_options={"VERSION": "1.2"},
                layer_options={"DESCRIPTION": one.title},
                dataset_metadata=evaluated.record() | {"layer": layer} if one is layers[0] else None,
            )
        _write_styles(path, [one for one in layers if one.style])
        with path.open("rb") as written:
            shutil.copyfileobj(written, stream)


def _map_layers(evaluated: Evaluated, layer: str) -> Iterator[_Layer]:
    contours, unit = contours_of(evaluated.error_map, layer), ALL_LAYERS[layer].unit
    labels = {band: figures.band_label(layer, band.lower, band.upper) for band in contours.scale.bands}
    labels |= zip(contours.scale.bands, contours.scale.names, strict=False)
    rows = [(labels[band], layer, band.lower, band.upper, unit, band.fill, shape) for band, shape in contours.bands]
    style = qgis_styles.by_label({label: qgis_styles.fill(band.fill) for band, label in labels.items()})
    yield _Layer(
        "bands", contours.label, "MultiPolygon", ["label", "layer", "lower", "upper", "unit", "fill"], rows, style
    )

    lines = [(figures.with_unit(layer, value), value, unit, line) for value, line in contours.lines]
    patterns = zip(lines, cycle(["solid", "dash", "dot", "dash dot"]))
    style = qgis_styles.by_label({line[0]: qgis_styles.line(INK, pattern) for line, pattern in patterns})
    yield _Layer("threshold_lines", _("Edge of coverage"), "MultiLineString", ["label", "value", "unit"], lines, style)

    areas = [(_("Cannot locate"), area) for area in [contours.hatched["cannot_locate"]] if area is not None]
    style = qgis_styles.single(qgis_styles.fill(CANNOT_LOCATE, 1, "b_diagonal"))
    yield _Layer("cannot_locate", _("Cannot locate"), "MultiPolygon", ["label"], areas, style)


def _plan_layers(evaluated: Evaluated) -> Iterator[_Layer]:
    region, result = evaluated.scenario.region, evaluated.result
    districts = (region.districts or ()) if region else ()
    records: list[Json] = [district_row(row) for row in result.get("districts") or []]
    rows = [(*record.values(), one.area.geometry) for record, one in zip(records, districts, strict=True)]
    style = qgis_styles.single(qgis_styles.border(DISTRICT, 0.2), DISTRICT)
    yield _Layer("districts", _("Districts"), "MultiPolygon", list(records[0]) if records else ["name"], rows, style)

    shares = {f"region_fraction_{row['threshold_km']:g}_km": row["region_fraction"] for row in result["coverage"]}
    rows = [(*shares.values(), region.geometry)] if region else []
    yield _Layer(
        "region", _("Region"), "MultiPolygon", list(shares), rows, qgis_styles.single(qgis_styles.border(REGION, 0.6))
    )

    if places := result.get("key_places"):
        fields = ["name", "covered", "error_km", *EFFICIENCIES]
        pairs = zip(places, evaluated.scenario.settings.key_places or (), strict=True)
        rows = [(*(row[field] for field in fields), place.geometry) for row, place in pairs]
        # Points, lines and polygons have no style in common.
        yield _Layer("key_places", _("Key places"), "Unknown", fields, rows, "")

    fields = ["name", "lat", "lon", *SENSOR_FIELDS, "fixed"]
    rows = [
        (*(getattr(one, field) for field in fields), shapely.Point(one.lon, one.lat))
        for one in evaluated.scenario.network
    ]
    yield _Layer("stations", _("Stations"), "Point", fields, rows, qgis_styles.single(qgis_styles.triangle(INK), INK))


def _write_styles(path: Path, layers: list[_Layer]) -> None:
    """The table in which QGIS looks for a layer's default style."""
    names, blank = [one.name for one in layers], [""] * len(layers)
    columns = {
        "f_table_catalog": blank,
        "f_table_schema": blank,
        "f_table_name": names,
        "f_geometry_column": ["geom"] * len(layers),
        "styleName": names,
        "styleQML": [one.style for one in layers],
        "styleSLD": blank,
        "description": [one.title for one in layers],
        "owner": blank,
        "ui": blank,
    }
    arrays = [np.array(cells, object) for cells in columns.values()]
    arrays += [np.ones(len(layers), bool), np.full(len(layers), np.datetime64("NaT", "ms"))]
    fields = [*columns, "useAsDefault", "update_time"]
    pyogrio.raw.write(path, None, arrays, fields, layer="layer_styles", layer_options={"FID": "id"})
