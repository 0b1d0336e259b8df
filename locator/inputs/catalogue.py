"""Where lightning has fallen, and how much of it lies in each cell of a grid."""

import re
import unicodedata
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from locator.caching import SizedCache
from locator.earth import Floats, lon_span
from locator.inputs.grid import Grid
from locator.inputs.missed_strokes import MissedStrokes
from locator.inputs.region import Region
from locator.messages import InputError, gettext_noop

# An area's bounds are cut into this many boxes a side. Only strokes in boxes on its border are tested one by one.
BOXES_A_SIDE = 96
CACHE_BYTES = 16 * 2**20
# What a catalogue may keep of each stroke beside its position, and in which type.
STROKE_ARRAYS = {
    "times": "datetime64[ns]",
    "currents_ka": "float32",
    "semi_major_km": "float32",
    "semi_minor_km": "float32",
    "ellipse_angle_deg": "float32",
    "sensor_counts": "uint8",
    "sensor_bits": "uint8",
}
# The array that stands for each thing that a catalogue may hold.
CONTENTS = {
    "time": "times",
    "current": "currents_ka",
    "ellipse": "semi_major_km",
    "sensor_count": "sensor_counts",
    "sensor_names": "sensor_bits",
}


def sensor_key(name: object) -> str:
    """What two spellings of a sensor's name or number share: 42, "042" and "42.0" all give "42"."""
    text = " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())
    return number[1] if (number := re.fullmatch(r"0*(\d+)(?:\.0*)?", text)) else text


