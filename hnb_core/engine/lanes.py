"""Several integers in one vector register, for kernels that treat many thresholds at once.

Lanes support ``+``, ``-`` and ``*``, which wrap around on overflow. Nothing here is needed to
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
        super().__init__(f"Lanes({dtype}, {width})")


@register_model(Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, _vector(lanes))


def _vector(lanes: Lanes) -> Any:
    return ir.VectorType(ir.IntType(lanes.dtype.bitwidth), lanes.width)


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    lanes, array, _ = signature.args
    data = context.make_array(array)(context, builder, args[1]).data
    return builder.bitcast(builder.gep(data, [args[2]]), _vector(lanes).as_pointer())


def _zeros(width: int) -> Any:
    @intrinsic
    def zeros(_: Any, array: Any) -> Any:
        """Return zeros, of the integer type of an array."""
        lanes = Lanes(array.dtype, width)
        return lanes(array), lambda *_: ir.Constant(_vector(lanes), None)

    return zeros


@intrinsic
def load(_: Any, like: Any, array: Any, index: Any) -> Any:
    """Read lanes at a flat index of a contiguous array."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=4)

    return like(like, array, types.int64), emit


@intrinsic
def store(_: Any, lanes: Any, array: Any, index: Any) -> Any:
    """Write lanes at a flat index of a contiguous array."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[0], _address(context, builder, signature, args), align=4)
        return context.get_dummy_value()

    return types.void(lanes, array, types.int64), emit


@intrinsic
def splat(_: Any, like: Any, value: Any) -> Any:
    """Repeat a number in every lane."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        number = context.cast(builder, args[1], value, like.dtype)
        first = builder.insert_element(args[0], number, cgutils.int32_t(0))
        lane_0 = ir.Constant(ir.VectorType(cgutils.int32_t, like.width), None)
        return builder.shuffle_vector(first, first, lane_0)

    return like(like, value), emit


@intrinsic
def width(_: Any, lanes: Any) -> Any:
    """Return the number of lanes."""
    return types.int64(lanes), lambda *_: ir.IntType(64)(lanes.width)


def _lanewise(build: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def function(_: Any, a: Any, b: Any) -> Any:
        return a(a, a), lambda context, builder, signature, args: build(builder, *args)

    return function


def _reduction(name: str) -> Any:
    @intrinsic
    def function(_: Any, lanes: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
            vector = args[0].type
            reduce = cgutils.get_or_insert_function(
                builder.module,
                ir.FunctionType(vector.element, [vector]),
                f"llvm.vector.reduce.{name}.v{lanes.width}i{lanes.dtype.bitwidth}",
            )
            return context.cast(builder, builder.call(reduce, args), lanes.dtype, types.int64)

        return types.int64(lanes), emit

    return function


@intrinsic
def first(_: Any, lanes: Any) -> Any:
    """Return the number in the first lane."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.extract_element(args[0], cgutils.int32_t(0))

    return lanes.dtype(lanes), emit


@intrinsic
def any_zero(_: Any, lanes: Any) -> Any:
    """Whether some lane is zero."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        zeros = builder.icmp_signed("==", args[0], ir.Constant(_vector(lanes), None))
        return cgutils.is_not_null(builder, builder.bitcast(zeros, ir.IntType(lanes.width)))

    return types.boolean(lanes), emit


def _define(symbol: Any, function: Any) -> None:
    @overload(symbol)
    def _(a, b):  # type: ignore[no-untyped-def]  # numba compares this with the lambda's signature
        return (lambda a, b: function(a, b)) if isinstance(a, Lanes) and a == b else None


narrow, wide = _zeros(NARROW), _zeros(WIDE)
maximum = _lanewise(lambda code, a, b: code.select(code.icmp_signed(">", a, b), a, b))
minimum = _lanewise(lambda code, a, b: code.select(code.icmp_signed("<", a, b), a, b))
greatest = _reduction("smax")
least = _reduction("smin")
_define(operator.add, _lanewise(lambda code, a, b: code.add(a, b)))
_define(operator.sub, _lanewise(lambda code, a, b: code.sub(a, b)))
_define(operator.mul, _lanewise(lambda code, a, b: code.mul(a, b)))
