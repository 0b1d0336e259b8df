"""Files that hold several things: workbooks with their sheets, and zip archives with their files."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from ..columns.by_values import guess_coordinates
from ..columns.choosing import named_layout
from ..options import ReadOptions
from ..report import Choice, ReadError, Report, excerpt
from ..tables import Table
from ..unpack.archives import Archive
from .shapefiles import LINES, POINTS, POLYGONS, shape_kind
from .workbook import Workbook

_MAX_SHEETS = 100
# The first of these groups that an archive has is what it is about; the rest is documentation.
_MEMBER_ENDINGS = [(".shp",), (".kml", ".kmz", ".geojson", ".xlsx", ".csv", ".tsv", ".loc"), (".json", ".dat", ".txt")]


def choose_sheet(workbook: Workbook, options: ReadOptions, report: Report) -> Table:
    """The sheet asked for, or the only one that holds stations."""
    report.reading.sheets = workbook.visible
    if options.sheet:
        name = _named(options.sheet, workbook.names)
        table = workbook.table(name)
    else:
        tables = {name: workbook.table(name) for name in workbook.visible[:_MAX_SHEETS]}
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
    report.reading.sheet = name
    report.say(_("Read the sheet “%(name)s” of an Excel workbook.") % {"name": name})
    return table


def choose_member(archive: Archive, options: ReadOptions, report: Report) -> str:
    """The file asked for, or the only one that could hold what is wanted."""
    groups = [[name for name in archive.names if name.lower().endswith(endings)] for endings in _MEMBER_ENDINGS]
    readable = [name for group in groups for name in group]
    names = next(filter(None, groups), archive.names if len(archive.names) == 1 else [])
    if not names:
        message = _("The archive holds no shapefile, KML, table or JSON. A shapefile needs its .shp, .dbf and .prj.")
        raise ReadError("file", "unsupported_format", message)
    report.reading.sheets = readable
    if options.sheet and len(readable) > 1:
        names = [_named(options.sheet, readable)]
    elif groups[0]:
        kinds = {name: shape_kind(archive.read(name)) for name in names}
        wanted = {"stations": [POINTS], "region": [POLYGONS]}.get(options.kind or "", [POINTS, POLYGONS])
        names = (
            [name for name in names if kinds[name] in wanted]
            or [name for name in names if kinds[name] == LINES]
            or names
        )
    elif main := archive.find("doc.kml"):
        names = [main]
    if len(names) > 1:
        message = _("The archive holds several files that could be read. Choose one as the sheet.")
        raise ReadError("sheet", "ambiguous", message, [Choice(name, name) for name in names[:_MAX_SHEETS]])
    report.reading.sheet = names[0]
    report.say(_("Read “%(name)s” from the archive.") % {"name": names[0]})
    return names[0]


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
