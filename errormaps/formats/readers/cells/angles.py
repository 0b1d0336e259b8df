"""One latitude or longitude, in any of its spellings."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from .text import parse_number, plain

Axis = Literal["lat", "lon"]


class Angle(NamedTuple):
    """A signed value. Unless it is `sexagesimal`, the column decides whether 32.19 or 3219 is really degrees."""

    value: float
    axis: Axis | None = None
    sexagesimal: bool = False


_SIDES: dict[str, tuple[Axis, int]] = {"n": ("lat", 1), "s": ("lat", -1), "e": ("lon", 1), "w": ("lon", -1)}
_WORDS = {"north": "n", "south": "s", "east": "e", "west": "w"}
_WORDS |= {"北": "n", "南": "s", "东": "e", "東": "e", "西": "w"}
HEMISPHERE = r"(?:north|south|east|west|[北南][纬緯]?|[东東西][经經]?|[nsew])"
_HEMISPHERE = re.compile(HEMISPHERE, re.IGNORECASE | re.ASCII)
_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"""(?:(?P<before>{HEMISPHERE})[\s:.]*)? (?P<sign>[+-])?\s*
    (?P<degrees>{_PART})
    (?: (?:\s*(?:°|度|deg(?:rees?)?|[do*:_-]|(?P<between>[nsew]))\s*|\s+) (?P<minutes>{_PART})
        (?: (?:\s*(?:'|分|(?P<m>min|m)|[:_-])\s*|\s+) (?P<seconds>{_PART})
            (?:\s*(?:"|''?|秒|sec|(?(m)s|(?!)))(?P<tail>\.\d+)?)?
        | \s*(?:'|分|min|m) )?
    | \s*(?:°|度|deg(?:rees?)?|d) )?
    \s*\(?(?P<after>{HEMISPHERE})?\)?""",
    re.IGNORECASE | re.VERBOSE | re.ASCII,
)
_DOTTED = re.compile(r"(?<![\d.])(\d{1,3})\.(\d\d?)\.(\d\d(?:\.\d+)?)(?![\d.])")
_BRACKETED = re.compile(r"(?:point\s*z?\s*)?[(\[]\s*(.*?)\s*[)\]]", re.IGNORECASE)
_PAIR_SEPARATORS = [re.compile(pattern) for pattern in (r"\s*[;/|、]\s*", r",\s+", r",", r"\s+")]
_AFTER_LATITUDE_OR_LONGITUDE = re.compile(r"(?<=[NSEW])\s*(?=\d)|(?<=[^A-Za-z])(?=[NSEW北南东東西])")


def hemisphere(cell: str) -> tuple[Axis, int] | None:
    """The axis and the sign that a cell such as "S" or "西经" stands for."""
    word = plain(cell).lower()
    if not _HEMISPHERE.fullmatch(word):
        return None
    return _SIDES[_WORDS.get(word) or _WORDS.get(word[0], word[0])]


def parse_angle(cell: str) -> Angle | None:
    """The angle in a cell; None for anything else, minutes or seconds past 60 included."""
    number = parse_number(cell)
    if number is not None:
        return Angle(number)
    return _spelt_angle(cell) if len(cell) <= 40 else None


@lru_cache(maxsize=4096)
def _spelt_angle(cell: str) -> Angle | None:
    # A leading apostrophe is a spreadsheet's mark for "keep as text".
    text = plain(cell).removeprefix("'")
    match = _ANGLE.fullmatch(text) or _ANGLE.fullmatch(_DOTTED.sub(r"\1 \2 \3", text))
    if match is None:
        return None
    sides = [side for side in match.group("before", "between", "after") if side]
    if not sides and match["m"] == "m" and text.endswith("S"):
        sides = ["S"]  # In 33d52m10S the capital is the hemisphere, not the seconds.
    value = _degrees(match["degrees"], match["minutes"], (match["seconds"] or "") + (match["tail"] or ""))
    if value is None or len(sides) > 1:
        return None
    axis, sign = (hemisphere(sides[0]) if sides else None) or (None, 1)
    # The sign is taken from the text because -0°30′ has none in its degrees.
    return Angle(-value if match["sign"] == "-" or sign < 0 else value, axis, match["minutes"] is not None)


def split_pair(cell: str) -> tuple[str, str] | None:
    """The two coordinates in a cell such as "116.4,39.9", "39°54′N 116°23′E" or "POINT (116.4 39.9)"."""
    if len(cell) > 100 or parse_angle(cell) is not None:
        return None
    text = plain(cell)
    if bracketed := _BRACKETED.fullmatch(text):
        text = bracketed[1]
    for separator in _PAIR_SEPARATORS:
        parts = separator.split(text)
        is_pair = len(parts) == 2 or (len(parts) == 3 and "." in parts[0] + parts[1] and parse_angle(parts[2]))
        if is_pair and parse_angle(parts[0]) and parse_angle(parts[1]):
            return parts[0], parts[1]
    for cut in _AFTER_LATITUDE_OR_LONGITUDE.finditer(text):
        halves = text[: cut.start()].strip(), text[cut.end() :].strip()
        if {angle and angle.axis for angle in map(parse_angle, halves)} == {"lat", "lon"}:
            return halves
    return None


def _degrees(degrees: str, minutes: str | None, seconds: str) -> float | None:
    parts = [part.replace(",", ".") for part in (degrees, minutes, seconds) if part]
    if any("." in part and part.rstrip("0")[-1] != "." for part in parts[:-1]) or parts[-1].count(".") > 1:
        return None
    values = [float(part) for part in parts]
    # Exactly 60 seconds is what careless rounding leaves, and its meaning is plain.
    if len(values) > 1 and (values[0] > 360 or values[1] >= 60 or values[-1] > 60):
        return None
    return sum(value / size for value, size in zip(values, (1, 60, 3600), strict=False))
