"""How a table's plain numbers are meant: as decimal degrees, as degrees.minutes, packed as ddmm[ss], or scaled."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from ..cells.vocabulary import says_decimal, says_sexagesimal
from ..diagnostics import Choice, Diagnostics, ReadError
from ..options import SCALES
from ..tables import spread_sample
from .datums import likely_code

# The chance that decimal degrees would avoid .60 to .99 as these do: below the one we ask, below the other we warn.
_ASK_BELOW = 0.001
_WARN_BELOW = 0.05
_FRACTION_UNITS = 10**8
_THOUSANDS = re.compile(r"-?(?:[1-9]|1[0-7]),\d{3}")

Numbers = Sequence[tuple[float, float]]


class Notation(NamedTuple):
    """`to_degrees` gives None for minutes or seconds of 60 or more."""

    name: str
    sentence: str
    to_degrees: Callable[[float], float | None]


def unpack(number: float, with_seconds: bool) -> float | None:
    """Degrees from ddmm[.m] or ddmmss[.s]."""
    size, seconds = abs(number), 0.0
    if with_seconds:
        size, seconds = divmod(size, 100)
    degrees, minutes = divmod(size, 100)
    if minutes >= 60 or seconds >= 60:
        return None
    return math.copysign(degrees + minutes / 60 + seconds / 3600, number)


def settle_notation(
    numbers: Numbers, headings: list[str], given: str | None, certain: bool, diagnostics: Diagnostics
) -> Notation:
    """`numbers` are the rows' pairs of plain numbers. If the format is `certain` to be decimal, nothing is asked."""
    if given is None and not certain and sum(max(map(abs, pair)) > 360 for pair in numbers) > len(numbers) / 2:
        return _large_numbers(numbers, headings, diagnostics)
    if given in SCALES:
        return _scaled(given)
    if given == "packed":
        return _packed(numbers)
    if given == "degrees_minutes":
        return _degrees_minutes(numbers)
    decimal = Notation("decimal", _("Coordinates are decimal degrees."), float)
    if given or not numbers:
        return decimal
    sample = spread_sample(numbers, 2000)
    fractions = [_fraction(number) for pair in sample for number in pair]
    if all(map(says_sexagesimal, headings)) and any(fractions) and not certain:
        if sum(fraction >= 0.6 * _FRACTION_UNITS for fraction in fractions) <= 0.03 * len(fractions):
            return _degrees_minutes(numbers)
        message = _("The headings say degrees and minutes, but fractions of .60 and more show decimal degrees.")
        diagnostics.warn(None, "heading_contradicted", message)
        return decimal
    chance = chance_if_decimal(sample)
    if chance < _ASK_BELOW and not certain and not all(map(says_decimal, headings)):
        raise _decimal_or_minutes(numbers)
    if chance < (_ASK_BELOW if certain else _WARN_BELOW):
        message = _(
            "No coordinate has a fraction of .60 or more. They were read as decimal degrees; if 32.19 means "
            "32°19′ here, set the coordinate format to degrees and minutes."
        )
        diagnostics.warn(None, "maybe_degrees_minutes", message)
    return decimal


def without_thousands(text: str) -> str:
    return text.replace(",", "") if _THOUSANDS.fullmatch(text) else text


def ask_if_thousands(texts: list[str]) -> None:
    """A spreadsheet may show the packed 3219 as 3,219, which is also a number with a decimal comma."""
    distinct = set(filter(None, texts))
    if len(distinct) >= 8 and all(_THOUSANDS.fullmatch(text) and text[-2] < "6" for text in distinct):
        example = next(filter(None, texts))
        values = {"number": example, "angle": f"{without_thousands(example)[:-2]}°{example[-2:]}′"}
        message = _("The comma in %(number)s may mark decimals or thousands. Set the coordinate format.")
        raise _question(message, "packed", values)


