"""The priors' summaries, as trees of sums that grow on demand.

A support is only ever cut at midpoints, so a prior needs no integral image. A node is a box of a
template, and serves every translation of it. Node ``t`` is the root of template ``t``, and the
children of a node are consecutive.
"""

from typing import Any, NamedTuple

from numpy import uint64

from hnb_core.arrays import Array
from hnb_core.engine.jit import inline, kernel
from hnb_core.engine.lanes import WIDTH, load, maximum, splat, store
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
    summarised: Array  # the logits behind the hinge sums: rounded up for `paper`, else as they are
    thresholds: Array  # t_j for j = -m … m - 1, padded with t_m to whole lanes
    strides: Array  # of the image's integrals, in entries
    tight: bool


@kernel
def plant(tree: PriorTree, cost: Array, z: Array, first: int, last: int) -> None:
    """Summarise the roots of a range of templates, and find their constant terms Z."""
    axes, top, templates = tree.strides.size, -tree.thresholds[0], tree.templates
    for template in range(first, last):
        tree.boxes[template, TEMPLATE] = template
        for axis in range(axes):
            tree.boxes[template, START + axis] = 0
            tree.boxes[template, START + axes + axis] = templates.shapes[template, axis]
        _summarise(tree, template)
        total, start = 0, templates.first_source[template]
        for i in range(start, start + tree.nodes[template, VOLUME]):
            pixel = uint64(templates.first_logit[template] + templates.sources[uint64(i)])
            total += cost[uint64(templates.logits[pixel] + top)]
        z[template] = total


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
def _summarise(tree: PriorTree, node: int) -> None:
    axes, nodes, top = tree.strides.size, tree.nodes, -tree.thresholds[0]
    volume = 1
    for axis in range(axes):
        volume *= tree.boxes[node, START + axes + axis] - tree.boxes[node, START + axis]
    _place_corners(tree, node)

    hinges = (node + 1) * nodes.shape[1] - tree.thresholds.size
    total = 0
    for lane in range(0, tree.thresholds.size, WIDTH):
        sums, total = _hinge_sums(tree, node, volume, tree.summarised, load(tree.thresholds, lane))
        store(nodes, hinges + lane, sums)
    nodes[node, CHILD] = nodes[node, CHILDREN] = nodes[node, UNIFORM] = 0
    nodes[node, VOLUME], nodes[node, SUM], nodes[node, FULL] = volume, total, total + top * volume
    if not tree.tight:
        # A field with nothing above its own mean is uniform.
        uniform = total == -top * volume
        for j in range(tree.thresholds.size):
            hinge = nodes[node, nodes.shape[1] - tree.thresholds.size + j]
            uniform |= total == -tree.thresholds[j] * volume and hinge == 0
        nodes[node, UNIFORM] = uniform
        _, nodes[node, SUM] = _hinge_sums(
            tree, node, volume, tree.templates.logits, splat(nodes, 0)
        )


@inline
def _place_corners(tree: PriorTree, node: int) -> None:
    axes = tree.strides.size
    for corner in range(1 << axes):
        place, subtract = 0, 0
        for axis in range(axes):
            near = corner >> axis & 1
            place += tree.boxes[node, START + axis + (1 - near) * axes] * tree.strides[axis]
            subtract ^= near
        tree.nodes[node, CORNERS + (corner & ~1) + subtract] = place


@inline
def _hinge_sums(tree: PriorTree, node: int, volume: int, logits: Array, t: Any) -> tuple[Any, int]:
    """Return Σ max(0, δ + t) and Σδ over a node's box."""
    axes, templates, boxes = tree.strides.size, tree.templates, tree.boxes
    template = boxes[node, TEMPLATE]
    prior = templates.first_logit[template]
    width = boxes[node, START + 2 * axes - 1] - boxes[node, START + axes - 1]
    zero = sums = splat(t, 0)
    total = row = 0
    while row * width < volume:
        start = templates.first_source[template] + boxes[node, START + axes - 1]
        stride, rest = 1, row
        for axis in range(axes - 2, -1, -1):
            stride *= templates.shapes[template, axis + 1]
            along = rest
            if axis > 0:
                length = boxes[node, START + axes + axis] - boxes[node, START + axis]
                rest, along = rest // length, rest % length
            start += (boxes[node, START + axis] + along) * stride
        for i in range(start, start + width):
            logit = logits[uint64(prior + templates.sources[uint64(i)])]  # unsigned: no wraparound
            sums = sums + maximum(splat(t, logit) + t, zero)
            total += logit
        row += 1
    return sums, total
