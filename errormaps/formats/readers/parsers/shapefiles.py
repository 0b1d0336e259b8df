"""A shapefile in a zip archive, with its .dbf, .prj and .cpg."""

import io
import struct
from typing import Any

import numpy as np
import pyproj
import shapefile
from django.utils.translation import gettext as _

from ..options import ReadOptions
from ..report import ReadError, Report
from ..tables import check_size
from ..unpack.archives import Archive
from ..unpack.encodings import codec_name, decode
from .features import Contents, Features
from .json_tables import cell_text

POINTS, LINES, POLYGONS = 1, 3, 5
_MULTIPOINTS = 8
_DAMAGE = (
    shapefile.ShapefileException,
    struct.error,
    ArithmeticError,
    AssertionError,
    LookupError,
    TypeError,
    ValueError,
)


def shape_kind(shp: bytes) -> int:
    """POINTS, LINES or POLYGONS, with or without heights."""
    kind = int.from_bytes(shp[32:36], "little") % 10
    return POINTS if kind == _MULTIPOINTS else kind


def read_shapefile(archive: Archive, name: str, options: ReadOptions, report: Report) -> Contents:
    def sidecar(extension: str) -> bytes:
        found = archive.find(name[:-3] + extension)
        return archive.read(found) if found else b""

    features = Features()
    try:
        attributes = _attributes(sidecar("dbf"), sidecar("cpg"), options, report)
        shapes = shapefile.Reader(shp=io.BytesIO(_checked(archive.read(name))))
        for index, shape in enumerate(shapes.iterShapes()):
            record = attributes[index] if index < len(attributes) else {}
            if record is not None:
                features.add(index + 1, record, *_geometry(shape))
    except _DAMAGE as error:
        raise ReadError("file", "damaged", _("The shapefile is damaged. Export it again.")) from error
    return features.contents(None if options.crs else _projection(sidecar("prj"), report))


def _checked(shp: bytes) -> bytes:
    """Walk the records first: pyshp trusts their lengths and counts, and would loop or allocate on false ones."""
    position, count = 100, 0
    while position + 12 <= len(shp):
        length = 2 * struct.unpack_from(">i", shp, position + 4)[0]
        kind = struct.unpack_from("<i", shp, position + 8)[0] % 10
        counts = (
            struct.unpack_from("<2i" if kind in (LINES, POLYGONS) else "<i", shp, position + 44) if kind > 1 else ()
        )
        if not 4 <= length <= len(shp) - position - 8 or not all(0 <= 4 * number <= length for number in counts):
            raise ValueError("a record is longer than the file")
        position += 8 + length
        count += 1
        check_size(count)
    return shp[:24] + struct.pack(">i", position // 2) + shp[28:position]


def _geometry(shape: Any) -> tuple[list[tuple[str, str]], list[Any], list[Any]]:
    corners = np.array([point[:2] for point in shape.points], dtype=float).reshape(-1, 2)
    if shape.shapeType % 10 not in (LINES, POLYGONS):
        return [(repr(x), repr(y)) for x, y in corners.tolist()], [], []
    parts = [part for part in np.split(corners, list(shape.parts)[1:]) if len(part)]
    if shape.shapeType % 10 == LINES:
        return [], [], parts
    # Many writers get the winding wrong, so the rings stay together and nesting decides which are holes.
    return [], [parts] if parts else [], []


def _attributes(dbf: bytes, cpg: bytes, options: ReadOptions, report: Report) -> list[dict[str, str] | None]:
    """The records, None for a deleted one. They are read as bytes, so that one encoding is chosen for all."""
    if not dbf:
        return []
    count, header_bytes, record_bytes = struct.unpack_from("<IHH", dbf, 4)
    fields, start = [], 1
    for offset in range(32, header_bytes - 32, 32):
        if dbf[offset] == 0x0D:
            break
        fields.append((dbf[offset : offset + 11].partition(b"\0")[0], slice(start, start := start + dbf[offset + 16])))
    count = min(count, len(dbf) // record_bytes)
    check_size(count, len(fields))
    starts = range(header_bytes, header_bytes + count * record_bytes, record_bytes)
    records = [dbf[start : start + record_bytes] for start in starts]
    cells = [[record[span].strip(b" \0") for _name, span in fields] for record in records]
    stated = cpg.decode("ascii", "ignore").strip().upper().removeprefix("ANSI ").removeprefix("OEM ")
    stated = {"65001": "utf-8", "88591": "cp1252"}.get(stated, f"cp{stated}" if stated.isdigit() else stated)
    texts = [name for name, _span in fields] + [cell for row in cells for cell in row if not cell.isascii()]
    encoding = decode(
        b" ".join(text for text in texts if min(text, default=0) >= 32), options.encoding, declared=codec_name(stated)
    ).encoding
    report.reading.encoding = encoding
    report.say(_("The attributes are in %(encoding)s.") % {"encoding": encoding.upper()})
    # A field's width may cut its last character in half.
    names = [cell_text(name.decode(encoding, "ignore")) for name, _span in fields]
    return [
        None
        if record[:1] == b"*"
        else {name: cell_text(cell.decode(encoding, "ignore")) for name, cell in zip(names, row, strict=True)}
        for record, row in zip(records, cells, strict=True)
    ]


def _projection(prj: bytes, report: Report) -> pyproj.CRS | None:
    if not prj.strip():
        report.warn(
            None, "no_projection", _("The shapefile has no .prj file, so its coordinates were taken as degrees.")
        )
        return None
    try:
        return pyproj.CRS.from_wkt(decode(prj[:20_000]).text.strip())
    except pyproj.exceptions.CRSError as error:
        message = _("The projection in the .prj file is not understood. Set its EPSG code.")
        raise ReadError("crs", "projected", message) from error
