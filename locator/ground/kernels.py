"""The compiled walk from a station over the terrain, and what is taken from its profile.

A path is sampled at least once a cell, but most samples are never read. Posts stand up to `RUN` cells apart, and
they alone give a line that the true hull or horizon cannot lie under. The run of samples between two posts is read
only if the highest ground near it reaches that line.
"""

import math
from typing import NamedTuple

import numpy as np

from locator.earth import KM_PER_DEG, Floats
from locator.ground.gather import bilinear
from locator.inputs.terrain import Terrain
from locator.kernels.geodesy import UP, sight
from locator.kernels.jit import entry, inline, inner
from locator.kernels.lanes import SINGLE_LANES, Lanes, any_lane, lane, load
from locator.kernels.model import Singles

RADIUS_KM = 6371.0
RUN = SINGLE_LANES
BLOCK = RUN // 2
# A leg of a path is taken as straight on the terrain's grid. At 45° it strays from the geodesic by this part of a cell.
STRAY = 0.02
SHORTEST_LEG_KM, LONGEST_LEG_KM = 5.0, 40.0
# Columns of `Track.posts`. JOINED is 0 where the path enters the terrain.
ALONG_KM, HEIGHT_KM, ROW, COLUMN, JOINED = range(5)
# Posts keep this many cells inside the outermost heights, so that no rounding reads past them.
INSET = 1e-4


class Surface(NamedTuple):
    """A terrain as plain numbers."""

    heights_m: Singles
    ceilings_m: Singles  # for each block of cells, the highest that a run with its middle there can meet
    south: float
    middle_lon: float
    rows_per_deg: float
    columns_per_deg: float
    leg_km: float


class Track(NamedTuple):
    """One thread's scratch arrays. A hull's rows are km along the path, and km above the station's level plane."""

    shares: Singles  # where a run's samples lie
    posts: Floats
    rough: Floats
    hull: Floats


def surface_of(terrain: Terrain) -> Surface:
    from scipy.ndimage import maximum_filter  # slow to import, and most runs have no terrain

    highest = terrain.heights_m
    for _ in range(2):
        # Blocks overlap by a cell, which bilinear sampling reaches into.
        blocks = highest[::BLOCK].copy()
        for offset in range(1, BLOCK + 1):
            part = highest[offset::BLOCK]
            np.maximum(blocks[: len(part)], part, out=blocks[: len(part)])
        highest = blocks.T
    leg_km = math.sqrt(8 * RADIUS_KM * STRAY * terrain.step_deg * KM_PER_DEG)
    return Surface(
        terrain.heights_m,
        np.ascontiguousarray(maximum_filter(highest, 3)),
        terrain.south,
        terrain.west + (terrain.heights_m.shape[1] - 1) / 2 * terrain.lon_step_deg,
        1 / terrain.step_deg,
        1 / terrain.lon_step_deg,
        min(max(leg_km, SHORTEST_LEG_KM), LONGEST_LEG_KM),
    )


def track_for(surface: Surface) -> Track:
    # A geodesic crosses each row twice at most, and each column once. Every leg may add its two ends.
    posts = 2 * sum(surface.heights_m.shape) // RUN + 2 * int(20_200 / surface.leg_km)
    shares = ((np.arange(RUN) + 0.5) / RUN).astype(np.float32)
    return Track(shares, np.empty((posts, 5)), np.empty((posts, 2)), np.empty((posts * (RUN + 1), 2)))


@inline
def _height_km(heights: Singles, row: float, column: float) -> float:
    below, left = int(row), int(column)
    up, right = row - below, column - left
    # Unsigned indices spare numba's test for negative ones.
    i, j, one = np.uint64(below), np.uint64(left), np.uint64(1)
    lower = heights[i, j] + right * (heights[i, j + one] - heights[i, j])
    upper = heights[i + one, j] + right * (heights[i + one, j + one] - heights[i + one, j])
    return float(0.001 * (lower + up * (upper - lower)))


@inline
def _clip(start: float, change: float, cells: int, low: float, high: float) -> tuple[float, float]:
    """Narrow a part of a leg, given in shares of its length, to what lies within one axis of the terrain."""
    if change == 0:
        return (low, high) if -0.5 <= start <= cells - 0.5 else (1.0, 0.0)
    first, second = (-0.5 - start) / change, (cells - 0.5 - start) / change
    return max(low, min(first, second)), min(high, max(first, second))


