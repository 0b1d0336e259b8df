"""Distances and directions on WGS-84, quick enough to take from every cell to every station.

A pyproj geodesic costs more than all the rest of a `bound` cell. The arc over the straight chord is within
centimetres of it at the ranges of a lightning network; the tests hold it to pyproj.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from locator.earth import EQUATOR_KM, GEOD, Floats
from locator.kernels.jit import inline

# The rows of a frame, in Earth-centred coordinates: a position in km and three unit vectors.
POSITION, EAST, NORTH, UP = range(4)


def frames_at(lats: ArrayLike, lons: ArrayLike) -> Floats:
    """A (4, 3) frame for each point."""
    lat, lon = np.radians(lats), np.radians(lons)
    sin_lat, cos_lat, sin_lon, cos_lon = np.sin(lat), np.cos(lat), np.sin(lon), np.cos(lon)
    frames = np.zeros((len(lat), 4, 3))
    frames[:, UP, 0], frames[:, UP, 1], frames[:, UP, 2] = cos_lat * cos_lon, cos_lat * sin_lon, sin_lat
    frames[:, EAST, 0], frames[:, EAST, 1] = -sin_lon, cos_lon
    frames[:, NORTH, 0], frames[:, NORTH, 1], frames[:, NORTH, 2] = -sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat
    frames[:, POSITION] = frames[:, UP] * (EQUATOR_KM / np.sqrt(1 - GEOD.es * sin_lat**2))[:, None]
    frames[:, POSITION, 2] *= 1 - GEOD.es
    return frames


@inline
def _along(frame: Floats, axis: int, x: float, y: float, z: float) -> float:
    return float(frame[axis, 0] * x + frame[axis, 1] * y + frame[axis, 2] * z)


@inline
def chord(start: Floats, end: Floats) -> tuple[float, float, float]:
    return (
        end[POSITION, 0] - start[POSITION, 0],
        end[POSITION, 1] - start[POSITION, 1],
        end[POSITION, 2] - start[POSITION, 2],
    )


@inline
def chord_squared(start: Floats, end: Floats) -> float:
    x, y, z = chord(start, end)
    return x * x + y * y + z * z


@inline
def sight(start: Floats, end: Floats) -> tuple[float, float, float, float]:
    """From one frame to another: km, the east and north of the unit direction, and the lever in km.

    The lever is how far sideways one radian of bearing carries at that distance. Between equal points all is zero.
    """
    x, y, z = chord(start, end)
    length = math.sqrt(x * x + y * y + z * z)
    if length < 1e-6:
        return 0.0, 0.0, 0.0, 0.0
    # The chord dips below the horizon by half the angle of its arc.
    dip = min((_along(end, UP, x, y, z) - _along(start, UP, x, y, z)) / (2 * length), 1.0)
    distance = length * math.asin(dip) / dip if dip > 1e-6 else length
    east, north = _along(start, EAST, x, y, z), _along(start, NORTH, x, y, z)
    level = max(math.sqrt(east * east + north * north), 1e-12)
    return distance, east / level, north / level, level


@inline
def offset(start: Floats, start_km: float, end: Floats, end_km: float) -> tuple[float, float, float]:
    """East, north and up in the first frame, from a point so many km above it to one above the second."""
    x, y, z = chord(start, end)
    x, y, z = x + end_km * end[UP, 0], y + end_km * end[UP, 1], z + end_km * end[UP, 2]
    return _along(start, EAST, x, y, z), _along(start, NORTH, x, y, z), _along(start, UP, x, y, z) - start_km
