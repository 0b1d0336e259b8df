"""Results on leafmap maps. All is drawn as vectors: a latitude/longitude image would be misplaced on Mercator."""

import html
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import shapely
from shapely.affinity import translate
from shapely.geometry import mapping, shape

from toaweb.client.transport import Json

try:
    import ipyleaflet
    import ipywidgets
    import leafmap.leafmap as leafmap
except ModuleNotFoundError as error:
    raise ImportError(
        "Maps need leafmap, which comes with toaweb's `notebook` extra. "
        'In the toaweb folder, run: pip install ".[notebook]"'
    ) from error

INK, REGION, CANNOT_LOCATE = "#111c2e", "#b3125f", "#77777f"
NEIGHBOUR, OPACITY = "#8b95a5", 0.7
VIEW_PX = (800, 560)
MERCATOR_LIMIT_DEG = 85


class Side(NamedTuple):
    name: str
    stations: list[Json]
    contours: Json


def single_map(side: Side, options: Json) -> Any:
    drawing, middle = _blank_map([side], options)
    drawing.add(_layer(side, middle))
    drawing.add(_legend([side]))
    return drawing


def split_map(left: Side, right: Side, options: Json) -> Any:
    # The slider works by clipping panes, so each side needs one of its own.
    panes = {"left": {"zIndex": 401}, "right": {"zIndex": 402}}
    drawing, middle = _blank_map([left, right], {"panes": panes} | options)
    layers = [_layer(left, middle), _layer(right, middle)]
    for pane, layer in zip(panes, layers, strict=True):
        layer.pane, layer.options = pane, [*layer.options, "pane"]
        layer.point_style = layer.point_style | {"pane": pane}
    drawing.add(ipyleaflet.SplitMapControl(left_layer=layers[0], right_layer=layers[1]))
    for side, corner in ((left, "topleft"), (right, "topright")):
        drawing.add(_box(f"<b>{html.escape(side.name)}</b>", corner))
    drawing.add(_legend([left, right]))
    return drawing


def _blank_map(sides: Sequence[Side], options: Json) -> tuple[Any, float]:
    """A map that shows all the grids, and the longitude of its middle, which may pass 180°."""
    grids = [side.contours["grid"] for side in sides]
    lons = []
    for grid in grids:
        west = grids[0]["west"] + (grid["west"] - grids[0]["west"] + 180) % 360 - 180
        lons += [west, west + grid["east"] - grid["west"] + 360 * (grid["east"] < grid["west"])]
    lats = [
        max(min(grid[edge], MERCATOR_LIMIT_DEG), -MERCATOR_LIMIT_DEG) for grid in grids for edge in ("south", "north")
    ]
    low, high = (math.asinh(math.tan(math.radians(lat))) for lat in (min(lats), max(lats)))
    spans = (math.radians(max(lons) - min(lons)), high - low)
    # leafmap's fit_bounds needs a map that is on the screen already.
    zoom = min(math.log2(px * math.tau / 256 / max(span, 1e-4)) for px, span in zip(VIEW_PX, spans, strict=True))
    middle = (min(lons) + max(lons)) / 2
    view = {"center": [math.degrees(math.atan(math.sinh((low + high) / 2))), middle], "zoom": max(math.floor(zoom), 0)}
    return leafmap.Map(**{"draw_control": False, "toolbar_control": False} | view | options), middle


def _layer(side: Side, middle: float) -> Any:
    def feature(geometry: Json, properties: Json, **style: Any) -> Json:
        return {"type": "Feature", "geometry": _near(geometry, middle), "properties": properties | {"style": style}}

    contours, filled = side.contours, {"stroke": False, "fillOpacity": OPACITY}
    features = [
        feature(band["geometry"], band["properties"], fillColor=band["properties"]["fill"], **filled)
        for band in contours["features"]
    ]
    if contours["cannot_locate"]:
        features.append(feature(contours["cannot_locate"], {}, fillColor=CANNOT_LOCATE, **filled))
    for line in contours["threshold_lines"]:
        features.append(feature(line["geometry"], {"threshold": line["value"]}, color=INK, weight=1.7))
    if region := contours["settings"]["region"]:
        features.append(feature(region, {}, color=REGION, weight=2.5, fill=False))
    for station in side.stations:
        point = {"type": "Point", "coordinates": [station["lon"], station["lat"]]}
        features.append(
            feature(
                point,
                {"name": station["name"]},
                color="white",
                weight=1,
                fillColor=NEIGHBOUR if station.get("fixed") else INK,
                fillOpacity=1,
            )
        )
    data = {"type": "FeatureCollection", "features": features}
    return ipyleaflet.GeoJSON(data=data, name=html.escape(side.name or contours["label"]), point_style={"radius": 5})


def _near(geometry: Json, middle: float) -> Json:
    """The pieces that were cut at 180°, moved together again: Leaflet would draw them at opposite ends of the world."""
    whole = shape(geometry)
    parts = [
        translate(part, 360 * round((middle - (part.bounds[0] + part.bounds[2]) / 2) / 360))
        for part in shapely.get_parts(whole)
    ]
    return dict(mapping(type(whole)(parts) if whole.geom_type.startswith("Multi") else parts[0]))


def _legend(sides: Sequence[Side]) -> Any:
    contours = sides[0].contours
    names = contours.get("names") or [_band_label(band, contours["layer"]) for band in contours["legend"]]
    keys = [(band["fill"], html.escape(name)) for band, name in zip(contours["legend"], names, strict=True)]
    if any(side.contours["cannot_locate"] for side in sides):
        keys.append((CANNOT_LOCATE, "Cannot locate"))
    title = f"{contours['label']} ({contours['unit']})" if contours["unit"] else contours["label"]
    swatch = f"display:inline-block;width:18px;height:12px;margin-right:6px;opacity:{OPACITY}"
    rows = [f'<br><span style="{swatch};background:{html.escape(fill)}"></span>{text}' for fill, text in keys]
    return _box(f"<b>{html.escape(title)}</b>{''.join(rows)}", "bottomright")


def _band_label(band: Json, layer: str) -> str:
    if band["upper"] is None:
        return f"≥ {band['lower']:g}"
    upper = band["upper"] - (layer == "stations_in_range")
    return f"{upper:g}" if upper == band["lower"] else f"{band['lower']:g}–{upper:g}"


def _box(markup: str, corner: str) -> Any:
    content = ipywidgets.HTML(f'<div style="padding:4px 8px;line-height:1.35">{markup}</div>')
    return ipyleaflet.WidgetControl(widget=content, position=corner)
