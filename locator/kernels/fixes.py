"""The weighted solver for recorded strokes, each with stations of its own."""

import math

from locator.earth import Floats
from locator.kernels.jit import entry
from locator.kernels.lanes import lane, store
from locator.kernels.misfit import slot
from locator.kernels.model import Indices
from locator.kernels.solver import solve


@entry
def solve_each(starts: Indices, table: Floats, measured: Floats, readings: Floats, fits: Floats) -> None:
    """Stroke k has the rows from `starts[k]` to `starts[k + 1]`, in a plane of its own.

    `table` and `measured` have the columns that `misfit` names, and `readings` is a `Room`'s. Each row of `fits` takes
    x, y and χ² of the fix and then of its ghost, with NaN for one that does not exist.
    """
    for stroke in range(len(starts) - 1):
        first, count = starts[stroke], starts[stroke + 1] - starts[stroke]
        for i in range(count):
            for row in range(3):
                store(readings, slot(i, row), measured[first + i, row])
        best, fixed, ghost = solve(table[first:], readings, count)
        found, haunted = lane(fixed, 0), lane(fixed & (ghost[2] < math.inf), 0)
        for column in range(3):
            fits[stroke, column] = lane(best[column], 0) if found else math.nan
            fits[stroke, 3 + column] = lane(ghost[column], 0) if haunted else math.nan
