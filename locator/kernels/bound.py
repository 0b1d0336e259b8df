"""The Cramér-Rao bound of the weighted model, with the source's time unknown, shifted by the systematic errors.

Each set of stations gives a Gaussian. Nested sets are summed exactly. For the median, and where sensors miss strokes,
misses are laid out over each Gaussian, from the evenly spread points that are the model's noise.
"""

import math

import numpy as np

from locator.earth import FARTHEST_KM, Floats
from locator.kernels.efficiency import tally_efficiencies
from locator.kernels.hearing import share_heard_by, sideways_error_km
from locator.kernels.jit import entry, inline
from locator.kernels.lanes import LANES, Lanes, across, inverse_sqrt, store, where, width, zeros
from locator.kernels.model import (
    LATE_KM,
    LEVEL_KM,
    LEVER_KM,
    LOCATED,
    MISS,
    MISS_E,
    MISS_EE,
    MISS_EN,
    MISS_N,
    MISS_NN,
    MISS_UU,
    PATH_KM,
    RISE_KM,
    TIMING_KM,
    TO_EAST,
    TO_NORTH,
    TURN_RAD,
    Cells,
    Model,
    Reals,
    Scratch,
    Singles,
)
from locator.kernels.reports import draw_trials, prepare, share_above
from locator.kernels.sweep import sweep
from locator.kernels.tally import eigenvalues, sum_up, unit_noise

# The mean miss of a Gaussian whose major σ is 1, by the ratio of its axes: √(2/π)·E(1 − ratio²). The integral is
# taken here because scipy.special is slow to import.
_STEPS = 1024
_COSINES2 = np.cos((np.arange(128) + 0.5) * math.pi / 256) ** 2
_MEAN_MISS = math.sqrt(math.pi / 2) * np.sqrt(1 - np.outer(1 - np.linspace(0, 1, _STEPS + 1) ** 2, _COSINES2)).mean(1)
_NODES = np.exp(np.arange(-6.0, 11.0))
_NODE_WEIGHTS = 1 / np.sqrt(4 * math.pi * _NODES)
_NODE_SUM = float(_NODE_WEIGHTS @ np.exp(-_NODES))

# Where sensors miss strokes, one drawn set of stations serves this many trials.
MISSES_A_SET = 4

# The information matrix of a position (xx, xy, yy, xz, yz, zz), and the pull of the systematic errors (x, y, z).
Information = tuple[float, float, float, float, float, float]
Pull = tuple[float, float, float]


@inline
def mean_miss_km(xx: float, xy: float, yy: float, x: float, y: float) -> float:
    """Of a Gaussian with this covariance around (x, y)."""
    if x == 0 and y == 0:
        major, minor = eigenvalues(xx, xy, yy)
        place = math.sqrt(minor / major) * _STEPS
        below = min(int(place), _STEPS - 1)
        part = place - below
        return math.sqrt(major) * float((1 - part) * _MEAN_MISS[below] + part * _MEAN_MISS[below + 1])
    # With Q the squared miss over its mean, E√Q = 1 + ∫(e^−t − E e^−tQ)·t^−3/2 dt / 2√π, and E e^−tQ has a closed
    # form. Over ln t the integrand is smooth, and these few nodes give four digits.
    squared = xx + yy + x * x + y * y
    total = 1 + _NODE_SUM
    for node in range(len(_NODES)):
        t = _NODES[node] / squared
        a, b, c = 1 + 2 * t * xx, 2 * t * xy, 1 + 2 * t * yy
        inverse = 1 / (a * c - b * b)
        exponent = t * inverse * (c * x * x - 2 * b * x * y + a * y * y)
        total -= _NODE_WEIGHTS[node] * math.exp(-exponent) * math.sqrt(inverse)
    return math.sqrt(squared) * total


