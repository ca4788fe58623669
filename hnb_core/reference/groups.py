"""The search by class, which splits the space of hypotheses, as the paper's last section proposes.

The FoAM is the same, but its rows are classes. A class keeps a queue of groups of its hypotheses,
and a cycle splits the group of greatest upper bound.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hnb_core.reference.fields import Scale
from hnb_core.reference.foam import focus_of_attention
from hnb_core.reference.group_bounds import (
    SMALLEST_CELL,
    Envelope,
    dilation_bound,
    envelope,
    evidence,
    window_bound,
)
from hnb_core.support.arrays import Array

# Bounds an envelope over a box of offsets, given the box's first offset and its size.
OffsetBound = Callable[[Envelope, Sequence[int], Sequence[int]], int]


class Group(NamedTuple):
    """The hypotheses with any of these poses and any of these offsets."""

    poses: range
    offsets: tuple[range, ...]  # one for each axis


class Class:
    """A class and its bounding mechanism. Its evidence is that of its best hypothesis.

    Parameters
    ----------
    image : array
        The field's logits.
    templates : list of array
        The logits of the class's prior in each pose, all of one shape. Each is tried at every
        offset at which it lies wholly inside the field.
    """

    def __init__(
        self, image: Array, templates: Sequence[Array], scale: Scale, bound: OffsetBound
    ) -> None:
        self.image, self.templates, self.scale, self.bound = image, templates, scale, bound
        self.lower: float = -math.inf  # the best exact evidence so far
        self.queue: list[tuple[float, int, Group]] = []
        self.exact: list[tuple[float, Group]] = []  # groups whose members' evidence is known
        self._serial = itertools.count()
        offsets = tuple(map(range, np.subtract(image.shape, templates[0].shape) + 1))
        self.add(Group(range(len(templates)), offsets), math.inf)
        self.evaluate_leading()

    @property
    def leading_upper(self) -> float:
        """The greatest upper bound in the queue."""
        return -self.queue[0][0] if self.queue else -math.inf

    @property
    def upper(self) -> float:
        return max(self.lower, self.leading_upper)

    @property
    def refinable(self) -> bool:
        """A group whose bound only equals the lower bound may hold a tie, so it counts."""
        return self.leading_upper >= self.lower

    def refine(self) -> None:
        """Split the leading group: its offsets right down first, and then its poses."""
        upper = self.leading_upper
        poses, offsets = group = heapq.heappop(self.queue)[2]
        if max(map(len, offsets)) > 1 and not self.is_flat(group):
            for box in itertools.product(*map(halves, offsets)):
                self.add(Group(poses, box), upper)
        elif len(poses) > 1:
            for half in halves(poses):
                self.add(Group(half, offsets), upper)
        else:  # one pose on a flat field, so all of its offsets tie
            self.settle(group)
        self.evaluate_leading()

    def add(self, group: Group, parent_upper: float) -> None:
        """Bound a new group and queue it. Its parent's bound caps its own, so none ever loosens."""
        first, spread = [r.start for r in group.offsets], [len(r) for r in group.offsets]
        if len(group.poses) == max(spread) == 1:
            self.settle(group)
            return
        prior = envelope([self.templates[k] for k in group.poses], self.scale)
        is_one_offset = max(spread) == 1
        upper = (
            evidence(self.image, prior, first)
            if is_one_offset
            else self.bound(prior, first, spread)
        )
        # The heap gives the least entry first. Of equal bounds, the newest group leads.
        heapq.heappush(self.queue, (-min(upper, parent_upper), -next(self._serial), group))

    def settle(self, group: Group) -> None:
        """Record a group whose members all have the evidence of the middle one."""
        self.exact.append((self.middle_evidence(group), group))
        self.lower = max(self.lower, self.exact[-1][0])

    def evaluate_leading(self) -> None:
        """Try to raise the lower bound with the middle member of the leading group."""
        if self.queue:
            self.lower = max(self.lower, self.middle_evidence(self.queue[0][2]))

    def middle_evidence(self, group: Group) -> int:
        """Return the exact evidence of a group's middle member."""
        pose, *offset = (r[len(r) // 2] for r in (group.poses, *group.offsets))
        return evidence(self.image, envelope([self.templates[pose]], self.scale), offset)

    def is_flat(self, group: Group) -> bool:
        """Whether the field has one value under all of a group's members."""
        sides = zip(group.offsets, self.templates[0].shape, strict=True)
        under = self.image[tuple(slice(r.start, r.stop + n - 1) for r, n in sides)]
        return bool(under.min() == under.max())


def halves(values: range) -> list[range]:
    """Split a range in two, unless it holds only one value."""
    middle = (len(values) + 1) // 2
    return [half for half in (values[:middle], values[middle:]) if half]


def offset_bound(image: Array, shapes: Sequence[Sequence[int]], scale: Scale) -> OffsetBound:
    """Choose the upper bound for priors of these shapes: windows if several cells fit across."""
    if np.median(np.mean(shapes, axis=0)) > 4 * SMALLEST_CELL:
        return lambda prior, first, spread: window_bound(image, prior, first, spread, scale)
    # The engine dilates the field beforehand, so it has only a few spreads to choose from: those of
    # the whole box of offsets as it is halved, and the smallest. This makes the same choice.
    spreads = [image.shape - np.min(shapes, axis=0) + 1]
    while spreads[0].max() > 2:
        spreads.insert(0, (spreads[0] + 1) // 2)

    def bound(prior: Envelope, first: Sequence[int], spread: Sequence[int]) -> int:
        covering = next(s for s in spreads if (s >= spread).all())
        return dilation_bound(
            image, prior, first, spread if covering is spreads[0] else list(covering)
        )

    return bound


def search_by_class(
    classes: Sequence[Class], strategy: str, alpha: float, beta: float
) -> Iterator[int]:
    """Run the FoAM over classes, and yield the index of each after its cycle.

    The FoAM stops when one class is left. That class then goes on until its pose is proved too.
    """
    yield from focus_of_attention(classes, strategy, alpha, beta)
    winner = max(range(len(classes)), key=lambda i: classes[i].upper)
    while classes[winner].refinable:
        classes[winner].refine()
        yield winner
