"""Places' outlines: out of their files, simplified, and joined."""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import shapely

from locator.inputs.polygons import polygonal

# An outline keeps details down to this share of its width: about 100 m for a province.
DETAIL = 1 / 8000
FINEST_DEG = 0.0002


def stored(file: Path) -> Any:
    return shapely.from_geojson(file.read_bytes())


@cache
def first_corner(file: Path) -> tuple[float, float]:
    with file.open("rb") as stream:
        lon, lat = re.findall(rb"-?\d+\.?\d*", stream.read(500).partition(b"[")[2])[:2]
    return float(lat), float(lon)


def detail_deg(outline: Any) -> float:
    west, south, east, north = outline.bounds
    # Far islands must not cost the mainland its detail.
    return float(max(DETAIL * min(max(east - west, north - south), 3 * outline.area**0.5), FINEST_DEG))


def simplified(exact: Any, *, keep_specks: bool) -> Any:
    """Specks are islands no wider than the detail, of which a coast may have tens of thousands."""
    return shapely.simplify(exact, detail_deg(exact), preserve_topology=keep_specks)


def union(outlines: Sequence[Any]) -> Any:
    """Neighbours were simplified apart, so slivers lie between them. Those are filled, and enclaves stay."""
    whole = polygonal(shapely.union_all(outlines))
    widest_deg = 2 * max(map(detail_deg, outlines))
    holes = [shapely.Polygon(ring) for part in whole.geoms for ring in part.interiors]
    slivers = [hole for hole in holes if 2 * hole.area / hole.length < widest_deg]
    return polygonal(shapely.union_all([whole, *slivers]))
