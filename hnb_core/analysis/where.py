"""The hypotheses that have a given class, place or pose."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hnb_core.problems.base import pose_value
from hnb_core.problems.rotations import angles_of
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array

# A hypothesis is near a point if its centre lies within this share of its own size, along each
# axis. A click on about the middle of a shape then finds it, and a click beside it does not.
_NEAR_SHARE = 0.25
_HYPOTHESES_PER_BATCH = 500_000  # so that a grid of any size need not be listed at once
_MAX_VALUES_LISTED = 9


class Where(NamedTuple):
    """Conditions on a hypothesis. The defaults allow anything. Places are in the input's pixels."""

    label: str | None = None
    at: tuple[float, ...] | None = None  # the first corner of its support
    near: tuple[float, ...] | None = None  # about the centre of its support
    scale: tuple[float, ...] | None = None  # a factor for each axis, or one for all
    angles: tuple[float, ...] = ()  # about each axis that it can turn about, or the first few
    shear: float | None = None
    prior: int | None = None  # the prior's place among those of its class, from 0


def matching(
    problem: ShapeProblem, where: Where, progress: Callable[[float], None] = lambda share: None
) -> Array:
    """Return the numbers of the hypotheses that meet all of the conditions, ascending."""
    wanted, found = _matching_templates(problem, where), []
    for start in range(0, len(problem), _HYPOTHESES_PER_BATCH):
        progress(start / len(problem))
        numbers = np.arange(start, min(start + _HYPOTHESES_PER_BATCH, len(problem)))
        template, offsets = problem.placements(numbers)
        meets, corners = wanted[template], problem.frame.to_input(offsets)
        if where.at is not None:
            meets &= (np.rint(corners) == where.at).all(axis=1)
        if where.near is not None:
            sizes = problem.shapes[template] * problem.frame.step
            reach = np.maximum(_NEAR_SHARE * sizes, problem.frame.step)
            meets &= (np.abs(corners + sizes / 2 - where.near) <= reach).all(axis=1)
        found.append(numbers[meets])
    return np.concatenate(found)


def what_was_posed(problem: ShapeProblem, where: Where) -> str:
    """Name the values that were posed in place of a scale, an angle or a shear that was not."""
    for name, asked, posed in (
        ("scales", where.scale or (), [f for pose in problem.poses for f in pose.scale]),
        ("angles", where.angles, [a for pose in problem.poses for a in angles_of(pose)]),
        ("shears", filter(None, [where.shear]), [pose.shear for pose in problem.poses]),
    ):
        values = list(dict.fromkeys(map(pose_value, sorted(posed))))
        if not {*map(pose_value, asked)} <= {*values}:
            if len(values) > _MAX_VALUES_LISTED:
                values[_MAX_VALUES_LISTED - 2 : -1] = ["…"]
            return f"Its {name} are {', '.join(values)}"
    return ""


def _matching_templates(problem: ShapeProblem, where: Where) -> Array:
    """Mark the templates whose class, prior, scale, angle and shear meet the conditions."""
    priors = [
        where.label in (None, prior.label) and where.prior in (None, problem.place_in_class(k)[0])
        for k, prior in enumerate(problem.priors)
    ]
    scale = np.broadcast_to(where.scale, problem.field.ndim).tolist() if where.scale else ()
    shear = () if where.shear is None else (where.shear,)
    poses = [
        _agree(scale, pose.scale)
        and _agree(where.angles, angles_of(pose))
        and _agree(shear, [pose.shear])
        for pose in problem.poses
    ]
    return np.outer(priors, poses).reshape(-1)


def _agree(wanted: Sequence[float], values: Sequence[float]) -> bool:
    """Return whether the values begin with those that are wanted."""
    return [*map(pose_value, wanted)] == [*map(pose_value, values[: len(wanted)])]
