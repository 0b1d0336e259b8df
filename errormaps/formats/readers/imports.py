"""A file to stations, a region or both: what `imports/` and the command read."""

from contextlib import suppress
from typing import Any

import shapely
from django.utils.translation import gettext as _

from locator import InputError, Region

from .coordinates.datums import parse_crs
from .diagnostics import Diagnostics, Imported, ReadError
from .options import ReadOptions
from .parsers.detection import open_file
from .parsers.features import Contents
from .regions import Outlines, read_region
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
    contents = open_file(unwrap(data), options, diagnostics)
    if options.crs:
        contents.crs = parse_crs(options.crs)
    if contents.lines_skipped:
        diagnostics.say(
            _("Lines skipped, being neither stations nor areas: %(count)d.") % {"count": contents.lines_skipped}
        )
    stations: list[dict[str, Any]] = []
    inactive: list[int] = []
    region, districts = None, None
    if options.kind == "region" or (options.kind is None and contents.areas and contents.table is None):
        region, districts = _region(contents, options, diagnostics)
    elif contents.table is not None:
        stations, inactive = read_stations(contents.table, contents.crs, options, diagnostics)
        if contents.areas and options.kind is None and contents.saved_region:
            region, districts = _region(contents, ReadOptions(datum=options.datum), Diagnostics())
            diagnostics.say(_("The file's region was read too."))
        elif contents.areas and options.kind is None:
            diagnostics.say(_("The file also holds polygons. Import it as a region to use them."))
    elif contents.areas:
        raise ReadError("kind", "no_coordinates", _("The file holds polygons but no stations. Import it as a region."))
    else:
        raise ReadError("file", "no_coordinates", _("The file has no coordinates: it holds no points and no polygons."))
    return Imported(stations, region, diagnostics.problems(), vars(diagnostics.reading), districts, inactive)


def _region(contents: Contents, options: ReadOptions, diagnostics: Diagnostics) -> Outlines:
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
    try:
        return read_region(contents.areas, contents.crs, options, diagnostics)
    except shapely.errors.GEOSException as error:
        message = _("The polygons are too irregular to be joined. Repair them in a GIS program.")
        raise ReadError("file", "bad_region", message) from error
