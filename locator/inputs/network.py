"""Stations, and the layout that they make."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np

from locator.earth import Floats, offsets_km
from locator.inputs.parameters import PARAMETERS, SENSOR_FIELDS, finite_number
from locator.kernels.geodesy import POSITION, UP, frames_at
from locator.messages import InputError, gettext_noop

# Comparing all their pairs takes less time than importing a tree.
FEW_STATIONS = 50
COINCIDENT_KM = 0.01


def check_position(lat: float, lon: float) -> None:
    lat, lon = finite_number("lat", lat), finite_number("lon", lon)
    if abs(lat) > 90:
        looks_swapped = abs(lat) <= 180 and abs(lon) <= 90
        raise InputError(
            "lat",
            "swapped" if looks_swapped else "out_of_range",
            gettext_noop("Latitude %(value)s is outside ±90°. Latitude and longitude look swapped; exchange them.")
            if looks_swapped
            else gettext_noop("Latitude %(value)s is outside ±90°. Give decimal degrees, south negative."),
            value=f"{lat:.10g}",
        )
    if abs(lon) > 180:
        raise InputError(
            "lon",
            "out_of_range",
            gettext_noop("Longitude %(value)s is outside ±180°. Give decimal degrees, west negative."),
            value=f"{lon:.10g}",
        )


@dataclass(frozen=True)
class Station:
    """A sensor at a WGS-84 position. Values left as None are taken from the settings.

    Offsets and the altitude have no setting, and None means 0. With a terrain, an antenna is at least 2 m above it.
    A `fixed` station is somebody else's: it counts in every figure, and no study replaces or moves it.
    """

    name: str
    lat: float
    lon: float
    _: KW_ONLY
    timing_error_us: float | None = None
    bearing_error_deg: float | None = None
    range_km: float | None = None
    threshold_ka: float | None = None
    time_offset_us: float | None = None
    bearing_offset_deg: float | None = None
    altitude_m: float | None = None
    threshold_dbm: float | None = None
    availability: float | None = None
    noise_ka: float | None = None
    fixed: bool = False

    def __post_init__(self) -> None:
        check_position(self.lat, self.lon)
        if not isinstance(self.fixed, bool | np.bool_):
            raise InputError("fixed", "invalid", gettext_noop("Give true or false."))
        object.__setattr__(self, "fixed", bool(self.fixed))
        for field in SENSOR_FIELDS:
            if (value := getattr(self, field)) is not None:
                PARAMETERS[field].check(field, value)


@dataclass(frozen=True)
class Network:
    """Two or more stations at distinct places."""

    stations: Sequence[Station]

    def __post_init__(self) -> None:
        object.__setattr__(self, "stations", tuple(self.stations))
        if len(self) < 2:
            raise too_few_stations(len(self), 4)
        gaps_km, neighbours = self._nearest
        if (coincident := np.flatnonzero(gaps_km < COINCIDENT_KM)).size:
            last = int(coincident[-1])
            raise InputError(
                f"stations.{last}",
                "coincident",
                gettext_noop("Stations %(first)s and %(second)s are at the same place. Move or remove one of them."),
                first=self.label_of(int(neighbours[last])),
                second=self.label_of(last),
            )

    def __len__(self) -> int:
        return len(self.stations)

    def __iter__(self) -> Iterator[Station]:
        return iter(self.stations)

    @cached_property
    def lats(self) -> Floats:
        return np.array([station.lat for station in self], dtype=float)

    @cached_property
    def lons(self) -> Floats:
        return np.array([station.lon for station in self], dtype=float)

    @cached_property
    def centre(self) -> tuple[float, float]:
        """Latitude and longitude of the mean position."""
        # Summed in sorted order, so that the order of the list cannot reach the last digit.
        x, y, z = np.sort(frames_at(self.lats, self.lons)[:, UP], axis=0).sum(axis=0)
        return float(np.degrees(np.arctan2(z, np.hypot(x, y)))), float(np.degrees(np.arctan2(y, x)))

    @cached_property
    def offsets_km(self) -> Floats:
        """East and north of each station from the centre."""
        return offsets_km(self.centre, self.lats, self.lons)

    @property
    def radius_km(self) -> float:
        """From the centre to the farthest station."""
        return float(np.hypot(*self.offsets_km.T).max())

    @property
    def width_ratio(self) -> float:
        """The layout's width over its length: 0 for stations in a line, 1 for a round layout."""
        length, width = np.linalg.svd(self.offsets_km - self.offsets_km.mean(axis=0), compute_uv=False)
        return float(width / length)

    @property
    def spacing_km(self) -> float:
        """The median distance from a station to its nearest neighbour."""
        return float(np.median(self._nearest[0]))

    def closest_pair(self) -> tuple[str, str, float]:
        """The names of the two nearest stations, and the km between them."""
        gaps_km, neighbours = self._nearest
        first = int(np.argmin(gaps_km))
        return self.label_of(first), self.label_of(int(neighbours[first])), float(gaps_km[first])

    @cached_property
    def _nearest(self) -> tuple[Floats, Floats]:
        points = frames_at(self.lats, self.lons)[:, POSITION]
        if 1 < len(points) <= FEW_STATIONS:
            apart_km = np.linalg.norm(points[:, None] - points, axis=2) + np.diag(np.full(len(points), np.inf))
            return apart_km.min(axis=1), apart_km.argmin(axis=1)
        from scipy.spatial import KDTree

        gaps_km, found = KDTree(points).query(points, k=2)
        # Among coincident stations a station need not be its own first match.
        return gaps_km[:, 1], np.where(found[:, 1] == np.arange(len(self)), found[:, 0], found[:, 1])

    def label_of(self, index: int) -> str:
        """How messages name a station."""
        return self.stations[index].name or f"#{index + 1}"


def too_few_stations(count: int, needed: int) -> InputError:
    return InputError(
        "stations",
        "too_few",
        gettext_noop(
            "Too few stations: there are %(count)s, and %(needed)s are needed. "
            "Add stations; with bearings and the weighted or bound method, two are enough."
        ),
        count=count,
        needed=needed,
    )
