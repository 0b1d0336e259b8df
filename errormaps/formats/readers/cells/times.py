"""Dates, times and time zones, in any of their spellings."""

import re
from datetime import date
from functools import lru_cache

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from ..diagnostics import Choice, ReadError
from .text import plain

# A day is `date.toordinal()`, 0 if there is none, or −yyyyaabb while it is open which of aa and bb is the month.
Days = NDArray[np.int32]

DATE = re.compile(r"(\d{4})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)(?!\d)", re.ASCII)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_YEAR = r"((?:19|20)\d\d)"
_YEAR_FIRST = re.compile(rf"(?=19|20)(?:{DATE.pattern}|(\d{{4}})(\d\d)(\d\d)(?!\.\d{{1,4}}$))", re.ASCII)
_YEAR_LAST = re.compile(rf"(\d\d?)[-/.](\d\d?)[-/.]{_YEAR}", re.ASCII)
_NAMED = re.compile(rf"(?:[a-z]{{3,9}},? )??(\d\d?)?[- ]?([a-z]{{3}})[a-z]*\.?[- ]?(\d\d?)?,?[- ]{_YEAR}", re.ASCII)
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


@lru_cache(maxsize=4096)
def day_in(text: str) -> int:
    """The day at the start of a cell, as it is written there: no time zone is applied."""
    text = plain(text).lower()
    if re.match(r"1[0-8][0-9]{8}", text):
        return date(1970, 1, 1).toordinal() + int(text[:10]) // 86_400
    if match := _YEAR_FIRST.match(text):
        return _ordinal(*(int(part) for part in match.groups() if part))
    if match := _YEAR_LAST.match(text):
        return -(int(match[3]) * 10_000 + int(match[1]) * 100 + int(match[2]))
    if (match := _NAMED.match(text)) and match[2] in _MONTHS:
        return _ordinal(int(match[4]), _MONTHS.index(match[2]) + 1, int(match[1] or match[3] or 0))
    return 0


def _ordinal(year: int, month: int, day: int) -> int:
    try:
        return date(year, month, day).toordinal()
    except ValueError:
        return 0


def settle_days(days: Days, order: str | None, needed: bool) -> Days:
    """Decide between 01/02 and 02/01 from the whole file. If it cannot be, ask where the answer is `needed`."""
    codes, places = np.unique(-days[days < 0], return_inverse=True)
    if not len(codes):
        return days
    parts = [(code // 10_000, code // 100 % 100, code % 100) for code in codes.tolist()]
    readings = {
        "day_first": np.array([_ordinal(year, second, first) for year, first, second in parts], np.int32)[places],
        "month_first": np.array([_ordinal(year, first, second) for year, first, second in parts], np.int32)[places],
    }
    failures = {name: np.count_nonzero(reading == 0) for name, reading in readings.items()}
    best, other = sorted(failures, key=failures.__getitem__)
    # A slip or two must not decide.
    shown = failures[other] > 10 * failures[best] + len(places) / 1000 or (readings[best] == readings[other]).all()
    if needed and not (order or shown):
        year, first, second = next((part for part in parts if part[1] != part[2]), parts[0])
        example = f"{first:02d}/{second:02d}/{year}"
        label = _("%(written)s is %(date)s")
        choices = [
            Choice("day_first", label % {"written": example, "date": f"{year}-{second:02d}-{first:02d}"}),
            Choice("month_first", label % {"written": example, "date": f"{year}-{first:02d}-{second:02d}"}),
        ]
        message = _("In dates such as %(date)s, either number could be the month. Set the date order.")
        raise ReadError("date_order", "ambiguous", message % {"date": example}, choices)
    settled = days.copy()
    settled[days < 0] = readings[order or best] if order or shown else 0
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
