"""One latitude/longitude grid for all tiles, and each tile's heights laid on it."""

import math
from collections.abc import Sequence
from itertools import count, product
from typing import NamedTuple

import numpy as np
import pyproj
from django.utils.translation import gettext as _
from numpy.typing import NDArray
from rasterio.transform import Affine
from rasterio.warp import Resampling, reproject

from locator.earth import GEOD, KM_PER_DEG, Floats, lon_span
from locator.inputs.terrain import MOST_COLUMNS

from ..diagnostics import ReadError, excerpt
from .tiles import Tile
from .units import Examined

# Source cells on a side of the piece that is in memory at once.
PIECE_CELLS = 2048
# Files may hold this many times the heights that are kept. Past it, reading alone would take minutes.
MOST_COARSENING = 40
MOST_ROWS = 250_000
QUARTER_M = 0.25


class Mosaic(NamedTuple):
    """`south` and `west` are the centre of the first cell. A cell is `coarsening` of the finest tile's cells a side."""

    south: float
    west: float
    step_deg: float
    lon_step_deg: float
    shape: tuple[int, int]
    coarsening: int


class _Footprint(NamedTuple):
    west: float
    south: float
    east: float
    north: float
    step_deg: float
    lon_step_deg: float


def plan_mosaic(tiles: Sequence[Tile], most_heights: int) -> Mosaic:
    """As fine as the finest tile, and on its cells, unless that takes too many."""
    if (cells := sum(math.prod(tile.shape) for tile in tiles)) > (limit := max(MOST_COARSENING * most_heights, 10**8)):
        message = _("The files hold %(count)s heights, and at most %(limit)s can be read. Use fewer or coarser tiles.")
        raise ReadError("file", "too_large", message % {"count": f"{cells:,}", "limit": f"{limit:,}"})
    prints = [_footprint(tile) for tile in tiles]
    finest = min(prints, key=lambda one: (round(one.step_deg, 9), one.lon_step_deg))
    west, east = lon_span([one.west for one in prints], [one.east for one in prints])
    anchor = finest.west + 360 * math.ceil((west - finest.west) / 360 - 1e-9)
    south, rows = _axis(
        min(one.south for one in prints), max(one.north for one in prints), finest.south, finest.step_deg
    )
    west, columns = _axis(west, east, anchor, finest.lon_step_deg)
    # A strip of millions of rows is within the limit on heights, but would take minutes a row at a time.
    least = max(math.sqrt(rows * columns / most_heights), rows / MOST_ROWS, columns / MOST_COLUMNS, 1)
    for coarsening in count(int(least)):
        shape = (max(math.ceil(rows / coarsening), 2), max(math.ceil(columns / coarsening), 2))
        if math.prod(shape) <= max(most_heights, 4) and shape[0] <= MOST_ROWS and shape[1] <= MOST_COLUMNS:
            break
    step, lon_step = finest.step_deg * coarsening, finest.lon_step_deg * coarsening
    return Mosaic(south + step / 2, west + lon_step / 2, step, lon_step, shape, coarsening)


def _axis(low: float, high: float, anchor: float, step: float) -> tuple[float, int]:
    """The first edge and the number of cells that span an interval, with an edge at `anchor`."""
    first = math.floor((low - anchor) / step + 0.01)
    return anchor + first * step, math.ceil((high - anchor) / step - 0.01) - first


