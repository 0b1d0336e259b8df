"""A numba type that holds several numbers in vector registers, one trial in each lane: 8 float64 or 16 float32.

Left to itself, LLVM vectorises only an innermost loop, which would put the trials inside the stations and every sum
in memory. With `Lanes` a kernel reads as scalar code, keeps its sums in registers, and is vectorised by construction.
Arithmetic and comparisons work lane by lane; a plain number stands for itself in every lane.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES, SINGLE_LANES = 8, 16
Lanes = Any  # to the type checker: it exists only in compiled code

_ELEMENTS = {types.float32: ir.FloatType(), types.float64: ir.DoubleType(), types.boolean: ir.IntType(1)}
_INDEX = ir.IntType(32)
_ROOT_HALF_BITS = 0x3F3504F3


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, width: int = 0) -> None:
        self.dtype, self.width = dtype, width or (SINGLE_LANES if dtype == types.float32 else LANES)
        self.vector = ir.VectorType(_ELEMENTS[dtype], self.width)
        super().__init__(f"Lanes({dtype} x {self.width})")

    @property
    def mask(self) -> "_LanesType":
        return _LanesType(types.boolean, self.width)


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: _LanesType) -> None:
        super().__init__(manager, lanes, lanes.vector)


def _as_lanes(context: Any, builder: Any, value: Any, given: Any, wanted: _LanesType) -> Any:
    if given == wanted:
        return value
    first = builder.insert_element(wanted.vector(None), context.cast(builder, value, given, wanted.dtype), _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, wanted.width)(None))


def _lanes_among(*operands: Any) -> Any:
    return next((operand for operand in operands if isinstance(operand, _LanesType)), None)


def _binary(operations: tuple[Any, ...], emit: Callable[..., Any], compares: bool = False) -> None:
    """Lowered in place: an `overload` would compile a function for each operation and each pair of types."""

    def typer(a, b):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202 (numba reads the signature)
        lanes = _lanes_among(a, b)
        return lanes.mask if lanes and compares else lanes

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes, pairs = _lanes_among(*signature.args), zip(values, signature.args, strict=True)
        return emit(builder, *(_as_lanes(context, builder, value, given, lanes) for value, given in pairs))

    for operation in operations:
        type_callable(operation)(lambda context: typer)
        for operands in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
            lower_builtin(operation, *operands)(generate)


def _unary(operation: Any, emit: Callable[..., Any]) -> None:
    type_callable(operation)(lambda context: lambda a: _lanes_among(a))
    lower_builtin(operation, _LanesType)(lambda context, builder, signature, values: emit(builder, *values))


def _arithmetic(name: str) -> Callable[..., Any]:
    # "contract" allows fused multiply-adds and nothing else of fastmath.
    return lambda builder, a, b: getattr(builder, name)(a, b, flags=["contract"])


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _llvm(builder: Any, name: str, result: Any, *values: Any, flags: tuple[str, ...] = ()) -> Any:
    vector = values[-1].type
    kind = ir.FunctionType(result, [value.type for value in values])
    symbol = f"llvm.{name}.v{vector.count}{vector.element.intrinsic_name}"
    return builder.call(builder.module.declare_intrinsic(symbol, fnty=kind), values, fastmath=flags)


_binary((operator.add, operator.iadd), _arithmetic("fadd"))
_binary((operator.sub, operator.isub), _arithmetic("fsub"))
_binary((operator.mul, operator.imul), _arithmetic("fmul"))
_binary((operator.truediv,), _arithmetic("fdiv"))
_binary((operator.lt,), _comparison("<"), compares=True)
_binary((operator.le,), _comparison("<="), compares=True)
_binary((operator.gt,), _comparison(">"), compares=True)
_binary((operator.and_, operator.iand), ir.IRBuilder.and_)
_binary((operator.or_, operator.ior), ir.IRBuilder.or_)
_unary(operator.neg, ir.IRBuilder.fneg)
_unary(operator.invert, ir.IRBuilder.not_)
_unary(abs, lambda builder, value: _llvm(builder, "fabs", value.type, value))


def _sqrt(_: Any, lanes: Any) -> Any:
    return lanes(lanes), lambda context, builder, signature, values: _llvm(builder, "sqrt", lanes.vector, *values)


def _inverse_sqrt(_: Any, lanes: Any) -> Any:
    """inverse_sqrt(lanes), for values within float32's range: good to 3e-7 in float32 and 1e-13 in float64.

    The processor's estimate with Newton's steps is several times quicker than a root and a division.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (value,), single, flags = values, ir.VectorType(ir.FloatType(), lanes.width), ("arcp", "afn", "contract")
        root = _llvm(builder, "sqrt", single, builder.fptrunc(value, single), flags=flags)
        estimate = builder.fdiv(single([1.0] * lanes.width), root, flags=flags)
        if lanes.dtype == types.float32:
            return estimate
        estimate, times, less = builder.fpext(estimate, lanes.vector), _arithmetic("fmul"), _arithmetic("fsub")
        left = less(
            builder, lanes.vector([3.0] * lanes.width), times(builder, times(builder, value, estimate), estimate)
        )
        return times(builder, times(builder, estimate, lanes.vector([0.5] * lanes.width)), left)

    return lanes(lanes), generate


