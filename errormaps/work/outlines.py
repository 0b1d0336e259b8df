"""Outlines: a region with its districts, stored once however many jobs use it.

A province's is over a megabyte of JSON. A stored request has `outline`, its id, in place of `region` and `districts`;
one from an earlier release has those two itself. An outline is a hidden upload, so it goes with the last job that uses
it, and its id is a digest of it.
"""

import hashlib
from typing import cast

import numpy as np
import orjson
import shapely
from django.utils.translation import gettext_noop

from errormaps import Json
from errormaps.models import OUTLINE, Upload
from errormaps.refusals import Refusal
from errormaps.store import chunks
from errormaps.store.lookup import is_id
from locator import InputError, Region
from locator.caching import SizedCache
from locator.inputs.region import District, region_from_dict, region_to_dict

SPELT_OUT = ("region", "districts")
UNKNOWN = gettext_noop("There is no outline with this id here: it went with the last work that used it. Send `region`.")
# What a corner takes in GEOS, and as Python's lists.
GEOMETRY_BYTES, GEOJSON_BYTES = 24, 130


def region_bytes(region: Region) -> int:
    return GEOMETRY_BYTES * int(shapely.get_num_coordinates(_geometries(region)).sum())


def _geometries(region: Region) -> list[object]:
    return [region.geometry, *(district.area.geometry for district in region.districts or ())]


# By an outline's id, or by the digest of a request's own GeoJSON.
_regions: SizedCache[Region] = SizedCache(16 * 2**20, region_bytes)
_geojson: SizedCache[tuple[Json, int]] = SizedCache(32 * 2**20, lambda entry: entry[1])


def stored(fields: Json, region: Region | None) -> Json:
    """A request's fields as they are stored. Call this in the transaction that saves their job."""
    if region is None:
        return fields
    wkb = shapely.to_wkb(shapely.geometrycollections(shapely.orient_polygons(_geometries(region))), byte_order=1)
    names = None if region.districts is None else [district.name for district in region.districts]
    summary = {"districts": names, "source": region.source}
    id = hashlib.sha256(wkb + orjson.dumps(summary)).hexdigest()[:32]
    chunks.write_once(Upload(id=id, kind=OUTLINE, deleted=True, summary=summary), {"wkb": np.frombuffer(wkb, np.uint8)})
    return named(fields, id)


def named(fields: Json, id: str) -> Json:
    return _without(fields, *SPELT_OUT) | {OUTLINE: id}


def expanded(fields: Json) -> Json:
    """Stored fields, with `region` and `districts` as GeoJSON. Those are shared, so do not change them."""
    if not (id := fields.get(OUTLINE)):
        return fields

    def spell_out() -> tuple[Json, int]:
        return region_to_dict(_load(id)), region_bytes(_load(id)) * GEOJSON_BYTES // GEOMETRY_BYTES

    return _without(fields, OUTLINE) | _geojson.get(id, spell_out)[0]


def opened(fields: Json) -> Json:
    """Stored fields as the library takes them, with a Region for `region`."""
    id = fields.get(OUTLINE)
    return _without(fields, OUTLINE) | {"region": _load(id)} if id else fields


def resolved(fields: Json, has_database: bool = True) -> Json:
    """As `opened`, for a new request, which may also name a `place`."""
    place, id = fields.get("place"), fields.get(OUTLINE)
    own = {name: fields[name] for name in SPELT_OUT if fields.get(name) is not None}
    rest = _without(fields, "place", OUTLINE, *SPELT_OUT)
    if bool(place) + bool(id) + bool(own) > 1:
        message = gettext_noop("Give only one of `place`, `outline`, and `region` with its `districts`.")
        raise InputError("place" if place else OUTLINE, "conflict", message)
    if id:
        # The database is asked each time, since another process may have deleted it.
        if not (has_database and is_id(id) and Upload.objects.filter(pk=id, kind=OUTLINE).exists()):
            raise InputError(OUTLINE, "not_found", UNKNOWN)
        return rest | {"region": _load(id)}
    if place:
        name, own = _find_place(place)
        rest["region_name"] = rest.get("region_name") or name
    if not any(own.values()):
        return rest | own
    try:
        digest = hashlib.sha256(orjson.dumps(own)).digest()
    except orjson.JSONEncodeError:  # The library says what is wrong with it.
        return rest | own
    return rest | {"region": _regions.get(digest, lambda: cast(Region, region_from_dict(own)))}


def _find_place(text: str) -> tuple[str, Json]:
    from errormaps.formats.places.gazetteer import Gazetteer, region_of  # It brings every reader with it.

    gazetteer = Gazetteer()
    try:
        place = gazetteer.find(text) or gazetteer.only(text)
    except Refusal as refusal:
        raise InputError("place", refusal.error["code"], "%(reason)s", reason=str(refusal)) from None
    return place.label, region_of(place)


def _load(id: str) -> Region:
    def read() -> Region:
        upload = Upload.objects.get(pk=id)
        whole, *areas = shapely.get_parts(shapely.from_wkb(chunks.read(upload)["wkb"].tobytes()))
        names = upload.summary["districts"]
        districts = None if names is None else tuple(map(District, names, map(Region, areas)))
        return Region(whole, districts, source=upload.summary["source"])

    return _regions.get(id, read)


def _without(fields: Json, *names: str) -> Json:
    return {name: value for name, value in fields.items() if name not in names}
