"""The sheets of an xlsx workbook, as rows of text.

The XML is read directly because openpyxl is several times slower, hides merged cells in its streaming mode, and
makes millions of empty cells for one stray cell in a far corner.
"""

import posixpath
import re
from datetime import date, timedelta
from functools import cached_property, lru_cache, reduce
from xml.etree.ElementTree import Element

from django.utils.translation import gettext as _

from ..cells import parse_number
from ..report import ReadError
from ..tables import MAX_CELLS, MAX_COLUMNS, Row, Table, check_size, printable
from ..unpack.archives import Archive
from ..unpack.encodings import decode
from .markup import children, parse_xml, tag
from .pasted import upright

WORKBOOK = "xl/workbook.xml"
_DATE_FORMATS = {*range(14, 18), 22, *range(27, 32), 36, *range(50, 55), 57, 58}
_TIME_FORMATS = {*range(18, 22), *range(32, 36), 45, 46, 47}
_LITERALS = re.compile(r'"[^"]*"|\\.|\[(?![hH]+\])[^\]]*\]')
_REFERENCE = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")
_ESCAPE = re.compile(r"_x([0-9A-F]{4})_")


class Workbook:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        targets = {link.get("Id"): link.get("Target", "") for link in self._part("xl/_rels/workbook.xml.rels")}
        self._paths: dict[str, str] = {}
        self.visible: list[str] = []
        for sheet in self._part(WORKBOOK).iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            name = printable(sheet.get("name", ""))
            path = posixpath.normpath(posixpath.join("xl", targets.get(link, ""))).lstrip("/")
            if path not in self._paths.values():
                self._paths[name] = path
                self.visible += [name] if sheet.get("state", "visible") == "visible" else []

    @property
    def names(self) -> list[str]:
        return list(self._paths)

    def table(self, name: str) -> Table:
        sheet = self._part(self._paths[name])
        try:
            rows = self._rows(sheet)
        except (IndexError, ValueError) as error:
            raise ReadError("file", "damaged", _("The file is damaged or cut short. Save or copy it again.")) from error
        _fill_merged(rows, sheet)
        return Table(upright([Row(number, cells) for number, cells in rows.items()]))

    def _part(self, path: str) -> Element:
        return parse_xml(decode(self._archive.read(path)).text)

    @cached_property
    def _strings(self) -> list[str]:
        path = "xl/sharedStrings.xml"
        return [_rich_text(item) for item in self._part(path)] if self._archive.find(path) else []

    @cached_property
    def _styles(self) -> dict[str, str]:
        """ "date" or "time", for the numbers of the styles that show one."""
        if not self._archive.find("xl/styles.xml"):
            return {}
        styles = self._part("xl/styles.xml")
        kinds = {str(code): "date" for code in _DATE_FORMATS} | {str(code): "time" for code in _TIME_FORMATS}
        for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
            code = _LITERALS.sub("", custom.get("formatCode", "")[:255]).lower().replace("general", "")
            is_date = "y" in code or ("d" in code and "m" in code)
            kinds[custom.get("numFmtId", "")] = "date" if is_date else "time" if "h" in code else ""
        formats = (style.get("numFmtId", "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
        return {str(index): kinds[code] for index, code in enumerate(formats) if kinds.get(code)}

    def _rows(self, sheet: Element) -> dict[int, list[str]]:
        rows: dict[int, list[str]] = {}
        number = total = 0
        for row in sheet.iterfind("{*}sheetData/{*}row"):
            number = int(row.get("r") or number + 1)
            cells: list[str] = []
            column = -1
            for cell in row:
                column = _column(reference.rstrip("0123456789")) if (reference := cell.get("r")) else column + 1
                if len(cell) and len(cells) <= column < MAX_COLUMNS and (text := self._text(cell)):
                    cells += [""] * (column - len(cells))
                    cells.append(text)
            if cells:
                rows[number] = cells
                total += len(cells)
                check_size(len(rows) - 1, total // len(rows))
        # Trailing empty cells are not stored.
        width = max(map(len, rows.values()), default=0)
        if width * len(rows) <= MAX_CELLS:
            for cells in rows.values():
                cells += [""] * (width - len(cells))
        return rows

    def _text(self, cell: Element) -> str:
        kind, stored = cell.get("t", "n"), cell[-1]
        if kind == "inlineStr":
            return _rich_text(stored)
        # A formula that was never calculated has no value.
        value = "" if stored.tag.endswith("}f") else stored.text or ""
        if kind == "s":
            return self._strings[int(value)] if value else ""
        if kind != "n" or not value:
            return printable(value).strip()
        if style := self._styles.get(cell.get("s", "")):
            return _date_or_time(value, style)
        # Excel stores 52.58 as 52.579999999999998.
        return value if len(value) < 16 else repr(float(value)).removesuffix(".0")


@lru_cache(maxsize=2048)
def _column(letters: str) -> int:
    return reduce(lambda number, letter: number * 26 + ord(letter) - 64, letters[:4], 0) - 1


def _rich_text(item: Element) -> str:
    """The runs of a string, without the phonetic guides of Japanese names."""
    if len(item) == 1 and not len(item[0]):
        text = item[0].text or ""
    else:
        runs = [item, *children(item, "r")]
        text = "".join(part.text or "" for run in runs for part in run if tag(part) == "t")
    return printable(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text).strip()


def _date_or_time(value: str, style: str) -> str:
    days = parse_number(value) or 0.0
    if style == "time" and abs(days) <= 15:
        # Typing 39:54:20 gives a duration, which is how angles are often kept in Excel.
        minutes, milliseconds = divmod(round(abs(days) * 86_400_000), 60_000)
        return f"{'-' * (days < 0)}{minutes // 60}:{minutes % 60:02d}:{milliseconds / 1000:06.3f}"
    return (date(1899, 12, 30) + timedelta(min(max(days, 0), 2_900_000))).isoformat()


def _fill_merged(rows: dict[int, list[str]], sheet: Element) -> None:
    """Repeat text merged downward, such as a province over its stations. Merges across stay empty, as in CSV."""
    budget = MAX_CELLS
    for merge in sheet.iterfind("{*}mergeCells/{*}mergeCell"):
        corners = _REFERENCE.findall(merge.get("ref", ""))
        if len(corners) != 2:
            continue
        column, top, bottom = _column(corners[0][0]), int(corners[0][1]), int(corners[1][1])
        budget -= max(bottom - top, 0)
        if budget < 0:
            return
        text = Row(top, rows.get(top, [])).cell(column)
        for number in range(top + 1, bottom + 1):
            if column < len(rows.get(number, ())):
                rows[number][column] = text
