"""How a layout is to be evaluated. The defaults are the paper's."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

from locator.inputs.parameters import PARAMETERS, default
from locator.messages import InputError, gettext_noop

METHODS = ("linear", "weighted", "bound")
MAX_THRESHOLDS = 10


@dataclass(frozen=True, kw_only=True)
class Detection:
    """Lognormal peak currents, and the weakest current that a station hears from 100 km.

    At d km a station hears threshold_ka · (d/100) · exp((d − 100)/attenuation_km) and upward.
    The defaults are assumptions, not measurements of any network.
    """

    median_ka: float = default("detection.median_ka")
    sigma_ln: float = default("detection.sigma_ln")
    threshold_ka: float = default("detection.threshold_ka")
    attenuation_km: float = default("detection.attenuation_km")
    min_efficiency: float = default("detection.min_efficiency")

    def __post_init__(self) -> None:
        for field in fields(self):
            path = f"detection.{field.name}"
            PARAMETERS[path].check(path, getattr(self, field.name))


# The parts of the settings that are on or off as a whole. Their numbers are declared as "section.name".
SECTIONS = {"detection": Detection}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`min_stations` left as None means 4, or 2 where any station has bearings."""

    method: str = "linear"
    timing_error_us: float = default("timing_error_us")
    min_pair_difference_us: float = default("min_pair_difference_us")
    bearing_error_deg: float | None = None
    range_km: float | None = None
    min_stations: int | None = None
    detection: Detection | None = None
    trials: int = int(default("trials"))
    seed: int = int(default("seed"))
    thresholds_km: Sequence[float] = (1.0, 5.0)

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError("method", "invalid_choice", gettext_noop("The method must be linear, weighted or bound."))
        for field in fields(self):
            parameter, value = PARAMETERS.get(field.name), getattr(self, field.name)
            if parameter is None or field.name == "thresholds_km" or (value is None and parameter.default is None):
                continue
            parameter.check(field.name, value)
            object.__setattr__(self, field.name, int(value) if parameter.integer else float(value))
        if not 1 <= len(self.thresholds_km) <= MAX_THRESHOLDS:
            raise InputError(
                "thresholds_km",
                "out_of_range",
                gettext_noop("Give between 1 and %(limit)s thresholds."),
                limit=MAX_THRESHOLDS,
            )
        for index, threshold in enumerate(self.thresholds_km):
            PARAMETERS["thresholds_km"].check(f"thresholds_km.{index}", threshold)
        object.__setattr__(self, "thresholds_km", tuple(dict.fromkeys(map(float, self.thresholds_km))))


def value_of(settings: Settings, name: str) -> float | None:
    """A declared number by its dotted name. None where it is empty, or its section is off."""
    section, _, field = name.rpartition(".")
    return getattr(getattr(settings, section) if section else settings, field, None)
