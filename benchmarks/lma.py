"""The scatter of a mapping array's real sources beside the model's: `python -m benchmarks.lma FILE_OR_FOLDER ...`.

Successive sources within 1 ms, and within 100 m across the line of sight, are nearly one place, so their difference
along it and in height measures the error. The channel's own growth adds to it, and a shared bias does not show.
"""

import argparse
import gzip
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyproj
from scipy.stats import chi2

from benchmarks.timing import print_table
from locator import Network, Settings, Station
from locator.computing.engine import build_model, layers_at, misses_at
from locator.earth import Floats
from locator.inputs.layers import LAYERS

RANGES_KM = ((0, 60), (60, 100), (100, 300))
NEAR_SECONDS, NEAR_ACROSS_M = 1e-3, 100
MOST_PREDICTED, TRIALS = 500, 512
# In standard deviations of a Gaussian: the median of its size, and the semi-axis of the ellipse that holds half.
MEDIAN_SIZE, HALF_ELLIPSE = 0.6745, 1.1774
UNKNOWNS = 4
GEOD = pyproj.Geod(ellps="WGS84")


class Source(NamedTuple):
    """`fit_ns` is the timing error with which its χ² would be the median one."""

    seconds: float
    lat: float
    lon: float
    altitude_m: float
    fit_ns: float
    stations: tuple[Station, ...]


def read_sources(path: Path) -> Iterator[Source]:
    """From the output of lma_analysis. Other files give nothing."""
    data = path.read_bytes()
    text = (gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data).decode(errors="replace")
    header, _, body = text.partition("*** data ***")
    if not body.strip():
        return
    stations, stated_ns, order, day, names = {}, 70.0, "", 0, ["time", "lat", "lon", "alt", "chi", "p", "mask"]
    for line in header.splitlines():
        label, _, rest = line.partition(":")
        words = rest.split()
        if label == "Sta_info":
            lat, lon, altitude_m = map(float, words[-6:-3])
            stations[words[0]] = Station(words[0], lat, lon, altitude_m=altitude_m)
        elif label == "Sta_data" and words[-1] == "A":
            stated_ns = float(words[-5])
        elif label == "Station mask order":
            order = words[0]
        elif label == "Data start time":
            month, date, year = map(int, words[0].split("/"))
            day = (year * 12 + month) * 32 + date
        elif label == "Data":
            names = rest.replace("lat,lon", "lat, lon").lower().split(",")
    # The mask's lowest bit is the last station of the order, or else the first of the list.
    by_bit = [stations[code] for code in reversed(order)] or list(stations.values())
    fit, mask = (next(at for at, name in enumerate(names) if part in name) for part in ("chi", "mask"))
    medians = chi2.median(np.arange(1, len(by_bit) + 1))
    for words in filter(None, map(str.split, body.splitlines())):
        heard = tuple(station for bit, station in enumerate(by_bit) if int(words[mask], 16) >> bit & 1)
        if (freedom := len(heard) - UNKNOWNS) > 0:
            seconds, lat, lon, altitude_m = map(float, words[:4])
            fit_ns = stated_ns * math.sqrt(float(words[fit]) * freedom / medians[freedom - 1])
            yield Source(day * 86_400 + seconds, lat, lon, altitude_m, fit_ns, heard)


def spread(differences: Floats) -> float:
    """The standard deviation of a Gaussian with the same median size, which strays do not move."""
    return float(np.nanmedian(np.abs(differences))) / MEDIAN_SIZE


