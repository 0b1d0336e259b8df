"""A catalogue's strokes per km², for maps."""

import math
from dataclasses import asdict, replace
from itertools import pairwise
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from errormaps.formats.wording.figures import exact
from errormaps.formats.writers.contours import Contours, contours_of
from errormaps.formats.writers.scales import Band, Scale
from locator import Catalogue, ErrorMap, Grid
from locator.contours import outline
from locator.earth import Floats
from locator.inputs.grid import round_step

MOST_CELLS_A_SIDE, LEAST_CELLS_A_SIDE = 100, 50
# Cells grow until those with any strokes hold this many on average, or the picture would show only chance.
STROKES_A_CELL = 5
LEAST_SIDE_DEG = 0.3
CLASSES = 5
# For no strokes, and then for each class.
FILLS = ("#ffffff", "#ece7f5", "#d3c8ea", "#b5a2da", "#957cc6", "#7a5cb0")


def density(catalogue: Catalogue, south: float, north: float, west: float, east: float) -> tuple[Grid, Floats]:
    """A grid over the box, and the strokes per km² in each of its cells. `east` below `west` crosses 180°."""
    south, north, east = min(south, north), max(south, north), east + 360 * (east < west)
    side = max(north - south, east - west, LEAST_SIDE_DEG)
    step = round_step(side / MOST_CELLS_A_SIDE)
    while True:
        grid = Grid.covering(south, north, west, east, step)
        strokes, coarser = catalogue.on(grid), round_step(1.6 * step)
        if (
            strokes.counts.sum() >= STROKES_A_CELL * len(strokes.cells)
            or not step < coarser <= side / LEAST_CELLS_A_SIDE
        ):
            return grid, strokes.raster(grid) / grid.cell_areas_km2
        step = coarser


def levels_of(values: Floats) -> list[float]:
    """Round values, about evenly spaced in their logarithms, that part the densities above zero into classes."""
    if not (values > 0).any():
        return []
    low, high = np.quantile(values[values > 0], [0.1, 0.99])
    marks = np.array([1, 2, 5, 10])

    def rounded(value: float) -> float:
        near = marks * 10.0 ** math.floor(math.log10(value))
        return float(f"{near[np.abs(np.log(near / value)).argmin()]:.1g}")

    return sorted({rounded(value) for value in np.geomspace(low, high, CLASSES + 1)[1:-1]})


def density_json(catalogue: Catalogue, south: float, north: float, west: float, east: float) -> dict[str, Any]:
    grid, values = density(catalogue, south, north, west, east)
    cells = np.flatnonzero(values)
    return {
        "grid": asdict(grid),
        "columns": grid.shape[1],
        "cells": cells.tolist(),
        "strokes_per_km2": [float(f"{value:.3g}") for value in values.ravel()[cells].tolist()],
        "levels": levels_of(values),
    }


def density_contours(error_map: ErrorMap) -> Contours:
    """The density in its classes, under the lines that bound the covered areas."""
    catalogue, (west, south, east, north) = error_map.scenario.catalogue, error_map.grid.edges
    assert catalogue
    grid, values = density(catalogue, south, north, west, east)
    levels = levels_of(values)
    classes, texts = np.digitize(values, levels) + (values > 0), list(map(exact, levels))
    names = [_("None"), *map("–".join, pairwise(["0", *texts])), *(f"≥ {text}" for text in texts[-1:])]
    bands = [Band(None, None, fill) for fill in FILLS[: len(names)]]
    shapes = [(band, outline(grid, classes == index)) for index, band in enumerate(bands) if (classes == index).any()]
    label, scale = _("Recorded strokes per km²"), Scale(tuple(bands), (), tuple(names))
    return replace(
        contours_of(error_map, error_map.scenario.settings.error_layer),
        label=label,
        scale=scale,
        bands=shapes,
        hatched={},
    )
