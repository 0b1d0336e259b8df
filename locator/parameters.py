"""The name, unit, default and range of every numeric setting."""

import math
from dataclasses import dataclass
from numbers import Real

from locator.messages import InputError, gettext_noop


@dataclass(frozen=True)
class Parameter:
    unit: str
    default: float | None
    minimum: float
    maximum: float
    integer: bool = False

    def check(self, field: str, value: object) -> None:
        number = finite_number(field, value)
        if self.integer and number != int(number):
            raise InputError(field, "invalid", gettext_noop("%(value)s is not a whole number."), value=number)
        if not self.minimum <= number <= self.maximum:
            raise InputError(
                field,
                "out_of_range",
                gettext_noop("%(value)s is outside the allowed range, %(minimum)s to %(maximum)s."),
                value=f"{number:.12g}",
                minimum=f"{self.minimum:,.12g}",
                maximum=f"{self.maximum:,.12g} {self.unit}".strip(),
            )


def finite_number(field: str, value: object) -> float:
    try:
        number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise InputError(field, "invalid", gettext_noop("A finite number is needed here."))
    return number


PARAMETERS: dict[str, Parameter] = {
    "timing_error_us": Parameter("µs", 1.0, 0.001, 1000),
    "min_pair_difference_us": Parameter("µs", 1.0, 0, 1000),
    "bearing_error_deg": Parameter("°", None, 0.001, 30),
    "range_km": Parameter("km", None, 1, 20_000),
    "min_stations": Parameter("", None, 2, 2000, integer=True),
    # A service sets a lower limit of its own.
    "trials": Parameter("", 1000, 1, 1_000_000, integer=True),
    # The largest whole number that JavaScript holds exactly.
    "seed": Parameter("", 0, 0, 2**53 - 1, integer=True),
    "thresholds_km": Parameter("km", None, 0.001, 1000),
    "threshold_ka": Parameter("kA", None, 0.01, 1000),
    "detection.median_ka": Parameter("kA", 15.0, 0.1, 1000),
    "detection.sigma_ln": Parameter("", 0.8, 0.01, 5),
    "detection.threshold_ka": Parameter("kA", 5.0, 0.01, 1000),
    "detection.attenuation_km": Parameter("km", 1000.0, 10, 1e9),
    "detection.min_efficiency": Parameter("", 0.8, 0, 1),
    "grid.step_deg": Parameter("°", None, 1e-6, 30),
}


def default(name: str) -> float:
    value = PARAMETERS[name].default
    assert value is not None
    return value
