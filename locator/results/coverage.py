"""Which cells count as covered, and whether the grid cuts them off."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from locator.inputs.grid import Grid
from locator.inputs.settings import Settings
from locator.kernels.model import Singles


@dataclass(frozen=True)
class Coverage:
    """The cells whose mean error is under a threshold. Where `clipped`, they reach the grid's edge: read "at least".

    `stroke_fraction` is the share of a catalogue's strokes in those cells: of those in the region, where there is one.
    """

    threshold_km: float
    area_km2: float
    equivalent_radius_km: float
    clipped: bool
    region_fraction: float | None
    stroke_fraction: float | None = None


def covered(layers: Mapping[str, Singles], settings: Settings, threshold_km: float) -> NDArray[np.bool_]:
    cells = layers["mean_error_km"] < threshold_km
    if settings.min_efficiency is not None:
        cells &= layers["detection_efficiency"] >= settings.min_efficiency
    if settings.aloft and settings.max_vertical_error_km:
        cells &= layers["vertical_error_km"] <= settings.max_vertical_error_km
    return cells


def open_sides(grid: Grid) -> dict[str, tuple[int | slice, int | slice]]:
    """The index of each side that has more of the Earth beyond it."""
    west, south, east, north = grid.edges
    everything, step = slice(None), grid.step_deg
    sides: dict[str, tuple[int | slice, int | slice]] = {}
    if south - step / 2 >= -90:
        sides["south"] = (0, everything)
    if north + step / 2 <= 90:
        sides["north"] = (-1, everything)
    if east - west + step <= 360 + 1e-6 * step:
        sides |= {"west": (everything, 0), "east": (everything, -1)}
    return sides


def touched_sides(cells: NDArray[np.bool_], grid: Grid) -> list[str]:
    return [side for side, index in open_sides(grid).items() if cells[index].any()]
