"""The grid that would hold a clipped area."""

import math
from dataclasses import replace

import numpy as np
import shapely

from locator.computing.engine import build_model, layers_at
from locator.ground.paths import antenna_altitudes_m
from locator.inputs.grid import Grid, round_step
from locator.inputs.layers import LAYERS
from locator.inputs.network import Network
from locator.inputs.parameters import PARAMETERS
from locator.inputs.region import Region
from locator.inputs.scenario import Scenario
from locator.inputs.settings import Settings
from locator.kernels.model import Model
from locator.results.coverage import covered, open_sides

PROBE_TRIALS = 64
PROBES_A_SIDE = 300
# The probe has few trials, so it asks for errors this far above the threshold.
MARGIN = 1.15
GROWTH = 0.1
# A wider grid keeps its step until it would have more cells than this, or than it had.
ROOMY_CELLS = 80_000


def widened(scenario: Scenario, threshold_km: float | None) -> Grid:
    """A grid that holds the scenario's own, its region and key places and, given a threshold, the area covered at it.

    Each side moves out until nothing along it is covered, which takes only the cells of the rim.
    """
    grid, settings = scenario.grid, scenario.settings
    box = {"south": grid.south, "north": grid.lats[-1], "west": grid.west, "east": grid.lons[-1]}
    places = [shapely.multipoints(shapely.get_coordinates(one.geometry)) for one in settings.key_places or ()]
    areas = [scenario.region] * bool(scenario.region) + [Region(place) for place in places]
    for west, south, east, north in (area.measured_bounds for area in areas if area):
        turn = 360 * round((box["west"] + box["east"] - west - east) / 720)
        box["south"], box["north"] = min(box["south"], south), max(box["north"], north)
        box["west"], box["east"] = min(box["west"], west + turn), max(box["east"], east + turn)
    wider = _grid_over(box, grid)
    if threshold_km is None:
        return wider
    model = build_model(
        scenario.network, replace(settings, trials=min(settings.trials, PROBE_TRIALS)), scenario.terrain
    )
    while touched := _covered_sides(model, settings, wider, MARGIN * threshold_km):
        for side in touched:
            span = box["north"] - box["south"] if side in ("south", "north") else box["east"] - box["west"]
            box[side] += max(GROWTH * span, wider.step_deg) * (1 if side in ("north", "east") else -1)
        wider = _grid_over(box, grid)
    return wider


def over_smooth_earth(scenario: Scenario) -> Scenario:
    """With its stations at their heights, but no terrain to delay or hide a signal. It covers at least as much, and
    has no paths to trace."""
    if scenario.terrain is None:
        return scenario
    heights_m = antenna_altitudes_m(scenario.terrain, scenario.network).clip(max=PARAMETERS["altitude_m"].maximum)
    stations = [replace(one, altitude_m=float(m)) for one, m in zip(scenario.network, heights_m, strict=True)]
    return replace(scenario, network=Network(stations), terrain=None)


def _covered_sides(model: Model, settings: Settings, grid: Grid, threshold_km: float) -> list[str]:
    centres = np.broadcast_arrays(grid.lats[:, None], grid.lons)
    rims = {side: np.array([axis[index] for axis in centres]) for side, index in open_sides(grid).items()}
    probes = [rim[:, :: math.ceil(rim.shape[1] / PROBES_A_SIDE)] for rim in rims.values()]
    if not probes:
        return []
    lats, lons = np.hstack(probes)
    cells = covered(dict(zip(LAYERS, layers_at(model, lats, lons), strict=True)), settings, threshold_km)
    sides = np.repeat(list(rims), [probe.shape[1] for probe in probes])
    return [side for side in rims if cells[sides == side].any()]


def _grid_over(box: dict[str, float], original: Grid) -> Grid:
    south, north, west, east = (float(box[side]) for side in ("south", "north", "west", "east"))
    step = original.step_deg
    while (grid := Grid.covering(south, north, west, east, step)).size > max(original.size, ROOMY_CELLS):
        step = round_step(step * 1.25)
    return grid
