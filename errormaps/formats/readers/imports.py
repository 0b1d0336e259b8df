"""A file to stations, a region or both: what `imports/` and the command read."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import shapely
from django.utils.translation import gettext as _

from locator import InputError, Region

from .catalogues.recognition import records_in
from .coordinates.datums import parse_crs
from .diagnostics import Diagnostics, Imported, ReadError
from .options import ReadOptions
from .parsers.detection import open_file
from .parsers.features import Contents
from .regions import Outlines, outline_in, read_key_places, read_region
from .stations import read_stations
from .tables import gc_paused
from .unpack.archives import unwrap


@gc_paused()
def read_file(data: bytes, filename: str = "", options: ReadOptions | None = None) -> Imported:
    """Read stations or a region from a file's bytes. Messages are in the active language.

    The format is told from the content, so `filename` may be left out. Raises ReadError if the file cannot be read;
    its code is "ambiguous" if setting an option would settle the matter.
    """
    options, diagnostics = options or ReadOptions(), Diagnostics()
    data = unwrap(data)
    _check_not_lightning(data, options, diagnostics)
    contents = open_file(data, options, diagnostics)
    if options.crs:
        contents.crs = parse_crs(options.crs)
    if options.kind == "key_places":
        places = _key_places(contents, options, diagnostics)
        return Imported([], None, diagnostics.problems(), vars(diagnostics.reading), key_places=places)
    if contents.lines:
        sentence = _("Lines skipped, being neither stations nor areas: %(count)d.")
        diagnostics.say(sentence % {"count": len(contents.lines)})
    stations: list[dict[str, Any]] = []
    inactive: list[int] = []
    region, districts, site_costs = None, None, None
    if options.kind == "region" or (options.kind is None and contents.areas and contents.table is None):
        region, districts = _region(contents, options, diagnostics)
    elif contents.table is not None:
        stations, inactive, site_costs = read_stations(contents.table, contents.crs, options, diagnostics)
        if contents.areas and options.kind is None and contents.saved_region:
            region, districts = _region(contents, ReadOptions(datum=options.datum), Diagnostics())
            diagnostics.say(_("The file's region was read too."))
        elif contents.areas and options.kind is None:
            diagnostics.say(_("The file also holds polygons. Import it as a region to use them."))
    elif contents.areas:
        raise ReadError("kind", "no_coordinates", _("The file holds polygons but no stations. Import it as a region."))
    else:
        raise ReadError("file", "no_coordinates", _("The file has no coordinates: it holds no points and no polygons."))
    return Imported(
        stations, region, diagnostics.problems(), vars(diagnostics.reading), districts, inactive, site_costs=site_costs
    )


def _check_not_lightning(data: bytes, options: ReadOptions, diagnostics: Diagnostics) -> None:
    """Strokes and pulses belong elsewhere. Whoever asks for stations in so many words gets them, with a warning."""
    code = None if options.columns else records_in(data)
    if code == "is_pulses":
        raise ReadError("file", code, _("This file holds pulses, not stations. Locate them on the Recordings page."))
    if code:
        message = _("This looks like located strokes, not stations. Add it as a catalogue, in the Region tab.")
        if code == "is_catalogue" and options.kind != "stations":
            raise ReadError("file", code, message)
        diagnostics.warn(None, code, message)


def _key_places(contents: Contents, options: ReadOptions, diagnostics: Diagnostics) -> list[dict[str, Any]]:
    places = []
    if contents.table is not None:
        for station in read_stations(contents.table, contents.crs, options, diagnostics)[0]:
            geometry = {"type": "Point", "coordinates": [station["lon"], station["lat"]]}
            places.append({"name": station["name"], "geometry": geometry})
    with _reporting_geometry_errors():
        places += read_key_places(contents, options, diagnostics)
    if not places:
        raise ReadError("file", "no_coordinates", _("The file holds no points, lines or polygons."))
    return places


@contextmanager
def _reporting_geometry_errors() -> Iterator[None]:
    try:
        yield
    except shapely.errors.GEOSException as error:
        message = _("The polygons are too irregular to be joined. Repair them in a GIS program.")
        raise ReadError("file", "bad_region", message) from error


def _region(contents: Contents, options: ReadOptions, diagnostics: Diagnostics) -> Outlines:
    if not contents.areas and contents.table and (outline := outline_in(contents.table, options, diagnostics)):
        contents, options = Contents(areas=[outline]), ReadOptions(datum=options.datum)
    if not contents.areas:
        message = _("The file holds no polygon. A region comes from GeoJSON, KML, KMZ or a zipped shapefile.")
        raise ReadError("file", "no_region", message)
    if contents.saved_region and options in (ReadOptions(), ReadOptions(kind="region")):
        with suppress(InputError):
            region = Region.from_geojson(contents.saved_region).to_geojson()
            districts = [
                {"name": name, "geometry": Region.from_geojson(geometry).to_geojson()}
                for name, geometry in contents.saved_districts
            ]
            return Outlines(region, districts or None)
    with _reporting_geometry_errors():
        return read_region(contents.areas, contents.crs, options, diagnostics)
