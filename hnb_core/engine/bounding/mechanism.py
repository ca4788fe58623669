"""Build the tables of the bounding mechanism for shapes, and keep them large enough."""

import math

import numpy as np

from hnb_core.arrays import Array, allocate, grown
from hnb_core.engine.bounding.bounds import Image, bound_cells, initial_bounds
from hnb_core.engine.bounding.cell_queue import cell_queue
from hnb_core.engine.bounding.fields import LogitScale
from hnb_core.engine.bounding.forecast import no_forecast
from hnb_core.engine.bounding.layout import Layout
from hnb_core.engine.bounding.loop import Log, run_cycles
from hnb_core.engine.bounding.plans import no_plans
from hnb_core.engine.bounding.prior_tree import CHILD, CHILDREN, CORNERS, START, PriorTree, plant
from hnb_core.engine.bounding.refine import Shapes, plan_all
from hnb_core.engine.bounding.summaries import hinge_integrals
from hnb_core.engine.bounding.sweep import sweep
from hnb_core.engine.compiler.lanes import NARROW, WIDE
from hnb_core.engine.foam.foam import FoAM
from hnb_core.memory import require_memory
from hnb_core.threads import in_parallel

_FEW_CYCLES = 1024  # too few to be worth a sweep
_LEAD = 32  # steps that the sweep may plan for each cycle that has been asked for


class ShapeMechanism:
    """The bounding mechanism of section 6, for one search.

    Another thread may ask about cycles that are already logged while the search runs: the tables
    are only appended to, and grow by being copied.
    """

    def __init__(self, layout: Layout, scale: LogitScale, tight: bool, m: int) -> None:
        field, templates = layout.field, layout.templates
        self._pixels = templates.shapes.prod(axis=1)
        lanes = -(-2 * m // NARROW) * NARROW if tight else (2 * m // WIDE + 1) * WIDE
        values = lanes * math.prod(n + 1 for n in field.shape)
        spread = int(max(layout.log_prior.max(initial=0), -layout.log_prior.min(initial=0)))
        narrow = max(2 * scale.top * int(self._pixels.max()) + spread, values) < 2**31
        thresholds = np.full(lanes, scale.top, np.int32 if narrow else np.int64)
        thresholds[: 2 * m] = scale.thresholds(m)[:-1]
        require_memory(
            values * thresholds.itemsize + 24 * field.size,
            f"the integral images of a field of {field.size:,} pixels",
            "crop or shrink the field, or lower m",
        )

        hinges = hinge_integrals(field if tight else scale.rounded_up(field, m), thresholds)
        if not tight:
            hinges[..., -1] = _integral(field, scale.top)
        strides = np.array(hinges.strides[:-1]) // hinges.itemsize
        image = Image(hinges.reshape(-1), -int(layout.origin @ strides))
        roots = len(self._pixels)
        rows = roots + 4096
        levels = templates.logits if tight else scale.rounded_up(templates.logits, m)
        tree = PriorTree(
            allocate((rows, CORNERS + 2**field.ndim + lanes), thresholds.dtype),
            allocate((rows, START + 2 * field.ndim), np.int32),
            np.array([roots]),
            np.empty(roots, np.int64),
            templates,
            levels.astype(thresholds.dtype),
            thresholds,
            strides,
            tight,
        )
        self._cost = scale.cost
        count = len(layout.hypotheses.template)
        queue = cell_queue(int(self._pixels.max()), thresholds.dtype)
        plans = no_plans(thresholds.dtype)
        self._shapes = Shapes(
            image, tree, layout.hypotheses, layout.log_prior, queue, plans, no_forecast()
        )
        self._sweep = sweep(count, self._shapes.forecast)

    def start(self) -> tuple[Array, Array, Array]:
        """Return every hypothesis's first lower and upper bound, and whether it can be refined."""
        image, tree, hypotheses, log_prior, *_ = self._shapes
        count = len(hypotheses.template)
        sums = tree.thresholds.dtype
        out = allocate(count, sums), allocate(count, sums), allocate(count, bool)
        tables = image, tree, hypotheses, log_prior, out
        in_parallel(lambda a, b: plant(tree, self._cost, a, b), len(tree.z), self._pixels.sum())
        in_parallel(lambda a, b: initial_bounds(*tables, a, b), count, 8 * count)
        return out

    def advance(self, foam: FoAM, log: Log, row: int, stop: int, scripted: bool) -> int:
        """Fill the log from `row` towards `stop`, and return the row that was reached.

        The tables grow only before the first cycle, so that a lack of memory loses none.
        """
        self._make_room()
        if row == stop:  # a call just to compile
            self._plan(foam, range(0))
        elif stop - row > _FEW_CYCLES:
            if row < _FEW_CYCLES:
                stop = _FEW_CYCLES
            else:
                self._go_on_sweeping(foam, _LEAD * stop)
        return run_cycles(foam, self._shapes, log, row, stop, scripted)

    def boxes(self, nodes: Array) -> Array:
        """Return the nodes' boxes within their templates, as (nodes, [start, stop], axes)."""
        tree = self._shapes.tree
        corners = np.ascontiguousarray(tree.boxes.take(nodes, axis=0)[:, START:])
        return corners.reshape(len(nodes), 2, len(tree.strides))

    def leaves(self, hypothesis: int, split: Array) -> Array:
        """Return the nodes of a hypothesis's partition, once the nodes `split` were split."""
        if not len(split):
            return self._shapes.hypotheses.template[[hypothesis]].astype(np.int64)
        nodes = self._shapes.tree.nodes
        first, counts = nodes[split, CHILD], nodes[split, CHILDREN]
        children = np.repeat(first - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
        return children[~np.isin(children, split)]

    def cell_bounds(self, hypothesis: int, nodes: Array) -> tuple[Array, Array, Array]:
        """Return the cells' lower and upper bounds, and whether each could be split further."""
        image, tree, hypotheses, *_ = self._shapes
        out = np.empty((len(nodes), 3), np.int64)
        bound_cells(image, tree, hypotheses, hypothesis, nodes.astype(np.int64), out)
        return out[:, 0], out[:, 1], out[:, 2].astype(bool)

    def _go_on_sweeping(self, foam: FoAM, steps: int) -> None:
        while self._shapes.plans.used[0] < steps and (part := next(self._sweep, None)):
            self._plan(foam, part)

    def _plan(self, foam: FoAM, part: range) -> None:
        h = part.start
        while (h := plan_all(self._shapes, foam, h, part.stop, part.step)) < part.stop:
            self._make_room()

    def _make_room(self) -> None:
        """Enlarge the tables that are nearly full."""
        tree, plans, what = self._shapes.tree, self._shapes.plans, "going on with this search"
        if (used := int(tree.used[0])) + max(2 ** len(tree.strides), 4) > len(tree.nodes):
            nodes, boxes = grown((tree.nodes, tree.boxes), used, what, 256 * len(tree.z))
            self._shapes = self._shapes._replace(tree=tree._replace(nodes=nodes, boxes=boxes))
        if (used := int(plans.used[0])) == len(plans.steps):
            (steps,) = grown((plans.steps,), used, what, 32 * len(self._shapes.hypotheses.template))
            self._shapes = self._shapes._replace(plans=plans._replace(steps=steps))


def _integral(field: Array, top: int) -> Array:
    sums = np.pad(field.astype(np.int64) + top, [(1, 0)] * field.ndim)
    for axis in range(field.ndim):
        np.cumsum(sums, axis, out=sums)
    return sums
