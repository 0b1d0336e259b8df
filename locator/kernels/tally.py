"""Sums over simulated misses, kept in lanes until the end."""

import math

from locator.earth import Floats
from locator.kernels.jit import inline
from locator.kernels.lanes import Lanes, across, lane, load_like, sqrt, where, width, zeros
from locator.kernels.model import LOCATED, MISS, MISS_E, MISS_EE, MISS_EN, MISS_N, MISS_NN, Noise, Reals

Sums = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]


@inline
def unit_noise(noise: Noise, like: Reals, row: int, trial: int) -> Lanes:
    return load_like(like, noise.values, noise.starts[row] + trial)


@inline
def no_misses(like: Reals) -> Sums:
    zero = zeros(like)
    return zero, zero, zero, zero, zero, zero, zero


@inline
def add_misses(sums: Sums, east: Lanes, north: Lanes, located: Lanes) -> Sums:
    east, north = where(located, east, 0), where(located, north, 0)
    return (
        where(located, sums[LOCATED] + 1, sums[LOCATED]),
        sums[MISS] + sqrt(east * east + north * north),
        sums[MISS_E] + east,
        sums[MISS_N] + north,
        sums[MISS_EE] + east * east,
        sums[MISS_EN] + east * north,
        sums[MISS_NN] + north * north,
    )


@inline
def close(sums: Sums, tally: Floats) -> None:
    for index in range(len(sums)):
        tally[index] += across(sums[index])


@inline
def record(misses: Floats, trial: int, stop: int, axes: tuple[Lanes, ...], located: Lanes) -> None:
    """Keep each trial's miss, where the caller gave rows for them."""
    if len(misses):
        for axis in range(len(axes)):
            miss = where(located, axes[axis], math.nan)
            for index in range(min(width(miss), stop - trial)):
                misses[trial + index, axis] = lane(miss, index)


@inline
def eigenvalues(xx: float, xy: float, yy: float) -> tuple[float, float]:
    """Of a symmetric matrix, the larger first."""
    mean, spread = (xx + yy) / 2, math.sqrt((xx - yy) ** 2 / 4 + xy * xy)
    return mean + spread, max(mean - spread, 0.0)
