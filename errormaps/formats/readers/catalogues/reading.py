"""Files to the strokes that pass the filters, with an account of what was read and left out."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from django.conf import settings
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from locator import Catalogue
from locator.inputs.catalogue import CONTENTS, STROKE_ARRAYS

from ..cells.text import words
from ..cells.times import DAY_NS, EPOCH_DAY, settle_days
from ..columns.consistency import check_rows
from ..coordinates.datums import parse_crs, to_wgs84, warn_of_named_datum
from ..diagnostics import Diagnostics, Problem, ReadError, excerpt
from ..options import ReadOptions
from ..tables import gc_paused
from ..unpack.archives import LargeUpload
from ..unpack.lines import line_counts
from .batch_positions import BatchPositions
from .batches import Opened, open_catalogue
from .filters import Filter, joined, period_of, without_repeats
from .options import StrokeOptions
from .recognition import check_strokes, looks_like_stations
from .sensor_columns import LEAST_CAP, MOST_NAMES, SensorNames
from .stroke_columns import CLOUD, GROUND, StrokeColumns, Strokes

# Positions are whole numbers of these, about a centimetre, so that a stored catalogue equals one read from its file.
UNITS_A_DEGREE = 10**7
# With a filter, a file may have this many times as many rows as a catalogue has strokes.
FILTERED_FACTOR = 4
HEADER_LINES = 300
# Past this many bad rows, and half of all, the file is not what it was taken for.
MOST_BAD_ROWS = 50_000
# Among several files, these hold notes.
_NOTES = re.compile(r"(?:^|/)(?:readme|licen[cs]e|说明)[^/]*$", re.IGNORECASE)
_NOT_A_CATALOGUE = ("empty", "no_coordinates", "unsupported_format", "is_stations")
# The weather archive of Kennedy Space Center, which holds MERLIN's strokes, writes the month first.
_MERLIN = ["event date", "event time", "latitude", "longitude", "signal strength"]
_SHOWN = ["format", "encoding", "separator", "sheet", "sheets", "header_row", "columns", "datum", "crs", "summary"]
_SHOWN += ["first_rows", "marked"]
_COUNTED = ("files", "bad_rows", "outside_dates", "other_kind", "repeats", "cloud_pulses")
FIRST_STROKES = 5


@dataclass(frozen=True)
class ImportedCatalogue:
    """`arrays` are in the files' order: `points`, and those of `STROKE_ARRAYS` that the files have.

    `about` is the rest of what `as_catalogue` needs, fit for JSON.
    """

    arrays: Strokes
    about: dict[str, Any]
    problems: list[Problem]

    @property
    def points(self) -> NDArray[np.int32]:
        """(strokes, 2), longitude first, in `UNITS_A_DEGREE`."""
        return self.arrays["points"]

    @property
    def period(self) -> tuple[str, str] | None:
        return self.about["period"] or None

    @property
    def reading(self) -> dict[str, Any]:
        return dict(self.about["reading"])

    def catalogue(self, name: str = "") -> Catalogue:
        return as_catalogue(self.arrays, self.about, name=name)


def as_catalogue(arrays: Mapping[str, NDArray[Any]], about: Mapping[str, Any], **names: Any) -> Catalogue:
    """What release 0.2.0 stored has `points` alone, and of `about` only the count, period and reading."""
    (lons, lats), cloud = arrays["points"].T / UNITS_A_DEGREE, about["reading"]["cloud_pulses"]
    dropped = about["reading"]["other_kind"] or about.get("filters", {}).get("cloud_pulses") == "drop"
    return Catalogue(
        lats,
        lons,
        period=about["period"] and tuple(about["period"]),
        stroke_types="cloud" if cloud == len(lats) else "both" if cloud else "ground" if dropped else "",
        sensor_count_cap=about.get("sensor_count_cap"),
        sensor_names=about["sensors"] if "sensor_bits" in arrays else (),
        **names | {name: arrays[name] for name in STROKE_ARRAYS if name in arrays},
    )


@gc_paused()
def read_catalogue(
    files: Sequence[tuple[Path, str]], options: ReadOptions | None = None, wanted: StrokeOptions | None = None
) -> ImportedCatalogue:
    """From each file's place on disk and its name. All the files in an archive are joined. Raises ReadError."""
    wanted = wanted or StrokeOptions()
    if wanted.start and wanted.end and wanted.end < wanted.start:
        raise ReadError("end", "invalid", _("The last day is before the first. Exchange them."))
    reader = _Reader(options or ReadOptions(), wanted, several=_check_length(files, wanted) > 1)
    try:
        reader.read_files(files)
        return reader.result()
    except ReadError as error:
        error.first_rows = reader.diagnostics.reading.first_rows
        raise


