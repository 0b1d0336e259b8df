"""Times that a logger or a spreadsheet has rounded. This is the one rule for every way in."""

from collections.abc import Sequence

import numpy as np

from locator.earth import Floats
from locator.kernels.model import Indices
from locator.messages import InputError, gettext_noop
from locator.strokes.pulses import Pulse

MILLISECOND_NS = 10**6
# The standard deviation of an error that is even over one step.
ROUNDING_SIGMAS = 12**-0.5
# So many zeros in all, at the ends of a station's times, are no accident.
TELLING_ZEROS = 7


def check_resolution(pulses: Sequence[Pulse]) -> None:
    if len(pulses) > 1 and not any(pulse.time_ns % MILLISECOND_NS for pulse in pulses):
        template = gettext_noop(
            "No time is finer than a millisecond, in which light goes 300 km. If a spreadsheet rounded them, "
            "use the original file; a separate column for the rest must be headed ns or us."
        )
        raise InputError("pulses", "too_coarse", template)


def steps_us(pulses: Sequence[Pulse], stations: Indices) -> Floats:
    """For each station the power of ten, up to a millisecond, to which its times are rounded."""
    times_ns = np.array([pulse.time_ns for pulse in pulses], np.int64)
    counts, digits = np.bincount(stations), np.zeros(stations.max() + 1)
    for zeros in range(1, 7):
        finer = np.bincount(stations, times_ns % 10**zeros > 0)
        # Where all stations' times end alike, they bear each other out.
        samples = counts if finer.any() else len(pulses)
        digits[(finer == 0) & (samples > 1) & (samples * zeros >= TELLING_ZEROS)] = zeros
    return 10**digits / 1000
