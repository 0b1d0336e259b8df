"""Terrains and catalogues: out of the database by their id, as the library takes them."""

from collections.abc import Callable
from typing import Any

import numpy as np
from django.conf import settings
from django.utils.translation import gettext_noop

from errormaps.models import Upload
from errormaps.store import chunks
from errormaps.store.lookup import is_id
from locator import Catalogue, InputError, Terrain
from locator.caching import SizedCache


def terrain_arrays(terrain: Terrain) -> chunks.Arrays:
    place = np.array([terrain.south, terrain.west, terrain.step_deg, terrain.lon_step_deg])
    return {"heights_m": terrain.heights_m, "place": place} | ({} if terrain.gaps is None else {"gaps": terrain.gaps})


def _open_terrain(upload: Upload, arrays: chunks.Arrays) -> Terrain:
    heights_m, (south, west, step_deg, lon_step_deg) = arrays["heights_m"], arrays["place"].tolist()
    heights_m.flags.writeable = False
    names = {"id": upload.id, "name": upload.summary["filename"]}
    return Terrain(heights_m, south, west, step_deg, lon_step_deg=lon_step_deg, gaps=arrays.get("gaps"), **names)


def _open_catalogue(upload: Upload, arrays: chunks.Arrays) -> Catalogue:
    from errormaps.formats.readers.catalogues.reading import as_catalogue  # It brings every reader with it.

    return as_catalogue(arrays, upload.summary, id=upload.id, name=upload.summary["filename"])


# For each kind, what makes the library's object from the stored row and arrays. The object has the row's `id`.
OPENERS: dict[str, Callable[[Upload, chunks.Arrays], Any]] = {"terrain": _open_terrain, "catalogue": _open_catalogue}
UNKNOWN = {
    "terrain": gettext_noop("There is no terrain with this id here; it may have been deleted. Upload it again."),
    "catalogue": gettext_noop("There is no catalogue with this id here; it may have been deleted. Upload it again."),
}
CACHE_BYTES = {"terrain": 256 * 2**20, "catalogue": 64 * 2**20}
# Two people who work on the largest at once must not push each other's out: reading one again takes seconds.
SPARE_BYTES = {"terrain": 2 * 4 * settings.TOAWEB_MAX_HEIGHTS, "catalogue": 256 * 2**20}

# Caches of things that hold uploads. They are emptied when one is dropped here, or it would stay in memory.
holders: list[SizedCache[Any]] = []


def _empty_holders() -> None:
    for cache in holders:
        cache.clear()


# A cache for each kind, so that a request's terrain and catalogue never push each other out.
_opened: dict[str, SizedCache[tuple[Any, int]]] = {
    kind: SizedCache(budget, lambda entry: entry[1], _empty_holders, SPARE_BYTES[kind])
    for kind, budget in CACHE_BYTES.items()
}


def load(kind: str, id: str) -> Any:
    """For stored work, which keeps what it uses even after the owner has deleted it. A catalogue has positions only."""

    def open_stored() -> tuple[Any, int]:
        upload = _find(kind, id)
        arrays = chunks.read(upload, ["points"] if kind == "catalogue" else ())
        return OPENERS[kind](upload, arrays), sum(array.nbytes for array in arrays.values())

    return _opened[kind].get(id, open_stored)[0]


def load_whole_catalogue(id: str) -> Catalogue:
    """With each stroke's time, current, ellipse and sensors, where they were stored. It is not cached."""
    upload = _find("catalogue", id)
    return _open_catalogue(upload, chunks.read(upload))


def catalogue_holds(id: str) -> list[str]:
    """What `load_whole_catalogue` would give beside the positions."""
    return list(_find("catalogue", id).summary.get("holds", ()))


def load_for_new_work(kind: str, id: str) -> Any:
    """The database is asked each time, since another process may have deleted it."""
    _find(kind, id, deleted=False)
    return load(kind, id)


def _find(kind: str, id: str, **conditions: bool) -> Upload:
    for upload in Upload.objects.filter(pk=id if is_id(id) else "", kind=kind, **conditions).defer("summary"):
        return upload
    raise InputError(kind, "not_found", UNKNOWN[kind])
