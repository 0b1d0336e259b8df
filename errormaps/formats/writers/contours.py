"""A layer as coloured bands and lines: what every map draws, and its GeoJSON."""

import json
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from itertools import chain
from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from errormaps.formats.wording.descriptions import pair, target_of
from errormaps.formats.writers.overlap import on_shared_cells
from errormaps.formats.writers.scales import Band, Scale, difference_scale, range_scale, scale_of
from locator import ErrorMap, Grid, Scenario
from locator.contours import Sheet, outline, shortfall_areas
from locator.earth import FARTHEST_KM
from locator.inputs.layers import ALL_LAYERS, is_error
from locator.inputs.polygons import to_geojson
from locator.results.coverage import requirements


@dataclass(frozen=True)
class Contours:
    """Shapely geometry in longitude and latitude, cut at 180°. Only bands and lines that appear are listed.

    `hatched` holds the areas with no value to colour: `cannot_locate`, and on a difference `gained` and `lost`.
    """

    layer: str
    label: str
    grid: Grid
    scale: Scale
    bands: list[tuple[Band, Any]]
    lines: list[tuple[float, Any]]
    hatched: dict[str, Any | None]


def contours_of(error_map: ErrorMap, layer: str, thresholds_km: Sequence[float] | None = None) -> Contours:
    """The layer "shortfall" is judged at the first of the thresholds."""
    grid, settings = error_map.grid, error_map.scenario.settings
    target_km, thresholds_km = (
        (thresholds_km or settings.thresholds_km)[0],
        sorted(thresholds_km or settings.thresholds_km),
    )
    if layer == "shortfall":
        return _shortfall_contours(error_map, target_km)
    values = error_map.layer(layer)
    scale, label = scale_of(layer, thresholds_km), _(ALL_LAYERS[layer].label)
    if layer == "detection_efficiency" and not error_map.scenario.models_efficiency:
        scale, label = range_scale(), _("Enough stations in range (detection efficiency is not modelled)")
    lines = [(km, requirements(settings, km)) for km in thresholds_km] if is_error(layer) else []
    # With no limit on the error, an efficiency alone bounds the area.
    located, *others = requirements(settings, FARTHEST_KM)
    lines += [(one.limit, [located, one]) for one in others if one.layer == layer and not one.is_error]
    sheet = errors = Sheet(grid, values, logarithmic=is_error(layer))
    if lines and layer != settings.error_layer:
        errors = Sheet(grid, error_map.error_km, logarithmic=True)
    # The bands take the longest, and mostly leave the interpreter free for the rest.
    with ThreadPoolExecutor(1) as pool:
        drawn = pool.map(lambda line: (line[0], errors.line_around(error_map, line[1])), lines)
        filled = _bands(sheet, scale)
        kept = [(value, line) for value, line in drawn if not line.is_empty]
    if layer == settings.error_layer:
        blind = None if (gaps := sheet.gaps()).is_empty else gaps
    else:  # A layer that the evaluation does not have is blank, not hatched.
        blind = _area(grid, np.isnan(values) & np.isnan(error_map.mean_error_km))
    return Contours(layer, label, grid, scale, filled, kept, {"cannot_locate": blind})


def _shortfall_contours(error_map: ErrorMap, target_km: float) -> Contours:
    grid, scale = error_map.grid, scale_of("shortfall", [target_km])
    areas = zip(scale.bands, shortfall_areas(error_map, target_km), strict=True)
    hatched = {"cannot_locate": _area(grid, np.isnan(error_map.error_km))}
    label = pair(_("Target"), target_of(target_km, error_map.scenario.settings))
    return Contours("shortfall", label, grid, scale, [one for one in areas if not one[1].is_empty], [], hatched)


def difference_of(base: ErrorMap, other: ErrorMap, layer: str, thresholds_km: Sequence[float] = ()) -> Contours:
    """`other` minus `base` where their grids overlap. Grids that do not meet give a map with nothing on it."""
    if layer == "shortfall":
        other = other.with_target(base.scenario.settings.thresholds_km[0])
    grid, before, after, shared = on_shared_cells(base, other, layer)
    if layer == "shortfall":
        before, after = np.sign(before), np.sign(after)
    own_km = [*base.scenario.settings.thresholds_km, *other.scenario.settings.thresholds_km]
    scale = difference_scale(layer, thresholds_km or own_km)
    had, has = np.isfinite(before), np.isfinite(after)
    cells = {"cannot_locate": ~had & ~has, "gained": ~had & has, "lost": had & ~has}
    return Contours(
        layer,
        _("Change: %(quantity)s") % {"quantity": _(ALL_LAYERS[layer].label)},
        grid,
        scale,
        _bands(Sheet(grid, np.where(shared, after - before, np.nan)), scale),
        [],
        {name: _area(grid, found & shared) for name, found in cells.items()},
    )


def contours_geojson(error_map: ErrorMap, layer: str, thresholds_km: Sequence[float] | None = None) -> dict[str, Any]:
    return _geojson(contours_of(error_map, layer, thresholds_km), error_map.scenario)


def geojson_bytes(contours: Contours, scenario: Scenario) -> bytes:
    """As JSON text. GEOS writes the geometry, which as Python's lists takes longer than drawing it."""
    shapes: list[Any] = []

    def placeholder(shape: Any) -> str:
        shapes.append(shape)
        return "\0"

    frame = json.dumps(
        _geojson(contours, scenario, placeholder), ensure_ascii=False, allow_nan=False, separators=(",", ":")
    )
    texts = [*(shapely.to_geojson(shapely.orient_polygons(shape)) for shape in shapes), ""]
    return "".join(chain.from_iterable(zip(frame.split(json.dumps("\0")), texts, strict=True))).encode()


def _bands(sheet: Sheet, scale: Scale) -> list[tuple[Band, Any]]:
    shapes = sheet.bands(scale.cuts)
    return [(band, shape) for band, shape in zip(scale.bands, shapes, strict=True) if not shape.is_empty]


def _area(grid: Grid, cells: NDArray[np.bool_]) -> Any | None:
    return outline(grid, cells) if cells.any() else None


def _geojson(contours: Contours, scenario: Scenario, written: Callable[[Any], Any] = to_geojson) -> dict[str, Any]:
    return {
        "type": "FeatureCollection",
        "features": [
            {"type": "Feature", "properties": {"layer": contours.layer, **asdict(band)}, "geometry": written(shape)}
            for band, shape in contours.bands
        ],
        "layer": contours.layer,
        "label": contours.label,
        "unit": ALL_LAYERS[contours.layer].unit,
        "legend": [asdict(band) for band in contours.scale.bands],
        "names": list(contours.scale.names),
        "threshold_lines": [{"value": value, "geometry": written(line)} for value, line in contours.lines],
        **{name: None if area is None else written(area) for name, area in contours.hatched.items()},
        "grid": asdict(contours.grid),
        "settings": {
            field: value
            for field, value in scenario.to_dict().items()
            if field not in ("stations", "districts", "key_places", "missed_strokes")
        },
    }
