"""Which columns give each stroke's time, where a file may also say when it was downloaded or filed."""

from collections.abc import Iterator, Sequence

import numpy as np
from django.utils.translation import gettext as _

from ..cells.text import parse_number, parse_numbers
from ..cells.times import DAY_NS, NO_CLOCK, Times, read_times, times_from_parts
from ..cells.vocabulary import is_clerical, record_columns, record_meaning
from ..coordinates.layout import Layout
from ..diagnostics import Choice, Diagnostics, ReadError
from .batches import Batch

# The column of each part: "date" and "clock" are text, and the others numbers.
TimeColumns = dict[str, int]
Samples = dict[int, list[str]]

_DAY = ["year", "month", "day"]
_CLOCK = ["hour", "minute", "second"]
_FRACTIONS_NS = {"nanoseconds": 1, "microseconds": 10**3, "milliseconds": 10**6}
_HALF_HOUR_NS = DAY_NS // 48


def times_of(batch: Batch, columns: TimeColumns) -> Times:
    cells = {part: batch.column(column) for part, column in columns.items()}
    numbers = {
        part: np.nan_to_num(parse_numbers(texts), nan=-1).clip(-1, 10**9)
        for part, texts in cells.items()
        if part not in ("date", "clock")
    }
    parts = {part: values.astype(np.int64) for part, values in numbers.items()}
    parts["nanoseconds"] = np.round(numbers.get("second", np.zeros(len(batch))) % 1 * 1e9).astype(np.int64)
    days, clocks = read_times(cells["date"]) if "date" in cells else times_from_parts(parts)
    if "clock" in cells:
        clocks = read_times(cells["clock"]).clocks
    elif "date" in cells and "hour" in cells:
        clocks = times_from_parts(parts).clocks
    for part in _FRACTIONS_NS.keys() & cells.keys():
        fractions = (numbers[part] * _FRACTIONS_NS[part]).clip(0, 10**9 - 1).astype(np.int64)
        clocks = clocks + np.where(clocks % 10**9 == 0, fractions, 0)
    return Times(days, clocks)


def marked_time(layout: Layout, columns: Sequence[int], samples: Samples) -> TimeColumns:
    """The part that each of these columns holds: by its heading, by its text, or else by its place among them."""
    parts: TimeColumns = {}
    for column in columns:
        role, (dated, clocked) = record_meaning(layout.heading(column)).role, _shares(samples.get(column, []))
        has_day = "date" in parts or set(_DAY) <= parts.keys()
        if dated and not has_day and role not in _FRACTIONS_NS:
            parts["date"] = column
        elif clocked and "hour" not in parts and role not in _FRACTIONS_NS:
            parts["clock"] = column
        else:
            has_clock = "clock" in parts or ("date" in parts and _shares(samples[parts["date"]])[1])
            left = [*_DAY * (not has_day), *_CLOCK * (not has_clock), *_FRACTIONS_NS]
            left = [part for part in left if part not in parts] or ["nanoseconds"]
            parts[role if role in left and role else left[0]] = column
    if not ("date" in parts or set(_DAY) <= parts.keys()):
        message = _("No date can be read from %(column)s. Mark the columns of both the date and the time.")
        raise ReadError("stroke_columns", "invalid", message % {"column": layout.label(*columns)})
    return parts


