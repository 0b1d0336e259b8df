"""Fewer cells for drawing, where a grid has more than any screen or page can show."""

import math
from dataclasses import replace

from locator import ErrorMap, Grid

MOST_DRAWN_CELLS = 1_000_000


def thinned(error_map: ErrorMap) -> ErrorMap:
    """Every second row and column, or as few as it takes. Four million cells take many seconds to outline."""
    grid = error_map.grid
    if grid.size <= MOST_DRAWN_CELLS:
        return error_map
    stride = math.ceil(math.sqrt(grid.size / MOST_DRAWN_CELLS))
    north, east = grid.centre_of(*((count - 1) // stride * stride for count in grid.shape))
    coarse = Grid(grid.south, min(north, 90), grid.west, east, grid.step_deg * stride)
    rows, columns = coarse.shape
    layers = {name: values[::stride, ::stride][:rows, :columns] for name, values in error_map.layers.items()}
    return ErrorMap(replace(error_map.scenario, grid=coarse), layers)
