"""`toaweb locate STATIONS PULSES`: events go to standard output; notes and errors to standard error."""

import argparse
import io
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from toaweb.cli.console import add_language_option
from toaweb.cli.stations import add_reading_options, read_path

if TYPE_CHECKING:
    from errormaps.formats.readers.pulses import PulseTable

MOST_LISTED = 20
SETTINGS = {
    "timing_error_us": "of stations that have none of their own",
    "bearing_error_deg": "of stations that have none of their own",
    "range_km": "of stations that have none of their own",
    "min_pair_difference_us": "the linear method's pair rule",
    "min_stations": "leave out strokes that fewer heard",
    "source_altitude_km": "locate in three dimensions; the number, such as 7, only goes into --plan",
}


def add_parser(subparsers: Any) -> None:
    summary = "sort recorded pulses into strokes and locate them"
    parser = subparsers.add_parser("locate", help=summary, description=summary.capitalize() + ".")
    parser.add_argument("stations", help="a station list, in any form that `toaweb stations` reads")
    parser.add_argument("pulses", help="a CSV file: station,time[,type,polarity,bearing_deg]; - for standard input")
    parser.add_argument("--method", choices=["weighted", "linear"], help="default: weighted")
    for name, description in SETTINGS.items():
        parser.add_argument("--" + name.replace("_", "-"), type=float, metavar="N", help=description)
    parser.add_argument("--calibrate", action="store_true", help="measure the offsets and timing errors, and use them")
    parser.add_argument(
        "--plan", type=Path, metavar="FILE", help="calibrate, and write the measured network for `toaweb evaluate FILE`"
    )
    parser.add_argument("--json", action="store_true", help="print what POST locate/ would answer, not CSV")
    parser.add_argument("--out", type=Path, metavar="FILE", help="write the events here; as JSON if it ends in .json")
    parser.add_argument("--unmatched", type=Path, metavar="FILE", help="write the unmatched pulses here, as CSV")
    add_language_option(parser)
    flags = parser.add_argument_group("reading the pulses")
    flags.add_argument("--zone", help="of times that state none, such as +08:00; default: UTC")
    flags.add_argument("--pulses-encoding", metavar="NAME", help="such as gb18030; default: detected")
    flags.add_argument("--skip-bad-rows", action="store_true", help="go on without the rows that cannot be read")
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from django.utils import translation

    from errormaps.formats.writers.events import events_csv, unmatched_csv
    from errormaps.refusals import Refusal
    from errormaps.work.locating import NO_PLAN, SAME_FILE, account, located_json, located_result
    from locator import InputError

    paths = [Path(name).resolve() for name in (args.stations, args.pulses, args.out, args.unmatched, args.plan) if name]
    with translation.override(args.lang):
        if len(set(paths)) < len(paths):
            _stop(str(SAME_FILE))
        imported = read_path(args.stations, args)
        stations = imported.stations
        table = _read_pulses(args, [station["name"] for station in stations])
        options = {name: value for name in ("method", *SETTINGS) if (value := getattr(args, name)) is not None}
        options["calibrate"] = bool(args.calibrate or args.plan)
        options["inactive"] = [stations[index]["name"] for index in imported.inactive]
        try:
            reply = located_json(located_result(list(stations), table.pulses, options))
        except InputError as error:
            _stop(f"toaweb locate: {error.field}: {Refusal.of(error)}")
        for pulse in reply["unmatched"]:
            pulse["row"] = table.rows[pulse["index"]]
        as_json = args.json or (args.out and args.out.suffix.lower() == ".json")
        if as_json:
            _write(args.out, json.dumps(reply, ensure_ascii=not args.out) + "\n", "utf-8")
        else:
            _write(args.out, events_csv(reply["events"]))
        if args.unmatched:
            _write(args.unmatched, unmatched_csv(reply["unmatched"]))
        listed = 0 if as_json or args.unmatched else MOST_LISTED
        print("\n".join(account(reply, len(table.pulses), listed)), file=sys.stderr)
        if args.plan and not reply["calibration"]:
            _stop(str(NO_PLAN), status=1)
        if args.plan:
            _write(args.plan, json.dumps(reply["calibration"]["plan"], indent=1, ensure_ascii=False) + "\n", "utf-8")


def _read_pulses(args: argparse.Namespace, names: list[str]) -> "PulseTable":
    from django.conf import settings

    from errormaps.formats.readers import ReadError
    from errormaps.formats.readers.pulses import read_pulses
    from errormaps.work.locating import BAD_ROWS

    try:
        with sys.stdin.buffer if args.pulses == "-" else Path(args.pulses).open("rb") as stream:
            data = stream.read(settings.TOAWEB_MAX_BODY_BYTES + 1)
        table = read_pulses(data, names, zone=args.zone, encoding=args.pulses_encoding)
    except OSError as error:
        _stop(f"{args.pulses}: {error.strerror}.")
    except ReadError as error:
        _stop(f"{args.pulses}: {error.message}")
    problems = sorted(table.problems, key=lambda problem: problem.severity)
    lines = [f"{problem.severity}: {problem.message}" for problem in problems[:MOST_LISTED]]
    for line in [*table.summary, *lines, *["…"] * (len(problems) > len(lines))]:
        print(f"{args.pulses}: {line}", file=sys.stderr)
    if problems and problems[0].severity == "error" and not args.skip_bad_rows:
        _stop(str(BAD_ROWS))
    return table


def _write(path: Path | None, text: str, encoding: str = "utf-8-sig") -> None:
    """A CSV file gets a byte order mark, without which Excel reads it in the system's code page."""
    try:
        if path:
            path.write_text(text, encoding)
        else:
            console = sys.stdout.encoding or "utf-8"
            print(text.encode(console, "replace").decode(console), end="", flush=True)
    except BrokenPipeError:
        sys.stdout = io.StringIO()  # Or Python would complain once more as it exits.
    except OSError as error:
        _stop(f"{path}: {error.strerror}.", status=1)


def _stop(message: str, status: int = 2) -> NoReturn:
    print(message, file=sys.stderr)
    raise SystemExit(status)
