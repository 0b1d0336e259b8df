"""What a station records of a stroke."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from locator.inputs.parameters import finite_number
from locator.messages import InputError, gettext_noop
from locator.strokes.times import to_iso, to_ns

_UNKNOWN: dict[Any, Any] = dict.fromkeys([None, "", "unknown"])
_TYPES = _UNKNOWN | {"cg": "CG", "地闪": "CG", "云地闪": "CG", "ic": "IC", "云闪": "IC"}
_POLARITIES = (
    _UNKNOWN
    | dict.fromkeys([0, "0"])
    | dict.fromkeys([1, "1", "+1", "+", "positive", "pos", "p", "正", "正极性"], 1)
    | dict.fromkeys([-1, "-1", "-", "−", "−1", "negative", "neg", "n", "负", "负极性"], -1)
)


@dataclass(frozen=True, init=False, slots=True)
class Pulse:
    """A pulse at the station of that name. A type or polarity that is left out agrees with any.

    `time` is ISO 8601 text, a `datetime`, or whole nanoseconds since 1970; without a zone it is UTC.
    `bearing_deg` is the direction to the stroke, clockwise from true north at the station.
    """

    station: str
    time_ns: int
    type: str | None
    polarity: int | None
    bearing_deg: float | None

    def __init__(
        self,
        station: str,
        time: str | datetime | int,
        type: str | None = None,
        polarity: int | str | None = None,
        bearing_deg: float | None = None,
    ) -> None:
        if not isinstance(station, str):
            raise InputError("station", "invalid", gettext_noop("Give the name of a station, as text."))
        if bearing_deg is not None:
            bearing_deg = finite_number("bearing_deg", bearing_deg)
            if not -180 <= bearing_deg <= 360:
                template = gettext_noop("A bearing is 0 to 360° clockwise from true north, not %(value)s.")
                raise InputError("bearing_deg", "out_of_range", template, value=f"{bearing_deg:g}")
        keep = object.__setattr__
        keep(self, "station", station)
        keep(self, "time_ns", to_ns(time))
        keep(self, "type", _look_up("type", type, _TYPES))
        keep(self, "polarity", _look_up("polarity", polarity, _POLARITIES))
        keep(self, "bearing_deg", bearing_deg)

    def to_dict(self) -> dict[str, Any]:
        """As a request has it."""
        known = {
            name: value for name in ("type", "polarity", "bearing_deg") if (value := getattr(self, name)) is not None
        }
        return {"station": self.station, "time": to_iso(self.time_ns), **known}


def _look_up(field: str, value: object, spellings: dict[Any, Any]) -> Any:
    try:
        if not isinstance(value, bool):
            return spellings[value.strip().lower() if isinstance(value, str) else value]
    except (KeyError, TypeError):
        pass
    template = (
        gettext_noop("“%(value)s” is not a type. Write CG or IC, or leave it out.")
        if field == "type"
        else gettext_noop(
            "“%(value)s” is not a polarity. Write 1 or -1, + or -, positive or negative, or leave it out."
        )
    )
    raise InputError(field, "invalid_choice", template, value=str(value)[:40])