def chance_if_decimal(numbers: Numbers) -> float:
    """The chance that true decimal degrees would have so few fractions of .60 or more.

    Neighbours share their leading digits, so each tenth of a degree counts once, however many stations are in it.
    Halves and quarters are what people make up, and do not count; single decimals count half.
    """
    tenths: dict[tuple[int, int], float] = {}
    fractions, high = set(), 0
    for pair in numbers:
        for axis, number in enumerate(pair):
            fraction = _fraction(number)
            high += fraction >= 0.6 * _FRACTION_UNITS
            if fraction % (_FRACTION_UNITS // 4):
                fractions.add(fraction)
                key = axis, int(number) * 10 + fraction * 10 // _FRACTION_UNITS
                tenths[key] = max(tenths.get(key, 0), 1 if fraction % (_FRACTION_UNITS // 10) else 0.5)
    # A long list may hold a few mistyped minutes.
    if high > 0.06 * len(numbers) or len(fractions) < 5:
        return 1.0
    evidence = sum(tenths.values())
    seconds = [rest for fraction in fractions if (rest := fraction % (_FRACTION_UNITS // 100))]
    if seconds and not _are_seconds(seconds):
        # Degrees.minutes with decimals of a minute is rare, so it takes more to suspect it.
        evidence -= 10
    elif evidence >= 8:
        evidence += len(seconds) / 2
    # An exception is far likelier in decimal degrees than as a slip.
    exceptions = sum(key[1] % 10 >= 6 for key in tenths)
    return math.exp(min(0.0, evidence * math.log(0.6) + exceptions * math.log(20)))


def _fraction(number: float) -> int:
    """In whole units, since 52.58 % 1 is not 0.58."""
    return round(abs(number) * _FRACTION_UNITS) % _FRACTION_UNITS


def _are_seconds(rests: list[int]) -> bool:
    return sum(rest >= 0.006 * _FRACTION_UNITS for rest in rests) <= 0.03 * len(rests)


def _degrees_minutes(numbers: Numbers) -> Notation:
    rests = [rest for pair in numbers for number in pair if (rest := _fraction(number) % (_FRACTION_UNITS // 100))]
    if rests and _are_seconds(rests):
        sentence = _("Coordinates are degrees.minutes and seconds: 32.1930 is 32°19′30″.")
        return Notation("degrees_minutes", sentence, lambda number: unpack(round(number * 10_000, 6), True))
    sentence = _("Coordinates are degrees.minutes: 32.19 is 32°19′.")
    return Notation("degrees_minutes", sentence, lambda number: unpack(round(number * 100, 8), False))


def _has_seconds(numbers: Numbers) -> bool:
    return sum(max(map(abs, pair)) > 36_000 or min(map(abs, pair)) > 9000 for pair in numbers) > len(numbers) / 2


def _packed(numbers: Numbers) -> Notation:
    if _has_seconds(numbers):
        sentence = _("Coordinates are packed degrees, minutes and seconds: 321930 is 32°19′30″.")
        return Notation("packed", sentence, lambda number: unpack(number, True))
    sentence = _("Coordinates are packed degrees and minutes: 3219 is 32°19′.")
    return Notation("packed", sentence, lambda number: unpack(number, False))


def _scaled(name: str) -> Notation:
    sentence = _("Coordinates are counted in 1/%(parts)s of a degree.") % {"parts": f"{SCALES[name]:,}"}
    return Notation(name, sentence, lambda number: number / SCALES[name])


def _large_numbers(numbers: Numbers, headings: list[str], diagnostics: Diagnostics) -> Notation:
    """Packed degrees and minutes, unless minutes past 59 make hundredths of a degree and the like as likely."""
    packed, sample = _packed(numbers), spread_sample(numbers, 2000)

    def places(notation: Notation) -> list[tuple[float, float]]:
        unpacked = ([notation.to_degrees(number) for number in pair] for pair in sample)
        pairs = [(a, b) for a, b in unpacked if a is not None and b is not None]
        return [pair for pair in pairs if min(map(abs, pair)) <= 90 and max(map(abs, pair)) <= 360]

    valid, columns = len(places(packed)), list(zip(*numbers, strict=True))
    # One column in decimal degrees beside one of large numbers.
    if any(max(map(abs, column)) <= 180 and any(number % 1 for number in column) for column in columns):
        raise not_degrees(numbers[0])
    stated, size = (
        all(map(says_sexagesimal, headings)),
        sorted(max(map(abs, pair)) for pair in sample)[len(sample) // 2],
    )
    # Scaled numbers pass as packed in a third of the rows; packed ones are mistyped in one of fifty.
    is_doubtful = valid < len(sample) and valid * math.log(0.36) + (len(sample) - valid) * math.log(32) > -3
    if valid >= 0.6 * len(sample) and (stated or not is_doubtful):
        if len(numbers) * (1 + _has_seconds(numbers)) < 3 and not stated:
            diagnostics.warn(None, "assumed_packed", _("Too few rows to be sure of the notation. Check the map."))
        return packed
    # Projected metres are of this size too, and no choice here would be right for them.
    if any(number % 1 for pair in sample for number in pair) or (
        100_000 < size < 61_000_000 and valid < len(sample) / 2
    ):
        raise not_degrees(numbers[0])
    notations = [notation for notation in map(_scaled, SCALES) if len(places(notation)) >= 0.9 * len(sample)][:3]
    choices = []
    for notation in notations + [packed] * (valid >= len(sample) / 2):
        first, second = places(notation)[0]
        choices.append(Choice(notation.name, f"{first:.7g}°, {second:.7g}°: {notation.sentence}"))
    message = _("Coordinates such as %(first)s, %(second)s are not plain degrees. Set the coordinate format.")
    values = {"first": f"{numbers[0][0]:.10g}", "second": f"{numbers[0][1]:.10g}"}
    raise ReadError("coordinate_format", "ambiguous", message % values, choices) if choices else not_degrees(numbers[0])


def not_degrees(example: tuple[float, float]) -> ReadError:
    message = _(
        "Coordinates such as %(first)s, %(second)s are neither degrees nor packed degrees and minutes. If they are "
        "projected metres, set the EPSG code of the projection; otherwise set the coordinate format."
    ) + likely_code(np.array([example]), None)
    return ReadError("crs", "projected", message % {"first": f"{example[0]:.10g}", "second": f"{example[1]:.10g}"})


def _decimal_or_minutes(numbers: Numbers) -> ReadError:
    to_degrees = _degrees_minutes(numbers).to_degrees
    example = max(numbers[0], key=lambda number: _fraction(number) if to_degrees(number) is not None else 0)
    degrees = to_degrees(example) or 0.0
    minutes, seconds = divmod(round(abs(degrees) % 1 * 3600), 60)
    spelled = f"{'-' * (degrees < 0)}{int(abs(degrees))}°{minutes:02d}′" + (f"{seconds:02d}″" if seconds else "")
    values = {"number": f"{example:.10g}", "angle": spelled, "count": len(numbers)}
    message = _(
        "Among %(count)d stations, fractions of .60 or more are all but absent, so %(number)s probably means "
        "%(angle)s. Read the wrong way, stations move by up to 45 km. Set the coordinate format."
    )
    return _question(message, "degrees_minutes", values)


def _question(message: str, with_minutes: str, values: Mapping[str, object]) -> ReadError:
    choices = [
        Choice(with_minutes, _("Degrees and minutes: %(number)s is %(angle)s") % values),
        Choice("decimal", _("Decimal degrees: %(number)s is %(number)s°") % values),
    ]
    return ReadError("coordinate_format", "ambiguous", message % values, choices)
