"""Rows of a table that are not stations."""

import re

from django.utils.translation import gettext as _

from ..cells.angles import parse_angle
from ..cells.text import parse_number
from ..cells.vocabulary import stated_order
from ..coordinates.layout import Layout
from ..diagnostics import Diagnostics, excerpt
from ..tables import Row, is_total

_NOTE = re.compile(
    r"[#!%]|//|\(\d+ rows?\)|(?:notes?|source|total|end)\b|[备附]?注|说明|[合总共]计|(?:数据|资料)?来源|[制填]表", re.I
)
_COMMENTED_OUT = re.compile(r"//|#(?!\d)")


def skip_notes(layout: Layout, diagnostics: Diagnostics) -> int:
    """Drop comments, footnotes, and the title and header of each section.

    Stops at a table with another header, and gives the number of its rows.
    """
    marked = sum(_COMMENTED_OUT.match(row.cells[0]) is not None for row in layout.rows)
    all_marked = marked == len(layout.rows)
    header = [heading for heading in layout.headings if heading]
    kept, notes, unread = [], 0, 0
    for row, below in zip(layout.rows, [*layout.rows[1:], Row(0, [])], strict=False):
        text = layout.first.text(row)
        if is_total(row):
            notes += 1
        elif text[:1].isdigit() or parse_angle(text):
            if marked and not all_marked and _COMMENTED_OUT.match(row.cells[0]):
                message = _("“%(text)s” is commented out, and was skipped.")
                diagnostics.warn(row.number, "commented_out", message % {"text": excerpt(" ".join(row.cells))})
            else:
                kept.append(row)
        elif (
            _NOTE.match(next(filter(None, row.cells), "#"))
            or _repeats(row, header, layout)
            or (_repeats(below, header, layout) and len(list(filter(None, row.cells))) < len(header))
        ):
            notes += 1
        elif len(row.cells) > 1 and stated_order(row.cells) and not any(map(parse_number, row.cells)):
            message = _("another table begins here, and its %(count)s rows were not read. Put it in a file of its own.")
            unread = sum(other.number > row.number for other in layout.rows)
            diagnostics.error(row.number, "second_table", message % {"count": f"{unread:,}"})
            break
        else:
            kept.append(row)
    layout.rows = kept
    if notes:
        diagnostics.say(_("Notes and repeated headers skipped: %(count)d.") % {"count": notes})
    return unread


def _repeats(row: Row, header: list[str], layout: Layout) -> bool:
    """Whether the row is the header again, or one line of a header of several."""
    cells = [(column, cell) for column, cell in enumerate(row.cells) if cell]
    if len(cells) < 2:
        return False
    return " ".join(row.cells) == " ".join(header) or all(cell in layout.heading(column) for column, cell in cells)
