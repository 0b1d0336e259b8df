"""A sample's days, and the groups of them that are left out of the fit in turn."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from locator.audit.sample import Whole

MOST_GROUPS = 5
# A day counts towards "too few days" only with this many of the sample's strokes.
STROKES_A_DAY = 20
# Where one day holds more, the others alone could not carry a fit.
LARGEST_SHARE = 0.9


@dataclass(frozen=True, eq=False)
class Periods:
    """`numbers` is each stroke's period, from 0 and in order of time, and `groups` is its group of periods.

    Periods are days; or hours, where nearly all strokes are of one day; or, failing that, runs of strokes.
    """

    unit: Literal["days", "hours", "strokes"]
    numbers: Whole
    groups: Whole
    days: int


def periods_of(times: NDArray[np.datetime64]) -> Periods:
    known = ~np.isnat(times)
    days = int((np.unique(times[known].astype("M8[D]"), return_counts=True)[1] >= STROKES_A_DAY).sum())
    units: dict[Literal["days", "hours"], str] = {"days": "M8[D]", "hours": "M8[h]"}
    for unit, dtype in units.items():
        _, numbers, sizes = np.unique(times.astype(dtype), return_inverse=True, return_counts=True)
        if known.mean() > 0.5 and sizes.max() <= LARGEST_SHARE * len(times):
            return Periods(unit, numbers, _balanced(sizes)[numbers], days)
    runs = np.arange(len(times)) * MOST_GROUPS // len(times)
    return Periods("strokes", runs, runs, days)


def _balanced(sizes: Whole) -> Whole:
    """The largest period first, each goes to the group that has the fewest strokes so far."""
    # A period of a few strokes must not be a group by itself, since the intervals count each group as a trial.
    totals = np.zeros(np.clip((sizes >= STROKES_A_DAY).sum(), 2, MOST_GROUPS))
    groups = np.empty(len(sizes), np.intp)
    for period in np.argsort(-sizes, kind="stable"):
        groups[period] = totals.argmin()
        totals[groups[period]] += sizes[period]
    return groups
