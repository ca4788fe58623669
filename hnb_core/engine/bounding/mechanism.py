"""Build the tables of the bounding mechanism for shapes, and keep them large enough."""

import math

import numpy as np

from hnb_core.engine.bounding.cell_queue import cell_queue
from hnb_core.engine.bounding.fields import LogitScale
from hnb_core.engine.bounding.flat_problem import FlatProblem
from hnb_core.engine.bounding.kinds import BOUNDS, BoundsKind
from hnb_core.engine.bounding.lookahead.plans import empty_plans
from hnb_core.engine.bounding.lookahead.sweep import (
    LONG_SEARCH,
    PLANNED_PER_CYCLE,
    plan_range,
    sweep_order,
)
from hnb_core.engine.bounding.loop import Log, run_cycles
from hnb_core.engine.bounding.prior_tree import (
    CHILDREN,
    CORNERS,
    FIRST_CHILD,
    START,
    PriorTree,
    summarise_roots,
)
from hnb_core.engine.bounding.refine import BoundingInputs, bound_cells, compute_bounds
from hnb_core.engine.bounding.summaries import Image, hinge_integrals, rounded_integrals
from hnb_core.engine.compiler.simd import WIDTH
from hnb_core.engine.foam.foam import FoAM, choose
from hnb_core.support.arrays import Array, allocate, grown
from hnb_core.support.memory import require_memory
from hnb_core.support.parallel import in_parallel


