"""A hypothesis's partition, with its discrete and semidiscrete shapes (Theorems 1 and 2)."""

from functools import cached_property

import numpy as np

from hnb_core.analysis.boxes import paint_boxes
from hnb_core.engine.bounding.mechanism import ShapeMechanism
from hnb_core.problems.function_mechanism import FunctionMechanism
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.trace.trace import Traced


def shape_problem(search: Traced) -> ShapeProblem:
    """Return a search's problem, which must be about shapes."""
    if isinstance(search.problem, ShapeProblem):
        return search.problem
    raise InputError("this problem has no image, so it has no cells")


class Partition:
    """The cells of a hypothesis, once the nodes `split` have been split.

    Attributes
    ----------
    start, shape : array, tuple
        The support's first corner in the field, and its size.
    boxes : array
        (cells, [start, stop], axes), within the support.
    lower, upper, margin : array
        Each cell's share of the bounds, in nats.
    constant : float
        The part of the evidence that is in no cell, Z + log P(H). The hypothesis's bounds are this
        plus the sums of `lower` and of `upper`, unless a user's function gave tighter ones earlier.
    discrete, semidiscrete : array
        For each cell, whether the discrete shape fills it, and the share that the semidiscrete
        shape fills. ``discrete[cells]`` is the shape as an image.
    last_split : array or None
        The box that was split last.
    """

    def __init__(self, search: Traced, hypothesis: int, split: Array) -> None:
        self._problem, mechanism = shape_problem(search), search.mechanism
        # Any other mechanism has only an `ExactPartition`.
        assert isinstance(mechanism, ShapeMechanism | FunctionMechanism)
        self.hypothesis, self.cycles, settings = hypothesis, len(split), search.settings
        self._rounding_m = settings.m if settings.bounds_kind.rounds_up else None
        self.start, stop = self._problem.support(hypothesis)
        self.shape = tuple((stop - self.start).tolist())
        nodes = mechanism.leaves(hypothesis, split)
        self.boxes = mechanism.boxes(nodes)
        self.last_split = mechanism.boxes(split[-1:])[0] if len(split) else None
        lower, upper, self.refinable = mechanism.cell_bounds(hypothesis, nodes)
        unit = self._problem.unit
        self.lower, self.upper, self.margin = lower * unit, upper * unit, (upper - lower) * unit
        (root_lower,), _, _ = mechanism.cell_bounds(
            hypothesis, mechanism.leaves(hypothesis, split[:0])
        )
        self.constant = float((search.trace.first_lower[hypothesis] - root_lower) * unit)

    def __repr__(self) -> str:
        lower, upper = self.constant + self.lower.sum(), self.constant + self.upper.sum()
        return (
            f"<Partition of {self._problem.name(self.hypothesis)}: cells = {len(self.boxes):,}, "
            f"bounds = [{lower:,.3f}, {upper:,.3f}]>"
        )

    @cached_property
    def cells(self) -> Array:
        """The number of the cell at each pixel of the support."""
        return paint_boxes(self.shape, self.boxes, np.arange(len(self.boxes)))

    @cached_property
    def volumes(self) -> Array:
        return (self.boxes[:, 1] - self.boxes[:, 0]).prod(axis=1, dtype=np.int64)

    @cached_property
    def discrete(self) -> Array:
        """For each cell, whether Theorem 1 fills it."""
        field, prior = self._problem.patches(self.hypothesis)
        return np.bincount(self.cells.ravel(), (field.astype(float) + prior).ravel()) > 0

    @cached_property
    def semidiscrete(self) -> Array:
        """For each cell, the middle of Theorem 2's interval, as a share of the cell."""
        field, prior = self._problem.patches(self.hypothesis)
        if self._rounding_m is not None:
            field, prior = self._problem.scale.rounded_up(
                np.array([field, prior]), self._rounding_m
            )
        return measures(field, prior, self.cells).mean(axis=0) / self.volumes


class ExactPartition(Partition):
    """A hypothesis that a search by class has evaluated: every pixel is a cell, with no margin."""

    def __init__(self, search: Traced, hypothesis: int) -> None:
        self._problem = problem = shape_problem(search)
        self.hypothesis, self.cycles, self._rounding_m = hypothesis, 0, None
        field, prior = (patch.astype(np.int32) for patch in problem.patches(hypothesis))
        self.start, self.shape, self.last_split = problem.support(hypothesis)[0], field.shape, None
        pixels = np.indices(field.shape, np.int32).reshape(field.ndim, -1).T
        self.boxes = np.stack([pixels, pixels + 1], axis=1)
        self.lower = self.upper = np.maximum(field + prior, 0).reshape(-1) * problem.unit
        self.margin, self.refinable = np.zeros(field.size), np.zeros(field.size, bool)
        z = problem.scale.cost[prior + problem.scale.top].sum(dtype=np.int64)
        self.constant = float((z + problem.fixed_log_prior(hypothesis)) * problem.unit)


def measures(field: Array, prior: Array, cells: Array) -> Array:
    """Return the least and the greatest measure of the semidiscrete shape in each cell.

    The best case pairs the fields' values in sorted order, and the shape takes the pairs whose sum
    is above zero, and any share of those whose sum is zero. For fields rounded up to the
    thresholds this is the interval of Theorem 2. `tight` uses the fields as they are.
    """
    keys = [np.sort((cells.astype(np.int64) << 16) + v + 2**15, axis=None) for v in (field, prior)]
    sums = (keys[0] & 0xFFFF) + (keys[1] & 0xFFFF) - 2**16
    return np.array([np.bincount(keys[0] >> 16, taken) for taken in (sums > 0, sums >= 0)])
