"""raster.tif: every layer as a named band."""

import shutil
import tempfile
from pathlib import Path
from typing import IO

import numpy as np
import rasterio
from django.utils.translation import gettext as _
from rasterio.transform import Affine

from errormaps.formats.writers.evaluated import Evaluated
from locator.inputs.layers import ALL_LAYERS, LAYERS
from locator.results.derived import derived_layers_of

GDAL_CACHE_BYTES = 32 * 2**20


def write_geotiff(evaluated: Evaluated, stream: IO[bytes]) -> None:
    """North up, in EPSG:4326. Across the antimeridian, longitudes run on past 180°."""
    grid, layers = evaluated.error_map.grid, [*LAYERS, *derived_layers_of(evaluated.scenario)]
    (rows, columns), step = grid.shape, grid.step_deg
    profile = {
        "driver": "GTiff",
        "height": rows,
        "width": columns,
        "count": len(layers),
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
            raster.update_tags(**evaluated.record())
            raster.descriptions = layers
            raster.units = [ALL_LAYERS[layer].unit.replace("°", "degree") or "1" for layer in layers]
            for band, layer in enumerate(layers, start=1):
                raster.update_tags(band, long_name=_(ALL_LAYERS[layer].label), **_classes(layer))
                raster.write(evaluated.error_map.layer(layer)[::-1], band)
        with path.open("rb") as written:
            shutil.copyfileobj(written, stream)


def _classes(layer: str) -> dict[str, str]:
    return {f"class_{value}": _(name) for value, name in enumerate(ALL_LAYERS[layer].classes)}
