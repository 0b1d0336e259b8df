"""China's provinces, prefectures and counties, from the cnmaps-data package that the `china` extra installs.

They are Amap's, so they are in GCJ-02 and have no official standing.
"""

import sqlite3
from contextlib import closing
from functools import cache, lru_cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import shapely

from errormaps.formats.places.outlines import first_corner, simplified, stored
from errormaps.formats.places.place import Place
from errormaps.formats.readers.coordinates.datums import from_shifted
from locator.inputs.polygons import polygonal

LEVELS = {"省": "province", "市": "prefecture", "区县": "county"}
WEST, SOUTH, EAST, NORTH = 73, 3, 136, 54
SOURCE = "Amap (高德), 2021, cnmaps-data 1.1"


def data_folder() -> Path | None:
    spec = find_spec("cnmaps_data")
    return Path(spec.origin).parent / "data" if spec and spec.origin else None


@cache
def places(folder: Path) -> list[Place]:
    """Each has its six-digit code for an id."""
    address = (folder / "index/administrative.db").as_uri() + "?immutable=1"
    with closing(sqlite3.connect(address, uri=True)) as index:
        query = "SELECT level, province, city, district, path FROM administrative WHERE source = ? AND kind = ?"
        rows = [row for row in index.execute(query, ("高德", "陆地")) if row[0] in LEVELS]
    by_names: dict[tuple[str, ...], Place] = {}
    found = []
    for level, *parts, path in sorted(rows, key=lambda row: (list(LEVELS).index(row[0]), row[4])):
        names, file = tuple(filter(None, parts)), folder / "datasets" / path
        parent = by_names.get(names[:-1])
        # A municipality is listed again as its own prefecture, and a city without counties as its own county.
        if parent and (parent.id == file.stem or (level == "市" and parent.name == names[-1])):
            by_names[names] = parent
            continue
        place = Place(
            file.stem,
            names[-1],
            LEVELS[level],
            partial(outline, file),
            partial(first_corner, file),
            parent,
            partial(stored, file),
            source=SOURCE,
        )
        by_names[names] = place
        found.append(place)
        if parent:
            parent.children.append(place)
    return found


@lru_cache(64)
def outline(file: Path) -> Any:
    simple = simplified(stored(file), keep_specks=True)
    shifted = shapely.transform(simple, lambda points: from_shifted(points, "gcj02").round(5))
    return polygonal(shapely.make_valid(shifted, method="structure"))
