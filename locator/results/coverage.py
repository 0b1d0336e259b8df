"""Which cells count as covered, and whether the grid cuts them off."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike, NDArray

from locator.earth import Floats
from locator.inputs.grid import Grid
from locator.inputs.layers import is_error
from locator.inputs.settings import Settings
from locator.kernels.model import Singles

# An efficiency that is 0.2 short weighs as much as an error that is e times too large.
EFFICIENCY_WEIGHT = 5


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


@dataclass(frozen=True)
class Requirement:
    """A covered cell has an error under the limit, or an efficiency that reaches it."""

    layer: str
    limit: float

    @property
    def is_error(self) -> bool:
        return is_error(self.layer)

    def met(self, layers: Mapping[str, Singles]) -> NDArray[np.bool_]:
        return layers[self.layer] < self.limit if self.is_error else layers[self.layer] >= self.limit

    def excess(self, values: ArrayLike) -> Floats:
        """Negative where it is met, and smooth: for lines between cells, and for searches."""
        values = np.asarray(values, dtype=float)
        if self.is_error:
            return np.asarray(np.log(np.maximum(values, 1e-30) / self.limit))
        return EFFICIENCY_WEIGHT * (self.limit - values)


def requirements(settings: Settings, threshold_km: float) -> list[Requirement]:
    """All that a covered cell must meet, the location error first. Nothing else defines "covered"."""
    limits = {
        "mean_error_km": threshold_km,
        "vertical_error_km": settings.aloft and settings.max_vertical_error_km,
        "detection_efficiency": settings.min_efficiency,
    }
    return [Requirement(layer, limit) for layer, limit in limits.items() if limit]


def covered(layers: Mapping[str, Singles], settings: Settings, threshold_km: float) -> NDArray[np.bool_]:
    return reduce(np.logical_and, (one.met(layers) for one in requirements(settings, threshold_km)))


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
