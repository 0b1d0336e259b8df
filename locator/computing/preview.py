"""The scenario that a preview computes in place of the real one."""

import math
from dataclasses import replace

from locator.computing.cost import estimated_seconds, tracing_seconds
from locator.earth import wrap_lon
from locator.ground.paths import uses_paths
from locator.inputs.grid import Grid
from locator.inputs.parameters import PARAMETERS
from locator.inputs.scenario import Scenario, default_grid

MOST_CELLS, LEAST_CELLS = 6400, 100
MOST_TRIALS, LEAST_TRIALS = 256, 32
CORE_SECONDS = 0.04
# Of one core over a terrain: for all stations' paths, which the first preview traces, and for one station's.
FIRST_PATHS_SECONDS, DRAGGED_PATHS_SECONDS = 2.0, 0.15


def roughened(scenario: Scenario) -> Scenario:
    """The same method over the same ground, with fewer trials and cells."""
    settings = replace(scenario.settings, trials=min(scenario.settings.trials, MOST_TRIALS))
    grid = _traceable(scenario) if scenario.terrain and uses_paths(settings) else scenario.grid
    rough = replace(scenario, grid=_coarsened(grid, MOST_CELLS), settings=settings)
    seconds = estimated_seconds(replace(rough, terrain=None))
    while seconds > CORE_SECONDS and settings.trials >= 2 * LEAST_TRIALS and settings.method != "bound":
        settings, seconds = replace(settings, trials=settings.trials // 2), seconds / 2
    # Cells matter more than trials, so they give way later.
    cells = max(rough.grid.size * min(3 * CORE_SECONDS / seconds, 1), LEAST_CELLS)
    return replace(rough, grid=_coarsened(rough.grid, cells), settings=settings)


def _traceable(scenario: Scenario) -> Grid:
    """Cells whose paths are quick to trace, and that stay as a station is dragged, so the others' paths serve."""
    network, region, grid = scenario.network, scenario.region, _coarsened(scenario.grid, MOST_CELLS)
    seconds = tracing_seconds(replace(scenario, grid=grid))
    excess = max(seconds / FIRST_PATHS_SECONDS, seconds / len(network) / DRAGGED_PATHS_SECONDS, 1)
    if (region and region.districts is not None) or scenario.grid != default_grid(network, scenario.settings, region):
        return _coarsened(grid, max(grid.size / 2 ** math.ceil(math.log2(excess)), LEAST_CELLS))
    # An automatic grid follows the stations. On multiples of a binary step, it only gains and loses cells at its edges.
    share, power = math.frexp(1.04 * grid.step_deg * math.sqrt(min(excess, grid.size / LEAST_CELLS)))
    step = min(math.ldexp(0.75 if share <= 0.75 else 1, power), PARAMETERS["grid.step_deg"].maximum)
    return Grid.covering(grid.south, float(grid.lats[-1]), grid.west, float(grid.lons[-1]), step)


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