class _Reader:
    def __init__(self, options: ReadOptions, wanted: StrokeOptions, several: bool) -> None:
        self.options, self.wanted, self.several = options, wanted, several
        self.diagnostics, self.counts, self.names = Diagnostics(), Counter[str](), SensorNames()
        self.filter = Filter(wanted, self.counts, self.diagnostics)
        self.parts: list[Strokes] = []
        self.marked, self.cap = "", 0

    def read_files(self, files: Sequence[tuple[Path, str]]) -> None:
        diagnostics, refusals = self.diagnostics, []
        for name, stream in LargeUpload(files):
            diagnostics.file = excerpt(name, 80) if self.several else None
            if self.several and _NOTES.search(name):
                continue
            reading, rows = deepcopy(diagnostics.reading), self.counts["rows"]
            try:
                self._read_file(open_catalogue(stream, self.options, diagnostics))
                self.counts["files"] += 1
            except ReadError as error:
                if not self.several or error.code not in _NOT_A_CATALOGUE or self.counts["rows"] > rows:
                    raise
                refusals.append(error)
                diagnostics.reading = reading
                diagnostics.warn(None, "file_skipped", _("Skipped. %(reason)s") % {"reason": error.message})
        diagnostics.file = None
        if not self.counts["files"]:
            raise refusals[0] if refusals else ReadError("file", "empty", _("The file is empty."))
        if not self.counts["placed"] and self.counts["bad_rows"]:
            raise diagnostics.refusal(_("No row has usable coordinates."))
        if not self.counts["placed"]:
            raise ReadError("file", "empty", _("The file holds no strokes."))

    def _read_file(self, opened: Opened) -> None:
        layout, options, wanted, counts = opened.layout, self.options, self.wanted, self.counts
        diagnostics = self.diagnostics
        if not layout.rows:
            return
        diagnostics.reading.columns = {}
        columns = StrokeColumns(layout, wanted, diagnostics)
        check_strokes(layout, columns, diagnostics)
        if looks_like_stations(layout, columns):
            message = _("This looks like a list of stations, not of strokes. Import it in the Stations tab.")
            if self.several:
                raise ReadError("file", "is_stations", message)
            diagnostics.warn(None, "is_stations", message)
        positions = BatchPositions(layout, parse_crs(options.crs) if options.crs else opened.crs, options, diagnostics)
        if wanted.by_date and not columns.time:
            message = _("The file has no dates that can be read, so it cannot be filtered by them. Mark their columns.")
            raise ReadError("start" if wanted.start else "end", "no_dates", message)
        lat, lon = layout.describe(diagnostics)
        is_fixed = opened.table.from_geometry or diagnostics.reading.format in ("adtd", "ualf", "gld360", "lma")
        diagnostics.reading.marked = None if is_fixed else f"{lat.marked},{lon.marked}"
        warn_of_named_datum(layout.coordinate_headings, options, diagnostics)
        check_rows(layout, opened.table, [], diagnostics)
        self.marked = columns.marked
        is_merlin = [words(heading) for heading in layout.headings[:5]] == _MERLIN
        order = wanted.date_order or ("month_first" if is_merlin else None)
        if is_merlin and not wanted.date_order:
            diagnostics.say(_("The headings are those of MERLIN's archive, whose dates have the month first."))
        for batch in opened.batches:
            errors = diagnostics.error_count
            points = positions.read(batch)
            placed = np.flatnonzero(~np.isnan(points[:, 0]))
            counts.update(bad_rows=diagnostics.error_count - errors, rows=len(points), placed=len(placed))
            if counts["rows"] - counts["placed"] > max(MOST_BAD_ROWS, counts["rows"] / 2):
                raise diagnostics.refusal(_("Most rows have no usable coordinates."))
            if not len(placed):
                continue
            strokes = columns.read(
                batch if len(placed) == len(batch) else batch.only(placed), self.names, opened.table.loose
            )
            if columns.is_capped:
                self.cap = max(self.cap, LEAST_CAP, int(strokes["sensor_counts"].max()))
            degrees = to_wgs84(points[placed], options.datum, diagnostics)
            strokes["points"] = np.round(degrees * UNITS_A_DEGREE).astype(np.int32)
            strokes["rows"] = batch.numbers[placed]
            strokes["files"] = np.full(len(placed), counts["files"], np.int16)
            if order:
                strokes["days"] = settle_days(strokes["days"], order)
            self.parts.append(self._filtered(strokes))
        counts["notes"] += positions.notes

    def _filtered(self, strokes: Strokes) -> Strokes:
        strokes = self.filter.by_date(strokes)
        # The kinds wait for open dates, so that a row counts under the same reason however its date is spelled.
        return strokes if self.wanted.by_date and (strokes["days"] < 0).any() else self.filter.by_kind(strokes)

    def result(self) -> ImportedCatalogue:
        wanted, counts, diagnostics = self.wanted, self.counts, self.diagnostics
        strokes = joined(self.parts)
        if (strokes["days"] < 0).any():
            try:
                strokes["days"] = settle_days(strokes["days"], None)
            except ReadError as question:
                if wanted.by_date:
                    raise
                diagnostics.warn(
                    None,
                    "date_order",
                    _("%(question)s Until then, no times are kept.") % {"question": question.message},
                )
            if wanted.by_date:
                counts["unmarked"] = 0
                strokes = self._filtered(strokes)
        self.filter.check_outcome(passed := len(strokes["points"]))
        strokes = without_repeats(strokes, np.bincount(strokes.pop("files")).tolist())
        count = len(strokes["points"])
        if count > settings.TOAWEB_MAX_STROKES:
            raise _too_many()
        counts.update(repeats=passed - count, cloud_pulses=int(np.count_nonzero(strokes["kinds"] == CLOUD)))
        if counts["repeats"]:
            message = _("Rows that repeat an earlier stroke, and count once: %(count)s.")
            diagnostics.warn(None, "repeats", message % {"count": f"{counts['repeats']:,}"})
        if self.cap:
            strokes["sensor_counts"] = strokes["sensor_counts"].clip(0, self.cap)
        arrays = self._arrays(strokes)
        _describe_counts(count, counts, diagnostics)
        reading = {name: getattr(diagnostics.reading, name) for name in _SHOWN} | {
            name: counts[name] for name in _COUNTED
        }
        reading |= {"stroke_columns": self.marked, "first_strokes": _first_strokes(arrays, strokes, self.names.names)}
        filters = {"start": wanted.start, "end": wanted.end, "cloud_pulses": wanted.cloud_pulses}
        about = {
            "count": count,
            "period": period_of(strokes["days"]),
            "filters": {name: str(value) for name, value in filters.items() if value not in (None, "keep")},
            "holds": [content for content, name in CONTENTS.items() if name in arrays],
            "sensors": self.names.names if "sensor_bits" in arrays else [],
            "sensor_count_cap": self.cap or None,
            "reading": reading,
        }
        return ImportedCatalogue(arrays, about, diagnostics.problems())

    def _arrays(self, strokes: Strokes) -> Strokes:
        """Those that are kept. One with no known value is left out, and one with some unknown says how many."""
        days, arrays = strokes["days"], {"points": strokes["points"]}
        times = (days.astype(np.int64) - EPOCH_DAY).clip(-(10**5)) * DAY_NS + strokes.get("clocks", days * 0).clip(0)
        strokes["times"] = np.where(days > 0, times.view("datetime64[ns]"), np.datetime64("NaT", "ns"))
        unknown = {
            "times": _("Strokes whose date cannot be read: %(count)s."),
            "currents_ka": _("Strokes with no current: %(count)s."),
            "semi_major_km": _("Strokes with no ellipse: %(count)s."),
            "sensor_counts": _("Strokes that do not give their sensors: %(count)s."),
        }
        for name in (name for name in STROKE_ARRAYS if name in strokes):
            values = strokes[name]
            missing = np.count_nonzero(values == 0 if values.dtype.kind == "u" else np.isnan(values))
            if missing < values.size:
                arrays[name] = values
                if missing and name in unknown:
                    self.diagnostics.say(unknown[name] % {"count": f"{missing:,}"})
        if self.names.too_many:
            arrays.pop("sensor_bits", None)
            message = _("More than %(limit)d sensors are named, so only their number is kept for each stroke.")
            self.diagnostics.warn(None, "too_many_sensors", message % {"limit": MOST_NAMES})
        return arrays


