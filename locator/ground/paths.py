"""The paths from stations to points over a terrain.

Only the part of a path that lies over the terrain counts. A station's results are cached, so a layout with one station
moved costs that station's paths alone.
"""

import hashlib
import math
from collections import deque
from collections.abc import Hashable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike, NDArray

from locator.caching import SizedCache
from locator.earth import KM_PER_DEG, Floats
from locator.ground.kernels import RADIUS_KM, Surface, surface_of, trace, track_for
from locator.inputs.network import Network, Station
from locator.inputs.settings import Settings
from locator.inputs.terrain import Terrain
from locator.kernels.geodesy import EAST, NORTH, POSITION, frames_at
from locator.kernels.model import Indices, Singles

LEAST_ANTENNA_M = 2.0
LEAST_KM_PER_DEG = 110
SAMPLE_NS = 10
# An entry's key and bookkeeping weigh about this much.
ENTRY_BYTES = 600
PATH_BYTES = 8
# The usual size of the cache, and the most that a study may add to it.
CACHE_BYTES, MOST_KEPT_BYTES = 64 * 2**20, 2**30

# The points in a station's range, and its values for them.
_Traced = tuple[NDArray[np.int32], Singles]
_cache: SizedCache[_Traced] = SizedCache(CACHE_BYTES, lambda traced: 2 * traced[1].nbytes + ENTRY_BYTES)
# The last few sets of points of a preview's size. When a preview's grid shifts, most of its cells are among them.
_recent: deque[tuple[tuple[str, float, bytes], NDArray[np.complex128]]] = deque(maxlen=8)
RECENT_SIZES = range(100, 10_000)
_surfaces: WeakKeyDictionary[Terrain, Surface] = WeakKeyDictionary()


class Tracer:
    """The paths to a set of points: their excess lengths or, for VHF stations, their horizons' slopes."""

    def __init__(self, terrain: Terrain, settings: Settings, lats: ArrayLike, lons: ArrayLike) -> None:
        points = np.array([lats, lons], dtype=float)
        self._terrain, self._settings, self._frames = terrain, settings, frames_at(*points)
        self._surface, self._radius_km = surface_for(terrain), radio_radius_km(settings) if settings.vhf else 0.0
        self._key = (terrain.fingerprint, self._radius_km, hashlib.sha256(points.tobytes()).digest())
        self._lat_span = (points[0].min(initial=90), points[0].max(initial=-90))
        self._places = points[0] + 1j * points[1]
        self._others = [(key, places) for key, places in _recent.copy() if key[:2] == self._key[:2]]
        if len(self._places) in RECENT_SIZES and self._key not in dict(self._others):
            _recent.append((self._key, self._places))

    def paths(self, stations: Iterable[Station], threads: int = 1) -> Singles:
        """As (stations, points), with 0 past a station's range."""
        stations = list(stations)
        found = np.zeros((len(stations), len(self._frames)), np.float32)

        def fill(row: int) -> None:
            station = stations[row]
            own = (station.lat, station.lon, range_of(station, self._settings), self._radius_km and station.altitude_m)
            near, values = _cache.get((self._key, own), lambda: self._trace(station, own))
            found[row, near] = values

        # A tile of a large map is a strip, and most stations are out of range of it by their latitude alone.
        south, north = self._lat_span
        rows = [
            row
            for row, station in enumerate(stations)
            if max(south - station.lat, station.lat - north) * LEAST_KM_PER_DEG <= range_of(station, self._settings)
        ]
        if threads > 1:
            # The longest paths first, so that the threads finish together.
            middle = self._places.mean() if len(self._places) else 0
            rows.sort(key=lambda row: -abs(complex(stations[row].lat, stations[row].lon) - middle))
            with ThreadPoolExecutor(threads) as pool:
                list(pool.map(fill, rows))
        else:
            for row in rows:
                fill(row)
        return found

    @cached_property
    def _overlap(self) -> tuple[Hashable, int, Indices, Indices]:
        """The recent set that shares most points with this one: its key and size, and those points' places in each."""
        none = np.empty(0, np.int64)
        found: list[tuple[Hashable, int, Indices, Indices]] = [(None, 0, none, none)]
        for key, places in reversed(self._others) if len(self._places) in RECENT_SIZES else ():
            if key != self._key:
                found.append((key, len(places), *np.intersect1d(places, self._places, return_indices=True)[1:]))
        return max(found, key=lambda one: len(one[2]))

    def _known(self, own: Hashable) -> Singles:
        """What was traced from a station to these points as part of another set, and NaN elsewhere."""
        key, size, theirs, ours = self._overlap
        known, before = np.full(len(self._places), np.nan, np.float32), np.full(size, np.nan, np.float32)
        if traced := _cache.peek((key, own)):
            before[traced[0]] = traced[1]
            known[ours] = before[theirs]
        return known

    def _trace(self, station: Station, own: Hashable) -> _Traced:
        frame = frames_at([station.lat], [station.lon])[0]
        chords = self._frames[:, POSITION] - frame[POSITION]
        near = np.flatnonzero(np.einsum("ij,ij->i", chords, chords) <= range_of(station, self._settings) ** 2)
        values = self._known(own)
        new = near[np.isnan(values[near])]
        if len(new):
            # Taken round the compass, each path reads the memory that the last one read.
            new = new[np.argsort(np.arctan2(*np.einsum("ij,kj->ki", chords[new], frame[[EAST, NORTH]])))]
            antenna_km = antenna_altitudes_m(self._terrain, [station])[0] / 1000 if self._radius_km else 0.0
            traced, track = np.empty(len(new), np.float32), track_for(self._surface)
            trace(self._surface, track, frame, self._frames[new], antenna_km, self._radius_km, traced)
            values[new] = traced
        return near.astype(np.int32), values[near]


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


