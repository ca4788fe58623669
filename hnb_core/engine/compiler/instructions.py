"""Instructions that every processor has, and that numba does not offer."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from hnb_core.engine.compiler.lanes import address, shuffle

WORD = 64


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start to bring a flat index of a contiguous array into the cache. It changes nothing."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        data = context.make_array(array)(context, builder, args[0]).data
        address = builder.bitcast(builder.gep(data, [args[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *map(cgutils.int32_t, (0, 3, 1))])  # read, keep, data
        return context.get_dummy_value()

    return types.void(array, types.int64), emit


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """Return the place of the lowest bit that is set in a word."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.cttz(args[0], cgutils.true_bit)

    return types.int64(types.int64), emit


@intrinsic
def length_in_bits(_: Any, word: Any) -> Any:
    """Return the place above the highest bit that is set in a word, or 0 if none is."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.sub(args[0].type(WORD), builder.ctlz(args[0], cgutils.false_bit))

    return types.int64(types.int64), emit


@intrinsic
def reaching(_: Any, array: Any, index: Any, bar: Any) -> Any:
    """Return a word whose bit i says whether the float ``array[index + i]`` is at least `bar`."""
    vector = ir.VectorType(ir.DoubleType(), WORD)

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        values = builder.load(address(context, builder, vector, array, *args[:2]), align=8)
        bars = builder.insert_element(values, args[2], cgutils.int32_t(0))
        reach = builder.fcmp_ordered(">=", values, shuffle(builder, bars, bars, [0] * WORD))
        return builder.bitcast(reach, ir.IntType(WORD))

    return types.int64(array, types.int64, types.float64), emit
