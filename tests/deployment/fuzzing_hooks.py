"""Loaded by Schemathesis. Random ids would only ever meet a 404, so most requests are given real ones."""

import json
import os
import zlib
from pathlib import Path

import schemathesis

IDS = json.loads(os.environ["FUZZED_IDS"])
PRESET_IDS = {"shapes": "square_centre", "layouts": "rectangle5"}
INSIDE_THE_GRID = {"lat": 39, "lon": 116, "baseline_km": 100}
INSIDE_THE_GRID |= {"start_lat": 38, "start_lon": 115, "end_lat": 40, "end_lon": 117}

_called = set()


@schemathesis.hook
def before_call(context, case, kwargs):
    label, path, query = case.operation.label, case.path_parameters or {}, case.query or {}
    first = label not in _called
    _called.add(label)
    dice = zlib.crc32(repr((path, query)).encode())
    if "id" not in path or (dice % 5 == 0 and not first):
        return
    kind, subkind = case.path.split("/")[3:5]
    if case.path.endswith("/section/"):
        kind = "section"
    if kind == "studies" and case.path.split("/")[-1].startswith(("checks.", "measured.")):
        kind = "audit"
    if first and case.path.endswith("/join/"):
        case.body = {"name": "A", "region": {"type": "Polygon", "coordinates": [[[1, 1], [2, 1], [2, 2], [1, 1]]]}}
    if first and case.path.endswith("/heights/"):
        case.body = {"points": [{"lat": 39.5, "lon": 116.5}]}
    path["id"] = PRESET_IDS[subkind] if kind == "presets" else IDS[kind][-1 if case.method == "DELETE" else 0]
    if "index" in path and (first or dice % 2):
        path["index"] = 1
    if first or dice % 3 == 0:
        named = {parameter.name for parameter in case.operation.query}
        case.query = ({} if first else query) | {name: at for name, at in INSIDE_THE_GRID.items() if name in named}


@schemathesis.hook
def after_call(context, case, response):
    with Path(os.environ["FUZZED_STATUSES"]).open("a") as statuses:
        print(response.status_code, case.operation.label, file=statuses)
