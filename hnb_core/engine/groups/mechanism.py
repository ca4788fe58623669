"""Build the tables of a search by class, keep them large enough, and read groups from them."""

import math
import statistics
import threading

import numpy as np

from hnb_core.engine.bounding.fields import LogitScale
from hnb_core.engine.bounding.flat_problem import PosedPriors
from hnb_core.engine.bounding.loop import Log
from hnb_core.engine.foam.foam import FoAM
from hnb_core.engine.groups.dilation import dilate, spread_levels
from hnb_core.engine.groups.envelopes import VECTOR
from hnb_core.engine.groups.families import build_families
from hnb_core.engine.groups.loop import (
    MAX_NEW_ENVELOPES,
    MAX_NEW_GROUPS,
    choose_class,
    run_cycles,
    start_classes,
)
from hnb_core.engine.groups.members import list_members
from hnb_core.engine.groups.space import Space, prior_boxes
from hnb_core.engine.groups.splitting import UNBOUNDED
from hnb_core.engine.groups.tables import (
    CLASS,
    CUTOFFS,
    ENVELOPE,
    GROUP,
    GROUPS,
    HINGES,
    NONE,
    Field,
    Priors,
    Tables,
)
from hnb_core.engine.groups.windows import BLOCK, SCRATCH, SMALLEST_CELL, THRESHOLDS, integrate
from hnb_core.support.arrays import Array, allocate, grown, require_room_to_go_on
from hnb_core.support.memory import require_memory

# Windows are not hurt by noise, but they tell shape from background only if several cells fit
# across a support. Supports whose sides are no longer than this are bounded by dilation.
LARGEST_DILATED = 4 * SMALLEST_CELL

_CYCLES_PER_MEMORY_CHECK = 1 << 14  # which add at most 30 MB of groups
_NONE_LEFT_OUT = np.empty(0, bool)
_ADVICE = "use fewer or smaller priors, fewer poses, or a smaller field"


