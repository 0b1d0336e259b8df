"""Whether the network changed within the catalogue's period, so that no one fit describes all of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from locator.audit.ellipses import EllipseFit
from locator.audit.fitting import Fit
from locator.audit.measured import rounded
from locator.audit.sample import Whole
from locator.audit.thresholds import THRESHOLD, ThresholdFit

FACTORS = np.geomspace(1 / 5, 5, 25)
# Storms differ, and so do the values fitted to them. A change is larger than these ratios.
RATIOS = {"detection.threshold_ka": 1.35, "timing_error_us": 1.6}
# The log-likelihood that two values must gain over one, and the least that must lie on each side.
EVIDENCE = 50
LEAST_SHARE, LEAST_STROKES = 0.03, 150

Part = TypeVar("Part", ThresholdFit, EllipseFit)


@dataclass(frozen=True)
class Change:
    """A setting that was about `before` up to the time `last_before`, and about `after` from `first_after`."""

    name: str
    last_before: np.datetime64
    first_after: np.datetime64
    before: float
    after: float


def find_changes(fit: Fit, periods: Whole) -> list[Change]:
    """`periods` has each of the sample's strokes' day or hour."""
    reports, errors, changes = fit.reports, fit.errors, []
    scaled = [reports.having(THRESHOLD, reports.unknowns[THRESHOLD] + np.log(factor)) for factor in FACTORS]
    if split := _likeliest_split(scaled, periods):
        last, first, sides = split
        values = (rounded(np.median(side.model.threshold_ka), 2) for side in sides)
        changes.append(Change("detection.threshold_ka", last, first, *values))
    if "timing_error_us" in errors.free and (timing_us := errors.errors["timing_error_us"]):
        timed = [errors.having({"timing_error_us": factor * timing_us}) for factor in FACTORS]
        if parted := _likeliest_split(timed, periods[fit.ellipse_strokes]):
            last, first, parts = parted
            values = (rounded(part.errors["timing_error_us"] or 0, 2) for part in parts)
            changes.append(Change("timing_error_us", last, first, *values))
    return [one for one in changes if max(one.before, one.after) >= RATIOS[one.name] * min(one.before, one.after)]


def _likeliest_split(fits: Sequence[Part], periods: Whole) -> tuple[np.datetime64, np.datetime64, list[Part]] | None:
    """The start of a period where two of the fits do clearly better than any one, and each side fitted by itself."""
    times = fits[0].sample.times
    known = int((~np.isnat(times)).sum())
    least = max(LEAST_SHARE * known, LEAST_STROKES)
    starts: Whole = np.flatnonzero(np.diff(periods[:known])) + 1
    starts = starts[(starts >= least) & (starts <= known - least)]
    if not len(starts):
        return None
    sums = np.array([np.cumsum(fit.logs()[:known])[[*(starts - 1), -1]] for fit in fits])
    before, after = sums[:, :-1], sums[:, -1:] - sums[:, :-1]
    gains = before.max(axis=0) + after.max(axis=0) - sums[:, -1].max()
    best = gains.argmax()
    if gains[best] < EVIDENCE:
        return None
    earlier = np.arange(len(times)) < starts[best]
    sides = [fits[int(side[:, best].argmax())].on(own).solved() for side, own in ((before, earlier), (after, ~earlier))]
    return times[starts[best] - 1], times[starts[best]], sides
