"""The colour scales of every map: on the page, in pictures, in Google Earth and in reports.

Blue is good, yellow is fair and orange to brown is poor. That axis survives all common kinds of colour blindness, and
no fill is so dark that lines and names on it are lost. A scale never depends on the data, so maps can be compared.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from django.utils.translation import gettext as _

from locator.inputs.layers import ALL_LAYERS, is_error

# Each runs from its better end to its worse.
GOOD = ("#3f7fc4", "#79b0dc", "#bcdcf0")
FAIR = ("#fffbda", "#fadf73")
POOR = ("#f5ab60", "#e2814f", "#b4573f")
UNHEARD = "#dedee2"
NEUTRAL = "#f2f2f0"
# For kinds of place, from the best to the worst. Their lightness differs too, for grey print.
CLASSES = (GOOD[1], FAIR[1], "#ef8f55", "#94506b")
WORSE = ("#fde3b8", *POOR)

WANTED_LEVELS = 10
ROUND_SERIES = ((1,), (1, 3), (1, 2, 5), (1, 2, 3, 5), (1, 1.5, 2, 3, 5, 7))
# A round level this close to a threshold would leave a sliver of a band.
CROWDED_RATIO = 1.3


@dataclass(frozen=True)
class Band:
    """Values from `lower` up to, but not including, `upper`. None is no end."""

    lower: float | None
    upper: float | None
    fill: str


@dataclass(frozen=True)
class Scale:
    """`cuts` are where to draw the contours: one more than the bands, the outer two infinite.

    Bands that have `names` are kinds of place, not ranges of a quantity.
    """

    bands: tuple[Band, ...]
    cuts: tuple[float, ...]
    names: tuple[str, ...] = ()


def scale_of(layer: str, thresholds_km: Sequence[float]) -> Scale:
    if classes := ALL_LAYERS[layer].classes:
        return _named(list(map(_, classes)), CLASSES[: len(classes)])
    if is_error(layer):
        levels = _error_levels(thresholds_km)
        good = levels.index(min(thresholds_km)) + 1
        fair = levels.index(max(thresholds_km)) + 1 - good
        return _scale(0, levels, None, _graded(good, fair, len(levels) + 1 - good - fair))
    if ALL_LAYERS[layer].kind == "share":
        return _scale(0, [0.01, 0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99], 1, [UNHEARD, *_graded(4, 3, 3)[::-1]])
    if ALL_LAYERS[layer].kind == "altitude":
        return _scale(0, [0.5, 1, 2, 3, 4, 5, 7, 10, 15], None, _graded(5, 2, 3))
    # A contour at a whole number would run through the cells that hold it, so counts are cut half way.
    return _scale(0, [1, 2, 3, 4, 5, 6, 8, 10, 15, 25], None, [UNHEARD, *_graded(5, 2, 3)[::-1]], shift=-0.5)


def range_scale() -> Scale:
    """With no model of detection, an efficiency is 0 or 1, and only says whether enough stations are in range."""
    return replace(_scale(0, [0.5], 1, [UNHEARD, GOOD[1]]), names=(_("Out of range"), _("In range")))


def difference_scale(layer: str, thresholds_km: Sequence[float]) -> Scale:
    """Blue where the change is for the better, around a neutral band of changes too small to matter."""
    if layer == "shortfall":
        names = [_("Newly meets the target"), _("No change"), _("No longer meets it")]
        return _named(names, [GOOD[1], NEUTRAL, POOR[1]], first=-1)
    if is_error(layer):
        least = min(thresholds_km)
        rough = np.geomspace(least / 20, max(*thresholds_km, 5 * least), 5)
        steps = sorted({min(_round_levels(at / 3, at * 3, (1, 2, 5)), key=lambda x: _ratio(x, at)) for at in rough})
    elif ALL_LAYERS[layer].kind == "altitude":
        steps = [0.1, 0.2, 0.5, 1, 2]
    else:
        steps = [0.01, 0.05, 0.1, 0.2, 0.4] if ALL_LAYERS[layer].kind == "share" else [0.5, 1.5, 2.5, 4.5]
    fills = [*_ramp(GOOD, len(steps)), NEUTRAL, *_ramp(WORSE, len(steps))]
    less_is_better = ALL_LAYERS[layer].kind in ("error", "altitude")
    return _scale(None, [-step for step in reversed(steps)] + steps, None, fills if less_is_better else fills[::-1])


def _named(names: Sequence[str], fills: Sequence[str], first: int = 0) -> Scale:
    """A band for each whole number."""
    end = first + len(names)
    return replace(_scale(first, range(first + 1, end), end, list(fills), shift=-0.5), names=tuple(names))


def _scale(
    first: float | None, levels: Sequence[float], last: float | None, fills: list[str], shift: float = 0
) -> Scale:
    ends = pairwise([first, *levels, last])
    bands = tuple(Band(lower, upper, fill) for (lower, upper), fill in zip(ends, fills, strict=True))
    return Scale(bands, (-math.inf, *(level + shift for level in levels), math.inf))


def _error_levels(thresholds_km: Sequence[float]) -> list[float]:
    def levels(series: Sequence[float]) -> list[float]:
        rounds = _round_levels(min(thresholds_km) / 10, max(thresholds_km) * 5, series)
        apart = [level for level in rounds if all(_ratio(level, km) > CROWDED_RATIO for km in thresholds_km)]
        return sorted({*apart, *thresholds_km})

    return min(map(levels, ROUND_SERIES), key=lambda found: abs(len(found) - WANTED_LEVELS))


def _round_levels(low: float, high: float, series: Sequence[float]) -> list[float]:
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    levels = [float(f"{digits}e{decade}") for decade in decades for digits in series]
    return [level for level in levels if low * 0.999 <= level <= high * 1.001]


def _ratio(first: float, second: float) -> float:
    return max(first / second, second / first)


def _graded(good: int, fair: int, poor: int) -> list[str]:
    return [*_ramp(GOOD, good), *_ramp(FAIR, fair), *_ramp(POOR, poor)]


def _ramp(anchors: Sequence[str], count: int) -> list[str]:
    channels = np.array([list(bytes.fromhex(anchor[1:])) for anchor in anchors]).T
    places = np.linspace(0, 1, count) if count != 1 else np.array([0.5])
    mixed = np.array([np.interp(places, np.linspace(0, 1, len(anchors)), channel) for channel in channels])
    return ["#" + bytes(colour).hex() for colour in mixed.round().astype(int).T.tolist()]
