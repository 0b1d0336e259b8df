"""Which cells count as covered, and whether the grid cuts them off."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike, NDArray

from locator.earth import Floats
from locator.inputs.grid import Grid
from locator.inputs.layers import is_error
from locator.inputs.region import Patch
from locator.inputs.settings import Settings
from locator.kernels.model import Singles

# An efficiency that is 0.2 short weighs as much as an error that is e times too large.
EFFICIENCY_WEIGHT = 5
# What a cell fails for, by its number in `shortfall`.
REASONS = (None, "error", "efficiency", "both")


@dataclass(frozen=True)
class Coverage:
    """The cells that meet the target at a threshold. Where `clipped`, they reach the grid's edge: read "at least".

    `stroke_fraction` is the share of a catalogue's strokes in those cells: of those in the region, where there is one.
    `corrected_stroke_fraction` is the same, allowing for the strokes that the catalogue's network missed.
    The shares that fail for their error alone, their efficiency alone, and both are of the region, or else of the grid.
    """

    threshold_km: float
    area_km2: float
    equivalent_radius_km: float
    clipped: bool
    region_fraction: float | None
    stroke_fraction: float | None = None
    _: KW_ONLY
    fails_error_fraction: float | None = None
    fails_efficiency_fraction: float | None = None
    fails_both_fraction: float | None = None
    corrected_stroke_fraction: float | None = None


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
        settings.error_layer: threshold_km,
        "vertical_error_km": settings.aloft and settings.max_vertical_error_km,
        "detection_efficiency": settings.min_efficiency,
        "flash_efficiency": settings.min_flash_efficiency,
    }
    return [Requirement(layer, limit) for layer, limit in limits.items() if limit]


def covered(layers: Mapping[str, Singles], settings: Settings, threshold_km: float) -> NDArray[np.bool_]:
    return reduce(np.logical_and, (one.met(layers) for one in requirements(settings, threshold_km)))


def counts_efficiency(settings: Settings) -> bool:
    return not all(one.is_error for one in requirements(settings, 1))


def shortfall(layers: Mapping[str, Singles], settings: Settings, threshold_km: float) -> NDArray[np.uint8]:
    """Each cell's place in `REASONS`: 0 where it is covered. A cell that cannot be located fails for its error."""
    failures = (~one.met(layers) * np.uint8(1 if one.is_error else 2) for one in requirements(settings, threshold_km))
    return reduce(np.bitwise_or, failures)


def failing_shares(reasons: NDArray[np.uint8], grid: Grid, region: Patch | None) -> dict[str, float]:
    """The members of `Coverage`, from a `shortfall` in the grid's shape."""
    areas_km2 = grid.cell_areas_km2[:, 0]

    def share(cells: NDArray[np.bool_]) -> float:
        return region.share(cells) if region else float(cells.mean(axis=1) @ areas_km2 / areas_km2.sum())

    return {f"fails_{reason}_fraction": share(reasons == code) for code, reason in enumerate(REASONS) if reason}


def passes(district_fraction: float, settings: Settings) -> bool:
    """Sums of cell areas leave a whole district a hair short of 1."""
    return district_fraction >= settings.min_district_fraction - 1e-9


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