def find_time(layout: Layout, samples: Samples, needed: bool, diagnostics: Diagnostics) -> TimeColumns:
    """Where it is not clear which of several dates is the stroke's own, ask if the answer is `needed`, or else warn."""
    found = list(_candidates(layout, samples))
    own = [parts for parts in found if not is_clerical(layout.heading(min(parts.values())))]
    if found and not own:
        message = _("The only date is in %(column)s, which may be that of the download or filing, not of the stroke.")
        diagnostics.warn(None, "doubtful_date", message % {"column": layout.label(*found[0].values())})
    if len(own) < 2:
        return next(iter(own + found), {})
    batch = Batch.of(layout.rows)
    times = [times_of(batch, parts) for parts in own]
    # Strokes are filed in batches, so their own times are the most varied.
    varieties = [len(set(zip(*one, strict=True))) for one in times]
    likely = [at for at, variety in enumerate(varieties) if 2 * variety > max(varieties)] or [0]
    if not all(_agree(times[likely[0]], times[at]) for at in likely):
        labels = [layout.label(*own[at].values()) for at in likely]
        message = _("Several columns hold dates: %(columns)s. Mark the stroke's own.") % {"columns": ", ".join(labels)}
        if needed:
            marks = ["time=" + "+".join(str(column + 1) for column in own[at].values()) for at in likely]
            raise ReadError("stroke_columns", "ambiguous", message, list(map(Choice, marks, labels)))
        diagnostics.warn(None, "several_dates", message)
    return own[likely[0]]


def _agree(one: Times, other: Times) -> bool:
    """Whether they give the same days, or the same moments in two time zones."""
    apart = (one.days - other.days).astype(np.int64).clip(-2, 2) * DAY_NS + one.clocks // 10**9 * 10**9
    apart -= other.clocks // 10**9 * 10**9
    in_zones = len(set(apart.tolist())) == 1 and apart[0] % _HALF_HOUR_NS == 0 and abs(apart[0]) < DAY_NS
    return bool(in_zones or (one.days == other.days).all())


def _candidates(layout: Layout, samples: Samples) -> Iterator[TimeColumns]:
    named = {role: column for role, column in record_columns(layout.headings).items() if column in samples}
    shares = {}
    for column, cells in samples.items():
        # A long number is a date or a time only where its heading says so.
        is_named = record_meaning(layout.heading(column)).role in ("time", "date", "day")
        is_spelled = any(parse_number(cell) is None for cell in cells[:20])
        shares[column] = _shares(cells) if is_named or is_spelled else (False, False)
    clocks = [column for column, (dated, clocked) in shares.items() if clocked and not dated]
    fractions = {part: named[part] for part in _FRACTIONS_NS if part in named}

    def with_clock(parts: TimeColumns) -> TimeColumns:
        last = max(parts.values())
        has_own = "date" in parts and (read_times(samples[last]).clocks > 0).any()
        if clocks and not has_own:
            parts = parts | {"clock": min(clocks, key=lambda column: abs(column - last - 0.6))}
        elif "hour" in named and not has_own:
            parts = parts | {part: named[part] for part in _CLOCK if part in named}
        return parts | fractions

    if set(_DAY) <= named.keys():
        yield with_clock({part: named[part] for part in _DAY})
    yield from (with_clock({"date": column}) for column, (dated, _clocked) in shares.items() if dated)
    for start in (column for column in samples if not layout.heading(column)):
        limits = [(1980, 2100), (1, 13), (1, 32), (0, 24), (0, 60), (0, 61)]
        fits = [_within(samples.get(start + at, []), *span, whole=at < 5) for at, span in enumerate(limits)]
        if all(fits[:3]):
            parts = dict(zip(_DAY + _CLOCK * all(fits), range(start, start + 6), strict=False))
            yield parts if all(fits) else with_clock(parts)


def _shares(cells: list[str]) -> tuple[bool, bool]:
    """Whether most of the cells hold a date, and whether most hold a time of day."""
    days, clocks = read_times(cells)
    return bool(2 * np.count_nonzero(days) > len(cells)), bool(2 * np.count_nonzero(clocks != NO_CLOCK) > len(cells))


def _within(cells: list[str], low: float, high: float, *, whole: bool) -> bool:
    numbers = parse_numbers(cells)
    fits = (numbers >= low) & (numbers < high) & ((np.floor(numbers) == numbers) | (not whole))
    return bool(fits.sum() > 0.9 * len(cells))
