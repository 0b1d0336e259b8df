"""The command's flags, and the request fields that they set."""

import argparse
from pathlib import Path
from typing import Any

from locator.inputs.layers import MAP_LAYERS
from locator.inputs.parameters import NUMBERS, PARAMETERS
from locator.inputs.scenario import settings_to_dict
from locator.inputs.settings import METHODS, SECTIONS, Settings
from locator.presets import STARTING_POINTS
from toaweb.cli.console import add_language_option
from toaweb.cli.evaluate.catalogue import add_catalogue_flags
from toaweb.cli.evaluate.terrain import add_terrain_flags
from toaweb.cli.stations import add_reading_options

SIDES = ("south", "north", "west", "east")
EXAMPLES = """examples:
  toaweb evaluate rectangle5
  toaweb evaluate stations.xlsx --starting-point real --place 四川 --key-places airports.csv --out results
  toaweb evaluate stations.csv --method weighted --bearing-error-deg 0.5 --range-km 300 --region hubei.kml
"""


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="toaweb evaluate",
        usage="%(prog)s (FILE | PRESET) [options]",
        description="Print a layout's covered areas, equivalent radii and warnings, and write its exports.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    source = "a station file, a JSON request with its settings, - for standard input, or a preset"
    parser.add_argument("layout", nargs="?", metavar="FILE | PRESET", help=source)
    parser.add_argument("--preset", metavar="ID", help="one of the paper's layouts, on the paper's grid")
    parser.add_argument("--list-presets", action="store_true", help="list them")
    layers = f"what the maps show: {', '.join(MAP_LAYERS)}; default: the error that counts"
    parser.add_argument("--layer", choices=MAP_LAYERS, metavar="LAYER", help=layers)
    add_request_flags(parser, "evaluation")
    return parser


def add_request_flags(parser: argparse.ArgumentParser, result: str) -> None:
    """Those that `toaweb audit` has too."""
    parser.add_argument("--threads", type=_count, metavar="N", help="default: as TOAWEB_THREADS says")

    output = parser.add_argument_group("output")
    output.add_argument("--out", type=Path, metavar="DIR", help="write every export into this folder")
    output.add_argument("--json", action="store_true", help=f"print the {result} as the API gives it")
    output.add_argument("--name", help="the title of the maps and the report")
    add_language_option(output)

    settings = parser.add_argument_group("settings (these win over a request file's)")
    settings.add_argument(
        "--starting-point", choices=STARTING_POINTS, help="the kind of network; other flags change it"
    )
    settings.add_argument("--error-measure", choices=("mean", "median"), help="the error that counts; default: mean")
    settings.add_argument("--method", choices=METHODS, help="default: linear")
    settings.add_argument("--thresholds-km", type=_numbers, nargs="+", metavar="KM", help="such as 1,5 (the default)")
    for section in SECTIONS:
        settings.add_argument(
            f"--{section}", action="store_true", help=f"model {section}; any --{section}-… flag does too"
        )
    for name in NUMBERS:
        parameter = PARAMETERS[name]
        default = "" if parameter.default is None else f"; default {parameter.default:g}"
        meaning = f"{parameter.label} ({parameter.unit}){default}".replace(" ()", "")
        kind = int if parameter.integer else float
        settings.add_argument(flag_of(name), dest=name, type=kind, metavar="N", help=meaning[0].lower() + meaning[1:])
    bounds = "the outer cells' centres; default: fitted to the stations and the region"
    settings.add_argument("--grid", type=float, nargs=4, metavar=tuple(map(str.upper, SIDES)), help=bounds)
    settings.add_argument("--grid-step-deg", type=float, metavar="N", help="default: about 141 cells a side")
    area = settings.add_mutually_exclusive_group()
    area.add_argument("--region", metavar="FILE", help="the area to serve: GeoJSON, KML, KMZ or a zipped shapefile")
    area.add_argument("--place", metavar="NAME", help="the area to serve, with its districts: such as 湖北 or Wuhan")
    settings.add_argument("--key-places", metavar="FILE", help="points, lines or polygons that each pass or fail")
    add_terrain_flags(parser)
    add_catalogue_flags(parser)
    add_reading_options(parser)


def flag_of(field: str) -> str:
    return "--" + field.replace("_", "-").replace(".", "-")


def with_flags(body: dict[str, Any], args: argparse.Namespace) -> dict[str, Any]:
    """The request with every setting that a flag gives, the grid and the region apart."""
    if args.starting_point:
        point, usual = settings_to_dict(STARTING_POINTS[args.starting_point].settings), settings_to_dict(Settings())
        body = body | {name: value for name, value in point.items() if value != usual[name]}
    given = {
        name: value
        for name in ("name", "method", "error_measure", *NUMBERS)
        if (value := getattr(args, name)) is not None
    }
    for section in SECTIONS:
        numbers = {name.partition(".")[2]: given.pop(name) for name in list(given) if name.startswith(f"{section}.")}
        if getattr(args, section) or numbers:
            own = body.get(section)
            given[section] = (own if isinstance(own, dict) else {}) | numbers
    if args.thresholds_km:
        given["thresholds_km"] = [km for word in args.thresholds_km for km in word]
    return body | given


def _numbers(text: str) -> list[float]:
    try:
        return [float(part) for part in text.strip(",").split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of numbers such as 1,5") from None


def _count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 1024:
        raise argparse.ArgumentTypeError("give a whole number from 1 to 1024")
    return int(text)
