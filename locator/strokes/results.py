"""What `locate` gives back."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from locator.inputs.network import Network
from locator.messages import Message, gettext_noop
from locator.strokes.times import to_iso

REASONS = {
    "no_match": gettext_noop("Too few other stations have a pulse that agrees with it in time, type and polarity."),
    "duplicate": gettext_noop("It repeats another pulse of its station."),
    "conflict": gettext_noop(
        "It fits a position only in groups that contradict each other. "
        "One of the pulses is a stray, or the timing error is set too low."
    ),
    "chance": gettext_noop("It fits a position with so few others that, among this many strays, it may be chance."),
    "outlier": gettext_noop("It came with a stroke, but too early or too late to be used for its position."),
    "singular": gettext_noop("It belongs to a stroke whose position these stations cannot determine."),
    "too_few_stations": gettext_noop("It belongs to a stroke that fewer than min_stations heard."),
    "crowded": gettext_noop("Its station has too many pulses at that moment to tell the strokes apart."),
}


@dataclass(frozen=True)
class Ellipse:
    """It holds the true position half of the time. The azimuth is that of the major axis, from north."""

    semi_major_km: float
    semi_minor_km: float
    azimuth_deg: float


@dataclass(frozen=True)
class Residual:
    """Measured less computed, for the pulse with index `pulse`. A bearing may be left out of the fix."""

    pulse: int
    station: str
    time_us: float
    bearing_deg: float | None
    bearing_used: bool


@dataclass(frozen=True)
class Candidate:
    """A place and time that explain the pulses. A source aloft has an altitude above the sea, with its RMS error."""

    lat: float
    lon: float
    time_ns: int
    ellipse: Ellipse
    chi2: float
    _: KW_ONLY
    altitude_km: float | None = None
    vertical_error_km: float | None = None

    @property
    def time(self) -> str:
        return to_iso(self.time_ns)

    def to_dict(self) -> dict[str, Any]:
        ellipse = dict(vars(self.ellipse))
        place = {"lat": self.lat, "lon": self.lon, "time": self.time, "ellipse": ellipse, "chi2": self.chi2}
        return place | {"altitude_km": self.altitude_km, "vertical_error_km": self.vertical_error_km}


@dataclass(frozen=True)
class Event(Candidate):
    """A located stroke. If it is ambiguous, `candidates` has this position first and then the other; else none.

    With `poor_fit`, its pulses miss by far more than their timing errors allow, so its ellipse is too small.
    """

    type: str | None
    polarity: int | None
    method: str
    degrees_of_freedom: int
    residuals: tuple[Residual, ...]
    candidates: tuple[Candidate, ...]
    poor_fit: bool = False

    @property
    def ambiguous(self) -> bool:
        return bool(self.candidates)

    @property
    def stations(self) -> list[str]:
        """In the order in which they heard it."""
        return [residual.station for residual in self.residuals]

    @property
    def pulses(self) -> list[int]:
        return [residual.pulse for residual in self.residuals]

    @property
    def rms_residual_us(self) -> float:
        return round(float((sum(one.time_us**2 for one in self.residuals) / len(self.residuals)) ** 0.5), 4)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "type": self.type,
            "polarity": self.polarity,
            "method": self.method,
            "degrees_of_freedom": self.degrees_of_freedom,
            "rms_residual_us": self.rms_residual_us,
            "poor_fit": self.poor_fit,
            "stations": self.stations,
            "pulses": self.pulses,
            "residuals": [dict(vars(residual)) for residual in self.residuals],
            "ambiguous": self.ambiguous,
            "candidates": [candidate.to_dict() for candidate in self.candidates],
        }


@dataclass(frozen=True)
class Unmatched:
    """A pulse that is in no event. `reason` is a key of `REASONS`."""

    index: int
    station: str
    time_ns: int
    reason: str

    def to_dict(self) -> dict[str, Any]:
        return {"index": self.index, "station": self.station, "time": to_iso(self.time_ns), "reason": self.reason}


@dataclass(frozen=True)
class Clock:
    """What the recording says of one station. `pulses` were used for it; with none, nothing was measured.

    The offset is positive when late, and includes any that the station stated. `offset_error_us` is its standard error.
    """

    name: str
    time_offset_us: float
    offset_error_us: float | None
    timing_error_us: float
    pulses: int
    suspect: bool  # its offset or its scatter stands out from the others'


@dataclass(frozen=True)
class Calibration:
    """`timing_error_us` is the median station's, after offsets. `strokes` were used for the fit.

    `shift_km` is how far the offsets' own errors may move a typical stroke (RMS), which its ellipse leaves out.
    `network` has one station for each site that located anything, with the measured values, ready to be evaluated.
    """

    timing_error_us: float
    stations: tuple[Clock, ...]
    strokes: int
    shift_km: float
    network: Network


@dataclass(frozen=True)
class Located:
    """Events by time, unmatched pulses by index, and warnings by code."""

    events: tuple[Event, ...]
    unmatched: tuple[Unmatched, ...]
    warnings: dict[str, Message]
    calibration: Calibration | None = None
