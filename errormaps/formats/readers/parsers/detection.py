"""What kind of file this is, going by its content: names and endings are too often wrong."""

import io
import re
from dataclasses import replace

from django.conf import settings
from django.utils.translation import gettext as _

from ..diagnostics import Diagnostics, ReadError, excerpt
from ..options import ReadOptions
from ..tables import Table, printable
from ..unpack.archives import ZIP_STARTS, Archive
from ..unpack.encodings import decode
from .delimited import SPACES, split_table
from .features import Contents
from .gdal_formats import read_geopackage, read_gpx, read_shapefile
from .json_documents import looks_like_json, read_json
from .kml import read_kml
from .lma import is_lma, read_lma, read_loc
from .micaps import is_micaps, read_micaps
from .own_exports import own_csv
from .pasted import labelled_values, transpose_if_needed, without_wrapping
from .safe_xml import declared_encoding, parse_xml, tag
from .sheet_choice import choose_member, choose_sheet
from .workbook import Workbook

_OLD_OFFICE, _SHAPEFILE = b"\xd0\xcf\x11\xe0", b"\x00\x00\x27\x0a"
_FENCE = re.compile(r"^```\w{0,20}[ \r]*$", re.MULTILINE)
_XML = re.compile(r"\s*<(?:[?!]|(?:\w+:)?(?:kml|Document|Folder|Placemark|html|table|gpx)\b|[\w:]+ xmlns)", re.I)
# Formats that are not read: by a file's first bytes, and by the names in a zip archive.
_OTHER_FILES = {
    "PDF": rb"%PDF-", "RTF": rb"{\\rtf", "RAR": rb"Rar!\x1a", "7z": rb"7z\xbc\xaf", "bzip2": rb"BZh\d1AY",
    "xz": rb"\xfd7zXZ", "tar": rb".{257}ustar[\0 ][0 ][0\0]", "PNG": rb"\x89PNG", "JPEG": rb"\xff\xd8\xff",
    "TIFF": rb"II[*+]\0|MM\0[*+]", "NetCDF": rb"CDF[\1\2\5]", "HDF5 / NetCDF-4": rb"\x89HDF", "Parquet": rb"PAR1\x15",
    "GRIB": rb"GRIB...[\1\2]", "BUFR": rb"BUFR...[\2-\4]", "FlatGeobuf": rb"fgb\x03", "MATLAB": rb"MATLAB \d\.\d MAT",
    "Access": rb"\0\x01\0\0Standard", "dBASE (.dbf)": rb"[\3\x30\x83].[\1-\14][\1-\37]...\0", "GIF": rb"GIF8[79]a",
    "AutoCAD DWG": rb"AC10\d\d\0", "AutoCAD DXF": rb"\s*(?:999\r?\n[^\n]*\s+)?0\s+SECTION\s+2\s",
    "MapInfo": rb"(?i:!table\s|version \d+\s+charset)", "SQLite": rb"SQLite format 3",
    "ERDAS Imagine": rb"EHFA_HEADER_TAG", "ESRI grid": rb"(?i:\s*ncols\s+\d+\s+nrows\s)",
}  # fmt: skip
_OTHER_ARCHIVES = {
    "Word": r"^word/document", "PowerPoint": r"^ppt/", "OpenDocument": r"^content\.xml", "Apple Numbers": r"\.iwa$",
    "Esri file geodatabase": r"\.gdbtable$", "MapInfo": r"\.mif$", "MapGIS": r"\.w[tlp]$",
}  # fmt: skip
_WORKBOOKS = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb"}
_TITLES = {"geojson": "GeoJSON", "topojson": "TopoJSON", "gpkg": "GeoPackage"}


def is_binary(start: bytes) -> bool:
    """Whether a file that begins so is no plain table, but one that `open_file` reads or refuses by its name."""
    return start.startswith((*ZIP_STARTS, _OLD_OFFICE, _SHAPEFILE)) or _other_format(start) is not None


def _other_format(data: bytes) -> str | None:
    return next((title for title, start in _OTHER_FILES.items() if re.match(start, data[:1000], re.DOTALL)), None)


