"""Where lightning has fallen, and how much of it lies in each cell of a grid."""

from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from locator.caching import SizedCache
from locator.earth import Floats, lon_span
from locator.inputs.grid import Grid
from locator.inputs.region import Region
from locator.messages import InputError, gettext_noop

# An area's bounds are cut into this many boxes a side. Only strokes in boxes on its border are tested one by one.
BOXES_A_SIDE = 96
CACHE_BYTES = 16 * 2**20


@dataclass(frozen=True, eq=False)
class StrokeCounts:
    """An area's strokes laid over a grid: the cells that hold any, how many each holds, and how many it has in all."""

    cells: NDArray[np.intp]
    counts: NDArray[np.intp]
    total: int

    def within(self, cells: NDArray[np.bool_]) -> int:
        return int(self.counts[cells.ravel()[self.cells]].sum())

    def share(self, cells: NDArray[np.bool_]) -> float | None:
        """Of the strokes, in those cells of the grid. None where the area has no strokes."""
        return self.within(cells) / self.total if self.total else None

    def raster(self, grid: Grid) -> Floats:
        counts = np.zeros(grid.size)
        counts[self.cells] = self.counts
        return counts.reshape(grid.shape)


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Located strokes, in WGS-84 degrees. It shows where the old network found strokes, so it undercounts its gaps.

    `lats` and `lons` are kept from south to north. `id` is that under which a service stores it. `name` and `period`,
    the first and last day, are for reports.
    """

    lats: Floats = field(repr=False)
    lons: Floats = field(repr=False)
    _: KW_ONLY
    id: str | None = None
    name: str = ""
    period: tuple[str, str] | None = None

    def __post_init__(self) -> None:
        lats, lons = np.asarray(self.lats, float), np.asarray(self.lons, float)
        if lats.ndim != 1 or lats.shape != lons.shape or not len(lats):
            message = gettext_noop("A catalogue needs at least one stroke, with a latitude and a longitude for each.")
            raise InputError("catalogue", "invalid", message)
        if not (np.abs(lats).max() <= 90 and np.abs(lons).max() <= 180):
            message = gettext_noop("A catalogue's latitudes must lie within ±90°, and its longitudes within ±180°.")
            raise InputError("catalogue", "out_of_range", message)
        order = np.argsort(lats)
        for name, values in (("lats", lats[order]), ("lons", lons[order])):
            values.flags.writeable = False
            object.__setattr__(self, name, values)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north. East may pass 180°."""
        degrees = np.flatnonzero(np.bincount((self.lons + 180).astype(np.intp))) - 180.0
        start = lon_span(degrees, degrees)[0]
        around = np.where(self.lons < start, self.lons + 360, self.lons)
        return float(around.min()), float(self.lats[0]), float(around.max()), float(self.lats[-1])

    def on(self, grid: Grid, region: Region | None = None) -> StrokeCounts:
        """The strokes in the region, or all of them. Those beyond the grid count towards the total alone."""
        outline = region.geometry.wkb if region else None
        counts: StrokeCounts = self._cache.get((grid, outline), lambda: self._count(grid, outline))
        return counts

    @cached_property
    def _cache(self) -> SizedCache[Any]:
        # Previews ask about the same region many times a second, though not always on the same grid.
        return SizedCache(
            CACHE_BYTES, lambda kept: 2**17 + (2 * kept.cells.nbytes if isinstance(kept, StrokeCounts) else kept.nbytes)
        )

    def _count(self, grid: Grid, outline: bytes | None) -> StrokeCounts:
        lats, lons = self.lats, self.lons
        if outline:
            bits = self._cache.get(outline, lambda: np.packbits(self._inside(shapely.from_wkb(outline))))
            inside = np.flatnonzero(np.unpackbits(bits).view(bool))
            lats, lons = lats[inside], lons[inside]
        (rows, columns), (west, south, _, north), step, slack = grid.shape, grid.edges, grid.step_deg, 1e-9
        band = slice(*np.searchsorted(lats, [south - slack, north + slack]))
        row = np.clip((lats[band] - (grid.south - step / 2 - slack)) / step, 0, rows - 1).astype(np.intp)
        along = lons[band] - (west - slack)
        column = ((along - 360 * np.floor(along / 360)) / step).astype(np.intp)
        counts = np.bincount((row * columns + column)[column < columns])
        cells = np.flatnonzero(counts)
        return StrokeCounts(cells, counts[cells], len(lats))

    def _inside(self, geometry: Any) -> NDArray[np.bool_]:
        """The border belongs to the area. The geometry gets prepared, so no other thread may be using it."""
        west, south, east, north = geometry.bounds
        first, last = np.searchsorted(self.lats, south), np.searchsorted(self.lats, north, "right")
        near = first + np.flatnonzero((self.lons[first:last] >= west) & (self.lons[first:last] <= east))
        shapely.prepare(geometry)
        inside = np.zeros(len(self.lats), bool)
        if len(near) > 4 * BOXES_A_SIDE**2:
            width, height = (east - west) / BOXES_A_SIDE, (north - south) / BOXES_A_SIDE
            y, x = np.indices((BOXES_A_SIDE + 1,) * 2)
            x, y = west + x * width, south + y * height
            boxes = shapely.box(x - 1e-9, y - 1e-9, x + width + 1e-9, y + height + 1e-9)
            box = (
                ((self.lats[near] - south) / height).astype(np.intp),
                ((self.lons[near] - west) / width).astype(np.intp),
            )
            within = shapely.contains_properly(geometry, boxes)
            inside[near] = within[box]
            near = near[(shapely.intersects(geometry, boxes) & ~within)[box]]
        inside[near] = shapely.intersects_xy(geometry, self.lons[near], self.lats[near])
        return inside
