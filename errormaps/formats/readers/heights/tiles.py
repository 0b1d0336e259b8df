"""One raster of heights: where it lies, and its numbers a window at a time."""

import math
import mmap
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import rasterio
from django.utils.translation import gettext as _
from numpy.typing import NDArray
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError
from rasterio.transform import Affine

from locator import Terrain

from ..coordinates.datums import parse_crs, stated_crs
from ..diagnostics import Diagnostics, ReadError, excerpt
from ..tables import printable
from ..unpack.archives import damaged

# GDAL looks for no file beside the upload and fetches no datum grid.
GDAL_OPTIONS = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO", "PROJ_NETWORK": "OFF"}
# GDAL unpacks a whole strip to give any part of it.
MOST_BLOCK_CELLS = 2**28
# The only drivers that GDAL may use, by a file's first bytes: GeoTIFF, ERDAS Imagine and ESRI's ASCII grid.
_DRIVERS = {"GTiff": rb"II[*+]\0|MM\0[*+]", "HFA": rb"EHFA_HEADER_TAG", "AAIGrid": rb"(?i:\s*n(?:cols|rows)\s)"}
_IMAGINE_LINK = re.compile(rb"rrdnameslist|dependentfile|externalrasterdms")
_CORNER = re.compile(r"([NS])(\d\d)_?([EW])(\d{3})", re.IGNORECASE)
_NAMES_A_FILE = re.compile(r"PARAMETERFILE|grids=|\+init=|\+file=", re.IGNORECASE)
# Copernicus and SRTM thin their columns toward the poles.
_HALF_TILE = (3601, 1801)

Read = Callable[[slice, slice], NDArray[np.float32]]


@dataclass(frozen=True)
class Tile:
    """`reader()` gives a function of rows and columns, which has NaN where the file marks a void."""

    name: str
    crs: pyproj.CRS
    transform: Affine
    shape: tuple[int, int]
    reader: Callable[[], AbstractContextManager[Read]]
    unit: str = ""
    eight_bit: bool = False

    @property
    def in_degrees(self) -> bool:
        return bool(self.crs.is_geographic and self.crs.axis_info[0].unit_name.lower().startswith("degree"))

    @property
    def crs_name(self) -> str:
        return excerpt(printable(self.crs.name), 80)


def not_heights(name: str, reason: str) -> ReadError:
    message = _("“%(name)s” does not hold heights. %(reason)s") % {"name": excerpt(name, 60), "reason": reason}
    return ReadError("file", "not_heights", message)


def open_tile(path: Path, name: str, crs: str | None, projection: Path | None, diagnostics: Diagnostics) -> Tile:
    """`projection` is the .prj file that came with it."""
    with path.open("rb") as stream:
        start = stream.read(100)
    driver = next((driver for driver, pattern in _DRIVERS.items() if re.match(pattern, start)), None)
    if driver is None:
        return _srtm(path, name)
    if driver == "HFA":
        _strip_links(path)
    with _dataset(path, driver) as dataset:
        _check_raster(dataset, name)
        system = parse_crs(crs) if crs else _stated_crs(dataset, name, projection, diagnostics)
        heights = [axis.unit_name for axis in system.axis_info if axis.direction == "up"]
        unit, is_eight_bit = printable(dataset.units[0] or "".join(heights)), dataset.dtypes[0] in ("uint8", "int8")
        reader = partial(_gdal_reader, path, driver)
        return Tile(name, system.to_2d(), dataset.transform, dataset.shape, reader, unit, is_eight_bit)


def terrain_tile(terrain: Terrain) -> Tile:
    """A terrain that was read before, less the heights that only stand in for missing ones."""
    heights, down, across = terrain.heights_m, terrain.step_deg, terrain.lon_step_deg

    def read(rows: slice, columns: slice) -> NDArray[np.float32]:
        # A tile's rows run from the north.
        cells = np.arange(heights.shape[0])[::-1][rows, None], np.arange(heights.shape[1])[None, columns]
        is_held = terrain.holds_cells(cells[0].astype(float), cells[1].astype(float))
        return np.where(is_held, heights[cells], np.float32("nan"))

    transform = Affine(across, 0, terrain.west - across / 2, 0, -down, terrain.south + (len(heights) - 0.5) * down)
    return Tile(terrain.name, pyproj.CRS.from_epsg(4326), transform, heights.shape, lambda: nullcontext(read))


def _strip_links(path: Path) -> None:
    """An Imagine file names others for its overviews, which are not needed, and may keep its heights in another."""
    with path.open("r+b") as file, mmap.mmap(file.fileno(), 0) as content:
        for start in range(0, len(content), 2**24):
            for link in _IMAGINE_LINK.finditer(content[start : start + 2**24 + 20].lower()):
                if link[0] == b"externalrasterdms":
                    raise _refers_elsewhere()
                content[start + link.start()] = ord("X")


