"""A mapping array of 12 stations: the 3-D solver against SciPy's least squares, the bound, a preview and a section."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from benchmarks.timing import median_seconds, print_table
from locator import Grid, Scenario, Settings, Vhf, evaluate, vertical_section
from locator.earth import LIGHT_KM_PER_US
from locator.results.evaluation import preview
from tests.locator.kernels.plain_aloft import in_space_km
from tests.locator.layouts import mapping_array

Floats = NDArray[np.float64]

NETWORK = mapping_array((34, -102), 12)
GRID = Grid(32.25, 35.75, -103.75, -100.25, 0.025)
WEIGHTED = Settings(method="weighted", timing_error_us=0.05, source_altitude_km=7, thresholds_km=(0.05, 0.2))
SCIPY_SOLVES = 2000


def scipy_solves_a_second() -> float:
    """On one core, with every advantage: an exact Jacobian, MINPACK, and a start at the true source."""
    stations = in_space_km(NETWORK.lats, NETWORK.lons, [station.altitude_m / 1000 for station in NETWORK])
    rng = np.random.default_rng(0)
    sources = in_space_km(
        rng.choice(GRID.lats, SCIPY_SOLVES), rng.choice(GRID.lons, SCIPY_SOLVES), np.full(SCIPY_SOLVES, 7)
    )

    def residuals(fix: Floats, places: Floats, arrivals: Floats) -> Floats:
        return np.asarray(np.linalg.norm(fix[:3] - places, axis=1) + fix[3] - arrivals)

    def jacobian(fix: Floats, places: Floats, arrivals: Floats) -> Floats:
        rays = fix[:3] - places
        return np.column_stack([rays / np.linalg.norm(rays, axis=1)[:, None], np.ones(len(places))])

    started = time.perf_counter()
    for source in sources:
        places = stations - source
        noise_km = rng.normal(0, WEIGHTED.timing_error_us * LIGHT_KM_PER_US, len(places))
        arrivals = np.linalg.norm(places, axis=1) + noise_km
        least_squares(residuals, np.zeros(4), jacobian, method="lm", args=(places, arrivals))
    return SCIPY_SOLVES / (time.perf_counter() - started)


def figures(settings: Settings) -> object:
    return evaluate(NETWORK, GRID, settings).summary()


def main() -> None:
    baseline, vhf = scipy_solves_a_second(), replace(WEIGHTED, vhf=Vhf())
    rows: list[list[object]] = [["SciPy, one core", "", f"{baseline:,.0f}", 1]]
    for name, settings in (("`weighted`", WEIGHTED), ("`weighted`, `vhf`", vhf)):
        seconds = median_seconds(partial(figures, settings), 3)
        solves = (evaluate(NETWORK, GRID, replace(settings, method="bound")).layers["detection_efficiency"] > 0).sum()
        rate = solves * settings.trials / seconds
        rows.append([name, f"{seconds:.2f} s", f"{rate:,.0f}", f"{rate / baseline:,.0f}"])
    quick: dict[str, Callable[[], object]] = {
        "`bound`, `vhf`": lambda: figures(replace(vhf, method="bound")),
        "A preview of `weighted`, `vhf`": lambda: preview(Scenario(NETWORK, GRID, vhf)).summary(),
        "A vertical section of the same": lambda: vertical_section(NETWORK, (34, -103.5), (34, -100.5), vhf),
    }
    rows += [[name, f"{median_seconds(run):.2f} s", "", ""] for name, run in quick.items()]
    print_table(["12 stations, 141 × 141 cells at 7 km, 1,000 trials", "Time", "Solves a second", "× SciPy"], rows)
