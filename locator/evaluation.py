"""The main job in one call."""

from collections.abc import Callable, Iterator

from locator.error_map import ErrorMap
from locator.grid import Grid
from locator.kernels.model import Singles
from locator.network import Network
from locator.region import Region
from locator.scenario import Scenario, default_grid
from locator.settings import Settings
from locator.tiles import assemble, compute_tile, plan_tiles


def evaluate(
    network: Network,
    grid: Grid | None = None,
    settings: Settings | None = None,
    *,
    region: Region | None = None,
    threads: int | None = None,
    progress: Callable[[float], object] | None = None,
) -> ErrorMap:
    """The location error of a network over a grid. Raises `InputError` for a layout that can locate nothing.

    `progress` is called with the share done, about once a second; an exception from it stops the work.
    """
    settings = settings or Settings()
    scenario = Scenario(network, grid or default_grid(network, settings, region), settings, region)
    tiles = plan_tiles(scenario)

    def parts() -> Iterator[Singles]:
        for done, cells in enumerate(tiles, start=1):
            yield compute_tile(scenario, cells, threads)
            if progress:
                progress(done / len(tiles))

    return assemble(scenario, parts())
