"""JSON: GeoJSON, a saved evaluation or request, or any list of stations."""

import json
import re
from typing import Any

from django.utils.translation import gettext as _

from locator.network import SENSOR_FIELDS

from .errors import ReadError
from .features import Contents
from .geojson import is_geojson, read_geojson
from .records import find_table
from .results import Report

_MAX_VALUES = 6_000_000
_START = re.compile(r"""\s*(?:\{\s*["}]|\[\s*(?:[{\]]|\[))""")
_ASSIGNMENT = re.compile(r"\s*(?:var|let|const)\s+\w+\s*=")
_BETWEEN = re.compile(r"[\s,;\x1e]*")


def looks_like_json(text: str) -> bool:
    assignment = _ASSIGNMENT.match(text[:200])
    return _START.match(text[assignment.end() if assignment else 0 :][:1000]) is not None


def read_json(text: str, report: Report) -> Contents:
    try:
        document = _parse(text)
        if is_geojson(document):
            report.reading.format = "geojson"
            return read_geojson(document)
    except RecursionError as error:
        raise ReadError("file", "damaged", _("The JSON is nested too deeply to be a list of stations.")) from error
    report.reading.format = "json"
    if isinstance(document, dict) and document.get("type") == "Topology":
        raise ReadError("file", "unsupported_format", _("This is TopoJSON. Convert it to GeoJSON."))
    contents = Contents(find_table(document), belong_together=True)
    if isinstance(document, dict):
        settings = document.get("settings")
        region = (settings if isinstance(settings, dict) else document).get("region")
        if isinstance(region, dict) and is_geojson(region):
            contents.areas = read_geojson(region).areas
        # The body of a request, or an evaluation: its numbers have been decimal degrees to the service already.
        if contents.table and "stations" in document:
            contents.table.decimal = set(contents.table.headings or "?") <= {
                "name",
                "lat",
                "lon",
                "group",
                *SENSOR_FIELDS,
            }
    return contents


def _parse(text: str) -> Any:
    """One document, or one on each line."""
    if text.count(",") + text.count("[") > _MAX_VALUES:
        message = _("The JSON holds more than %(limit)s values. Keep only the part that you need.")
        raise ReadError("file", "too_large", message % {"limit": f"{_MAX_VALUES:,}"})
    decoder = json.JSONDecoder(strict=False)
    documents = []
    assignment = _ASSIGNMENT.match(text[:200])
    position = assignment.end() if assignment else 0
    try:
        while (gap := _BETWEEN.match(text, position)) and gap.end() < len(text):
            document, position = decoder.raw_decode(text, gap.end())
            documents.append(document)
    except json.JSONDecodeError as error:
        message = _("The JSON is broken at line %(line)d, column %(column)d. Look for a stray comma or quote there.")
        raise ReadError("file", "damaged", message % {"line": error.lineno, "column": error.colno}) from error
    except ValueError as error:
        raise ReadError("file", "damaged", _("The JSON holds a number with thousands of digits.")) from error
    return documents[0] if len(documents) == 1 else documents
