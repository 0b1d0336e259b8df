"""GeoJSON points and polygons."""

from collections.abc import Iterator
from typing import Any

import pyproj

from ..coordinates.datums import parse_crs
from ..tables import check_size
from .features import MALFORMED, Contents, Features, bad_outline, read_line
from .json_tables import cell_text, flatten

_GEOMETRIES = ("Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "GeometryCollection")


def is_geojson(document: Any) -> bool:
    if isinstance(document, list):
        return bool(document) and isinstance(document[0], dict) and is_geojson(document[0])
    if not isinstance(document, dict):
        return False
    has_geometry = document.get("type") in _GEOMETRIES and ("coordinates" in document or "geometries" in document)
    return has_geometry or document.get("type") in ("Feature", "FeatureCollection")


def read_geojson(document: Any) -> Contents:
    features = Features()
    items = list(_features(document))
    check_size(len(items))
    for number, feature in enumerate(items, 1):
        properties = feature.get("properties")
        attributes = flatten(properties) if isinstance(properties, dict) else {}
        if "id" in feature:
            attributes.setdefault("id", cell_text(feature["id"]))
        points, polygons, lines = [], [], []
        try:
            for kind, coordinates in _parts(feature.get("geometry", feature)):
                if kind == "Point":
                    x, y, *_height = [*(coordinates if isinstance(coordinates, list) else []), None, None]
                    points.append((cell_text(x), cell_text(y)))
                elif kind == "LineString":
                    lines.append(read_line(coordinates, number))
                elif coordinates:
                    polygons.append([read_line(ring, number) for ring in coordinates])
        except MALFORMED as error:
            raise bad_outline(number) from error
        features.add(number, attributes, points, polygons, lines)
    return features.contents(named_crs(document))


def named_crs(document: Any) -> pyproj.CRS | None:
    """RFC 7946 dropped this member, but QGIS and GDAL still write it for projected layers."""
    name = flatten(document.get("crs")).get("name", "") if isinstance(document, dict) else ""
    return parse_crs(name) if name and not name.upper().endswith(("CRS84", "4326")) else None


def _features(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, list):
        for item in node:
            yield from _features(item)
    elif isinstance(node, dict) and node.get("type") == "FeatureCollection":
        yield from _features(node.get("features") or [])
    else:
        yield node if isinstance(node, dict) else {}


def _parts(geometry: Any) -> Iterator[tuple[str, Any]]:
    kind = geometry.get("type") if isinstance(geometry, dict) else None
    if kind == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _parts(member)
    elif kind in ("Point", "LineString", "Polygon"):
        yield kind, geometry.get("coordinates")
    elif kind in _GEOMETRIES:
        for coordinates in geometry["coordinates"]:
            yield str(kind).removeprefix("Multi"), coordinates
