"""Sorting pulses into strokes: first those that spare measurements confirm, then those with none to spare."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from locator.kernels.model import TIMING_KM, Indices
from locator.strokes.chance import by_chance
from locator.strokes.kernels.arrays import Flags, Proposals, Recording
from locator.strokes.outliers import without_outliers
from locator.strokes.packing import components, pack, undisputed
from locator.strokes.proposals import Search, count_in, distinct, join, members, owners, take
from locator.strokes.recording import copies, crowded, kinds_agree
from locator.strokes.rivals import find_rivals

ROUNDS = 5
# Pulses of one station within this many timing errors are echoes of each other.
ECHO_SIGMAS = 3


class Sorted(NamedTuple):
    strokes: Proposals
    rivals: Proposals  # each would do nearly as well as a stroke
    rivalled: Indices  # that stroke
    reasons: NDArray[np.object_]  # for each pulse: why it is in no stroke, if it is in none


def sort_pulses(recording: Recording, *, tails: bool = False, trial: bool = False) -> Sorted:
    """With `tails`, pulses that narrowly miss a stroke are its outliers, and make no stroke of their own."""
    count = len(recording.times_ns)
    copy = copies(recording)
    crowd = crowded(recording, ~copy)
    search = Search(recording, trial)
    # Two strokes can reach a station in the same nanosecond, so one copy stands by.
    pool, chosen = _confirmed(search, ~copy & ~crowd, copy & np.roll(~copy & ~crowd, 1))
    strokes = take(pool, chosen)
    # A stroke that its stations reported twice is one stroke.
    sizes, echoes = np.diff(strokes.starts), count_in(strokes, _echoes(recording, _ranks(strokes, count)))
    strokes = take(strokes, (echoes < 2) | (sizes - echoes > np.maximum(sizes // 5, 1)))
    # Of unused pulses that echo each other, nothing can tell the better: the first stands for them.
    ranks = _ranks(strokes, count)
    echo = copy | _echoes(recording, np.where(ranks > 0, ranks, -np.arange(count)))

    left = ~(members(strokes, count) | echo | crowd)
    minimal = join([]) if recording.aloft else search.run(left, left, 0)
    minimal = take(minimal, distinct(minimal))
    strokes = join([strokes, take(minimal, undisputed(minimal, count))])
    coincidental = by_chance(recording, strokes, ~(members(strokes, count) | echo))

    reasons = np.full(count, "no_match", object)
    reasons[minimal.pulses] = "conflict"
    reasons[take(strokes, coincidental).pulses] = "chance"
    reasons[crowd], reasons[echo] = "crowded", "duplicate"
    strokes = take(strokes, ~coincidental)
    if tails:
        whole, outlying = without_outliers(recording, strokes, ~(echo | crowd))
        strokes, reasons[outlying] = take(strokes, whole), "outlier"
    return Sorted(strokes, *find_rivals(pool, strokes, count), reasons)


def _confirmed(search: Search, usable: Flags, standby: Flags) -> tuple[Proposals, Flags]:
    """All groups with measurements to spare, and the choice among them.

    A group that loses a pulse to a better one may do without it, so each round searches again among what is not safe.
    """
    count = len(usable)
    pool, chosen = join([]), np.zeros(0, bool)
    free = seeded = usable
    for round_ in range(ROUNDS):
        known = len(pool.scores)
        pool = join([pool, search.run(free, seeded, 1)])
        kept = distinct(pool)
        pool, chosen = take(pool, kept), np.append(chosen, np.zeros(len(pool.scores) - known, bool))[kept]
        labels = components(pool)
        changed = np.isin(labels, labels[kept >= known])
        chosen[changed] = pack(take(pool, changed), labels[changed])
        safe = chosen
        if round_ < 2:
            best = np.full(count, -np.inf)
            np.maximum.at(best, pool.pulses, pool.scores[owners(pool)])
            safe = chosen & (pool.scores >= np.maximum.reduceat(best[pool.pulses], pool.starts[:-1]))
        free = (usable | standby) & ~members(take(pool, safe), count)
        seeded = members(take(pool, changed) if round_ != 2 else pool, count)
    return pool, chosen


def _ranks(strokes: Proposals, count: int) -> Indices:
    """For each pulse its stroke's place from the worst, or 0."""
    ranks = np.zeros(count, np.int64)
    ranks[strokes.pulses] = 1 + np.argsort(np.argsort(strokes.scores, kind="stable"))[owners(strokes)]
    return ranks


def _echoes(recording: Recording, rank: Indices) -> Flags:
    """The pulses that are within the timing noise of one of higher rank."""
    noise_km = ECHO_SIGMAS * recording.sensors[recording.stations, TIMING_KM]
    echo = np.zeros(len(rank), bool)
    for step in (1, 2, 3):
        one, other = slice(None, -step), slice(step, None)
        close = (recording.times_ns[other] - recording.times_ns[one]) * recording.km_per_ns <= noise_km[one]
        close &= (recording.stations[one] == recording.stations[other]) & kinds_agree(
            recording.kinds[one], recording.kinds[other]
        )
        echo[one] |= close & (rank[other] > rank[one])
        echo[other] |= close & (rank[one] > rank[other])
    return echo
