"""Grids that hold a covered area and resolve it, for studies that were given none."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from locator.computing.engine import build_model, layers_at
from locator.earth import KM_PER_DEG, Floats, lon_span
from locator.inputs.grid import Grid, round_step
from locator.inputs.key_places import KeyPlace
from locator.inputs.layers import LAYERS
from locator.inputs.network import Network
from locator.inputs.region import Region
from locator.inputs.scenario import Scenario, default_grid
from locator.inputs.settings import Settings
from locator.inputs.terrain import Terrain
from locator.results.coverage import covered
from locator.results.widening import MARGIN, widened

PROBE_TRIALS, PROBES_A_SIDE, MOST_ZOOMS = 32, 64, 4
MOST_CELLS = 40_000
# The area that a study measures has at least this many cells a side, whatever else the grid holds.
LEAST_CELLS_A_SIDE = 70


class Box(NamedTuple):
    """East may pass 180°."""

    south: float
    north: float
    west: float
    east: float

    @classmethod
    def of_region(cls, region: Region) -> "Box":
        west, south, east, north = region.bounds
        return cls(south, north, west, east)

    @classmethod
    def of_place(cls, place: KeyPlace) -> "Box":
        lons, lats = shapely.get_coordinates(place.geometry).T
        return cls.of_points(lats, lons)

    @classmethod
    def of_grid(cls, grid: Grid) -> "Box":
        return cls(grid.south, float(grid.lats[-1]), grid.west, float(grid.lons[-1]))

    @classmethod
    def of_points(cls, lats: Floats, lons: Floats) -> "Box":
        return cls(float(lats.min()), float(lats.max()), *lon_span(lons, lons))

    @classmethod
    def union(cls, boxes: Iterable["Box | None"]) -> "Box":
        souths, norths, wests, easts = zip(*filter(None, boxes), strict=True)
        return cls(min(souths), max(norths), *lon_span(wests, easts))

    @property
    def side_deg(self) -> float:
        """Of the square of the same size."""
        return math.sqrt((self.north - self.south) * (self.east - self.west))

    def padded(self, share: float, km: float = 0) -> "Box":
        """Wider on each side by a share of its size, and by a distance."""
        rise = share * (self.north - self.south) + km / KM_PER_DEG
        south, north = max(self.south - rise, -90), min(self.north + rise, 90)
        narrowing = max(math.cos(math.radians(max(-south, north))), 1e-9)
        run = min(share * (self.east - self.west) + km / KM_PER_DEG / narrowing, 180)
        return Box(south, north, self.west - run, self.east + run)

    def grid(self, step_deg: float | None = None) -> Grid:
        return Grid.covering(*self, step_deg)


def covered_box(
    network: Network, settings: Settings, threshold_km: float, terrain: Terrain | None = None
) -> Box | None:
    """A box with a little room around the area under the threshold, from rough maps. None if they show no such area."""
    method = "bound" if settings.method == "weighted" else settings.method
    rough = replace(settings, method=method, trials=min(settings.trials, PROBE_TRIALS))
    model = build_model(network, rough, terrain)
    box, found = (
        Box.of_grid(
            widened(Scenario(network, default_grid(network, rough, None), rough, terrain=terrain), threshold_km)
        ),
        None,
    )
    for _ in range(MOST_ZOOMS):
        grid = box.grid(round_step(box.side_deg / PROBES_A_SIDE))
        lats, lons = (axis.ravel() for axis in np.meshgrid(grid.lats, grid.lons, indexing="ij"))
        cells = covered(dict(zip(LAYERS, layers_at(model, lats, lons), strict=True)), rough, MARGIN * threshold_km)
        if not cells.any():
            break
        room, lats, lons = 2 * grid.step_deg, lats[cells], lons[cells]
        found = Box(*map(float, (lats.min() - room, lats.max() + room, lons.min() - room, lons.max() + room)))
        if found.side_deg > box.side_deg / 2:
            break
        box = found
    return found


def study_grid(
    networks: Sequence[Network],
    settings: Settings,
    region: Region | None,
    threshold_km: float,
    terrain: Terrain | None = None,
) -> Grid:
    """One grid for all these layouts, fine enough for the region or, without one, the area under the threshold.

    It also holds the stations and the areas under the other thresholds, as far as that takes no more than MOST_CELLS.
    """
    if region and region.districts is not None:
        return default_grid(networks[0], settings, region)
    if region:
        measured = Box.union([Box.of_region(region), *map(Box.of_place, settings.key_places or ())])
    elif boxes := [box for network in networks if (box := covered_box(network, settings, threshold_km, terrain))]:
        measured = Box.union(boxes).padded(0.03)
    else:
        return default_grid(networks[0], settings, None)
    stations = [Box.of_points(network.lats, network.lons).padded(0.05) for network in networks]
    for widest_km in sorted(settings.thresholds_km, reverse=True):
        whole = Box.union([measured, *stations, covered_box(networks[0], settings, widest_km, terrain)]).padded(0.03)
        grid = whole.grid(min(whole.grid().step_deg, round_step(measured.side_deg / LEAST_CELLS_A_SIDE)))
        if grid.size <= MOST_CELLS:
            return grid
    return measured.padded(0.1).grid()
