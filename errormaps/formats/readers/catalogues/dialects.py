"""The text formats of lightning networks, which have no header that a table's reader could go by.

Each turns a line into the cells of `HEADINGS`. A line that does not fit stays one cell, and is listed later.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from ..cells.times import DATE, day_in
from ..cells.vocabulary import WEAK, meaning, record_meaning
from ..diagnostics import ReadError
from ..parsers.lma import is_lma
from ..tables import spread_sample

HEADINGS = ["date", "lat", "lon", "cloud"]

Cut = Callable[[str], list[str]]

_LABEL = re.compile(r"([^\W\d_]\w*)\s*[=＝:：]")
_VALUE = r"\s*[=＝:：]\s*([^\s,，;；|]+(?:,\d+)?)"
_UALF = re.compile(
    r"\s*((?:\d{1,3}[\s,;]+){0,2})(?:19|20)\d\d(?:[\s,;]+\d\d?){5}[\s,;]+\d{1,9}(?:[\s,;]+[-+]?\d+\.\d+){2}[\s,;]+\S"
)
_GLD360 = re.compile(r"\s*(\d{4}-\d\d-\d\d)\s+[\d:.]+\s+(\S+)\s+(\S+)\s+\S+\s+kA\s*$")
_UALF_FIELDS = 24


class Dialect(NamedTuple):
    """`cut` gives no cells for a line that is meant to hold no stroke."""

    format: str
    sentence: str
    cut: Cut


def find_dialect(lines: Sequence[str]) -> Dialect | None:
    if is_lma("\n".join(lines[:200])):
        sentence = _("Read as LMA sources, of which a flash has hundreds. Each is counted as a stroke.")
        return Dialect("lma", sentence, _LmaFile().cut)
    sample = [line[:2000] for line in spread_sample([line for line in lines if line.strip()], 40)]
    return _labelled(sample) or _ualf(sample) or _gld360(sample)


def _is_usual(matches: Sequence[object], sample: Sequence[str]) -> bool:
    return len(matches) > len(sample) / 3


def _labelled(sample: Sequence[str]) -> Dialect | None:
    """ADTD's text: a number, the date and time, then 纬度=18.7094 经度=111.4586 and so on."""
    named = []
    for line in sample:
        labels = _LABEL.findall(line)
        roles = {found.role: label for label in reversed(labels) if (found := meaning(label)).rank != WEAK}
        if "lat" in roles and "lon" in roles:
            kind = next((label for label in labels if record_meaning(label).role == "type"), "")
            named.append((roles["lat"], roles["lon"], kind, labels[-1] not in (roles["lat"], roles["lon"])))
    if not _is_usual(named, sample):
        return None
    *labels, goes_on = Counter(named).most_common(1)[0][0]
    # Where more always follows the coordinates, a line that ends in one was cut short.
    ends = (r"[\s,，;；|]" * goes_on,) * 2 + ("",)
    lat, lon, kind = (
        re.compile(rf"{label}(?<!\w{label}){_VALUE}{end}") for label, end in zip(labels, ends, strict=True)
    )

    def cut(line: str) -> list[str]:
        north, east, day = lat.search(line), lon.search(line), DATE.search(line)
        if not (north and east):
            return [line.strip()]
        cloud = kind.search(line) if labels[2] else None
        return [day[0] if day else "", north[1], east[1], cloud[1] if cloud and not cloud[1].isdigit() else ""]

    return Dialect("adtd", _("Read as ADTD text, with a label before each value."), cut)


def _ualf(sample: Sequence[str]) -> Dialect | None:
    """Vaisala's Universal ASCII Lightning Format. Each version has its own fields before the year and in the middle,
    but all end in four flags, of which the first marks a cloud pulse."""

    def fields(line: str) -> list[str]:
        return line.replace(",", " ").replace(";", " ").split()

    shapes = [(len(fields(match[1])), len(fields(line))) for line in sample if (match := _UALF.match(line))]
    if not _is_usual(shapes, sample):
        return None
    (year, width), _count = Counter(shapes).most_common(1)[0]
    if width < _UALF_FIELDS:
        return None

    def cut(line: str) -> list[str]:
        words = fields(line)
        if len(words) != width:
            return [line.strip()]
        if words[year].lower() == "year":
            return []
        return [f"{words[year]}-{words[year + 1]}-{words[year + 2]}", words[year + 7], words[year + 8], words[-4]]

    return Dialect("ualf", _("Read as Vaisala's UALF."), cut)


def _gld360(sample: Sequence[str]) -> Dialect | None:
    """Vaisala's short form: date, time, latitude, longitude, current and "kA"."""

    def cut(line: str) -> list[str]:
        return [*match.groups(), ""] if (match := _GLD360.match(line)) else [line.strip()]

    usual = _is_usual([line for line in sample if _GLD360.match(line)], sample)
    return Dialect("gld360", _("Read as Vaisala's GLD360 text."), cut) if usual else None


class _LmaFile:
    """A header, then sources. Files that were joined end to end have several headers."""

    def __init__(self) -> None:
        self.in_data = False
        self.start: date | None = None
        self.lat, self.lon, self.width = 1, 2, 0

    def cut(self, line: str) -> list[str]:
        words = line.split()
        if not self.in_data or line.startswith(("Lightning Mapping", "New Mexico Tech")):
            self._read_header(line.strip())
            return []
        self.width = self.width or len(words)
        if len(words) != self.width or self.width <= max(self.lat, self.lon):
            return [line.strip()]
        return [_day_after(self.start, words[0].partition(".")[0]), words[self.lat], words[self.lon], "1"]

    def _read_header(self, line: str) -> None:
        self.in_data = line.startswith("*** data ***")
        if match := re.match(r"Data start time:\s*(\d\d?)/(\d\d?)/(?:19|20)?(\d\d)\b", line):
            year = int(match[3]) + (1900 if int(match[3]) >= 90 else 2000)
            day = day_in(f"{year}-{match[1]}-{match[2]}")
            self.start = date.fromordinal(day) if day else None
        elif line.startswith("Data format:"):
            self.width = len(line.split()) - 2
        elif line.startswith("Data:"):
            roles = [meaning(name).role for name in re.sub(r"\(.*?\)", "", line[5:2000]).split(",")]
            if "lat" not in roles or "lon" not in roles:
                raise ReadError("file", "no_coordinates", _("This LMA file's sources have no latitude and longitude."))
            self.lat, self.lon = roles.index("lat"), roles.index("lon")


@lru_cache(maxsize=1024)
def _day_after(start: date | None, seconds: str) -> str:
    """Times count from the midnight before the start, and run on past the next."""
    return str(start + timedelta(seconds=int(seconds))) if start and seconds.isdecimal() and len(seconds) < 7 else ""
