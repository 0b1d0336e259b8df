"""What a catalogue shows by itself, with no station list and no model."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from locator.audit.sample import Flags, Whole
from locator.earth import Floats, wrap_lon
from locator.inputs.catalogue import Catalogue
from locator.inputs.grid import Grid, round_step
from locator.inputs.region import Region

# A cell with fewer strokes has no figures.
LEAST_A_CELL = 5
# Cells grow until this share of the strokes lies in cells with `AMPLE_A_CELL` or more.
AMPLE_SHARE, AMPLE_A_CELL = 0.85, 12
MOST_CELLS_A_SIDE, LEAST_CELLS_A_SIDE = 50, 8
# Without a region, a map leaves out this share of the strokes on each side, since a few always lie far off.
OUTLYING = 0.005

Column = NDArray[Any] | None


@dataclass(frozen=True)
class Figures:
    """Of some located strokes. `sensors` is the mean number that reported one. None is what cannot be known."""

    sensors: float | None = None
    two_station_fraction: float | None = None
    median_current_ka: float | None = None
    median_ellipse_km: float | None = None


@dataclass(frozen=True)
class Group:
    """`key` is a district's name, or a cell's number, row by row from the south-west."""

    key: str | int | None
    strokes: int
    measured: Figures


@dataclass(frozen=True)
class Measured:
    """`whole` is the region's, or else the catalogue's. A count of `sensor_count_cap` stands for that many or more."""

    whole: Group
    districts: tuple[Group, ...]
    grid: Grid
    cells: tuple[Group, ...]
    sensor_count_cap: int | None


def measure(catalogue: Catalogue, region: Region | None = None) -> Measured:
    def group(key: str | int | None, rows: Whole) -> Group:
        columns = (catalogue.sensor_counts, catalogue.currents_ka, catalogue.semi_major_km)
        return Group(key, len(rows), figures_of(*(None if one is None else one[rows] for one in columns)))

    rows = np.flatnonzero(catalogue.inside(region)) if region else np.arange(len(catalogue.lats))
    districts = [
        group(one.name, np.flatnonzero(catalogue.inside(one.area))) for one in (region and region.districts) or ()
    ]
    grid = grid_for(catalogue.lats, catalogue.lons, region, MOST_CELLS_A_SIDE)
    cells = [group(*cell) for cell in by_cell(grid, catalogue.lats, catalogue.lons)]
    return Measured(group(None, rows), tuple(districts), grid, tuple(cells), catalogue.sensor_count_cap)


def figures_of(counts: Column, currents_ka: Column, axes_km: Column) -> Figures:
    """A count or a current of 0 is an unknown one, and an axis of 0 is one that was rounded down."""
    counts = np.empty(0, np.intp) if counts is None else counts[counts > 0]
    currents_ka = np.empty(0) if currents_ka is None else np.abs(currents_ka[np.abs(currents_ka) > 0])
    axes_km = np.empty(0) if axes_km is None else axes_km[axes_km >= 0]
    return Figures(
        rounded(counts.mean()) if len(counts) else None,
        rounded(np.mean(counts == 2)) if len(counts) else None,
        rounded(np.median(currents_ka)) if len(currents_ka) else None,
        rounded(np.median(axes_km)) if len(axes_km) else None,
    )


def rounded(value: float | np.floating, digits: int = 4) -> float:
    return float(f"{value:.{digits}g}")


def bounds_of(lats: Floats, lons: Floats) -> tuple[float, float, float, float]:
    """West, south, east and north of all but the outlying strokes. East may pass 180°."""
    middle = float(np.degrees(np.angle(np.exp(1j * np.radians(lons[:: 1 + len(lons) // 10_000])).sum())))
    around = middle + (lons - middle + 180) % 360 - 180
    (south, west), (north, east) = np.quantile([lats, around], [OUTLYING, 1 - OUTLYING], axis=1).tolist()
    return wrap_lon(west), south, wrap_lon(west) + east - west, north


def grid_for(lats: Floats, lons: Floats, region: Region | None, most_a_side: int) -> Grid:
    """Over the region, or else the strokes, with cells that are large enough to have a median."""
    west, south, east, north = region.bounds if region else bounds_of(lats, lons)
    side = max(north - south, east - west, 0.1)
    step = round_step(side / most_a_side)
    while True:
        grid, coarser = Grid.covering(south, north, west, east, step), round_step(1.3 * step)
        cells, inside = _cells_of(grid, lats, lons)
        sizes = np.bincount(cells[inside])
        if (
            sizes[sizes >= AMPLE_A_CELL].sum() >= AMPLE_SHARE * sizes.sum()
            or not step < coarser <= side / LEAST_CELLS_A_SIDE
        ):
            return grid
        step = coarser


def by_cell(grid: Grid, lats: Floats, lons: Floats) -> Iterator[tuple[int, Whole]]:
    """Each cell that has enough strokes, and their numbers."""
    cells, inside = _cells_of(grid, lats, lons)
    order = np.flatnonzero(inside)[np.argsort(cells[inside], kind="stable")]
    for strokes in np.split(order, np.flatnonzero(np.diff(cells[order])) + 1):
        if len(strokes) >= LEAST_A_CELL:
            yield int(cells[strokes[0]]), strokes


def _cells_of(grid: Grid, lats: Floats, lons: Floats) -> tuple[Whole, Flags]:
    (rows, columns), step = grid.shape, grid.step_deg
    row = np.floor((lats - grid.south) / step + 0.5).astype(np.intp)
    column = ((lons - grid.edges[0]) % 360 / step).astype(np.intp)
    return row * columns + column, (row >= 0) & (row < rows) & (column < columns)