@inline
def _post_leg(
    surface: Surface, track: Track, count: int, start: tuple[float, float, float], change: tuple[float, float, float]
) -> int:
    """Append the posts of the part of a leg that is over the terrain. Both tuples are in rows, columns and km."""
    (rows, columns), posts = surface.heights_m.shape, track.posts
    low, high = _clip(start[0], change[0], rows, 0.0, 1.0)
    low, high = _clip(start[1], change[1], columns, low, high)
    cells = math.sqrt(change[0] ** 2 + change[1] ** 2) * (high - low)
    runs = int(cells / RUN) + 1
    if not low + 1e-9 < high or count + runs >= len(posts):
        return count
    step = (high - low) / runs
    joined = count > 0 and start[2] + low * change[2] < posts[count - 1, ALONG_KM] + 1e-9
    # Across the seam of a terrain that circles the Earth, the same place has two columns.
    if joined and abs(start[1] + low * change[1] - posts[count - 1, COLUMN]) > 1:
        joined, low = False, low + 1e-6 * step
    for index in range(1 if joined else 0, runs + 1):
        share, post = low + index * step, np.uint64(count)
        posts[post, ROW] = min(max(start[0] + share * change[0], INSET), rows - 1 - INSET)
        posts[post, COLUMN] = min(max(start[1] + share * change[1], INSET), columns - 1 - INSET)
        posts[post, ALONG_KM], posts[post, JOINED] = start[2] + share * change[2], index > 0
        count += 1
    return count


@inner
def _walk(surface: Surface, track: Track, start: Floats, end: Floats, distance_km: float) -> int:
    """Set posts along the path from one frame to another, and return how many."""
    x, y, z = start[UP, 0], start[UP, 1], start[UP, 2]
    cosine = x * end[UP, 0] + y * end[UP, 1] + z * end[UP, 2]
    tx, ty, tz = end[UP, 0] - cosine * x, end[UP, 1] - cosine * y, end[UP, 2] - cosine * z
    sine = math.sqrt(tx * tx + ty * ty + tz * tz)
    if sine < 1e-10:
        return 0
    tx, ty, tz = tx / sine, ty / sine, tz / sine
    legs = int(distance_km / surface.leg_km) + 1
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
                count = _post_leg(surface, track, count, (row, column + side * jump, leg * leg_km), change)
        row, column = next_row, next_column
        x, tx = cosine * x + sine * tx, cosine * tx - sine * x
        y, ty = cosine * y + sine * ty, cosine * ty - sine * y
        z, tz = cosine * z + sine * tz, cosine * tz - sine * z
    # In a loop of their own, the reads wait for memory side by side.
    for post in range(count):
        track.posts[post, HEIGHT_KM] = _height_km(surface.heights_m, track.posts[post, ROW], track.posts[post, COLUMN])
    return count


@inline
def _post(posts: Floats, post: int, bend: float) -> tuple[float, float]:
    """With the Earth's curve as a parabola, which picks the same corners of a hull as the circle does."""
    along = posts[np.uint64(post), ALONG_KM]
    return along, posts[np.uint64(post), HEIGHT_KM] - along * along * bend


@inline
def _above(surface: Surface, posts: Floats, post: int, shares: Lanes, level: float, slope: float, bend: float) -> Lanes:
    """By how many km the samples of the run that ends at a post rise above the line `level + slope * along`."""
    first, last = np.uint64(post - 1), np.uint64(post)
    row, column, start = posts[first, ROW], posts[first, COLUMN], posts[first, ALONG_KM]
    heights = bilinear(
        surface.heights_m, row, column, shares * (posts[last, ROW] - row), shares * (posts[last, COLUMN] - column)
    )
    on = shares * (posts[last, ALONG_KM] - start)
    return heights * 0.001 - (level + start * (slope + start * bend)) - on * (on * bend + (slope + 2 * start * bend))


@inline
def _along_km(posts: Floats, post: int, share: float) -> float:
    return float(posts[post - 1, ALONG_KM] + share * (posts[post, ALONG_KM] - posts[post - 1, ALONG_KM]))


@inline
def _may_reach(surface: Surface, posts: Floats, post: int, level: float, slope: float, bend: float) -> bool:
    """Whether the ground of the run that ends at a post can rise above the line `level + slope * along`."""
    first, last = np.uint64(post - 1), np.uint64(post)
    row = np.uint64(int((posts[first, ROW] + posts[last, ROW]) * (0.5 / BLOCK)))
    column = np.uint64(int((posts[first, COLUMN] + posts[last, COLUMN]) * (0.5 / BLOCK)))
    lowest = min(max(-slope * (0.5 / bend), posts[first, ALONG_KM]), posts[last, ALONG_KM])
    ceiling = 0.001 * surface.ceilings_m[row, column]
    # On the sea every sample would be a corner, and posts this close give the same length to 2 cm in 100 km.
    close = posts[last, ALONG_KM] - posts[first, ALONG_KM] < 15
    flat = close & (ceiling <= min(posts[first, HEIGHT_KM], posts[last, HEIGHT_KM]))
    return bool((ceiling > level + lowest * (slope + lowest * bend)) & (posts[last, JOINED] > 0) & (not flat))


