"""Which stations report each trial, where sensors miss strokes, and how well those could locate it.

A source's strength is a standard normal score: for a stroke, ln(current/median)/`sigma_ln`. A station reports it if
it is working, the score passes its threshold with that trial's spread, and it is not overloaded. The sets of stations
are not nested, so each lane has its own, and a station that is left out weighs nothing there.
"""

import math
from typing import NamedTuple

import numpy as np

from locator.earth import FARTHEST_KM
from locator.kernels.hearing import sideways_error_km
from locator.kernels.jit import inline
from locator.kernels.lanes import SINGLE_LANES, Lanes, any_lane, lane, load_like, store, where, zeros
from locator.kernels.misfit import is_single
from locator.kernels.model import (
    AVAILABILITY,
    BEARING_RAD,
    BY_CURRENT,
    BY_POWER,
    LATE_KM,
    LEVEL_KM,
    LEVER_KM,
    NOISE_KA,
    PATH_KM,
    RISE_KM,
    SHARE,
    THRESHOLD,
    TIMING_KM,
    TO_EAST,
    TO_NORTH,
    TURN_RAD,
    Model,
    Reals,
    Scratch,
)
from locator.kernels.special import clip, exp, score_exceeded_by
from locator.kernels.sweep import MEDIAN_RADIUS
from locator.kernels.tally import unit_noise

# Columns of `Scratch.reporters`, whose rows follow `Scratch.heard`. The score at the station's threshold; its uptime;
# for a median stroke, its signal over the saturation, and its noise's variance over the bearing's own.
SCORE, UPTIME, OVERLOAD, BLUR = range(4)
# Its time's weight, and its direction and delay less the cell's mean ones, which lets float32 hold their scatter.
WEIGHT, DX, DY, DZ, DELAY = range(4, 9)
# Its bearing's gradient and offset, in units of the bearing's error.
ACROSS_X, ACROSS_Y, ASIDE = range(9, 12)
# Weaker sources than this many spreads under the last threshold needed are taken to be missed.
MOST_SPREADS = 3.0
# Right beside a station its bearing would drown the rest in float32. This many times their weight is plenty.
MOST_BEARING_SHARE = 200
LANE_NUMBERS = np.arange(SINGLE_LANES, dtype=np.float32)


class Reports(NamedTuple):
    """A trial in each lane. Aloft, the information and the pull are those left once the height is solved for."""

    used: int  # no later station reports in any lane
    enough: Lanes  # stations report
    detected: Lanes  # and the processor keeps the fix
    fixed: Lanes  # and they determine a position
    time_weight: Lanes
    xx: Lanes
    xy: Lanes
    yy: Lanes
    pull_x: Lanes
    pull_y: Lanes
    height: tuple[Lanes, Lanes, Lanes, Lanes]  # at the true place, its variance and shift; its slopes on x and y


@inline
def prepare(model: Model, scratch: Scratch, table: Reals, count: int) -> float:
    """Fill the table of reporters, and give the least score that may be detected."""
    total = mean_x = mean_y = mean_z = mean_late = bearings = heaviest = 0.0
    for i in range(count):
        station = scratch.heard[i]
        sight, weight = scratch.sights[station], 1 / model.sensors[station, TIMING_KM] ** 2
        x, y, z = _direction(model, sight)
        total, mean_late = total + weight, mean_late + weight * sight[LATE_KM]
        mean_x, mean_y, mean_z = mean_x + weight * x, mean_y + weight * y, mean_z + weight * z
        sideways_km = sideways_error_km(model, scratch, station)
        if sideways_km:
            bearings, heaviest = bearings + 1 / sideways_km**2, max(heaviest, 1 / sideways_km**2)
        table[i, WEIGHT] = weight
    mean_x, mean_y, mean_z, mean_late = mean_x / total, mean_y / total, mean_z / total, mean_late / total
    least_sideways_km = 1 / math.sqrt(MOST_BEARING_SHARE * (total + (bearings - heaviest)))
    for i in range(count):
        station = scratch.heard[i]
        sight, sensor = scratch.sights[station], model.sensors[station]
        x, y, z = _direction(model, sight)
        table[i, DX], table[i, DY], table[i, DZ] = x - mean_x, y - mean_y, z - mean_z
        table[i, DELAY], table[i, UPTIME] = sight[LATE_KM] - mean_late, sensor[AVAILABILITY]
        sideways_km = sideways_error_km(model, scratch, station)
        scale = 1 / max(sideways_km, least_sideways_km) if sideways_km else 0.0
        table[i, ACROSS_X], table[i, ACROSS_Y] = -sight[TO_NORTH] * scale, sight[TO_EAST] * scale
        table[i, ASIDE] = sensor[TURN_RAD] * sight[LEVER_KM] * scale
        table[i, SCORE], table[i, OVERLOAD], table[i, BLUR] = -30.0, 0.0, 0.0
        if model.hearing == BY_POWER:
            table[i, SCORE] = lane(score_exceeded_by(zeros(table) + sight[SHARE]), 0)
        elif model.hearing == BY_CURRENT:
            signal_ka = max(sensor[THRESHOLD] * math.exp(-model.sigma_ln * scratch.keys[station]), 1e-9)
            table[i, SCORE], table[i, OVERLOAD] = scratch.keys[station], signal_ka / model.saturation_ka
            if sideways_km:
                table[i, BLUR] = (sensor[NOISE_KA] / (signal_ka * sensor[BEARING_RAD])) ** 2
    return float(table[model.min_stations - 1, SCORE] - MOST_SPREADS * model.spread)