@dataclass(frozen=True, eq=False)
class StrokeCounts:
    """An area's strokes laid over a grid: the cells that hold any, how many each holds, and how many it has in all.

    Where missed strokes are allowed for, these are not whole numbers.
    """

    cells: NDArray[np.intp]
    counts: NDArray[Any]
    total: Any

    def within(self, cells: NDArray[np.bool_]) -> int:
        return int(self.counts[cells.ravel()[self.cells]].sum())

    def share(self, cells: NDArray[np.bool_]) -> float | None:
        """Of the strokes, in those cells of the grid. None where the area has no strokes."""
        return float(self.counts[cells.ravel()[self.cells]].sum() / self.total) if self.total else None

    def raster(self, grid: Grid) -> Floats:
        counts = np.zeros(grid.size)
        counts[self.cells] = self.counts
        return counts.reshape(grid.shape)


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Located strokes, in WGS-84 degrees. It shows where the old network found strokes, so it undercounts its gaps.

    `lats` and `lons` are kept from south to north. `id` is that under which a service stores it. `name` and `period`,
    the first and last day, are for reports, and so is `stroke_types`: "ground", "cloud", "both", or "" if unknown.

    The other arrays are optional, and are put in the same order. An unknown value is NaT, NaN, or a count of 0.
    `times` go by the file's own clock. The ellipse is the one that holds half of the fixes. A count that equals
    `sensor_count_cap` means that many or more. `sensor_bits` is `np.packbits(reported, axis=1)`, where `reported` has
    a row for each stroke and a column for each of `sensor_names`.
    """

    lats: Floats = field(repr=False)
    lons: Floats = field(repr=False)
    _: KW_ONLY
    id: str | None = None
    name: str = ""
    period: tuple[str, str] | None = None
    stroke_types: str = ""
    times: NDArray[np.datetime64] | None = field(default=None, repr=False)
    currents_ka: NDArray[np.float32] | None = field(default=None, repr=False)
    semi_major_km: NDArray[np.float32] | None = field(default=None, repr=False)
    semi_minor_km: NDArray[np.float32] | None = field(default=None, repr=False)
    ellipse_angle_deg: NDArray[np.float32] | None = field(default=None, repr=False)
    sensor_counts: NDArray[np.uint8] | None = field(default=None, repr=False)
    sensor_count_cap: int | None = None
    sensor_names: tuple[str, ...] = ()
    sensor_bits: NDArray[np.uint8] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        lats, lons = np.asarray(self.lats, float), np.asarray(self.lons, float)
        if lats.ndim != 1 or lats.shape != lons.shape or not len(lats):
            message = gettext_noop("A catalogue needs at least one stroke, with a latitude and a longitude for each.")
            raise InputError("catalogue", "invalid", message)
        if not (np.abs(lats).max() <= 90 and np.abs(lons).max() <= 180):
            message = gettext_noop("A catalogue's latitudes must lie within ±90°, and its longitudes within ±180°.")
            raise InputError("catalogue", "out_of_range", message)
        arrays: dict[str, NDArray[Any]] = {"lats": lats, "lons": lons}
        for name, dtype in STROKE_ARRAYS.items():
            if getattr(self, name) is not None:
                arrays[name] = np.asarray(getattr(self, name), dtype)
                width = ((len(self.sensor_names) + 7) // 8,) if name == "sensor_bits" else ()
                if arrays[name].shape != (len(lats), *width):
                    message = gettext_noop("A catalogue's %(name)s must have one entry for each stroke.")
                    raise InputError("catalogue", "invalid", message, name=name)
        if "sensor_bits" in arrays and "sensor_counts" not in arrays:
            arrays["sensor_counts"] = np.bitwise_count(arrays["sensor_bits"]).sum(axis=1).clip(0, 255).astype(np.uint8)
        order = np.argsort(lats)
        for name, values in arrays.items():
            object.__setattr__(self, name, values[order])
            getattr(self, name).flags.writeable = False
        object.__setattr__(self, "sensor_names", tuple(map(str, self.sensor_names)))

    @property
    def holds(self) -> tuple[str, ...]:
        """Which of "time", "current", "ellipse", "sensor_count" and "sensor_names" it has."""
        return tuple(content for content, name in CONTENTS.items() if getattr(self, name) is not None)

    def reported(self, rows: Any = slice(None)) -> NDArray[np.bool_]:
        """For each of those strokes and each of `sensor_names`, whether the sensor reported the stroke."""
        if self.sensor_bits is None:
            raise InputError("catalogue", "invalid", gettext_noop("The catalogue does not name each stroke's sensors."))
        return np.unpackbits(self.sensor_bits[rows], axis=-1, count=len(self.sensor_names)).view(bool)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north. East may pass 180°."""
        degrees = np.flatnonzero(np.bincount((self.lons + 180).astype(np.intp))) - 180.0
        start = lon_span(degrees, degrees)[0]
        around = np.where(self.lons < start, self.lons + 360, self.lons)
        return float(around.min()), float(self.lats[0]), float(around.max()), float(self.lats[-1])

    def on(self, grid: Grid, region: Region | None = None, missed: MissedStrokes | None = None) -> StrokeCounts:
        """The strokes in the region, or all of them. Those beyond the grid count towards the total alone."""
        outline = region.geometry.wkb if region else None
        counts: StrokeCounts = self._cache.get((grid, outline, missed), lambda: self._count(grid, region, missed))
        return counts

    def inside(self, region: Region) -> NDArray[np.bool_]:
        """For each stroke, whether it lies in the region."""
        outline = region.geometry.wkb
        bits = self._cache.get(outline, lambda: np.packbits(self._inside(shapely.from_wkb(outline))))
        return np.unpackbits(bits, count=len(self.lats)).view(bool)

    @cached_property
    def _cache(self) -> SizedCache[Any]:
        # Previews ask about the same region many times a second, though not always on the same grid.
        return SizedCache(
            CACHE_BYTES, lambda kept: 2**17 + (2 * kept.cells.nbytes if isinstance(kept, StrokeCounts) else kept.nbytes)
        )

    def _count(self, grid: Grid, region: Region | None, missed: MissedStrokes | None) -> StrokeCounts:
        lats, lons = self.lats, self.lons
        if region:
            inside = np.flatnonzero(self.inside(region))
            lats, lons = lats[inside], lons[inside]
        (rows, columns), (west, south, _, north), step, slack = grid.shape, grid.edges, grid.step_deg, 1e-9
        band = slice(*np.searchsorted(lats, [south - slack, north + slack]))
        row = np.clip((lats[band] - (grid.south - step / 2 - slack)) / step, 0, rows - 1).astype(np.intp)
        along = lons[band] - (west - slack)
        column = ((along - 360 * np.floor(along / 360)) / step).astype(np.intp)
        weights, on_grid = missed.weights(lats, lons) if missed else None, column < columns
        counts = np.bincount((row * columns + column)[on_grid], None if weights is None else weights[band][on_grid])
        cells = np.flatnonzero(counts)
        return StrokeCounts(cells, counts[cells], len(lats) if weights is None else weights.sum())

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
