"""A cell's trials: their noise, their misses, and the sums over those.

A method first stores every trial's miss, and the sums are then a loop of their own. Short loops hold their values in
registers, and let the processor start on one set of lanes before the last has ended.
"""

import math

from locator.earth import FARTHEST_KM, Floats
from locator.kernels.jit import inline
from locator.kernels.lanes import (
    SINGLE_LANES,
    Lanes,
    across,
    any_lane,
    inverse_sqrt,
    load,
    load_like,
    store,
    where,
    zeros,
)
from locator.kernels.model import (
    LOCATED,
    MISS,
    MISS_E,
    MISS_EE,
    MISS_EN,
    MISS_N,
    MISS_NN,
    MISS_UU,
    Noise,
    Reals,
    Singles,
)


@inline
def unit_noise(noise: Noise, like: Reals, row: int, trial: int) -> Lanes:
    return load_like(like, noise.values, noise.starts[row] + trial)


@inline
def store_misses(misses: Singles, trial: int, east: Lanes, north: Lanes, located: Lanes) -> None:
    """Lanes past the end of a run are stored too, and the next run writes over them."""
    store(misses, trial, where(located, east, math.nan))
    store(misses, misses.shape[1] + trial, north)


@inline
def any_unlocated(misses: Singles, like: Floats, trial: int) -> bool:
    """Among the trials from this one on that fill the lanes of float64."""
    return bool(any_lane(~(abs(load_like(like, misses, trial)) < math.inf)))


@inline
def sum_up(misses: Singles, trials: int, detected: float, aloft: bool, tally: Floats) -> None:
    """`detected` is how many of the trials were."""
    store(misses, trials, math.nan)
    count = miss = e = n = ee = en = nn = uu = zeros(misses)
    for trial in range(0, trials, SINGLE_LANES):
        east, north = load(misses, trial), load(misses, misses.shape[1] + trial)
        squared = east * east + (north * north + 1e-30)
        located = squared < FARTHEST_KM**2
        east, north = where(located, east, 0), where(located, north, 0)
        count, miss = where(located, count + 1, count), where(located, miss + squared * inverse_sqrt(squared), miss)
        e, n, ee, en, nn = e + east, n + north, ee + east * east, en + east * north, nn + north * north
        if aloft:
            up = load(misses, 2 * misses.shape[1] + trial)
            uu = where(located, uu + up * up, uu)
    tally[LOCATED], tally[MISS], tally[MISS_E], tally[MISS_N] = across(count), across(miss), across(e), across(n)
    tally[MISS_EE], tally[MISS_EN], tally[MISS_NN], tally[MISS_UU] = across(ee), across(en), across(nn), across(uu)
    for index in range(MISS_UU + 1):
        tally[index] /= max(detected, 1)


@inline
def median_miss(misses: Singles, trials: int, mean: float) -> float:
    """Of the located trials. It quarters a bracket by counting, which fills the lanes as sorting would not."""
    row, count = 3 * misses.shape[1], zeros(misses)
    for trial in range(0, trials, SINGLE_LANES):
        east, north = load(misses, trial), load(misses, misses.shape[1] + trial)
        squared = east * east + north * north
        store(misses, row + trial, squared)
        count = where(squared < FARTHEST_KM**2, count + 1, count)
    located = across(count)
    # No median is more than twice the mean.
    low, step, under_low, under_high = 0.0, min(2 * mean, FARTHEST_KM), 0.0, located
    while under_high - under_low > located / 50 and step > 1e-3 * low + 1e-9:
        step /= 4
        first = second = third = zeros(misses)
        for trial in range(0, trials, SINGLE_LANES):
            squared = load(misses, row + trial)
            first = where(squared < (low + step) ** 2, first + 1, first)
            second = where(squared < (low + 2 * step) ** 2, second + 1, second)
            third = where(squared < (low + 3 * step) ** 2, third + 1, third)
        for under in (across(first), across(second), across(third)):
            if under >= located / 2:
                under_high = under
                break
            low, under_low = low + step, under
    return float(low + step * (located / 2 - under_low) / (under_high - under_low))


@inline
def eigenvalues(xx: float, xy: float, yy: float) -> tuple[float, float]:
    """Of a symmetric matrix, the larger first."""
    mean, spread = (xx + yy) / 2, math.sqrt((xx - yy) ** 2 / 4 + xy * xy)
    return mean + spread, max(mean - spread, 0.0)
