"""Layer styles in QML, the form in which QGIS keeps them."""

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring


class Symbol(NamedTuple):
    """One of QGIS's simple symbols. Sizes are in millimetres."""

    kind: str
    properties: dict[str, str]


def fill(colour: str, opacity: float = 0.85, pattern: str = "solid") -> Symbol:
    return Symbol("fill", {"color": _rgba(colour, opacity), "style": pattern, "outline_style": "no"})


def border(colour: str, width_mm: float) -> Symbol:
    return Symbol("fill", {"style": "no", "outline_color": _rgba(colour), "outline_width": str(width_mm)})


def line(colour: str, pattern: str) -> Symbol:
    return Symbol("line", {"line_color": _rgba(colour), "line_width": "0.4", "line_style": pattern})


def triangle(colour: str) -> Symbol:
    edge = {"outline_color": _rgba("#ffffff"), "outline_width": "0.3"}
    return Symbol("marker", {"name": "triangle", "color": _rgba(colour), "size": "3.4", **edge})


def single(symbol: Symbol, label_colour: str | None = None) -> str:
    """With a `label_colour`, each feature's name is written beside it."""
    root, _renderer = _style([symbol], "singleSymbol")
    if label_colour:
        root.set("labelsEnabled", "1")
        settings = SubElement(SubElement(root, "labeling", type="simple"), "settings")
        font = {"fontSize": "9", "fontSizeUnit": "Point", "textColor": _rgba(label_colour), "textOpacity": "1"}
        text = SubElement(settings, "text-style", font, fieldName="name", isExpression="0")
        halo = {"bufferSize": "0.8", "bufferSizeUnits": "MM", "bufferColor": _rgba("#ffffff"), "bufferOpacity": "1"}
        SubElement(text, "text-buffer", halo, bufferDraw="1")
        # Around a point, or level inside a polygon.
        place = {"placement": "0" if symbol.kind == "marker" else "4", "dist": "2", "distUnits": "MM"}
        # Left out, the priority is the lowest, and any polygon under a label then hides it.
        SubElement(settings, "placement", place, priority="5")
        SubElement(settings, "rendering", drawLabels="1")
    return tostring(root, "unicode")


def by_label(symbols: dict[str, Symbol]) -> str:
    """A symbol and a line of the legend for each value of the field `label`."""
    root, renderer = _style(list(symbols.values()), "categorizedSymbol")
    renderer.set("attr", "label")
    categories = SubElement(renderer, "categories")
    for number, label in enumerate(symbols):
        SubElement(categories, "category", value=label, label=label, symbol=str(number), render="true")
    return tostring(root, "unicode")


def _style(symbols: Sequence[Symbol], kind: str) -> tuple[Element, Element]:
    root = Element("qgis", version="3.28.0", styleCategories="Symbology|Labeling")
    renderer = SubElement(root, "renderer-v2", type=kind)
    listed = SubElement(renderer, "symbols")
    for number, symbol in enumerate(symbols):
        element = SubElement(listed, "symbol", name=str(number), type=symbol.kind, alpha="1")
        layer = SubElement(element, "layer", {"class": f"Simple{symbol.kind.title()}", "enabled": "1"})
        options = SubElement(layer, "Option", type="Map")
        for name, value in symbol.properties.items():
            SubElement(options, "Option", name=name, value=value, type="QString")
    return root, renderer


def _rgba(colour: str, opacity: float = 1) -> str:
    return ",".join(map(str, [*bytes.fromhex(colour[1:]), round(255 * opacity)]))
