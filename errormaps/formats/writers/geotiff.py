"""raster.tif: every layer as a named band."""

import shutil
import tempfile
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np
import rasterio
from django.utils.translation import gettext as _
from numpy.typing import NDArray
from rasterio.transform import Affine

from errormaps.formats.writers.evaluated import Evaluated
from locator import Grid
from locator.inputs.layers import ALL_LAYERS, LAYERS
from locator.results.derived import derived_layers_of

GDAL_CACHE_BYTES = 32 * 2**20


class Band(NamedTuple):
    """`values` gives it with row 0 in the south, and is called only as it is written."""

    unit: str
    tags: Mapping[str, str]
    values: Callable[[], NDArray[np.floating]]


def write_geotiff(evaluated: Evaluated, stream: IO[bytes]) -> None:
    def band(layer: str) -> Band:
        tags = {"long_name": _(ALL_LAYERS[layer].label), **_classes(layer)}
        return Band(ALL_LAYERS[layer].unit, tags, partial(evaluated.error_map.layer, layer))

    bands = {layer: band(layer) for layer in (*LAYERS, *derived_layers_of(evaluated.scenario))}
    write_bands(evaluated.error_map.grid, bands, evaluated.record(), stream)


def write_bands(grid: Grid, bands: Mapping[str, Band], tags: Mapping[str, str], stream: IO[bytes]) -> None:
    """North up, in EPSG:4326. Across the antimeridian, longitudes run on past 180°."""
    (rows, columns), step = grid.shape, grid.step_deg
    profile = {
        "driver": "GTiff",
        "height": rows,
        "width": columns,
        "count": len(bands),
        "dtype": "float32",
        "nodata": np.nan,
        "crs": "EPSG:4326",
        # Not Grid.edges, which stop at the pole and would shift every row.
        "transform": Affine(step, 0, grid.west - step / 2, 0, -step, grid.south + (rows - 0.5) * step),
        "interleave": "band",
        "tiled": min(rows, columns) > 512,
        "compress": "deflate",
        "predictor": 3,
        "zlevel": 1,
    }
    # GDAL must seek, and given a stream it would hold the whole file in memory twice.
    with tempfile.TemporaryDirectory() as folder, rasterio.Env(GDAL_CACHEMAX=GDAL_CACHE_BYTES):
        path = Path(folder) / "raster.tif"
        with rasterio.open(path, "w", **profile) as raster:
            raster.update_tags(**tags)
            raster.descriptions = list(bands)
            raster.units = [band.unit.replace("°", "degree") or "1" for band in bands.values()]
            for number, band in enumerate(bands.values(), start=1):
                raster.update_tags(number, **band.tags)
                raster.write(band.values()[::-1], number)
        with path.open("rb") as written:
            shutil.copyfileobj(written, stream)


def _classes(layer: str) -> dict[str, str]:
    return {f"class_{value}": _(name) for value, name in enumerate(ALL_LAYERS[layer].classes)}
