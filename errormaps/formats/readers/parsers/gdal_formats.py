"""GeoPackage, GPX, TopoJSON and shapefiles, which GDAL turns into GeoJSON features. It is shown no projection."""

import json
import re
from typing import Any
from xml.etree.ElementTree import Element, tostring

from django.utils.translation import gettext as _

from ..cells.text import parse_number
from ..coordinates.datums import stated_crs
from ..diagnostics import Diagnostics
from ..options import ReadOptions
from ..tables import check_size, printable
from ..unpack.archives import Archive
from ..unpack.encodings import codec_name, decode
from .features import Contents
from .geojson import named_crs, read_geojson
from .safe_xml import tag
from .sheet_choice import choose_layer
from .subprocesses import read_with_library

Layer = dict[str, Any]


def read_geopackage(data: bytes, options: ReadOptions, diagnostics: Diagnostics) -> Contents:
    layer = _chosen(read_with_library("GPKG", "GeoPackage", {"file.gpkg": data}), options, diagnostics)
    contents = read_geojson(_features(layer))
    contents.crs = stated_crs(layer["crs"]) if layer["crs"] and not options.crs else None
    return contents


def read_topojson(document: dict[str, Any], options: ReadOptions, diagnostics: Diagnostics) -> Contents:
    # GDAL would fetch a "crs" that is a link.
    text = json.dumps({key: document[key] for key in ("type", "transform", "arcs", "objects") if key in document})
    files = {"file.topojson": re.sub(r'"crs":', '"crs_":', text, flags=re.IGNORECASE).encode()}
    contents = read_geojson(_features(_chosen(read_with_library("TopoJSON", "TopoJSON", files), options, diagnostics)))
    contents.crs = named_crs(document)
    return contents


def read_gpx(root: Element) -> Contents:
    """Waypoints, or without any the points of routes; tracks and routes that close are outlines."""
    for point in root.iter():
        point.tag = tag(point)
        # GDAL would read as much of a bad number as it can. A waypoint at 0, 0 is listed as missing.
        values = {axis: parse_number(point.attrib.pop(axis, "")) for axis in ("lat", "lon")}
        if None not in values.values() or point.tag == "wpt":
            point.attrib |= {axis: "0" if None in values.values() else repr(value) for axis, value in values.items()}
    names = ["waypoints" if root.find("wpt") is not None else "route_points", "routes", "tracks"]
    layers = read_with_library("GPX", "GPX", {"file.gpx": tostring(root, "utf-8")}, *names)
    return read_geojson([feature for name in names for feature in _features(layers[name])])


def read_shapefile(archive: Archive, name: str, options: ReadOptions, diagnostics: Diagnostics) -> Contents:
    found = {ending: archive.find(name[:-3] + ending) for ending in ("shp", "dbf", "cpg", "prj")}
    parts = {ending: archive.read(member) if member else b"" for ending, member in found.items()}
    files = {f"file.{ending}": parts[ending] for ending in ("shp", "dbf") if found[ending]}
    layer = read_with_library("ESRI Shapefile", "shapefile", files, "file")["file"]
    stated = parts["cpg"].decode("ascii", "ignore").strip().upper().removeprefix("ANSI ").removeprefix("OEM ")
    stated = {"65001": "utf-8", "88591": "cp1252"}.get(stated, f"cp{stated}" if stated.isdigit() else stated)
    foreign = [text for key, cells in layer["fields"].items() for text in (key, *cells) if not text.isascii()]
    sample = printable(" ".join(foreign)).encode("latin-1", "replace")
    _text, encoding, doubtful = decode(sample, options.encoding, declared=codec_name(stated))
    diagnostics.say_encoding(encoding, doubtful)

    def recoded(text: str) -> str:
        # A field's width may cut its last character in half.
        return text.encode("latin-1", "replace").decode(encoding, "ignore")

    layer["fields"] = {recoded(key): list(map(recoded, cells)) for key, cells in layer["fields"].items()}
    contents = read_geojson(_features(layer))
    if parts["prj"].strip() and not options.crs:
        contents.crs = stated_crs(decode(parts["prj"][:20_000]).text)
    elif not options.crs:
        message = _("The shapefile has no .prj file, so its coordinates were taken as degrees.")
        diagnostics.warn(None, "no_projection", message)
    return contents


def _chosen(layers: dict[str, Layer], options: ReadOptions, diagnostics: Diagnostics) -> Layer:
    kinds = {name: next(filter(None, layer["shapes"] or []), "")[:30] for name, layer in layers.items()}
    return layers[choose_layer(kinds, options, diagnostics)]


def _features(layer: Layer) -> list[dict[str, Any]]:
    fields = {key: cells for key, cells in layer["fields"].items() if any(cells)}
    shapes = layer["shapes"] or [None] * max(map(len, fields.values()), default=0)
    check_size(len(shapes), len(fields))
    return [
        {
            "type": "Feature",
            "geometry": json.loads(shape or "null"),
            "properties": dict(zip(fields, cells, strict=True)),
        }
        for shape, *cells in zip(shapes, *fields.values(), strict=True)
    ]
