"""Whether a terrain is fit for a map: fine enough, and under the stations and their paths."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from locator.ground.paths import range_of, uses_paths
from locator.inputs.scenario import Scenario
from locator.inputs.terrain import Terrain
from locator.kernels.geodesy import POSITION, UP, frames_at
from locator.messages import gettext_noop

COARSEST_ARCSEC = 30.01
MOST_NAMES = 5
CELLS, PATHS, POINTS_A_PATH = 500, 3000, 12

TEMPLATES = {
    "terrain_misses_network": gettext_noop(
        "The terrain misses the network: no station stands on it. It spans latitudes %(south)s to %(north)s and "
        "longitudes %(west)s to %(east)s. Use heights that hold the stations and the region."
    ),
    "stations_off_terrain": gettext_noop(
        "The terrain has no heights at %(count)s station(s): %(names)s. Hills near them are left out, so the "
        "figures cannot be trusted. Add heights that reach them."
    ),
    "paths_leave_terrain": gettext_noop(
        "About %(percent)s%% of the paths to the stations leave the terrain. Hills beyond it are left out, so the "
        "figures there cannot be trusted. Add heights, or map a smaller area."
    ),
    "terrain_coarse": gettext_noop(
        "The terrain's heights are %(step_arcsec)s″ apart. Past 30″ they miss the ridges that delay or hide a "
        "signal, so the terrain's effect cannot be trusted. Use finer heights."
    ),
    "terrain_unused": gettext_noop(
        "Signals from sources aloft pass over the terrain, so it only sets the stations' heights. Switch on the VHF "
        "model to see its shadows."
    ),
}


def shortcomings(scenario: Scenario, counted: NDArray[np.bool_]) -> Iterator[tuple[str, dict[str, str]]]:
    """The code and params of each warning. `counted` marks the grid's cells whose paths matter."""
    terrain, network = scenario.terrain, scenario.network
    if terrain is None:
        return
    off = np.flatnonzero(~terrain.holds(network.lats, network.lons)).tolist()
    if len(off) == len(network):
        yield "terrain_misses_network", {side: f"{degrees:.2f}°" for side, degrees in terrain.bounds.items()}
    elif off:
        names = [network.label_of(index) for index in off[:MOST_NAMES]] + ["…"] * (len(off) > MOST_NAMES)
        yield "stations_off_terrain", {"count": str(len(off)), "names": ", ".join(names)}
    if not uses_paths(scenario.settings):
        yield "terrain_unused", {}
        return
    if len(off) < len(network) and (share := _share_leaving(scenario, terrain, counted)):
        yield "paths_leave_terrain", {"percent": f"{max(100 * share, 1):.0f}"}
    if terrain.step_arcsec > COARSEST_ARCSEC:
        yield "terrain_coarse", {"step_arcsec": f"{terrain.step_arcsec:.4g}"}


def _share_leaving(scenario: Scenario, terrain: Terrain, counted: NDArray[np.bool_]) -> float:
    """From a fixed sample of the paths that are in range."""
    grid, network, random = scenario.grid, scenario.network, np.random.default_rng(0)
    cells = np.flatnonzero(counted)
    rows, columns = np.divmod(random.choice(cells, min(len(cells), CELLS), replace=False), grid.shape[1])
    ends, starts = frames_at(grid.lats[rows], grid.lons[columns]), frames_at(network.lats, network.lons)
    chords_km = np.linalg.norm(ends[:, None, POSITION] - starts[:, POSITION], axis=2)
    pairs = np.argwhere(chords_km <= [range_of(station, scenario.settings) for station in network])
    if not len(pairs):
        return 0.0
    end, start = random.permutation(pairs)[:PATHS].T
    share = np.linspace(0, 1, POINTS_A_PATH)[:, None, None]
    x, y, z = ((1 - share) * starts[start, UP] + share * ends[end, UP]).T
    held = terrain.holds(np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x)))
    return float(1 - held.all(axis=1).mean())
