"""A numba type that holds eight numbers in vector registers, one trial in each lane.

Left to itself, LLVM vectorises only an innermost loop, which would put the trials inside the stations and every sum
in memory. With `Lanes` a kernel reads as scalar code, keeps its sums in registers, and is vectorised by construction.
Arithmetic and comparisons work lane by lane; a plain number stands for itself in every lane.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, overload, register_model

LANES = 8
Lanes = Any  # to the type checker: it exists only in compiled code

_ELEMENTS = {types.float32: ir.FloatType(), types.float64: ir.DoubleType(), types.boolean: ir.IntType(1)}
_INDEX = ir.IntType(32)


class _LanesType(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        self.vector = ir.VectorType(_ELEMENTS[dtype], LANES)
        super().__init__(f"Lanes({dtype})")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: _LanesType) -> None:
        super().__init__(manager, lanes, lanes.vector)


_MASK = _LanesType(types.boolean)


def _as_lanes(context: Any, builder: Any, value: Any, given: Any, wanted: _LanesType) -> Any:
    if given == wanted:
        return value
    if isinstance(given, _LanesType):
        return (builder.fpext if wanted.dtype == types.float64 else builder.fptrunc)(value, wanted.vector)
    first = builder.insert_element(wanted.vector(None), context.cast(builder, value, given, wanted.dtype), _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, LANES)(None))


def _binary(emit: Callable[..., Any], result: _LanesType | None = None) -> Any:
    """An operation on two operands, in the precision of the first that has lanes."""

    def typed(_: Any, a: Any, b: Any) -> Any:
        lanes = a if isinstance(a, _LanesType) else b

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pairs = zip(values, signature.args, strict=True)
            return emit(builder, *(_as_lanes(context, builder, value, given, lanes) for value, given in pairs))

        return (result or lanes)(a, b), generate

    return intrinsic(typed)


def _unary(emit: Callable[..., Any], result: Any = None) -> Any:
    def typed(_: Any, a: Any) -> Any:
        return (result or a)(a), lambda context, builder, signature, values: emit(builder, values[0])

    return intrinsic(typed)


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        symbol = f"llvm.{name}.v{LANES}{value.type.element.intrinsic_name}"
        kind = ir.FunctionType(value.type, [value.type])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, symbol), [value])

    return emit


def _overload(operations: tuple[Any, ...], implementation: Any) -> None:
    def one(a):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202 (numba wants these to match the lambdas)
        return (lambda a: implementation(a)) if isinstance(a, _LanesType) else None

    def two(a, b):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        return (lambda a, b: implementation(a, b)) if _LanesType in (type(a), type(b)) else None

    for operation in operations:
        chooser = one if operation in (abs, operator.neg, operator.invert) else two
        overload(operation, jit_options={"forceinline": True, "_nrt": False})(chooser)


def _arithmetic(name: str) -> Any:
    # "contract" allows fused multiply-adds and nothing else of fastmath.
    return _binary(lambda builder, a, b: getattr(builder, name)(a, b, flags=["contract"]))


def _comparison(symbol: str) -> Any:
    return _binary(lambda builder, a, b: builder.fcmp_ordered(symbol, a, b), _MASK)


_overload((operator.add, operator.iadd), _arithmetic("fadd"))
_overload((operator.sub, operator.isub), _arithmetic("fsub"))
_overload((operator.mul, operator.imul), _arithmetic("fmul"))
_overload((operator.truediv,), _arithmetic("fdiv"))
_overload((operator.lt,), _comparison("<"))
_overload((operator.le,), _comparison("<="))
_overload((operator.gt,), _comparison(">"))
_overload((operator.and_, operator.iand), _binary(ir.IRBuilder.and_))
_overload((operator.or_, operator.ior), _binary(ir.IRBuilder.or_))
_overload((operator.neg,), _unary(ir.IRBuilder.fneg))
_overload((operator.invert,), _unary(ir.IRBuilder.not_))
_overload((abs,), _unary(_llvm("fabs")))

sqrt = _unary(_llvm("sqrt"))
any_lane = _unary(
    lambda builder, mask: builder.icmp_unsigned("!=", builder.bitcast(mask, ir.IntType(LANES)), ir.IntType(LANES)(0)),
    types.boolean,
)
like = _binary(lambda builder, model, value: value)  # like(model, value): the value in the model's precision


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), _LanesType(array_type.dtype).vector.as_pointer())


def _load(_: Any, array: Any, start: Any) -> Any:
    """load(array, start): eight neighbours, from a flat position in a contiguous array."""
    lanes = _LanesType(array.dtype)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=4, typ=lanes.vector)

    return lanes(array, types.intp), generate


def _store(_: Any, array: Any, start: Any, value: Any) -> Any:
    """store(array, start, value): the reverse of `load`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        vector = _as_lanes(context, builder, values[2], value, _LanesType(array.dtype))
        builder.store(vector, _address(context, builder, array, *values[:2]), align=4)

    return types.none(array, types.intp, value), generate


def _zeros(_: Any, array: Any) -> Any:
    """zeros(array): zero in each lane, in the array's precision."""
    lanes = _LanesType(array.dtype)
    return lanes(array), lambda *_: lanes.vector(None)


def _first_lanes(_: Any, count: Any) -> Any:
    """first_lanes(count): a mask of that many lanes."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        numbers = _LanesType(types.float32)
        limit = _as_lanes(context, builder, values[0], count, numbers)
        return builder.fcmp_ordered("<", numbers.vector([float(lane) for lane in range(LANES)]), limit)

    return _MASK(count), generate


def _where(_: Any, mask: Any, a: Any, b: Any) -> Any:
    """where(mask, a, b), as in NumPy."""
    lanes = a if isinstance(a, _LanesType) else b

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


load, store, zeros, first_lanes, where, lane = map(intrinsic, (_load, _store, _zeros, _first_lanes, _where, _lane))
