"""The way in: files to the strokes that pass the filters, with an account of what was read and left out."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from django.conf import settings
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from locator import Catalogue

from ..cells.times import settle_days
from ..coordinates.datums import parse_crs, to_wgs84, warn_of_named_datum
from ..diagnostics import Diagnostics, Problem, ReadError, excerpt
from ..options import ReadOptions
from ..tables import gc_paused
from ..unpack.archives import LargeUpload
from ..unpack.lines import line_counts
from .batch_positions import BatchPositions
from .batches import Opened, open_catalogue
from .dialects import HEADINGS
from .filters import Strokes, filtered, period_of
from .options import StrokeFilter
from .stroke_columns import date_columns, days_of, kind_column, kinds_of

# Positions are whole numbers of these, about a centimetre, so that a stored catalogue equals one read from its file.
UNITS_A_DEGREE = 10**7
# With a filter, a file may have this many times as many rows as a catalogue has strokes.
FILTERED_FACTOR = 4
HEADER_LINES = 300
# Past this many bad rows, and half of all, the file is not what it was taken for.
MOST_BAD_ROWS = 50_000
# Among several files, these hold notes.
_NOTES = re.compile(r"(?:^|/)(?:readme|licen[cs]e|说明)[^/]*$", re.IGNORECASE)
_NOT_A_CATALOGUE = ("empty", "no_coordinates", "unsupported_format")


@dataclass(frozen=True)
class ImportedCatalogue:
    """`points` are (strokes, 2), longitude first, in `UNITS_A_DEGREE`."""

    points: NDArray[np.int32]
    period: tuple[str, str] | None
    problems: list[Problem]
    reading: dict[str, Any]


def as_catalogue(points: NDArray[np.int32], **about: Any) -> Catalogue:
    return Catalogue(points[:, 1] / UNITS_A_DEGREE, points[:, 0] / UNITS_A_DEGREE, **about)


@gc_paused()
def read_catalogue(
    files: Sequence[tuple[Path, str]], options: ReadOptions | None = None, wanted: StrokeFilter | None = None
) -> ImportedCatalogue:
    """From each file's place on disk and its name. All the files in an archive are joined. Raises ReadError."""
    options, wanted, diagnostics = options or ReadOptions(), wanted or StrokeFilter(), Diagnostics()
    if wanted.start and wanted.end and wanted.end < wanted.start:
        raise ReadError("end", "invalid", _("The last day is before the first. Exchange them."))
    several = _check_length(files, wanted) > 1
    parts, counts, refusals = [], Counter[str](), []
    for name, stream in LargeUpload(files):
        diagnostics.file = excerpt(name, 80) if several else None
        if several and _NOTES.search(name):
            continue
        try:
            opened = open_catalogue(stream, options, diagnostics)
        except ReadError as error:
            if not several or error.code not in _NOT_A_CATALOGUE:
                raise
            refusals.append(error)
            diagnostics.warn(None, "file_skipped", _("Skipped. %(reason)s") % {"reason": error.message})
            continue
        parts.append(_read_file(opened, options, wanted, counts, diagnostics))
    diagnostics.file = None
    if not parts:
        raise refusals[0] if refusals else ReadError("file", "empty", _("The file is empty."))
    found = Strokes.joined(parts)
    found = found._replace(days=settle_days(found.days, wanted.date_order, wanted.by_date))
    if not len(found.points) and not counts["bad_rows"]:
        raise ReadError("file", "empty", _("The file holds no strokes."))
    if not len(found.points):
        raise diagnostics.refusal(_("No row has usable coordinates."))
    strokes = filtered(found, wanted, counts, diagnostics)
    if len(strokes.points) > settings.TOAWEB_MAX_STROKES:
        raise _too_many()
    _describe_counts(len(parts), len(strokes.points), counts, diagnostics)
    figures = {name: counts[name] for name in ("bad_rows", "outside_dates", "other_kind", "cloud_pulses")}
    shown = ("format", "encoding", "separator", "sheet", "header_row", "columns", "datum", "crs", "summary")
    reading = {name: getattr(diagnostics.reading, name) for name in shown} | {"files": len(parts), **figures}
    return ImportedCatalogue(strokes.points, period_of(strokes.days), diagnostics.problems(), reading)


