"""What a stroke that has been fixed from some pulses leads one to expect at another station."""

import math

from locator.earth import Floats
from locator.kernels.geodesy import sight
from locator.kernels.jit import inline, inner
from locator.kernels.model import BEARING_RAD, TIMING_KM
from locator.strokes.kernels.arrays import KM_PER_NS, Group, Recording

# The stroke's time in km after the first pulse, and its variance for a known position; the weighted mean direction
# to the stations; the covariance of the position, which is infinite without a fix.
Belief = tuple[float, float, float, float, float, float, float]


@inline
def delay_km(recording: Recording, pulse: int, since: int) -> float:
    return float((recording.times_ns[pulse] - recording.times_ns[since]) * KM_PER_NS)


@inner
def believe(recording: Recording, group: Group, count: int, fixed: bool) -> Belief:
    total = start = sum_east = sum_north = xx = xy = yy = 0.0
    for i in range(count):
        station = recording.stations[group.pulses[i]]
        distance, east, north, lever = sight(group.here, recording.frames[station])
        weight = 1 / recording.sensors[station, TIMING_KM] ** 2
        start += weight * (delay_km(recording, group.pulses[i], group.pulses[0]) - distance)
        total, sum_east, sum_north = total + weight, sum_east + weight * east, sum_north + weight * north
        xx, xy, yy = xx + weight * east * east, xy + weight * east * north, yy + weight * north * north
        if group.steered[i] and lever > 0:
            weight = 1 / (recording.sensors[station, BEARING_RAD] * lever) ** 2
            xx, xy, yy = xx + weight * north * north, xy - weight * east * north, yy + weight * east * east
    east, north = sum_east / total, sum_north / total
    xx, xy, yy = xx - sum_east * east, xy - sum_east * north, yy - sum_north * north
    determinant = xx * yy - xy * xy
    if not (fixed and determinant > 0):
        return start / total, 1 / total, east, north, math.inf, 0.0, math.inf
    return start / total, 1 / total, east, north, yy / determinant, -xy / determinant, xx / determinant


@inline
def _variance_along(belief: Belief, east: float, north: float) -> float:
    if not belief[4] < math.inf:
        return math.inf
    return belief[4] * east * east + 2 * belief[5] * east * north + belief[6] * north * north


@inner
def expect_arrival(belief: Belief, here: Floats, frame: Floats, timing_km: float) -> tuple[float, float, float, float]:
    """In km: the arrival after the first pulse and its σ, then the station's distance and its σ."""
    distance, east, north, _ = sight(here, frame)
    variance = timing_km * timing_km + belief[1] + _variance_along(belief, east - belief[2], north - belief[3])
    return belief[0] + distance, math.sqrt(variance), distance, math.sqrt(_variance_along(belief, east, north))


@inner
def bearing_sigmas(recording: Recording, belief: Belief, here: Floats, pulse: int) -> float:
    """By how many standard deviations the pulse's bearing misses the stroke."""
    station = recording.stations[pulse]
    _, east, north, lever = sight(recording.frames[station], here)
    sine, cosine = math.sin(recording.bearings_rad[pulse]), math.cos(recording.bearings_rad[pulse])
    miss = math.atan2(sine * north - cosine * east, sine * east + cosine * north)
    variance = recording.sensors[station, BEARING_RAD] ** 2 + _variance_along(belief, north, -east) / (lever * lever)
    return abs(miss) / math.sqrt(variance)
