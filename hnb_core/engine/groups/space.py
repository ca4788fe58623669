"""The hypotheses of a problem, arranged so that they can be taken in boxes.

The templates of a prior differ in size, so the same offset puts them in different places. Groups
therefore count in *positions*: at one position, all of a prior's templates have about the same
centre. Template t at position p has the offset ``corners[t] + step * p``.
"""

from typing import NamedTuple

import numpy as np

from hnb_core.engine.bounding.flat_problem import Hypotheses
from hnb_core.engine.compiler.jit import kernel
from hnb_core.engine.groups.pose_tree import PoseTree
from hnb_core.support.arrays import Array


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
    corners, starts, stops = np.empty((3, *shapes.shape), np.int64)
    _align_centres(grid, shapes, len(tree.order), corners, starts, stops)
    nothing = np.empty(0, np.int32)
    listing = Listing(nothing, nothing, np.empty((0, shapes.shape[1]), np.int32), nothing, nothing)
    return Space(tree, corners, grid.step, starts, stops, grid.numbers, log_prior, listing)


def listed_space(tree: PoseTree, shapes: Array, hypotheses: Hypotheses, log_prior: Array) -> Space:
    """Arrange a list of hypotheses. `log_prior` has one value a hypothesis."""
    poses, templates, halves = len(tree.order), len(shapes), (shapes // 2).astype(np.int32)
    template = np.require(hypotheses.template, np.int32, ["C", "W"])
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


def prior_boxes(space: Space, shapes: Array) -> tuple[Array, Array]:
    """Return, for each prior, the box of its positions and the box of its supports at position 0.

    Each is (priors, [start, stop], axes). A prior without hypotheses has empty boxes.
    """
    positions, supports = np.zeros(
        (2, len(shapes) // len(space.tree.order), 2, shapes.shape[1]), np.int64
    )
    _unite(space.starts, space.stops, space.starts, space.stops, positions)
    _unite(space.starts, space.stops, space.corners, space.corners + shapes, supports)
    return positions, supports


@kernel
def _align_centres(
    grid: OffsetGrid, shapes: Array, poses: int, corners: Array, starts: Array, stops: Array
) -> None:
    """Shift each template's grid by whole steps, to bring its centre nearest to its prior's."""
    for first in range(0, len(shapes), poses):
        for axis in range(shapes.shape[1]):
            least, greatest = np.inf, -np.inf
            for t in range(first, first + poses):
                centre = grid.first[t, axis] + shapes[t, axis] / 2
                least, greatest = min(least, centre), max(greatest, centre)
            for t in range(first, first + poses):
                centre = grid.first[t, axis] + shapes[t, axis] / 2
                start = int(np.rint((centre - (least + greatest) / 2) / grid.step))
                count = grid.counts[t, axis] if grid.numbers[t] < grid.numbers[t + 1] else 0
                starts[t, axis], stops[t, axis] = start, start + count
                corners[t, axis] = grid.first[t, axis] - grid.step * start


@kernel
def _unite(starts: Array, stops: Array, lows: Array, highs: Array, united: Array) -> None:
    """Unite the boxes [low, high) of each prior's templates, but for those without positions."""
    poses = len(starts) // len(united)
    for prior in range(len(united)):
        for axis in range(starts.shape[1]):
            low, high = 2**40, -(2**40)
            for t in range(prior * poses, (prior + 1) * poses):
                if starts[t, axis] < stops[t, axis]:
                    low, high = min(low, lows[t, axis]), max(high, highs[t, axis])
            if low < high:
                united[prior, 0, axis], united[prior, 1, axis] = low, high
