"""A scenario in pieces that any process can compute, in any order, with the same result."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from locator.cost import sample_costs
from locator.engine import build_model, layers_at
from locator.error_map import ErrorMap
from locator.kernels.model import Singles
from locator.layers import LAYERS
from locator.presets import PAPER_GRID, PRESETS
from locator.scenario import Scenario
from locator.settings import Settings

TILE_SECONDS = 1.5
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
    return layers_at(build_model(scenario.network, scenario.settings), grid.lats[rows], grid.lons[columns], threads)


def assemble(scenario: Scenario, parts: Iterable[Singles]) -> ErrorMap:
    """From the results of all tiles, in their order."""
    layers, filled = np.empty((len(LAYERS), scenario.grid.size), np.float32), 0
    for part in parts:
        layers[:, filled : filled + part.shape[1]] = part
        filled += part.shape[1]
    if filled != scenario.grid.size:
        raise ValueError(f"The tiles hold {filled} of the grid's {scenario.grid.size} cells.")
    return ErrorMap(scenario, dict(zip(LAYERS, layers.reshape(-1, *scenario.grid.shape), strict=True)))


def warm_up() -> None:
    """Compile the kernels of all three methods, or load them from disk."""
    compute_tile(Scenario(PRESETS["rectangle5"].network, PAPER_GRID, Settings()), range(1))
