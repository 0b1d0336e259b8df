"""Between JSON and the library's dataclasses: the parts that the kinds share."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Any

from errormaps import Json
from errormaps.studies.interface import Asked
from errormaps.work import outlines
from errormaps.work.outlines import SPELT_OUT
from locator import Grid, InputError, Region, Settings, Station
from locator.inputs.region import region_from_dict, region_to_dict
from locator.inputs.scenario import (
    STORED,
    Load,
    pop_stored,
    settings_from_dict,
    settings_to_dict,
    station_to_dict,
    stored_ids,
)

IN_SETTINGS = {"grid", "region", "districts", "place", "outline", *STORED, *(field.name for field in fields(Settings))}


def read_body(read: Callable[[Json], Asked], body: Json, load: Load | None = None) -> Asked:
    """From a body whose names and types have been checked. A null stands for the default."""
    given = {
        name: value for name, value in body.items() if value is not None and name not in ("name", "bureau", "kind")
    }
    try:
        settings = dict(given.pop("settings", {}))
        if isinstance(parts := settings.get("region"), list):
            settings["region"] = {"type": "FeatureCollection", "features": parts} if parts else None
        settings = outlines.resolved(settings)
        region = region_from_dict({name: settings.pop(name, None) for name in SPELT_OUT})
        grid = settings.pop("grid", None)
        given |= {"grid": None if grid is None else Grid(**grid), "region": region} | pop_stored(settings, load)
        return read(given | {"settings": settings_from_dict(settings)})
    except InputError as error:
        raise placed(error) from None


def placed(error: InputError) -> InputError:
    """The library names a setting by itself, but a study's request has it under `settings`."""
    return error.within("settings") if error.field.split(".")[0] in IN_SETTINGS else error


def read_area(geojson: Any, field: str) -> Region | None:
    """From GeoJSON, or a list of it."""
    if geojson is None or geojson == []:
        return None
    try:
        is_list = isinstance(geojson, list)
        return Region.from_geojson({"type": "FeatureCollection", "features": geojson} if is_list else geojson)
    except InputError as error:
        raise InputError(field, error.code, error.message.template, **error.message.params) from None


def settings_body(asked: Any, grid: Grid | None) -> Json:
    """A request's `settings`, from a study's `settings`, `region`, `terrain` and `catalogue`."""
    return {
        **settings_to_dict(asked.settings),
        "grid": plain(grid),
        **region_to_dict(asked.region),
        **stored_ids(asked),
    }


def plain(value: Any) -> Any:
    """Stations, dataclasses and tuples as JSON."""
    if isinstance(value, Station):
        return station_to_dict(value)
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    return [plain(item) for item in value] if isinstance(value, tuple | list) else value
