"""`python -m benchmarks.recording STATIONS PULSES [FIXES]`: calibration, checked on a real network's pulses.

The files are CSV: name,lat,lon; station,time; and time,lat,lon for the operator's own fixes.
"""

import argparse
import csv
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.storms import GEOD, miss_km
from benchmarks.timing import print_table
from locator import Settings, Station
from locator.earth import Floats
from locator.kernels.sweep import MEDIAN_RADIUS
from locator.strokes import Event, Located, Pulse, locate
from locator.strokes.recording import sites_of
from locator.strokes.times import to_ns

SPLITS = 10
SAME_STROKE_NS = 500_000
# Strokes that were left out are sorted with this many times the uncalibrated scatter, so that no gate trims a tail.
WIDE = 2


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def stated(error_us: float) -> Settings:
    return Settings(method="weighted", timing_error_us=error_us)


def twin(events: Sequence[Event], time_ns: int) -> Event | None:
    near = [event for event in events if abs(event.time_ns - time_ns) < SAME_STROKE_NS]
    return max(near, key=lambda event: len(event.pulses), default=None)


def outcome(located: Located, fixes: list[dict[str, str]]) -> list[object]:
    pairs = [(twin(located.events, to_ns(fix["time"])), fix) for fix in fixes]
    misses_km = [miss_km(event, float(fix["lat"]), float(fix["lon"])) for event, fix in pairs if event]
    reasons = Counter(one.reason for one in located.unmatched)
    warning = located.warnings.get("timing_error_too_small")
    measured_us = (
        located.calibration.timing_error_us if located.calibration else warning and warning.params["measured_us"]
    )
    return [
        len(located.events),
        f"{len(misses_km)} of {len(fixes)}",
        f"{np.median(misses_km):.1f} km" if misses_km else "",
        sum(event.poor_fit for event in located.events),
        ", ".join(f"{count} {reason}" for reason, count in reasons.most_common()),
        f"{measured_us:.2g} µs" if measured_us else "",
    ]


def scatter_us(events: Sequence[Event]) -> Floats:
    """The RMS of the residuals, and their median size as a standard deviation; both allow for the fit's unknowns."""
    residuals_us = [
        one.time_us * (len(event.pulses) / event.degrees_of_freedom) ** 0.5
        for event in events
        if event.degrees_of_freedom
        for one in event.residuals
    ]
    return np.array([np.sqrt(np.mean(np.square(residuals_us))), np.median(np.abs(residuals_us)) / 0.6745])


def calibrated(stations: list[Station], pulses: list[Pulse]) -> list[Station]:
    calibration = locate(stations, pulses, calibrate=True).calibration
    assert calibration
    return [
        replace(station, time_offset_us=clock.time_offset_us, timing_error_us=clock.timing_error_us)
        for station, clock in zip(stations, calibration.stations, strict=True)
    ]


def covariance_km2(event: Event) -> Floats:
    angle, ellipse = np.radians(event.ellipse.azimuth_deg), event.ellipse
    axes = np.array([[np.sin(angle), np.cos(angle)], [np.cos(angle), -np.sin(angle)]])
    return np.asarray(axes @ np.diag([ellipse.semi_major_km**2, ellipse.semi_minor_km**2]) @ axes / MEDIAN_RADIUS**2)


def halves_apart(stations: list[Station], pulses: list[Pulse], error_us: float, seed: int) -> list[float]:
    """For strokes that two halves of the sites both locate: how far apart, over the median that ellipses predict."""
    sites = sites_of(stations)
    sides = np.random.default_rng(seed).permutation(sites.max() + 1)[sites] % 2
    side_of = dict(zip((station.name for station in stations), sides, strict=True))
    settings = replace(stated(error_us), min_stations=5)
    one, other = (
        locate(stations, [p for p in pulses if side_of[p.station] == side], settings).events for side in (0, 1)
    )
    ratios = []
    for event in one:
        if twin(one, event.time_ns) is event and (match := twin(other, event.time_ns)):
            azimuth, _, metres = GEOD.inv(event.lon, event.lat, match.lon, match.lat)
            step_km = metres / 1000 * np.array([np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))])
            chi2 = step_km @ np.linalg.solve(covariance_km2(event) + covariance_km2(match), step_km)
            ratios.append(float(np.sqrt(chi2) / MEDIAN_RADIUS))
    return ratios


def left_out(stations: list[Station], pulses: list[Pulse], wide_us: float) -> list[list[str]]:
    """Calibrate on a random half of the strokes, and judge on the others."""
    events = locate(stations, pulses, stated(wide_us)).events
    scatters, ratios = [], []
    for seed in range(SPLITS):
        shuffled = [events[k] for k in np.random.default_rng(seed).permutation(len(events))]
        learnt_on, kept = ([pulses[k] for event in shuffled[half::2] for k in event.pulses] for half in (0, 1))
        measured = calibrated(stations, learnt_on)
        with_offsets = [replace(station, timing_error_us=None) for station in measured]
        scatters.append([scatter_us(locate(one, kept, stated(wide_us)).events) for one in (stations, with_offsets)])
        ratios.append(np.median(halves_apart(measured, kept, wide_us, seed)))
    without, with_ = np.array(scatters).transpose(1, 2, 0)
    figures = {
        "RMS residual without offsets, µs": without[0],
        "RMS residual with offsets, µs": with_[0],
        "Less by, %": 100 * (1 - with_[0] / without[0]),
        "Median residual (as σ) without offsets, µs": without[1],
        "Median residual (as σ) with offsets, µs": with_[1],
        "Two halves of the sites: distance over that which the ellipses predict": np.array(ratios),
    }
    return [[name, f"{np.median(row):.3g}", f"{row.min():.3g} to {row.max():.3g}"] for name, row in figures.items()]


def check(stations_path: Path, pulses_path: Path, fixes_path: Path | None) -> None:
    stations = [Station(row["name"], float(row["lat"]), float(row["lon"])) for row in rows_of(stations_path)]
    pulses = [Pulse(row["station"], row["time"]) for row in rows_of(pulses_path)]
    fixes = rows_of(fixes_path) if fixes_path else []
    runs = {f"Stated as {error_us} µs": locate(stations, pulses, stated(error_us)) for error_us in (1, 10, 30)}
    runs["Calibrated"] = locate(stations, pulses, calibrate=True)
    heading = ["Run", "Events", "Operator's strokes", "Median distance", "Poor fits", "Unmatched", "Measured"]
    print_table(heading, ([name, *outcome(located, fixes)] for name, located in runs.items()))
    raw_us = locate(stations, pulses, stated(0.001)).warnings["timing_error_too_small"].params["measured_us"]
    print_table(
        ["Strokes left out of the fit", f"Median of {SPLITS} splits", "Range"],
        left_out(stations, pulses, WIDE * raw_us),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stations", type=Path)
    parser.add_argument("pulses", type=Path)
    parser.add_argument("fixes", type=Path, nargs="?")
    check(*vars(parser.parse_args()).values())
