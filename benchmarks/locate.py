"""Locating 100,000 pulses, as a library call and through the REST API; and how many strokes come out right."""

import json
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from benchmarks.service import django_here
from benchmarks.storms import GEOD, METRES_PER_NS, START_NS, Storm, grade, network_at, scatter, simulate
from benchmarks.timing import median_seconds, print_table
from locator import InputError, Network, Settings
from locator.inputs.scenario import station_to_dict
from locator.presets import PRESETS
from locator.strokes import Pulse, locate
from locator.strokes.locating import warm_up
from locator.strokes.times import to_iso

PULSES, BASELINE_STROKES, GRADED_STROKES = 100_000, 200, 2000
FIVE, NINE = PRESETS["rectangle5"].network, PRESETS["rectangle9"].network
SMALL, NATIONAL = network_at(*scatter((39, 116), 6, 7, seed=3)), network_at(*scatter((35, 105), 1700, 400, seed=5))
RANDOM = {"within_us": 5000, "strays": 0.2}

# The network, the radius in km over which strokes fall, the storm, and the settings.
Case = tuple[Network, float, dict[str, Any], dict[str, Any]]
CASES: dict[str, Case] = {
    "5 stations, 50 strokes/s": (FIVE, 200, {}, {}),
    "5 stations, 200/s, strays": (FIVE, 200, {"gap_us": 5000, **RANDOM}, {}),
    "5 stations, 1,000/s, strays, 90 % heard": (FIVE, 200, {"gap_us": 1000, "heard": 0.9, **RANDOM}, {}),
    "5 stations with bearings, 200/s, strays, 70 % heard": (
        FIVE,
        200,
        {"gap_us": 5000, "heard": 0.7, **RANDOM},
        {"bearing_error_deg": 1},
    ),
    "5 stations, pairs within 50 µs": (FIVE, 200, {"overlap": 2, "within_us": 50}, {}),
    "9 stations, fives within 1 ms": (NINE, 200, {"overlap": 5, "within_us": 1000}, {}),
    "7 stations in 12 km, 50 ns, threes within 30 µs": (
        SMALL,
        15,
        {"gap_us": 300, "overlap": 3, "within_us": 30},
        {"timing_error_us": 0.05},
    ),
    "400 stations, 300 km range, 2,000/s, strays, 90 % heard": (
        NATIONAL,
        1700,
        {"gap_us": 500, "heard": 0.9, **RANDOM},
        {"range_km": 300},
    ),
    "5 stations, threes within 50 µs and 20 km": (FIVE, 10, {"overlap": 3, "within_us": 50}, {}),
}
TIMED = [list(CASES)[number] for number in (0, 2, 7)]


def storm_of(case: Case, strokes: int) -> Storm:
    network, radius_km, storm, settings = case
    return simulate(network, scatter(network.centre, radius_km, strokes), **storm, **settings)


def pulses_of(case: Case) -> list[Pulse]:
    """The first `PULSES` of a storm that is long enough to give them."""
    strokes = round(1.05 * PULSES * 500 / len(storm_of(case, 500).pulses))
    return sorted(storm_of(case, strokes).pulses, key=lambda pulse: pulse.time_ns)[:PULSES]


def scipy_seconds_a_pulse() -> float:
    """The baseline: SciPy's least squares on pyproj's geodesics, for strokes whose pulses are already sorted out."""
    storm = storm_of(CASES[TIMED[0]], BASELINE_STROKES)
    by_stroke = sorted(zip(storm.sources, storm.pulses, strict=True), key=lambda pair: (pair[0], pair[1].station))
    times_ns = np.array([pulse.time_ns for _, pulse in by_stroke]).reshape(BASELINE_STROKES, len(FIVE))

    def misses_us(values: Any, delays_us: Any) -> Any:
        metres = GEOD.inv(FIVE.lons, FIVE.lats, np.full(len(FIVE), values[1]), np.full(len(FIVE), values[0]))[2]
        return delays_us - values[2] - metres / METRES_PER_NS / 1000

    def solve_all() -> None:
        for row in times_ns:
            least_squares(misses_us, [39.1, 116.1, 0], args=((row - row.min()) / 1000,), method="lm")

    return median_seconds(solve_all, 3) / times_ns.size


def poster(network: Network, pulses: list[Pulse], settings: dict[str, Any]) -> Callable[[], None]:
    """From the bytes of the request to those of the reply, through every layer but the socket."""
    from django.test import Client

    rows = [{"station": one.station, "time": to_iso(one.time_ns), "type": "CG", "polarity": -1} for one in pulses]
    body = json.dumps({"stations": list(map(station_to_dict, network)), "pulses": rows, **settings})

    def post() -> None:
        reply = Client(SERVER_NAME="localhost").post("/api/v1/locate/", body, "application/json")
        assert reply.status_code == 200, reply.content

    return post


def speeds() -> list[list[str]]:
    baseline, rows = scipy_seconds_a_pulse() * PULSES, []
    for name, method in [(TIMED[0], "linear"), *((name, "weighted") for name in TIMED)]:
        network, settings = CASES[name][0], CASES[name][3] | {"method": method}
        pulses = pulses_of(CASES[name])
        library = median_seconds(partial(locate, network, pulses, Settings(**settings)), 3)
        api = median_seconds(poster(network, pulses, settings), 3)
        rows.append([name, method, f"{library:.2f} s", f"{api:.2f} s", f"{baseline / library:.1f}×"])
    for network in (FIVE, NATIONAL):
        picks = np.random.default_rng(0).integers([len(network), 10**6], size=(PULSES, 2))
        flood = [Pulse(network.stations[number].name, START_NS + after_ns) for number, after_ns in picks]
        started = time.perf_counter()
        with suppress(InputError):
            locate(network, flood)
        seconds = time.perf_counter() - started
        rows.append([f"{len(network)} stations, all within 1 ms", "weighted", f"{seconds:.2f} s", "", ""])
    return [*rows, ["Baseline: SciPy on sorted pulses, scaled from 1,000", "", f"{baseline:.2f} s", "", "1×"]]


def rates() -> list[list[str]]:
    rows = []
    for name, case in CASES.items():
        storm = storm_of(case, GRADED_STROKES)
        least = 2 if "bearing_error_deg" in case[3] else 3
        counts = grade(storm, locate(case[0], storm.pulses, Settings(method="weighted", **case[3])), least)
        rows.append([name, *(f"{counts[key]:,}" for key in ("strokes", "right", "ambiguous", "wrong", "lost"))])
    return rows


def main() -> None:
    with django_here():
        warm_up()
        print_table([f"{PULSES:,} pulses", "Method", "Library", "REST API", "Library against baseline"], speeds())
    print_table(["Storm", "Strokes", "Right", "Marked ambiguous", "Wrong", "Lost"], rates())
