"""JSON: GeoJSON, a saved evaluation or request, or any list of stations."""

import json
import re
from typing import Any

from django.utils.translation import gettext as _

from ..diagnostics import Diagnostics, ReadError
from ..options import ReadOptions
from ..tables import check_size
from .features import Contents
from .gdal_formats import read_topojson
from .geojson import is_geojson, read_geojson
from .json_tables import cell_text, find_table, flatten
from .own_exports import own_json

_MAX_VALUES = 6_000_000
_MAX_LENIENT_CHARACTERS = 5_000_000
_START = re.compile(r"""\s*(?:\{\s*["}]|\[\s*(?:[{\]]|\[))""")
# What a script or a hand may add: comments and an assignment before the document, comments and last commas inside it.
_PREAMBLE = re.compile(r"\s*+(?://[^\n]*+\s*+)*+(?:(?:var|let|const)\s+\w+\s*=)?")
_LENIENCIES = re.compile(
    r'("(?:[^"\\]++|\\.)*+"?)|//[^\n]*|,(?=\s{0,200}+(?://[^\n]{0,200}+\s{0,200}+)?[\]}])', re.DOTALL
)
_BETWEEN = re.compile(r"[\s,;\x1e]*")


def looks_like_json(text: str) -> bool:
    return _START.match(_PREAMBLE.sub("", text[:5000], count=1)) is not None


def read_json(text: str, options: ReadOptions, diagnostics: Diagnostics) -> Contents:
    try:
        document = _parse(text)
        if isinstance(document, dict) and document.get("toaweb") == "project":
            raise ReadError("file", "is_project", _("This is a project file. Drop it on the workspace to open it."))
        if isinstance(document, dict):
            diagnostics.remarks += flatten(document).values()
        if isinstance(document, dict) and document.get("type") == "Topology":
            diagnostics.reading.format = "topojson"
            return read_topojson(document, options, diagnostics)
        if is_geojson(document):
            diagnostics.reading.format = "geojson"
            return read_geojson(document)
    except RecursionError as error:
        raise ReadError("file", "damaged", _("The JSON is nested too deeply to be a list of stations.")) from error
    diagnostics.reading.format = "json"
    has_no_stations = isinstance(document, dict) and document.get("stations") == []
    contents = Contents(None if has_no_stations else own_json(document) or find_table(document))
    if isinstance(document, dict):
        settings = document.get("settings")
        saved = settings if isinstance(settings, dict) else document
        region, districts = saved.get("region"), saved.get("districts")
        if isinstance(region, dict) and is_geojson(region):
            contents.areas, contents.saved_region = read_geojson(region).areas, region
            for district in districts if isinstance(districts, list) else []:
                if isinstance(district, dict) and isinstance(district.get("geometry"), dict):
                    contents.saved_districts.append((cell_text(district.get("name")), district["geometry"]))
    return contents


def _parse(text: str, lenient: bool = True) -> Any:
    """One document, or one on each line."""
    if text.count(",") + text.count("[") > _MAX_VALUES:
        message = _("The JSON holds more than %(limit)s values. Keep only the part that you need.")
        raise ReadError("file", "too_large", message % {"limit": f"{_MAX_VALUES:,}"})
    decoder = json.JSONDecoder(strict=False)
    documents = []
    preamble = _PREAMBLE.match(text)
    position = preamble.end() if preamble else 0
    try:
        while (gap := _BETWEEN.match(text, position)) and gap.end() < len(text):
            document, position = decoder.raw_decode(text, gap.end())
            documents.append(document)
            check_size(len(documents))
    except json.JSONDecodeError as error:
        if lenient and len(text) < _MAX_LENIENT_CHARACTERS:
            return _parse(_LENIENCIES.sub(lambda match: match[1] or " ", text), lenient=False)
        message = _("The JSON is broken at line %(line)d, column %(column)d. Look for a stray comma or quote there.")
        raise ReadError("file", "damaged", message % {"line": error.lineno, "column": error.colno}) from error
    except ValueError as error:
        raise ReadError("file", "damaged", _("The JSON holds a number with thousands of digits.")) from error
    return documents[0] if len(documents) == 1 else documents
