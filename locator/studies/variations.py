"""How sure a figure is: the same layout under a few stated changes to what was assumed of its sensors."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from locator.inputs.network import Station
from locator.inputs.parameters import PARAMETERS
from locator.inputs.scenario import Scenario
from locator.inputs.settings import Settings, value_of
from locator.messages import Message, gettext_noop
from locator.studies.evaluator import Evaluator
from locator.studies.progress import Callback, Progress
from locator.studies.targets import Goals, Outcome, Target

# Stored results keep a code and its params, so a sentence may be reworded but must not need new params.
TEMPLATES = {
    "larger_errors": gettext_noop("Timing and bearing errors are %(percent)s%% larger"),
    "higher_thresholds": gettext_noop("Sensors need a signal %(percent)s%% stronger"),
    "shorter_range": gettext_noop("Each station's range is %(percent)s%% shorter"),
    "lower_uptime": gettext_noop("Each station works %(percent)s%% less of the time"),
    "smaller_errors": gettext_noop("Timing and bearing errors are %(percent)s%% smaller"),
    "better_sensors": gettext_noop("Errors are %(percent)s%% smaller, and sensors hear signals that much weaker"),
}
ERRORS, THRESHOLDS = ("timing_error_us", "bearing_error_deg"), ("threshold_ka", "threshold_dbm")
# The fields that each change scales, and by what.
CHANGES = {
    "larger_errors": (ERRORS, 1.25),
    "higher_thresholds": (THRESHOLDS, 1.25),
    "shorter_range": (("range_km",), 0.9),
    "lower_uptime": (("availability",), 0.9),
    "smaller_errors": (ERRORS, 0.8),
    "better_sensors": (ERRORS + THRESHOLDS, 0.8),
}


@dataclass(frozen=True, kw_only=True)
class Variation(Outcome):
    """What the layout covers under one change. `TEMPLATES` words it from its code and params."""

    code: str
    params: Mapping[str, str]

    @property
    def message(self) -> Message:
        return Message(TEMPLATES[self.code], self.params)


def sensitivity(
    scenario: Scenario,
    threshold_km: float,
    target: Target | None = None,
    *,
    threads: int | None = None,
    progress: Callback | None = None,
) -> tuple[Variation, ...]:
    """What a scenario covers under each change that bears on it, and whether it still meets the target.

    The changes for the worse come first. Each takes one evaluation of the region's cells.
    """
    goals, codes = Goals(Evaluator.like(scenario, threshold_km, threads), target), changes_for(scenario)
    rows = []
    for code, part in zip(codes, Progress(progress).split(len(codes)), strict=True):
        names, factor = CHANGES[code]
        stations = [_scaled(station, scenario.settings, names, factor) for station in scenario.network]
        outcome = goals.outcome(goals.figures(goals.restricted.evaluate(stations, part)))
        rows.append(Variation(**vars(outcome), code=code, params={"percent": f"{abs(factor - 1) * 100:.0f}"}))
    return tuple(rows)


def changes_for(scenario: Scenario) -> list[str]:
    settings = scenario.settings
    by_strength = bool(settings.detection or settings.vhf)
    ranged = bool(settings.range_km or any(station.range_km for station in scenario.network))
    bears = {
        "higher_thresholds": by_strength,
        "shorter_range": ranged and not by_strength,
        "lower_uptime": settings.method != "linear",
        "smaller_errors": not by_strength,
        "better_sensors": by_strength,
    }
    return [code for code in CHANGES if bears.get(code, True)]


def _scaled(station: Station, settings: Settings, names: tuple[str, ...], factor: float) -> Station:
    """With its own values, or else those that it takes from the settings, scaled as far as their limits allow."""
    changed: dict[str, Any] = {}
    for name in names:
        shared = {"threshold_ka": "detection.threshold_ka", "threshold_dbm": "vhf.threshold_dbm"}.get(name, name)
        own, parameter = getattr(station, name), PARAMETERS[name]
        if (value := value_of(settings, shared) if own is None else own) is not None:
            value = value + 10 * math.log10(factor) if name == "threshold_dbm" else value * factor
            changed[name] = min(max(value, parameter.minimum), parameter.maximum)
    return replace(station, **changed)
