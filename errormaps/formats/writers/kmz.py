"""map.kmz: polygons, lines and stations for Google Earth, with nothing fetched from outside."""

import html
import io
import re
import zipfile
from collections.abc import Iterable, Mapping
from typing import IO, Any
from xml.etree.ElementTree import Element, SubElement, tostring

import shapely
from django.utils.translation import gettext as _
from PIL import Image, ImageDraw

from errormaps.formats.wording import figures
from errormaps.formats.wording.coverage import coverage_lines, coverage_notes, warnings_of
from errormaps.formats.wording.descriptions import label_of, pair, quantity, settings_sentence
from errormaps.formats.wording.key_places import key_place_verdict
from errormaps.formats.writers.contours import contours_of
from errormaps.formats.writers.evaluated import Evaluated
from errormaps.formats.writers.maps.canvas import INK
from errormaps.formats.writers.maps.legend import legend_picture
from errormaps.formats.writers.maps.panel import DISTRICT, KEY_PLACE, REGION
from errormaps.formats.writers.maps.view import outline_of
from locator import Station
from locator.inputs.layers import ALL_LAYERS
from locator.inputs.parameters import SENSOR_FIELDS

# KML has no hatching.
CANNOT_LOCATE = "#77777f"
# KML joins corners by great circles, which leave the parallels.
LONGEST_EDGE_DEG = 0.25
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_kmz(evaluated: Evaluated, stream: IO[bytes], layer: str) -> None:
    contours, scenario = contours_of(evaluated.error_map, layer), evaluated.scenario
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _feature(root, "Document", evaluated.name or contours.label)
    _add(document, "open", "1")
    _add(document, "description", _paragraphs(_summary(evaluated)))
    style = SubElement(document, "Style", id="station")
    _add(style, "IconStyle/Icon/href", "station.png")
    # The default balloon would read a station's name as HTML.
    _add(style, "BalloonStyle/text", "$[description]")
    _data(document, evaluated.record() | {"layer": layer})

    folder = _feature(document, "Folder", contours.label)
    names = dict(zip(contours.scale.bands, contours.scale.names, strict=False))
    for band, shape in contours.bands:
        values = {"lower": band.lower, "upper": band.upper, "unit": ALL_LAYERS[layer].unit}
        _shape(folder, names.get(band) or figures.band_label(layer, band.lower, band.upper), shape, band.fill, values)
    if (unlocated := contours.hatched["cannot_locate"]) is not None:
        _shape(folder, _("Cannot locate"), unlocated, CANNOT_LOCATE, {})
    for value, line in contours.lines:
        _shape(folder, pair(_("Edge of coverage"), figures.with_unit(layer, value)), line, INK, {"threshold": value})
    if scenario.region:
        _shape(document, _("Region"), outline_of(scenario.region.geometry), REGION, {})
    if scenario.region and scenario.region.districts:
        folder = _feature(document, "Folder", _("Districts"))
        for district in scenario.region.districts:
            _shape(folder, district.name, outline_of(district.area.geometry), DISTRICT, {})
    if places := evaluated.result.get("key_places"):
        folder = _feature(document, "Folder", _("Key places"))
        for place, row in zip(scenario.settings.key_places or (), places, strict=True):
            shape = outline_of(place.geometry) if shapely.get_dimensions(place.geometry) == 2 else place.geometry
            _shape(folder, pair(place.name, str(key_place_verdict(row))), shape, KEY_PLACE, {})
    folder = _feature(document, "Folder", _("Stations"))
    for station in scenario.network:
        _station(folder, station)
    overlay = _feature(document, "ScreenOverlay", _("Legend"))
    _add(overlay, "Icon/href", "legend.png")
    for anchor, x, y in (("overlayXY", 0, 0), ("screenXY", 10, 40), ("size", -1, -1)):
        SubElement(overlay, anchor, x=str(x), y=str(y), xunits="pixels", yunits="pixels")

    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", tostring(root, "utf-8", xml_declaration=True))
        archive.writestr("legend.png", _png(legend_picture(contours, CANNOT_LOCATE)))
        archive.writestr("station.png", _png(_station_icon()))


def _summary(evaluated: Evaluated) -> list[str]:
    return [
        *coverage_lines(evaluated.scenario, evaluated.result),
        *coverage_notes(evaluated.scenario, evaluated.result),
        *warnings_of(evaluated.result),
        settings_sentence(evaluated.scenario),
        evaluated.link,
    ]


def _station(folder: Element, station: Station) -> None:
    own = {field: value for field in SENSOR_FIELDS if (value := getattr(station, field)) is not None}
    lines = [pair(label_of(field), quantity(field, value)) for field, value in own.items() if field in SENSOR_FIELDS]
    lines += [_("Neighbour's station")] * station.fixed
    placemark = _feature(folder, "Placemark", station.name)
    _add(placemark, "description", _paragraphs([station.name, f"{station.lat:.5f}, {station.lon:.5f}", *lines]))
    _add(placemark, "styleUrl", "#station")
    _data(placemark, own)
    _add(
        placemark,
        "Point/coordinates",
        f"{station.lon},{station.lat}",
    )


def _shape(parent: Element, name: str, geometry: Any, colour: str, values: Mapping[str, Any]) -> None:
    placemark, filled = _feature(parent, "Placemark", name), geometry.geom_type == "MultiPolygon"
    style = _add(placemark, "Style/PolyStyle" if filled else "Style/LineStyle")
    _add(style, "color", ("b3" if filled else "ff") + colour[5:7] + colour[3:5] + colour[1:3])
    _add(style, *(("outline", "0") if filled else ("width", "2.5")))
    _data(placemark, values)
    parts = _add(placemark, "MultiGeometry")
    for part in shapely.get_parts(shapely.orient_polygons(shapely.segmentize(geometry, LONGEST_EDGE_DEG))):
        element = _add(parts, part.geom_type)
        _add(element, "tessellate", "1")
        if not filled:
            _add(element, "coordinates", _corners(part))
            continue
        _add(element, "outerBoundaryIs/LinearRing/coordinates", _corners(part.exterior))
        for hole in part.interiors:
            _add(element, "innerBoundaryIs/LinearRing/coordinates", _corners(hole))


def _corners(line: Any) -> str:
    return " ".join(f"{lon:.12g},{lat:.12g}" for lon, lat in shapely.get_coordinates(line).tolist())


def _feature(parent: Element, kind: str, name: str) -> Element:
    feature = SubElement(parent, kind)
    _add(feature, "name", name)
    return feature


def _data(feature: Element, values: Mapping[str, Any]) -> None:
    if given := {key: value for key, value in values.items() if value is not None}:
        extended = _add(feature, "ExtendedData")
        for key, value in given.items():
            _add(SubElement(extended, "Data", name=key), "value", str(value))


def _add(parent: Element, path: str, text: str = "") -> Element:
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = _NOT_XML.sub("", text)
    return parent


def _paragraphs(texts: Iterable[str]) -> str:
    """A description is HTML inside XML, where $[…] is a template too."""
    return "".join(f"<p>{html.escape(text).replace('$', '&#36;')}</p>" for text in texts if text)


def _station_icon() -> Image.Image:
    icon = Image.new("RGBA", (128, 128))
    ImageDraw.Draw(icon).polygon([(64, 14), (112, 98), (16, 98)], INK, "white", 8)
    return icon.reduce(2)


def _png(picture: Image.Image) -> bytes:
    data = io.BytesIO()
    picture.save(data, "PNG")
    return data.getvalue()
