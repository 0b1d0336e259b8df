"""Finding places by name, by id or by a point in them."""

import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from errormaps.formats.places import bureau, china, countries
from errormaps.formats.places.outlines import union
from errormaps.formats.places.place import LEVELS, Place, folded, readings
from errormaps.refusals import Refusal
from locator import Region
from locator.inputs.region import MAX_DISTRICTS

MOST_RESULTS = 20
# Between the ids or names of places that make one region.
JOIN = "+"
MOST_JOINED = 50
WITHIN_SHARE = 0.99
_ENGLISH_TITLE = re.compile("(?<=..)(province|city|prefecture|county|district|municipality|autonomousregion)$")


class Gazetteer:
    """`hint` says why places may be missing."""

    def __init__(self) -> None:
        own, faults = bureau.places(Path(settings.TOAWEB_PLACES_DIR)) if settings.TOAWEB_PLACES_DIR else ([], [])
        folder = china.data_folder()
        self.places = own + ([*countries.places(folder), *china.places(folder)] if folder else [])
        if not folder:
            faults.append(
                _(
                    "The countries and China's divisions are not installed. To get them, run this in toaweb's "
                    'folder: pip install ".[china]". Or import a boundary file.'
                )
            )
        self.hint = " ".join(faults) or None

    def find(self, id: str) -> Place | None:
        """Also of several ids joined, as in KEN+UGA."""
        by_id = {place.id: place for place in self.places}
        parts = [by_id.get(part) for part in id.split(JOIN, MOST_JOINED - 1)]
        return joined([part for part in parts if part]) if all(parts) else None

    def search(self, text: str) -> list[Place]:
        """By name, pinyin or code, whole or begun, alone or after its parent's name. The widest place comes first."""
        exact = self.named(text)
        wanted, narrowest = folded(text), _rank(exact[-1]) if exact else 0
        begun = [
            place
            for place in self.places
            if wanted and _rank(place) >= narrowest and place not in exact and _is_begun(place, wanted)
        ]
        # By sound, last: that finds traditional characters and homophones typed by mistake.
        by_sound = () if exact or begun else (place for sound in readings(text)[:1] for place in self.named(sound))
        return [*exact, *sorted(begun, key=_rank), *by_sound][:MOST_RESULTS]

    def named(self, text: str) -> list[Place]:
        """Those of just this name, the widest first."""
        wanted = {folded(text), _ENGLISH_TITLE.sub("", folded(text))}
        found = [place for place in self.places if wanted & place.spellings(folded(text))]
        if not found:
            found = [place for place in self.places if any(_named_with_parents(place, name) for name in wanted)]
        return sorted(found, key=_rank)

    def only(self, text: str) -> Place:
        """The one widest place of just this name, or of each in 四川+重庆, for a command that cannot ask."""
        named = self.named(text)
        if JOIN in text:
            return joined([self.only(part) for part in text.split(JOIN)])
        widest = [place for place in named if place.level == named[0].level]
        if len(widest) == 1:
            return widest[0]
        similar = "; ".join(f"{one.id} {one.parent.name if one.parent else ''}{one.label}" for one in self.search(text))
        if similar:
            message = _("“%(name)s” names no one place. Give the code of one of these: %(places)s.")
            raise Refusal("place", "ambiguous", message % {"name": text, "places": similar})
        message = _("No place is named “%(name)s”.") % {"name": text}
        raise Refusal("place", "not_found", " ".join(filter(None, [message, self.hint])))

    def at(self, lat: float, lon: float) -> list[Place]:
        """Those that hold the point, the widest first."""
        in_china = china.SOUTH < lat < china.NORTH and china.WEST < lon < china.EAST
        found = [place for place in self.places if place.level == "region" and place.holds(lat, lon)]
        provinces = _holding((place for place in self.places if place.level == "province" and in_china), lat, lon)
        abroad = (place for place in self.places if place.level == "country" and place.id != countries.CHINA)
        found += provinces or _holding(abroad, lat, lon)
        for place in found:
            found += _holding(place.children, lat, lon)
        return sorted(found, key=_rank)


def joined(places: Sequence[Place]) -> Place:
    """As one region. Each keeps its districts, or is one if it has none or they would be too many."""
    places = list(dict.fromkeys(places))
    if len(places) == 1:
        return places[0]
    districts = list(dict.fromkeys(one for place in places for one in place.children or [place]))
    return Place(
        JOIN.join(place.id for place in places),
        f" {JOIN} ".join(place.label for place in places),
        "region",
        lambda: union([place.load() for place in places]),
        places[0].corner,
        children=districts if len(districts) <= MAX_DISTRICTS else places,
        source="; ".join(
            dict.fromkeys(part for place in places for part in (place.source or f"{place.label}: ?").split("; "))
        ),
    )


def with_place(region: Region, name: str, place: Place) -> Place:
    """A plan's region, which may have been drawn or imported, joined with a place."""

    def as_place(name: str, area: Region) -> Place:
        return Place("", name, "region", lambda: area.geometry, place.corner, source=area.source)

    own = as_place(name, region)
    own.children = [as_place(one.name, one.area) for one in region.districts or ()]
    if (outline := place.load()).intersection(region.geometry).area > WITHIN_SHARE * outline.area:
        raise Refusal("place", "duplicate", _("%(name)s is part of the region already.") % {"name": place.label})
    return joined([own, place])


def region_of(place: Place) -> dict[str, Any]:
    """The `region` and `districts` of a request."""
    districts = [{"name": one.label, "geometry": Region(one.load()).to_geojson()} for one in place.children]
    return {"region": Region(place.load(), source=place.source).to_geojson(), "districts": districts}


def _rank(place: Place) -> int:
    return LEVELS.index(place.level)


def _is_begun(place: Place, wanted: str) -> bool:
    within = wanted in folded(place.chinese_name or place.name)
    return within or any(spelling.startswith(wanted) for spelling in place.spellings(wanted))


def _named_with_parents(place: Place, wanted: str) -> bool:
    """As in 湖北省武汉市, 北京朝阳 or "Wuhan, Hubei"."""
    rests = [wanted.removesuffix(name) for name in place.spellings(wanted) if wanted.endswith(name)]
    rests += [wanted.removeprefix(name) for name in place.spellings(wanted) if wanted.startswith(name)]
    above = [place.parent, place.parent and place.parent.parent]
    return any(not rest or any(one and _named_with_parents(one, rest) for one in above) for rest in rests)


def _holding(siblings: Iterable[Place], lat: float, lon: float) -> list[Place]:
    """The nearest are tried first, since each outline takes a moment to load."""
    for place in sorted(siblings, key=lambda place: math.dist(place.corner(), (lat, lon))):
        if place.holds(lat, lon):
            return [place]
    return []
