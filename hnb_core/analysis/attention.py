"""Where the effort went: over the image, over the poses, and over the classes."""

import numpy as np

from hnb_core.analysis.boxes import paint_boxes
from hnb_core.analysis.groups import groups_of
from hnb_core.analysis.history import SearchHistory
from hnb_core.analysis.partition import shape_problem
from hnb_core.analysis.state import State
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array

POSE_MAPS = ("upper bound", "cycles spent", "still active")


def split_boxes(history: SearchHistory, cycle: int) -> Array:
    """Return the box that each cycle split, in the field, as (cycles, [start, stop], axes)."""
    return history.search.mechanism.split_boxes(history.search.trace.rows(cycle))


def splits_map(history: SearchHistory, cycle: int) -> Array:
    """Count, at each pixel of the field, the splits of cells that cover it."""
    return paint_boxes(shape_problem(history.search).field.shape, split_boxes(history, cycle))


def cycles_by_class(state: State) -> Array:
    """Return the cycles spent on each of the problem's classes."""
    refined = np.flatnonzero(state.spent)
    classes, count = state.rows.class_of(refined), len(state.problem.classes)
    return np.bincount(classes, state.spent[refined], count).astype(np.int64)


def cycles_by_pose(history: SearchHistory, cycle: int) -> Array:
    """Return the cycles spent on each of the problem's poses, over all priors and places.

    By class, a cycle is shared equally among the poses of the group that it split.
    """
    search = history.search
    problem, log = shape_problem(search), search.trace.rows(cycle)
    count = len(problem.poses)
    if search.rows.by == "pose":
        return np.bincount(problem.hypotheses.template[log.hypothesis] % count, minlength=count)
    mechanism, spent = groups_of(search)[1], np.zeros(count)
    nodes, splits = np.unique(mechanism.tables.groups["node"][log.node], return_counts=True)
    for node, cycles in zip(nodes, splits, strict=True):
        poses = mechanism.space.tree.poses(node)
        spent[poses] += cycles / len(poses)
    return spent


class PoseSpace:
    """The translations of a problem, each at the pixel under the centre of its supports.

    `start` is the first such pixel in the field, and `shape` the size of the box of them all.
    """

    def __init__(self, problem: ShapeProblem) -> None:
        halves = (problem.shapes // 2).astype(np.int32)
        centres = problem.hypotheses.offsets + halves.take(problem.hypotheses.template, axis=0)
        columns = list(centres.T)
        self.start = np.array([column.min() for column in columns])
        self.shape = tuple(int(c.max() - c.min()) + 1 for c in columns)
        self._place = np.ravel_multi_index([c - c.min() for c in columns], self.shape)
        self._has_pose = np.bincount(self._place, minlength=np.prod(self.shape)) > 0

    def map(self, state: State, quantity: str) -> Array:
        """Return one of POSE_MAPS over all classes and scales, with NaN where no pose lies."""
        values = (state.upper, state.spent, state.active)[POSE_MAPS.index(quantity)]
        combine, start = (np.maximum, -np.inf) if quantity == POSE_MAPS[0] else (np.add, 0.0)
        image = np.where(self._has_pose, start, np.nan)
        combine.at(image, self._place, np.asarray(values, float))
        return image.reshape(self.shape)

    def hypothesis_at(self, state: State, pixel: Array) -> int:
        """Return the hypothesis of greatest upper bound at the pose nearest a pixel of the map."""
        places = np.argwhere(self._has_pose.reshape(self.shape))
        nearest = places[((places - pixel) ** 2).sum(axis=1).argmin()]
        there = np.flatnonzero(self._place == np.ravel_multi_index(tuple(nearest), self.shape))
        return int(there[state.upper[there].argmax()])
