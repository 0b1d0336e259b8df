"""One layer of two error maps on the same cells, whatever their grids."""

import numpy as np
from numpy.typing import NDArray

from locator import ErrorMap, Grid
from locator.earth import Floats
from locator.inputs.layers import ALL_LAYERS, is_error

Values = NDArray[np.float32]


def on_shared_cells(base: ErrorMap, other: ErrorMap, layer: str) -> tuple[Grid, Values, Values, NDArray[np.bool_]]:
    """The part of the finer grid that the other reaches, both maps' values on it, and which cells both hold."""
    if base.grid == other.grid:
        return base.grid, base.layer(layer), other.layer(layer), np.ones(base.grid.shape, bool)
    if other.grid.step_deg < base.grid.step_deg:
        grid, second, first, shared = on_shared_cells(other, base, layer)
        return grid, first, second, shared
    fine, coarse = base.grid, other.grid
    rows = (fine.lats - coarse.south) / coarse.step_deg
    columns = (fine.lons - coarse.edges[0]) % 360 / coarse.step_deg - 0.5
    in_rows, in_columns = (rows >= -0.5) & (rows <= coarse.shape[0] - 0.5), columns <= coarse.shape[1] - 0.5
    if not (in_rows.any() and in_columns.any()):
        return fine, base.layer(layer), base.layer(layer), np.zeros(fine.shape, bool)
    # Two wide grids can meet at both ends, so the columns in the crop need not all be shared.
    down, across = (slice(int(found[0]), int(found[-1]) + 1) for found in map(np.flatnonzero, (in_rows, in_columns)))
    (south, west), (north, east) = (
        fine.centre_of(down.start, across.start),
        fine.centre_of(down.stop - 1, across.stop - 1),
    )
    sampled = _sampled(other.layer(layer), rows[down], columns[across], layer)
    shared = np.broadcast_to(in_columns[across], sampled.shape)
    return Grid(south, north, west, east, fine.step_deg), base.layer(layer)[down, across], sampled, shared


def _sampled(values: Values, rows: Floats, columns: Floats, layer: str) -> Values:
    """At fractional cell numbers. The nearest cell alone would show the coarser grid's steps as differences."""
    rows, columns = np.clip(rows, 0, values.shape[0] - 1), np.clip(columns, 0, values.shape[1] - 1)
    nearest: Values = values[np.ix_(rows.round().astype(int), columns.round().astype(int))]
    if ALL_LAYERS[layer].kind in ("count", "class"):
        return nearest
    field = np.log(np.maximum(values, 1e-30)) if is_error(layer) else values
    field = _between_rows(_between_rows(field, rows).T, columns).T
    return np.where(np.isnan(field), nearest, np.exp(field) if is_error(layer) else field)


def _between_rows(values: Values, rows: Floats) -> Values:
    below, above = np.floor(rows).astype(int), np.ceil(rows).astype(int)
    shares = (rows - below).astype(np.float32)[:, None]
    return np.asarray(values[below] + (values[above] - values[below]) * shares)
