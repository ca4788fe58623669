"""Four integers in one vector register, for kernels that treat four thresholds at once.

Lanes support ``+``, ``-`` and ``*``, which wrap around on overflow. Nothing here is needed to
understand the algorithm: read ``load(a, i)`` as ``a.flat[i : i + 4]``.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 4


class Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, _vector(lanes.dtype))


def _vector(dtype: Any) -> Any:
    return ir.VectorType(ir.IntType(dtype.bitwidth), WIDTH)


def _address(context: Any, builder: Any, array: Any, args: Any) -> Any:
    data = context.make_array(array)(context, builder, args[0]).data
    return builder.bitcast(builder.gep(data, [args[1]]), _vector(array.dtype).as_pointer())


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """Read lanes at a flat index of a contiguous array."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, array, args), align=4)

    return Lanes(array.dtype)(array, types.int64), emit


@intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Write lanes at a flat index of a contiguous array."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, array, args), align=4)
        return context.get_dummy_value()

    return types.void(array, types.int64, Lanes(array.dtype)), emit


@intrinsic
def splat(_: Any, like: Any, value: Any) -> Any:
    """Repeat a number in every lane, with the integer type of the array or lanes `like`."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        number = context.cast(builder, args[1], value, like.dtype)
        lanes = ir.Constant(_vector(like.dtype), None)
        for lane in range(WIDTH):
            lanes = builder.insert_element(lanes, number, ir.IntType(32)(lane))
        return lanes

    return Lanes(like.dtype)(like, value), emit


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
                f"llvm.vector.reduce.{name}.v{WIDTH}i{lanes.dtype.bitwidth}",
            )
            return context.cast(builder, builder.call(reduce, args), lanes.dtype, types.int64)

        return types.int64(lanes), emit

    return function


def _define(symbol: Any, function: Any) -> None:
    @overload(symbol)
    def _(a, b):  # type: ignore[no-untyped-def]  # numba compares this with the lambda's signature
        return (lambda a, b: function(a, b)) if isinstance(a, Lanes) and a == b else None


maximum = _lanewise(lambda code, a, b: code.select(code.icmp_signed(">", a, b), a, b))
minimum = _lanewise(lambda code, a, b: code.select(code.icmp_signed("<", a, b), a, b))
greatest = _reduction("smax")
least = _reduction("smin")
_define(operator.add, _lanewise(lambda code, a, b: code.add(a, b)))
_define(operator.sub, _lanewise(lambda code, a, b: code.sub(a, b)))
_define(operator.mul, _lanewise(lambda code, a, b: code.mul(a, b)))
