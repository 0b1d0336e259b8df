"""Keeping the strokes of some days, or of one kind, and each stroke once; and counting the rest."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

import numpy as np
from django.utils.translation import gettext as _

from ..cells.times import NO_CLOCK, Days
from ..diagnostics import Diagnostics, ReadError
from .options import StrokeOptions
from .stroke_columns import CLOUD, UNMARKED, Strokes

_MINUTE_NS = 60 * 10**9


def joined(parts: Sequence[Strokes]) -> Strokes:
    """What one part lacks is unknown there. The parts are emptied, to spare memory."""
    lengths, strokes = [len(part["points"]) for part in parts], {}
    for name in {name: None for part in parts for name in part}:
        arrays = [part.pop(name, None) for part in parts]
        widest = max((array for array in arrays if array is not None), key=lambda array: array.shape[1:])
        unknown = np.nan if widest.dtype.kind == "f" else NO_CLOCK if name == "clocks" else 0
        strokes[name] = whole = np.full((sum(lengths), *widest.shape[1:]), unknown, widest.dtype)
        for array, end in zip(arrays, np.cumsum(lengths), strict=True):
            if array is not None:
                whole[(slice(end - len(array), end), *map(slice, array.shape[1:]))] = array
    return strokes


def _where(strokes: Strokes, kept: np.ndarray) -> Strokes:
    return strokes if kept.all() else {name: values[kept] for name, values in strokes.items()}


class Filter:
    """Takes each batch as it is read, so that what is left out takes no memory. `counts` says how many, by reason."""

    def __init__(self, wanted: StrokeOptions, counts: Counter[str], diagnostics: Diagnostics) -> None:
        self._wanted, self._counts, self._diagnostics = wanted, counts, diagnostics
        self._days: list[int] = []

    def by_kind(self, strokes: Strokes) -> Strokes:
        if self._wanted.cloud_pulses == "keep":
            return strokes
        kept = (strokes["kinds"] == CLOUD) == (self._wanted.cloud_pulses == "only")
        self._counts["unmarked"] += int(np.count_nonzero(strokes["kinds"] == UNMARKED))
        self._counts["other_kind"] += int(np.count_nonzero(~kept))
        return _where(strokes, kept)

    def by_date(self, strokes: Strokes) -> Strokes:
        """Days whose order of day and month is still open pass for now."""
        wanted, days = self._wanted, strokes["days"]
        if not wanted.by_date:
            return strokes
        message = _("the date cannot be read, so the filter cannot be applied to it. Write it as 2024-06-01.")
        undated = strokes["rows"][days == 0].tolist()
        for row in undated:
            self._diagnostics.error(row, "bad_date", message)
        self._days += [int(pick(days[days > 0])) for pick in (np.min, np.max) if (days > 0).any()]
        outside = (days > 0) & (
            (days < (wanted.start or date.min).toordinal()) | (days > (wanted.end or date.max).toordinal())
        )
        self._counts.update(bad_rows=len(undated), outside_dates=int(np.count_nonzero(outside)))
        return _where(strokes, ~outside & (days != 0))

    def check_outcome(self, left: int) -> None:
        wanted, counts = self._wanted, self._counts
        if counts["unmarked"]:
            message = _(
                "%(count)s rows do not say whether they are cloud pulses, and were taken as ground strokes. "
                "To mark them, use a column “cloud” of 1 and 0, or “type” of IC and CG."
            )
            self._diagnostics.warn(None, "kind_unmarked", message % {"count": f"{counts['unmarked']:,}"})
        if not left and counts["other_kind"]:
            only, drop = _("No row is marked as a cloud pulse."), _("Every row is a cloud pulse, so none is left.")
            raise ReadError("cloud_pulses", "empty", only if wanted.cloud_pulses == "only" else drop)
        if not left:
            first, last = period_of(np.array(self._days, np.int32)) or ("?", "?")
            message = _("No stroke lies within these dates. The file runs from %(first)s to %(last)s.")
            raise ReadError("start" if wanted.start else "end", "empty", message % {"first": first, "last": last})


def without_repeats(strokes: Strokes, lengths: Sequence[int]) -> Strokes:
    """Leave out each stroke that an earlier one equals in all that was read. `lengths` are those of the files.

    Rounded positions coincide by chance, so it takes a time to the second within a file, or a time of day between
    files. Without one, only a whole file that comes again is a repeat.
    """
    # Of five million different strokes, two share such a hash once in a million catalogues.
    hashes = np.zeros(sum(lengths), np.uint64)
    for name in strokes.keys() - {"rows", "sensor_bits"}:
        for values in strokes[name].reshape(len(hashes), -1).T:
            hashes ^= values.view(f"u{values.itemsize}")
            hashes *= np.uint64(0x9E3779B97F4A7C15)
            hashes ^= hashes >> np.uint64(29)
    if np.diff(np.sort(hashes)).all():
        return strokes
    first, inverse = np.unique(hashes, return_index=True, return_inverse=True)[1:]
    earliest, kept = first[inverse], np.ones(len(hashes), bool)
    clocks, seen = strokes.get("clocks", np.full(len(hashes), NO_CLOCK)), set()
    for length, end in zip(lengths, np.cumsum(lengths), strict=True):
        file, start = slice(end - length, end), end - length
        is_timed = clocks[file] > 0
        has_seconds = (clocks[file][is_timed] % _MINUTE_NS).any()
        kept[file] = ~(is_timed & (earliest[file] < (np.arange(start, end) if has_seconds else start)))
        if (digest := (length, int(hashes[file].sum()))) in seen:
            kept[file] = False
        seen.add(digest)
    return _where(strokes, kept)


def period_of(days: Days) -> tuple[str, str] | None:
    known = days[days > 0]
    return (str(date.fromordinal(known.min())), str(date.fromordinal(known.max()))) if len(known) else None
