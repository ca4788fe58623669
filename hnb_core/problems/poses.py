"""Priors, poses, and the templates that they make together."""

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hnb_core.arrays import Array
from hnb_core.engine.bounding.layout import Templates
from hnb_core.engine.compiler.jit import kernel
from hnb_core.engine.groups.pose_tree import PoseTree, pose_tree
from hnb_core.errors import InputError
from hnb_core.memory import require_memory


class Prior(NamedTuple):
    """A class's shape prior. Several priors may share a label."""

    label: str
    logits: Array
    size: tuple[int, ...] | None = None  # of the support at scale 1; by default the array's shape


class Pose(NamedTuple):
    """A transformation short of translation: scale, then shear, then rotate.

    The angle is in degrees, anticlockwise on screen. A positive shear leans the shape to the
    right, by that many columns a row. Both act on the last two axes.
    """

    scale: tuple[float, ...]
    angle: float = 0.0
    shear: float = 0.0


def pose_grid(
    axes: int,
    scales: Sequence[float] = (1.0,),
    angles: Sequence[float] = (0.0,),
    shears: Sequence[float] = (0.0,),
) -> list[Pose]:
    """Return every combination of a scale for each axis, an angle and a shear."""
    for name, values in (("scales", scales), ("angles", angles), ("shears", shears)):
        if np.ndim(values) != 1 or not len(values):
            raise InputError(f"{name} must be a list of at least one number")
    count = len(scales) ** axes * len(angles) * len(shears)
    require_memory(1000.0 * count, f"{count:,} poses", "use fewer scales, angles or shears")
    per_axis = itertools.product([float(s) for s in scales], repeat=axes)
    return [Pose(s, float(a), float(k)) for s, a, k in itertools.product(per_axis, angles, shears)]


@lru_cache(maxsize=16)
def tree_of_poses(poses: tuple[Pose, ...]) -> PoseTree:
    """Return the boxes into which a search by class divides these poses."""
    return pose_tree(
        np.array([[*map(math.log, p.scale), math.radians(p.angle), p.shear] for p in poses])
    )


def template_shapes(priors: Sequence[Prior], poses: Sequence[Pose]) -> Array:
    """Return the shape of each template. Template ``p * len(poses) + k`` is prior p in pose k."""
    sizes = np.array([prior.size or prior.logits.shape for prior in priors], float)
    return _supports(sizes, poses)[1].reshape(-1, sizes.shape[1])


def build_templates(priors: Sequence[Prior], poses: Sequence[Pose], top: int) -> Templates:
    """Pose every prior as the paper does, p_H(x) = p_K(T⁻¹x), with p_K constant on each pixel."""
    kinds: dict[tuple[tuple[int, ...], tuple[int, ...]], int] = {}  # priors that sample alike
    kind_of = [
        kinds.setdefault((p.logits.shape, p.size or p.logits.shape), len(kinds)) for p in priors
    ]
    stored, sizes = (np.array(column) for column in zip(*kinds, strict=True))
    scaled, shapes = _supports(sizes.astype(float), poses)
    pixels = shapes.prod(axis=2, dtype=float)
    require_memory(
        4 * pixels.sum(), "the posed priors", "use fewer or smaller scales, or smaller priors"
    )
    counts = pixels.astype(np.int64)
    first_source = np.cumsum(counts).reshape(counts.shape) - counts
    sources = np.empty(counts.sum(), np.int32)
    inverses = (stored[:, None] / scaled)[..., None] * _matrices(poses, sizes.shape[1])[1]
    _sample(np.ascontiguousarray(inverses), shapes, stored, sources)

    background = np.array([-top], np.int16)
    lengths = np.array([prior.logits.size + 1 for prior in priors])
    return Templates(
        np.concatenate([part for p in priors for part in (p.logits.reshape(-1), background)]),
        sources,
        np.repeat(np.cumsum(lengths) - lengths, len(poses)),
        first_source[kind_of].reshape(-1),
        shapes[kind_of].reshape(-1, sizes.shape[1]),
    )


def _supports(sizes: Array, poses: Sequence[Pose]) -> tuple[Array, Array]:
    """Return, for each size and pose, the scaled size and the box round the posed prior."""
    axes = sizes.shape[1]
    for pose in poses:
        if len(pose.scale) != axes or not all(0 < s <= 1000 for s in pose.scale):
            raise InputError(f"a scale needs {axes} factors above 0 and up to 1000: {pose.scale}")
        if not (math.isfinite(pose.angle) and abs(pose.shear) <= 10):
            raise InputError("angles must be finite, and shears between -10 and 10")
        if axes < 2 and (pose.angle or pose.shear):
            raise InputError("rotation and shear need at least two axes")
    scaled = np.maximum(1, np.floor(sizes[:, None] * [pose.scale for pose in poses] + 0.5))
    extents = (np.abs(_matrices(poses, axes)[0]) * scaled[:, :, None]).sum(axis=3)
    return scaled, np.ceil(extents - 1e-6).astype(np.int64)


def _matrices(poses: Sequence[Pose], axes: int) -> Array:
    """Return each pose's shear and rotation as a matrix, and that matrix's inverse."""
    matrices = np.tile(np.eye(axes), (2, len(poses), 1, 1))
    for k, (_, angle, shear) in enumerate(poses):
        if angle or shear:  # rounded, so that every math library gives the same
            c, s = (round(f(math.radians(angle)), 9) for f in (math.cos, math.sin))
            matrices[0, k, -2:, -2:] = [[c + s * shear, -s], [s - c * shear, c]]
            matrices[1, k, -2:, -2:] = [[c, s], [c * shear - s, c + s * shear]]
    return matrices


@kernel
def _sample(inverses: Array, shapes: Array, stored: Array, sources: Array) -> None:
    """Find the prior's pixel under the centre of each template pixel, or the one past its last."""
    axes, at = stored.shape[1], 0
    for kind in range(shapes.shape[0]):
        for pose in range(shapes.shape[1]):
            shape, inverse = shapes[kind, pose], inverses[kind, pose]
            rows = outside = 1
            for axis in range(axes):
                rows *= shape[axis] if axis < axes - 1 else 1
                outside *= stored[kind, axis]
            for row in range(rows):
                line = sources[at : at + shape[-1]]
                line[:] = 0
                for axis in range(axes):
                    length, step = stored[kind, axis], inverse[axis, axes - 1]
                    start, rest = length / 2 + step * (0.5 - shape[-1] / 2), row
                    for other in range(axes - 2, -1, -1):
                        start += inverse[axis, other] * (
                            rest % shape[other] + 0.5 - shape[other] / 2
                        )
                        rest //= shape[other]
                    for column in range(line.size):
                        place = math.floor(start + step * column + 1e-9)
                        inside = (line[column] >= 0) & (place >= 0) & (place < length)
                        line[column] = line[column] * length + place if inside else -1
                for column in range(line.size):
                    line[column] = outside if line[column] < 0 else line[column]
                at += line.size
