"""The exact evidence of every hypothesis, by two float32 loops that the compiler vectorises.

Both are handed the finished problem, and use as many threads as the engine does.
"""

from collections.abc import Callable

import numba
import numpy as np

from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_core.support.parallel import in_parallel

_compiled = numba.njit(fastmath=True, nogil=True)


class Exhaustive:
    """Scores a 2-D problem in which every template has the same grid of adjacent offsets."""

    def __init__(self, problem: ShapeProblem) -> None:
        layout, scale = problem.flat, problem.scale
        templates, offsets = layout.templates, layout.hypotheses.offsets - layout.origin
        each = len(problem) // len(templates.shapes)
        self._corners = np.ascontiguousarray(offsets[::each])
        self._grid = tuple(offsets[each - 1] - offsets[0] + 1)
        self._field = (layout.field * scale.unit).astype(np.float32)
        priors = [problem.patches(h)[1] for h in range(0, len(problem), each)]
        self._priors = (np.concatenate(priors, axis=None) * scale.unit).astype(np.float32)
        self._shapes = templates.shapes
        self._starts = np.cumsum([0, *(prior.size for prior in priors)])
        z = np.repeat([scale.cost[p.astype(int) + scale.top].sum() for p in priors], each)
        z += layout.log_prior if len(layout.log_prior) else 0
        self._constants = (z * scale.unit).astype(np.float32)

    def plain(self) -> Array:
        """Run over each support row by row. Rows as short as a letter's waste much of a vector."""
        return self._score(_by_rows)

    def packed(self) -> Array:
        """Copy the field's columns under a support first, to make the support one long row."""
        return self._score(_by_strips)

    def _score(self, loop: Callable[..., None]) -> Array:
        sums = np.empty((len(self._shapes), *self._grid), np.float32)
        tables = self._field, self._priors, self._starts, self._shapes, self._corners
        in_parallel(lambda a, b: loop(*tables, sums, a, b), sums[:, 0].size, 1e12)
        return sums.reshape(-1) + self._constants


@_compiled
def _by_rows(
    field: Array,
    priors: Array,
    starts: Array,
    shapes: Array,
    corners: Array,
    sums: Array,
    first: int,
    last: int,
) -> None:
    for column in range(first, last):
        t, x = divmod(column, sums.shape[2])
        height, width = shapes[t]
        prior = priors[starts[t] : starts[t + 1]].reshape(height, width)
        top, left = corners[t, 0], corners[t, 1] + x
        for y in range(sums.shape[1]):
            total = np.float32(0)
            for i in range(height):
                row = np.uint64(top + y + i)  # unsigned, or numba tests for negative indices
                for j in range(width):
                    total += max(np.float32(0), field[row, np.uint64(left + j)] + prior[i, j])
            sums[t, y, x] = total


@_compiled
def _by_strips(
    field: Array,
    priors: Array,
    starts: Array,
    shapes: Array,
    corners: Array,
    sums: Array,
    first: int,
    last: int,
) -> None:
    strip = np.empty(field.size, np.float32)
    for column in range(first, last):
        t, x = divmod(column, sums.shape[2])
        height, width = shapes[t]
        prior = priors[starts[t] : starts[t + 1]]
        top, left = corners[t, 0], corners[t, 1] + x
        for i in range(height + sums.shape[1] - 1):
            for j in range(width):
                strip[np.uint64(i * width + j)] = field[np.uint64(top + i), np.uint64(left + j)]
        for y in range(sums.shape[1]):
            total = np.float32(0)
            for i in range(prior.size):
                total += max(np.float32(0), strip[np.uint64(y * width + i)] + prior[i])
            sums[t, y, x] = total