class GroupMechanism:
    """The bounding mechanism of every class, for one search. See `Mechanism` for its methods.

    Attributes
    ----------
    space, field, priors, tables
        What the kernels work on. `tables` is replaced whenever one of its arrays grows.
    kind : {"dilation", "windows"}
        The upper bound over a group's offsets.
    first_pairs : int
        How many groups were bounded at cycle 0.
    first_best : array
        Each class's best member at cycle 0.
    """

    def __init__(
        self,
        logits: Array,
        scale: LogitScale,
        templates: PosedPriors,
        class_of: Array,
        space: Space,
    ) -> None:
        self.space, self._lock = space, threading.RLock()
        positions, supports = prior_boxes(space, templates.shapes)
        shapes = supports[:, 1] - supports[:, 0]
        is_small = typical_side(templates.shapes) <= LARGEST_DILATED
        self.kind = "dilation" if is_small else "windows"
        self.field = _field(logits, scale.top, positions, supports, space.step, is_small)
        sizes = _envelope_sizes(shapes, self.field)
        hinges = 0 if is_small else int((-(-shapes // BLOCK) + 1).prod(axis=1).max())
        self.priors = Priors(
            templates, scale.cost, scale.top, class_of, positions, int(sizes.max()), hinges
        )
        widest = 0 if is_small else int(shapes[:, -1].max())
        self.tables = _empty_tables(space, self.priors, int(sizes.sum()), widest)

    def start(self) -> tuple[Array, Array, Array]:
        classes = len(self.tables.classes)
        tasks = len(self.priors.class_of) * len(self.space.tree.roots) + classes
        bounds, done = np.empty((3, classes), np.int64), 0
        build_families(self.space, self.field, self.priors, self.tables)
        while done < tasks:
            self._make_room()
            done = start_classes(self.space, self.field, self.priors, self.tables, done, bounds)
        self.first_pairs = int(self.tables.used[GROUPS])
        self.first_best = self.tables.classes["best"].copy()
        return bounds[0], bounds[1], bounds[2].astype(bool)

    def choose(self, foam: FoAM, left_out: Array = _NONE_LEFT_OUT) -> int:
        """Return the class to refine next, or -1 if the best hypotheses are all known."""
        return choose_class(foam, left_out)

    def advance(
        self,
        foam: FoAM,
        log: Log,
        row: int,
        stop: int,
        scripted: bool,
        left_out: Array = _NONE_LEFT_OUT,
    ) -> int:
        """Fill the log from `row` towards `stop`, and return the row that was reached.

        With `left_out`, the cycles go to proving the best of the classes that it does not mark.

        On noise the groups can outgrow any machine. So the search goes on only while it leaves as
        much memory as it holds, which is room to save it, to look at it and to replay it.
        """
        stop = min(stop, row + _CYCLES_PER_MEMORY_CHECK)
        if row < stop and not scripted:
            require_room_to_go_on(self._filled_bytes())
        self._make_room()
        problem = self.space, self.field, self.priors
        with self._lock:
            return run_cycles(foam, problem, self.tables, log, row, stop, scripted, left_out)

    def best(self, log: Log) -> Array:
        last = np.full(len(self.first_best), -1)
        np.maximum.at(last, log.hypothesis, np.arange(len(log.hypothesis)))
        best, refined = self.first_best.copy(), last >= 0
        best[refined] = self.tables.groups["best"][log.node[last[refined]]]
        return best

    def split_boxes(self, log: Log) -> Array:
        return self.centre_boxes(log.node)

    def centre_boxes(self, groups: Array) -> Array:
        """Return where the groups' members have their centres, as (groups, [start, stop], axes)."""
        space, tables = self.space, self.tables
        middle_pose, poses = space.tree.nodes["middle"][0], len(space.tree.order)
        centres = (space.corners + self.priors.templates.shapes // 2)[middle_pose::poses]
        boxes = centres[tables.groups["prior"][groups], None] + space.step * tables.boxes[groups]
        return boxes.astype(np.int32)

    def unsplit(self, split: Array) -> Array:
        """Return the groups of all classes, after the cycles that split these groups in turn."""
        last = self.tables.groups[split[-1]] if len(split) else None
        whole = np.ones(
            self.first_pairs if last is None else last["child"] + last["children"], bool
        )
        whole[split] = False
        return np.flatnonzero(whole)

    def member_counts(self, groups: Array) -> Array:
        """Return how many hypotheses each of these groups holds."""
        return self._list(groups, np.empty(0, np.int64))

    def members(self, groups: Array) -> tuple[Array, Array]:
        """Return the hypotheses of these groups, one group after another, and the counts."""
        counts = self.member_counts(groups)
        count = int(counts.sum())
        require_memory(64.0 * count, f"a list of {count:,} hypotheses", "let the search go on")
        members = np.empty(count, np.int64)
        with self._lock:  # a cycle rearranges the members of the group that it splits
            self._list(groups, members)
        return members, counts

    def envelope(self, prior: int, node: int) -> tuple[Array, Array, int]:
        """Return a built envelope's logits, its first corner at position 0, and Z + log P(H)."""
        tables = self.tables
        record, (corner, shape, strides) = (
            tables.envelopes[prior, node],
            tables.geometry[prior, node],
        )
        places = record["cutoffs"] + np.tensordot(strides, np.indices(shape), 1)
        return -tables.cutoffs[places].astype(np.int64), corner, int(record["z"])

    def dilated(self, level: int) -> Array:
        """Return the field dilated by ``field.spreads[level]``, from the corner `field.origin`."""
        strides = self.field.strides
        return self.field.dilated[level, :-VECTOR].reshape(-1, *(strides[:-1] // strides[1:]))

    def _list(self, groups: Array, members: Array) -> Array:
        tables, counts = self.tables, np.empty(len(groups), np.int64)
        list_members(self.space, tables.groups.take(groups), tables.boxes[groups], counts, members)
        return counts

    def _filled_bytes(self) -> int:
        tables, used = self.tables, self.tables.used
        groups = tables.groups[: used[GROUPS]], tables.boxes[: used[GROUPS]]
        envelopes = tables.cutoffs[: used[CUTOFFS]], tables.hinges[: used[HINGES]]
        return sum(rows.nbytes for rows in (*groups, *envelopes))

    def _make_room(self) -> None:
        """Enlarge the tables that could not take one more cycle."""
        tables = self.tables
        used = tables.used.tolist()
        if used[GROUPS] + MAX_NEW_GROUPS > len(tables.groups):
            groups, boxes = grown((tables.groups, tables.boxes), used[GROUPS])
            tables = tables._replace(groups=groups, boxes=boxes)
        if used[CUTOFFS] + MAX_NEW_ENVELOPES * self.priors.largest > len(tables.cutoffs):
            tables = tables._replace(cutoffs=grown([tables.cutoffs], used[CUTOFFS])[0])
        if used[HINGES] + MAX_NEW_ENVELOPES * self.priors.max_hinges > len(tables.hinges):
            tables = tables._replace(hinges=grown([tables.hinges], used[HINGES])[0])
        self.tables = tables


def typical_side(shapes: Array) -> float:
    """Return the length of a typical side of the templates."""
    return float(statistics.median([int(lengths.sum()) for lengths in shapes.T])) / len(shapes)


def _field(
    logits: Array, top: int, positions: Array, supports: Array, step: int, dilated: bool
) -> Field:
    """Pad the field to the box that the priors cover, and prepare it for one of the two bounds."""
    used = positions[:, 0, 0] < positions[:, 1, 0]
    reach = (supports + step * positions)[used]
    start, stop = reach[:, 0].min(axis=0), reach[:, 1].max(axis=0) - step
    shape = tuple((stop - start).tolist())
    size, axes = math.prod(shape), len(shape)
    counts = (positions[:, 1] - positions[:, 0]).max(axis=0)
    spreads = spread_levels(counts.tolist() if dilated else [1] * axes)
    blocks = 0 if dilated else math.prod(-(-n // BLOCK) + 1 for n in shape)
    what = f"the summaries of a field of {size:,} pixels"
    require_memory(2.0 * size * (len(spreads) + 2) + 8.0 * THRESHOLDS * blocks, what, _ADVICE)

    levels = np.empty((len(spreads), size + VECTOR), np.int16)  # the last run may reach beyond
    levels[:, size:] = -top
    images = levels[:, :size].reshape(-1, *shape)
    first, last = (np.minimum(np.maximum(end, 0), logits.shape) for end in (start, stop))
    if math.prod((last - first).tolist()) < size:
        images[0] = -top
    if (first < last).all():
        images[0][tuple(map(slice, first - start, last - start))] = logits[
            tuple(map(slice, first, last))
        ]
    dilate(images, spreads, step)
    strides = np.array([math.prod(shape[axis + 1 :]) for axis in range(axes)])
    hinges, hinge_strides = allocate((blocks, THRESHOLDS), np.int64), np.empty(axes, np.int64)
    if not dilated:
        integrate(
            levels[0], stop - start, strides, top, hinges, hinge_strides, _row_sums(shape[-1])
        )
    # One run may span the rows, if skipping the gap between two costs less than starting a loop.
    gap = shape[-1] - (supports[:, 1, -1] - supports[:, 0, -1]).max()
    run_axes = 2 if axes > 1 and gap <= 2 * VECTOR else 1
    return Field(levels, spreads, start, strides, hinges, hinge_strides, run_axes)


def _row_sums(width: int) -> Array:
    return np.empty((THRESHOLDS, width // BLOCK + 2), np.int32)


def _envelope_sizes(shapes: Array, field: Field) -> Array:
    """Return how many cutoffs are enough for an envelope of each shape."""
    outer = shapes.shape[1] - field.run_axes
    last_pixels = np.maximum(shapes[:, outer:] - 1, 0)  # a prior without hypotheses has no shape
    lengths = last_pixels @ field.strides[outer:] + VECTOR
    return shapes[:, :outer].prod(axis=1) * lengths


def _empty_tables(space: Space, priors: Priors, total_envelope_size: int, widest: int) -> Tables:
    """Allocate tables that will do for most searches. Rows cost no memory until they are used."""
    count, axes = len(priors.class_of), priors.boxes.shape[2]
    nodes, roots = len(space.tree.nodes), len(space.tree.roots)
    groups = max(64 * count * roots, 4096)
    cutoffs = min(roots + 5, nodes) * total_envelope_size + MAX_NEW_ENVELOPES * priors.largest
    hinges = (min(count * (roots + 5), count * nodes, 64) + MAX_NEW_ENVELOPES) * priors.max_hinges
    needed = 2.0 * cutoffs + 8.0 * THRESHOLDS * hinges + 200.0 * count * nodes
    require_memory(needed, "the envelopes of the priors", _ADVICE)
    classes = np.empty(int(priors.class_of.max()) + 1, CLASS)
    classes[:] = -UNBOUNDED, NONE, NONE
    return Tables(
        np.empty(min(groups, 1 << 20), GROUP),
        np.empty((min(groups, 1 << 20), 2, axes), np.int64),
        classes,
        np.zeros((count, nodes), ENVELOPE),
        np.empty((count, nodes, 3, axes), np.int64),
        allocate(cutoffs, np.int16),
        np.empty((hinges, THRESHOLDS), np.int64),
        np.zeros(3, np.int64),
        np.empty(SCRATCH, np.int64),
        _row_sums(widest),
    )
