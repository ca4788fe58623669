"""The incremental refinement of a hypothesis's bounds (section 6.3)."""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hnb_core.reference.bounds import CellBounds
from hnb_core.reference.fields import Scale
from hnb_core.support.arrays import Array

RHO = 1.2
_POWERS_OF_RHO = np.cumprod(np.full(255, RHO))

Box = tuple[slice, ...]


class Cell(NamedTuple):
    """An element ω of a partition, and its share of the bounds."""

    box: Box
    lower: int
    upper: int


class Hypothesis:
    """A prior laid on the field, with a partition of its support that gets finer at each cycle.

    `prior` is its logits, and `bound` bounds the cell in a box of the support. All bounds are in
    steps of ``scale.unit``.
    """

    def __init__(self, prior: Array, scale: Scale, bound: Callable[[Box], CellBounds]) -> None:
        """ComputeBounds, for the partition whose only cell is the whole support (equation 47)."""
        self._bound = bound
        self.queue = UntidyQueue(greatest_margin=2 * scale.delta_max * prior.size)
        self.lower = self.upper = scale.constant_term(prior)
        self._add_cell(tuple(slice(0, length) for length in prior.shape))

    @property
    def refinable(self) -> bool:
        """Whether any cell is still worth splitting."""
        return bool(self.queue.buckets)

    def refine(self) -> Box:
        """RefineBounds: replace the cell of greatest margin by its parts (equations 48 and 49).

        Return the box that was split.
        """
        cell = self.queue.get_max()
        self.lower -= cell.lower
        self.upper -= cell.upper
        for box in split(cell.box):
            self._add_cell(box)
        return cell.box

    def _add_cell(self, box: Box) -> None:
        bounds = self._bound(box)
        self.lower += bounds.lower
        self.upper += bounds.upper
        if bounds.refinable:
            self.queue.insert(Cell(box, bounds.lower, bounds.upper))


def split(box: Box) -> list[Box]:
    """π(ω): halve a box along every axis on which it is longer than one pixel."""
    halves = []
    for side in box:
        middle = (side.start + side.stop) // 2
        both = [slice(side.start, middle), slice(middle, side.stop)]
        halves.append(both if middle > side.start else [side])
    return list(itertools.product(*halves))


class UntidyQueue:
    """The untidy priority queue: cells whose margins are within a factor ρ share a bucket.

    Bucket 0 holds the greatest margins. Within a bucket, the paper allows any order.
    """

    def __init__(self, greatest_margin: int) -> None:
        self.greatest_margin = greatest_margin
        self.buckets: dict[int, list[Cell]] = {}

    def insert(self, cell: Cell) -> None:
        """Insert: put a cell behind the head of its bucket, where the engine puts it too."""
        ratio = self.greatest_margin / (cell.upper - cell.lower)
        number = int(np.count_nonzero(ratio >= _POWERS_OF_RHO))  # floor(log_ρ(ratio))
        self.buckets.setdefault(number, []).insert(1, cell)

    def get_max(self) -> Cell:
        """GetMax: remove and return the head of the first bucket that is not empty."""
        number = min(self.buckets)
        cell = self.buckets[number].pop(0)
        if not self.buckets[number]:
            del self.buckets[number]
        return cell
