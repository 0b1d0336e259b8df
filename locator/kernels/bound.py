"""The Cramér-Rao bound of the weighted model, with the source's time unknown, shifted by the systematic errors."""

import math

import numpy as np

from locator.earth import FARTHEST_KM, Floats
from locator.kernels.hearing import share_heard_by, sideways_error_km
from locator.kernels.jit import entry, inline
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
    Scratch,
)
from locator.kernels.sweep import sweep
from locator.kernels.tally import eigenvalues

# The mean miss of a Gaussian whose major σ is 1, by the ratio of its axes: √(2/π)·E(1 − ratio²). The integral is
# taken here because scipy.special is slow to import.
_STEPS = 1024
_COSINES2 = np.cos((np.arange(128) + 0.5) * math.pi / 256) ** 2
_MEAN_MISS = math.sqrt(math.pi / 2) * np.sqrt(1 - np.outer(1 - np.linspace(0, 1, _STEPS + 1) ** 2, _COSINES2)).mean(1)
_NODES = np.exp(np.arange(-6.0, 11.0))
_NODE_WEIGHTS = 1 / np.sqrt(4 * math.pi * _NODES)
_NODE_SUM = float(_NODE_WEIGHTS @ np.exp(-_NODES))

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
def _add_gaussian(tally: Floats, share: float, information: Information, pull: Pull, aloft: bool) -> None:
    """Tally the fixes of one set of stations, if they determine the position."""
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
            _add_gaussian(scratch.tally, share / efficiency, information, pull, model.aloft)


@entry
def sweep_bound(model: Model, scratch: Scratch, cells: Cells) -> None:
    sweep(bound, model, scratch, cells)
