"""Searching for groups of pulses that fit a stroke, and handling lists of them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from locator.kernels.model import Indices
from locator.messages import InputError, gettext_noop
from locator.strokes.kernels.arrays import Flags, Proposals, Recording, blank_proposals, group_for
from locator.strokes.kernels.proposing import MOST_PARTNERS, propose

SEEDS_AT_ONCE = 500
# Work is counted in looks at a station, not in seconds, so that a request has the same answer on every machine.
# It is handed out as the search advances, so that a hopeless one ends early.
FIRST_WORK, MOST_WORK, MOST_WORK_A_PULSE = 4_000_000, 50_000_000, 1000
TRIAL_SHARE = 8
# What it costs to choose among groups, for each.
GROUP_WORK = 40


class Search:
    """Searches in one recording, which share one allowance of work. A trial run has less to start with."""

    def __init__(self, recording: Recording, trial: bool = False) -> None:
        self.recording = recording
        self._group = group_for(len(recording.frames))
        self._group.work_left[0] = FIRST_WORK // TRIAL_SHARE if trial else FIRST_WORK
        self._pulses_ahead = len(recording.times_ns)
        self._work_a_pulse = min(MOST_WORK // self._pulses_ahead, MOST_WORK_A_PULSE)

    def run(self, free: Flags, seeded: Flags, least_spare: int) -> Proposals:
        """The groups of `free` pulses that grow from the `seeded` ones."""
        seeds = np.flatnonzero(free & seeded)
        seeds = seeds[np.argsort(self.recording.times_ns[seeds], kind="stable")]
        explained, partners = np.zeros_like(free), np.empty(MOST_PARTNERS, np.int64)
        found, parts = blank_proposals(2**16, 2**20), []
        while len(seeds):
            batch = seeds[:SEEDS_AT_ONCE]
            done, total = propose(self.recording, free, batch, explained, least_spare, self._group, partners, found)
            parts.append(take(found, np.arange(total)))
            seeds, passed = seeds[done:], min(done, self._pulses_ahead)
            self._pulses_ahead -= passed
            self._group.work_left[0] += passed * self._work_a_pulse - (total * GROUP_WORK if least_spare else 0)
            if self._group.work_left[0] < 0:
                template = gettext_noop(
                    "The pulses come too thick to be sorted in one request. Send fewer at a time; "
                    "giving type, polarity, range_km and the true timing error also helps."
                )
                raise InputError("pulses", "too_dense", template)
        return join(parts)


def owners(groups: Proposals) -> Indices:
    """The group of each member."""
    return np.repeat(np.arange(len(groups.scores)), np.diff(groups.starts))


def count_in(groups: Proposals, marked: Flags) -> Indices:
    """How many of each group's pulses are marked."""
    return np.bincount(owners(groups)[marked[groups.pulses]], minlength=len(groups.scores))


def shared_kinds(recording: Recording, groups: Proposals) -> Indices:
    """The types and polarities that all of a group's pulses allow."""
    return np.bitwise_and.reduceat(recording.kinds[groups.pulses], groups.starts[:-1])


def members(groups: Proposals, pulse_count: int) -> Flags:
    return np.bincount(groups.pulses, minlength=pulse_count) > 0


def take(groups: Proposals, which: Indices | Flags) -> Proposals:
    firsts = groups.starts[:-1][which]
    sizes = groups.starts[1:][which] - firsts
    starts = np.append(0, np.cumsum(sizes))
    rows = np.repeat(firsts - starts[:-1], sizes) + np.arange(starts[-1])
    figures = groups.scores[which], groups.spares[which], groups.ups[which], groups.altitudes_km[which]
    return Proposals(starts, groups.pulses[rows], groups.steered[rows], *figures)


def join(parts: Sequence[Proposals]) -> Proposals:
    parts = [blank_proposals(0, 0), *parts]
    starts = np.append(0, np.cumsum(np.concatenate([np.diff(part.starts) for part in parts])))
    return Proposals(starts, *map(np.concatenate, list(zip(*parts, strict=True))[1:]))


def fingerprints(groups: Proposals, pulse_count: int) -> NDArray[np.uint64]:
    """The sum of a random label for each pulse: the same for the same pulses in any order."""
    labels = np.random.default_rng(0).integers(2**64, size=pulse_count, dtype=np.uint64)
    return np.add.reduceat(labels[groups.pulses], groups.starts[:-1])


def distinct(groups: Proposals) -> Indices:
    """The best-scoring of each set of groups that have the same pulses, in their order."""
    sums = fingerprints(groups, groups.pulses.max(initial=0) + 1)
    # Rounded, so that a group found again does not displace itself by its last digits.
    by_score = np.argsort(-groups.scores.round(1), kind="stable")
    return np.sort(by_score[np.unique(sums[by_score], return_index=True)[1]])
