"""Other ways of sorting the pulses that would do nearly as well as the chosen one."""

import numpy as np

from locator.kernels.model import Indices
from locator.strokes.kernels.arrays import Proposals
from locator.strokes.proposals import count_in, fingerprints, owners, take

# A sorting with a score this near the chosen one's is more than a twentieth as likely.
RIVAL_SCORE = 3.0


def find_rivals(pool: Proposals, strokes: Proposals, pulse_count: int) -> tuple[Proposals, Indices]:
    """Groups that could stand in for a stroke, and that stroke. They take in unused pulses, or trade with another."""
    stroke_of = np.full(pulse_count, -1)
    stroke_of[strokes.pulses] = owners(strokes)
    found, firsts = stroke_of[pool.pulses], pool.starts[:-1]
    one = np.maximum.reduceat(found, firsts)
    other = np.minimum.reduceat(np.where(found < 0, pulse_count, found), firsts)

    alone = np.flatnonzero((one == other) & (count_in(pool, stroke_of < 0) > 0))
    alone = alone[pool.scores[alone] > strokes.scores[one[alone]] - RIVAL_SCORE]

    # Two strokes can trade pulses if what a group leaves of them is a group too.
    mixed = np.flatnonzero(one > other)
    prints, stroke_prints = fingerprints(pool, pulse_count), fingerprints(strokes, pulse_count)
    wanted = stroke_prints[one[mixed]] + stroke_prints[other[mixed]] - prints[mixed]
    by_print = np.argsort(prints)
    rest = by_print[np.searchsorted(prints[by_print], wanted).clip(max=len(prints) - 1)]
    loss = strokes.scores[one[mixed]] + strokes.scores[other[mixed]] - pool.scores[mixed] - pool.scores[rest]
    mixed = mixed[(prints[rest] == wanted) & (loss < RIVAL_SCORE)]
    mostly_one = 2 * np.bincount(owners(pool), found == one[owners(pool)], len(firsts)) >= np.diff(pool.starts)

    rivals = np.append(alone, mixed)
    return take(pool, rivals), np.where(mostly_one, one, other)[rivals]
