"""A name for a freely placed site: its district, and where it lies from the nearest town."""

import math

import numpy as np
import pyproj
import shapely
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from errormaps.formats.places import cities
from errormaps.formats.places.gazetteer import Gazetteer
from errormaps.formats.wording.descriptions import in_chinese, position
from locator import Region

# Nearer than this, a site is at the town; from farther, a town is no help in finding it.
AT_KM, FARTHEST_KM = 3, 500


def site_name(region: Region | None, lat: float, lon: float) -> str:
    """In the active language. The base map has only large towns, so a county is named too where one is known."""
    districts = (region and region.districts) or ()
    names = [one.name for one in districts if shapely.intersects_xy(one.area.geometry, lon, lat)][:1]
    names += [place.name for place in Gazetteer().at(lat, lon) if place.level == "county"]
    area, town = ("" if in_chinese() else " ").join(dict.fromkeys(names)), _from_town(lat, lon)
    return _("%(area)s, %(town)s") % {"area": area, "town": town} if area else town


def _from_town(lat: float, lon: float) -> str:
    towns = cities.in_chinese() if in_chinese() else cities.bundled()
    lats, lons = np.array([(town["lat"], town["lon"]) for town in towns]).T
    azimuths, _back, metres = pyproj.Geod(ellps="WGS84").inv(
        lons, lats, np.full_like(lons, lon), np.full_like(lats, lat)
    )
    town, km = towns[nearest := int(np.argmin(metres))], metres[nearest] / 1000
    name = (in_chinese() and town["name_zh"]) or town["name"]
    if km < AT_KM or km > FARTHEST_KM:
        return str(name) if km < AT_KM else position(lat, lon)
    sides = pgettext("compass", "N NE E SE S SW W NW").split()
    side = sides[math.floor(azimuths[nearest] / 45 + 0.5) % 8]
    return _("%(distance)s km %(side)s of %(town)s") % {"distance": round(km), "side": side, "town": name}
