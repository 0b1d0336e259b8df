"""A fit as the stations and settings of a plan, and each value with its interval."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from locator.audit.fitting import Fit
from locator.audit.measured import rounded
from locator.audit.sample import Flags
from locator.audit.thresholds import REFUTED, THRESHOLD
from locator.earth import Floats
from locator.inputs.network import Network, Station
from locator.inputs.parameters import PARAMETERS
from locator.inputs.settings import Detection, Settings, value_of

CONFIDENCE = 0.9
NAMES = (
    "detection.threshold_ka",
    "detection.threshold_spread",
    "detection.saturation_ka",
    "detection.attenuation_km",
    "availability",
    "detection.median_ka",
    "detection.sigma_ln",
    "timing_error_us",
    "bearing_error_deg",
    "noise_ka",
    "max_ellipse_km",
    "min_stations",
    "range_km",
)
# These are read off the catalogue as a whole, and so have no interval.
RULES = ("max_ellipse_km", "min_stations", "range_km")
# A larger saturation than this changes no chance that matters.
NO_SATURATION_KA = 1e5
# The fit's least spread stands for a hard threshold.
HARD_SPREAD = 0.021

# A station is judged if the median sensor would have reported this many strokes from its site.
EXPECTED_REPORTS = 15

Plan = tuple[Network, Settings]


@dataclass(frozen=True)
class Estimate:
    """One setting, by its dotted name. Where it is not `fitted`, the file cannot tell it and the assumed one is kept.

    `interval` is the jackknife's at 90 %: it follows from fitting again without each group of days.
    """

    name: str
    value: float | None
    interval: tuple[float, float] | None
    fitted: bool
    assumed: float | None


def plan_of(fit: Fit, network: Network, settings: Settings) -> Plan:
    """The shared threshold and availability are the median station's, and so stand for one that is yet to be built."""
    model, tested, availabilities = fit.model, tested_stations(fit), availabilities_of(fit)
    typical = tested & (availabilities > 0) if (tested & (availabilities > 0)).any() else np.ones(len(network), bool)
    found: dict[str, Any] = {
        "detection.threshold_ka": np.median(model.threshold_ka[typical]),
        "availability": np.median(availabilities[typical]),
        "detection.saturation_ka": model.saturation_ka if model.saturation_ka < NO_SATURATION_KA else None,
        "detection.threshold_spread": model.threshold_spread * (model.threshold_spread > HARD_SPREAD),
        "max_ellipse_km": model.max_ellipse_km if np.isfinite(model.max_ellipse_km) else None,
        "range_km": None,
        **fit.errors.errors,
    }
    values = {name: found[name] if name in found else getattr(model, name.rpartition(".")[2]) for name in fit.told}
    values = {**fit.errors.errors, **{name: _allowed(name, value) for name, value in values.items()}}
    detection = {name.removeprefix("detection."): values.pop(name) for name in list(values) if "." in name}
    fitted = replace(
        settings,
        method=method_for(settings),
        detection=replace(settings.detection or Detection(), **detection),
        **values,
    )
    distinct = distinct_stations(fit)

    def own(index: int, station: Station) -> Station:
        values: dict[str, Any] = {"range_km": None} if "range_km" in fit.told else {}
        if distinct[index]:
            values["availability"] = _allowed("availability", round(availabilities[index], 3))
            if availabilities[index]:
                values["threshold_ka"] = _allowed("threshold_ka", model.threshold_ka[index, 0])
        elif tested[index]:
            values |= {"availability": None, "threshold_ka": None}
        return replace(station, **values)

    return Network([own(*numbered) for numbered in enumerate(network)]), fitted


def method_for(assumed: Settings) -> str:
    """The linear method has ideal sensors."""
    return "weighted" if assumed.method == "linear" else assumed.method


def tested_stations(fit: Fit) -> Flags:
    """Those that had enough strokes within reach to be judged."""
    expected = (fit.reports.likelihood.counted * fit.reports.typical_chances()).sum(axis=1)
    return np.asarray((expected >= EXPECTED_REPORTS) & fit.reports.free[THRESHOLD])


def distinct_stations(fit: Fit) -> Flags:
    """Those that get values of their own. Where sensors are only counted, a station must clearly differ to get any."""
    reports, tested = fit.reports, tested_stations(fit)
    if reports.sample.reported is not None:
        return tested
    return np.asarray(tested & (reports.evidence_against(reports.typical_chances())[0] > REFUTED))


def availabilities_of(fit: Fit) -> Floats:
    """With the outages. Each hour that has strokes counts the same, so that one storm does not stand for a season."""
    _, hours, sizes = np.unique(fit.reports.sample.times.astype("M8[h]"), return_inverse=True, return_counts=True)
    return np.asarray(fit.model.availability[:, 0] * np.average(fit.reports.working, axis=1, weights=1 / sizes[hours]))


def estimates(
    told: frozenset[str], assumed: Settings, fitted: Settings, refitted: Sequence[Settings]
) -> list[Estimate]:
    def estimate(name: str) -> Estimate:
        value, others = value_of(fitted, name), [value_of(one, name) for one in refitted]
        spanned = interval(name, value, others) if name in told and name not in RULES else None
        return Estimate(name, value, spanned, name in told, value_of(assumed, name))

    return [estimate(name) for name in NAMES]


def interval(name: str, value: float | None, refitted: Sequence[float | None]) -> tuple[float, float] | None:
    """From the values with each group of days left out. Student's t widens it where the groups are few."""
    if not value or len(refitted) < 2 or not all(refitted):
        return None
    logs = np.log(np.array(refitted, float))
    reach = scipy.special.stdtrit(len(logs) - 1, (1 + CONFIDENCE) / 2) * np.sqrt((len(logs) - 1) * logs.var())
    low, high = (_allowed(name, value * np.exp(side * reach)) for side in (-1, 1))
    return (low, high) if low and high else None


def _allowed(name: str, value: float | None) -> float | None:
    limits = PARAMETERS[name]
    return None if value is None else min(max(rounded(value, 3), limits.minimum), limits.maximum)
