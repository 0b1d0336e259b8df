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
from numpy.typing import ArrayLike

from locator.caching import SizedCache
from locator.earth import KM_PER_DEG, Floats
from locator.ground.kernels import RADIUS_KM, Surface, surface_of, trace, track_for
from locator.inputs.network import Station
from locator.inputs.settings import Settings
from locator.inputs.terrain import Terrain
from locator.kernels.geodesy import EAST, NORTH, POSITION, frames_at
from locator.kernels.model import Singles

LEAST_ANTENNA_M = 2.0
SAMPLE_NS = 8
# An entry's key and bookkeeping weigh about this much.
ENTRY_BYTES = 600

_kept: SizedCache[Singles] = SizedCache(64 * 2**20, lambda values: values.nbytes + ENTRY_BYTES)
_surfaces: WeakKeyDictionary[Terrain, Surface] = WeakKeyDictionary()


def excess_km(
    terrain: Terrain,
    stations: Iterable[Station],
    settings: Settings,
    lats: ArrayLike,
    lons: ArrayLike,
    threads: int = 1,
) -> Singles:
    """How much longer than the geodesic each path is, as (stations, points). 0 past a station's range."""
    return _traced(terrain, [(station, 0.0) for station in stations], settings, 0.0, lats, lons, threads)


def horizon_slopes(
    terrain: Terrain,
    stations: Iterable[Station],
    settings: Settings,
    lats: ArrayLike,
    lons: ArrayLike,
    threads: int = 1,
) -> Singles:
    """The m with which a station at h₀ sees altitudes above h₀ + m·d + d²/(2kR), as (stations, points)."""
    stations = list(stations)
    antennas = list(zip(stations, antenna_altitudes_m(terrain, stations) / 1000, strict=True))
    return _traced(terrain, antennas, settings, radio_radius_km(settings), lats, lons, threads)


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
        # Placing a leg costs about a sample for each km.
        samples += np.where(distance_km <= range_of(station, settings), cells + distance_km, 0)
    return samples * SAMPLE_NS * 1e-9


def range_of(station: Station, settings: Settings) -> float:
    return float(station.range_km or settings.range_km or math.inf)


def surface_for(terrain: Terrain) -> Surface:
    if terrain not in _surfaces:
        _surfaces[terrain] = surface_of(terrain)
    return _surfaces[terrain]


def _traced(
    terrain: Terrain,
    antennas: list[tuple[Station, float]],
    settings: Settings,
    radius_km: float,
    lats: ArrayLike,
    lons: ArrayLike,
    threads: int,
) -> Singles:
    points = np.array([lats, lons], dtype=float)
    surface, frames = surface_for(terrain), frames_at(*points)
    shared_key = (terrain.fingerprint, hashlib.sha256(points.tobytes()).digest(), radius_km)
    found = np.empty((len(antennas), len(frames)), np.float32)

    def fill(row: int) -> None:
        station, antenna_km = antennas[row]
        range_km = range_of(station, settings)

        def make() -> Singles:
            frame = frames_at([station.lat], [station.lon])[0]
            chords = frames[:, POSITION] - frame[POSITION]
            near = np.flatnonzero(np.einsum("ij,ij->i", chords, chords) <= range_km**2)
            # Taken round the compass, each path reads the memory that the last one read.
            near = near[np.argsort(np.arctan2(*np.einsum("ij,kj->ki", chords[near], frame[[EAST, NORTH]])))]
            values, traced = np.zeros(len(frames), np.float32), np.empty(len(near), np.float32)
            trace(surface, track_for(surface), frame, frames[near], antenna_km, radius_km, traced)
            values[near] = traced
            return values

        found[row] = _kept.get((shared_key, station.lat, station.lon, range_km, antenna_km), make)

    if threads > 1:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(fill, range(len(antennas))))
    else:
        for row in range(len(antennas)):
            fill(row)
    return found
