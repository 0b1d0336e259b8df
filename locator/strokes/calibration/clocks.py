"""Offsets and timing errors that best explain sorted pulses, with every stroke's place and time free to move.

Near its present place a stroke's arrival times are linear in its move m and its time t:

    miss = slopes · m + t + offset of the station + noise of the station

Eliminating each stroke's m and t leaves one small system for the offsets. They have a Student-t prior whose width is
learnt too, so what the strokes do not fix stays near zero while one bad clock is free to be far out.
"""

from typing import NamedTuple

import numpy as np
import scipy

from locator.earth import LIGHT_KM_PER_US, Floats
from locator.inputs.parameters import PARAMETERS
from locator.kernels.model import Indices
from locator.strokes.fits import outer_sums
from locator.strokes.kernels.arrays import GATE_CHI2

# A miss counts in full up to 2.5 standard deviations. Cut off there, a Gaussian's mean square is this.
FULL_CHI2, CUT_MEAN_SQUARE = 2.5**2, 0.9776
PRIOR_FREEDOM = 3
# The network's timing error counts in a station's own as much as this many spare times.
PRIOR_SPARES = 6
LEAST_ERROR_US, MOST_ERROR_US = 0.002, PARAMETERS["timing_error_us"].maximum
SHIFT_STROKES = 200


class Arrivals(NamedTuple):
    """A row for each pulse of the strokes, stroke by stroke."""

    firsts: Indices  # where each stroke's rows begin
    owner: Indices
    stations: Indices
    slopes: Floats  # with a last column of ones, for the stroke's time
    misses_us: Floats  # measured less computed, with no offset taken off
    paths_us: Floats
    declustering: Floats  # how much the pulse counts towards a timing error


class Clocks(NamedTuple):
    """A value for each station that heard anything, and then the network's."""

    offsets_us: Floats
    offset_errors_us: Floats  # the offsets' standard errors, apart from a shift of them all
    errors_us: Floats
    pulses: Indices
    error_us: float
    spread_us: float  # the width of the offsets' prior
    spares: float = 0
    strokes: int = 0
    shift_km: float = 0


def first_clocks(errors_us: Floats) -> Clocks:
    error_us, count = float(np.median(errors_us)), len(errors_us)
    return Clocks(np.zeros(count), np.full(count, error_us), errors_us, np.zeros(count, np.int64), error_us, error_us)


