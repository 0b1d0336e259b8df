"""The text formats of lightning networks, which have no header that a table's reader could go by.

Each gives headings, and turns a line into their cells. A line that does not fit stays one cell, and is listed later.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from ..cells.times import DATE, EPOCH_DAY, read_times, settle_days
from ..cells.vocabulary import meaning, stated_order
from ..diagnostics import ReadError
from ..parsers.lma import is_lma
from ..tables import spread_sample

Cut = Callable[[str], list[str]]

_LABEL = r"[^\W\d_]\w{0,30}+(?:[(（][^()（）]{1,8}[)）])?"
_VALUE = r"\s*[=＝:：]\s*((?![^\W\d_]\w{0,30}+[=＝：])[^\s,，;；|]++(?:,\d+)*+|)"
_LABELLED = re.compile(rf"(?<![\w.])({_LABEL}){_VALUE}")
_TIME = re.compile(rf"{DATE.pattern}(?:[日T\s]+[\d:.]+)?")
_TIME_AFTER_NUMBER = r" *+(?:[0-9]++ ++)?([0-9]{4}[-/][-/0-9]++ [0-9:.]++) ++"
_UALF = re.compile(
    r"\s*((?:\d{1,3}[\s,;]+){0,2})(?:19|20)\d\d(?:[\s,;]+\d\d?){5}[\s,;]+\d{1,9}(?:[\s,;]+[-+]?\d+\.\d+){2}[\s,;]+\S"
)
_GLD360 = re.compile(r"\s*(\d{4}-\d\d-\d\d\s+[\d:.]+)\s+(\S+)\s+(\S+)\s+(\S+)\s+kA\s*$")
_UALF_START = ["year", "month", "day", "hour", "minute", "second", "nanoseconds", "latitude", "longitude"]
_UALF_END = ["sensors", "degrees of freedom", "ellipse angle", "semi-major axis (km)", "semi-minor axis (km)"]
_UALF_END += ["chi-square", "rise time", "peak-to-zero width", "rate of rise", "cloud", "", "", ""]
# What stands between those two in versions 0 and 1, and in version 2.
_UALF_MIDDLES = [["peak current (kA)", "multiplicity"], ["", "", "peak current (kA)", "VHF range", "multiplicity", ""]]
_UALF_FIELDS = 24


class Dialect(NamedTuple):
    """`cut` gives no cells for a line that is meant to hold no stroke."""

    format: str
    sentence: str
    headings: list[str]
    cut: Cut
    # The cells are numbers with spaces between, so a block can be cut at once.
    only_numbers: bool = False


def find_dialect(lines: Sequence[str]) -> Dialect | None:
    if is_lma("\n".join(lines[:200])):
        sentence = _("Read as LMA sources, of which a flash has hundreds. Each is counted as a stroke.")
        return Dialect("lma", sentence, ["time", "lat", "lon", "cloud"], _LmaFile().cut)
    sample = [line[:2000] for line in spread_sample([line for line in lines if line.strip()], 40)]
    return _labelled(sample) or _ualf(sample) or _gld360(sample)


def _is_usual(matches: Sequence[object], sample: Sequence[str]) -> bool:
    return len(matches) > len(sample) / 3


def _labelled(sample: Sequence[str]) -> Dialect | None:
    """ADTD's text: a number, the date and time, then 纬度=18.7094 经度=111.4586 and so on."""
    found = [[label for label, _value in _LABELLED.findall(line)] for line in sample]
    named = [tuple(dict.fromkeys(labels)) for labels in found if stated_order(labels)]
    if not _is_usual(named, sample):
        return None
    labels = Counter(named).most_common(1)[0][0][:60]
    axes = [label for label in labels if meaning(label).role in ("lat", "lon")]
    # Nearly every line has the usual labels in their order, with spaces between. That is far quicker to match.
    usual = re.compile(_TIME_AFTER_NUMBER + " ++".join(rf"{re.escape(label)}[=：]([^ ,，;；|]++)" for label in labels))

    def cut(line: str) -> list[str]:
        if match := usual.match(line):
            return [*match.groups()]
        time = match[0] if (match := _TIME.search(line)) else ""
        values = dict(_LABELLED.findall(line[:2000]))
        # Where more always follows the coordinates, a line that ends in one was cut short.
        if not values.keys() >= set(axes) or (list(values)[-1] in axes and labels[-1] not in axes):
            return [line.strip()]
        return [time, *(values.get(label, "") for label in labels)]

    return Dialect("adtd", _("Read as ADTD text, with a label before each value."), ["time", *labels], cut)


