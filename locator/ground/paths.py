"""The paths from stations to points over a terrain.

Only the part of a path that lies over the terrain counts. A station's results are kept, so a layout with one station
moved costs that station's paths alone.
"""

import hashlib
import math
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike, NDArray

from locator.caching import SizedCache
from locator.earth import KM_PER_DEG, Floats
from locator.ground.kernels import RADIUS_KM, Surface, surface_of, trace, track_for
from locator.inputs.network import Station
from locator.inputs.settings import Settings
from locator.inputs.terrain import Terrain
from locator.kernels.geodesy import EAST, NORTH, POSITION, frames_at
from locator.kernels.model import Singles

LEAST_ANTENNA_M = 2.0
SAMPLE_NS = 10
# An entry's key and bookkeeping weigh about this much.
ENTRY_BYTES = 600

# The points in a station's range, and its values for them.
_Traced = tuple[NDArray[np.int32], Singles]
_kept: SizedCache[_Traced] = SizedCache(64 * 2**20, lambda traced: 2 * traced[1].nbytes + ENTRY_BYTES)
_surfaces: WeakKeyDictionary[Terrain, Surface] = WeakKeyDictionary()


class Tracer:
    """The paths to a set of points: their excess lengths or, for VHF stations, their horizons' slopes."""

    def __init__(self, terrain: Terrain, settings: Settings, lats: ArrayLike, lons: ArrayLike) -> None:
        points = np.array([lats, lons], dtype=float)
        self._terrain, self._settings, self._frames = terrain, settings, frames_at(*points)
        self._surface, self._radius_km = surface_for(terrain), radio_radius_km(settings) if settings.vhf else 0.0
        self._key = (terrain.fingerprint, hashlib.sha256(points.tobytes()).digest(), self._radius_km)

    def paths(self, stations: Iterable[Station], threads: int = 1) -> Singles:
        """As (stations, points), with 0 past a station's range."""
        stations = list(stations)
        found = np.zeros((len(stations), len(self._frames)), np.float32)

        def fill(row: int) -> None:
            station = stations[row]
            own = (station.lat, station.lon, range_of(station, self._settings), self._radius_km and station.altitude_m)
            near, values = _kept.get((self._key, own), lambda: self._trace(station))
            found[row, near] = values

        if threads > 1:
            with ThreadPoolExecutor(threads) as pool:
                list(pool.map(fill, range(len(stations))))
        else:
            for row in range(len(stations)):
                fill(row)
        return found

    def _trace(self, station: Station) -> _Traced:
        frame = frames_at([station.lat], [station.lon])[0]
        chords = self._frames[:, POSITION] - frame[POSITION]
        near = np.flatnonzero(np.einsum("ij,ij->i", chords, chords) <= range_of(station, self._settings) ** 2)
        # Taken round the compass, each path reads the memory that the last one read.
        near = near[np.argsort(np.arctan2(*np.einsum("ij,kj->ki", chords[near], frame[[EAST, NORTH]])))]
        values = np.empty(len(near), np.float32)
        if len(near):
            antenna_km = antenna_altitudes_m(self._terrain, [station])[0] / 1000 if self._radius_km else 0.0
            trace(
                self._surface, track_for(self._surface), frame, self._frames[near], antenna_km, self._radius_km, values
            )
        return near.astype(np.int32), values


def trace_paths(
    terrain: Terrain,
    stations: Iterable[Station],
    settings: Settings,
    lats: ArrayLike,
    lons: ArrayLike,
    threads: int = 1,
) -> Singles:
    """For ground strokes, the km by which each path is longer than the geodesic. With `vhf`, the m with which a
    station at h₀ sees altitudes above h₀ + m·d + d²/(2kR). As (stations, points).
    """
    return Tracer(terrain, settings, lats, lons).paths(stations, threads)


excess_km = horizon_slopes = trace_paths


def radio_radius_km(settings: Settings) -> float:
    """Of the Earth over which refracted rays would be straight."""
    return RADIUS_KM * (settings.vhf.refraction_k if settings.vhf else 1)


def antenna_altitudes_m(terrain: Terrain | None, stations: Iterable[Station]) -> Floats:
    """Above sea level: as stated or 0, and on a terrain at least 2 m above the ground."""
    stations = list(stations)
    stated = np.array([station.altitude_m or 0 for station in stations], dtype=float)
    if terrain is None:
        return stated
    ground = terrain.heights_at([station.lat for station in stations], [station.lon for station in stations])
    return np.fmax(stated, ground + LEAST_ANTENNA_M)


def uses_paths(settings: Settings) -> bool:
    """Terrain delays ground strokes and hides sources from VHF stations. Other sources aloft pass over it."""
    return not settings.aloft or settings.vhf is not None


def path_seconds(
    terrain: Terrain, stations: Iterable[Station], settings: Settings, lats: ArrayLike, lons: ArrayLike
) -> Floats:
    """Of one core for each point's paths, to within a small factor."""
    points = frames_at(lats, lons)[:, POSITION]
    samples = np.zeros(len(points))
    for station in stations if uses_paths(settings) else ():
        distance_km = np.linalg.norm(points - frames_at([station.lat], [station.lon])[0, POSITION], axis=1)
        cells = np.minimum(1.2 * distance_km / (terrain.step_deg * KM_PER_DEG), max(terrain.heights_m.shape))
        # Placing the legs costs about a sample for every two km.
        samples += np.where(distance_km <= range_of(station, settings), cells + distance_km / 2 + 30, 0)
    return samples * SAMPLE_NS * 1e-9


def range_of(station: Station, settings: Settings) -> float:
    return float(station.range_km or settings.range_km or math.inf)


def surface_for(terrain: Terrain) -> Surface:
    if terrain not in _surfaces:
        _surfaces[terrain] = surface_of(terrain)
    return _surfaces[terrain]
