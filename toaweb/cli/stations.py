"""`toaweb stations FILE`, and the reading options that other commands share with it."""

import argparse
import json
import sys
import unicodedata
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from errormaps.formats.readers.options import CHOICES, HELP, ReadOptions
from toaweb.cli.console import quoted

if TYPE_CHECKING:
    from errormaps.formats.readers import Imported, Problem, ReadError

_MAX_PROBLEMS_PRINTED = 50
_MAX_GROUP_VALUES_PRINTED = 40


def add_parser(subparsers: Any) -> None:
    summary = "show how a station list or a region file is read"
    parser = subparsers.add_parser("stations", help=summary, description=summary.capitalize() + ".")
    parser.add_argument("file", help="a station list or a region; - for standard input")
    parser.add_argument("--json", action="store_true", help="print what POST imports/ would answer")
    add_reading_options(parser).add_argument("--kind", choices=CHOICES["kind"], help=HELP["kind"])
    parser.set_defaults(run=run)


def add_reading_options(parser: argparse.ArgumentParser) -> Any:
    """Add a flag for each reading option, for `read_path` to use. Returns their argument group."""
    flags = parser.add_argument_group("reading the stations")
    for name, description in HELP.items():
        if name != "kind":
            action = "append" if name == "group" else "store"
            flags.add_argument(flag_for(name), choices=CHOICES.get(name), action=action, help=description)
    return flags


def read_path(path: str | Path, args: argparse.Namespace | None, kind: str | None = "stations") -> "Imported":
    """Read a file without its inactive stations, and say how on standard error. A refusal exits with status 2."""
    imported = _read(path, args, kind)
    print_account(imported.reading["summary"], imported.problems)
    if imported.inactive:
        column = quoted(imported.reading["columns"]["active"])
        note = f"Inactive stations left out: {len(imported.inactive)}. To take them, choose with --group-by {column}."
        print(note, file=sys.stderr)
    return replace(imported, stations=imported.active_stations, inactive=[], site_costs=None)


def run(args: argparse.Namespace) -> None:
    imported = _read(args.file, args, args.kind)
    if args.json:
        print(json.dumps(imported.to_dict(), indent=1, ensure_ascii="utf" not in (sys.stdout.encoding or "").lower()))
        return
    print_account(imported.reading["summary"], imported.problems)
    for group in imported.reading["groups"]:
        values = [f"{entry['value']} ({entry['count']})" for entry in group["values"]]
        more = ", …" * (len(values) > _MAX_GROUP_VALUES_PRINTED)
        listed = ", ".join(values[:_MAX_GROUP_VALUES_PRINTED])
        print(f"--group-by {quoted(group['column'])} --group: {listed}{more}", file=sys.stderr)
    stations = [dict(station) for station in imported.stations]
    for index in imported.inactive:
        stations[index]["active"] = "no"
    for station, cost in zip(stations, imported.site_costs or [], strict=False):
        station["site_cost"] = cost
    lines = _station_table(stations) if stations else [json.dumps(imported.key_places or imported.region)]
    # A console in another code page must not lose the whole list to one name.
    encoding = sys.stdout.encoding or "utf-8"
    print("\n".join(lines).encode(encoding, "replace").decode(encoding))


def _read(path: str | Path, args: argparse.Namespace | None, kind: str | None) -> "Imported":
    from django.conf import settings

    from errormaps.formats.readers import ReadError, read_file

    given = {field.name: getattr(args, field.name, None) for field in fields(ReadOptions)}
    options: dict[str, Any] = given | {"kind": kind, "group": tuple(given["group"] or ())}
    try:
        with sys.stdin.buffer if str(path) == "-" else Path(path).open("rb") as stream:
            data = stream.read(settings.TOAWEB_MAX_BODY_BYTES + 1)
        return read_file(data, Path(path).name, ReadOptions(**options))
    except OSError as error:
        stop([f"{path}: {error.strerror}."])
    except ReadError as error:
        lines = way_out(error)
        if lines and args is None:
            command = f"toaweb stations {quoted(str(path))} --kind region {flag_for(error.field)} …"
            lines.append(f"Convert it first: {command} > region.geojson")
        if error.first_rows and (error.field == "columns" or error.code == "no_coordinates"):
            advice = "Name the columns with --columns LAT,LON,NAME. If these are cut wrongly, see --separator."
            lines += [advice, *numbered_columns(error.first_rows)]
        stop([f"{path}: {error.message}", *lines])


def numbered_columns(first_rows: list[dict[str, Any]]) -> list[str]:
    width = max(len(row["cells"]) for row in first_rows)
    rows = [{str(number): cell for number, cell in enumerate(row["cells"], 1)} for row in first_rows]
    return _station_table([dict.fromkeys(map(str, range(1, width + 1)), "") | row for row in rows])


def way_out(error: "ReadError", prefix: str = "") -> list[str]:
    if error.field in ("file", "kind"):
        return []
    flag = flag_for(prefix + error.field)
    return [f"  {flag} {quoted(choice.value)}    {choice.label}" for choice in error.choices] or [f"  See {flag}."]


def stop(lines: list[str]) -> NoReturn:
    print("\n".join(lines), file=sys.stderr)
    raise SystemExit(2)


def flag_for(option: str) -> str:
    return "--" + option.replace("_", "-")


def print_account(summary: list[str], problems: list["Problem"], rest: str = "`toaweb stations --json`") -> None:
    problems = sorted(problems, key=lambda problem: problem.severity)
    lines = [f"{problem.severity}: {problem.message}" for problem in problems[:_MAX_PROBLEMS_PRINTED]]
    if len(problems) > len(lines):
        lines.append(f"… and {len(problems) - len(lines)} more; {rest} lists them.")
    print("\n".join([*summary, *lines]), file=sys.stderr)


def _station_table(stations: list[dict[str, Any]]) -> list[str]:
    keys = list({key: None for station in stations for key in station})
    rows = [keys, *([_cell(key, station.get(key)) for key in keys] for station in stations)]
    widths = [max(_screen_width(row[column]) for row in rows) for column in range(len(keys))]
    lines = []
    for name, *numbers in rows:
        cells = (number.rjust(width) for number, width in zip(numbers, widths[1:], strict=True))
        lines.append("  ".join([name + " " * (widths[0] - _screen_width(name)), *cells]).rstrip())
    return lines


def _cell(key: str, value: Any) -> str:
    if isinstance(value, str):
        return " ".join(value.split())
    return "" if value is None else f"{value:.6f}" if key in ("lat", "lon") else f"{value:g}"


def _screen_width(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)
