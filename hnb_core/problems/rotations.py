"""Poses that rotate about any axis of a volume, or whose voxels are not cubes.

The sampler of `poses` is quick because it mixes only the last two axes. These poses mix them all.
Each function here takes poses of either kind.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from hnb_core.engine.bounding.flat_problem import PosedPriors
from hnb_core.engine.groups.pose_tree import PoseTree, pose_tree
from hnb_core.problems.poses import Pose, Prior, build_templates, template_shapes, tree_of_poses
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.memory import require_memory

# The two axes that a rotation about each of the last three mixes, counted from the end.
PLANES = ((-2, -1), (-3, -1), (-3, -2))


class SpatialPose(NamedTuple):
    """Scale, then shear, then rotate about a volume's axes 0, 1 and 2 in turn, in real space.

    Each angle is in degrees, anticlockwise in the slices across its axis.
    """

    scale: tuple[float, ...]
    angles: tuple[float, ...]
    shear: float
    spacing: tuple[float, ...]  # a voxel's length along each axis

    @property
    def angle(self) -> float:
        """The rotation of the last two axes, as in a `Pose`."""
        return self.angles[0]


AnyPose = Pose | SpatialPose


def angles_of(pose: AnyPose) -> tuple[float, ...]:
    """Return a pose's angle about each axis that it can rotate about."""
    return pose.angles if isinstance(pose, SpatialPose) else (pose.angle,)


def posed_shapes(priors: Sequence[Prior], poses: Sequence[AnyPose]) -> Array:
    """Return the shape of each template, as `template_shapes` does."""
    if isinstance(poses[0], Pose):
        return template_shapes(priors, cast(Sequence[Pose], poses))
    matrices = _matrices(cast(Sequence[SpatialPose], poses))
    extents = np.abs(matrices) @ _scaled_sizes(priors, poses)[..., None]
    return np.ceil(extents - 1e-6).astype(np.int64).reshape(-1, matrices.shape[1])


def posed_priors(priors: Sequence[Prior], poses: Sequence[AnyPose], top: int) -> PosedPriors:
    """Pose every prior, as `build_templates` does."""
    if isinstance(poses[0], Pose):
        return build_templates(priors, cast(Sequence[Pose], poses), top)
    shapes, scaled = posed_shapes(priors, poses), _scaled_sizes(priors, poses)
    pixels = shapes.prod(axis=1, dtype=float)
    require_memory(4 * pixels.sum() + 100 * pixels.max(), "the posed priors", "use fewer angles")
    inverses = np.linalg.inv(_matrices(cast(Sequence[SpatialPose], poses))).round(9)
    edges = np.append(0, pixels.cumsum()).astype(np.int64)
    sources = np.empty(edges[-1], np.int32)
    for template, (p, k) in enumerate(np.ndindex(len(priors), len(poses))):
        stored = np.array(priors[p].logits.shape)
        inverse = (stored / scaled[p, k])[:, None] * inverses[k]
        sources[edges[template] : edges[template + 1]] = _sources(inverse, shapes[template], stored)
    lengths = np.array([prior.logits.size + 1 for prior in priors])
    logits = np.concatenate([np.append(prior.logits, np.int16(-top)) for prior in priors])
    first_logits = np.repeat(np.cumsum(lengths) - lengths, len(poses))
    return PosedPriors(logits, sources, first_logits, edges[:-1], shapes)


def posed_tree(poses: tuple[AnyPose, ...], widest_root: float) -> PoseTree:
    """Return the boxes into which a search by class divides the poses, as `tree_of_poses` does."""
    if isinstance(poses[0], Pose):
        return tree_of_poses(poses, widest_root)
    rows = [[*map(math.log, p.scale), *map(math.radians, angles_of(p)), p.shear] for p in poses]
    return pose_tree(np.array(rows), widest_root)


def _scaled_sizes(priors: Sequence[Prior], poses: Sequence[AnyPose]) -> Array:
    """Return the size of each prior at each pose's scale, as (priors, poses, axes)."""
    upright = [Pose(pose.scale, 0.0, 0.0) for pose in poses]
    return template_shapes(priors, upright).reshape(len(priors), len(poses), -1).astype(float)


def _matrices(poses: Sequence[SpatialPose]) -> Array:
    """Check the poses, and return the matrix of each one's shear and rotations, in voxels."""
    axes, matrices = len(poses[0].scale), []
    for _, angles, shear, spacing in poses:
        if axes < 2 or len(spacing) != axes or not all(1e-12 < step < 1e12 for step in spacing):
            raise InputError(f"the spacing needs a length above 0 for each of {axes} axes")
        if len(angles) != 3 or not all(map(math.isfinite, angles)) or not abs(shear) <= 10:
            raise InputError("angles must be finite, and shears between -10 and 10")
        if axes < 3 and any(angles[1:]):
            raise InputError("only a volume can be rotated about another axis")
        matrix = np.eye(axes)
        matrix[-1, -2] = -shear
        for plane, angle in zip(PLANES, angles, strict=True):
            if angle:  # rounded, so that every math library gives the same
                c, s = (round(f(math.radians(angle)), 9) for f in (math.cos, math.sin))
                matrix[list(plane)] = np.array([[c, -s], [s, c]]) @ matrix[list(plane)]
        matrices.append((matrix * spacing / np.array(spacing)[:, None]).round(9))
    return np.array(matrices)


def _sources(inverse: Array, shape: Array, stored: Array) -> Array:
    """Find the prior's pixel under the centre of each template pixel, or the one past its last."""
    centres = np.indices(tuple(shape)).reshape(len(shape), -1) + 0.5 - shape[:, None] / 2
    places = np.floor(inverse @ centres + stored[:, None] / 2 + 1e-9).astype(np.int64)
    inside = ((places >= 0) & (places < stored[:, None])).all(axis=0)
    flat = np.ravel_multi_index(tuple(places), tuple(stored), mode="clip")
    return np.where(inside, flat, stored.prod())
