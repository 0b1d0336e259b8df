"""Reading a grid of heights at sixteen places at once."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from locator.kernels.jit import inline
from locator.kernels.lanes import SINGLE_LANES, Lanes, data_of, where
from locator.kernels.model import Singles

_WHOLE = ir.VectorType(ir.IntType(32), SINGLE_LANES)


def _truncated(_: Any, lanes: Any) -> Any:
    """truncated(lanes): rounded toward zero."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.sitofp(builder.fptosi(values[0], _WHOLE), lanes.vector)

    return lanes(lanes), generate


def _gather(_: Any, array: Any, start: Any, offsets: Any) -> Any:
    """gather(array, start, offsets): the values at those offsets from a flat position, and those next after them.

    Two neighbours come in one load.
    """
    both = types.UniTuple(offsets, 2)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.gep(data_of(context, builder, array, values[0]), [values[1]])
        whole, pairs = builder.fptosi(values[2], _WHOLE), ir.VectorType(ir.DoubleType(), SINGLE_LANES)(None)
        for lane in map(ir.IntType(32), range(SINGLE_LANES)):
            place = builder.gep(first, [builder.extract_element(whole, lane)])
            pair = builder.load(builder.bitcast(place, ir.DoubleType().as_pointer()), align=4)
            pairs = builder.insert_element(pairs, pair, lane)
        mixed = builder.bitcast(pairs, ir.VectorType(ir.FloatType(), 2 * SINGLE_LANES))
        picks = (_WHOLE(list(range(side, 2 * SINGLE_LANES, 2))) for side in (0, 1))
        return context.make_tuple(builder, both, [builder.shuffle_vector(mixed, mixed, pick) for pick in picks])

    return both(array, types.intp, offsets), generate


truncated, gather = intrinsic(_truncated), intrinsic(_gather)


@inline
def _floor(values: Lanes) -> Lanes:
    whole = truncated(values)
    return where(values < whole, whole - 1, whole)


@inline
def bilinear(grid: Singles, row: float, column: float, up: Lanes, right: Lanes) -> Lanes:
    """The grid at a few cells `up` and `right` of a place. Counting from there keeps float32 exact enough."""
    columns = grid.shape[1]
    start = int(row) * columns + int(column)
    up, right = up + (row - int(row)), right + (column - int(column))
    below, left = _floor(up), _floor(right)
    up, right, offsets = up - below, right - left, below * columns + left
    lower, lower_right = gather(grid, start, offsets)
    upper, upper_right = gather(grid, start + columns, offsets)
    lower += right * (lower_right - lower)
    upper += right * (upper_right - upper)
    return lower + up * (upper - lower)
