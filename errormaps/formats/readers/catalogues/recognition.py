"""Telling a list of strokes from other tables of positions: grids, counts by tile, logs, and lists of stations."""

import io
from collections import Counter
from contextlib import suppress

import numpy as np
from django.conf import settings
from django.utils.translation import gettext as _

from ..cells.text import parse_number
from ..cells.vocabulary import is_axis, may_hold_pair, meaning, record_columns
from ..coordinates.layout import Layout
from ..diagnostics import Choice, Diagnostics, ReadError, a_grid
from ..options import ReadOptions
from ..parsers.delimited import split_table
from ..parsers.detection import is_binary
from ..unpack.archives import ZIP_STARTS, Archive
from ..unpack.encodings import decode
from .batches import Batch, open_catalogue
from .options import StrokeOptions
from .stroke_columns import StrokeColumns
from .time_columns import times_of

_START_BYTES = 2**15


def check_strokes(layout: Layout, columns: StrokeColumns, diagnostics: Diagnostics) -> None:
    """From the first rows. A current, or times that differ from row to row, show that the rows are strokes."""
    axes = [[angle.value for angle in source.angles(layout.rows)] for source in layout.sources]
    if layout.guessed and any(all(value % 1 == 0 and abs(value) <= 360 for value in values) for values in axes):
        message = _("The file has no coordinates: no two columns hold latitudes and longitudes with decimals.")
        raise ReadError("file", "no_coordinates", message)
    are_strokes = "current" in columns.columns or has_own_times(layout, columns)
    if (count := columns.columns.get("count")) is not None and {row.cell(count) for row in layout.rows} != {"1"}:
        values = {"column": layout.label(count)}
        if not are_strokes:
            message = _(
                "%(column)s counts the strokes of a tile or an area, and a catalogue needs a row for each stroke. "
                "If each row is one all the same, say so."
            )
            choice = Choice("count=0", _("Each row is one stroke"))
            raise ReadError("stroke_columns", "not_strokes", message % values, [choice])
        diagnostics.warn(None, "counts_not_used", _("%(column)s was not used: each row counts as one stroke.") % values)
    row = layout.rows[len(layout.rows) // 2]
    taken = layout.used | set(columns.time.values()) | set(columns.columns.values())
    has_values = any((parse_number(cell) or 0) % 1 for at, cell in enumerate(row.cells) if at not in taken)
    if not are_strokes and has_values and _is_grid(*axes):
        raise a_grid()


def records_in(data: bytes) -> str | None:
    """The code is_catalogue, maybe_catalogue or is_pulses, if the start of a text or of a zipped one shows it."""
    with suppress(ReadError):
        if data.startswith(ZIP_STARTS):
            archive = Archive(io.BytesIO(data), settings.TOAWEB_MAX_UNPACKED_BYTES)
            names = [name for name in archive.names if name.lower().endswith((".csv", ".txt", ".dat"))]
            is_mixed = len(names) < len(archive.names)
            data = archive.read(names[0]) if names and not is_mixed else b""
        if not data or is_binary(data):
            return None
        start = data[:_START_BYTES]
        # An LMA's file is both: its header lists the stations.
        if b"Sta_info" in start:
            return None
        lines = decode(start).text.splitlines()[: 200 if len(start) == len(data) else -1][:200]
        for row in split_table("\n".join(lines[:10])).rows:
            if {"station", "time"} <= record_columns(row.cells).keys() and len(lines) > 2:
                has_positions = any(is_axis(cell) or may_hold_pair(cell) for cell in row.cells)
                if not has_positions and not any(map(parse_number, row.cells)):
                    return "is_pulses"
        layout = open_catalogue(io.BytesIO("\n".join(lines).encode()), ReadOptions(), Diagnostics()).layout
        columns = StrokeColumns(layout, StrokeOptions(), Diagnostics())
        measured = columns.columns.keys() - {"count"}
        # Stations may have a time of installation or of the last report, but then they have names too.
        if has_own_times(layout, columns) and not _has_names(layout) and (measured or len(layout.rows) > 20):
            return "is_catalogue" if measured else "maybe_catalogue"
    return None


def has_own_times(layout: Layout, columns: StrokeColumns) -> bool:
    """Whether the rows have times to the second, many of them different."""
    clocks = times_of(Batch.of(layout.rows), columns.time).clocks if columns.time else np.zeros(0)
    return bool(len(np.unique(clocks[(clocks > 0) & (clocks % (60 * 10**9) > 0)])) > len(layout.rows) / 10)


def looks_like_stations(layout: Layout, columns: StrokeColumns) -> bool:
    return _has_names(layout) and not columns.time and not columns.columns and len(layout.rows) < 1000


def _has_names(layout: Layout) -> bool:
    return any(meaning(heading) in (("name", 0), ("name", 1), ("id", 0)) for heading in layout.headings)


def _is_grid(first: list[float], second: list[float]) -> bool:
    """Evenly spaced places that fill much of their box, each as often as the others."""
    places = Counter(zip(first, second, strict=False))
    if len(places) < 9 or max(places.values()) - min(places.values()) > 1:
        return False
    steps = [np.diff(np.unique(values)) for values in (first, second)]
    is_even = all(len(step) and np.ptp(step) < 0.1 * step.min() for step in steps)
    return is_even and (len(steps[0]) + 1) * (len(steps[1]) + 1) <= 3 * len(places)
