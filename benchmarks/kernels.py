"""The three methods on the paper's map, against a fair NumPy solve of the linear method."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial

import numba
import numpy as np

from benchmarks.numpy_linear import mean_errors_km, plane_km
from benchmarks.timing import median_seconds, medians_in_turn, print_table
from locator import Grid, Network, Scenario, Settings, Station, evaluate
from locator.computing.engine import build_model
from locator.earth import Floats
from locator.kernels.linear import simulate_linear
from locator.kernels.model import scratch_for
from locator.presets import PAPER_GRID, PRESETS
from locator.results.evaluation import preview

ROUNDS = 15


def numpy_errors_km(network: Network) -> Floats:
    """On every `ROUNDS`-th cell."""
    lats, lons = (axis.ravel()[::ROUNDS] for axis in np.meshgrid(PAPER_GRID.lats, PAPER_GRID.lons, indexing="ij"))
    stations, strokes = plane_km(network.centre, network.lats, network.lons), plane_km(network.centre, lats, lons)
    return mean_errors_km(stations, strokes, np.random.default_rng(0).standard_normal((1000, len(network))))


def figures(network: Network, settings: Settings, threads: int | None) -> object:
    return evaluate(network, PAPER_GRID, settings, threads=threads).summary()


def paper_rows(preset: str, methods: dict[str, Settings]) -> Iterator[list[object]]:
    network = PRESETS[preset].network
    ours, theirs = evaluate(network, PAPER_GRID).mean_error_km.ravel()[::ROUNDS], numpy_errors_km(network)
    assert abs(np.median(ours) / np.median(theirs) - 1) < 0.05, "Both must do the same job."
    cases = {
        kind + name: partial(run, network, settings)
        for kind, run in (("", figures), ("preview of ", preview_figures))
        for name, settings in methods.items()
    }
    runs = [partial(case, threads) for case in cases.values() for threads in (None, 1)]
    sample, *times = medians_in_turn([partial(numpy_errors_km, network), *runs], ROUNDS)
    baseline = sample * PAPER_GRID.size / len(theirs)
    yield [len(network), "NumPy, all pairs", f"{baseline * 1000:,.0f} ms", 1, 1]
    for name, seconds, alone in zip(cases, times[::2], times[1::2], strict=True):
        yield [
            len(network),
            name,
            f"{seconds * 1000:,.0f} ms",
            f"{baseline / seconds:,.0f}",
            f"{baseline / alone:,.0f}",
        ]


def preview_figures(network: Network, settings: Settings, threads: int | None) -> object:
    return preview(Scenario(network, PAPER_GRID, settings), threads).summary()


def lattice(side: int) -> Network:
    """Stations a degree apart around 20°N 110°E, so that a larger network only adds far ones."""
    steps = np.arange(side) - side // 2
    return Network([Station("", 20.01 + row, 110.01 + column + row % 2 / 2) for row in steps for column in steps])


def range_rows() -> Iterator[list[object]]:
    grid = Grid(18, 22, 108, 112, 0.01)
    for method in ("linear", "weighted", "bound"):
        settings = Settings(method=method, range_km=300, trials=32)
        times = [median_seconds(partial(evaluate, lattice(side), grid, settings), 3) for side in (11, 43)]
        yield [method, *(f"{seconds * 1000:,.0f} ms" for seconds in times), f"{times[1] / times[0]:.2f}"]


def vector_instructions() -> Counter[str]:
    """The packed arithmetic in the linear kernel's machine code, by register width (x86 only)."""
    model = build_model(PRESETS["rectangle5"].network, Settings())
    arguments = (model, scratch_for(5, 8), model.centre, 5, 0, 8)
    simulate_linear.compile(tuple(map(numba.typeof, arguments)))  # type: ignore[attr-defined]
    (code,) = simulate_linear.inspect_asm().values()  # type: ignore[attr-defined]
    return Counter(re.findall(r"v(?:fn?m(?:add|sub)\d+|add|sub|mul|div|sqrt)ps\s.*%([xyz]mm)\d+\n", code))


def main() -> None:
    linear = {"`linear`": Settings()}
    others = {
        "`weighted`": Settings(method="weighted"),
        "`weighted`, bearings": Settings(method="weighted", bearing_error_deg=0.5),
        "`bound`": Settings(method="bound"),
    }
    print_table(
        ["Stations", "141 × 141 cells, 1,000 trials", "Time", "× NumPy", "× NumPy, on one thread"],
        [*paper_rows("rectangle5", linear | others), *paper_rows("rectangle9", linear)],
    )
    print_table(["401 × 401 cells, 32 trials, 300 km range", "121 stations", "1,849 stations", "Ratio"], range_rows())
    print(f"Packed float32 instructions in the linear kernel, by register: {dict(vector_instructions())}\n")
