"""Calibrating 100,000 pulses with no first guess, against a plain run that is told the true errors and offsets.

Both run on one core, so the times are the processor's.
"""

from dataclasses import replace
from time import process_time

import numpy as np

from benchmarks.locate import CASES, PULSES, TIMED, pulses_of
from benchmarks.timing import print_table
from locator import Network, Settings
from locator.strokes import locate
from locator.strokes.locating import warm_up

NOISE_US, OFFSETS_US = 0.6, 3


def row(name: str) -> list[str]:
    network, radius_km, storm, options = CASES[name]
    offsets_us = np.random.default_rng(0).normal(0, OFFSETS_US, len(network))
    true = [replace(station, time_offset_us=offset) for station, offset in zip(network, offsets_us, strict=True)]
    pulses = pulses_of((Network(true), radius_km, storm | {"timing_error_us": NOISE_US}, options))
    settings = Settings(method="weighted", **options)
    started = process_time()
    locate(true, pulses, replace(settings, timing_error_us=NOISE_US))
    plain = process_time() - started
    calibration = locate(network, pulses, settings, calibrate=True).calibration
    seconds = process_time() - started - plain
    assert calibration
    misses_us = np.array([clock.time_offset_us for clock in calibration.stations]) - offsets_us
    times = [f"{plain:.1f} s", f"{seconds:.1f} s", f"{seconds / plain:.1f}×"]
    return [name, *times, f"{calibration.timing_error_us:.2f} µs", f"{misses_us.std():.3f} µs"]


def main() -> None:
    warm_up()
    heading = [
        f"{PULSES:,} pulses",
        "Plain",
        "Calibrated",
        "Ratio",
        f"Timing error, of {NOISE_US}",
        "RMS miss of offsets",
    ]
    print_table(heading, map(row, TIMED))
