"""The compiled walk from a station over the terrain, and what is taken from its profile."""

import math
from typing import NamedTuple

import numpy as np

from locator.earth import Floats
from locator.kernels.geodesy import UP, chord_squared, sight
from locator.kernels.jit import entry, inline, inner
from locator.kernels.model import Indices, Singles

RADIUS_KM = 6371.0
# A leg of a path is taken as straight on the terrain's grid. At 45° it strays from the geodesic by 3 m at most.
LEG_KM = 12.0
MOST_LEGS = int(20_100 / LEG_KM) + 1
# The hull of every so many samples lies under the true one, and few of the others rise above it.
STRIDE = 16


class Surface(NamedTuple):
    """A terrain as plain numbers."""

    heights_m: Singles
    south: float
    middle_lon: float
    rows_per_deg: float
    columns_per_deg: float


class Track(NamedTuple):
    """One thread's scratch arrays: the samples of the path in hand, and two lists of them."""

    along_km: Floats
    height_km: Floats
    rough: Indices
    hull: Indices


def track_for(surface: Surface) -> Track:
    # A geodesic crosses each row twice at most, and each column once; every leg may add its two ends.
    size = 2 * sum(surface.heights_m.shape) + 4 * MOST_LEGS
    return Track(np.empty(size), np.empty(size), np.empty(size, np.int64), np.empty(size, np.int64))


@inline
def _clip(start: float, change: float, cells: int, low: float, high: float) -> tuple[float, float]:
    """Narrow a part of a leg, given in shares of its length, to what lies within one axis of the terrain."""
    if change == 0:
        return (low, high) if -0.5 <= start <= cells - 0.5 else (1.0, 0.0)
    first, second = (-0.5 - start) / change, (cells - 0.5 - start) / change
    return max(low, min(first, second)), min(high, max(first, second))


@inline
def _sample_leg(
    surface: Surface, track: Track, count: int, start: tuple[float, float, float], change: tuple[float, float, float]
) -> int:
    """Append samples, at least one a cell, along the part of a leg that is over the terrain.

    `start` and `change` are in rows, columns and km along the path.
    """
    heights = surface.heights_m
    rows, columns = heights.shape
    low, high = _clip(start[0], change[0], rows, 0.0, 1.0)
    low, high = _clip(start[1], change[1], columns, low, high)
    if not low < high:
        return count
    steps = int(math.sqrt(change[0] ** 2 + change[1] ** 2) * (high - low)) + 1
    if count + steps >= len(track.along_km):
        return count
    if count and start[2] + low * change[2] < track.along_km[count - 1] + 1e-9:
        count -= 1  # the last leg ended here
    step, one = (high - low) / steps, np.uint64(1)
    for index in range(steps + 1):
        share = low + index * step
        row = min(max(start[0] + share * change[0], 0.0), rows - 1.000001)
        column = min(max(start[1] + share * change[1], 0.0), columns - 1.000001)
        below, left = int(row), int(column)
        up, right = row - below, column - left
        # Unsigned indices spare numba's test for negative ones.
        i, j, place = np.uint64(below), np.uint64(left), np.uint64(count + index)
        lower = heights[i, j] + right * (heights[i, j + one] - heights[i, j])
        upper = heights[i + one, j] + right * (heights[i + one, j + one] - heights[i + one, j])
        track.along_km[place] = start[2] + share * change[2]
        track.height_km[place] = 0.001 * (lower + up * (upper - lower))
    return count + steps + 1


@inner
def _walk(surface: Surface, track: Track, start: Floats, end: Floats, distance_km: float) -> int:
    """Sample the terrain from one frame to another, and return the number of samples."""
    x, y, z = start[UP, 0], start[UP, 1], start[UP, 2]
    cosine = x * end[UP, 0] + y * end[UP, 1] + z * end[UP, 2]
    tx, ty, tz = end[UP, 0] - cosine * x, end[UP, 1] - cosine * y, end[UP, 2] - cosine * z
    sine = math.sqrt(tx * tx + ty * ty + tz * tz)
    if sine < 1e-10:
        return 0
    tx, ty, tz = tx / sine, ty / sine, tz / sine
    legs = int(distance_km / LEG_KM) + 1
    angle, leg_km = math.atan2(sine, cosine) / legs, distance_km / legs
    cosine, sine = math.cos(angle), math.sin(angle)
    middle, turn = (surface.heights_m.shape[1] - 1) / 2, 360 * surface.columns_per_deg
    count, row, column = 0, 0.0, 0.0
    for leg in range(-1, legs):
        east = math.degrees(math.atan2(y, x)) - surface.middle_lon
        next_column = middle + (east - 360 * math.floor(east / 360 + 0.5)) * surface.columns_per_deg
        next_row = (math.degrees(math.asin(min(max(z, -1.0), 1.0))) - surface.south) * surface.rows_per_deg
        if leg >= 0:
            # A leg that crosses the meridian opposite the terrain's middle leaves by one side and enters by the other.
            jump = turn * math.floor((next_column - column) / turn + 0.5)
            change = (next_row - row, next_column - jump - column, leg_km)
            for side in range(2 if jump else 1):
                count = _sample_leg(surface, track, count, (row, column + side * jump, leg * leg_km), change)
        row, column = next_row, next_column
        x, tx = cosine * x + sine * tx, cosine * tx - sine * x
        y, ty = cosine * y + sine * ty, cosine * ty - sine * y
        z, tz = cosine * z + sine * tz, cosine * tz - sine * z
    return count


