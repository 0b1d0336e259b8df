"""What a heading says about the numbers under it: their notation, sign and unit."""

import math
import re

from .numbers import plain, words

_SEXAGESIMAL = re.compile(r"(?<![经纬經緯経])度 ?分|\bd{2,3} ?mm|\bdms?\b|deg(?:rees?)? (?:and )?min|° ?'")


_DECIMAL = re.compile(r"\bdec(?:imal)?\b|\bdd$|十进制|小数")


_NEGATIVE_SIDE = re.compile(r"\b(?:s|w|south|west)\b|南[纬緯]|西[经經]")


_SIGN_CONVENTION = re.compile(r"\b(?:n|e|north|east|neg|negative|minus|dms|m)\b|[北东東负]")


def says_sexagesimal(heading: str) -> bool:
    return _SEXAGESIMAL.search(words(heading)) is not None


def says_decimal(heading: str) -> bool:
    return _DECIMAL.search(words(heading)) is not None


def says_south_or_west(heading: str) -> bool:
    """True for "Longitude (°W)" and 南纬, but not for "E/W" or "west negative", which explain the sign."""
    text = words(heading)
    explains = _SIGN_CONVENTION.search(text) or re.search(r"[(\[ ,]-\s*(?:for )?[sw]|[sw]\w* ?=? ?-", heading.lower())
    return _NEGATIVE_SIDE.search(text) is not None and not explains


def says_length(heading: str) -> bool:
    return re.search(r"\bk?m$|米|公里|northing|easting", words(heading)) is not None


def stated_scale(heading: str) -> float:
    """The degrees in the heading's unit: 0.01 for "纬度(0.01度)"."""
    if re.search(r"\brad(?:ians?)?\b|弧度", words(heading)):
        return math.degrees(1)
    match = re.search(r"(?<![\d.])(0\.0{1,6}1) ?(?:°|度|deg)", plain(heading).lower())
    return float(match[1]) if match else 1.0
