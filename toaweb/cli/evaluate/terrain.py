"""`--terrain`, and what its files may leave unsaid."""

import argparse
from dataclasses import replace
from pathlib import Path

from errormaps.formats.readers import ReadError
from locator import Terrain
from toaweb.cli.stations import print_account, stop, way_out


def add_terrain_flags(parser: argparse.ArgumentParser) -> None:
    flags = parser.add_argument_group("terrain")
    formats = "heights: SRTM tiles, GeoTIFFs, a zip or a folder of them. May be repeated."
    flags.add_argument("--terrain", type=Path, action="append", metavar="FILE", help=formats)
    flags.add_argument("--terrain-unit", choices=("metres", "feet"), help="default: as the file says, or metres")
    flags.add_argument("--terrain-crs", metavar="EPSG", help="for a GeoTIFF that names no coordinate system")


def terrain_from(args: argparse.Namespace) -> Terrain | None:
    """Read the files, and say how on standard error. A refusal exits with status 2."""
    if not args.terrain:
        if args.terrain_unit or args.terrain_crs:
            stop(["--terrain-unit and --terrain-crs need --terrain."])
        return None
    from errormaps.formats.readers.heights import read_heights

    try:
        paths = [file for path in args.terrain for file in (sorted(path.glob("[!.]*.*")) if path.is_dir() else [path])]
        files = [(path, path.name.encode(errors="replace").decode()) for path in paths]
        found = read_heights(files, args.terrain_unit, args.terrain_crs)
    except OSError as error:
        stop([f"{error.filename}: {error.strerror}."])
    except ReadError as error:
        stop([error.message, *way_out(error, "terrain_")])
    print_account(found.diagnostics.reading.summary, found.diagnostics.problems(), "an upload to the service")
    return replace(found.terrain, name=args.terrain[0].name.encode(errors="replace").decode())
