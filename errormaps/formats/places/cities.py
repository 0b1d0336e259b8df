"""The base map's cities, with Chinese names from China's divisions where GeoNames gives none."""

import json
import math
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from django.contrib.staticfiles import finders

from errormaps.formats.places import china
from errormaps.formats.places.place import Place, folded, reads_chinese
from locator.earth import Floats

# A city bears a division's name if it is spelt alike and lies within this many degrees of a corner of it.
REACH_DEG = {"province": 2.5, "prefecture": 4.0, "county": 1.5}
COUNTIES_TRIED = 6
MOST_FOUND = 5


@cache
def bundled() -> list[dict[str, Any]]:
    """The largest first."""
    path = finders.find("frontend/basemap/cities.json")
    if not path:
        raise FileNotFoundError("The base map's cities.json is missing from this installation; install toaweb again.")
    return list(json.loads(Path(path).read_text("utf-8")))


@cache
def further_chinese_names() -> dict[int, str]:
    """By a city's place in `bundled()`."""
    if not (folder := china.data_folder()):
        return {}
    spelt: dict[str, list[Place]] = defaultdict(list)
    for place in china.places(folder):
        for spelling in place.spellings("latin"):
            spelt[spelling].append(place)
    counties = [place for place in china.places(folder) if not place.children and place.parent]
    names, corners = {}, np.array([county.corner() for county in counties])
    for index, city in enumerate(bundled()):
        if not city["name_zh"] and china.SOUTH < city["lat"] < china.NORTH and china.WEST < city["lon"] < china.EAST:
            apart = {one: math.dist(one.corner(), (city["lat"], city["lon"])) for one in spelt[folded(city["name"])]}
            if near := [place for place, degrees in apart.items() if degrees < REACH_DEG[place.level]]:
                names[index] = min(near, key=apart.__getitem__).short_name
            elif county := _county_at(counties, corners, city):
                # Mostly a county's seat, under its own or an old name.
                names[index] = county.short_name
    return names


def _county_at(counties: list[Place], corners: Floats, city: dict[str, Any]) -> Place | None:
    degrees = np.hypot(*(corners - (city["lat"], city["lon"])).T)
    nearest = (counties[index] for index in np.argsort(degrees)[:COUNTIES_TRIED] if degrees[index] < 1)
    return next((county for county in nearest if county.holds(city["lat"], city["lon"])), None)


@cache
def in_chinese() -> list[dict[str, Any]]:
    """As `bundled()`, with every `name_zh` that is known."""
    further = further_chinese_names()
    return [city | {"name_zh": further.get(index, city["name_zh"])} for index, city in enumerate(bundled())]


def search(text: str) -> list[dict[str, Any]]:
    """`{name, lat, lon}` of those whose name is the text, then of those that begin with it; the largest first."""
    wanted = folded(text)
    found = [
        (wanted not in spellings, city)
        for city, spellings in zip(bundled(), _spellings(), strict=True)
        if wanted and any(spelling.startswith(wanted) for spelling in spellings)
    ]
    return [
        {"name": (reads_chinese() and city["name_zh"]) or city["name"], "lat": city["lat"], "lon": city["lon"]}
        for _begun, city in sorted(found, key=lambda pair: pair[0])[:MOST_FOUND]
    ]


@cache
def _spellings() -> list[tuple[str, str]]:
    return [(folded(city["name"]), folded(city["name_zh"] or "")) for city in bundled()]
