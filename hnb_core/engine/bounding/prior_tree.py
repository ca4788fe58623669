"""Summaries of the priors, kept in trees that grow on demand.

A support is only ever cut at midpoints, so a prior needs no integral image. A node is a box of a
template together with its summaries, and serves every translation of that template. Node ``t`` is
the root of template ``t``, and the children of a node are consecutive.
"""

from typing import Any, NamedTuple

from numpy import uint64

from hnb_core.engine.bounding.flat_problem import PosedPriors
from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.engine.compiler.simd import WIDTH, load, maximum, store, zeros_like
from hnb_core.support.arrays import Array

# The columns of `PriorTree.nodes`.
FIRST_CHILD = 0
CHILDREN = 1  # how many, or 0 until the node is first split
VOLUME = 2  # |ω|, in pixels
SUM = 3  # Σδ_H, the mean-summary
LAST_HINGE = 4  # F_H(-δmax), which belongs to the threshold that `thresholds` leaves out
IS_UNIFORM = 5  # whether all the levels in the box equal one threshold
# From here on come the box's 2^d corners, as places in the image's integrals that are alternately
# added and subtracted, and then the hinge sums F_H(-t), one for each threshold t.
CORNERS = 6

# The columns of `PriorTree.boxes`: the template, then the box's start, and then its stop.
TEMPLATE, START = range(2)


class PriorTree(NamedTuple):
    nodes: Array
    boxes: Array
    used: Array  # [number of nodes]
    z: Array  # each template's constant term, Z_H
    templates: PosedPriors
    levels: Array  # the logits of which hinge sums are taken: for `paper`, rounded up
    thresholds: Array  # t_j for j = -m … m - 1, padded with δmax to a multiple of WIDTH
    strides: Array  # of the image's integrals


@inline
def corner_count(tree: PriorTree) -> int:
    """2^d: the corners of a box, and the most children that it can have."""
    return 1 << tree.strides.size


@inline
def prior_hinges(tree: PriorTree, node: int, j: int) -> Any:
    """F_H(-t) over a node's box, as a vector for the thresholds from the j-th on."""
    return load(tree.nodes, (node + 1) * tree.nodes.shape[1] - tree.thresholds.size + j)


@inline
def children(tree: PriorTree, node: int) -> range:
    """π(ω): the nodes that halve a node's box along every axis that is longer than a pixel."""
    row = tree.nodes[uint64(node)]
    if row[CHILDREN] == 0:
        _add_children(tree, node)
    return range(row[FIRST_CHILD], row[FIRST_CHILD] + row[CHILDREN])


@kernel
def summarise_roots(tree: PriorTree, cost: Array, first: int, last: int) -> None:
    """Fill in the roots of a range of templates. `cost` is that of their `LogitScale`."""
    axes, templates = tree.strides.size, tree.templates
    for template in range(first, last):
        tree.boxes[template, TEMPLATE] = template
        for axis in range(axes):
            tree.boxes[template, START + axis] = 0
            tree.boxes[template, START + axes + axis] = templates.shapes[template, axis]
        tree.z[template] = _summarise(tree, template, cost)


@inline
def _add_children(tree: PriorTree, node: int) -> None:
    axes, boxes = tree.strides.size, tree.boxes
    child = first = tree.used[0]
    for halves in range(corner_count(tree)):  # one bit an axis: its first half or its second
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
    tree.used[0] = child
    tree.nodes[node, FIRST_CHILD], tree.nodes[node, CHILDREN] = first, child - first


@inline
def _summarise(tree: PriorTree, node: int, cost: Array | None) -> int:
    """Fill in the node of a box. Return its share of Z, if the `cost` of each logit is given."""
    axes, templates, thresholds = tree.strides.size, tree.templates, tree.thresholds
    row, box, volume = tree.nodes[uint64(node)], tree.boxes[uint64(node)], 1
    for axis in range(axes):
        volume *= _side(box, axes, axis)
    row[FIRST_CHILD], row[CHILDREN], row[VOLUME] = 0, 0, volume
    _place_corners(tree.strides, box, row)

    prior = templates.first_logit[uint64(box[TEMPLATE])]
    logits, levels = templates.logits[prior:], tree.levels[prior:]
    # The box is read as planes of lines of pixels. A line runs along the last axis.
    length, pitch = _side(box, axes, axes - 1), templates.shapes[uint64(box[TEMPLATE]), axes - 1]
    lines = _side(box, axes, axes - 2) if axes > 1 else 1
    z = logit_sum = level_sum = j = 0
    while j < thresholds.size:
        t = load(thresholds, j)
        hinges, minus_t = t * volume, zeros_like(thresholds) - t
        z = logit_sum = level_sum = plane = 0
        while plane * lines * length < volume:
            source = _first_source(templates, box, axes, plane)
            plane_stop = source + lines * pitch
            while source < plane_stop:
                line_stop = source + length
                while source < line_stop:
                    pixel = uint64(templates.sources[uint64(source)])
                    hinges = hinges + maximum(minus_t, levels[pixel])  # max(0, δ + t), less t
                    logit_sum += logits[pixel]
                    level_sum += levels[pixel]
                    if cost is not None:
                        z += cost[uint64((cost.size >> 1) + logits[pixel])]
                    source += 1
                source += pitch - length
            plane += 1
        store(row, row.size - thresholds.size + j, hinges)
        j += WIDTH
    row[SUM], row[LAST_HINGE] = logit_sum, level_sum - thresholds[0] * volume
    row[IS_UNIFORM] = _is_uniform(row, thresholds, level_sum)
    return z


@inline
def _is_uniform(row: Array, thresholds: Array, level_sum: int) -> bool:
    """Whether a node's levels all equal one threshold: their mean is that, and none is above it."""
    uniform = row[LAST_HINGE] == 0
    for j in range(thresholds.size):
        hinge = row[uint64(row.size - thresholds.size + j)]
        uniform |= (level_sum == -thresholds[j] * row[VOLUME]) & (hinge == 0)
    return uniform


@inline
def _place_corners(strides: Array, box: Array, row: Array) -> None:
    """List a box's corners. One is subtracted if it lies at the start of an odd number of axes."""
    axes = strides.size
    for corner in range(1 << axes):
        place, subtract = 0, 0
        for axis in range(axes):
            at_start = corner >> axis & 1
            place += box[uint64(START + axis + (1 - at_start) * axes)] * strides[axis]
            subtract ^= at_start
        row[uint64(CORNERS + (corner & ~1) + subtract)] = place


@inline
def _side(box: Array, axes: int, axis: int) -> int:
    return box[uint64(START + axes + axis)] - box[uint64(START + axis)]


@inline
def _first_source(templates: PosedPriors, box: Array, axes: int, plane: int) -> int:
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