@contextmanager
def keeping_paths() -> Iterator[None]:
    """For work that evaluates many layouts on one grid, each of which would otherwise trace the same paths again."""
    with _cache.enlarged(MOST_KEPT_BYTES):
        yield


def radio_radius_km(settings: Settings) -> float:
    """Of the Earth over which refracted rays would be straight."""
    return RADIUS_KM * (settings.vhf.refraction_k if settings.vhf else 1)


def antenna_altitudes_m(terrain: Terrain | None, stations: Iterable[Station]) -> Floats:
    """Above sea level: as stated or 0, and on a terrain at least 2 m above the ground."""
    stations = list(stations)
    stated = [math.nan if station.altitude_m is None else station.altitude_m for station in stations]
    return standing_at(terrain, [one.lat for one in stations], [one.lon for one in stations], stated)


def standing_at(terrain: Terrain | None, lats: ArrayLike, lons: ArrayLike, stated_m: ArrayLike) -> Floats:
    """As `antenna_altitudes_m`, from arrays with NaN where no altitude is stated."""
    stated: Floats = np.nan_to_num(np.asarray(stated_m, dtype=float))
    return np.asarray(np.fmax(stated, terrain.heights_at(lats, lons) + LEAST_ANTENNA_M)) if terrain else stated


def uses_paths(settings: Settings) -> bool:
    """Terrain delays ground strokes and hides sources from VHF stations. Other sources aloft pass over it."""
    return not settings.aloft or settings.vhf is not None


def path_seconds(terrain: Terrain, network: Network, settings: Settings, lats: ArrayLike, lons: ArrayLike) -> Floats:
    """Of one core for each point's paths, to within a small factor."""
    from scipy.spatial.distance import cdist  # slow to import, and most runs have no terrain

    distances_km = cdist(frames_at(lats, lons)[:, POSITION], frames_at(network.lats, network.lons)[:, POSITION])
    cells = np.minimum(distances_km / (terrain.step_deg * KM_PER_DEG), 0.6 * max(terrain.heights_m.shape))
    # Placing the legs costs about a sample for every two km.
    samples = (cells + distances_km / 2 + 100) * (distances_km <= [range_of(one, settings) for one in network])
    return np.asarray(samples.sum(axis=1) * SAMPLE_NS * 1e-9)


def range_of(station: Station, settings: Settings) -> float:
    return float(station.range_km or settings.range_km or math.inf)


def surface_for(terrain: Terrain) -> Surface:
    if terrain not in _surfaces:
        _surfaces[terrain] = surface_of(terrain)
    return _surfaces[terrain]
