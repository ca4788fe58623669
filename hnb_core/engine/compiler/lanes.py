"""Several integers in one vector, for kernels that treat many thresholds or cells at once.

Lanes support ``+``, ``-``, ``*`` and ``&``, and wrap around on overflow. Nothing here is needed to
understand the algorithm: read ``load(like, a, i)`` as ``a.flat[i : i + len(like)]``.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

NARROW, WIDE = 4, 16  # the thresholds of `tight` and of `paper` fit these, at their default m


class Lanes(types.Type):
    def __init__(self, dtype: Any, width: int) -> None:
        self.dtype, self.width = dtype, width
        self.vector = ir.VectorType(ir.IntType(dtype.bitwidth), width)
        super().__init__(f"Lanes({dtype}, {width})")


@register_model(Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, lanes.vector)


def address(context: Any, builder: Any, vector: Any, kind: Any, array: Any, index: Any) -> Any:
    """Emit a pointer to a vector at a flat index of a contiguous array of the type `kind`."""
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), vector.as_pointer())


def shuffle(builder: Any, first: Any, second: Any, places: list[int]) -> Any:
    """Emit a vector of the lanes at these places in two vectors laid end to end."""
    order = ir.Constant(ir.VectorType(cgutils.int32_t, len(places)), places)
    return builder.shuffle_vector(first, second, order)


def greater(builder: Any, a: Any, b: Any) -> Any:
    """Emit the greater of two vectors, lane by lane."""
    return builder.select(builder.icmp_signed(">", a, b), a, b)


def lesser(builder: Any, a: Any, b: Any) -> Any:
    """Emit the lesser of two vectors, lane by lane. Neither is taken to be negative."""
    return builder.select(builder.icmp_unsigned("<", a, b), a, b)


def _zeros(width: int) -> Any:
    @intrinsic
    def zeros(_: Any, array: Any) -> Any:
        """Return zeros, of the integer type of an array."""
        lanes = Lanes(array.dtype, width)
        return lanes(array), lambda *_: ir.Constant(lanes.vector, None)

    return zeros


@intrinsic
def load(_: Any, like: Any, array: Any, index: Any) -> Any:
    """Read lanes at a flat index of a contiguous array."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.load(address(context, builder, like.vector, array, *args[1:]), align=4)

    return like(like, array, types.int64), emit


@intrinsic
def store(_: Any, lanes: Any, array: Any, index: Any) -> Any:
    """Write lanes at a flat index of a contiguous array."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        builder.store(args[0], address(context, builder, lanes.vector, array, *args[1:]), align=4)
        return context.get_dummy_value()

    return types.void(lanes, array, types.int64), emit


@intrinsic
def splat(_: Any, like: Any, value: Any) -> Any:
    """Repeat a number in every lane."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        number = context.cast(builder, args[1], value, like.dtype)
        first = builder.insert_element(args[0], number, cgutils.int32_t(0))
        return shuffle(builder, first, first, [0] * like.width)

    return like(like, value), emit


@intrinsic
def width(_: Any, lanes: Any) -> Any:
    """Return the number of lanes."""
    return types.int64(lanes), lambda *_: ir.IntType(64)(lanes.width)


@intrinsic
def lane(_: Any, lanes: Any, place: Any) -> Any:
    """Return the number in one lane."""
    return lanes.dtype(lanes, types.int64), lambda _, code, __, args: code.extract_element(*args)


@intrinsic
def total(_: Any, lanes: Any) -> Any:
    """Return the sum of the lanes."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        kind = ir.FunctionType(lanes.vector.element, [lanes.vector])
        name = f"llvm.vector.reduce.add.v{lanes.width}i{lanes.dtype.bitwidth}"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)

    return lanes.dtype(lanes), emit


def _lanewise(build: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def function(_: Any, a: Any, b: Any) -> Any:
        return a(a, a), lambda context, builder, signature, args: build(builder, *args)

    return function


def _define(symbol: Any, function: Any) -> None:
    @overload(symbol)
    def _(a, b):  # type: ignore[no-untyped-def]  # numba compares this with the lambda's signature
        return (lambda a, b: function(a, b)) if isinstance(a, Lanes) and a == b else None


narrow, wide = _zeros(NARROW), _zeros(WIDE)
maximum, minimum = _lanewise(greater), _lanewise(lesser)
# All bits are set in the lanes where a < b, which makes -1, and none in the others.
below = _lanewise(lambda code, a, b: code.sext(code.icmp_signed("<", a, b), a.type))
_define(operator.add, _lanewise(lambda code, a, b: code.add(a, b)))
_define(operator.sub, _lanewise(lambda code, a, b: code.sub(a, b)))
_define(operator.mul, _lanewise(lambda code, a, b: code.mul(a, b)))
_define(operator.and_, _lanewise(lambda code, a, b: code.and_(a, b)))
