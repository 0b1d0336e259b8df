"""The scenario that a preview computes in place of the real one."""

import math
from dataclasses import replace

from locator.computing.cost import estimated_seconds
from locator.earth import wrap_lon
from locator.inputs.grid import Grid
from locator.inputs.parameters import PARAMETERS
from locator.inputs.scenario import Scenario

MOST_CELLS, LEAST_CELLS = 6400, 100
MOST_TRIALS, LEAST_TRIALS = 256, 32
CORE_SECONDS = 0.04


def roughened(scenario: Scenario) -> Scenario:
    """The same method over the same ground, with fewer trials and cells."""
    settings = replace(scenario.settings, trials=min(scenario.settings.trials, MOST_TRIALS))
    rough = replace(scenario, grid=_coarsened(scenario.grid, MOST_CELLS), settings=settings)
    seconds = estimated_seconds(rough)
    while seconds > CORE_SECONDS and settings.trials >= 2 * LEAST_TRIALS and settings.method != "bound":
        settings, seconds = replace(settings, trials=settings.trials // 2), seconds / 2
    # Cells matter more than trials, so they give way later.
    cells = max(rough.grid.size * min(3 * CORE_SECONDS / seconds, 1), LEAST_CELLS)
    return replace(rough, grid=_coarsened(rough.grid, cells), settings=settings)


def _coarsened(grid: Grid, cells: float) -> Grid:
    """About that many cells, whose outer edges stay as near as they can, so that clipped areas stay comparable."""
    if grid.size <= cells:
        return grid
    west, south, east, north = grid.edges
    longer = max(east - west, north - south)
    along = min(math.floor(max(grid.shape) * math.sqrt(cells / grid.size)), int(cells))
    step = min(longer / max(along, 1), PARAMETERS["grid.step_deg"].maximum)

    def centres(low: float, high: float) -> tuple[float, float]:
        half = (max(round((high - low) / step), 1) - 1) * step / 2
        return (low + high) / 2 - half, (low + high) / 2 + half

    (south, north), (west, east) = centres(south, north), centres(west, east)
    return Grid(south, north, wrap_lon(west), wrap_lon(east), step)
