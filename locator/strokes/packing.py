"""Choosing among groups that compete for pulses."""

import numpy as np
import scipy

from locator.earth import Floats
from locator.kernels.model import Indices
from locator.strokes.kernels.arrays import Flags, Proposals
from locator.strokes.proposals import count_in, members, owners, take

GROUPS_AT_ONCE = 2000


def components(groups: Proposals) -> Indices:
    """A label for each group, shared by all that are linked through common pulses."""
    count = len(groups.scores)
    size = count + groups.pulses.max(initial=0) + 1
    links = scipy.sparse.csr_array(
        (np.ones(len(groups.pulses)), (owners(groups), count + groups.pulses)), shape=(size, size)
    )
    return np.asarray(scipy.sparse.csgraph.connected_components(links, directed=False)[1][:count], np.int64)


def pack(groups: Proposals, labels: Indices) -> Flags:
    """Groups with no pulse in common and a high total score.

    Taking the best first would let a lucky mix of two strokes' pulses spoil both. The linear relaxation weighs the
    whole component and nearly always comes out whole; where it does not, it sets the order of taking.
    """
    chosen: Flags = np.bincount(labels)[labels] == 1
    contested = np.flatnonzero(~chosen)
    contested = contested[np.argsort(labels[contested], kind="stable")]
    shares, start = np.zeros(len(labels)), 0
    ends = np.append(np.flatnonzero(np.diff(labels[contested])) + 1, len(contested))
    while start < len(contested):
        stop = min(ends[np.searchsorted(ends, min(start + GROUPS_AT_ONCE // 2, ends[-1]))], start + GROUPS_AT_ONCE)
        shares[contested[start:stop]] = _relax(take(groups, contested[start:stop]))
        start = stop
    taken: set[int] = set()
    starts, pulses = groups.starts.tolist(), groups.pulses.tolist()
    for k in contested[np.lexsort((-groups.scores[contested], -shares[contested].round(3)))].tolist():
        if taken.isdisjoint(own := pulses[starts[k] : starts[k + 1]]):
            taken.update(own)
            chosen[k] = True
    return chosen


def _relax(groups: Proposals) -> Floats:
    rows = np.unique(groups.pulses, return_inverse=True)[1]
    uses = scipy.sparse.csr_array((np.ones(len(rows)), (rows, owners(groups))))
    gains = np.logaddexp(groups.scores, 0)  # any group that passed the gates is better than none
    options = {"presolve": False, "maxiter": 5 * GROUPS_AT_ONCE}
    answer = scipy.optimize.linprog(
        -gains, A_ub=uses, b_ub=np.ones(uses.shape[0]), bounds=(0, 1), method="highs-ds", options=options
    )
    return np.asarray(answer.x) if answer.success else np.zeros(len(gains))


def undisputed(groups: Proposals, pulse_count: int) -> Flags:
    """For groups that no spare measurement can test: those of components with just one way to use every pulse."""
    chosen, alive = np.zeros(len(groups.scores), bool), np.ones(len(groups.scores), bool)
    for _ in range(8):
        claims = np.bincount(take(groups, alive).pulses, minlength=pulse_count)
        chosen |= alive & (count_in(groups, claims == 1) > 0)
        alive &= count_in(groups, members(take(groups, chosen), pulse_count)) == 0
    uses = np.bincount(take(groups, chosen).pulses, minlength=pulse_count)
    labels = components(groups)
    return chosen & ~np.isin(labels, labels[count_in(groups, uses != 1) > 0])
