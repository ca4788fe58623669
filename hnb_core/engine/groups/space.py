"""The hypotheses of a problem, arranged so that they can be taken in boxes.

The templates of a prior differ in size, so the same offset puts them in different places. Groups
therefore count in *positions*: at one position, all of a prior's templates have about the same
centre. Template t at position p has the offset ``corners[t] + step * p``.
"""

from typing import NamedTuple

import numpy as np

from hnb_core.arrays import Array
from hnb_core.engine.bounding.layout import Hypotheses
from hnb_core.engine.groups.pose_tree import PoseTree


class OffsetGrid(NamedTuple):
    """Hypotheses that are not listed: template t at ``first[t] + step * i``, for i below counts[t].

    They are numbered by template, and then by offset in row-major order.
    """

    first: Array  # (templates, axes)
    counts: Array  # (templates, axes)
    step: int
    numbers: Array  # of each template's first hypothesis, and last the number of them all


class Listing(NamedTuple):
    """Hypotheses that follow no grid, or that each have a P(H). The arrays are empty for a grid."""

    order: Array  # the hypotheses. Splitting rearranges them, to keep each group's consecutive.
    template: Array
    positions: Array
    log_prior: Array
    root_edges: Array  # where in `order` each of the first groups starts


class Space(NamedTuple):
    """Arrays have one row a template. Template ``p * poses + k`` is prior p in pose k."""

    tree: PoseTree
    corners: Array
    step: int
    starts: Array  # the box of the template's positions. It is empty if the template is not used.
    stops: Array
    numbers: Array  # of the first hypothesis, on a grid
    log_prior: Array  # log P(H) in fixed point, on a grid
    listing: Listing


def grid_space(tree: PoseTree, shapes: Array, grid: OffsetGrid, log_prior: Array) -> Space:
    """Arrange a grid of offsets. `log_prior` has one value a template."""
    poses, axes = len(tree.order), shapes.shape[1]
    centres = (grid.first + shapes / 2).reshape(-1, poses, axes)
    middle = (centres.min(axis=1, keepdims=True) + centres.max(axis=1, keepdims=True)) / 2
    starts = np.rint((centres - middle) / grid.step).astype(np.int64).reshape(-1, axes)
    stops = starts + grid.counts * grid.counts.all(axis=1, keepdims=True)
    nothing = np.empty(0, np.int32)
    listing = Listing(nothing, nothing, np.empty((0, axes), np.int32), nothing, nothing)
    corners = grid.first - grid.step * starts
    return Space(tree, corners, grid.step, starts, stops, grid.numbers, log_prior, listing)


def listed_space(tree: PoseTree, shapes: Array, hypotheses: Hypotheses, log_prior: Array) -> Space:
    """Arrange a list of hypotheses. `log_prior` has one value a hypothesis."""
    poses, templates, halves = len(tree.order), len(shapes), (shapes // 2).astype(np.int32)
    template = np.require(hypotheses.template, np.int32, "CW")
    positions = hypotheses.offsets + halves.take(template, axis=0)
    first_templates = np.arange(0, templates, poses, dtype=np.int32)[:, None]
    keys = (first_templates + tree.rank).reshape(-1)[template]
    order = np.argsort(keys, kind="stable").astype(np.int32)
    root_keys = np.append(first_templates + tree.nodes["first"][tree.roots], templates)
    edges = keys[order].searchsorted(root_keys).astype(np.int32)

    used = np.bincount(template, minlength=templates)[:, None] > 0
    starts = used * np.array([column.min() for column in positions.T], np.int64)
    stops = used * np.array([column.max() + 1 for column in positions.T], np.int64)
    listing = Listing(order, template, positions, log_prior, edges)
    numbers, zeros = np.empty(0, np.int64), np.zeros(templates, np.int32)
    return Space(tree, -(shapes // 2), 1, starts, stops, numbers, zeros, listing)


def prior_boxes(space: Space, starts: Array, stops: Array) -> Array:
    """Unite boxes, one for each template, over the used templates of each prior.

    The result is (priors, [start, stop], axes). A prior without hypotheses has an empty box.
    """
    used = (space.stops[:, :1] > space.starts[:, :1]).reshape(-1, len(space.tree.order), 1)
    shape, far = (*used.shape[:2], -1), 2**40
    start = np.where(used, starts.reshape(shape), far).min(axis=1)
    stop = np.where(used, stops.reshape(shape), -far).max(axis=1)
    return np.stack([start, stop], axis=1) * used.any(axis=1, keepdims=True)
