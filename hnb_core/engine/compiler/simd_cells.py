"""The lanes of four cells in one vector, so that they are bounded together.

Read such a vector as a table with a row for each cell, and a vector of four lanes as a column.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from hnb_core.engine.compiler.lanes import Lanes, address, greater, lesser, shuffle

Four = tuple[int, int, int, int]


@intrinsic
def fourfold(_: Any, row: Any) -> Any:
    """Return zeros, in four rows like this one."""
    table = Lanes(row.dtype, 4 * row.width)
    return table(row), lambda *_: ir.Constant(table.vector, None)


@intrinsic
def gather(_: Any, like: Any, array: Any, starts: Any, offset: Any) -> Any:
    """Read row i at the flat index ``starts[i] + offset`` of a contiguous array."""
    row = Lanes(like.dtype, like.width // 4)

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        places = [builder.add(builder.extract_value(args[2], i), args[3]) for i in range(4)]
        pointers = [address(context, builder, row.vector, array, args[1], at) for at in places]
        rows = [builder.load(pointer, align=4) for pointer in pointers]
        halves = [shuffle(builder, rows[i], rows[i + 1], [*range(2 * row.width)]) for i in (0, 2)]
        return shuffle(builder, halves[0], halves[1], [*range(like.width)])

    return like(like, array, types.UniTuple(types.int64, 4), types.int64), emit


@intrinsic
def spread(_: Any, like: Any, values: Any) -> Any:
    """Repeat each of four values along its row."""
    places = [4 * i // like.width for i in range(like.width)]
    return like(like, values), lambda _, code, __, args: shuffle(code, args[1], args[1], places)


@intrinsic(prefer_literal=True)
def column(_: Any, table: Any, place: Any) -> Any:
    """Return the same lane of each row. `place` must be a constant."""
    places = [*range(place.literal_value, table.width, table.width // 4)]

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return shuffle(builder, args[0], args[0], places)

    return Lanes(table.dtype, 4)(table, place), emit


def _part(builder: Any, vector: Any, start: int, size: int) -> Any:
    return shuffle(builder, vector, vector, [*range(start, start + size)])


def _along_rows(choose: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def function(_: Any, table: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
            size = table.width // 4
            rows = [_part(builder, args[0], i * size, size) for i in range(4)]
            for order in ((0, size, 1, size + 1), (0, 1, size, size + 1)):  # zip rows in pairs
                left = [start + i for start in range(0, size, 4) for i in order]
                rows = [
                    choose(
                        builder, *(shuffle(builder, a, b, [i + n for i in left]) for n in (0, 2))
                    )
                    for a, b in zip(rows[::2], rows[1::2], strict=True)
                ]
            (mixed,) = rows  # in which lane i comes from row i % 4
            while (size := size // 2) >= 4:
                mixed = choose(builder, *(_part(builder, mixed, n, size) for n in (0, size)))
            return mixed

        return Lanes(table.dtype, 4)(table), emit

    return function


greatest, least = _along_rows(greater), _along_rows(lesser)
