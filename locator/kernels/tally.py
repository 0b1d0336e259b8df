"""Sums over simulated misses, kept in lanes until the end."""

import math

from locator.earth import Floats
from locator.kernels.jit import inline
from locator.kernels.lanes import LANES, Lanes, lane, sqrt, where
from locator.kernels.model import Tally

Sums = tuple[Lanes, Lanes, Lanes, Lanes, Lanes]


@inline
def add_misses(sums: Sums, east: Lanes, north: Lanes, located: Lanes) -> Sums:
    east, north = where(located, east, 0), where(located, north, 0)
    return (
        where(located, sums[0] + 1, sums[0]),
        sums[1] + sqrt(east * east + north * north),
        sums[2] + east * east,
        sums[3] + east * north,
        sums[4] + north * north,
    )


@inline
def _across(lanes: Lanes) -> float:
    total = 0.0
    for index in range(LANES):
        total += lane(lanes, index)
    return total


@inline
def close(sums: Sums) -> Tally:
    return _across(sums[0]), _across(sums[1]), _across(sums[2]), _across(sums[3]), _across(sums[4])


@inline
def record(misses: Floats, trial: int, stop: int, east: Lanes, north: Lanes, located: Lanes) -> None:
    """Keep each trial's miss, where the caller gave rows for them."""
    for index in range(min(LANES, min(stop, len(misses)) - trial)):
        misses[trial + index, 0] = lane(east, index) if lane(located, index) else math.nan
        misses[trial + index, 1] = lane(north, index) if lane(located, index) else math.nan
