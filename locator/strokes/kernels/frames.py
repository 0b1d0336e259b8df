"""Moving the frame of an estimate: over the ellipsoid for a ground stroke, and through the air for a source aloft."""

import math

from locator.earth import EQUATOR_KM, GEOD, Floats
from locator.kernels.geodesy import EAST, NORTH, POSITION, UP, offset, sight
from locator.kernels.jit import inline, inner

_ECCENTRICITY2 = GEOD.es


@inner
def place(frame: Floats, x: float, y: float, z: float) -> None:
    """Make `frame` the one whose vertical is along (x, y, z)."""
    length, level = math.sqrt(x * x + y * y + z * z), math.sqrt(x * x + y * y)
    sin_lat, cos_lat = z / length, level / length
    sin_lon, cos_lon = (y / level, x / level) if level > 0 else (0.0, 1.0)
    radius = EQUATOR_KM / math.sqrt(1 - _ECCENTRICITY2 * sin_lat * sin_lat)
    frame[UP, 0], frame[UP, 1], frame[UP, 2] = cos_lat * cos_lon, cos_lat * sin_lon, sin_lat
    frame[EAST, 0], frame[EAST, 1], frame[EAST, 2] = -sin_lon, cos_lon, 0.0
    frame[NORTH, 0], frame[NORTH, 1], frame[NORTH, 2] = -sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat
    frame[POSITION, 0], frame[POSITION, 1] = radius * frame[UP, 0], radius * frame[UP, 1]
    frame[POSITION, 2] = radius * sin_lat * (1 - _ECCENTRICITY2)


@inner
def _slide(frame: Floats, start: Floats, east_km: float, north_km: float) -> None:
    """Put `frame` that far from `start`: exactly for short moves, and near enough to try again from for long ones."""
    squash = 1 - _ECCENTRICITY2 * start[UP, 2] * start[UP, 2]
    east = east_km * math.sqrt(squash) / EQUATOR_KM
    north = north_km * squash * math.sqrt(squash) / (EQUATOR_KM * (1 - _ECCENTRICITY2))
    angle = math.sqrt(east * east + north * north)
    up = angle / math.tan(angle) if angle > 1e-6 else 1.0
    place(
        frame,
        up * start[UP, 0] + east * start[EAST, 0] + north * start[NORTH, 0],
        up * start[UP, 1] + east * start[EAST, 1] + north * start[NORTH, 1],
        up * start[UP, 2] + east * start[EAST, 2] + north * start[NORTH, 2],
    )


@inline
def height_km(frame: Floats) -> float:
    """Of its position above the ellipsoid."""
    along = frame[POSITION, 0] * frame[UP, 0] + frame[POSITION, 1] * frame[UP, 1] + frame[POSITION, 2] * frame[UP, 2]
    return float(along - EQUATOR_KM * math.sqrt(1 - _ECCENTRICITY2 * frame[UP, 2] * frame[UP, 2]))


@inline
def _reached(start: Floats, axis: int, east: float, north: float, up: float) -> float:
    return float(start[POSITION, axis] + east * start[EAST, axis] + north * start[NORTH, axis] + up * start[UP, axis])


@inner
def move(aloft: bool, frame: Floats, start: Floats, east: float, north: float, up: float) -> None:
    """Put `frame` so many km from `start`. On the ground `up` plays no part."""
    if not aloft:
        _slide(frame, start, east, north)
        return
    x, y, z = (
        _reached(start, 0, east, north, up),
        _reached(start, 1, east, north, up),
        _reached(start, 2, east, north, up),
    )
    height = 0.0
    # The vertical through a point depends a little on its height; twice is good to a millimetre.
    for _ in range(2):
        place(frame, x, y, z / (1 - _ECCENTRICITY2 * EQUATOR_KM / (EQUATOR_KM + height)))
        frame[POSITION, 0], frame[POSITION, 1], frame[POSITION, 2] = x, y, z
        height = height_km(frame)


@inner
def copy_frame(frame: Floats, start: Floats) -> None:
    for row in range(4):
        for axis in range(3):
            frame[row, axis] = start[row, axis]


@inline
def path(aloft: bool, start: Floats, end: Floats) -> tuple[float, float, float, float]:
    """The signal's path in km, and the east, north and up of the direction in which it leaves."""
    if aloft:
        east, north, up = offset(start, 0.0, end, 0.0)
        distance = math.sqrt(east * east + north * north + up * up + 1e-12)
        return distance, east / distance, north / distance, up / distance
    distance, east, north, _ = sight(start, end)
    return distance, east, north, 0.0