def _ualf(sample: Sequence[str]) -> Dialect | None:
    """Vaisala's Universal ASCII Lightning Format. Each version has its own fields before the year and in the middle,
    but all end in four flags, of which the first marks a cloud pulse."""

    has_marks = any("," in line or ";" in line for line in sample)

    def fields(line: str) -> list[str]:
        return line.replace(",", " ").replace(";", " ").split()

    shapes = [(len(fields(match[1])), len(fields(line))) for line in sample if (match := _UALF.match(line))]
    if not _is_usual(shapes, sample):
        return None
    (year, width), _count = Counter(shapes).most_common(1)[0]
    if width < _UALF_FIELDS:
        return None

    between = width - year - len(_UALF_START) - len(_UALF_END)
    middle = next((middle for middle in _UALF_MIDDLES if len(middle) == between), None)
    # Of a version that is not known, only the time, the position and the kind are sure.
    rest = middle + _UALF_END if middle else [""] * (between + len(_UALF_END) - 4) + _UALF_END[-4:]

    def cut(line: str) -> list[str]:
        words = fields(line)
        return [line.strip()] if len(words) != width else [] if words[year].lower() == "year" else words

    return Dialect("ualf", _("Read as Vaisala's UALF."), [""] * year + _UALF_START + rest, cut, not has_marks)


def _gld360(sample: Sequence[str]) -> Dialect | None:
    """Vaisala's short form: date, time, latitude, longitude, current and "kA"."""

    def cut(line: str) -> list[str]:
        return [*match.groups()] if (match := _GLD360.match(line)) else [line.strip()]

    usual = _is_usual([line for line in sample if _GLD360.match(line)], sample)
    headings = ["time", "latitude", "longitude", "peak current (kA)"]
    return Dialect("gld360", _("Read as Vaisala's GLD360 text."), headings, cut) if usual else None


class _LmaFile:
    """A header, then sources. Files that were joined end to end have several headers."""

    def __init__(self) -> None:
        self.in_data = False
        self.midnight_s = 0
        self.lat, self.lon, self.width = 1, 2, 0

    def cut(self, line: str) -> list[str]:
        words = line.split()
        if not self.in_data or line.startswith(("Lightning Mapping", "New Mexico Tech")):
            self._read_header(line.strip())
            return []
        self.width = self.width or len(words)
        if len(words) != self.width or self.width <= max(self.lat, self.lon):
            return [line.strip()]
        # Times count from the midnight before the start, and run on past the next.
        seconds, _point, decimals = words[0].partition(".")
        is_timed = self.midnight_s and seconds.isdecimal() and len(seconds) < 7
        time = f"{self.midnight_s + int(seconds)}.{decimals or 0}" if is_timed else ""
        return [time, words[self.lat], words[self.lon], "1"]

    def _read_header(self, line: str) -> None:
        self.in_data = line.startswith("*** data ***")
        if line.startswith("Data start time:"):
            day = int(settle_days(read_times([line[16:]]).days, "month_first")[0])
            self.midnight_s = (day - EPOCH_DAY) * 86_400 if day else 0
        elif line.startswith("Data format:"):
            self.width = len(line.split()) - 2
        elif line.startswith("Data:"):
            roles = [meaning(name).role for name in re.sub(r"\(.*?\)", "", line[5:2000]).split(",")]
            if "lat" not in roles or "lon" not in roles:
                raise ReadError("file", "no_coordinates", _("This LMA file's sources have no latitude and longitude."))
            self.lat, self.lon = roles.index("lat"), roles.index("lon")