def _check_length(files: Sequence[tuple[Path, str]], wanted: StrokeFilter) -> int:
    """Refuse too many rows before any is parsed. Gives the number of files."""
    filters = wanted.by_date or wanted.cloud_pulses != "keep"
    most, count = settings.TOAWEB_MAX_STROKES * (FILTERED_FACTOR if filters else 1), 0
    for count, lines in line_counts(LargeUpload(files)):
        if lines > most + HEADER_LINES * count:
            raise _too_many()
    return count


def _too_many() -> ReadError:
    message = _(
        "A catalogue holds at most %(limit)s strokes, which a filter may pick from up to %(rows)s rows. "
        "Keep fewer days, or only the area that you need."
    )
    limit = settings.TOAWEB_MAX_STROKES
    return ReadError("file", "too_large", message % {"limit": f"{limit:,}", "rows": f"{FILTERED_FACTOR * limit:,}"})


def _read_file(
    opened: Opened, options: ReadOptions, wanted: StrokeFilter, counts: Counter[str], diagnostics: Diagnostics
) -> Strokes:
    layout = opened.layout
    parts = [Strokes(np.empty((0, 2), np.int32), np.empty(0, np.int32), np.empty(0, np.int8), np.empty(0, np.int32))]
    if not layout.rows:
        return parts[0]
    positions = BatchPositions(layout, parse_crs(options.crs) if options.crs else opened.crs, options, diagnostics)
    dates, kind = date_columns(layout), kind_column(layout)
    if wanted.by_date and not dates:
        message = _(
            "The file has no dates that can be read, so it cannot be filtered by them. Write them as 2024-06-01."
        )
        raise ReadError("start" if wanted.start else "end", "no_dates", message)
    _describe_columns(positions, dates, kind, diagnostics)
    heading = layout.heading(kind) if kind is not None else ""
    for batch in opened.batches:
        errors = diagnostics.error_count
        points = positions.read(batch)
        placed = np.flatnonzero(~np.isnan(points[:, 0]))
        counts["bad_rows"] += diagnostics.error_count - errors
        counts["rows"] += len(points)
        if counts["bad_rows"] > max(MOST_BAD_ROWS, counts["rows"] / 2):
            raise diagnostics.refusal(_("Most rows have no usable coordinates."))
        cells = [batch.cells[index] for index in placed.tolist()]
        # The other cells of an uneven row may have slipped, but a slipped one will not pass for a date or a type.
        cells = [row if len(row) >= positions.width else row + [""] * positions.width for row in cells]
        units = np.round(to_wgs84(points[placed], options.datum, diagnostics) * UNITS_A_DEGREE).astype(np.int32)
        numbers = np.asarray(batch.numbers, np.int32)[placed]
        parts.append(Strokes(units, days_of(cells, dates), kinds_of(cells, kind, heading), numbers))
    counts["notes"] += positions.notes
    return Strokes.joined(parts)


def _describe_columns(
    positions: BatchPositions, dates: tuple[int, ...], kind: int | None, diagnostics: Diagnostics
) -> None:
    layout = positions.layout
    if layout.headings is HEADINGS:
        return
    layout.describe(diagnostics)
    if dates:
        diagnostics.reading.columns["date"] = layout.title(dates[0])
        diagnostics.say(_("Dates are read from %(column)s.") % {"column": layout.label(*dates)})
    if kind is not None:
        diagnostics.reading.columns["cloud"] = layout.title(kind)
        diagnostics.say(_("Cloud pulses are told by %(column)s.") % {"column": layout.label(kind)})
    warn_of_named_datum(layout.coordinate_headings, positions.options, diagnostics)


def _describe_counts(files: int, strokes: int, counts: Counter[str], diagnostics: Diagnostics) -> None:
    for count, sentence in (
        (files * (files > 1), _("Files joined: %(count)s.")),
        (counts["notes"], _("Lines of notes and repeated headers skipped: %(count)s.")),
        (counts["bad_rows"], _("Bad rows left out: %(count)s.")),
        (counts["outside_dates"], _("Left out for their dates: %(count)s.")),
        (counts["other_kind"], _("Left out by the filter on cloud pulses: %(count)s.")),
        (strokes, _("Strokes kept: %(count)s.")),
        (counts["cloud_pulses"], _("Of these, cloud pulses: %(count)s.")),
    ):
        if count:
            diagnostics.say(sentence % {"count": f"{count:,}"})