@inline
def _factors(xx: Lanes, xy: Lanes, yy: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The Cholesky factor of the covariance, row by row, from the information."""
    over_root = inverse_sqrt(yy)
    scale = over_root * inverse_sqrt(xx * yy - xy * xy)
    return yy * scale, -xy * scale, over_root


@inline
def _lay_out_misses(
    model: Model,
    misses: Singles,
    like: Reals,
    trial: int,
    factors: tuple[Lanes, Lanes, Lanes],
    east: Lanes,
    north: Lanes,
) -> None:
    """Around a shift, which is NaN to the east where there is no fix."""
    one, other = unit_noise(model.noise, like, 0, trial), unit_noise(model.noise, like, 1, trial)
    store(misses, trial, east + one * factors[0])
    store(misses, misses.shape[1] + trial, north + one * factors[1] + other * factors[2])


@inline
def _trials_located(model: Model, tally: Floats) -> int:
    return int(model.trials * tally[LOCATED] + 0.5)


@inline
def _add_gaussian(model: Model, scratch: Scratch, share: float, information: Information, pull: Pull) -> None:
    """Tally the fixes of one set of stations, if they determine the position."""
    tally, aloft = scratch.tally, model.aloft
    xx, xy, yy, xz, yz, zz = information
    x, y, z = pull
    rounding = 1e-14 * (xx + yy)
    kx = ky = over_zz = 0.0
    if aloft:
        over_zz = 1 / zz
        kx, ky = xz * over_zz, yz * over_zz
        xx, xy, yy, x, y = xx - kx * xz, xy - kx * yz, yy - ky * yz, x - kx * z, y - ky * z
    determinant = xx * yy - xy * xy
    if not (xx + yy > 0 and determinant > (xx + yy) * (FARTHEST_KM**-2 + rounding)):
        return
    ee, en, nn = yy / determinant, -xy / determinant, xx / determinant
    east, north = ee * x + en * y, en * x + nn * y
    uu, up = over_zz + kx * kx * ee + 2 * kx * ky * en + ky * ky * nn, z * over_zz - kx * east - ky * north
    if not uu < FARTHEST_KM**2:
        return
    if model.median:
        zero = zeros(tally)
        factors = _factors(zero + xx, zero + xy, zero + yy)
        for trial in range(_trials_located(model, tally), int(model.trials * (tally[LOCATED] + share) + 0.5), LANES):
            _lay_out_misses(model, scratch.misses, tally, trial, factors, zero + east, zero + north)
    tally[LOCATED] += share
    tally[MISS] += share * mean_miss_km(ee, en, nn, east, north)
    tally[MISS_E] += share * east
    tally[MISS_N] += share * north
    tally[MISS_EE] += share * (ee + east * east)
    tally[MISS_EN] += share * (en + east * north)
    tally[MISS_NN] += share * (nn + north * north)
    tally[MISS_UU] += share * (uu + up * up)


@inline
def bound(model: Model, scratch: Scratch, here: Floats, count: int, efficiency: float) -> None:
    """Tally the bound for each set of stations that can hear a source, by its share of the detected ones."""
    total = mean_x = mean_y = mean_z = mean_late = xx = xy = yy = xz = yz = zz = pull_x = pull_y = pull_z = 0.0
    for heard in range(1, count + 1):
        station = scratch.heard[heard - 1]
        sight = scratch.sights[station]
        east, north, level, rise = sight[TO_EAST], sight[TO_NORTH], 1.0, 0.0
        if model.aloft:
            level, rise = sight[LEVEL_KM] / max(sight[PATH_KM], 1e-9), sight[RISE_KM] / max(sight[PATH_KM], 1e-9)
        # The information about position is the weighted scatter of the directions, here as a running sum.
        weight = 1 / model.sensors[station, TIMING_KM] ** 2
        part, late = weight / (total + weight), sight[LATE_KM] - mean_late
        dx, dy, dz = level * east - mean_x, level * north - mean_y, rise - mean_z
        wx, wy, wz = total * part * dx, total * part * dy, total * part * dz
        xx, xy, yy, xz, yz, zz = xx + wx * dx, xy + wx * dy, yy + wy * dy, xz + wx * dz, yz + wy * dz, zz + wz * dz
        pull_x, pull_y, pull_z = pull_x - wx * late, pull_y - wy * late, pull_z - wz * late
        mean_x, mean_y, mean_z = mean_x + part * dx, mean_y + part * dy, mean_z + part * dz
        total, mean_late = total + weight, mean_late + part * late
        sideways_km = sideways_error_km(model, scratch, station)
        if sideways_km:
            weight = 1 / sideways_km**2
            xx, xy, yy = xx + weight * north * north, xy - weight * east * north, yy + weight * east * east
            aside = weight * model.sensors[station, TURN_RAD] * sight[LEVER_KM]
            pull_x, pull_y = pull_x - aside * north, pull_y + aside * east
        share = share_heard_by(scratch, heard, count) - share_heard_by(scratch, heard + 1, count)
        if heard >= model.min_stations and share > 0:
            information, pull = (xx, xy, yy, xz, yz, zz), (pull_x, pull_y, pull_z)
            _add_gaussian(model, scratch, share / efficiency, information, pull)
    if model.median:
        for trial in range(_trials_located(model, scratch.tally), model.trials, LANES):
            store(scratch.misses, trial, zeros(scratch.tally) + math.nan)


@inline
def _bound_of_drawn_sets(model: Model, scratch: Scratch, table: Reals, count: int) -> None:
    sets, misses, least_score = model.trials // MISSES_A_SET, scratch.misses, prepare(model, scratch, table, count)
    share = share_above(least_score)
    enough = detected = sum_e = sum_n = ee = en = nn = uu = zeros(table)
    for first in range(0, sets, width(table)):
        drawn = draw_trials(model, scratch, table, count, share, first, sets)
        enough, detected = where(drawn.enough, enough + 1, enough), where(drawn.detected, detected + 1, detected)
        (a, b, c), (variance, shift, kx, ky), fixed = _factors(drawn.xx, drawn.xy, drawn.yy), drawn.height, drawn.fixed
        along = a * drawn.pull_x + b * drawn.pull_y
        east, north = a * along, b * along + c * c * drawn.pull_y
        for trial in range(first, model.trials, sets):
            _lay_out_misses(model, misses, table, trial, (a, b, c), where(fixed, east, math.nan), north)
        one, other, up = kx * a + ky * b, ky * c, shift - kx * east - ky * north
        sum_e, sum_n = sum_e + where(fixed, east, 0), sum_n + where(fixed, north, 0)
        ee, en = ee + where(fixed, a * a + east * east, 0), en + where(fixed, a * b + east * north, 0)
        nn += where(fixed, b * b + c * c + north * north, 0)
        uu += where(fixed, variance + one * one + other * other + up * up, 0)
    sum_up(misses, model.trials, MISSES_A_SET * across(detected), False, scratch.tally)
    # The moments have closed forms, so only the share located and the mean are left to the points.
    for place, moment in enumerate((sum_e, sum_n, ee, en, nn, uu)):
        scratch.tally[MISS_E + place] = across(moment) / max(across(detected), 1)
    tally_efficiencies(model, scratch, table, count, least_score, across(enough), across(detected))


@inline
def _missing(model: Model, scratch: Scratch, here: Floats, count: int, efficiency: float) -> None:
    _bound_of_drawn_sets(model, scratch, scratch.single_reporters, count)


@inline
def _missing_aloft(model: Model, scratch: Scratch, here: Floats, count: int, efficiency: float) -> None:
    _bound_of_drawn_sets(model, scratch, scratch.reporters, count)


@entry
def sweep_bound(model: Model, scratch: Scratch, cells: Cells) -> None:
    sweep(bound, model, scratch, cells)


@entry
def sweep_bound_missing(model: Model, scratch: Scratch, cells: Cells) -> None:
    sweep(_missing, model, scratch, cells)


@entry
def sweep_bound_missing_aloft(model: Model, scratch: Scratch, cells: Cells) -> None:
    sweep(_missing_aloft, model, scratch, cells)
