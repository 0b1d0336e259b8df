"""From a preset, a station file or a JSON request, and the flags, to a checked scenario."""

import argparse
import io
import json
import math
import os
import sys
from dataclasses import asdict, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings
from django.utils.translation import gettext

from errormaps.api.parsing import StrictJSONParser
from errormaps.api.serializers.scenarios import EvaluationRequestSerializer, SettingsSerializer, read_scenario
from errormaps.formats.readers import ReadError
from errormaps.formats.readers.unpack.encodings import decode
from errormaps.formats.writers.terminal import SENTENCES
from errormaps.models import NAME_LENGTH
from errormaps.refusals import Refusal
from errormaps.web.bodies import body_too_large
from errormaps.work import outlines
from locator import Grid, Scenario, Settings
from locator.inputs.grid import CELLS_A_SIDE, round_step
from locator.inputs.region import MAX_DISTRICTS
from locator.inputs.scenario import STORED, station_to_dict
from locator.presets import PRESETS
from toaweb.cli.evaluate.catalogue import catalogue_from
from toaweb.cli.evaluate.flags import SIDES, with_flags
from toaweb.cli.evaluate.terrain import terrain_from
from toaweb.cli.stations import read_path

Json = dict[str, Any]


class Request(NamedTuple):
    name: str
    scenario: Scenario


def read_request(args: argparse.Namespace) -> Request:
    if (args.layout is None) == (args.preset is None):
        raise Refusal(None, "invalid", str(SENTENCES["one_layout"]))
    # A folder may well be named after a preset: that is where its exports went.
    is_file = args.layout == "-" or (args.layout and os.path.exists(args.layout))  # noqa: PTH110 (never raises)
    preset = None
    if is_file and not (args.layout in PRESETS and Path(args.layout).is_dir()):
        body = _from_file(args)
    elif preset := PRESETS.get(args.preset or args.layout):
        stations = [station_to_dict(station) for station in preset.network]
        body = {"name": gettext(preset.name), "stations": stations, "grid": asdict(preset.grid)}
    else:
        names = {"name": args.preset or args.layout, "presets": ", ".join(PRESETS)}
        raise Refusal(None, "not_found", str(SENTENCES["no_such_layout"]) % names)
    body = with_flags(body, args)
    if args.region:
        imported = read_path(args.region, None, kind="region")
        body |= {"region": imported.region, "districts": None} | ({"grid": None} if preset else {})
        if imported.districts and len(imported.districts) <= MAX_DISTRICTS:
            # Names in the file add rows to the answer. They must not move the grid, and with it the other figures.
            body |= {"grid": body.get("grid") or _default_grid(body), "districts": imported.districts}
    elif args.place:
        from errormaps.formats.places.gazetteer import Gazetteer, region_of  # It brings every reader with it.

        place = Gazetteer().only(args.place)
        body |= region_of(place) | {"region_name": place.label[:NAME_LENGTH]} | ({"grid": None} if preset else {})
    if args.key_places:
        body["key_places"] = read_path(args.key_places, None, kind="key_places").key_places
    if args.grid or args.grid_step_deg is not None:
        body["grid"] = _grid(body, args)
    # An id in a request file names what a service stores, which this command cannot reach.
    scenario = read_scenario(body | {field: None for field in STORED if getattr(args, field)}, load=None)
    return Request(
        body.get("name") or "", replace(scenario, terrain=terrain_from(args), catalogue=catalogue_from(args))
    )


def _from_file(args: argparse.Namespace) -> Json:
    try:
        data = _read(args.layout)
    except OSError as error:
        raise Refusal(None, "unreadable", f"{args.layout}: {error.strerror}.") from None
    is_pipe = args.layout == "-" or not Path(args.layout).is_file()
    # The name of a file may hold bytes that are no text.
    named = {"name": "" if is_pipe else Path(args.layout).stem.encode(errors="replace").decode()[:100]}
    if (body := _as_request(data, args.encoding)) is not None:
        return named | body
    if is_pipe:
        # A pipe can be read only once.
        sys.stdin = io.TextIOWrapper(io.BytesIO(data))
    imported = read_path("-" if is_pipe else args.layout, args)
    return named | {"stations": _usable(imported.stations, with_flags({}, args)), "region": imported.region}


def _usable(stations: list[Json], flags: Json) -> list[Json]:
    """A list serves every method, so its columns that this one cannot use are passed over, with a note."""
    is_ideal = flags.get("method", Settings().method) == "linear"
    needs = {"availability": "--method weighted or bound"} if is_ideal else {}
    needs |= {"noise_ka": "--detection"} if is_ideal or flags.get("detection") is None else {}
    for field, flag in needs.items():
        if any(field in station for station in stations):
            print(f"The stations' {field} is not used: it needs {flag}.", file=sys.stderr)
    return [{field: value for field, value in station.items() if field not in needs} for station in stations]


def _read(name: str) -> bytes:
    with sys.stdin.buffer if name == "-" else Path(name).open("rb") as stream:
        data = stream.read(settings.TOAWEB_MAX_BODY_BYTES + 1)
    if len(data) > settings.TOAWEB_MAX_BODY_BYTES:
        raise body_too_large()
    return data


def _as_request(data: bytes, encoding: str | None) -> Json | None:
    """The request in a file that has settings beside its stations, even misspelt ones. Others are station lists."""
    if b"{" not in data[:1000]:
        return None
    try:
        text = decode(data, encoding).text
        document = json.loads(text)
    except (ReadError, ValueError, RecursionError):
        return None
    stations = document.get("stations") if isinstance(document, dict) else None
    if not isinstance(stations, list):
        return None
    known = list(SettingsSerializer().fields)
    is_evaluation = isinstance(document.get("settings"), dict)
    # A list of stations may well name its province under "region".
    keys = [key for key in document if not (key == "region" and isinstance(document[key], str))]
    has_settings = any(get_close_matches(key[:100], known, cutoff=0.8) for key in keys[:100] if key != "stations")
    if not (is_evaluation or has_settings or set(document) == {"name", "stations"}):
        return None
    body: Json = StrictJSONParser().parse(io.BytesIO(text.encode(errors="replace")))
    if is_evaluation:
        return {"name": body.get("name"), "stations": stations, **body["settings"]}
    return body if has_settings or EvaluationRequestSerializer(data=body).is_valid() else None


def _grid(body: Json, args: argparse.Namespace) -> Json:
    if args.grid:
        box = Grid(*args.grid, 1)  # type: ignore[call-arg]
        height, width = box.north - box.south, (box.east - box.west) % 360 or abs(box.east - box.west)
        fitted = round_step((math.sqrt(height * width) or max(height, width)) / (CELLS_A_SIDE - 1))
        bounds = dict(zip(SIDES, args.grid, strict=True))
    else:
        bounds, fitted = _default_grid(body), 0
    return bounds | {"step_deg": fitted if args.grid_step_deg is None else args.grid_step_deg}


def _default_grid(body: Json) -> Json:
    # Not read_scenario: the limits apply to the grid that is run, and this one may only lend its bounds.
    fields = EvaluationRequestSerializer.read(body)
    fields = {name: value for name, value in fields.items() if name not in ("name", *STORED)}
    return asdict(Scenario.from_dict(outlines.resolved(fields, has_database=False)).grid)
