"""The heights of the ground, on a latitude/longitude grid."""

import hashlib
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from locator.earth import Floats, wrap_lon
from locator.inputs.parameters import finite_number
from locator.messages import InputError, gettext_noop

HIGHEST_M = 9000
# The kernels count cells across a few rows in float32.
MOST_COLUMNS = 900_000


@dataclass(frozen=True, eq=False)
class Terrain:
    """Metres above sea level, with row 0 in the south. Anything below the sea counts as 0.

    `south` and `west` are the centre of the first cell, and the columns may run on across 180°. Cells are `step_deg`
    square unless `lon_step_deg` is given. `gaps`, a mask of any shape stretched over the whole, marks where the
    heights are only stand-ins. `id` and `name` are those under which a service stores it.
    """

    heights_m: NDArray[np.float32] = field(repr=False)
    south: float
    west: float
    step_deg: float
    _: KW_ONLY
    lon_step_deg: float = 0.0
    gaps: NDArray[np.bool_] | None = field(default=None, repr=False)
    id: str | None = None
    name: str = ""

    def __post_init__(self) -> None:
        heights = np.asarray(self.heights_m, dtype=np.float32)
        if heights.ndim != 2 or min(heights.shape) < 2 or not heights.max() <= HIGHEST_M:
            raise InputError(
                "terrain",
                "invalid",
                gettext_noop("A terrain needs at least 2 × 2 heights, in metres and with no gaps."),
            )
        # The paths' cache rests on the heights staying as they are. A read-only array is trusted, to spare a copy.
        if heights.flags.writeable or not heights.flags.c_contiguous or heights.min() < 0:
            heights = np.maximum(heights, 0, order="C")
            heights.flags.writeable = False
        object.__setattr__(self, "heights_m", heights)
        object.__setattr__(self, "lon_step_deg", self.lon_step_deg or self.step_deg)
        for name in ("south", "west", "step_deg", "lon_step_deg"):
            object.__setattr__(self, name, finite_number(f"terrain.{name}", getattr(self, name)))
        rows, columns = heights.shape
        if (
            min(self.step_deg, self.lon_step_deg) <= 0
            or max(-self.south, self.south + (rows - 1) * self.step_deg) > 90 + self.step_deg
            or (columns - 2) * self.lon_step_deg > 360
            or columns > MOST_COLUMNS
        ):
            raise InputError("terrain", "out_of_range", gettext_noop("The terrain's grid does not fit on the Earth."))

    @property
    def edges(self) -> tuple[float, float, float, float]:
        """West, south, east and north of the outer cells' outer sides. East may pass 180°."""
        rows, columns = self.heights_m.shape
        west, south = wrap_lon(self.west) - self.lon_step_deg / 2, self.south - self.step_deg / 2
        return west, max(south, -90), west + columns * self.lon_step_deg, min(south + rows * self.step_deg, 90)

    @property
    def bounds(self) -> dict[str, float]:
        """The edges as a grid names them: `east` below `west` crosses 180°."""
        west, south, east, north = self.edges
        west, east = (-180, 180) if east - west >= 360 - 1e-6 else (wrap_lon(west), wrap_lon(east))
        sides = {"south": south, "north": north, "west": west, "east": east}
        return {side: round(degrees, 8) for side, degrees in sides.items()}

    @property
    def step_arcsec(self) -> float:
        """From one row to the next."""
        return round(self.step_deg * 3600, 4)

    @cached_property
    def fingerprint(self) -> str:
        """The same for the same heights in the same place."""
        place = (self.heights_m.shape, self.south, self.west, self.step_deg, self.lon_step_deg)
        digest = hashlib.sha256(repr(place).encode())
        digest.update(self.heights_m.data)
        return digest.hexdigest()

    def holds(self, lats: ArrayLike, lons: ArrayLike) -> NDArray[np.bool_]:
        """Whether it has real heights there."""
        return self.holds_cells(*self.cells_at(lats, lons))

    def heights_at(self, lats: ArrayLike, lons: ArrayLike) -> Floats:
        """Metres, bilinearly, and NaN beyond the terrain."""
        cells = self.cells_at(lats, lons)
        from scipy.ndimage import map_coordinates  # Slow to import, and most maps have no terrain.

        return np.where(self._within(*cells), map_coordinates(self.heights_m, cells, float, 1, "nearest"), np.nan)

    def known_heights_at(self, lats: ArrayLike, lons: ArrayLike) -> Floats:
        """As `heights_at`, with NaN in the gaps too."""
        return np.where(self.holds(lats, lons), self.heights_at(lats, lons), np.nan)

    def cells_at(self, lats: ArrayLike, lons: ArrayLike) -> Floats:
        """Rows and columns, which are whole at the cells' centres."""
        lat, lon = np.broadcast_arrays(np.array(lats, float, ndmin=1), np.array(lons, float, ndmin=1))
        half = (self.heights_m.shape[1] - 1) / 2 * self.lon_step_deg
        east = (lon - self.west - half + 180) % 360 - 180 + half
        return np.array([(lat - self.south) / self.step_deg, east / self.lon_step_deg])

    def holds_cells(self, rows: Floats, columns: Floats) -> NDArray[np.bool_]:
        if self.gaps is None:
            return self._within(rows, columns)
        row, column = (
            np.clip((cell + 0.5) * coarse / size, 0, coarse - 1).astype(int)
            for cell, coarse, size in zip((rows, columns), self.gaps.shape, self.heights_m.shape, strict=True)
        )
        return np.asarray(self._within(rows, columns) & ~self.gaps[row, column])

    def _within(self, rows: Floats, columns: Floats) -> NDArray[np.bool_]:
        height, width = self.heights_m.shape
        return np.asarray((rows >= -0.5) & (rows <= height - 0.5) & (columns >= -0.5) & (columns <= width - 0.5))
