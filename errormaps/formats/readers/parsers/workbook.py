"""The sheets of an xlsx, xlsb, xls or ods workbook, as rows of text. calamine reads them."""

import io
import re
import zipfile
from typing import Any

from django.utils.translation import gettext as _

from ..diagnostics import Diagnostics
from ..tables import MAX_CELLS, Row, Table, check_size, printable
from ..unpack.archives import Archive
from .pasted import transpose_if_needed
from .safe_xml import refuse_entities
from .subprocesses import read_with_library

# calamine makes room for every cell up to the farthest: these lie from column AAA or row 300,000 on.
_FAR_CELL = re.compile(rb'<c r="(?:[A-Z]{3}\d+|[A-Z]+(?:[3-9]\d{5}|\d{7}))"(?:[^<>]*+(?<=/)>|([^<>]*+>.{0,999}?</c>))')
# It reports no merged cells of an ods, so their heights ride through in front of their text.
_SPANNED = re.compile(rb'number-rows-spanned="(\d{1,6})"[^<>]{0,500}(?<!/)>\s*<text:p(?: [^<>]{0,200})?>')
_MARK = "\ue000"


class Workbook:
    def __init__(self, source: Archive | bytes, kind: str, diagnostics: Diagnostics) -> None:
        data = source if isinstance(source, bytes) else _repacked(source, diagnostics)
        sheets = read_with_library("workbook", kind, {f"file.{kind}": data})
        self._sheets: dict[str, Any] = {printable(name): sheet for name, sheet in sheets.items()}
        self.names = list(self._sheets)
        self.visible = [name for name in self.names if self._sheets[name]["visible"]]

    def table(self, name: str) -> Table:
        rows, merges = dict(self._sheets[name]["rows"]), self._sheets[name]["merges"]
        check_size(len(rows) - 1, max(map(len, rows.values()), default=0))
        for number, cells in rows.items():
            for column, cell in enumerate(cells):
                if cell[:1] == _MARK and (marked := re.fullmatch(r"(?s).(\d{1,6}) (.*)", cell)):
                    merges.append((number, number + int(marked[1]) - 1, column))
                    cell = marked[2]
                cells[column] = printable(cell).strip()
        # Text merged downward is repeated, as a province over its stations. Merges across stay empty, as in CSV.
        budget = MAX_CELLS
        for top, bottom, column in merges:
            if (budget := budget - max(bottom - top, 0)) > 0 and column < len(rows.get(top, ())):
                for number in filter(rows.__contains__, range(top + 1, bottom + 1)):
                    rows[number][column] = rows[top][column]
        return Table(transpose_if_needed([Row(number, cells) for number, cells in rows.items() if any(cells)]))


def _repacked(archive: Archive, diagnostics: Diagnostics) -> bytes:
    """Unpacking the parts here holds them to our limits."""
    buffer, far = io.BytesIO(), 0
    with zipfile.ZipFile(buffer, "w") as packed:
        for name in dict(archive.members):
            if name.lower().endswith((".xml", ".rels", ".bin", "mimetype")):
                part = archive.read(name)
                refuse_entities(part[:10_000].replace(b"\0", b"").decode("latin-1"))
                check_size(part.count(b"</row>") // 2)
                if strays := _FAR_CELL.findall(part):
                    part, far = _FAR_CELL.sub(b"", part), far + sum(map(bool, strays))
                packed.writestr(name, _SPANNED.sub(rb"\g<0>" + _MARK.encode() + rb"\1 ", part))
    if far:
        message = _("Cells past column ZZ or row 299,999 were not read: %(count)d.")
        diagnostics.warn(None, "far_cells", message % {"count": far})
    return buffer.getvalue()