class ShapeMechanism:
    """The bounding mechanism of section 6, for one search. See `Mechanism` for its methods.

    Another thread may ask about cycles that are already logged while the search runs: the tables
    are only appended to, and grow by being copied.
    """

    choose = staticmethod(choose)

    def __init__(self, flat: FlatProblem, scale: LogitScale, kind: BoundsKind, m: int) -> None:
        field, templates = flat.field, flat.templates
        self._pixels, self._cost = templates.shapes.prod(axis=1), scale.cost
        thresholds = _padded_thresholds(flat, scale, kind, m)
        sums = thresholds.dtype
        require_memory(
            thresholds.itemsize * _integral_values(field, len(thresholds), kind) + 24 * field.size,
            f"the integral images of a field of {field.size:,} pixels",
            "crop or shrink the field, or lower m",
        )
        if kind.rounds_up:
            integrals = rounded_integrals(field, scale.rounded_up(field, m), thresholds)
            levels = scale.rounded_up(templates.logits, m)
        else:
            integrals, levels = hinge_integrals(field, thresholds), templates.logits
        strides = np.array(integrals.strides[:-1]) // integrals.itemsize
        image = Image(integrals.reshape(-1), -int(flat.origin @ strides))

        roots = len(templates.shapes)
        tree = PriorTree(
            nodes=allocate((roots + 4096, CORNERS + 2**field.ndim + len(thresholds)), sums),
            boxes=allocate((roots + 4096, START + 2 * field.ndim), np.int32),
            used=np.array([roots]),
            z=np.empty(roots, np.int64),
            templates=templates,
            levels=levels.astype(sums),
            thresholds=thresholds,
            strides=strides,
        )
        place = list(BOUNDS.values()).index(kind)
        self._inputs = BoundingInputs(image, tree, flat.hypotheses, flat.log_prior, place)
        self.first_pairs = len(flat.hypotheses.template)
        queue = cell_queue(int(self._pixels.max()), sums)
        self._plans = empty_plans(self.first_pairs, queue, sums)
        self._sweep = sweep_order(self.first_pairs, self._plans.forecast)

    def start(self) -> tuple[Array, Array, Array]:
        inputs, tree = self._inputs, self._inputs.tree
        count, sums = len(inputs.hypotheses.template), tree.thresholds.dtype
        out = allocate(count, sums), allocate(count, sums), allocate(count, bool)
        in_parallel(
            lambda a, b: summarise_roots(tree, self._cost, a, b), len(tree.z), self._pixels.sum()
        )
        in_parallel(lambda a, b: compute_bounds(inputs, out, a, b), count, 8 * count)
        return out

    def advance(self, foam: FoAM, log: Log, row: int, stop: int, scripted: bool) -> int:
        self._make_room()
        if row == stop:  # a new search calls this once, to have every kernel compiled
            self._plan(foam, range(0))
        elif stop - row > LONG_SEARCH and row < LONG_SEARCH:
            stop = LONG_SEARCH
        elif stop - row > LONG_SEARCH:
            self._continue_sweep(foam, PLANNED_PER_CYCLE * stop)
        return run_cycles(foam, self._inputs, self._plans, log, row, stop, scripted)

    def best(self, log: Log) -> range:
        return range(self.first_pairs)

    def split_boxes(self, log: Log) -> Array:
        boxes = self.boxes(log.node)
        boxes += self._inputs.hypotheses.offsets.take(log.hypothesis, axis=0)[:, None]
        return boxes

    def boxes(self, nodes: Array) -> Array:
        """Return the nodes' boxes within their templates, as (nodes, [start, stop], axes)."""
        tree = self._inputs.tree
        corners = np.ascontiguousarray(tree.boxes.take(nodes, axis=0)[:, START:])
        return corners.reshape(len(nodes), 2, len(tree.strides))

    def leaves(self, hypothesis: int, split: Array) -> Array:
        """Return the nodes of a hypothesis's partition, once the nodes `split` were split."""
        if not len(split):
            return self._inputs.hypotheses.template[[hypothesis]].astype(np.int64)
        nodes = self._inputs.tree.nodes
        first, counts = nodes[split, FIRST_CHILD], nodes[split, CHILDREN]
        children = np.repeat(first - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
        return children[~np.isin(children, split)]

    def cell_bounds(self, hypothesis: int, nodes: Array) -> tuple[Array, Array, Array]:
        """Return the cells' lower and upper bounds, and whether each could be split further."""
        out = np.empty((len(nodes), 3), np.int64)
        bound_cells(self._inputs, hypothesis, nodes.astype(np.int64), out)
        return out[:, 0], out[:, 1], out[:, 2].astype(bool)

    def _continue_sweep(self, foam: FoAM, planned: int) -> None:
        """Sweep until so many cycles are planned in all, or to the end."""
        while self._plans.used[0] < planned and (part := next(self._sweep, None)):
            self._plan(foam, part)

    def _plan(self, foam: FoAM, part: range) -> None:
        h, stop = part.start, part.stop
        while (h := plan_range(self._plans, self._inputs, foam, h, stop, part.step)) < stop:
            self._make_room()

    def _make_room(self) -> None:
        """Enlarge the tables that could not take one more cycle."""
        tree, plans = self._inputs.tree, self._plans
        if (used := int(tree.used[0])) + 2 ** len(tree.strides) > len(tree.nodes):
            nodes, boxes = grown((tree.nodes, tree.boxes), used, 256 * len(tree.z))
            self._inputs = self._inputs._replace(tree=tree._replace(nodes=nodes, boxes=boxes))
        if (used := int(plans.used[0])) == len(plans.cycles):
            (cycles,) = grown((plans.cycles,), used, 32 * len(plans.next))
            self._plans = plans._replace(cycles=cycles)


def _padded_thresholds(flat: FlatProblem, scale: LogitScale, kind: BoundsKind, m: int) -> Array:
    """Return `PriorTree.thresholds`, in the integer type in which all sums are then taken.

    That has 32 bits if every bound and every place in the integral images fits, and otherwise 64.
    """
    count = WIDTH * math.ceil(2 * m / WIDTH)
    places = _integral_values(flat.field, count, kind)
    log_prior = max(int(flat.log_prior.max(initial=0)), -int(flat.log_prior.min(initial=0)))
    bound = 2 * scale.top * int(flat.templates.shapes.prod(axis=1).max()) + log_prior
    thresholds = np.full(count, scale.top, np.int32 if max(bound, places) < 2**31 else np.int64)
    thresholds[: 2 * m] = scale.thresholds(m)[:-1]
    return thresholds


def _integral_values(field: Array, thresholds: int, kind: BoundsKind) -> int:
    """Return the length of `Image.integrals`."""
    return (thresholds + WIDTH * kind.rounds_up) * math.prod(n + 1 for n in field.shape)