def _srtm(path: Path, name: str) -> Tile:
    """Big-endian metres from the north-west, edges included. Only the name says where the tile lies."""
    dtype = np.dtype(">f4" if ".hgts" in name.lower() else ">i2")
    cells, odd = divmod(path.stat().st_size, dtype.itemsize)
    side, corner, named = math.isqrt(cells), _CORNER.search(name), ".hgt" in name.lower()
    shape = _HALF_TILE if cells == math.prod(_HALF_TILE) else (side, side)
    if not named and not (corner and side in (1201, 3601)):
        raise not_heights(
            name, _("Give SRTM tiles (.hgt), GeoTIFFs, .img files or ESRI grids (.asc), or an archive of them.")
        )
    if odd or side < 2 or math.prod(shape) != cells:
        message = _("“%(name)s” is not a whole SRTM tile: it is cut short, or another kind of file. Fetch it again.")
        raise ReadError("file", "damaged", message % {"name": excerpt(name, 60)})
    south = int(corner[2]) * (1 if corner[1] in "Nn" else -1) if corner else 90
    west = int(corner[4]) * (1 if corner[3] in "Ee" else -1) if corner else 0
    if not (-90 <= south < 90 and -180 <= west <= 180):
        message = _("An SRTM tile's name says where it lies, and “%(name)s” does not. Name it like N30E114.hgt.")
        raise ReadError("file", "no_position", message % {"name": excerpt(name, 60)})
    down, across = 1 / (shape[0] - 1), 1 / (shape[1] - 1)

    @contextmanager
    def reader() -> Iterator[Read]:
        def read(rows: slice, columns: slice) -> NDArray[np.float32]:
            count, offset = (rows.stop - rows.start) * shape[1], dtype.itemsize * rows.start * shape[1]
            return np.fromfile(path, dtype, count, offset=offset).reshape(-1, shape[1])[:, columns].astype(np.float32)

        yield read

    transform = Affine(across, 0, west - across / 2, 0, -down, south + 1 + down / 2)
    return Tile(name, pyproj.CRS.from_epsg(4326), transform, shape, reader)


@contextmanager
def _dataset(path: Path, driver: str) -> Iterator[Any]:
    options = {"GEOREF_SOURCES": "INTERNAL"} if driver == "GTiff" else {}
    try:
        with warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning):
            dataset = rasterio.open(path.resolve(), driver=driver, **options)
        with dataset:
            # GDAL would open this with any driver as soon as a mask is asked for.
            if dataset.get_tag_item("OVERVIEW_FILE", "OVERVIEWS"):
                raise _refers_elsewhere()
            yield dataset
    except (RasterioError, CRSError, UnicodeDecodeError) as error:
        raise damaged() from error


def _refers_elsewhere() -> ReadError:
    message = _("The raster refers to another file, which is never followed. Export it again as a plain GeoTIFF.")
    return ReadError("file", "unsupported_format", message)


def _check_raster(dataset: Any, name: str) -> None:
    bands = [kind for kind in dataset.colorinterp if kind != ColorInterp.alpha]
    if len(bands) != 1 or bands[0] == ColorInterp.palette or "complex" in dataset.dtypes[0]:
        raise not_heights(name, _("It is a picture or has several bands; heights are one band of numbers (a DEM)."))
    transform = dataset.transform
    if transform.is_identity or transform.is_degenerate or not np.isfinite(transform[:6]).all():
        message = _("“%(name)s” does not say where it lies. Export it from a GIS as a GeoTIFF.")
        raise ReadError("file", "no_position", message % {"name": excerpt(name, 60)})
    if math.prod(dataset.block_shapes[0]) > MOST_BLOCK_CELLS:
        message = _("The GeoTIFF is stored as one huge strip. Export it again with tiles.")
        raise ReadError("file", "too_large", message)


def _stated_crs(dataset: Any, name: str, projection: Path | None, diagnostics: Diagnostics) -> pyproj.CRS:
    if projection and not dataset.crs:
        with suppress(ReadError), projection.open("rb") as file:
            return stated_crs(file.read(20_000).decode("latin-1"))
    (west, north), (east, south) = (dataset.transform @ corner for corner in [(0, 0), dataset.shape[::-1]])
    # An ESRI grid has no place for its coordinate system, and no projection has cells as small as these.
    if dataset.driver == "AAIGrid" and dataset.res[0] < 0.2 and max(-south, north) < 91 and max(-west, east) < 361:
        diagnostics.say(
            _("“%(name)s” names no coordinate system, and was read in degrees of WGS-84.") % {"name": excerpt(name, 60)}
        )
        return pyproj.CRS.from_epsg(4326)
    text = dataset.crs.to_wkt(version="WKT2_2019") if dataset.crs else ""
    if _NAMES_A_FILE.search(text):
        raise _refers_elsewhere()
    try:
        crs = pyproj.CRS.from_wkt(text)
        if crs.is_geographic or crs.is_projected:
            return crs
    except pyproj.exceptions.CRSError:
        pass
    message = _("“%(name)s” does not name its coordinate system. Give its EPSG code, such as EPSG:4326.")
    raise ReadError("crs", "projected", message % {"name": excerpt(name, 60)})


@contextmanager
def _gdal_reader(path: Path, driver: str) -> Iterator[Read]:
    with _dataset(path, driver) as dataset:
        masked = MaskFlags.all_valid not in dataset.mask_flag_enums[0]

        def read(rows: slice, columns: slice) -> NDArray[np.float32]:
            window = ((rows.start, rows.stop), (columns.start, columns.stop))
            values: NDArray[np.float32] = dataset.read(1, window=window, out_dtype=np.float32)
            if masked:
                values[dataset.read_masks(1, window=window) == 0] = np.nan
            if (dataset.scales[0], dataset.offsets[0]) != (1, 0):
                values = values * np.float32(dataset.scales[0]) + np.float32(dataset.offsets[0])
            return values

        yield read
