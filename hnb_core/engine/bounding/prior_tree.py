"""The priors' summaries, as trees of sums that grow on demand.

A support is only ever cut at midpoints, so a prior needs no integral image. A node is a box of a
template, and serves every translation of it. Node ``t`` is the root of template ``t``. The
children of a node are consecutive, and followed by empty nodes up to a multiple of four.
"""

from typing import Any, NamedTuple

from numpy import uint64

from hnb_core.arrays import Array
from hnb_core.engine.bounding.layout import Templates
from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.engine.compiler.lanes import load, maximum, narrow, splat, store, wide, width

# The columns of a node. SUM is Σδ_H. From CORNERS on come the places of the box's 2^d corners in
# the image's integrals, alternately to add and to subtract, and last the hinge sums F_H(-t_j).
CHILD, CHILDREN, VOLUME, SUM, CORNERS = range(5)
UNIFORM = -1  # in place of CHILDREN, for `paper`: the prior is within one bin, so is never split
# The columns of a box: its template, its first corner, and then its last (exclusive).
TEMPLATE, START = range(2)


class PriorTree(NamedTuple):
    nodes: Array
    boxes: Array
    used: Array  # [number of nodes]
    z: Array  # each template's constant term
    templates: Templates
    levels: Array  # the templates' logits, for `paper` rounded up to the thresholds
    thresholds: Array  # t_j for j = -m … m - 1, padded with t_m to whole lanes
    strides: Array  # of the image's integrals
    tight: bool


@kernel
def plant(tree: PriorTree, cost: Array, first: int, last: int) -> None:
    """Summarise the roots of a range of templates. `cost` is that of their `LogitScale`."""
    axes, templates = tree.strides.size, tree.templates
    for template in range(first, last):
        tree.boxes[template, TEMPLATE] = template
        for axis in range(axes):
            tree.boxes[template, START + axis] = 0
            tree.boxes[template, START + axes + axis] = templates.shapes[template, axis]
        tree.z[template] = _summarise(tree, template, cost)


@inline
def most_children(tree: PriorTree) -> int:
    """Return how many rows `expand` may take."""
    return max(1 << tree.strides.size, 4)


@inline
def expand(tree: PriorTree, node: int) -> None:
    """Give a node its children: halve its box along every axis that is longer than a pixel."""
    axes, boxes = tree.strides.size, tree.boxes
    child = first = tree.used[0]
    for halves in range(1 << axes):
        boxes[child, TEMPLATE] = boxes[node, TEMPLATE]
        empty = False
        for axis in range(axes):
            start, stop = boxes[node, START + axis], boxes[node, START + axes + axis]
            middle = (start + stop) >> 1
            second = halves >> (axes - 1 - axis) & 1
            boxes[child, START + axis] = middle if second else start
            boxes[child, START + axes + axis] = stop if second else middle
            empty |= middle == start and not second
        if not empty:
            _summarise(tree, child, None)
            child += 1
    tree.used[0] = max(child, first + 4)
    for blank in range(child, first + 4):
        for place in range(tree.nodes.shape[1]):
            tree.nodes[blank, place] = 0
    tree.nodes[node, CHILD], tree.nodes[node, CHILDREN] = first, child - first


@inline
def _summarise(tree: PriorTree, node: int, cost: Array | None) -> int:
    """Fill in the node of a box. Return its share of Z, if the `cost` of each logit is given."""
    axes, row, thresholds = tree.strides.size, tree.nodes[uint64(node)], tree.thresholds
    box, volume = tree.boxes[uint64(node)], 1
    for axis in range(axes):
        volume *= box[START + axes + axis] - box[START + axis]
    row[CHILD], row[CHILDREN], row[VOLUME] = 0, 0, volume
    _place_corners(tree.strides, box, row)
    if tree.tight:
        z = _sum_hinges(narrow(row), tree, box, row, cost)
    else:
        z = _sum_hinges(wide(row), tree, box, row, cost)
        # A field with nothing above its own mean is uniform.
        rounded = row[row.size - 1] + thresholds[0] * volume
        uniform = row[row.size - 1] == 0
        for j in range(thresholds.size):
            hinge = row[uint64(row.size - thresholds.size + j)]
            uniform |= (rounded == -thresholds[j] * volume) & (hinge == 0)
        row[CHILDREN] = UNIFORM if uniform else 0
    return z


@inline
def _place_corners(strides: Array, box: Array, row: Array) -> None:
    axes = strides.size
    for corner in range(1 << axes):
        place, subtract = 0, 0
        for axis in range(axes):
            near = corner >> axis & 1
            place += box[uint64(START + axis + (1 - near) * axes)] * strides[axis]
            subtract ^= near
        row[uint64(CORNERS + (corner & ~1) + subtract)] = place


@inline
def _sum_hinges(zero: Any, tree: PriorTree, box: Array, row: Array, cost: Array | None) -> int:
    """Write Σδ_H to a box's node, and Σ max(0, δ + t) of the levels, as Σ max(δ, -t) + t·|ω|."""
    axes, templates, thresholds = tree.strides.size, tree.templates, tree.thresholds
    template, last = uint64(box[TEMPLATE]), axes - 1
    prior = templates.first_logit[template]
    logits, levels = templates.logits[prior:], tree.levels[prior:]
    length, pitch = _side(box, axes, last), templates.shapes[template, last]
    lines = _side(box, axes, last - 1) if last else 1
    at = z = 0
    while at < thresholds.size:
        t = load(zero, thresholds, at)
        sums, floor, exact, z, plane = t * splat(t, row[VOLUME]), zero - t, 0, 0, 0
        while plane * lines * length < row[VOLUME]:
            source = _first_source(templates, box, axes, plane)
            end = source + lines * pitch
            while source < end:
                stop = source + length
                while source < stop:
                    pixel = uint64(templates.sources[uint64(source)])
                    sums = sums + maximum(splat(t, levels[pixel]), floor)
                    exact += logits[pixel]
                    if cost is not None:
                        z += cost[uint64((cost.size >> 1) + logits[pixel])]
                    source += 1
                source += pitch - length
            plane += 1
        store(sums, row, row.size - thresholds.size + at)
        row[SUM] = exact
        at += width(zero)
    return z


@inline
def _side(box: Array, axes: int, axis: int) -> int:
    return box[uint64(START + axes + axis)] - box[uint64(START + axis)]


@inline
def _first_source(templates: Templates, box: Array, axes: int, plane: int) -> int:
    """Return the place in `sources` of the first pixel of one of a box's planes."""
    template = uint64(box[TEMPLATE])
    source, stride = templates.first_source[template], 1
    for axis in range(axes - 1, -1, -1):
        along = 0
        if axis < axes - 2:
            plane, along = divmod(plane, _side(box, axes, axis))
        source += (box[uint64(START + axis)] + along) * stride
        stride *= templates.shapes[template, uint64(axis)]
    return source