def _footprint(tile: Tile) -> _Footprint:
    (rows, columns), transform = tile.shape, tile.transform
    xs, ys = transform @ np.array([[0, columns, 0, columns], [0, 0, rows, rows]], dtype=float)
    box = (float(xs.min()), float(ys.min()), float(xs.max()), float(ys.max()))
    if tile.in_degrees and transform.is_rectilinear and not transform.b:
        found = _Footprint(*box, abs(transform.e), abs(transform.a))
    else:
        try:
            to_degrees = pyproj.Transformer.from_crs(tile.crs, 4326, always_xy=True)
            west, south, east, north = to_degrees.transform_bounds(*box, densify_pts=100)
        except pyproj.exceptions.ProjError:
            raise _off_the_earth(tile) from None
        corner = np.array([[0, 1, 1, 0], [0, 0, 1, 1]]) + np.array([[columns // 2], [rows // 2]])
        lons, lats = to_degrees.transform(*(transform @ corner))
        step = math.sqrt(abs(GEOD.polygon_area_perimeter(lons, lats)[0])) / 1000 / KM_PER_DEG
        narrowing = max(math.cos(math.radians(max(south, -north, 0))), 0.05) if math.isfinite(south + north) else 1
        found = _Footprint(west, south, east + 360 * (east < west), north, step, step / narrowing)
    if not (
        np.isfinite(found).all()
        and 1e-9 < min(found.step_deg, found.lon_step_deg) <= max(found.step_deg, found.lon_step_deg) <= 30
        and max(-found.south, found.north) <= 90 + found.step_deg
        and max(-found.west, found.east) <= 541
        and found.east - found.west <= 360 + 2 * found.lon_step_deg
    ):
        raise _off_the_earth(tile)
    return found


def _off_the_earth(tile: Tile) -> ReadError:
    message = _("In %(crs)s, “%(name)s” lies nowhere on the Earth. Give the EPSG code of its true coordinate system.")
    return ReadError("crs", "projected", message % {"crs": tile.crs_name, "name": excerpt(tile.name, 60)})


def join(mosaic: Mosaic, tiles: Sequence[Examined]) -> NDArray[np.float32]:
    """Metres, with row 0 in the south and NaN where no tile has a height. Where tiles overlap, the finest counts."""
    heights = np.full(mosaic.shape, np.nan, np.float32)
    prints = [_footprint(examined.tile) for examined in tiles]
    for examined, footprint in sorted(zip(tiles, prints, strict=True), key=lambda pair: -pair[1].step_deg):
        for turn in (-720, -360, 0, 360):
            _lay(mosaic, heights, examined, footprint, turn)
    return heights


def _lay(mosaic: Mosaic, heights: NDArray[np.float32], examined: Examined, footprint: _Footprint, turn: int) -> None:
    """`turn` is what the mosaic's longitudes have more than the tile's."""
    tile, step, lon_step = examined.tile, mosaic.step_deg, mosaic.lon_step_deg
    south, west = mosaic.south - step / 2, mosaic.west - lon_step / 2 - turn
    scale = max(step / footprint.step_deg, lon_step / footprint.lon_step_deg)
    side = max(int(PIECE_CELLS / max(scale, 1)), 1)
    rows = _pieces((footprint.south - south) / step, (footprint.north - south) / step, mosaic.shape[0], side)
    columns = _pieces((footprint.west - west) / lon_step, (footprint.east - west) / lon_step, mosaic.shape[1], side)
    if not (rows and columns):
        return
    to_tile = pyproj.Transformer.from_crs(4326, tile.crs, always_xy=True, force_over=tile.in_degrees)
    with tile.reader() as read:
        for up, along in product(rows, columns):
            target = heights[up, along][::-1]
            place = Affine(lon_step, 0, west + along.start * lon_step, 0, -step, south + up.stop * step)
            lons, lats = place @ np.array(np.meshgrid(*(np.linspace(0, size, 33) for size in target.shape[::-1])))
            xs, ys = (np.where(np.isfinite(axis), axis, np.nan) for axis in to_tile.transform(lons, lats.clip(-90, 90)))
            across, down = ~tile.transform @ (xs, ys)
            window = _span(down, tile.shape[0]), _span(across, tile.shape[1])
            if any(part.start >= part.stop for part in window):
                continue
            piece = np.full(target.shape, np.nan, np.float32)
            reproject(
                examined.in_metres(read(*window)),
                piece,
                src_transform=tile.transform @ Affine.translation(window[1].start, window[0].start),
                src_crs=tile.crs.to_wkt(),
                dst_transform=place,
                dst_crs="EPSG:4326",
                src_nodata=np.nan,
                dst_nodata=np.nan,
                resampling=Resampling.average if scale > 1.5 else Resampling.bilinear,
                XSCALE=1,
                YSCALE=1,
            )
            # No survey is finer than this, and whole quarters compress well.
            np.copyto(target, np.round(piece / QUARTER_M) * QUARTER_M, where=~np.isnan(piece))


def _pieces(low: float, high: float, size: int, side: int) -> list[slice]:
    start, stop = max(math.floor(low + 0.01), 0), min(math.ceil(high - 0.01), size)
    return [slice(first, min(first + side, stop)) for first in range(start, stop, side)]


def _span(cells: Floats, size: int) -> slice:
    """The cells that hold those places, with room for the resampling to reach."""
    cells = cells[np.isfinite(cells)]
    if not cells.size:
        return slice(0, 0)
    return slice(max(math.floor(cells.min()) - 4, 0), min(math.ceil(cells.max()) + 4, size))
