"""Which two columns are the coordinates, when no heading says."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..cells.angles import Angle, parse_angle
from ..cells.text import is_blank, is_missing_code, plain
from ..coordinates.layout import Source, add_hemispheres, hemisphere_axis
from ..coordinates.notation import unpack
from ..tables import Row, is_total, spread_sample, usual_width

_COLUMNS_SEARCHED = 40


class Guess(NamedTuple):
    """A `score` of 1 is about what one more decimal place in both columns is worth."""

    score: float
    first: Source
    second: Source


class _Profile(NamedTuple):
    source: Source
    kind: str  # decimal, marked, packed or parts
    decimals: int
    sizes: list[float]
    spread_deg: float
    axis: str | None


def guess_coordinates(rows: list[Row]) -> list[Guess]:
    """The pairs of columns that could be coordinates, the likeliest first."""
    sample = [row for row in spread_sample(rows, 100) if any(map(str.isdigit, "".join(row.cells)[:400]))]
    sample = [row for row in sample if not row.cells[0].startswith("#") and not is_total(row)] or sample
    valued = [row for row in sample if sum(parse_angle(cell) is not None for cell in row.cells[:60]) > 1]
    sample = valued if len(valued) >= len(sample) / 3 else sample
    width = min(usual_width(sample), _COLUMNS_SEARCHED)
    profiles = [profile for source in _sources(sample, width) if (profile := _profile(source, sample))]
    guesses: list[Guess] = []
    for first in profiles:
        for second in profiles:
            if (score := _score(first, second, sample)) is not None:
                # Heights and sensor values usually follow the coordinates.
                leads = all(guess.first.columns >= first.source.columns or guess.score < 1 for guess in guesses)
                guesses.append(Guess(score + 1.25 * leads, *add_hemispheres(first.source, second.source, sample)))
    return sorted(guesses, key=lambda guess: -guess.score)


def _sources(sample: Sequence[Row], width: int) -> Iterator[Source]:
    for column in range(width):
        if Source((column,)).fits(sample, 0.6):
            for last in range(column, min(column + 3, width)):
                if hemisphere_axis(sample, last):
                    break
                yield Source(tuple(range(column, last + 1)))
        else:
            yield from (Source((column,), half=half) for half in (0, 1))


def _profile(source: Source, sample: Sequence[Row]) -> _Profile | None:
    texts = [text for row in sample if not is_blank(text := source.text(row))]
    texts = [text for text in texts if not is_missing_code(text)]
    read = [(text, angle) for text in texts if (angle := parse_angle(text))]
    needed = 0.8 if len(source.columns) > 1 else 0.6
    if not read or len(read) < needed * len(texts) or len(read) < 0.3 * len(sample):
        return None
    angles = [angle for _text, angle in read]
    kind = _kind(source, angles, [text for text, _angle in read], sample)
    if kind is None:
        return None
    sizes = sorted(abs(angle.value) for angle in angles)
    scale = 1 if kind != "packed" else 100 if sizes[len(sizes) // 2] <= 18000 else 10_000
    values = sorted(angle.value / scale for angle in angles)
    trim = len(values) // 10
    places = sorted(len(plain(text).replace(",", ".").partition(".")[2]) for text, _angle in read)
    axes = {angle.axis for angle in angles}
    axis = axes.pop() if len(axes) == 1 else None
    return _Profile(source, kind, min(places[-1 - 2 * trim], 6), sizes, values[-1 - trim] - values[trim], axis)


def _kind(source: Source, angles: list[Angle], texts: list[str], sample: Sequence[Row]) -> str | None:
    leading = Source(source.columns[:1], half=source.half).angles(sample)
    steps = {after.value - before.value for before, after in zip(leading, leading[1:], strict=False)}  # noqa: RUF007
    if len(leading) > 2 and len(steps) == 1 and leading[0].value in (0, 1) and leading[1].value % 1 == 0 < min(steps):
        return None  # Row numbers.
    if sum(abs(angle.value) <= 360 for angle in angles) >= 0.7 * len(angles):
        if len(source.columns) > 1:
            return "parts" if all(angle.sexagesimal for angle in angles) else None
        marked = sum(
            bool(angle.axis) or (angle.sexagesimal and ":" not in text) or "°" in text
            for angle, text in zip(angles, texts, strict=True)
        )
        if marked > len(angles) / 2:
            return "marked"
        return "colons" if sum(angle.sexagesimal for angle in angles) > len(angles) / 2 else "decimal"
    seconds = sorted(abs(angle.value) for angle in angles)[len(angles) // 2] > 18000
    unpacked = [unpack(angle.value, seconds) for angle in angles]
    return "packed" if sum(value is not None and abs(value) <= 180 for value in unpacked) >= 0.8 * len(angles) else None


def _score(first: _Profile, second: _Profile, sample: Sequence[Row]) -> float | None:
    gap = second.source.columns[0] - first.source.columns[-1] - 1
    halves = (first.source.half, second.source.half)
    if halves != (None, None):
        return 4 if halves == (0, 1) and gap == -1 else None
    is_plain = all(profile.decimals > 2 or profile.kind == "marked" for profile in (first, second))
    if gap < 0 or (gap > 2 and not is_plain) or len(first.source.columns) != len(second.source.columns):
        return None
    if (first.kind == "packed") != (second.kind == "packed") or (first.axis and first.axis == second.axis):
        return None
    smaller, larger = sorted(profile.sizes[len(profile.sizes) // 2] for profile in (first, second))
    if smaller > (90 if first.kind != "packed" else 9000 if larger <= 18000 else 900_000):
        return None
    lettered = add_hemispheres(first.source, second.source, sample)
    has_letters = all(source.hemisphere_column is not None for source in lettered)
    score = 3.0 * has_letters - 1.5 * (min(gap, 2) - (has_letters and gap > 0))
    decimals = sorted((first.decimals, second.decimals))
    match first.kind, second.kind:
        case "marked", "marked":
            score += 8
        case "parts", "parts":
            score += (
                8 * bool(first.axis and second.axis)
                + 2.5
                + 2 * (len(first.source.columns) - 2)
                - 0.5 * (decimals[1] - decimals[0])
            )
        case "colons", "colons":
            score += 3
        case "packed", "packed":
            # ddmm beside dddmmss is a station number beside a coordinate; one decimal place is a pair of heights.
            score += 3 - 2 * (smaller <= 18000 < larger) - 3 * (1 in decimals) - 2 * (larger < 1000)
        case _:
            score += min(decimals[0], 4) - 0.5 * min(decimals[1] - decimals[0], 3) - 1.5 * (decimals[1] == 0)
    if len(sample) > 2:
        # A network is about as wide as it is long.
        score -= min(abs(math.log10((first.spread_deg + 0.05) / (second.spread_deg + 0.05))), 2)
        score -= 1.5 * [first.spread_deg, second.spread_deg].count(0)
    return score
