"""The poses and offsets that a user asks for, and how large a problem they make."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hnb_core.problems.poses import Pose, Prior, pose_grid
from hnb_core.problems.rotations import AnyPose, SpatialPose, posed_shapes
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.memory import require_memory
from hnb_core.support.ranges import Numbers, as_numbers

# Rough costs, for an estimate that is shown before a problem is built. They were fitted to the
# peak memory of `find_all` on three images and a volume.
_BYTES_PER_HYPOTHESIS = 130  # by pose
_BYTES_PER_FIELD_PIXEL = 75  # the logits, their summaries, and the copies of the rounds
_BYTES_PER_TEMPLATE_PIXEL = 15  # the posed priors and their envelopes


@dataclass(frozen=True)
class PoseRanges:
    """The arguments of `pose_problem` that say which poses and offsets there are."""

    sizes: Numbers = (1.0,)
    scales: Numbers = (1.0,)
    angles: Numbers = (0.0,)
    shears: Numbers = (0.0,)
    about: Sequence[int] = (0,)
    spacing: Sequence[float] | None = None
    overhang: float = 0.0

    def poses(self, axes: int, prior_axes: int) -> list[AnyPose]:
        """Return every pose. Axes of the field that the priors lack are never scaled or mixed."""
        sizes, scales, angles, shears = map(
            as_numbers, (self.sizes, self.scales, self.angles, self.shears)
        )
        if np.ndim(sizes) != 1 or not len(sizes):
            raise InputError("sizes must be a list of at least one number")
        grid = pose_grid(prior_axes, scales, angles, shears)
        about, spacing = self._axes_of_rotation(prior_axes), self._spacing(axes)
        count = len(sizes) * len(grid) * len(angles) ** (len(about) - 1)
        require_memory(1000.0 * count, f"{count:,} poses", "use fewer sizes, scales or angles")
        leading = (1.0,) * (axes - prior_axes)
        poses = [
            Pose((*leading, *(round(float(size) * s, 12) for s in scale)), angle, shear)
            for size in sizes
            for scale, angle, shear in grid
        ]
        if about == [0] and len(set(spacing[-2:])) == 1:
            return list(poses)
        spatial: list[AnyPose] = []
        others = itertools.product(map(float, angles), repeat=len(about) - 1)
        for (scale, angle, shear), rest in itertools.product(poses, others):
            by_axis = dict(zip(about, (angle, *rest), strict=True))
            turns = tuple(by_axis.get(axis, 0.0) for axis in range(3))
            spatial.append(SpatialPose(scale, turns, shear, spacing))
        return spatial

    def reach(self, shapes: Array) -> Array:
        """Return how many pixels of each template may lie beyond the field, along each axis."""
        if not 0 <= self.overhang < 1:
            raise InputError(f"overhang is a share of at least 0 and below 1, not {self.overhang}")
        return np.floor(self.overhang * shapes + 1e-9).astype(np.int64).clip(max=shapes - 1)

    def _axes_of_rotation(self, prior_axes: int) -> list[int]:
        about = sorted(set(np.ravel(self.about).tolist()))
        if not about or not set(about) <= {0, 1, 2}:
            raise InputError(f"a volume is rotated about its axes 0, 1 or 2, not {self.about}")
        if about != [0] and prior_axes < 3:
            raise InputError("only a prior with three axes can be rotated about the axis 1 or 2")
        return [int(axis) for axis in about]

    def _spacing(self, axes: int) -> tuple[float, ...]:
        spacing = (1.0,) * axes if self.spacing is None else tuple(map(float, self.spacing))
        if len(spacing) != axes or not all(0 < step < math.inf for step in spacing):
            raise InputError(f"the spacing needs a length above 0 for each of {axes} axes")
        return spacing


class ProblemSize(NamedTuple):
    """The exact number of hypotheses, and roughly the bytes that a search takes."""

    hypotheses: int
    bytes_by_class: int
    bytes_by_pose: int


def problem_size(
    field_shape: Sequence[int], prior_shapes: Sequence[Sequence[int]], **ranges: Any
) -> ProblemSize:
    """Say how large a problem would be, from shapes alone and without building it.

    Parameters
    ----------
    field_shape, prior_shapes
        The shapes of the arrays that `pose_problem` would be given.
    **ranges
        Its `sizes`, `scales`, `angles`, `shears`, `about`, `spacing` and `overhang`.
    """
    axes, wanted = len(field_shape), PoseRanges(**ranges)
    named = {f"number {i}": tuple(shape) for i, shape in enumerate(prior_shapes, 1)}
    poses = wanted.poses(axes, common_axes(named, axes))
    blanks = [np.broadcast_to(0, (1,) * (axes - len(s)) + s) for s in named.values()]
    shapes = posed_shapes([Prior("", blank) for blank in blanks], poses)
    reach = wanted.reach(shapes)
    counts = (np.array(field_shape) - shapes + 1 + 2 * reach).clip(min=0)
    hypotheses = sum(map(math.prod, counts.tolist()))
    pixels = (field_shape + 2 * reach.max(axis=0)).prod(dtype=float)
    posed = shapes.prod(axis=1, dtype=float).sum()
    by_class = int(_BYTES_PER_FIELD_PIXEL * pixels + _BYTES_PER_TEMPLATE_PIXEL * posed)
    return ProblemSize(hypotheses, by_class, by_class + _BYTES_PER_HYPOTHESIS * hypotheses)


def common_axes(shapes: dict[str, tuple[int, ...]], field_axes: int) -> int:
    """Return the number of axes that all the priors have, given each one's name and shape."""
    if not shapes:
        raise InputError("there must be at least one prior")
    first, axes = next((name, len(shape)) for name, shape in shapes.items())
    for name, shape in shapes.items():
        if not min(2, field_axes) <= len(shape) <= field_axes:
            raise InputError(
                f"the prior {name} has {len(shape)} axes and the image has {field_axes}"
            )
        if len(shape) != axes:
            raise InputError(f"the prior {name} has {len(shape)} axes and {first} has {axes}")
    return axes
