"""Files that hold several things: workbooks with sheets, maps with layers, and zip archives with files."""

import re
from collections.abc import Sequence

from django.utils.translation import gettext as _

from ..columns.by_values import guess_coordinates
from ..columns.layout_choice import named_layout
from ..diagnostics import Choice, Diagnostics, ReadError, excerpt
from ..options import ReadOptions
from ..tables import Table
from ..unpack.archives import Archive
from .workbook import Workbook

_MAX_CHOICES = 100
# By the last digit of the type in the header.
_SHAPEFILE_KINDS = {1: "Point", 8: "Point", 3: "Line", 5: "Polygon"}
# The first of these groups that an archive has is what it is about; the rest is documentation.
_MEMBER_ENDINGS = [
    (".shp",),
    (".gpkg", ".gpx", ".kml", ".kmz", ".geojson", ".topojson", ".xlsx", ".xls", ".ods", ".csv", ".tsv", ".loc"),
    (".json", ".dat", ".txt"),
]


def choose_sheet(workbook: Workbook, options: ReadOptions, diagnostics: Diagnostics) -> Table:
    """The sheet asked for, or the only one that holds stations."""
    diagnostics.reading.sheets = workbook.visible
    if options.sheet:
        name = _named(options.sheet, workbook.names)
        table = workbook.table(name)
    else:
        tables = {name: workbook.table(name) for name in workbook.visible}
        filled = [name for name, table in tables.items() if table.rows]
        if not filled:
            raise ReadError("file", "empty", _("The file holds no stations."))
        if len(filled) > 1:
            headed = [name for name in filled if named_layout(tables[name])]
            likely = [name for name in filled if name in headed or _looks_placed(tables[name], 3.5 if headed else 1)]
            filled = likely or filled[:1]
        if len(filled) > 1:
            label = _("%(name)s (%(count)d rows)")
            choices = [Choice(name, label % {"name": name, "count": len(tables[name].rows)}) for name in filled]
            raise ReadError("sheet", "ambiguous", _("Several sheets hold coordinates. Choose the sheet."), choices)
        name, table = filled[0], tables[filled[0]]
    diagnostics.reading.sheet = name
    diagnostics.say(_("Read the sheet “%(name)s” of the workbook.") % {"name": name})
    return table


def choose_member(archive: Archive, options: ReadOptions, diagnostics: Diagnostics) -> str:
    """The file asked for, or the only one that could hold what is wanted."""
    groups = [[name for name in archive.names if name.lower().endswith(endings)] for endings in _MEMBER_ENDINGS]
    readable = [name for group in groups for name in group]
    names = next(filter(None, groups), archive.names if len(archive.names) == 1 else [])
    if not names:
        message = _("The archive holds no shapefile, KML, table or JSON. A shapefile needs its .shp, .dbf and .prj.")
        raise ReadError("file", "unsupported_format", message)
    diagnostics.reading.sheets = readable
    if options.sheet and len(readable) > 1:
        names = [_named(options.sheet, readable)]
    elif groups[0]:
        codes = {name: int.from_bytes(archive.read(name)[32:36], "little") % 10 for name in names}
        names = _of_the_kind({name: _SHAPEFILE_KINDS.get(code, "") for name, code in codes.items()}, options)
    elif main := archive.find("doc.kml"):
        names = [main]
    question = _("The archive holds several files that could be read. Choose one as the sheet.")
    return _only(names, question, _("Read “%(name)s” from the archive."), diagnostics)


def choose_layer(kinds: dict[str, str], options: ReadOptions, diagnostics: Diagnostics) -> str:
    """The layer asked for, or the only one that holds what is wanted. `kinds` name each layer's geometry."""
    diagnostics.reading.sheets = list(kinds)
    names = [_named(options.sheet, list(kinds))] if options.sheet and len(kinds) > 1 else _of_the_kind(kinds, options)
    if not names:
        raise ReadError("file", "no_coordinates", _("The file has no coordinates: it holds no points and no polygons."))
    question = _("The file holds several layers that could be read. Choose one as the sheet.")
    return _only(names, question, _("Read the layer “%(name)s”."), diagnostics)


def _only(names: list[str], question: str, sentence: str, diagnostics: Diagnostics) -> str:
    if len(names) > 1:
        raise ReadError("sheet", "ambiguous", question, [Choice(name, name) for name in names[:_MAX_CHOICES]])
    diagnostics.reading.sheet = names[0]
    diagnostics.say(sentence % {"name": names[0]})
    return names[0]


def _of_the_kind(kinds: dict[str, str], options: ReadOptions) -> list[str]:
    wanted = {"stations": "Point", "region": "Polygon", "key_places": "."}.get(options.kind or "", "Point|Polygon")
    matches = ([name for name, kind in kinds.items() if re.search(one, kind)] for one in (wanted, "Line", ""))
    return next(filter(None, matches), [])


def _looks_placed(table: Table, score: float) -> bool:
    return any(guess.score >= score for guess in guess_coordinates(table.rows))


def _named(wanted: str, names: Sequence[str]) -> str:
    """By name, or else by number from 1."""
    if wanted in names:
        return wanted
    for name in names:
        if wanted.strip().casefold() in (name.strip().casefold(), name.rpartition("/")[2].casefold()):
            return name
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    if wanted in numbered:
        return numbered[wanted]
    message = _("There is no “%(wanted)s” in the file. It has: %(names)s.")
    raise ReadError("sheet", "invalid", message % {"wanted": excerpt(wanted), "names": excerpt(", ".join(names), 400)})
