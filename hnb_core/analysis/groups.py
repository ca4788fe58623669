"""A class's groups at one cycle of a search by class, rebuilt from the trace."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from hnb_core.analysis.group_bound import GroupBound, group_bound
from hnb_core.engine.compiler.jit import kernel
from hnb_core.engine.groups.mechanism import GroupMechanism
from hnb_core.engine.groups.tables import NOTHING, OFFSETS, POSES
from hnb_core.problems.rotations import angles_of
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.trace.trace import Traced

_ALONG = {OFFSETS: "offsets", POSES: "poses", NOTHING: "nothing"}


class Group(NamedTuple):
    """One prior, in a box of poses and a box of offsets."""

    number: int  # among the groups of its search
    prior: int  # in `problem.priors`
    poses: Array  # in `problem.poses`
    centres: Array  # ([start, stop], axes): the box of the field in which the members' centres lie
    members: int
    upper: float  # in nats
    exact: bool  # whether `upper` is the evidence of its best member
    scales: Array  # ([least, greatest], axes)
    angles: Array  # ([least, greatest], axes of rotation)
    shears: Array  # [least, greatest]
    middle: int  # the hypothesis that is evaluated when the group leads its class

    def describe(self) -> str:
        """Say how large the group is, such as "36 offsets × 25 scalings"."""
        offsets, rest = divmod(self.members, poses := len(self.poses))
        if rest or not offsets or self.members == 1:
            return f"{self.members:,} {'hypothesis' if self.members == 1 else 'hypotheses'}"
        only_scaled = np.ptp(self.angles, axis=0).max() == np.ptp(self.shears) == 0
        of_poses = f" × {poses:,} {'scalings' if only_scaled else 'poses'}" * (poses > 1)
        return f"{offsets:,} offset{'s' * (offsets > 1)}{of_poses}"


def groups_of(search: Traced) -> tuple[ShapeProblem, GroupMechanism]:
    """Return the problem and the mechanism of a search by class."""
    if isinstance(search.problem, ShapeProblem) and isinstance(search.mechanism, GroupMechanism):
        return search.problem, search.mechanism
    raise InputError("only a search by class has groups")


class ClassGroups:
    """The groups of a class, once the groups `split` have been split. They partition the class.

    Attributes
    ----------
    row, cycles : int
        The class, and how many cycles it has had.
    best : int
        Its best member so far, whose exact evidence in nats is `lower`.
    split : Group or None
        The group that its latest cycle split, into `children`.
    split_along : str or None
        "offsets" or "poses"; or "nothing" if the field is flat under a group of one pose, so that
        the cycle found all of its offsets to tie.
    upper, exact, prior, members, centres : array
        The fields of `Group`, for all the groups.
    """

    def __init__(self, search: Traced, row: int, split: Array) -> None:
        self._problem, self._mechanism = groups_of(search)
        self.row, self.cycles = row, len(split)
        table, unit = self._mechanism.tables.groups, self._problem.unit
        first_priors = table["prior"][: self._mechanism.first_pairs]
        self._roots = np.flatnonzero(self._problem.class_of_prior[first_priors] == row)
        first, counts = table["child"][split], table["children"][split]
        children = np.repeat(first - (counts.cumsum() - counts), counts) + np.arange(counts.sum())
        self._numbers = numbers = np.setdiff1d(np.append(self._roots, children), split, True)
        self.upper, self.exact = table["upper"][numbers] * unit, table["exact"][numbers]
        self.prior = table["prior"][numbers]
        self.best = int(table["best"][split[-1]] if len(split) else self._mechanism.first_best[row])
        self.split, self.split_along, self.children = None, None, []
        if len(split):
            self.split = self.numbered(split[-1])
            self.split_along = _ALONG[table["along"][split[-1]]]
            self.children = [self.numbered(first[-1] + i) for i in range(counts[-1])]

    def __len__(self) -> int:
        return len(self._numbers)

    def __repr__(self) -> str:
        return (
            f"<Groups of {self._problem.classes[self.row]}: groups = {len(self):,}, "
            f"bounds = [{self.lower:,.3f}, {self.upper.max():,.3f}]>"
        )

    @cached_property
    def lower(self) -> float:
        return float(self._problem.evidence(np.array([self.best]))[0])

    @cached_property
    def members(self) -> Array:
        return self._mechanism.member_counts(self._numbers)

    @cached_property
    def centres(self) -> Array:
        return self._mechanism.centre_boxes(self._numbers)

    @cached_property
    def leading(self) -> Group:
        """The group of greatest upper bound. Unless it is exact, the next cycle splits it."""
        return self.group(int(np.lexsort((self._numbers, ~self.exact, self.upper))[-1]))

    def group(self, index: int) -> Group:
        """Return one of the groups, by its place in the arrays."""
        return self.numbered(self._numbers[index])

    def bound(self, group: Group) -> GroupBound:
        """Return what the upper bound of any group of this search is made from."""
        return group_bound(self._problem, self._mechanism, group.number)

    def upper_map(self) -> tuple[Array, Array]:
        """Return the greatest upper bound at each centre, or NaN, and the map's first corner.

        The map covers the same box of the field at every cycle.
        """
        whole = self._mechanism.centre_boxes(self._roots)
        start = whole[:, 0].min(axis=0)
        image = np.full(whole[:, 1].max(axis=0) - start, np.nan)
        _paint_greatest(self.centres - start, self.upper, np.array(image.shape), image.reshape(-1))
        return image, start

    def numbered(self, number: int) -> Group:
        """Return any group of this search, by its number."""
        problem, mechanism, numbers = self._problem, self._mechanism, np.array([number])
        record = mechanism.tables.groups[number]
        poses = np.sort(mechanism.space.tree.poses(record["node"]))
        values = [[*p.scale, *angles_of(p), p.shear] for p in (problem.poses[k] for k in poses)]
        ranges, axes = np.sort(values, axis=0)[[0, -1]], problem.field.ndim
        return Group(
            number=int(number),
            prior=int(record["prior"]),
            poses=poses,
            centres=self._mechanism.centre_boxes(numbers)[0],
            members=int(mechanism.member_counts(numbers)[0]),
            upper=float(record["upper"] * problem.unit),
            exact=bool(record["exact"]),
            scales=ranges[:, :axes],
            angles=ranges[:, axes:-1],
            shears=ranges[:, -1],
            middle=int(record["middle"]),
        )


@kernel
def _paint_greatest(boxes: Array, values: Array, shape: Array, image: Array) -> None:
    for box in range(len(boxes)):
        volume = 1
        for axis in range(shape.size):
            volume *= boxes[box, 1, axis] - boxes[box, 0, axis]
        for pixel in range(volume):
            place, stride, rest = 0, 1, pixel
            for axis in range(shape.size - 1, -1, -1):
                length = boxes[box, 1, axis] - boxes[box, 0, axis]
                place += (boxes[box, 0, axis] + rest % length) * stride
                rest, stride = rest // length, stride * shape[axis]
            if not image[place] >= values[box]:  # which NaN never is
                image[place] = values[box]