@inline
def _push(hull: Floats, corners: int, x: float, y: float) -> int:
    """One step of the monotone chain."""
    while corners >= 2:
        first, last = np.uint64(corners - 2), np.uint64(corners - 1)
        x0, y0 = hull[first, 0], hull[first, 1]
        if (hull[last, 1] - y0) * (x - x0) > (y - y0) * (hull[last, 0] - x0):
            break
        corners -= 1
    hull[np.uint64(corners), 0], hull[np.uint64(corners), 1] = x, y
    return corners + 1


@inner
def _upper_hull(surface: Surface, track: Track, count: int) -> int:
    """Fill `track.hull`, and return the number of its corners."""
    if count < 2:
        return 0
    posts, rough, hull, bend = track.posts, track.rough, track.hull, 0.5 / RADIUS_KM
    edges = 0
    for post in range(count):
        x, y = _post(posts, post, bend)
        edges = _push(rough, edges, x, y)
    corners, post = _push(hull, 0, rough[0, 0], rough[0, 1]), 1
    for edge in range(1, edges):
        end = rough[edge, 0]
        slope = (rough[edge, 1] - rough[edge - 1, 1]) / (end - rough[edge - 1, 0])
        level = rough[edge, 1] - slope * end
        while post < count and posts[post, ALONG_KM] <= end:
            if _may_reach(surface, posts, post, level, slope, bend):
                above = _above(surface, posts, post, load(track.shares, 0), level, slope, bend)
                if any_lane(above > 0):
                    for index in range(RUN):
                        if lane(above, index) > 0:
                            x = _along_km(posts, post, track.shares[index])
                            y = level + slope * x + lane(above, index)
                            corners = _push(hull, corners, x, y)
                    # What follows must also rise above the line from the newest corner.
                    slope = (rough[edge, 1] - y) / (end - x)
                    level = y - slope * x
            post += 1
        corners = _push(hull, corners, end, rough[edge, 1])
    return corners


@inline
def _excess_km(hull: Floats, corners: int) -> float:
    """The hull's length on the circle, less the length of the sea-level arc under it."""
    excess, bend = 0.0, 0.5 / RADIUS_KM
    for corner in range(1, corners):
        s0, s1 = hull[corner - 1, 0], hull[corner, 0]
        h0, h1 = hull[corner - 1, 1] + s0 * s0 * bend, hull[corner, 1] + s1 * s1 * bend
        half = (s1 - s0) * bend
        sine = half * (1 - half * half / 6) if half < 0.002 else math.sin(half)
        excess += math.sqrt((h1 - h0) ** 2 + 4 * (RADIUS_KM + h0) * (RADIUS_KM + h1) * sine * sine) - (s1 - s0)
    return max(excess, 0.0)


@inner
def _horizon(surface: Surface, track: Track, count: int, distance_km: float, antenna_km: float, bend: float) -> float:
    """The greatest (h − h₀ − s²/2R)/s. A station beyond the terrain has a level horizon at best."""
    if count < 2:
        return 0.0
    posts = track.posts
    # Past the terrain's edge the ground is taken to stay level, and this is where a ray grazes it.
    drop = antenna_km - posts[count - 1, HEIGHT_KM]
    along = min(max(math.sqrt(max(drop, 0.0) / bend), posts[count - 1, ALONG_KM]), distance_km)
    slope = float(-drop / along - along * bend)
    if posts[0, ALONG_KM] > 1e-9:
        slope = max(slope, 0.0)
    for post in range(count):
        x, y = _post(posts, post, bend)
        if x > 1e-9:
            slope = max(slope, (y - antenna_km) / x)
    for post in range(1, count):
        if _may_reach(surface, posts, post, antenna_km, slope, bend):
            before = slope
            above = _above(surface, posts, post, load(track.shares, 0), antenna_km, before, bend)
            for index in range(RUN if any_lane(above > 0) else 0):
                slope = max(slope, before + lane(above, index) / _along_km(posts, post, track.shares[index]))
    return slope


@entry
def trace(
    surface: Surface,
    track: Track,
    station: Floats,
    frames: Floats,
    antenna_km: float,
    radius_km: float,
    found: Singles,
) -> int:
    """For each frame, the excess length of its path or, given a radio `radius_km`, its horizon's slope.

    Returns the number of corners that the last path left in `track.hull`.
    """
    corners = 0
    for point in range(len(frames)):
        distance_km = sight(station, frames[point])[0]
        count = _walk(surface, track, station, frames[point], distance_km)
        if radius_km:
            found[point] = _horizon(surface, track, count, distance_km, antenna_km, 0.5 / radius_km)
        else:
            corners = _upper_hull(surface, track, count)
            found[point] = _excess_km(track.hull, corners)
    return corners
