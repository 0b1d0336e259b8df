"""Sorting and measuring in turns: better clocks sort the pulses better, and better strokes measure the clocks."""

import numpy as np
import scipy

from locator.earth import EQUATOR_KM, Floats
from locator.inputs.parameters import PARAMETERS
from locator.strokes.calibration.clocks import Arrivals, Clocks, first_clocks, fit_clocks, fit_scatter
from locator.strokes.calibration.scale import TRIED_US, checked_strokes, likeliest, trial_excerpt
from locator.strokes.fits import Fits, fit_at, proposed_places
from locator.strokes.kernels.arrays import Proposals, Recording
from locator.strokes.kernels.proposing import CONVINCING
from locator.strokes.outliers import near_misses, tail_km
from locator.strokes.proposals import members, owners, take
from locator.strokes.recording import excerpt, retimed, timing_errors_us

LEAST_SPARES = 8
ROUNDS, PASSES, LAST_PASSES = 8, 8, 4
ROUND_PULSES, ROUND_PULSES_A_STATION = 6000, 30
# Rounds end when no more than these shares of the timing error and of the pulses in strokes change.
SETTLED_ERROR, SETTLED_PULSES = 0.1, 0.01
MOST_OFFSET_US = PARAMETERS["time_offset_us"].maximum
# A lost clock is found where its pulses bunch within this many timing errors, more than chance would once in so many.
BUNCH_SIGMAS, BY_CHANCE = 8, 1e-4
# Strokes are at one place within this share of the usual path. So many of them are enough to count how many are.
PLACE_SHARE, DENSITY_STROKES = 0.15, 300
# At 1 a place would count once, however many strokes it had; at 0 each stroke would count alike.
REPETITION = 0.75
# Scatter is worth a warning from this many times the stated error.
EXCESS = 1.5


def learn_clocks(recording: Recording, least_us: Floats) -> Clocks | None:
    """None where too few times are to spare. No timing error comes out under `least_us`."""
    errors_us = likeliest(trial_excerpt(recording), [np.maximum(least_us, error_us) for error_us in TRIED_US])
    if errors_us is None:
        return None
    clocks = first_clocks(errors_us)
    part = excerpt(recording, max(ROUND_PULSES, ROUND_PULSES_A_STATION * len(least_us)))
    for _ in range(ROUNDS):
        before, clocks = clocks, _improve(part, clocks, least_us, PASSES)
        steady = abs(clocks.error_us / before.error_us - 1) < SETTLED_ERROR
        if steady and np.abs(clocks.pulses - before.pulses).sum() <= SETTLED_PULSES * clocks.pulses.sum():
            break
    if part is not recording:
        clocks = _improve(recording, clocks, least_us, LAST_PASSES)
    # Strays alone fit the better the wider the gates, so their figure runs away.
    return clocks if clocks.spares >= LEAST_SPARES and clocks.error_us < 3 * TRIED_US[0] else None


