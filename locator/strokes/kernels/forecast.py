"""What a stroke that has been fixed from some pulses leads one to expect at another station."""

import math
from typing import NamedTuple

from locator.earth import Floats
from locator.kernels.geodesy import sight
from locator.kernels.jit import inline, inner
from locator.kernels.model import BEARING_RAD, TIMING_KM
from locator.strokes.kernels.arrays import Group, Recording
from locator.strokes.kernels.frames import path

# In the stations' own plane the times say nothing of the height to first order, but no source is far from that plane.
HEIGHT_PRIOR_KM = 30.0


class Belief(NamedTuple):
    """The stroke's time in km after the first pulse, and its variance for a known position; the weighted mean direction
    to the stations; the covariance of the position, whose `xx` is infinite without a fix."""

    start: float
    variance: float
    east: float
    north: float
    up: float
    xx: float
    xy: float
    yy: float
    xz: float
    yz: float
    zz: float


@inline
def delay_km(recording: Recording, pulse: int, since: int) -> float:
    return float((recording.times_ns[pulse] - recording.times_ns[since]) * recording.km_per_ns)


@inner
def believe(recording: Recording, group: Group, count: int, fixed: bool) -> Belief:
    total = start = sum_east = sum_north = sum_up = xx = xy = yy = xz = yz = zz = 0.0
    for i in range(count):
        station = recording.stations[group.pulses[i]]
        distance, east, north, up = path(recording.aloft, group.here, recording.frames[station])
        weight = 1 / recording.sensors[station, TIMING_KM] ** 2
        start += weight * (delay_km(recording, group.pulses[i], group.pulses[0]) - distance)
        total, sum_east, sum_north = total + weight, sum_east + weight * east, sum_north + weight * north
        xx, xy, yy = xx + weight * east * east, xy + weight * east * north, yy + weight * north * north
        sum_up, xz, yz, zz = (
            sum_up + weight * up,
            xz + weight * east * up,
            yz + weight * north * up,
            zz + weight * up * up,
        )
        if group.steered[i]:
            _, east, north, lever = sight(group.here, recording.frames[station])
            weight = 1 / (recording.sensors[station, BEARING_RAD] * lever) ** 2 if lever > 0 else 0.0
            xx, xy, yy = xx + weight * north * north, xy - weight * east * north, yy + weight * east * east
    east, north, up = sum_east / total, sum_north / total, sum_up / total
    xz, yz, zz = xz - sum_east * up, yz - sum_north * up, zz - sum_up * up + HEIGHT_PRIOR_KM**-2
    # The height is eliminated first. On the ground nothing is tied to it, and this changes nothing.
    kx, ky = xz / zz, yz / zz
    xx, xy, yy = xx - sum_east * east - kx * xz, xy - sum_east * north - kx * yz, yy - sum_north * north - ky * yz
    determinant = xx * yy - xy * xy
    if not (fixed and determinant > 0):
        return Belief(start / total, 1 / total, east, north, up, math.inf, 0.0, 0.0, 0.0, 0.0, math.inf)
    xx, xy, yy = yy / determinant, -xy / determinant, xx / determinant
    xz, yz = -(xx * kx + xy * ky), -(xy * kx + yy * ky)
    return Belief(start / total, 1 / total, east, north, up, xx, xy, yy, xz, yz, 1 / zz - kx * xz - ky * yz)


@inline
def _variance_along(belief: Belief, east: float, north: float, up: float) -> float:
    if not belief.xx < math.inf:
        return math.inf
    level = belief.xx * east * east + 2 * belief.xy * east * north + belief.yy * north * north
    return level + up * (2 * (belief.xz * east + belief.yz * north) + belief.zz * up)


@inner
def expect_arrival(
    aloft: bool, belief: Belief, here: Floats, frame: Floats, timing_km: float
) -> tuple[float, float, float, float]:
    """In km: the arrival after the first pulse and its σ, then the station's distance and its σ."""
    distance, east, north, up = path(aloft, here, frame)
    moved = _variance_along(belief, east - belief.east, north - belief.north, up - belief.up)
    sigma = math.sqrt(timing_km * timing_km + belief.variance + moved)
    return belief.start + distance, sigma, distance, math.sqrt(_variance_along(belief, east, north, up))


@inner
def bearing_sigmas(recording: Recording, belief: Belief, here: Floats, pulse: int) -> float:
    """By how many standard deviations the pulse's bearing misses the stroke."""
    station = recording.stations[pulse]
    _, east, north, lever = sight(recording.frames[station], here)
    sine, cosine = math.sin(recording.bearings_rad[pulse]), math.cos(recording.bearings_rad[pulse])
    miss = math.atan2(sine * north - cosine * east, sine * east + cosine * north)
    variance = recording.sensors[station, BEARING_RAD] ** 2 + _variance_along(belief, north, -east, 0.0) / (
        lever * lever
    )
    return abs(miss) / math.sqrt(variance)
