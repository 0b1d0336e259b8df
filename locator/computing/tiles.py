"""A scenario in pieces that any process can compute, in any order, with the same result."""

from itertools import pairwise, product

import numpy as np

from locator.computing.cost import sample_costs
from locator.computing.engine import build_model, layers_at
from locator.ground.paths import trace_paths
from locator.inputs.scenario import Scenario
from locator.inputs.settings import METHODS, Settings
from locator.inputs.terrain import Terrain
from locator.kernels.model import BOUND, WEIGHTED, Singles
from locator.presets import PRESETS

# As `cost` reckons, for a slow core. A usual one takes a second or two.
TILE_SECONDS = 3.0
MOST_TILE_CELLS = 2**17


def plan_tiles(scenario: Scenario, seconds: float = TILE_SECONDS) -> list[range]:
    """Runs of cell numbers (row by row from the south-west), each about `seconds` of one core."""
    bounds, costs = sample_costs(scenario)
    elapsed = np.concatenate([[0], np.cumsum(costs)])
    marks = np.linspace(0, elapsed[-1], int(np.ceil(elapsed[-1] / seconds)) + 1)
    cuts = np.unique(np.interp(marks, elapsed, bounds).round().astype(int)).tolist()
    return [
        range(start, min(start + MOST_TILE_CELLS, stop))
        for first, stop in pairwise(cuts)
        for start in range(first, stop, MOST_TILE_CELLS)
    ]


def compute_tile(scenario: Scenario, cells: range, threads: int | None = None) -> Singles:
    """Every layer for those cells, as (layers, cells)."""
    grid = scenario.grid
    rows, columns = np.divmod(np.arange(cells.start, cells.stop), grid.shape[1])
    model = build_model(scenario.network, scenario.settings, scenario.terrain)
    return layers_at(model, grid.lats[rows], grid.lons[columns], threads)


def warm_up(*methods: str) -> None:
    """Compile those methods' kernels, or load them from disk. "aloft" is the 3-D solver; no name means all,
    with those for sensors that miss strokes and the paths over a terrain.
    """
    # The types alone matter. The bound's model has no noise, which would take a second to make.
    model = build_model(PRESETS["rectangle9"].network, Settings(method="bound"))
    for method in methods or (*METHODS, "aloft"):
        aloft = method == "aloft"
        layers_at(model._replace(method=METHODS.index("weighted" if aloft else method), aloft=aloft), [], [])
    if not methods:
        for aloft, number in product((False, True), (WEIGHTED, BOUND)):
            layers_at(model._replace(method=number, aloft=aloft, missing=True), [], [])
        sea = Terrain(np.zeros((2, 2), np.float32), 38, 115, 2)
        trace_paths(sea, PRESETS["rectangle9"].network, Settings(), [39], [116])
