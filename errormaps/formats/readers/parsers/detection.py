"""What kind of file this is, going by its content: names and endings are too often wrong."""

import re
from dataclasses import replace

from django.utils.translation import gettext as _

from ..options import ReadOptions
from ..report import ReadError, Report
from ..tables import Table, printable
from ..unpack.archives import Archive
from ..unpack.encodings import decode
from .containers import choose_member, choose_sheet
from .delimited import SPACES, split_table
from .features import Contents
from .json_files import looks_like_json, read_json
from .kml import read_kml
from .lma import is_lma, read_lma, read_loc
from .markup import declared_encoding, parse_xml, tag
from .micaps import is_micaps, read_micaps
from .own_exports import own_csv
from .pasted import labelled_values, upright, without_wrapping
from .shapefiles import read_shapefile
from .workbook import WORKBOOK, Workbook

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_FENCE = re.compile(r"^```\w{0,20}[ \r]*$", re.MULTILINE)
_XML = re.compile(r"\s*<(?:[?!]|(?:\w+:)?(?:kml|Document|Folder|Placemark|html|table|gpx)\b)", re.IGNORECASE)


def open_file(data: bytes, options: ReadOptions, report: Report) -> Contents:
    if not data.startswith(_ZIP):
        return _open_plain(data, options, report)
    archive = Archive(data)
    # One archive in another is a zipped workbook or KMZ; deeper than that is nobody's station list.
    for _depth in range(2):
        if archive.find(WORKBOOK):
            report.reading.format = "xlsx"
            return Contents(choose_sheet(Workbook(archive), options, report))
        if archive.find("xl/workbook.bin") or archive.find("content.xml"):
            raise _save_as_xlsx()
        if archive.find("word/document.xml"):
            raise ReadError("file", "unsupported_format", _("This is a Word document. Copy its table and paste that."))
        name = choose_member(archive, options, report)
        if name.lower().endswith(".shp"):
            report.reading.format = "shapefile"
            return read_shapefile(archive, name, options, report)
        data = archive.read(name)
        if not data.startswith(_ZIP):
            break
        options = replace(options, sheet=None) if len(report.reading.sheets) > 1 else options
        archive = Archive(data, archive.unpacked_bytes)
    contents = _open_plain(data, options, report)
    if report.reading.format == "kml":
        report.reading.format = "kmz"
    return contents


def _open_plain(data: bytes, options: ReadOptions, report: Report) -> Contents:
    _refuse_known_binaries(data)
    text, encoding, doubtful = decode(data, options.encoding, declared=declared_encoding(data))
    if not text or text.isspace():
        raise ReadError("file", "empty", _("The file is empty."))
    report.reading.encoding = encoding
    contents = _open_text(text, report)
    report.say(_("The text is in %(encoding)s.") % {"encoding": encoding.upper()})
    if doubtful:
        message = _("The text was read as %(encoding)s, which is a guess. If names look wrong, set the encoding.")
        report.warn(None, "encoding_guessed", message % {"encoding": encoding.upper()})
    return contents


def _open_text(text: str, report: Report) -> Contents:
    reading = report.reading
    if "```" in text[:200]:
        text = _FENCE.sub("", text)
    if _XML.match(text[:1000]):
        reading.format = "kml"
        if re.search(r"<(?:html|table|workbook)\b", text[:2000], re.IGNORECASE) and "kml" not in text[:2000]:
            raise _save_as_xlsx()
        root = parse_xml(text)
        if tag(root) not in ("kml", "Document", "Folder", "Placemark"):
            raise ReadError("file", "unsupported_format", _("This XML is not KML. Save the stations as KML or CSV."))
        report.say(_("Read as %(format)s.") % {"format": "KML"})
        return read_kml(root)
    if looks_like_json(text):
        contents = read_json(text, report)
        report.say(_("Read as %(format)s.") % {"format": "GeoJSON" if reading.format == "geojson" else "JSON"})
        return contents
    if table := own_csv(text):
        reading.format, reading.separator = "csv", ","
        report.say(_("Read as %(format)s.") % {"format": "stations.csv"})
        return Contents(table)
    text = printable(text.replace("\x0c", " "))
    if is_lma(text):
        reading.format = "lma"
        return Contents(read_lma(text, report))
    if is_micaps(text):
        reading.format = "micaps"
        return Contents(read_micaps(text, report))
    if table := read_loc(text, report):
        reading.format = "lma"
        return Contents(table)
    if table := labelled_values(text):
        reading.format = "text"
        report.say(_("Read as a list of labelled values."))
        return Contents(table)
    rows, separator = split_table(without_wrapping(text))
    describe_separator(separator, report)
    return Contents(Table(upright(rows), loose=separator == SPACES))


def describe_separator(separator: str, report: Report) -> None:
    reading = report.reading
    reading.separator = separator
    reading.format = {SPACES: "text", "\t": "tsv"}.get(reading.separator, "csv")
    sentences = {SPACES: _("Read as a table with spaces between the columns."), "\t": _("Read as a table with tabs.")}
    other = _("Read as a table with “%(separator)s” between the columns.") % {"separator": reading.separator}
    report.say(sentences.get(reading.separator, other))


def _refuse_known_binaries(data: bytes) -> None:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        message = _(
            "This is an old Excel file (.xls), or a workbook with a password. In Excel or WPS choose Save As, "
            "and save it as .xlsx without a password, or as CSV."
        )
    elif data.startswith(b"\x00\x00\x27\x0a"):
        message = _("This is one part of a shapefile. Zip its .shp, .dbf, .prj and .cpg files together, and use that.")
    elif data.startswith((b"Rar!\x1a", b"7z\xbc\xaf")):
        message = _("RAR and 7z archives cannot be read. Unpack it, or pack it again as a zip file.")
    elif data.startswith(b"%PDF-"):
        message = _("This is a PDF document. Copy its table and paste that.")
    else:
        return
    raise ReadError("file", "unsupported_format", message)


def _save_as_xlsx() -> ReadError:
    message = _("This kind of spreadsheet or web page cannot be read. Open it in Excel and save it as .xlsx or CSV.")
    return ReadError("file", "unsupported_format", message)
