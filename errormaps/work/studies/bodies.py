"""Between the body of a study request and the library's dataclasses."""

from dataclasses import asdict, fields
from typing import Any

from errormaps import Json
from locator import Grid, InputError, Network, Region, Settings
from locator.inputs.region import region_to_dict
from locator.inputs.scenario import (
    STORED,
    Load,
    pop_stored,
    settings_from_dict,
    station_to_dict,
    stations_from_dicts,
    stored_ids,
)
from locator.studies import BaselineStudy, OptimiseStudy, OutageStudy
from locator.studies.workload import Study

IN_SETTINGS = {"grid", "region", "districts", *STORED, *(field.name for field in fields(Settings))}


def read_study(body: Json, load: Load | None = None) -> Study:
    """From a body whose names and types have been checked. A null stands for the default."""
    given = {name: value for name, value in body.items() if value is not None and name not in ("name", "kind")}
    try:
        settings = dict(given.pop("settings", {}))
        grid_fields, region = settings.pop("grid", None), _area(settings.pop("region", None), "region")
        if (districts := settings.pop("districts", None)) or (region and districts is not None):
            region = Region.with_districts(districts, region)
        grid = None if grid_fields is None else Grid(**grid_fields)
        given |= pop_stored(settings, load)
        given |= {"settings": settings_from_dict(settings), "region": region}
        if body["kind"] == "baseline":
            if "centre" in given:
                given["centre"] = (given["centre"]["lat"], given["centre"]["lon"])
            return BaselineStudy(**given)
        stations = stations_from_dicts(given.pop("stations", []))
        if body["kind"] == "outage":
            return OutageStudy(Network(stations), grid=grid, **given)
        if "candidates" in given:
            named = [{"name": f"C{number}", **row} for number, row in enumerate(given["candidates"], start=1)]
            given["candidates"] = stations_from_dicts(list(named), "candidates")
        given |= {name: _area(given.get(name), name) for name in ("allowed", "excluded")}
        return OptimiseStudy(stations=stations, grid=grid, **given)
    except InputError as error:
        raise placed(error) from None


def placed(error: InputError) -> InputError:
    """The library names a setting by itself, but a study's request has it under `settings`."""
    return error.within("settings") if error.field.split(".")[0] in IN_SETTINGS else error


def body_of(study: Study) -> Json:
    """The request that gives this study again, with every default filled in."""
    settings = asdict(study.settings) | {
        "thresholds_km": list(study.settings.thresholds_km),
        "grid": None if isinstance(study, BaselineStudy) or not study.grid else asdict(study.grid),
        **region_to_dict(study.region),
        **stored_ids(study),
    }
    if isinstance(study, BaselineStudy):
        return {
            "kind": "baseline",
            "shape": study.shape,
            "centre": dict(zip(("lat", "lon"), study.centre, strict=True)),
            "baselines_km": list(study.baselines_km),
            "rotation_deg": study.rotation_deg,
            "sides": study.sides,
            "settings": settings,
        }
    shared = {"threshold_km": study.threshold_km, "settings": settings}
    if isinstance(study, OutageStudy):
        return {"kind": "outage", "stations": [station_to_dict(station) for station in study.network], **shared}
    return {
        "kind": "optimise",
        "stations": [station_to_dict(station) for station in study.stations],
        "add": study.add,
        "candidates": [station_to_dict(station) for station in study.candidates] if study.candidates else None,
        "allowed": study.allowed and study.allowed.to_geojson(),
        "excluded": study.excluded and study.excluded.to_geojson(),
        "min_spacing_km": study.min_spacing_km,
        "survive_outage": study.survive_outage,
        "objective": study.objective,
        **shared,
    }


def _area(geojson: Any, field: str) -> Region | None:
    """From GeoJSON, or a list of it."""
    if geojson is None or geojson == []:
        return None
    try:
        is_list = isinstance(geojson, list)
        return Region.from_geojson({"type": "FeatureCollection", "features": geojson} if is_list else geojson)
    except InputError as error:
        raise InputError(field, error.code, error.message.template, **error.message.params) from None
