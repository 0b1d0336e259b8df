"""The main job in one call."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from locator.computing.preview import roughened
from locator.computing.tiles import compute_tile, plan_tiles
from locator.inputs.catalogue import Catalogue
from locator.inputs.grid import Grid
from locator.inputs.layers import LAYERS, layers_of
from locator.inputs.network import Network
from locator.inputs.region import Region
from locator.inputs.scenario import Scenario, default_grid
from locator.inputs.settings import Settings
from locator.inputs.terrain import Terrain
from locator.kernels.model import Singles
from locator.results.error_map import ErrorMap


def evaluate(
    network: Network,
    grid: Grid | None = None,
    settings: Settings | None = None,
    *,
    region: Region | None = None,
    terrain: Terrain | None = None,
    catalogue: Catalogue | None = None,
    threads: int | None = None,
    progress: Callable[[float], object] | None = None,
) -> ErrorMap:
    """The location error of a network over a grid. Raises `InputError` for a layout that can locate nothing.

    `progress` is called with the share done, about once a second; an exception from it stops the work.
    """
    settings = settings or Settings()
    grid = grid or default_grid(network, settings, region)
    scenario = Scenario(network, grid, settings, region, terrain=terrain, catalogue=catalogue)
    return evaluate_scenario(scenario, threads, progress)


def evaluate_scenario(scenario: Scenario, threads: int | None, progress: Callable[[float], object] | None) -> ErrorMap:
    tiles = plan_tiles(scenario)

    def parts() -> Iterator[Singles]:
        for done, cells in enumerate(tiles, start=1):
            yield compute_tile(scenario, cells, threads)
            if progress:
                progress(done / len(tiles))

    return assemble(scenario, parts())


def preview(scenario: Scenario, threads: int | None = None) -> ErrorMap:
    """A quick, rough error map, for use while a station is being dragged. Its scenario says how rough."""
    rough = roughened(scenario)
    return assemble(rough, [compute_tile(rough, range(rough.grid.size), threads)])


def assemble(scenario: Scenario, parts: Iterable[Singles], depth: int = len(LAYERS)) -> ErrorMap:
    """From the results of all tiles, in their order. Layers past the first `depth` are left without values."""
    rows = [row for row, name in enumerate(LAYERS) if row < depth and name in layers_of(scenario.settings)]
    names, shape = [list(LAYERS)[row] for row in rows], scenario.grid.shape
    layers, filled = np.empty((len(names), scenario.grid.size), np.float32), 0
    for part in parts:
        layers[:, filled : filled + part.shape[1]] = part[rows]
        filled += part.shape[1]
    if filled != scenario.grid.size:
        raise ValueError(f"The tiles hold {filled} of the grid's {scenario.grid.size} cells.")
    # The other layers take no memory.
    empty = dict.fromkeys(LAYERS, np.broadcast_to(np.float32(np.nan), shape))
    return ErrorMap(scenario, empty | dict(zip(names, layers.reshape(-1, *shape), strict=True)))
