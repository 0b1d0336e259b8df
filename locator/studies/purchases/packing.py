"""Finding any sites that keep the least spacing, which may be hard where the spacing is large."""

import numpy as np

from locator.kernels.geodesy import EAST, NORTH
from locator.kernels.model import Indices
from locator.studies.purchases.sites import Sites

# Backtracking looks at this many sites in all, so that a refusal comes at once. A short list is searched in full.
MOST_LOOKS = 2_000_000
SWEEPS = 8


def pack(sites: Sites, among: Indices, count: int) -> tuple[int, ...]:
    """That many of those sites, the first ones if they will do, or else the most that were found."""
    if not len(among):
        return ()
    offsets = sites.positions[among] - sites.positions[among].mean(axis=0)
    plane = offsets @ sites.frames[among[len(among) // 2], [EAST, NORTH]].T
    turns = np.arange(SWEEPS) * 2 * np.pi / SWEEPS
    # Sweeping from one side packs many sites well, and starting from the rim packs a few.
    orders = [np.arange(len(among)), -np.hypot(*plane.T), *(plane @ [np.cos(turns), np.sin(turns)]).T]
    best: tuple[int, ...] = ()
    for number, keys in enumerate(orders):
        looks = MOST_LOOKS if number == len(orders) - 1 else MOST_LOOKS // 20
        best = max(best, _backtrack(sites, among[np.argsort(keys, kind="stable")], count, looks), key=len)
        if len(best) == count:
            break
    return best


def _backtrack(sites: Sites, order: Indices, count: int, looks: int) -> tuple[int, ...]:
    best: tuple[int, ...] = ()
    stack = [(best, order)]
    diving = True
    while stack and len(best) < count and (diving or looks > 0):
        chosen, left = stack.pop()
        best = max(best, chosen, key=len)
        if len(chosen) + len(left) <= len(best):
            diving = False
            continue
        first, rest = int(left[0]), left[1:]
        apart = ((sites.positions[rest] - sites.positions[first]) ** 2).sum(axis=1) >= sites.least_chord_km**2
        stack += [(chosen, rest), ((*chosen, first), rest[apart])]
        looks -= len(left) + 200
    return best
