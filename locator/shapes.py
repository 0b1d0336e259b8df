"""Regular layouts at any centre, size and rotation."""

import math
from dataclasses import dataclass

import numpy as np

from locator.earth import Floats, positions
from locator.inputs.network import Station, check_position
from locator.inputs.parameters import Parameter, finite_number
from locator.messages import InputError, gettext_noop

SIZE_KM = Parameter("km", None, 0.1, 5000)
SIDES = Parameter("", 6, 3, 100, integer=True)


@dataclass(frozen=True)
class Shape:
    """A ring of `sides` stations, the first at `azimuth_deg` from the centre. `name` is a gettext template."""

    name: str
    sides: int
    azimuth_deg: float
    centre_station: bool

    @property
    def stations(self) -> int:
        return self.sides + self.centre_station


SHAPES = {
    "triangle": Shape(gettext_noop("Triangle"), 3, 0, False),
    "triangle_centre": Shape(gettext_noop("Triangle and centre"), 3, 0, True),
    "square": Shape(gettext_noop("Square"), 4, 45, False),
    "square_centre": Shape(gettext_noop("Square and centre"), 4, 45, True),
    "diamond": Shape(gettext_noop("Diamond"), 4, 0, False),
    "diamond_centre": Shape(gettext_noop("Diamond and centre"), 4, 0, True),
    "star": Shape(gettext_noop("Star"), 5, 0, False),
    "star_centre": Shape(gettext_noop("Star and centre"), 5, 0, True),
    "polygon": Shape(gettext_noop("Polygon"), 6, 0, False),
    "polygon_centre": Shape(gettext_noop("Polygon and centre"), 6, 0, True),
}


def place_shape(
    shape: str,
    lat: float,
    lon: float,
    *,
    baseline_km: float | None = None,
    radius_km: float | None = None,
    rotation_deg: float = 0,
    sides: int | None = None,
) -> list[Station]:
    """The stations of a shape, turned clockwise by `rotation_deg`.

    Give the size as `baseline_km`, between neighbours on the ring, or as `radius_km`. `sides` is for polygons.
    """
    if shape not in SHAPES:
        raise InputError(
            "shape", "invalid_choice", gettext_noop("The shape must be one of: %(shapes)s."), shapes=", ".join(SHAPES)
        )
    check_position(lat, lon)
    chosen = SHAPES[shape]
    if sides is not None:
        SIDES.check("sides", sides)
    count = int(sides) if sides and shape.startswith("polygon") else chosen.sides
    if baseline_km is not None and radius_km is None:
        SIZE_KM.check("baseline_km", baseline_km)
        radius_km = min(baseline_km / (2 * math.sin(math.pi / count)), 2 * SIZE_KM.maximum)
    elif radius_km is not None and baseline_km is None:
        SIZE_KM.check("radius_km", radius_km)
    else:
        raise InputError("baseline_km", "required", gettext_noop("Give either baseline_km or radius_km."))
    first_deg = chosen.azimuth_deg + finite_number("rotation_deg", rotation_deg) % 360
    azimuths = [first_deg + 360 * corner / count for corner in range(count)]
    return place_ring((lat, lon), radius_km, azimuths, chosen.centre_station)


def place_ring(
    centre: tuple[float, float], radius_km: float, azimuths_deg: list[float], centre_station: bool
) -> list[Station]:
    angles = np.radians(azimuths_deg)
    offsets = radius_km * np.column_stack([np.sin(angles), np.cos(angles)])
    return place_offsets(centre, np.vstack([offsets, [0, 0]]) if centre_station else offsets)


def place_offsets(centre: tuple[float, float], offsets: Floats) -> list[Station]:
    return [
        Station(f"S{number}", round(float(lat), 6), round(float(lon), 6))
        for number, (lat, lon) in enumerate(zip(*positions(centre, offsets), strict=True), start=1)
    ]
