"""Numbers as a reader sees them. None of them rounds to a claim that is not true, such as 100% or no area."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from errormaps.formats.writers.scales import Band
from locator.inputs.layers import LAYERS

MISSING = "–"


def exact(value: float) -> str:
    return np.format_float_positional(float(value), 10, trim="-").replace("-", "−")


def amount(value: float, decimals: int = 0) -> str:
    """Small values keep three digits."""
    if 0 < abs(value) < 100 / 10**decimals:
        return exact(float(f"{value:.3g}"))
    return f"{value:,.{decimals}f}".replace("-", "−") if value else "0"


def distance(km: float | None) -> str:
    return MISSING if km is None else f"{amount(km)} km"


def percent(fraction: float | None) -> str:
    if fraction is None:
        return MISSING
    # Sums of cell areas leave a whole region a hair short of 1.
    if 0.9995 <= fraction < 1 - 1e-9:
        return "> 99.9%"
    return "< 0.1%" if 0 < fraction < 0.0005 else f"{fraction:.1%}"


def area(coverage: Mapping[str, Any]) -> str:
    return f"{'≥ ' * coverage['clipped']}{amount(coverage['area_km2'])} km²"


def radius(coverage: Mapping[str, Any]) -> str:
    return f"{'≥ ' * coverage['clipped']}{amount(coverage['equivalent_radius_km'], 1)} km"


def under(threshold_km: float) -> str:
    return _("under %(threshold)s km") % {"threshold": exact(threshold_km)}


def coverage_table(coverages: Sequence[Mapping[str, Any]]) -> list[list[str]]:
    """A header and a row for each threshold."""
    columns = 3 if coverages[0]["region_fraction"] is None else 4
    header = [_("Mean location error"), _("Covered area"), _("Equivalent radius"), _("Share of the region")]
    rows = [[under(one["threshold_km"]), area(one), radius(one), percent(one["region_fraction"])] for one in coverages]
    return [row[:columns] for row in (header, *rows)]


def clipped_note() -> str:
    return _("≥ marks an area that reaches the edge of the grid: the true figure is larger.")


def error_sentences(result: Mapping[str, Any]) -> list[str]:
    sentences = []
    if result["error_km"]["min"] is not None:
        sentence = _(
            "Over the located cells of the grid, the mean error is %(min)s to %(max)s, with a median of %(median)s."
        )
        sentences.append(sentence % {name: distance(km) for name, km in result["error_km"].items()})
    if region := result["region"]:
        sentence = _("The region measures %(area)s km², and strokes can be located in %(share)s of it.")
        sentences.append(sentence % {"area": amount(region["area_km2"]), "share": percent(region["located_fraction"])})
        if region["error_km"]["min"] is not None:
            sentence = _("There, the median error is %(median)s, the 95th percentile %(p95)s and the worst %(max)s.")
            sentences.append(sentence % {name: distance(km) for name, km in region["error_km"].items()})
    return sentences


def shown_unit(layer: str) -> str:
    return "%" if layer == "detection_efficiency" else LAYERS[layer].unit


def level(layer: str, value: float) -> str:
    """In the layer's shown unit, which is left off."""
    return exact(value * 100 if layer == "detection_efficiency" else value)


def with_unit(layer: str, value: float) -> str:
    return f"{level(layer, value)} {shown_unit(layer)}".replace(" %", "%").strip()


def band_label(layer: str, band: Band) -> str:
    lower = band.lower or 0
    if band.upper is None:
        return f"≥ {with_unit(layer, lower)}"
    upper = band.upper - (layer == "stations_in_range")
    return with_unit(layer, upper) if lower == upper else f"{level(layer, lower)}–{with_unit(layer, upper)}"
