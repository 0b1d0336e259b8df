"""KML placemarks, in any of its namespaces."""

import html
import posixpath
import re
from collections.abc import Iterator
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from django.utils.translation import gettext as _

from ..coordinates.datums import Points
from ..diagnostics import Diagnostics, ReadError
from ..tables import check_size, printable
from ..unpack.archives import Archive
from ..unpack.encodings import decode
from .features import Contents, Features, read_line
from .safe_xml import child_text, declared_encoding, parse_xml, tag

_AROUND_COMMA = re.compile(r" ?[,，] ?")
_LINE = re.compile(r"(?:^|[\n>])\s*([^\W\d][^\n<>:：]{0,30})[:：]([^\n<]{1,100})")
_CELL = re.compile(r"<t[dh][^<>]{0,200}>([^<]{1,100})</t[dh]>\s*<td[^<>]{0,200}>([^<]{0,200})</td>", re.IGNORECASE)


def read_kml(root: Element, archive: Archive | None, diagnostics: Diagnostics) -> Contents:
    has_outer_links = _take_in_linked(root, archive, diagnostics.reading.sheet or "")
    features = Features()
    placemarks = list(_placemarks(root))
    check_size(len(placemarks))
    if not placemarks and has_outer_links:
        message = _("The KML only links to other files, which are not fetched. Save the placemarks themselves.")
        raise ReadError("file", "no_coordinates", message)
    if has_outer_links:
        diagnostics.warn(None, "links_not_followed", _("The KML also links to other files, which are not fetched."))
    is_own = root.find("{*}Document/{*}ExtendedData/{*}Data[@name='engine_version']") is not None
    if is_own:
        # In the service's own map.kmz the polygons are error bands; the region is the one shape outside the folders.
        outlines = root.findall("{*}Document/{*}Placemark")
        for outline in outlines:
            outline[:] = [child for child in outline if tag(child) != "name" or outline.find("{*}Point") is not None]
        placemarks = [
            (mark, "") for mark, _folder in placemarks if mark in outlines or mark.find("{*}Point") is not None
        ]
    for number, (placemark, folder) in enumerate(placemarks, 1):
        attributes = {"name": ""}
        points, polygons, lines = [], [], []
        for element in placemark.iter():
            match tag(element):
                case "Point":
                    x, y, *_height = [*",".join(_corners(element)[:2]).split(","), ""]
                    points.append((x, y))
                case "Polygon":
                    rings = [*element.iterfind("{*}outerBoundaryIs/*"), *element.iterfind("{*}innerBoundaryIs/*")]
                    polygons += [[_line(ring, number) for ring in rings]] if rings else []
                case "LineString":
                    lines.append(_line(element, number))
                case "when" | "begin":
                    attributes.setdefault("time", _clean(element.text))
                case "Data":
                    attributes[_clean(element.get("name"))] = _clean(child_text(element, "value"))
                case "SimpleData":
                    attributes[_clean(element.get("name"))] = _clean(element.text)
        lines += [_line(ring, number) for ring in placemark.iterfind("{*}LinearRing")]
        # ArcGIS exports the attributes as a table in the description.
        for key, value in _CELL.findall(child_text(placemark, "description")[:20_000])[:50]:
            attributes.setdefault(_clean(html.unescape(key)), _clean(html.unescape(value)))
        # A record of a moment, such as a stroke, has its values on the lines of the description.
        for key, value in _LINE.findall(child_text(placemark, "description")[:2000]) if "time" in attributes else []:
            attributes.setdefault(_clean(key), _clean(value))
        attributes["name"] = _clean(child_text(placemark, "name")) or attributes["name"]
        features.add(number, attributes | ({"folder": folder} if folder else {}), points, polygons, lines)
    contents = features.contents()
    if contents.table:
        contents.table.verbatim = is_own
    return contents


def _take_in_linked(root: Element, archive: Archive | None, name: str) -> bool:
    """Turn each link to a KML of the same archive into a folder that holds it. Whether other links are left."""
    seen, pending, has_others = {name}, [(root, name)], False
    for document, path in pending:
        for link in document.findall(".//{*}NetworkLink"):
            href = unquote(link.findtext(".//{*}href", "").strip()).replace("\\", "/")
            member = archive and archive.find(posixpath.normpath(posixpath.join(posixpath.dirname(path), href)))
            if not archive or not member or not member.lower().endswith(".kml"):
                has_others = True
            elif member not in seen:
                seen.add(member)
                data = archive.read(member)
                link.tag = "Folder"
                link.append(parse_xml(decode(data, declared=declared_encoding(data)).text))
                pending.append((link[-1], member))
    return has_others


def _placemarks(root: Element) -> Iterator[tuple[Element, str]]:
    """In the file's order, each with the name of its innermost folder."""
    pending = [(root, "")]
    while pending:
        element, folder = pending.pop()
        name = tag(element)
        if name == "Placemark":
            yield element, folder
        elif name in ("kml", "Document", "Folder"):
            folder = _clean(child_text(element, "name")) or folder
            pending += [(child, folder) for child in reversed(element)]


def _corners(geometry: Element) -> list[str]:
    return _AROUND_COMMA.sub(",", " ".join(child_text(geometry, "coordinates").split())).split()


def _line(geometry: Element, number: int) -> Points:
    return read_line((corner.split(",") for corner in _corners(geometry)), number)


def _clean(text: str | None) -> str:
    return printable(text or "").strip()
