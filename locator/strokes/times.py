"""Times as whole nanoseconds since 1970 UTC: `datetime` stops at microseconds, and a float at 238 ns."""

import re
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from numbers import Integral

from locator.messages import InputError, gettext_noop

SECOND_NS = 10**9
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# Any two times in these years differ by less than an int64 holds.
FIRST_YEAR, LAST_YEAR = 1950, 2199
_EARLIEST_NS, _LATEST_NS = (
    (date(year, 1, 1) - EPOCH.date()).days * 86400 * SECOND_NS for year in (FIRST_YEAR, LAST_YEAR + 1)
)
_ISO = re.compile(
    r"(\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d|\d{8}[Tt]\d{4}):?([0-5]\d|60)(?:[.,](\d{1,9})0*)? ?([Zz]|[+-]\d\d(?::?\d\d)?)?",
    re.ASCII,
)


def to_ns(time: object) -> int:
    """From ISO 8601 text, a `datetime` or nanoseconds since 1970. A time without a zone is UTC."""
    if isinstance(time, str):
        time_ns = _parse(time.strip())
    elif isinstance(time, datetime):
        time_ns = (time.replace(tzinfo=time.tzinfo or UTC) - EPOCH) // timedelta(microseconds=1) * 1000
        time_ns += getattr(time, "nanosecond", 0)  # a pandas Timestamp is a datetime
    elif isinstance(time, Integral) and not isinstance(time, bool):
        time_ns = int(time)
    else:
        raise not_a_time(time)
    if not _EARLIEST_NS <= time_ns < _LATEST_NS:
        template = gettext_noop("The time must lie in the years %(first)s to %(last)s.")
        raise InputError("time", "out_of_range", template, first=FIRST_YEAR, last=LAST_YEAR)
    return time_ns


def to_iso(time_ns: int) -> str:
    """In UTC, always with nine decimals."""
    seconds, fraction_ns = divmod(time_ns, SECOND_NS)
    return f"{EPOCH + timedelta(seconds=seconds):%Y-%m-%dT%H:%M:%S}.{fraction_ns:09d}Z"


def has_zone(text: str) -> bool:
    match = _ISO.fullmatch(text.strip())
    return bool(match and match[4])


def not_a_time(value: object) -> InputError:
    template = gettext_noop(
        "“%(value)s” is not an ISO 8601 time with at most nine decimals. Write it like 2024-07-01T08:00:00.123456789Z."
    )
    return InputError("time", "invalid", template, value=str(value)[:50])


def _parse(text: str) -> int:
    match = _ISO.fullmatch(text)
    if not match:
        raise not_a_time(text)
    minute, second, decimals, zone = match.groups("")
    try:
        return _minute_ns(minute, zone) + int(second + decimals.ljust(9, "0"))
    except ValueError:
        raise not_a_time(text) from None


@lru_cache(maxsize=4096)
def _minute_ns(minute: str, zone: str) -> int:
    return (datetime.fromisoformat(minute + (zone.upper() or "Z")) - EPOCH) // timedelta(seconds=1) * SECOND_NS
