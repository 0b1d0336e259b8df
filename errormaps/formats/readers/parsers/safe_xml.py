"""XML, parsed only once it is known to declare no entities."""

import re
from contextlib import suppress
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from django.utils.translation import gettext as _

from ..diagnostics import ReadError
from ..tables import printable

_MAX_TAGS = 5_000_000
_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]{1,30})""")
_DOCTYPE = re.compile(r"<!DOCTYPE[^>\[]{0,500}>")
_CONTROL_REFERENCE = re.compile(r"&#(?:0*(?:[0-8]|1[124-9]|2\d|3[01])|x0*(?:[0-8bcef]|1[\da-f]));", re.IGNORECASE)
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)")


def declared_encoding(data: bytes) -> str | None:
    match = _ENCODING.match(data[:200])
    return match[1].decode() if match else None


def refuse_entities(text: str) -> None:
    if "<!ENTITY" in text or "<!ATTLIST" in text:
        message = _("The XML declares entities, which are not accepted. Save the file without its DOCTYPE.")
        raise ReadError("file", "xml_entities", message)


def parse_xml(text: str) -> Element:
    """Checking the decoded text first lets the C parser do the work, several times as fast as defusedxml's."""
    refuse_entities(text)
    if text.count("<") > _MAX_TAGS:
        message = _("The file has more than %(limit)s XML tags. Keep only the part that you need.")
        raise ReadError("file", "too_large", message % {"limit": f"{_MAX_TAGS:,}"})
    # The declared encoding no longer applies, and editors leave blank lines before it.
    if declaration := _DECLARATION.match(text[:1000]):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    with suppress(ElementTree.ParseError, ValueError):
        return ElementTree.fromstring(text)
    try:
        return ElementTree.fromstring(_repaired(text))
    except (ElementTree.ParseError, ValueError) as error:
        message = _("The XML is broken at line %(line)d. Save the file again from the program that made it.")
        raise ReadError("file", "damaged", message % {"line": getattr(error, "position", (1,))[0]}) from error


def tag(element: Element) -> str:
    """The name without its namespace, of which KML has had several."""
    return element.tag.rpartition("}")[2]


def child_text(element: Element, name: str) -> str:
    """Quicker than a path search, which matters at one call for each of 25,000 placemarks."""
    return next((child.text or "" for child in element if tag(child) == name), "")


def _repaired(text: str) -> str:
    """Fix the faults that Google Earth overlooks: control characters, a bare &, a prefix that was never declared."""
    text = _CONTROL_REFERENCE.sub("", printable(text))
    text = _BARE_AMPERSAND.sub("&amp;", _DOCTYPE.sub("", text, count=1))
    missing = "".join(
        f' xmlns:{prefix}="{prefix}"' for prefix in ("xsi", "gx", "atom") if f"xmlns:{prefix}" not in text
    )
    return re.sub(r"<(?:kml|gpx)\b", lambda start: start[0] + missing, text, count=1)
