"""Rows of a table that are not stations, or whose cells may have slipped sideways."""

import re

from django.utils.translation import gettext as _

from .angles import parse_angle
from .errors import excerpt
from .header import stated_order
from .layouts import Layout
from .numbers import parse_number
from .positions import Fault
from .results import Report
from .tables import Row, is_total

_NOTE = re.compile(
    r"#|//|%|\(\d+ rows?\)|(?:notes?|source|total|end)\b|[备附]?注|说明|[合总共]计|(?:数据|资料)?来源|[制填]表", re.I
)
_COMMENTED_OUT = re.compile(r"//|#(?!\d)")


def set_aside_notes(layout: Layout, report: Report) -> None:
    """Drop comments, footnotes and the header repeated on each page; stop at a table with another header."""
    marked = sum(_COMMENTED_OUT.match(row.cells[0]) is not None for row in layout.rows)
    all_marked = marked == len(layout.rows)
    header = [heading for heading in layout.headings if heading]
    kept, notes = [], 0
    for row in layout.rows:
        text = layout.first.text(row)
        if is_total(row):
            notes += 1
        elif text[:1].isdigit() or parse_angle(text):
            if marked and not all_marked and _COMMENTED_OUT.match(row.cells[0]):
                message = _("“%(text)s” is commented out, and was skipped.")
                report.warn(row.number, "commented_out", message % {"text": excerpt(" ".join(row.cells))})
            else:
                kept.append(row)
        elif _NOTE.match(next(filter(None, row.cells), "#")) or _repeats(row, header, layout):
            notes += 1
        elif len(row.cells) > 1 and stated_order(row.cells) and not any(map(parse_number, row.cells)):
            message = _("another table begins here, and was not read. Import it from a file of its own.")
            report.error(row.number, "second_table", message)
            break
        else:
            kept.append(row)
    layout.rows = kept
    if notes:
        report.say(_("Notes and repeated headers skipped: %(count)d.") % {"count": notes})


def has_slipped(row: Row, layout: Layout, usual_width: int, report: Report) -> Fault | None:
    """For a row of unusual width: a fault where the coordinates are surely wrong, else perhaps a warning."""
    width = len(layout.headings) or usual_width
    if not any(row.cells[width:]):
        return None
    whole = all(source.text(row).lstrip("+-").isdigit() for source in (layout.first, layout.second))
    if whole and sum(map(str.isdigit, row.cells)) >= 3 and report.reading.coordinate_format == "decimal":
        message = _(
            "there are more cells than columns, as if decimal commas had split the numbers. "
            "Use decimal points, or semicolons between the cells."
        )
        return Fault("extra_cells", message)
    if len(row.cells) > usual_width:
        message = _("there are more cells than in the other rows. Check that the coordinates were not pushed aside.")
        report.warn(row.number, "extra_cells", message)
    return None


def _repeats(row: Row, header: list[str], layout: Layout) -> bool:
    """Whether the row is the header again, or one line of a header of several."""
    cells = [(column, cell) for column, cell in enumerate(row.cells) if cell]
    if len(cells) < 2:
        return False
    return " ".join(row.cells) == " ".join(header) or all(cell in layout.heading(column) for column, cell in cells)
