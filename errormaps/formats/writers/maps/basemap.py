"""The base map that the pages use, read from the same static files."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from django.contrib.staticfiles import finders

from errormaps.formats.places import cities
from errormaps.formats.writers.maps.view import outline_of
from locator.earth import Floats


@dataclass(frozen=True)
class BaseMap:
    """Cities are in the order of `cities.bundled()`, the largest first."""

    land: Any
    lakes: Any
    shores: Any
    provinces: Any
    city_lons: Floats
    city_lats: Floats


@cache
def base_map() -> BaseMap:
    land, lakes, provinces = (
        shapely.from_geojson(_read(f"{name}.geojson")).geoms[0] for name in ("land", "lakes", "provinces")
    )
    shores = shapely.get_parts([outline_of(land), outline_of(lakes)])
    lons, lats = np.array([(city["lon"], city["lat"]) for city in cities.bundled()]).T
    return BaseMap(shapely.get_parts(land), shapely.get_parts(lakes), shores, shapely.get_parts(provinces), lons, lats)


def _read(name: str) -> str:
    path = finders.find(f"frontend/basemap/{name}")
    if not path:
        raise FileNotFoundError(f"The base map's {name} is missing from this installation; install toaweb again.")
    return Path(path).read_text("utf-8")
