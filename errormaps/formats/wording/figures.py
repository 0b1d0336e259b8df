"""Numbers as a reader sees them. None rounds to an untrue claim, such as 100% or no area."""

import math
from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from locator.inputs.layers import ALL_LAYERS, is_error

MISSING = "–"
# Sums of cell areas leave a whole region a hair short of 1.
WHOLE = 1 - 1e-9


def exact(value: float) -> str:
    return np.format_float_positional(float(value), 10, trim="-").replace("-", "−")


def significant(value: float, digits: int = 3) -> float:
    return _half_up(value, digits - 1 - Decimal(value).adjusted()) if value else 0.0


def fixed(value: float, decimals: int = 0) -> str:
    """What would round to nothing keeps two digits."""
    if rounded := _half_up(value, decimals):
        return f"{rounded:,.{decimals}f}".replace("-", "−")
    return exact(significant(value, 2))


def _half_up(value: float, decimals: int) -> float:
    """As a reader would round the digits that the API gives. Python would take a half to the even digit."""
    return float(Decimal(repr(float(value))).quantize(Decimal(10) ** -decimals, ROUND_HALF_UP))


def length(km: float) -> str:
    """A threshold or a level, with the digits that it has."""
    return f"{exact(1000 * km)} m" if 0 < abs(km) < 1 else f"{exact(km)} km"


def distance(km: float | None) -> str:
    """A computed error, to three digits."""
    return MISSING if km is None else length(significant(km))


def tenths(fraction: float) -> int:
    """A share as it is shown, in tenths of a percent."""
    return math.floor(1000 * fraction + 0.5)


def percent(fraction: float | None) -> str:
    if fraction is None:
        return MISSING
    if tenths(fraction) == 1000 and fraction < WHOLE:
        return "> 99.9%"
    return "< 0.1%" if fraction > 0 and not tenths(fraction) else f"{tenths(fraction) / 10:.1f}%"


def shown_change(before: float, after: float) -> float:
    """In percentage points, between the shares as shown, so that the reader's own subtraction agrees."""
    return (tenths(after) - tenths(before)) / 10


def points(before: float | None, after: float | None) -> str:
    if before is None or after is None:
        return MISSING
    change = shown_change(before, after)
    return _("%(change)s points") % {"change": f"{change:+.1f}".replace("-", "−") if change else "±0.0"}


def square_km(km2: float, *, clipped: bool = False) -> str:
    return f"{'≥ ' * clipped}{fixed(km2, int(abs(km2) < 100))} km²"


def shown_km2_change(before: float, after: float) -> float:
    """Between the areas as shown."""
    first, second = (_half_up(km2, int(km2 < 100)) for km2 in (before, after))
    return round(second - first, 1)


def square_km_change(before: float, after: float) -> str:
    change = shown_km2_change(before, after)
    return f"{'+' * (change > 0)}{'±' * (not change)}{square_km(change)}"


def radius_change(before: float, after: float) -> str:
    """Between the radii as shown."""
    change = round(_half_up(after, 1) - _half_up(before, 1), 1)
    return f"{change:+,.1f} km".replace("-", "−") if change else "±0.0 km"


def area(coverage: Mapping[str, Any]) -> str:
    """Over the whole grid."""
    return square_km(coverage["area_km2"], clipped=coverage["clipped"])


def radius(coverage: Mapping[str, Any]) -> str:
    return f"{'≥ ' * coverage['clipped']}{fixed(coverage['equivalent_radius_km'], 1)} km"


def under(threshold_km: float) -> str:
    return _("under %(threshold)s") % {"threshold": length(threshold_km)}


def shown_unit(layer: str) -> str:
    """Empty for errors, each of whose levels carries its own."""
    return "" if is_error(layer) else "%" if ALL_LAYERS[layer].kind == "share" else ALL_LAYERS[layer].unit


def level(layer: str, value: float) -> str:
    """Without the layer's shown unit."""
    if is_error(layer):
        return length(value) if value else "0"
    return exact(value * 100 if ALL_LAYERS[layer].kind == "share" else value)


def with_unit(layer: str, value: float) -> str:
    return f"{level(layer, value)} {shown_unit(layer)}".replace(" %", "%").strip()


def band_label(layer: str, lower: float | None, upper: float | None) -> str:
    lower = lower or 0
    if upper is None:
        return f"≥ {with_unit(layer, lower)}"
    upper -= ALL_LAYERS[layer].kind == "count"
    end = with_unit(layer, upper)
    return end if lower == upper else f"{level(layer, lower).removesuffix(' ' + end.split()[-1])}–{end}"
