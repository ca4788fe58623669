"""A tree of boxes of poses, in which each box is halved along its two widest coordinates."""

from typing import NamedTuple

import numpy as np

from hnb_core.support.arrays import Array

# Poses that differ too much have a blot for an envelope, whose bound would discard nothing. So the
# poses of a first group differ by at most this (34°, or a factor of 1.8),
_MAX_ROOT_WIDTH = 0.6
_MAX_RIM_SHIFT = 15  # and move the rim of a shape by at most this many pixels.

NODE = np.dtype(
    [
        ("first", np.int32),  # the node's poses are order[first:stop]
        ("stop", np.int32),
        ("middle", np.int32),  # the pose nearest to the centre of the box
        ("child", np.int32),  # the children are consecutive nodes, from this one on
        ("children", np.int32),
    ]
)


class PoseTree(NamedTuple):
    nodes: Array
    order: Array  # the poses, such that those of each node are consecutive
    rank: Array  # each pose's place in `order`
    leaf: Array  # the node that holds each pose alone
    roots: Array  # the nodes that a search starts from, in the order of their poses

    def poses(self, node: int) -> Array:
        """Return the poses of a node."""
        return self.order[self.nodes["first"][node] : self.nodes["stop"][node]]


def root_width(side: float) -> float:
    """Return how much the poses of a first group may differ, for supports of about this side."""
    width = _MAX_ROOT_WIDTH
    while width * side / 2 > _MAX_RIM_SHIFT:
        width /= 2
    return width


def pose_tree(coordinates: Array, widest_root: float) -> PoseTree:
    """Build the tree over poses.

    Parameters
    ----------
    coordinates : array
        One row a pose: the logarithm of each scale, the angle in radians, and the shear. A change
        of c in any of them moves a pixel by about c times its distance from the shape's centre.
    widest_root : float
        The roots are the largest boxes that are no wider than this along any coordinate.
    """
    count = len(coordinates)
    order, leaf = np.arange(count, dtype=np.int32), np.empty(count, np.int32)
    nodes, roots = [], []
    boxes = [(0, count, False)]  # first, stop, and whether a root lies above
    for node, (first, stop, below_root) in enumerate(boxes):  # which grows as the loop goes on
        poses = order[first:stop].copy()
        points = coordinates[poses]
        least, greatest = points.min(axis=0), points.max(axis=0)
        widths = (greatest - least).round(9)  # so that every math library gives the same tree
        if not below_root and widths.max() <= widest_root:
            roots.append(node)
            below_root = True
        distances = np.abs(points - (least + greatest) / 2).sum(axis=1).round(9)
        parts = _halves(points, widths, 2 if below_root else 1) if len(poses) > 1 else []
        nodes.append((first, stop, poses[distances.argmin()], len(boxes), len(parts)))
        if not parts:
            leaf[poses[0]] = node
        for part in parts:
            order[first : first + len(part)] = poses[part]
            boxes.append((first, first + len(part), below_root))
            first += len(part)
    roots.sort(key=lambda node: nodes[node][0])
    rank = np.argsort(order).astype(np.int32)
    return PoseTree(np.array(nodes, NODE), order, rank, leaf, np.array(roots, np.int32))


def _halves(points: Array, widths: Array, cuts: int) -> list[Array]:
    """Halve the distinct values of the widest `cuts` coordinates, and return each part's rows."""
    if not widths.any():  # one pose, listed several times
        return np.array_split(np.arange(len(points)), 2)
    part = np.zeros(len(points), int)
    for axis in np.argsort(-widths, kind="stable")[:cuts]:
        values = np.unique(points[:, axis])
        part = 2 * part + (points[:, axis] > values[(len(values) - 1) // 2])
    return [np.flatnonzero(part == number) for number in np.unique(part)]
