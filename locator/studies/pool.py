"""The existing stations and every site that may be chosen, as arrays."""

import math
from collections.abc import Sequence
from functools import cached_property
from random import Random

import numpy as np
import scipy

from locator.computing.engine import sensor_table
from locator.earth import Floats, offsets_km
from locator.ground.paths import standing_at
from locator.inputs.network import COINCIDENT_KM, Station
from locator.inputs.parameters import SENSOR_FIELDS
from locator.inputs.settings import Settings
from locator.inputs.terrain import Terrain
from locator.kernels.geodesy import EAST, NORTH, POSITION, UP, frames_at
from locator.kernels.model import Indices

# The chosen sites, as rising row numbers of a pool.
Choice = tuple[int, ...]
# Nowhere is the Earth flatter, so sites whose chord is that of the spacing are never too close over the ground.
FLATTEST_RADIUS_KM = 6400


def least_chord_km(spacing_km: float) -> float:
    angle = max(spacing_km, 2 * COINCIDENT_KM) / FLATTEST_RADIUS_KM
    return 2 * FLATTEST_RADIUS_KM * math.sin(min(angle, math.pi) / 2)


def table_of(stations: Sequence[Station]) -> Floats:
    """Latitude, longitude and the sensor fields of each station, with NaN for those that it leaves unset."""
    rows = [[getattr(station, name) for name in ("lat", "lon", *SENSOR_FIELDS)] for station in stations]
    return np.array(rows, dtype=float).reshape(-1, 2 + len(SENSOR_FIELDS))


class Pool:
    """Rows run from south to north, as the kernels want them. `source` is a free row's place in `sites`."""

    def __init__(
        self, existing: Floats, sites: Floats, settings: Settings, spacing_km: float, terrain: Terrain | None = None
    ) -> None:
        table = np.vstack([existing, sites])
        order = np.lexsort((table[:, 1], table[:, 0]))
        self._table = table = table[order]
        self.source: Indices = order - len(existing)
        self.fixed: list[int] = np.flatnonzero(self.source < 0).tolist()
        self.free: Indices = np.flatnonzero(self.source >= 0)
        self.lats, self.lons = table[:, 0], table[:, 1]
        self.frames = frames_at(self.lats, self.lons)
        self.positions = np.ascontiguousarray(self.frames[:, POSITION])
        self.least_chord_km = least_chord_km(spacing_km)
        # One plane serves every layout. The sites weigh as much as a few stations, however many they are.
        x, y, z = self.frames[self.fixed, UP].sum(axis=0) + 4 * self.frames[self.free, UP].mean(axis=0)
        self.centre = (math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x)))
        self.plane = offsets_km(self.centre, self.lats, self.lons)
        altitudes_m = standing_at(terrain, self.lats, self.lons, table[:, 2 + SENSOR_FIELDS.index("altitude_m")])
        self.sensors = sensor_table(table[:, 2:], settings, self.plane, altitudes_m)

    def station(self, row: int) -> Station:
        """With no name."""
        lat, lon, *values = self._table[row].tolist()
        own = {name: value for name, value in zip(SENSOR_FIELDS, values, strict=True) if not math.isnan(value)}
        return Station("", lat, lon, **own)

    def fits(self, site: int, others: Sequence[int]) -> bool:
        """Whether a site keeps the spacing from other chosen ones. Every free site keeps it from the stations."""
        here, places = self._places[site], self._places
        return all(math.dist(here, places[other]) >= self.least_chord_km for other in others)

    def anywhere(self, random: Random) -> int:
        """A free site. Half of the draws pick a kind of sensor first, so that a rare kind is not overlooked."""
        among = random.choice(self._by_sensor) if random.random() < 0.5 else self.free
        return int(among[random.randrange(len(among))])

    def near(self, row: int, reach_km: float, random: Random) -> list[int]:
        """The few free sites nearest to a random point about that far from a row. Off the area, they are its border."""
        frame = self.frames[row]
        point = frame[POSITION] + random.gauss(0, reach_km) * frame[EAST] + random.gauss(0, reach_km) * frame[NORTH]
        nearest = self._tree.query(point, k=[1, 2, 3][: len(self.free)])[1]
        return list(self.free[nearest].tolist())

    @cached_property
    def step_km(self) -> float:
        """The usual distance from one free site to the next."""
        some = self.positions[self.free[:: len(self.free) // 500 + 1]]
        return max(float(np.median(self._tree.query(some, k=[min(2, len(self.free))])[0])), COINCIDENT_KM)

    @cached_property
    def span_km(self) -> float:
        return max(float(np.linalg.norm(np.ptp(self.positions[self.free], axis=0))), self.step_km)

    @cached_property
    def _tree(self) -> "scipy.spatial.KDTree":
        return scipy.spatial.KDTree(self.positions[self.free])

    @cached_property
    def _places(self) -> list[list[float]]:
        return list(self.positions.tolist())

    @cached_property
    def _by_sensor(self) -> list[Indices]:
        _, kinds, counts = np.unique(self.sensors[self.free, :4], axis=0, return_inverse=True, return_counts=True)
        return np.split(self.free[np.argsort(kinds.ravel(), kind="stable")], np.cumsum(counts)[:-1])
