"""A terrain as shaded relief."""

import numpy as np

from locator.earth import KM_PER_DEG, Floats
from locator.inputs.terrain import Terrain
from locator.kernels.model import Singles

# Slopes flatten as pixels grow, so beyond this size heights are stretched by the square root of the excess.
TRUE_PIXEL_M = 40
LEVEL = float(np.sqrt(0.5))


def hillshade(terrain: Terrain, edges: tuple[float, float, float, float], width: int, height: int) -> Singles:
    """Brightness from 0 to 1 in light from 45° up in the north-west: `LEVEL` on flat ground, NaN without heights.

    The picture is regular in latitude and longitude between `edges` (west, south, east, north), with row 0 in the
    north. East may pass 180°.
    """
    west, south, east, north = edges
    down, across = (north - south) / height, (east - west) / width
    # One pixel more all round gives the outer pixels their slopes.
    lats, lons = north - down * np.arange(-0.5, height + 1), west + across * np.arange(-0.5, width + 1)
    rows, columns = terrain.cells_at(lats, terrain.west)[0], terrain.cells_at(terrain.south, lons)[1]
    (below, up), (left, right) = (
        _between(rows, terrain.heights_m.shape[0]),
        _between(columns, terrain.heights_m.shape[1]),
    )

    def along(row: np.ndarray) -> Singles:
        first, second = (terrain.heights_m[np.ix_(row, column)] for column in (left, left + 1))
        return np.asarray(first + right * (second - first))

    lower = along(below)
    heights = lower + up[:, None] * (along(below + 1) - lower)
    north_m = down * KM_PER_DEG * 1000
    east_m = (across * KM_PER_DEG * 1000 * np.cos(np.radians(lats[1:-1, None])).clip(1e-3)).astype(np.float32)
    stretch = max(max(north_m, terrain.step_deg * KM_PER_DEG * 1000) / TRUE_PIXEL_M, 1) ** 0.5
    to_east = (heights[1:-1, 2:] - heights[1:-1, :-2]) * (stretch / 2 / east_m)
    to_north = (heights[:-2, 1:-1] - heights[2:, 1:-1]) * (stretch / 2 / north_m)
    light = (LEVEL + (to_east - to_north) / 2) / np.sqrt(1 + to_east**2 + to_north**2)
    shown = terrain.holds_cells(rows[1:-1, None], columns[1:-1])
    return np.where(shown, light.clip(0, 1), np.nan).astype(np.float32)


def _between(cells: Floats, size: int) -> tuple[np.ndarray, Singles]:
    first = np.clip(np.floor(cells), 0, size - 2)
    return first.astype(int), np.clip(cells - first, 0, 1).astype(np.float32)