class _Strokes:
    """The strokes' own least squares, for one set of weights."""

    def __init__(self, arrivals: Arrivals, weights: Floats) -> None:
        self.arrivals, self.weights = arrivals, weights
        normal = outer_sums(arrivals.slopes * weights[:, None], arrivals.slopes, arrivals.firsts)
        # A far stroke's range is barely fixed; a small ridge keeps its system regular.
        normal += 1e-10 * normal[:, -1:, -1:] * np.eye(normal.shape[1])
        self.roots = np.linalg.inv(np.linalg.cholesky(normal))
        self.whitened = np.einsum("pij,pj->pi", self.roots[arrivals.owner], arrivals.slopes)
        self.pulls = self.whitened * weights[:, None]

    def residuals(self, misses_us: Floats) -> Floats:
        """What is left once each stroke has moved to fit."""
        moves = np.add.reduceat(self.pulls * misses_us[:, None], self.arrivals.firsts)
        return np.asarray(misses_us - np.einsum("pi,pi->p", self.whitened, moves[self.arrivals.owner]))

    def curvature_bias_us(self, errors_us: Floats) -> Floats:
        """By how much noise makes each pulse seem early on average, because a distance is curved in the position.

        It is small, but it does not average out: thousands of strokes at one place would turn it into false offsets.
        It is half the position's variance across the path, over the path, but never more than the noise.
        """
        roots, slopes, owner = self.roots[:, :, :-1], self.arrivals.slopes[:, :-1], self.arrivals.owner
        along = np.einsum("pij,pj->pi", roots[owner], slopes)
        across_us2 = np.einsum("sij,sij->s", roots, roots)[owner] - np.einsum("pi,pi->p", along, along)
        curvature_bias_us = self.residuals(across_us2 / (2 * np.sqrt(self.arrivals.paths_us**2 + np.abs(across_us2))))
        excess = np.maximum.reduceat(np.abs(curvature_bias_us) / errors_us, self.arrivals.firsts)
        return np.asarray(curvature_bias_us / np.maximum(excess, 1)[owner])

    def tested(self, misses_us: Floats, variances: Floats) -> tuple[Floats, Floats]:
        """Each pulse's χ² against the fit of its stroke's others, and the share of a spare time that it stands for."""
        leverages = np.einsum("pi,pi->p", self.whitened, self.pulls)
        free = np.maximum(1 - leverages, 1e-6)
        expected = variances + leverages / (self.weights * free)
        return (self.residuals(misses_us) / free) ** 2 / expected, variances / expected

    def information(self, count: int) -> Floats:
        """On the offsets, less what the strokes' moves can take up."""
        stations, (pulses, unknowns) = self.arrivals.stations, self.pulls.shape
        columns = self.arrivals.owner[:, None] * unknowns + np.arange(unknowns)
        shape = (count, len(self.roots) * unknowns)
        if 10 * pulses > count * len(self.roots):
            dense = np.zeros(shape)
            dense[stations[:, None], columns] = self.pulls
            taken_up = dense @ dense.T
        else:
            sparse = scipy.sparse.csr_array(
                (self.pulls.ravel(), (np.repeat(stations, unknowns), columns.ravel())), shape=shape
            )
            taken_up = (sparse @ sparse.T).toarray()
        return np.asarray(np.diag(np.bincount(stations, self.weights, count)) - taken_up)

    def shift_km(self, covariance: Floats) -> float:
        """The RMS distance by which offsets with this covariance move the median stroke."""
        firsts, shifts_us2 = np.append(self.arrivals.firsts, len(self.weights)), []
        for stroke in range(0, len(self.roots), len(self.roots) // SHIFT_STROKES + 1):
            rows = slice(firsts[stroke], firsts[stroke + 1])
            gains, stations = (self.pulls[rows] @ self.roots[stroke])[:, :2], self.arrivals.stations[rows]
            shifts_us2.append(np.trace(gains.T @ covariance[np.ix_(stations, stations)] @ gains))
        return float(np.sqrt(np.median(shifts_us2))) * LIGHT_KM_PER_US


def fit_clocks(arrivals: Arrivals, clocks: Clocks, least_us: Floats, passes: int) -> Clocks:
    """Improve `clocks`. Each pass solves for the offsets, then weighs the pulses, stations and prior anew."""
    stations, count = arrivals.stations, len(clocks.errors_us)
    pulses = np.bincount(stations, minlength=count)
    offsets, sigmas, errors, _, error, spread, *_ = clocks
    robust = _robust_weights(((arrivals.misses_us - offsets[stations]) / errors[stations]) ** 2)
    for _ in range(passes):
        strokes = _Strokes(arrivals, robust / errors[stations] ** 2)
        precision = (PRIOR_FREEDOM + 1) / (PRIOR_FREEDOM * spread**2 + offsets**2 + sigmas**2)
        covariance = np.asarray(np.linalg.inv(strokes.information(count) + np.diag(precision)), np.float64)
        misses_us = strokes.residuals(arrivals.misses_us) + strokes.curvature_bias_us(errors[stations])
        offsets = covariance @ np.bincount(stations, strokes.weights * misses_us, count)
        sigmas = np.sqrt(np.abs(np.diag(covariance)))
        mean_square = np.average(offsets**2 + sigmas**2, weights=precision * (pulses > 0))
        spread = max(float(np.sqrt(mean_square)), error / 10)

        chi2, shares = strokes.tested(arrivals.misses_us - offsets[stations], errors[stations] ** 2)
        robust, shares = _robust_weights(chi2), shares * (chi2 < GATE_CHI2)
        # An offset that the data fix has used up one of its station's spare times.
        spares = np.bincount(stations, shares, count)
        left = np.maximum(1 - (1 - sigmas**2 * precision) / (spares + 1e-12), 0)
        weights = shares * arrivals.declustering
        squares = errors**2 * np.bincount(stations, weights * np.minimum(chi2, FULL_CHI2), count) / CUT_MEAN_SQUARE
        errors, error = _timing_errors(squares, np.bincount(stations, weights, count) * left, pulses, least_us)
    centre = precision / precision.sum()
    apart = np.diag(covariance) - 2 * covariance @ centre + centre @ covariance @ centre
    figures = float(spares @ left), len(arrivals.firsts), strokes.shift_km(covariance)
    return Clocks(offsets, np.sqrt(np.abs(apart)), errors, pulses, error, spread, *figures)


def fit_scatter(arrivals: Arrivals, errors_us: Floats, passes: int) -> tuple[float, float]:
    """With no offsets: the factor by which the timing errors must all grow, and the spare times that show it."""
    variances, factor2 = errors_us[arrivals.stations] ** 2, 1.0
    robust = _robust_weights(arrivals.misses_us**2 / variances)
    for _ in range(passes):
        scaled = variances * factor2
        chi2, shares = _Strokes(arrivals, robust / scaled).tested(arrivals.misses_us, scaled)
        robust, shares = _robust_weights(chi2), shares * (chi2 < GATE_CHI2) + 1e-12
        factor2 = max(factor2 * np.average(np.minimum(chi2, FULL_CHI2), weights=shares) / CUT_MEAN_SQUARE, 1e-12)
    return float(np.sqrt(factor2)), float(shares.sum())


def _robust_weights(chi2: Floats) -> Floats:
    """The share of its weight that a pulse keeps. The farther out, the less it pulls."""
    return FULL_CHI2 / np.clip(chi2, FULL_CHI2, 1e6)


def _timing_errors(squares: Floats, spares: Floats, pulses: Indices, least_us: Floats) -> tuple[Floats, float]:
    """Each station's, drawn towards the network's as far as its pulses are few; and the network's."""
    error = np.sqrt(squares.sum() / max(spares.sum(), 1))
    for _ in range(4):
        errors = np.sqrt((squares + PRIOR_SPARES * error**2) / (spares + PRIOR_SPARES))
        errors = np.clip(errors, np.maximum(least_us, LEAST_ERROR_US), MOST_ERROR_US)
        error = np.median(np.repeat(errors, pulses))
    return errors, float(error)
