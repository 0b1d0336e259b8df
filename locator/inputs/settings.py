"""How a layout is to be evaluated. The defaults are the paper's."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

from locator.inputs.key_places import MAX_KEY_PLACES, KeyPlace
from locator.inputs.missed_strokes import MissedStrokes
from locator.inputs.parameters import PARAMETERS, default
from locator.messages import InputError, gettext_noop

METHODS = ("linear", "weighted", "bound")
ERROR_MEASURES = ("mean", "median")
MAX_THRESHOLDS = 10


@dataclass(frozen=True, kw_only=True)
class Detection:
    """Lognormal peak currents, and the weakest current that a station hears from 100 km.

    At d km a station hears threshold_ka · (d/100) · exp((d − 100)/attenuation_km) and upward.
    `threshold_spread` softens that threshold, and `saturation_ka` loses strong, near strokes.
    The defaults are assumptions, not measurements of any network.
    """

    median_ka: float = default("detection.median_ka")
    sigma_ln: float = default("detection.sigma_ln")
    threshold_ka: float = default("detection.threshold_ka")
    attenuation_km: float = default("detection.attenuation_km")
    min_efficiency: float = default("detection.min_efficiency")
    threshold_spread: float = default("detection.threshold_spread")
    saturation_ka: float | None = None
    strokes_per_flash: float = default("detection.strokes_per_flash")
    min_flash_efficiency: float | None = None

    def __post_init__(self) -> None:
        _check_section("detection", self)


@dataclass(frozen=True, kw_only=True)
class Vhf:
    """Receivers that hear a source aloft along a line of sight, as a mapping array's do.

    At slant range r a station hears powers from its threshold · (4πr/λ)², and a share 1 − exp(−typical_power_w/p) of
    the sources reach a power p. That law was fitted in West Texas, and is an assumption elsewhere.
    """

    threshold_dbm: float = default("vhf.threshold_dbm")
    frequency_mhz: float = default("vhf.frequency_mhz")
    typical_power_w: float = default("vhf.typical_power_w")
    refraction_k: float = default("vhf.refraction_k")
    min_efficiency: float = default("vhf.min_efficiency")

    def __post_init__(self) -> None:
        _check_section("vhf", self)


def _check_section(name: str, section: Detection | Vhf) -> None:
    for field in fields(section):
        path, value = f"{name}.{field.name}", getattr(section, field.name)
        if value is not None or PARAMETERS[path].default is not None:
            PARAMETERS[path].check(path, value)


# The parts of the settings that are on or off as a whole. Their numbers are declared as "section.name".
SECTIONS: dict[str, type] = {"detection": Detection, "vhf": Vhf}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`min_stations` left as None means 4, or 2 where any station has bearings, or 6 for a source aloft.

    `conductivity_s_per_m` counts only for ground strokes, and `max_vertical_error_km` only for sources aloft.
    `region_name` and `fitted_by` are labels: the second names the audit that the sensors' values came from.
    """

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
    conductivity_s_per_m: float | None = None
    source_altitude_km: float | None = None
    max_vertical_error_km: float | None = None
    vhf: Vhf | None = None
    availability: float = default("availability")
    noise_ka: float | None = None
    max_ellipse_km: float | None = None
    error_measure: str = "mean"
    min_district_fraction: float = default("min_district_fraction")
    key_places: Sequence[KeyPlace] | None = None
    region_name: str | None = None
    fitted_by: str | None = None
    missed_strokes: MissedStrokes | None = None

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError("method", "invalid_choice", gettext_noop("The method must be linear, weighted or bound."))
        if self.error_measure not in ERROR_MEASURES:
            raise InputError("error_measure", "invalid_choice", gettext_noop("The measure must be mean or median."))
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
        object.__setattr__(self, "key_places", tuple(self.key_places) if self.key_places else None)
        if (count := len(self.key_places or ())) > MAX_KEY_PLACES:
            message = gettext_noop("There are %(count)s key places; the limit is %(limit)s. Join or remove some.")
            raise InputError("key_places", "limit", message, count=f"{count:,}", limit=MAX_KEY_PLACES)
        self._check_source()

    @property
    def aloft(self) -> bool:
        """Whether the source's height is solved for. An altitude of 0 is one too."""
        return self.source_altitude_km is not None

    @property
    def min_efficiency(self) -> float | None:
        """The detection efficiency that a covered cell needs. None where every source in range is heard."""
        section = self.detection or self.vhf
        return None if section is None else section.min_efficiency

    @property
    def min_flash_efficiency(self) -> float | None:
        return self.detection.min_flash_efficiency if self.detection else None

    @property
    def median(self) -> bool:
        return self.error_measure == "median"

    @property
    def error_layer(self) -> str:
        """The layer that the thresholds apply to."""
        return f"{self.error_measure}_error_km"

    def _check_source(self) -> None:
        if self.aloft and self.method == "linear":
            raise InputError(
                "source_altitude_km",
                "needs_other_method",
                gettext_noop(
                    "The linear method locates ground strokes only. Choose weighted or bound, or clear the source "
                    "altitude."
                ),
            )
        if self.vhf and not self.aloft:
            raise InputError(
                "vhf",
                "needs_altitude",
                gettext_noop("VHF stations hear sources aloft. Give a source altitude, such as 7 km."),
            )
        if self.vhf and self.detection:
            raise InputError(
                "vhf",
                "conflict",
                gettext_noop("The VHF and detection models each decide what a station hears. Turn one of them off."),
            )


def value_of(settings: Settings, name: str) -> float | None:
    """A declared number by its dotted name. None where it is empty, or its section is off."""
    section, _, field = name.rpartition(".")
    return getattr(getattr(settings, section) if section else settings, field, None)