def excess_scatter(recording: Recording, strokes: Proposals) -> float | None:
    """By what factor the pulses scatter more than their timing errors say, if they clearly do."""
    stated_us, spares = timing_errors_us(recording), strokes.spares.sum()
    # Under too small an error few pulses find a stroke, and those that do fill its gates evenly.
    some = take(strokes, np.arange(0, len(strokes.scores), len(strokes.scores) // 1000 + 1))
    chi2 = fit_at(recording, some, *proposed_places(some)).chi2.sum()
    if len(recording.times_ns) < LEAST_SPARES or (
        10 * spares > len(recording.times_ns) and chi2 < EXCESS * some.spares.sum()
    ):
        return None
    part, shape = trial_excerpt(recording), stated_us / np.median(stated_us)
    errors_us = likeliest(part, [*(shape * tried for tried in TRIED_US if tried > np.median(stated_us)), stated_us])
    if errors_us is None:
        return None
    for _ in range(2):
        part = retimed(part, errors_us)
        if not len((strokes := checked_strokes(part)).scores):
            return None
        growth, samples = fit_scatter(_arrivals(part, strokes, np.zeros(len(stated_us))), errors_us, PASSES)
        errors_us = errors_us * growth
    factor = float(errors_us[0] / stated_us[0])
    certain = samples >= LEAST_SPARES and scipy.special.chdtrc(samples, samples * factor**2) < BY_CHANCE
    return factor if certain and factor > EXCESS else None


def _improve(recording: Recording, clocks: Clocks, least_us: Floats, passes: int) -> Clocks:
    corrected = retimed(recording, clocks.errors_us, clocks.offsets_us)
    strokes = checked_strokes(corrected)
    if not len(strokes.scores):
        return clocks
    if (gross_us := _gross_offsets_us(corrected, strokes, clocks.error_us)).any():
        clocks = clocks._replace(
            offsets_us=clocks.offsets_us + gross_us, errors_us=np.where(gross_us, clocks.error_us, clocks.errors_us)
        )
        corrected = retimed(recording, clocks.errors_us, clocks.offsets_us)
        if not len((strokes := checked_strokes(corrected)).scores):
            return clocks
    return fit_clocks(_arrivals(corrected, strokes, clocks.offsets_us), clocks, least_us, passes)


def _gross_offsets_us(recording: Recording, strokes: Proposals, error_us: float) -> Floats:
    """For stations that seldom join a stroke: the one delay, however large, by which their pulses keep missing."""
    count = len(recording.frames)
    loose = ~members(strokes, len(recording.times_ns))
    loose_counts = np.bincount(recording.stations[loose], minlength=count)
    used_counts = np.diff(recording.firsts) - loose_counts
    lost = (loose_counts > used_counts)[recording.stations]
    misses = near_misses(recording, strokes, loose & lost, MOST_OFFSET_US * recording.km_per_us)
    stations, gross_us, width_us = recording.stations[misses.pulses], np.zeros(count), BUNCH_SIGMAS * error_us
    for station in np.unique(stations):
        late_us = np.sort(misses.late_km[stations == station]) / recording.km_per_us
        bunches = np.searchsorted(late_us, late_us + width_us) - np.arange(len(late_us))
        first, size = int(bunches.argmax()), int(bunches.max())
        unlikely = (
            scipy.special.pdtrc(size - 2, len(late_us) * width_us / (2 * MOST_OFFSET_US)) * len(late_us) < BY_CHANCE
        )
        if size > max(2, used_counts[station], loose_counts[station] / 10) and unlikely:
            gross_us[station] = np.median(late_us[first : first + size])
    return gross_us


def _arrivals(recording: Recording, strokes: Proposals, offsets_us: Floats) -> Arrivals:
    """The strokes' pulses, and with them the nearest outlier of each other station, so that no gate hides a tail."""
    loose = ~members(strokes, len(recording.times_ns))
    misses = near_misses(recording, strokes, loose, tail_km(recording))
    nearest = np.argsort(np.abs(misses.late_km), kind="stable")
    for keys in (misses.pulses, misses.strokes * len(offsets_us) + recording.stations[misses.pulses]):
        nearest = nearest[np.sort(np.unique(keys[nearest], return_index=True)[1])]
    owner = np.append(owners(strokes), misses.strokes[nearest])
    order = np.argsort(owner, kind="stable")
    pulses, owner = np.append(strokes.pulses, misses.pulses[nearest])[order], owner[order]
    starts = np.append(0, np.cumsum(np.bincount(owner)))
    widened = strokes._replace(starts=starts, pulses=pulses, steered=np.zeros(len(pulses), bool))
    fits, stations = fit_at(recording, widened, *proposed_places(strokes)), recording.stations[pulses]
    # The outliers must not move the stroke's time before they have been weighed.
    own = order < len(strokes.pulses)
    drift_km = np.bincount(owner, fits.time_misses_km * own) / np.diff(strokes.starts)
    misses_us = (fits.time_misses_km - drift_km[owner]) / recording.km_per_us + offsets_us[stations].round(3)
    slopes = np.column_stack([fits.slopes, np.ones(len(pulses))])
    return Arrivals(
        starts[:-1],
        owner,
        stations,
        slopes,
        misses_us,
        fits.paths_km / recording.km_per_us,
        _declustering_weights(strokes, fits)[owner],
    )


def _declustering_weights(strokes: Proposals, fits: Fits) -> Floats:
    """For each stroke: the more strokes fell at its place, the less. They add up to the number that they are worth.

    One storm repeats the same paths, whose delays the offsets take up, so its scatter flatters the network elsewhere.
    """
    points, stride = strokes.ups * EQUATOR_KM, len(strokes.scores) // DENSITY_STROKES + 1
    radius_km = PLACE_SHARE * np.median(np.hypot(*fits.offsets_km.T))
    neighbours = np.maximum(
        stride * scipy.spatial.KDTree(points[::stride]).query_ball_point(points, radius_km, return_length=True), 1
    )
    # A lone stroke with little to spare may be made of strays.
    neighbours = np.where(strokes.spares < CONVINCING, np.maximum(neighbours, np.median(neighbours)), neighbours)
    weights = neighbours**-REPETITION
    return np.asarray(weights * weights.sum() / (weights @ weights))