def _first_strokes(arrays: Strokes, strokes: Strokes, names: list[str]) -> list[dict[str, Any]]:
    shown = []
    for at, (lon, lat) in enumerate((arrays["points"][:FIRST_STROKES] / UNITS_A_DEGREE).tolist()):
        time = "" if np.isnat(strokes["times"][at]) else str(strokes["times"][at]).rstrip("0").rstrip(".")
        stroke = {"row": int(strokes["rows"][at]), "time": time or None, "lat": lat, "lon": lon}
        stroke["type"] = {GROUND: "CG", CLOUD: "IC"}.get(strokes["kinds"][at])
        for member, name in (("current_ka", "currents_ka"), ("semi_major_km", "semi_major_km")):
            is_known = name in arrays and not np.isnan(arrays[name][at])
            stroke[member] = float(f"{arrays[name][at]:.5g}") if is_known else None
        stroke["sensor_count"] = (int(arrays["sensor_counts"][at]) or None) if "sensor_counts" in arrays else None
        bits = np.flatnonzero(np.unpackbits(arrays["sensor_bits"][at])).tolist() if "sensor_bits" in arrays else []
        shown.append(stroke | {"sensors": [names[bit] for bit in bits]})
    return shown


def _check_length(files: Sequence[tuple[Path, str]], wanted: StrokeOptions) -> int:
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


def _describe_counts(strokes: int, counts: Counter[str], diagnostics: Diagnostics) -> None:
    for count, sentence in (
        (counts["files"] * (counts["files"] > 1), _("Files joined: %(count)s.")),
        (counts["notes"], _("Lines of notes and repeated headers skipped: %(count)s.")),
        (counts["bad_rows"], _("Bad rows left out: %(count)s.")),
        (counts["outside_dates"], _("Left out for their dates: %(count)s.")),
        (counts["other_kind"], _("Left out by the filter on cloud pulses: %(count)s.")),
        (counts["repeats"], _("Left out as repeats: %(count)s.")),
        (strokes, _("Strokes kept: %(count)s.")),
        (counts["cloud_pulses"], _("Of these, cloud pulses: %(count)s.")),
    ):
        if count:
            diagnostics.say(sentence % {"count": f"{count:,}"})