def predicted_m(source: Source, away_deg: float, timing_error_us: float) -> list[float]:
    """With a source's own stations: σ along the range and in height by bound, then by trials, and their RMS height."""
    network = Network(source.stations)
    settings = Settings(
        method="bound",
        timing_error_us=timing_error_us,
        source_altitude_km=min(max(source.altitude_m / 1000, 0.1), 25),
        min_stations=len(network),
        trials=TRIALS,
    )
    cell = dict(zip(LAYERS, layers_at(build_model(network, settings), [source.lat], [source.lon])[:, 0], strict=True))
    turn, away = math.radians(away_deg - cell["ellipse_azimuth_deg"]), math.radians(away_deg)
    along = math.hypot(cell["ellipse_major_km"] * math.cos(turn), cell["ellipse_minor_km"] * math.sin(turn))
    east, north, up = misses_at(build_model(network, replace(settings, method="weighted")), source.lat, source.lon).T
    # As in the measurement, differences between fixes of one place: a shared bias drops out.
    shuffled = np.random.default_rng(0).permutation(
        np.column_stack([east * math.sin(away) + north * math.cos(away), up])
    )
    simulated = [spread(differences) / math.sqrt(2) for differences in np.diff(shuffled, axis=0).T]
    figures_km = (along / HALF_ELLIPSE, cell["vertical_error_km"], *simulated, math.sqrt(np.nanmean(up**2)))
    return [1000 * float(km) for km in figures_km]


def compare(sources: Sequence[Source]) -> tuple[float, list[list[str]], list[list[str]]]:
    """The timing error in ns, and the rows of the tables along the range and in height."""
    sources = sorted(sources, key=lambda source: source.seconds)
    seconds, lats, lons, altitudes_m, fits_ns = np.array([source[:5] for source in sources]).T
    timing_error_ns = float(np.median(fits_ns))
    lat, lon = Network(list({station for source in sources for station in source.stations})).centre
    toward, back, ranges_m = GEOD.inv(np.full(len(lats), lon), np.full(len(lats), lat), lons, lats)
    across_m = np.radians((np.diff(toward) + 180) % 360 - 180) * ranges_m[1:]
    paired = (np.diff(seconds) < NEAR_SECONDS) & (np.abs(across_m) < NEAR_ACROSS_M)
    horizontal, vertical = [], []
    for near_km, far_km in RANGES_KM:
        pairs = np.flatnonzero(paired & (ranges_m[1:] >= 1000 * near_km) & (ranges_m[1:] < 1000 * far_km))
        if not len(pairs):
            continue
        along, height = (spread(np.diff(values)[pairs]) / math.sqrt(2) for values in (ranges_m, altitudes_m))
        members = np.union1d(pairs, pairs + 1)
        some = members[:: math.ceil(len(members) / MOST_PREDICTED)]
        figures = [predicted_m(sources[at], back[at] + 180, timing_error_ns / 1000) for at in some]
        bound_along, bound_height, trials_along, trials_height, rms_height = np.nanmedian(figures, axis=0)
        label = [f"{near_km} to {far_km}", f"{len(pairs):,}"]
        horizontal.append([*label, *_beside(along, bound_along, trials_along)])
        vertical.append([*label, *_beside(height, bound_height, trials_height), f"{rms_height:,.0f}"])
    return timing_error_ns, horizontal, vertical


def _beside(measured_m: float, *predicted: float) -> list[str]:
    return [f"{measured_m:,.0f}", *(f"{metres:,.0f} (× {metres / measured_m:.2f})" for metres in predicted)]


def run(paths: Sequence[Path]) -> None:
    files = [file for path in paths for file in (sorted(path.iterdir()) if path.is_dir() else [path])]
    sources = [source for file in files for source in read_sources(file)]
    if not sources:
        raise SystemExit("These files hold no LMA sources.")
    timing_error_ns, horizontal, vertical = compare(sources)
    print(f"{len(sources):,} sources. Their χ² gives a timing error of {timing_error_ns:.0f} ns.\n")
    predictions = ["`bound`", "Monte Carlo"]
    print_table(["Range (km)", "Pairs", "Measured σ along the range (m)", *predictions], horizontal)
    print_table(["Range (km)", "Pairs", "Measured σ in height (m)", *predictions, "Monte Carlo, RMS"], vertical)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.lma", description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, metavar="FILE_OR_FOLDER", help="LMA .dat files, gzipped or not")
    run(parser.parse_args().paths)
