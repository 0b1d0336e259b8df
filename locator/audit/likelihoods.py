"""How likely a catalogue's sensors are, given each station's chance of reporting each stroke.

A catalogue holds only the strokes that were located, so both likelihoods are conditional on that.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from locator.audit.sample import Flags, Whole
from locator.earth import Floats

# The share of reports that the model need not explain, such as those of a stroke that was put in the wrong place.
STRAY = 1e-3
# Counts from this many above the least are taken as one, which bounds the work.
COUNTS_TOLD_APART = 8


@dataclass(frozen=True, eq=False)
class Names:
    """A station's report or miss is `counted` only where the others would have located the stroke without it."""

    reported: Flags
    counted: Flags

    def __getitem__(self, strokes: Flags) -> "Names":
        return Names(self.reported[:, strokes], self.counted[:, strokes])

    def logs(self, chances: Floats) -> Floats:
        """One for each stroke."""
        return np.asarray((self.counted * np.log(self._of_outcomes(chances))).sum(axis=0))

    def logs_if(self, chances: Floats, others: Iterable[Floats]) -> Iterator[Floats]:
        """For each station, the logarithms if it alone had each of the `others`, up to a constant for each stroke."""
        return (np.where(self.counted, np.log(self._of_outcomes(other)), 0) for other in others)

    def slopes(self, chances: Floats) -> Floats:
        """Of each stroke's logarithm, by each chance."""
        return np.asarray(
            self.counted * np.where(self.reported, 1 - 2 * STRAY, 2 * STRAY - 1) / self._of_outcomes(chances)
        )

    def weights(self, chances: Floats) -> Floats:
        """The Fisher information on each chance."""
        outcomes = self._of_outcomes(chances)
        return np.asarray(self.counted / (outcomes * (1 - outcomes)))

    def _of_outcomes(self, chances: Floats) -> Floats:
        return STRAY + (1 - 2 * STRAY) * np.where(self.reported, chances, 1 - chances)


@dataclass(frozen=True, eq=False)
class Counts:
    """The Poisson-binomial chance of each `counted` stroke's count, given `least` or more. `top` means "or more"."""

    counts: Whole
    counted: Flags
    least: int
    top: int

    def __getitem__(self, strokes: Flags) -> "Counts":
        return Counts(self.counts[strokes], self.counted[strokes], self.least, self.top)

    def logs(self, chances: Floats) -> Floats:
        return self._logs(*(self._outcomes() * distribution(chances, self.top)).sum(axis=1))

    def logs_if(self, chances: Floats, others: Iterable[Floats]) -> Iterator[Floats]:
        # Both sums are linear in each station's chance.
        sums, slopes = self._sums_and_slopes(chances)
        return (self._logs(*(sums[:, None] + slopes * (other - chances))) for other in others)

    def slopes(self, chances: Floats) -> Floats:
        (seen, located), (by_seen, by_located) = self._sums_and_slopes(chances)
        share = seen / located
        return np.asarray(self.counted * (by_seen - share * by_located) / located / (share + STRAY))

    def _logs(self, seen: Floats, located: Floats) -> Floats:
        return np.asarray(self.counted * np.log(np.clip(seen / np.maximum(located, 1e-300), 0, 1) + STRAY))

    def _outcomes(self) -> Floats:
        """For each possible count: whether it is the one seen, and whether it locates the stroke."""
        possible = np.arange(self.top + 1)[:, None]
        return np.array(
            np.broadcast_arrays(possible == np.minimum(self.counts, self.top), possible >= self.least), float
        )

    def _sums_and_slopes(self, chances: Floats) -> tuple[Floats, Floats]:
        """The chances of the two outcomes, and their slopes: back through the recursion, a station at a time."""
        before: list[Floats] = []
        outcomes, slopes = self._outcomes(), np.empty((2, *chances.shape))
        sums = (outcomes * distribution(chances, self.top, before)).sum(axis=1)
        for station in reversed(range(len(chances))):
            rises = np.diff(outcomes, axis=1)
            slopes[:, station] = np.einsum("kn,okn->on", before.pop(), rises)
            outcomes[:, :-1] += chances[station] * rises
        return np.maximum(sums, 1e-300), slopes


def distribution(chances: Floats, top: int, before: list[Floats] | None = None) -> Floats:
    """The chance of each count from 0 to `top` or more. `before` gets those below `top` ahead of each station."""
    shares = np.zeros((top + 1, chances.shape[1]))
    shares[0] = 1
    # The floor keeps a stroke possible that the model says nobody hears.
    for chance in np.maximum(chances, 1e-9):
        if before is not None:
            before.append(shares[:-1].copy())
        moved = shares[:-1] * chance
        shares[:-1] -= moved
        shares[1:] += moved
    return shares


Likelihood = Names | Counts