@inline
def _direction(model: Model, sight: Reals) -> tuple[float, float, float]:
    if not model.aloft:
        return sight[TO_EAST], sight[TO_NORTH], 0.0
    level = sight[LEVEL_KM] / max(sight[PATH_KM], 1e-9)
    return level * sight[TO_EAST], level * sight[TO_NORTH], sight[RISE_KM] / max(sight[PATH_KM], 1e-9)


@inline
def share_above(score: float) -> float:
    return 0.5 * math.erfc(score / math.sqrt(2))


@inline
def lane_numbers(like: Reals) -> Lanes:
    return load_like(like, LANE_NUMBERS, 0)


@inline
def draw_trials(model: Model, scratch: Scratch, table: Reals, count: int, share: float, trial: int, of: int) -> Reports:
    """From this trial on, of so many that are evenly spaced quantiles of the strongest `share` of the sources."""
    place = (lane_numbers(table) + (trial + 0.5)) * (1 / of)
    score = where(place < 1, score_exceeded_by(place * share), -math.inf)
    return draw(model, scratch, table, count, score, trial, trial, True)


@inline
def is_working(model: Model, table: Reals, i: int, state: int) -> Lanes:
    return unit_noise(model.draws, table, 2 * i, state) <= table[i, UPTIME]


@inline
def draw(
    model: Model, scratch: Scratch, table: Reals, count: int, score: Lanes, trial: int, state: int, geometry: bool
) -> Reports:
    """For sources of those scores, with the stations that work in the trials from `state` on. float64 means aloft.

    `scratch.reported` is left with each station's share of its bearing's usual weight, or 0 where it does not report.
    Without `geometry` only the stations are counted.
    """
    zero, aloft, used = zeros(table), not is_single(table), 0
    current = exp(score * model.sigma_ln)
    squared, reach = current * current, score + 4.5 * model.spread
    stations = total = sum_x = sum_y = sum_z = sum_late = xx = xy = yy = xz = yz = zz = pull_x = pull_y = pull_z = zero
    for i in range(count):
        if not any_lane(reach > table[i, SCORE]):
            break
        # Where it is the trial's own state, one uniform value decides both the uptime and the overload.
        overload = unit_noise(model.draws, table, 2 * i, trial) * (current * table[i, OVERLOAD] + 1)
        reports = (
            overload <= table[i, UPTIME] if state == trial else (overload <= 1) & is_working(model, table, i, state)
        )
        reports &= unit_noise(model.draws, table, 2 * i + 1, trial) * model.spread + table[i, SCORE] < score
        stations, used = where(reports, stations + 1, stations), i + 1 if any_lane(reports) else used
        if not geometry:
            continue
        weight = where(reports, table[i, WEIGHT] - zero, 0)
        wx, wy, wz = weight * table[i, DX], weight * table[i, DY], weight * table[i, DZ]
        total, sum_x, sum_y = total + weight, sum_x + wx, sum_y + wy
        xx, xy, yy = xx + wx * table[i, DX], xy + wx * table[i, DY], yy + wy * table[i, DY]
        if aloft:
            sum_z, xz, yz, zz = sum_z + wz, xz + wz * table[i, DX], yz + wz * table[i, DY], zz + wz * table[i, DZ]
        share = where(reports, squared / (squared + table[i, BLUR]), 0)
        store(scratch.reported, i * SINGLE_LANES, share)
        bx, by = share * table[i, ACROSS_X], share * table[i, ACROSS_Y]
        xx, xy, yy = xx + bx * table[i, ACROSS_X], xy + bx * table[i, ACROSS_Y], yy + by * table[i, ACROSS_Y]
        if model.biased:
            delay, aside = table[i, DELAY], table[i, ASIDE]
            sum_late, pull_z = sum_late + weight * delay, pull_z - wz * delay
            pull_x, pull_y = pull_x - wx * delay + bx * aside, pull_y - wy * delay + by * aside
    least, over_total = (xx + yy) * (1e-14 if aloft else 4e-7), 1 / total
    mean_x, mean_y, mean_z = sum_x * over_total, sum_y * over_total, sum_z * over_total
    xx, xy, yy = xx - sum_x * mean_x, xy - sum_x * mean_y, yy - sum_y * mean_y
    pull_x, pull_y, height = pull_x + sum_late * mean_x, pull_y + sum_late * mean_y, (zero, zero, zero, zero)
    if aloft:
        xz, yz, pull_z = xz - sum_x * mean_z, yz - sum_y * mean_z, pull_z + sum_late * mean_z
        over_zz = 1 / (zz - sum_z * mean_z)
        kx, ky = xz * over_zz, yz * over_zz
        xx, xy, yy, pull_x, pull_y = (
            xx - kx * xz,
            xy - kx * yz,
            yy - ky * yz,
            pull_x - kx * pull_z,
            pull_y - ky * pull_z,
        )
        height = (over_zz, pull_z * over_zz, kx, ky)
    detected = enough = stations > model.min_stations - 0.5
    # Both eigenvalues of the information must exceed its rounding, and what the largest ellipse kept has.
    least = clip(least, max(MEDIAN_RADIUS / model.max_ellipse_km, 1 / FARTHEST_KM) ** 2, math.inf)
    fixed = enough & (xx > least) & ((xx - least) * (yy - least) > xy * xy)
    if model.max_ellipse_km < math.inf:
        detected = fixed
    return Reports(used, enough, detected, fixed, total, xx, xy, yy, pull_x, pull_y, height)
