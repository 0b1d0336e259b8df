"""Figures and arrays of a finished evaluation."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Coverage:
    """Where `clipped`, the area reaches the grid's edge: read "at least"."""

    threshold_km: float
    area_km2: float
    equivalent_radius_km: float
    clipped: bool
    region_fraction: float | None
    stroke_fraction: float | None = None
    fails_error_fraction: float | None = None
    fails_efficiency_fraction: float | None = None
    fails_both_fraction: float | None = None
    corrected_stroke_fraction: float | None = None


@dataclass(frozen=True, eq=False)
class Rasters:
    """Each layer is float32 (rows, columns), NaN where a cell has no value. Row 0 is the southernmost.

    `lats` and `lons` are the cells' centres and always rise: across the antimeridian, `lons` pass 180°.
    """

    lats: NDArray[np.float64]
    lons: NDArray[np.float64]
    layers: Mapping[str, NDArray[np.float32]]

    def __getitem__(self, layer: str) -> NDArray[np.float32]:
        return self.layers[layer]


def read_rasters(path: Path, grid: Mapping[str, float]) -> Rasters:
    import rasterio

    with rasterio.open(path) as raster:
        bands = np.ascontiguousarray(raster.read()[:, ::-1])
        names = raster.descriptions
    lats = grid["south"] + grid["step_deg"] * np.arange(bands.shape[1], dtype=float)
    lons = grid["west"] + grid["step_deg"] * np.arange(bands.shape[2], dtype=float)
    return Rasters(lats, lons, dict(zip(names, bands, strict=True)))
