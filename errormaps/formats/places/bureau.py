"""A bureau's own boundary files, for any country: each is a place, and so is each of its named polygons."""

import hashlib
import logging
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

import shapely

from errormaps.formats.places.place import Place
from errormaps.formats.readers import ReadError, ReadOptions, read_file
from locator import Region

logger = logging.getLogger(__name__)

# The file's content decides how it is read, but notes and a shapefile's loose parts should not be tried.
ENDINGS = {".json", ".geojson", ".topojson", ".gpkg", ".kml", ".kmz", ".zip", ".gz", ".shp"}
SHIFTED = {".gcj02": "gcj02", ".bd09": "bd09"}


def places(folder: Path) -> tuple[list[Place], list[str]]:
    """Also what is wrong with each file that cannot be read. A changed file is read again."""
    found, faults = [], []
    try:
        files = sorted(path for path in folder.iterdir() if path.suffix.lower() in ENDINGS and path.is_file())
    except OSError as error:
        return [], [f"TOAWEB_PLACES_DIR: {error.strerror}."]
    for file in files:
        stamp = file.stat()
        outcome = _read(file, (stamp.st_mtime_ns, stamp.st_size))
        if isinstance(outcome, str):
            faults.append(f"{file.name}: {outcome}")
        else:
            found += [outcome, *outcome.children]
    return found, faults


@lru_cache(512)
def _read(file: Path, stamp: tuple[int, int]) -> Place | str:
    name = Path(file.stem.encode(errors="replace").decode())
    datum = SHIFTED.get(name.suffix.lower())
    try:
        imported = read_file(file.read_bytes(), file.name, ReadOptions(kind="region", datum=datum))
    except (ReadError, OSError) as error:
        logger.warning("The boundary file %s cannot be read: %s", file.name, error)
        return str(error.strerror if isinstance(error, OSError) else error)
    assert imported.region
    id = "own-" + hashlib.sha256(file.name.encode(errors="replace")).hexdigest()[:10]
    whole = _place(id, name.stem if datum else name.name, "region", imported.region, None)
    for number, district in enumerate(imported.districts or (), 1):
        whole.children.append(_place(f"{id}-{number}", district["name"], "district", district["geometry"], whole))
    for place in (whole, *whole.children):
        place.source = f"{name}{file.suffix}, {datetime.fromtimestamp(stamp[0] / 1e9, UTC):%Y-%m-%d}"
    return whole


def _place(id: str, name: str, level: str, geojson: dict[str, Any], parent: Place | None) -> Place:
    geometry = Region.from_geojson(geojson).geometry
    lon, lat = shapely.get_coordinates(geometry)[0]
    return Place(id, name, level, lambda: geometry, lambda: (lat, lon), parent)
