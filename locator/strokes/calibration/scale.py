"""A first figure for the timing error, from no guess: the one under which the pulses make the likeliest strokes."""

import numpy as np

from locator.earth import Floats
from locator.kernels.model import Indices
from locator.messages import InputError
from locator.strokes.fits import fit_at, proposed_places
from locator.strokes.kernels.arrays import Proposals, Recording
from locator.strokes.proposals import join, take
from locator.strokes.recording import excerpt, retimed, timing_errors_us
from locator.strokes.sorting import sort_pulses

# Each is a quarter of the last. The sorter's gates reach 4.5 errors, so one of them catches any scatter between.
TRIED_US = 128 / 4.0 ** np.arange(7)
TRIAL_PULSES, TRIAL_PULSES_A_STATION = 1500, 12
LONGEST_GAP_US = 1e6
LEAST_EVIDENCE, AMPLE_EVIDENCE = 30.0, 200.0
# With the stations' clocks scrambled by this much, the pulses are as thick as before and all strokes are luck.
SCRAMBLE_US, LUCK_MARGIN = 100_000, 2


def trial_excerpt(recording: Recording) -> Recording:
    return excerpt(recording, max(TRIAL_PULSES, TRIAL_PULSES_A_STATION * len(recording.frames)))


def checked_strokes(recording: Recording) -> Proposals:
    """Those with a time to spare. There are none where the timing error is so large that the sorter gives up."""
    try:
        strokes = sort_pulses(recording, tails=True, trial=True).strokes
    except InputError:
        return join([])
    return take(strokes, spare_times(recording, strokes) > 0)


def spare_times(recording: Recording, strokes: Proposals) -> Indices:
    return np.diff(strokes.starts) - 3 - recording.aloft


def likeliest(recording: Recording, choices_us: list[Floats]) -> Floats | None:
    """Of some sets of timing errors, from large to small, the best. None if no stroke comes of any."""
    gaps_ns = np.diff(recording.times_ns)[np.diff(recording.stations) == 0]
    gap_us = min(float(np.median(gaps_ns)) / 1000, LONGEST_GAP_US) if len(gaps_ns) else LONGEST_GAP_US
    scramble_us = np.random.default_rng(0).uniform(0, SCRAMBLE_US, len(recording.frames))
    best, most = None, LEAST_EVIDENCE
    for errors_us in choices_us:
        evidence = _evidence(retimed(recording, errors_us), gap_us)
        if evidence > most:
            evidence -= LUCK_MARGIN * _evidence(retimed(recording, errors_us, scramble_us), gap_us)
        if evidence > most:
            best, most = errors_us, evidence
        elif most > AMPLE_EVIDENCE and evidence < most / 2:
            break
    return best


def _evidence(recording: Recording, gap_us: float) -> float:
    """The log of the odds that the spare times fall where they do because of strokes, and not at random.

    Too small an error splits strokes, which leaves fewer times to spare; too large a one makes each count for less.
    """
    strokes = checked_strokes(recording)
    error_us = np.median(timing_errors_us(recording))
    each = np.log1p(gap_us / (error_us * np.sqrt(2 * np.pi)))
    chi2 = fit_at(recording, strokes, *proposed_places(strokes)).chi2
    return float(np.maximum(spare_times(recording, strokes) * each - chi2 / 2, 0).sum())
