"""Finding any choice of sites that keeps the least spacing, which may be hard where the spacing is large."""

from random import Random

import numpy as np

from locator.kernels.model import Indices
from locator.studies.pool import Choice, Pool

# Backtracking looks at this many sites in all, so that a refusal comes at once. A short list is searched in full.
MOST_LOOKS = 2_000_000
SWEEPS = 8


def pack(pool: Pool, count: int) -> Choice:
    """That many sites, or else the most that were found."""
    plane = pool.plane[pool.free] - pool.plane[pool.free].mean(axis=0)
    turns = np.arange(SWEEPS) * 2 * np.pi / SWEEPS
    # Sweeping from one side packs many sites well, and starting from the rim packs a few.
    orders = [-np.hypot(*plane.T), *(plane @ [np.cos(turns), np.sin(turns)]).T]
    best: Choice = ()
    for number, keys in enumerate(orders):
        looks = MOST_LOOKS if number == len(orders) - 1 else MOST_LOOKS // 20
        best = max(best, _backtrack(pool, pool.free[np.argsort(keys, kind="stable")], count, looks), key=len)
        if len(best) == count:
            break
    return best


def scatter(pool: Pool, count: int, random: Random) -> Choice | None:
    """A random choice, or None if it ran out of room."""
    chosen: list[int] = []
    for _ in range(30 * count):
        if pool.fits(site := pool.anywhere(random), chosen):
            chosen.append(site)
        if len(chosen) == count:
            return tuple(sorted(chosen))
    return None


def _backtrack(pool: Pool, sites: Indices, count: int, looks: int) -> Choice:
    best: Choice = ()
    stack: list[tuple[Choice, Indices]] = [((), sites)]
    diving = True
    while stack and len(best) < count and (diving or looks > 0):
        chosen, left = stack.pop()
        best = max(best, chosen, key=len)
        if len(chosen) + len(left) <= len(best):
            diving = False
            continue
        first, rest = int(left[0]), left[1:]
        apart = ((pool.positions[rest] - pool.positions[first]) ** 2).sum(axis=1) >= pool.least_chord_km**2
        stack += [(chosen, rest), ((*chosen, first), rest[apart])]
        looks -= len(left) + 200
    return tuple(sorted(best))
