"""`--catalogue` and its filters."""

import argparse
from dataclasses import fields
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from errormaps.formats.readers import ReadError, ReadOptions, options
from errormaps.formats.readers.catalogues.options import CHOICES, HELP, READING, StrokeOptions
from toaweb.cli.stations import flag_for, numbered_columns, print_account, stop, way_out

if TYPE_CHECKING:
    from locator import Catalogue

PREFIX = "catalogue_"


def add_catalogue_flags(parser: argparse.ArgumentParser) -> None:
    flags = parser.add_argument_group("the share of strokes covered")
    formats = "located strokes: ADTD text, Vaisala CSV or UALF, LMA files or a table. May be repeated."
    flags.add_argument("--catalogue", type=Path, action="append", metavar="FILE", help=formats)
    for name, description in HELP.items():
        kind: dict[str, Any] = {"choices": CHOICES[name]} if name in CHOICES else {"type": _day, "metavar": "DAY"}
        kind = {"metavar": "MARKS"} if name == "stroke_columns" else kind
        flags.add_argument(flag_for(PREFIX + name), help=description, **kind)
    for name in READING:
        like = f"As {flag_for(name)}, for the catalogue."
        flags.add_argument(flag_for(PREFIX + name), choices=options.CHOICES.get(name), metavar=name.upper(), help=like)


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a day such as 2024-06-01") from None


def catalogue_from(args: argparse.Namespace) -> "Catalogue | None":
    """Read the files, and say how on standard error. A refusal exits with status 2."""
    given = {name: value for name in (*HELP, *READING) if (value := getattr(args, PREFIX + name))}
    if not args.catalogue:
        if given:
            stop([f"{flag_for(PREFIX + next(iter(given)))} needs --catalogue."])
        return None
    from errormaps.formats.readers.catalogues.reading import read_catalogue

    wanted = StrokeOptions(
        **{field.name: given.pop(field.name) for field in fields(StrokeOptions) if field.name in given}
    )
    name = args.catalogue[0].name.encode(errors="replace").decode()
    try:
        paths = [file for path in args.catalogue for file in (sorted(path.iterdir()) if path.is_dir() else [path])]
        found = read_catalogue([(path, path.name) for path in paths], ReadOptions(**given), wanted)
    except OSError as error:
        stop([f"{error.filename}: {error.strerror}."])
    except ReadError as error:
        is_shown = error.first_rows and (error.field.endswith("columns") or error.code == "no_dates")
        stop(
            [
                f"{name}: {error.message}",
                *way_out(error, PREFIX),
                *(numbered_columns(error.first_rows) if is_shown else []),
            ]
        )
    print_account(found.reading["summary"], found.problems, "an upload to the service")
    return found.catalogue(name)
