"""Each stroke's weighted position, and a second where the pulses cannot tell the two apart."""

from typing import NamedTuple

import numpy as np

from locator.kernels.model import Indices
from locator.strokes.fits import Fits, ellipses, fit_at, most_chi2, proposed_places, sigmas_apart
from locator.strokes.kernels.arrays import GATE_CHI2, GATE_SIGMAS, Proposals, Recording, group_for
from locator.strokes.kernels.fixes import fix_each
from locator.strokes.proposals import join, take
from locator.strokes.rivals import RIVAL_SCORE
from locator.strokes.sorting import Sorted

# Minima whose χ² differ by less than this are equally good, and those this many σ apart are the same.
TIE_CHI2, SAME_SIGMAS = 0.01, 0.02
EXACT_CHI2 = 1e-3


class Solutions(NamedTuple):
    """All minima with their groups of pulses; then for each stroke the row of its best and second, or -1."""

    groups: Proposals
    fits: Fits
    best: Indices
    second: Indices


def solve_weighted(recording: Recording, sorted_: Sorted) -> Solutions:
    count = len(sorted_.strokes.scores)
    groups = join([sorted_.strokes, sorted_.rivals])
    minima = np.full((len(groups.scores), 3, 4), np.nan)
    fix_each(recording, group_for(len(recording.frames)), groups, minima)
    for later, earlier in ((2, 1), (2, 0), (1, 0)):
        minima[np.abs(minima[:, later, :2] - minima[:, earlier, :2]).max(axis=1) < 1e-5, later] = np.nan
    least = np.fmin.reduce(minima[:, :, 2], axis=1)
    # A fix far worse than the group's proposal is a side minimum of a stroke that has no fix.
    plausible = most_chi2(groups.spares)
    poor = take(groups, least > plausible)
    plausible[least > plausible] = fit_at(recording, poor, *proposed_places(poor)).chi2 + 1
    group, attempt = np.nonzero(minima[:, :, 2] <= np.minimum(least + GATE_CHI2, plausible)[:, None])
    stroke, own = np.append(np.arange(count), sorted_.rivalled)[group], group < count
    groups = take(groups, group)
    fits = fit_at(recording, groups, *minima[group, attempt][:, [0, 1, 3]].T)

    behind = minima[group, attempt, 2] - least[group]
    # Of two that fit alike the nearer comes first: a station is likelier to hear it.
    order = np.lexsort((fits.nearest_km, np.where(behind < TIE_CHI2, 0, behind), ~fits.in_range))
    best = _first_of_each(order[own[order]], stroke, count)
    order = order[best[stroke[order]] >= 0]
    leader = best[stroke[order]]
    exact = own[order] & (groups.spares[order] == 0) & (minima[group, attempt, 2][order] < EXACT_CHI2)
    apart = sigmas_apart(fits, leader, order) > np.where(exact, SAME_SIGMAS, GATE_SIGMAS)
    as_good = (behind[order] < behind[leader] + 2 * RIVAL_SCORE) & (fits.in_range[order] | ~fits.in_range[leader])
    second = _first_of_each(order[apart & as_good], stroke, count)

    # An ellipse that reaches past the stations says at most in which direction the stroke was.
    sound = np.append(ellipses(fits.covariances_km2)[:, 0] < fits.farthest_km, False)[best]
    # Two exact solutions of three times claim no more than they show, however long their ellipses.
    sound |= (second >= 0) & (sorted_.strokes.spares == 0) & (least[:count] < EXACT_CHI2)
    return Solutions(groups, fits, np.where(sound, best, -1), second)


def _first_of_each(rows: Indices, stroke: Indices, count: int) -> Indices:
    first = np.full(count, -1)
    strokes, places = np.unique(stroke[rows], return_index=True)
    first[strokes] = rows[places]
    return first