def _frexp(_: Any, lanes: Any) -> Any:
    """frexp(lanes): a mantissa between √½ and √2, in float32's precision, and the power of two that goes with it."""
    both = types.UniTuple(lanes, 2)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        single, whole = ir.VectorType(ir.FloatType(), lanes.width), ir.VectorType(_INDEX, lanes.width)
        bits, digits = builder.bitcast(builder.fptrunc(values[0], single), whole), whole([23] * lanes.width)
        exponent = builder.ashr(builder.sub(bits, whole([_ROOT_HALF_BITS] * lanes.width)), digits)
        mantissa = builder.bitcast(builder.sub(bits, builder.shl(exponent, digits)), single)
        parts = [builder.fpext(mantissa, lanes.vector), builder.sitofp(exponent, lanes.vector)]
        return context.make_tuple(builder, both, parts)

    return both(lanes), generate


def _across(_: Any, lanes: Any) -> Any:
    """across(lanes): their sum, in float64."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        double = ir.DoubleType()
        wide = builder.fpext(values[0], ir.VectorType(double, lanes.width))
        return _llvm(builder, "vector.reduce.fadd", double, double(0), wide, flags=("reassoc",))

    return types.float64(lanes), generate


def _any_lane(_: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = ir.IntType(mask.width)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(mask), generate


def data_of(context: Any, builder: Any, array_type: Any, array: Any) -> Any:
    """The pointer to an array's first element."""
    return context.make_array(array_type)(context, builder, array).data


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any, vector: Any) -> Any:
    return builder.bitcast(builder.gep(data_of(context, builder, array_type, array), [index]), vector.as_pointer())


def _load_like(_: Any, model: Any, array: Any, start: Any) -> Any:
    """load_like(model, array, start): as `load`, in the lanes of another array, which is no less precise."""
    lanes = _LanesType(model.dtype)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        stored = _LanesType(array.dtype, lanes.width).vector
        found = builder.load(_address(context, builder, array, values[-2], values[-1], stored), align=4, typ=stored)
        return builder.fpext(found, lanes.vector)

    return lanes(model, array, types.intp), generate


def _load(typing: Any, array: Any, start: Any) -> Any:
    """load(array, start): a neighbour for each lane, from a flat position in a contiguous array."""
    return _LanesType(array.dtype)(array, types.intp), _load_like(typing, array, array, start)[1]


def _store(_: Any, array: Any, start: Any, value: Any) -> Any:
    """store(array, start, value): the reverse of `load`. Lanes of float64 are rounded to fit float32."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        lanes = _lanes_among(value) or _LanesType(array.dtype)
        vector = _as_lanes(context, builder, values[2], value, lanes)
        vector = builder.fptrunc(vector, _LanesType(array.dtype, lanes.width).vector)
        builder.store(vector, _address(context, builder, array, values[0], values[1], vector.type), align=4)

    return types.none(array, types.intp, value), generate


def _zeros(_: Any, array: Any) -> Any:
    """zeros(array): zero in each lane, in the array's precision."""
    lanes = _LanesType(array.dtype)
    return lanes(array), lambda *_: lanes.vector(None)


def _width(_: Any, like: Any) -> Any:
    """width(array or lanes): how many lanes its precision has. It is a constant, so a test of it costs nothing."""
    return types.intp(like), lambda context, *_: context.get_constant(types.intp, _LanesType(like.dtype).width)


def _where(_: Any, mask: Any, a: Any, b: Any) -> Any:
    """where(mask, a, b), as in NumPy."""
    lanes = _lanes_among(a, b)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        chosen, other = (
            _as_lanes(context, builder, values[1], a, lanes),
            _as_lanes(context, builder, values[2], b, lanes),
        )
        return builder.select(values[0], chosen, other)

    return lanes(mask, a, b), generate


def _lane(_: Any, lanes: Any, index: Any) -> Any:
    """lane(lanes, index): one lane's value."""
    return lanes.dtype(lanes, types.intp), lambda context, builder, signature, values: builder.extract_element(*values)


sqrt, inverse_sqrt, frexp = map(intrinsic, (_sqrt, _inverse_sqrt, _frexp))
across, any_lane, where, lane = map(intrinsic, (_across, _any_lane, _where, _lane))
load, load_like, store, zeros, width = map(intrinsic, (_load, _load_like, _store, _zeros, _width))
