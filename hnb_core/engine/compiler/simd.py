"""SIMD vectors of integers, with which a kernel treats several thresholds in one instruction.

numba does not vectorise loops as short as those over the thresholds, so this module emits the
instructions itself. Nothing here is needed to understand the algorithm: read a vector as a numpy
array of `WIDTH` integers, and ``load(a, i)`` as ``a.flat[i : i + WIDTH]``. Vectors support ``+``,
``-``, ``*`` and `maximum`, also with a number on the right, and wrap around on overflow.
"""

import operator
from collections.abc import Callable
from typing import Any

from numba import types
from numba.extending import intrinsic, models, overload, register_model

from hnb_core.engine.compiler.jit import call_llvm, llvm_vector

WIDTH = 4


class VectorType(types.Type):
    """numba's type for a vector of one integer type."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        self.llvm = llvm_vector(dtype.bitwidth, WIDTH)
        super().__init__(f"Vector({dtype})")


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: VectorType) -> None:
        super().__init__(manager, vector, vector.llvm)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """Read a vector at a flat index of a contiguous array."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, array, *args), align=4)

    return VectorType(array.dtype)(array, types.int64), emit


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write a vector at a flat index of a contiguous array."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, array, *args[:2]), align=4)
        return context.get_dummy_value()

    return types.void(array, types.int64, vector), emit


@intrinsic
def zeros_like(_: Any, array: Any) -> Any:
    """Return a vector of zeros, of the integer type of an array."""
    vector = VectorType(array.dtype)
    return vector(array), lambda *_: vector.llvm(None)


@intrinsic
def first(_: Any, vector: Any) -> Any:
    """Return a vector's first number."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.extract_element(args[0], context.get_constant(types.int32, 0))

    return vector.dtype(vector), emit


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    pointer = VectorType(array_type.dtype).llvm.as_pointer()
    return builder.bitcast(builder.gep(data, [index]), pointer)


def _elementwise(instruction: Callable[[Any, Any, Any], Any]) -> Any:
    """Make a function of a vector and a second vector or a number, which is broadcast."""

    @intrinsic
    def function(_: Any, a: Any, b: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
            first, second = args
            if not isinstance(b, VectorType):
                number, second = context.cast(builder, second, b, a.dtype), first
                for place in range(WIDTH):
                    index = context.get_constant(types.int32, place)
                    second = builder.insert_element(second, number, index)
            return instruction(builder, first, second)

        return a(a, b), emit

    return function


def _reduction(name: str) -> Any:
    """Make a function that reduces a vector to a number, by LLVM's instruction of this name."""

    @intrinsic
    def function(_: Any, vector: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
            symbol = f"llvm.vector.reduce.{name}.v{WIDTH}i{vector.dtype.bitwidth}"
            return call_llvm(builder, symbol, vector.llvm.element, args)

        return vector.dtype(vector), emit

    return function


def _define_operator(symbol: Any, function: Any) -> None:
    @overload(symbol)
    def _(a, b):  # type: ignore[no-untyped-def]  # numba compares this with the lambda's signature
        return (lambda a, b: function(a, b)) if isinstance(a, VectorType) else None


maximum = _elementwise(lambda code, a, b: code.select(code.icmp_signed(">", a, b), a, b))
minimum = _elementwise(lambda code, a, b: code.select(code.icmp_signed("<", a, b), a, b))
is_above = _elementwise(lambda code, a, b: code.zext(code.icmp_signed(">", a, b), a.type))  # 1 or 0
greatest, least, total = _reduction("smax"), _reduction("smin"), _reduction("add")
_define_operator(operator.add, _elementwise(lambda code, a, b: code.add(a, b)))
_define_operator(operator.sub, _elementwise(lambda code, a, b: code.sub(a, b)))
_define_operator(operator.mul, _elementwise(lambda code, a, b: code.mul(a, b)))
