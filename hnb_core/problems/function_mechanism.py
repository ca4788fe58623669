"""The bounding mechanism for shapes, when a user's function bounds the cells."""

from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from hnb_core.engine.bounding.exact import template_logits
from hnb_core.engine.bounding.loop import Log
from hnb_core.engine.foam.foam import FoAM, choose, tell
from hnb_core.problems.cell_function import (
    CellFunction,
    Corners,
    SavedFunction,
    call_function,
    describe_cell,
)
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.reference.bounds import CellBounds
from hnb_core.reference.fields import Scale
from hnb_core.reference.refinement import Box, Hypothesis, split
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError

# A bound is cut to this many steps. No cell's evidence comes near it, and sums of them fit 64 bits.
MAX_STEPS = 2**42
_CACHED_TEMPLATES = 256


class BoundedCells(NamedTuple):
    """Every cell that a run has bounded, in order. The bounds are in fixed point."""

    cycle: Array
    hypothesis: Array
    box: Array  # (cells, [start, stop], axes), within the support
    lower: Array
    upper: Array


class _Node(NamedTuple):
    corners: Corners
    bounds: CellBounds


class FunctionMechanism:
    """Refines the reference's `Hypothesis` with a user's bounds. It answers as `ShapeMechanism`.

    The function is called once for each cell, and its answers are kept as numbered nodes. Node h is
    the whole support of hypothesis h. Bounds are rounded to the nearest fixed-point step. The exact
    value is a whole number of steps, so that keeps a true bound true, and removes rounding errors.

    A hypothesis is taken out of `_hypotheses` during its cycle, and put back only when that has
    succeeded. One that is missing is built again from the nodes.
    """

    choose = staticmethod(choose)

    def __init__(self, problem: ShapeProblem, function: CellFunction) -> None:
        self.first_pairs = len(problem)
        self._problem, self._function, self._flat = problem, function, problem.flat
        self._scale = Scale(problem.scale.epsilon)
        self._template = lru_cache(_CACHED_TEMPLATES)(partial(template_logits, problem.templates))
        self._nodes: list[_Node] = []
        self._numbers: dict[tuple[int, Corners], int] = {}
        self._children: dict[int, list[int]] = {}
        self._hypotheses: dict[int, Hypothesis] = {}

    def start(self) -> tuple[Array, Array, Array]:
        constant_term = lru_cache(None)(lambda t: self._scale.constant_term(self._template(t)))
        lower, upper = np.empty((2, self.first_pairs))
        for h, template in enumerate(self._flat.hypotheses.template.tolist()):
            field, prior = self.patches(h)
            cell = self._bound(h, field, prior, tuple(slice(0, n) for n in prior.shape))
            constant = constant_term(template) + self._log_prior(h)
            lower[h], upper[h] = constant + cell.lower, constant + cell.upper
        return lower, upper, lower < upper

    def advance(self, foam: FoAM, log: Log, row: int, stop: int, scripted: bool) -> int:
        """Run at most one cycle, so that other threads see each as soon as it is over."""
        h = -1 if row == stop else int(log.hypothesis[row] if scripted else choose(foam))
        if h < 0 or not foam.refinable[h]:
            return row
        hypothesis = self._hypotheses.pop(h, None) or self._rebuilt(h, int(foam.spent[h]))
        box = hypothesis.refine()
        node = self._numbers[h, _corners(box)]
        self._children[node] = [self._numbers[h, _corners(part)] for part in split(box)]

        # Keep the tighter of the old and the new bounds. False ones could miss the old interval
        # altogether, and then close it at its nearer end. The audit finds the cell to blame.
        old_lower, old_upper = float(foam.lower[h]), float(foam.upper[h])
        lower, upper = (
            min(max(float(bound + self._log_prior(h)), old_lower), old_upper)
            for bound in (hypothesis.lower, hypothesis.upper)
        )
        refinable = hypothesis.refinable and lower < upper
        log.hypothesis[row], log.refinable[row] = h, refinable
        log.lower[row], log.upper[row] = lower, upper
        log.node[row], log.pairs[row] = node, len(self._children[node])
        tell(foam, h, lower, upper, refinable)
        self._hypotheses[h] = hypothesis
        return row + 1

    def best(self, log: Log) -> range:
        return range(self.first_pairs)

    def split_boxes(self, log: Log) -> Array:
        return self.in_field(log.hypothesis, self.boxes(log.node))

    def in_field(self, hypotheses: Array, boxes: Array) -> Array:
        """Move each box from its hypothesis's support to the field."""
        return boxes + self._flat.hypotheses.offsets[hypotheses][:, None]

    def boxes(self, nodes: Array) -> Array:
        """Return the nodes' boxes within their supports, as (nodes, [start, stop], axes)."""
        corners = np.array([self._nodes[node].corners for node in nodes.tolist()], np.int32)
        return corners.reshape(len(nodes), 2, self._flat.field.ndim)

    def leaves(self, hypothesis: int, split: Array) -> Array:
        """Return the nodes of a hypothesis's partition, once the nodes `split` were split."""
        nodes = np.append(hypothesis, self._children_of(split))
        return nodes[~np.isin(nodes, split)]

    def cell_bounds(self, hypothesis: int, nodes: Array) -> tuple[Array, Array, Array]:
        """Return the cells' lower and upper bounds, and whether each could be split further."""
        rows = [tuple(self._nodes[node].bounds) for node in nodes.tolist()]
        lower, upper, refinable = np.array(rows, np.int64).T
        return lower, upper, refinable.astype(bool)

    def cells(self, log: Log) -> BoundedCells:
        """Return every cell that was bounded at the start or in the cycles of a log."""
        first = np.arange(self.first_pairs, dtype=np.int32)
        nodes = np.append(first, self._children_of(log.node))
        cycles = np.repeat(np.arange(len(log.node) + 1), [len(first), *log.pairs.tolist()])
        hypotheses = np.append(first, np.repeat(log.hypothesis, log.pairs))
        return BoundedCells(cycles, hypotheses, self.boxes(nodes), *self.cell_bounds(0, nodes)[:2])

    def bound(self, h: int, box: Box) -> CellBounds:
        """Return the bounds of any box of a hypothesis's support."""
        return self._bound(h, *self.patches(h), box)

    def patches(self, h: int) -> tuple[Array, Array]:
        """Return the same as `ShapeProblem.patches`, quickly, and only to be read."""
        flat = self._flat
        prior = self._template(int(flat.hypotheses.template[h]))
        start = (flat.hypotheses.offsets[h] - flat.origin).tolist()
        support = tuple(slice(at, at + n) for at, n in zip(start, prior.shape, strict=True))
        return flat.field[support], prior

    def _rebuilt(self, h: int, spent: int) -> Hypothesis:
        field, prior = self.patches(h)
        hypothesis = Hypothesis(prior, self._scale, partial(self._bound, h, field, prior))
        for _ in range(spent):
            hypothesis.refine()
        return hypothesis

    def _bound(self, h: int, field: Array, prior: Array, box: Box) -> CellBounds:
        key = h, _corners(box)
        if key not in self._numbers:
            lower, upper = self._ask(*key, field[box], prior[box])
            self._nodes.append(_Node(key[1], CellBounds(lower, upper, lower < upper)))
            self._numbers[key] = len(self._nodes) - 1
        return self._nodes[self._numbers[key]].bounds

    def _ask(self, h: int, corners: Corners, field: Array, prior: Array) -> tuple[int, int]:
        """Return a cell's bounds in fixed point: a pixel's exact value, or else the function's."""
        if field.size == 1:
            exact = max(0, field.item() + prior.item())
            return exact, exact
        function, unit = self._function, self._problem.unit
        if isinstance(function, SavedFunction):
            if function.problem is self._problem and (h, corners) in function.cells:
                return function.cells[h, corners]
            function = function.require_code()
        try:
            nats = call_function(function, field * unit, prior * unit)
            lower, upper = (round(min(max(x / unit, -MAX_STEPS), MAX_STEPS)) for x in nats)
            if lower > upper:
                raise InputError(f"gave the lower bound {nats[0]:g} above the upper, {nats[1]:g}")
        except InputError as error:
            cell = describe_cell(*np.reshape(corners, (2, -1)) + self._problem.support(h)[0])
            raise InputError(
                f"for {cell} of {self._problem.name(h)}, the function for the bounds {error}"
            ) from error.__cause__
        return lower, upper

    def _children_of(self, nodes: Array) -> Array:
        return np.array([c for node in nodes.tolist() for c in self._children[node]], np.int64)

    def _log_prior(self, h: int) -> int:
        return int(self._flat.log_prior[h]) if len(self._flat.log_prior) else 0


def _corners(box: Box) -> Corners:
    return (*[side.start for side in box], *[side.stop for side in box])