@inline
def _rise(track: Track, sample: int) -> tuple[float, float]:
    """A sample with the Earth's curve as a parabola, which picks the same corners of the hull as the circle does."""
    place = np.uint64(sample)
    along = track.along_km[place]
    return along, track.height_km[place] - along * along * (0.5 / RADIUS_KM)


@inline
def _push(track: Track, hull: Indices, corners: int, sample: int) -> int:
    """One step of the monotone chain."""
    x, y = _rise(track, sample)
    while corners >= 2:
        (x0, y0), (x1, y1) = _rise(track, hull[corners - 2]), _rise(track, hull[corners - 1])
        if (y1 - y0) * (x - x0) > (y - y0) * (x1 - x0):
            break
        corners -= 1
    hull[corners] = sample
    return corners + 1


@inner
def _upper_hull(track: Track, count: int) -> int:
    """List the corners of the samples' upper hull in `track.hull`, and return how many there are."""
    if count < 2:
        return 0
    rough = 0
    for sample in range(0, count - 1 + STRIDE, STRIDE):
        rough = _push(track, track.rough, rough, min(sample, count - 1))
    corners = _push(track, track.hull, 0, 0)
    for edge in range(1, rough):
        first, last = track.rough[edge - 1], track.rough[edge]
        (x0, y0), (x1, y1) = _rise(track, first), _rise(track, last)
        slope = (y1 - y0) / (x1 - x0)
        for sample in range(first + 1, last):
            x, y = _rise(track, sample)
            if y > y0 + slope * (x - x0):
                corners = _push(track, track.hull, corners, sample)
        corners = _push(track, track.hull, corners, last)
    return corners


@inline
def _excess_km(track: Track, corners: int) -> float:
    """The hull's length on the circle, less the length of the sea-level arc under it."""
    excess = 0.0
    for corner in range(1, corners):
        first, second = track.hull[corner - 1], track.hull[corner]
        arc, h0, h1 = track.along_km[second] - track.along_km[first], track.height_km[first], track.height_km[second]
        half = arc * (0.5 / RADIUS_KM)
        sine = half * (1 - half * half / 6) if half < 0.005 else math.sin(half)
        excess += math.sqrt((h1 - h0) ** 2 + 4 * (RADIUS_KM + h0) * (RADIUS_KM + h1) * sine * sine) - arc
    return max(excess, 0.0)


@inline
def _horizon_slope(track: Track, count: int, distance_km: float, antenna_km: float, radius_km: float) -> float:
    """The greatest (h − h₀ − s²/2R)/s. A station beyond the terrain has a level horizon at best."""
    slope = -math.inf if count >= 2 and track.along_km[0] < 1e-9 else 0.0
    bend = 0.5 / radius_km
    for sample in range(count):
        along = track.along_km[sample]
        above = track.height_km[sample] - antenna_km - along * along * bend
        if above > slope * along and along > 1e-9:
            slope = above / along
    if count >= 2:
        # Past the terrain's edge the ground is taken to stay level, and this is where a ray grazes it.
        drop = antenna_km - track.height_km[count - 1]
        along = min(max(math.sqrt(2 * radius_km * max(drop, 0.0)), track.along_km[count - 1]), distance_km)
        slope = max(slope, -drop / along - along * bend)
    return slope


@entry
def trace(
    surface: Surface,
    track: Track,
    station: Floats,
    frames: Floats,
    range_km: float,
    antenna_km: float,
    radius_km: float,
    found: Singles,
) -> tuple[int, int]:
    """For each frame in range, the excess length of its path or, given a radio `radius_km`, its horizon's slope.

    Returns the numbers of samples and of corners that the last path left in `track`.
    """
    count = corners = 0
    for point in range(len(frames)):
        found[point] = 0
        if chord_squared(station, frames[point]) > range_km * range_km:
            continue
        distance_km = sight(station, frames[point])[0]
        count = _walk(surface, track, station, frames[point], distance_km)
        if radius_km:
            found[point] = _horizon_slope(track, count, distance_km, antenna_km, radius_km)
        else:
            corners = _upper_hull(track, count)
            found[point] = _excess_km(track, corners)
    return count, corners
