"""The priors' summaries, as trees of sums that grow on demand.

A support is only ever cut at midpoints, so a prior needs no integral image. A node is a box of a
template, and serves every translation of it. Node ``t`` is the root of template ``t``, and the
children of a node are consecutive.
"""

from typing import Any, NamedTuple

from numpy import uint64

from hnb_core.arrays import Array
from hnb_core.engine.jit import inline, kernel
from hnb_core.engine.lanes import load, maximum, narrow, splat, store, wide, width
from hnb_core.engine.layout import Templates

# The columns of a node. SUM is Σδ_H, and FULL is F_H(-δmax). From CORNERS on come the places of
# the box's 2^d corners in the image's integrals, alternately to add and to subtract, and last
# the hinge sums F_H(-t_j).
CHILD, CHILDREN, UNIFORM, VOLUME, SUM, FULL, CORNERS = range(7)
# The columns of a box: its template, its first corner, and then its last (exclusive).
TEMPLATE, START = range(2)


class PriorTree(NamedTuple):
    nodes: Array
    boxes: Array
    used: Array  # [number of nodes]
    templates: Templates
    rounded: Array  # for `paper`, the templates' logits rounded up to the thresholds
    cost: Array  # the share of Z of a pixel, at the index ``logit + top``
    thresholds: Array  # t_j for j = -m … m - 1, padded with t_m to whole lanes
    strides: Array  # of the image's integrals, in entries
    tight: bool


@kernel
def plant(tree: PriorTree, z: Array, first: int, last: int) -> None:
    """Summarise the roots of a range of templates, and find their constant terms Z."""
    axes, templates = tree.strides.size, tree.templates
    for template in range(first, last):
        tree.boxes[template, TEMPLATE] = template
        for axis in range(axes):
            tree.boxes[template, START + axis] = 0
            tree.boxes[template, START + axes + axis] = templates.shapes[template, axis]
        z[template] = _summarise(tree, template)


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
            _summarise(tree, child)
            child += 1
    tree.used[0] = child
    tree.nodes[node, CHILD], tree.nodes[node, CHILDREN] = first, child - first


@inline
def _summarise(tree: PriorTree, node: int) -> int:
    """Fill in the node of a box, and return its share of Z."""
    axes, row, thresholds = tree.strides.size, tree.nodes[uint64(node)], tree.thresholds
    box, volume, top = tree.boxes[uint64(node)], 1, -thresholds[0]
    for axis in range(axes):
        volume *= box[START + axes + axis] - box[START + axis]
    row[CHILD], row[CHILDREN], row[UNIFORM], row[VOLUME] = 0, 0, 0, volume
    _place_corners(tree.strides, box, row)
    if tree.tight:
        row[SUM], _, z = _sum_hinges(narrow(row), tree, tree.templates.logits, box, row)
        total = row[SUM]
    else:
        row[SUM], total, z = _sum_hinges(wide(row), tree, tree.rounded, box, row)
        # A field with nothing above its own mean is uniform.
        uniform = total == -top * volume
        for j in range(thresholds.size):
            hinge = row[uint64(row.size - thresholds.size + j)]
            uniform |= (total == -thresholds[j] * volume) & (hinge == 0)
        row[UNIFORM] = uniform
    row[FULL] = total + top * volume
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
def _sum_hinges(
    zero: Any, tree: PriorTree, logits: Array, box: Array, row: Array
) -> tuple[int, int, int]:
    """Write Σ max(0, δ + t) of `logits` to a box's node. Return Σδ_H, Σδ of `logits`, and Z."""
    axes, templates, thresholds = tree.strides.size, tree.templates, tree.thresholds
    prior = templates.first_logit[uint64(box[TEMPLATE])]
    length = box[uint64(START + 2 * axes - 1)] - box[uint64(START + axes - 1)]
    exact = total = z = lane = 0
    while lane < thresholds.size:
        t, sums = load(zero, thresholds, lane), zero
        exact = total = z = line = 0
        while line * length < row[VOLUME]:
            source = _first_source(templates, box, axes, line)
            stop = source + length
            while source < stop:
                pixel = uint64(prior + templates.sources[uint64(source)])
                sums = sums + maximum(splat(t, logits[pixel]) + t, zero)
                exact, total = exact + templates.logits[pixel], total + logits[pixel]
                z += tree.cost[uint64(templates.logits[pixel] - thresholds[0])]
                source += 1
            line += 1
        store(sums, row, row.size - thresholds.size + lane)
        lane += width(zero)
    return exact, total, z


@inline
def _first_source(templates: Templates, box: Array, axes: int, line: int) -> int:
    """Return the place in `sources` of the first pixel of one of a box's lines."""
    template, last = uint64(box[TEMPLATE]), axes - 1
    source, stride = templates.first_source[template] + box[uint64(START + last)], 1
    for axis in range(last - 1, -1, -1):
        stride *= templates.shapes[template, uint64(axis + 1)]
        start, along = box[uint64(START + axis)], line
        if axis > 0:
            line, along = divmod(line, box[uint64(START + axes + axis)] - start)
        source += (start + along) * stride
    return source
