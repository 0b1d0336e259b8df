"""Measured clocks as the caller sees them: by station, and as a network to plan with."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from locator.inputs.network import Network, Station
from locator.kernels.model import Indices
from locator.strokes.calibration.clocks import Clocks
from locator.strokes.calibration.learning import MOST_OFFSET_US
from locator.strokes.recording import sites_of
from locator.strokes.results import Calibration, Clock

# A station stands out with this many times the usual offset or timing error.
SUSPECT_OFFSETS, SUSPECT_ERRORS = 3, 2.5


def describe(stations: Sequence[Station], heard: Indices, clocks: Clocks) -> Calibration:
    """`heard` has the place in `stations` of each of the clocks."""
    error_us = round(clocks.error_us, 4)
    # The median of |x| is 0.6745 standard deviations.
    usual_us = max(np.median(np.abs(clocks.offsets_us[clocks.pulses > 0])) / 0.6745, error_us)
    suspect = np.abs(clocks.offsets_us) > SUSPECT_OFFSETS * np.maximum(usual_us, clocks.offset_errors_us)
    suspect |= clocks.errors_us > SUSPECT_ERRORS * error_us
    rows = [Clock(station.name, station.time_offset_us or 0.0, None, error_us, 0, False) for station in stations]
    for place in np.flatnonzero(clocks.pulses):
        stated = rows[heard[place]]
        offset_us = np.clip(stated.time_offset_us + clocks.offsets_us[place], -MOST_OFFSET_US, MOST_OFFSET_US)
        rows[heard[place]] = Clock(
            name=stated.name,
            time_offset_us=round(float(offset_us), 3) + 0.0,
            offset_error_us=round(float(clocks.offset_errors_us[place]), 4),
            timing_error_us=round(float(clocks.errors_us[place]), 4),
            pulses=int(clocks.pulses[place]),
            suspect=bool(suspect[place]),
        )
    return Calibration(error_us, tuple(rows), clocks.strokes, round(clocks.shift_km, 4), _one_a_site(stations, rows))


def _one_a_site(stations: Sequence[Station], rows: Sequence[Clock]) -> Network:
    """Receivers at one site share their path's errors, so a plan counts only the one that timed best.

    A station that located nothing is no part of the network that was measured.
    """
    sites = sites_of(stations)
    best: dict[int, int] = {}
    for number in sorted((k for k, row in enumerate(rows) if row.pulses), key=lambda k: rows[k].timing_error_us):
        best.setdefault(sites[number], number)
    return Network(
        [
            replace(stations[k], timing_error_us=rows[k].timing_error_us, time_offset_us=rows[k].time_offset_us or None)
            for k in sorted(best.values())
        ]
    )