def open_file(data: bytes, options: ReadOptions, diagnostics: Diagnostics) -> Contents:
    archive = None
    # One archive in another is a zipped workbook or KMZ; deeper than that is nobody's station list.
    for _depth in range(2):
        if not data.startswith(ZIP_STARTS):
            break
        archive = Archive(
            io.BytesIO(data), settings.TOAWEB_MAX_UNPACKED_BYTES, archive.unpacked_bytes if archive else 0
        )
        kind = next((kind for part, kind in _WORKBOOKS.items() if archive.find(part)), None)
        if kind or (archive.find("mimetype") and b"opendocument.spreadsheet" in archive.read("mimetype")):
            return _open_workbook(archive, kind or "ods", options, diagnostics)
        for title, pattern in _OTHER_ARCHIVES.items():
            if not any(".shp" in name.lower() for name in archive.names) and any(
                map(re.compile(pattern, re.I).search, archive.names)
            ):
                raise _not_read(title)
        name = choose_member(archive, options, diagnostics)
        if name.lower().endswith(".shp"):
            diagnostics.reading.format = "shapefile"
            return read_shapefile(archive, name, options, diagnostics)
        data = archive.read(name)
        options = replace(options, sheet=None) if len(diagnostics.reading.sheets) > 1 else options
    if data.startswith(_OLD_OFFICE):
        if "WordDocument".encode("utf-16-le") in data and "Workbook".encode("utf-16-le") not in data:
            raise _not_read("Word")
        return _open_workbook(data, "xls", options, diagnostics)
    if data.startswith(b"SQLite format 3") and b"gpkg_geometry_columns" in data:
        return _read_as("gpkg", read_geopackage(data, options, diagnostics), diagnostics)
    if data.startswith(_SHAPEFILE):
        message = _("This is one part of a shapefile. Zip its .shp, .dbf, .prj and .cpg files together, and use that.")
        raise ReadError("file", "unsupported_format", message)
    if other := _other_format(data):
        raise _not_read(other)
    text, encoding, doubtful = decode(data, options.encoding, declared=declared_encoding(data))
    if not text or text.isspace():
        raise ReadError("file", "empty", _("The file is empty."))
    contents = _open_text(text, archive, options, diagnostics)
    diagnostics.say_encoding(encoding, doubtful)
    return contents


def _open_workbook(source: Archive | bytes, kind: str, options: ReadOptions, diagnostics: Diagnostics) -> Contents:
    diagnostics.reading.format = kind
    return Contents(choose_sheet(Workbook(source, kind, diagnostics), options, diagnostics))


def _read_as(kind: str, contents: Contents, diagnostics: Diagnostics) -> Contents:
    diagnostics.reading.format = kind
    diagnostics.say(_("Read as %(format)s.") % {"format": _TITLES.get(kind, kind.upper())})
    return contents


def _open_text(text: str, archive: Archive | None, options: ReadOptions, diagnostics: Diagnostics) -> Contents:
    reading = diagnostics.reading
    if "```" in text[:200]:
        text = _FENCE.sub("", text)
    if _XML.match(text[:1000]):
        if re.search(r"<(?:html|table|workbook)\b", text[:2000], re.I) and not re.search("kml|<gpx", text[:2000]):
            raise _not_read("Excel 2003 XML" if "<Workbook" in text[:2000] else "HTML")
        root = parse_xml(text)
        if tag(root) == "gpx":
            return _read_as("gpx", read_gpx(root), diagnostics)
        if tag(root) not in ("kml", "Document", "Folder", "Placemark"):
            raise _not_read("GML" if "opengis.net/gml" in text[:5000] else f"XML <{excerpt(tag(root))}>")
        return _read_as("kmz" if archive else "kml", read_kml(root, archive, diagnostics), diagnostics)
    if looks_like_json(text):
        contents = read_json(text, options, diagnostics)
        return _read_as(reading.format, contents, diagnostics)
    if table := own_csv(text):
        reading.format, reading.separator = "csv", ","
        diagnostics.say(_("Read as %(format)s.") % {"format": "stations.csv"})
        return Contents(table)
    text = printable(text.replace("\x0c", " "))
    if is_lma(text):
        reading.format = "lma"
        return Contents(read_lma(text, diagnostics))
    if is_micaps(text):
        reading.format = "micaps"
        return Contents(read_micaps(text, diagnostics))
    if not options.separator and (table := read_loc(text, diagnostics)):
        reading.format = "lma"
        return Contents(table)
    if not options.separator and (table := labelled_values(text)):
        reading.format = "text"
        diagnostics.say(_("Read as a list of labelled values."))
        return Contents(table)
    rows, separator = split_table(text if options.separator else without_wrapping(text), options.separator)
    describe_separator(separator, diagnostics)
    return Contents(Table(transpose_if_needed(rows), loose=separator == SPACES))


def describe_separator(separator: str, diagnostics: Diagnostics) -> None:
    reading = diagnostics.reading
    reading.separator = separator
    reading.format = {SPACES: "text", "\t": "tsv"}.get(reading.separator, "csv")
    sentences = {SPACES: _("Read as a table with spaces between the columns."), "\t": _("Read as a table with tabs.")}
    other = _("Read as a table with “%(separator)s” between the columns.") % {"separator": reading.separator}
    diagnostics.say(sentences.get(reading.separator, other))


def _not_read(title: str) -> ReadError:
    if title in ("RAR", "7z", "bzip2", "xz", "tar"):
        advice = _("Unpack it, or pack it again as a zip file.")
    elif title in ("PDF", "RTF", "Word", "PowerPoint", "OpenDocument"):
        advice = _("Copy its table and paste that.")
    elif title in ("HTML", "Excel 2003 XML", "Apple Numbers", "dBASE (.dbf)"):
        advice = _("Open it in a spreadsheet program and save it as .xlsx or CSV.")
    elif title in ("TIFF", "ERDAS Imagine", "ESRI grid"):
        advice = _("If it holds heights, add it as a terrain: Region → Add heights.")
    else:
        advice = _("Use CSV for stations or strokes, or GeoPackage or GeoJSON for stations or a region.")
    message = _("This file is in the format %(format)s, which is not read.") % {"format": title}
    return ReadError("file", "unsupported_format", f"{message} {advice}")
