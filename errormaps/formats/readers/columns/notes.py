"""Rows of a table that are not stations, or whose cells may have slipped sideways."""

import re

from django.utils.translation import gettext as _

from ..cells import parse_number
from ..coordinates.angles import parse_angle
from ..coordinates.layout import Layout
from ..coordinates.positions import Fault
from ..report import Report, excerpt
from ..tables import Row, is_total
from .by_heading import stated_order
from .vocabulary import meaning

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


def warn_of_stray_minutes(layout: Layout, report: Report) -> None:
    """Where a coordinate of whole degrees stands before an unexplained column of numbers under 60."""
    for place, source in enumerate((layout.first, layout.second)):
        after = source.columns[-1] + 1
        if not layout.order or after in layout.used or meaning(layout.heading(after)).role:
            continue
        values = [parse_number(row.cell(after)) for row in layout.rows[:100]]
        if all(value is not None and 0 <= value < 60 for value in values):
            numbers = [angle.value for angle in source.angles(layout.rows) if not angle.sexagesimal]
            if len(numbers) > 3 * place and all(number % 1 == 0 and abs(number) <= 180 for number in numbers):
                message = _(
                    "All coordinates are whole degrees. If the next columns are minutes, head them lat_min and lon_min."
                )
                report.warn(None, "whole_degrees", message)
                return
