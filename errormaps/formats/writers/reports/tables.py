"""Tables of figures as a document sets them: a unit stands once, in its heading, and a change has a column."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from django.utils.translation import gettext as _

from errormaps.formats.spreadsheets import heading_of
from errormaps.formats.wording.parts import Cell, FigureTable
from errormaps.formats.writers.fonts import width_pt
from errormaps.formats.writers.reports.content import SMALL_PT, Table

FIGURE_EMS = 6
_CHANGE = re.compile(r"[(≥≤ ]*[+−±]")
_IN_KM = re.compile(r"^([\d.]+) km$")


def figure_table(rows: Sequence[Sequence[str]], first_share: float = 1.6, size_pt: float = 9) -> Table:
    """A column of names, and then figures. Where a column has several units, those of a row may have one."""
    names, *columns = zip(*rows, strict=True)
    header, *body = zip(names, *map(_unit_in_heading, columns), strict=True)
    size_pt = size_pt if len(columns) <= 5 else SMALL_PT if len(columns) <= 8 else 6.5
    shares, aligns = [first_share, *[1] * len(columns)], "L" + "R" * len(columns)
    return Table([header, *map(_unit_in_heading, body)], shares, aligns, size_pt)


def printed_table(table: FigureTable) -> Table:
    names, *others = zip(table.header, *table.rows, strict=True)
    columns = [list(map(str, names)), *(texts for column in others for texts in _with_changes(column))]
    plain = figure_table(list(zip(*columns, strict=True)))
    # A column of long texts gets more room, up to three times a figure's.
    widths = (max((width_pt(cell, 1) for cell in column), default=0) for column in zip(*plain.rows[1:], strict=True))
    shares = [min(max(share, ems / FIGURE_EMS), 3) for share, ems in zip(plain.shares, widths, strict=False)]
    return replace(plain, shares=shares or plain.shares)


def _with_changes(column: Sequence[Cell | str]) -> list[list[str]]:
    heading, *cells = (cell if isinstance(cell, Cell) else Cell(cell) for cell in column)
    notes = [cell.note for cell in cells]
    if any(notes) and all(_CHANGE.match(note) for note in notes if note) and len(_units(notes)) <= 1:
        return [[heading.text, *(cell.text for cell in cells)], [_("Change"), *notes]]
    return [list(map(str, column))]


def _unit_pattern() -> re.Pattern[str]:
    points = re.escape((_("%(change)s points") % {"change": ""}).strip())
    return re.compile(rf"(?<=\d) ?(%|km²|km|m|µs|kA|{points})(?![A-Za-z²])")


def _units(texts: Sequence[str]) -> set[str]:
    return set(_unit_pattern().findall("\n".join(texts)))


def _unit_in_heading(line: Sequence[str]) -> list[str]:
    """`line` is a heading and its cells. A percent sign stays with its figure."""
    heading, *cells = line
    if _units(cells) == {"m", "km"}:
        cells = [_IN_KM.sub(lambda km: f"{(1000 * Decimal(km[1])).normalize():,f} m", cell) for cell in cells]
    pattern, units = _unit_pattern(), _units(cells)
    worded = any(sign.isalpha() for cell in cells if pattern.search(cell) for sign in pattern.sub("", cell))
    if len(units) != 1 or "%" in units or worded:
        return list(line)
    return [heading_of(heading, *units), *(pattern.sub("", cell) for cell in cells)]
