"""Dates, times and time zones, in any of their spellings."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from ..diagnostics import Choice, ReadError
from .text import plain

# A day is `date.toordinal()`, 0 if there is none, or −ccccaabb while it is open how aa/bb/cccc is meant.
Days = NDArray[np.int32]
Integers = NDArray[np.int64]

DATE = re.compile(r"(\d{4})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)(?!\d)", re.ASCII)
DAY_NS = 86_400 * 10**9
EPOCH_DAY = date(1970, 1, 1).toordinal()
NO_CLOCK = -1
_EXCEL_DAY = date(1899, 12, 30).toordinal()
_MOST_CHARACTERS = 48
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_CLOCK = (
    r"(?P<noon>[上下]午)? ?(?P<hour>\d\d?)[:时時.](?P<minute>\d\d?)"
    r"(?:[:分.](?P<second>\d\d?)(?:[.,:](?P<fraction>\d{1,9})\d*)?)?(?: ?(?P<half>[ap])m\b)?"
)
_PACKED_CLOCK = r"(?P<hour>\d\d)(?P<minute>\d\d)(?:(?P<second>\d\d)\.?(?P<fraction>\d{1,9})?)?"
_THEN_CLOCK = rf"(?!\d)(?:[日t_, -]+{_CLOCK})?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_MONTH = rf"(?P<name>{'|'.join(_MONTHS)})[a-z]*\.?"
# The first that fits the start of a cell decides. Only a cell's first two digits are known to them; the rest are 0.
_SPELLINGS = [
    re.compile(pattern, re.ASCII)
    for pattern in [
        r"(?P<epoch>1[0-8]\d{8}|[6-9]\d{8}(?!\d))(?:\.?(?P<fraction>\d{1,9})\d*)?$",
        rf"(?P<year>\d{{4}})[-/.年] ?(?P<month>\d\d?)[-/.月] ?(?P<day>\d\d?){_THEN_CLOCK}",
        rf"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)[t_ -]?{_PACKED_CLOCK}",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)(?P<hour>\d\d)$",
        rf"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)(?!\.\d*[1-9]|\.\d{{2}}){_THEN_CLOCK}",
        rf"(?P<first>\d\d?)(?P<mark>[-/.])(?P<next>\d\d?)(?P=mark)(?P<year>\d{{4}}|\d\d){_THEN_CLOCK}",
        rf"{_WEEKDAY}(?P<day>\d\d?)[- /]?{_MONTH},?[- /]?(?P<year>\d{{4}}|\d\d){_THEN_CLOCK}",
        rf"{_WEEKDAY}{_MONTH}[- ]?(?P<day>\d\d?),?[- ](?P<year>\d{{4}}){_THEN_CLOCK}",
        rf"{_WEEKDAY}{_MONTH} +(?P<day>\d\d?) {_CLOCK}(?: [a-z]+)? (?P<year>\d{{4}})",
        r"(?P<serial>[34]\d{4})(?:[.,](?P<fraction>\d{1,9})\d*)?$",
        rf"(?=.*[:时時]){_CLOCK}",
        rf"(?=\d{{6}}(?!\d)){_PACKED_CLOCK}",
    ]
]
_WITH_CLOCK = re.compile(rf"{DATE.pattern}(?:日\s*|[Tt_]|\s+)(\d\d?)(:.*)", re.ASCII)
_SINCE_1970 = re.compile(r"(\d{10})(?:[.,](\d{1,9})|(\d{9}))", re.ASCII)
_OFFSET = re.compile(r"(?:utc|gmt) ?([+-] ?\d\d?(?::?\d\d)?)", re.IGNORECASE)
_BEIJING = re.compile(r"北京|\bbjt\b|\bbeijing\b", re.IGNORECASE)


def as_iso(cell: str) -> str:
    """A time with the year first in any usual spelling, or since 1970 in seconds or nanoseconds. Others are left be."""
    text = plain(cell).lstrip("'=").strip('"')
    if match := _WITH_CLOCK.fullmatch(text):
        year, month, day, hour, rest = match.groups()
        return f"{year}-{month:0>2}-{day:0>2}T{hour:0>2}{rest.replace('UTC', 'Z')}"
    if match := _SINCE_1970.fullmatch(text):
        return f"{np.datetime64(int(match[1]), 's')}.{match[2] or match[3]}Z"
    return text


class Times(NamedTuple):
    """As they are written: no time zone is applied. `clocks` are nanoseconds since midnight, or `NO_CLOCK`."""

    days: Days
    clocks: Integers


def read_times(cells: Sequence[str]) -> Times:
    """A column has few arrangements of digits, so each is matched once, and its numbers are taken from all its rows."""
    found = Times(np.zeros(len(cells), np.int32), np.full(len(cells), NO_CLOCK))
    cells = list(map(str.strip if "".join(cells).isascii() else plain, cells))
    width = min(max(map(len, cells), default=0), _MOST_CHARACTERS)
    if not width:
        return found
    codes = np.array(cells, f"U{width}").view(np.uint32).reshape(-1, width)
    shapes = np.where(codes - ord("0") < 10, np.uint32(ord("0")), codes)
    shapes[:, :2] = codes[:, :2]
    numbers: dict[str, int] = {}
    starts = np.concatenate([[True], (shapes[1:] != shapes[:-1]).any(axis=1)])
    runs = [numbers.setdefault(shape, len(numbers)) for shape in shapes[starts].view(f"U{width}")[:, 0].tolist()]
    shape_of = np.array(runs)[np.cumsum(starts) - 1]
    alike = defaultdict(list)
    for shape, number in numbers.items():
        alike[_spelling(shape)].append(number)
    for spelling, members in alike.items():
        if spelling:
            rows = np.isin(shape_of, members) if len(alike) > 1 else slice(None)
            found.days[rows], found.clocks[rows] = _times_in(codes[rows], dict(spelling))
    return found


@lru_cache(maxsize=4096)
def _spelling(shape: str) -> tuple[tuple[str, Any], ...]:
    """Where each number stands, and what each word is."""
    start = len(shape) - len(shape.lstrip("'=\""))
    text = shape.rstrip('"').lower()
    match = next(filter(None, (pattern.match(text, start) for pattern in _SPELLINGS)), None)
    if not match or len(shape.lower()) != len(shape):
        return ()
    parts = match.groupdict().items()
    return tuple((name, match.span(name) if part.isdigit() else part) for name, part in parts if part)


def _times_in(codes: NDArray[np.uint32], spelling: dict[str, Any]) -> Times:
    parts: dict[str, Any] = {}
    for name, place in spelling.items():
        if isinstance(place, tuple):
            digits = codes[:, slice(*place)].astype(np.int64) - ord("0")
            highest = 8 if name == "fraction" else digits.shape[1] - 1
            parts[name] = digits @ 10 ** (highest - np.arange(digits.shape[1]))
    fraction = parts.get("fraction", np.zeros(len(codes), np.int64))
    if "epoch" in parts:
        return Times(EPOCH_DAY + parts["epoch"] // 86_400, parts["epoch"] % 86_400 * 10**9 + fraction)
    if "serial" in parts:
        clocks = (fraction * 86_400 + 500_000) // 10**6 * 10**6
        return Times(_EXCEL_DAY + parts["serial"], clocks if "fraction" in parts else clocks + NO_CLOCK)
    if "name" in spelling:
        parts["month"] = _MONTHS.index(spelling["name"]) + 1
    if half := spelling.get("half") or spelling.get("noon"):
        parts["hour"] = parts["hour"] % 12 + 12 * (half in ("p", "下午"))
    times = times_from_parts(parts | {"nanoseconds": fraction})
    if "first" in parts:
        return times._replace(days=-(parts["year"] * 10_000 + parts["first"] * 100 + parts["next"]))
    return times


def times_from_parts(parts: Mapping[str, Any]) -> Times:
    """From arrays of whole numbers, by the names year to second, and nanoseconds. Only the last must be there."""
    nothing = np.zeros(len(parts["nanoseconds"]), np.int64)
    year, month, day, hour, minute, second = (
        nothing + parts.get(name, 0) for name in ("year", "month", "day", "hour", "minute", "second")
    )
    clocks = ((hour * 60 + minute) * 60 + second) * 10**9 + parts["nanoseconds"]
    is_clock = ("hour" in parts) & (np.minimum(np.minimum(hour, minute), second) >= 0)
    is_clock &= (hour < 24) & (minute < 60) & (second <= 60)
    return Times(_ordinals(year, month, day), np.where(is_clock, clocks, NO_CLOCK))


def _ordinals(year: Integers, month: Integers, day: Integers) -> Days:
    year = np.where((year >= 0) & (year < 100), year + np.where(year < 70, 2000, 1900), year)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    first, after = (one.astype("datetime64[D]").astype(np.int64) for one in (months, months + 1))
    exists = (year >= 1900) & (year < 2100) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= after - first)
    return np.where(exists, EPOCH_DAY + first + day - 1, 0).astype(np.int32)


def settle_days(days: Days, order: str | None) -> Days:
    """Decide between 01/02 and 02/01 from all the days together. Raises a question if they do not show it."""
    codes, places, counts = np.unique(-days[days < 0].astype(np.int64), return_inverse=True, return_counts=True)
    if not len(codes):
        return days
    first, second, last = codes // 100 % 100, codes % 100, codes // 10_000
    readings = {"day_first": _ordinals(last, second, first), "month_first": _ordinals(last, first, second)}
    readings["year_first"] = _ordinals(first, second, last)
    failures = {name: counts[reading == 0].sum() for name, reading in readings.items()}
    best = min(failures, key=failures.__getitem__)
    # A slip or two must not decide.
    rivals = [
        name
        for name, failed in failures.items()
        if failed <= 10 * failures[best] + len(places) / 1000 and failed < len(places)
    ]
    differ = [at for name in rivals for at in np.flatnonzero(readings[name] != readings[best])[:1]]
    if differ and not order:
        example = f"{first[differ[0]]:02d}/{second[differ[0]]:02d}/{last[differ[0]]:02d}"
        meant = {name: date.fromordinal(day) if (day := readings[name][differ[0]]) else "?" for name in rivals}
        label = _("%(written)s is %(date)s")
        choices = [Choice(name, label % {"written": example, "date": day}) for name, day in meant.items()]
        message = _("Dates such as %(date)s can be read in more than one way. Set the date order.")
        raise ReadError("date_order", "ambiguous", message % {"date": example}, choices)
    settled = days.copy()
    settled[days < 0] = readings[order or best][places]
    return settled


def parse_zone(text: str) -> str:
    """An offset from UTC, however it was typed, as +08:00."""
    match = re.fullmatch(r"(?:UTC|Z)?(?:([+-]?)(1[0-4]|0?\d)(?::?([0-5]\d))?)?", plain(text).upper(), re.ASCII)
    if not match:
        raise ReadError("zone", "invalid", _("Give an offset from UTC, such as +08:00 or UTC-5."))
    return f"{match[1] or '+'}{int(match[2] or 0):02d}:{match[3] or '00'}"


def zone_of(heading: str) -> str | None:
    """The offset that a heading such as "time (UTC+8)" or 北京时间 states."""
    text = plain(heading).replace("_", " ")
    if match := _OFFSET.search(text):
        return parse_zone(match[1].replace(" ", ""))
    return "+08:00" if _BEIJING.search(text) else None
