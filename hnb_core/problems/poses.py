"""Priors, poses, and the templates that they make together."""

import itertools
import math
from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy import int32

from hnb_core.engine.bounding.flat_problem import PosedPriors
from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.engine.groups.pose_tree import PoseTree, pose_tree
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.memory import require_memory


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
def tree_of_poses(poses: tuple[Pose, ...], widest_root: float) -> PoseTree:
    """Return the boxes into which a search by class divides these poses."""
    return pose_tree(
        np.array([[*map(math.log, p.scale), math.radians(p.angle), p.shear] for p in poses]),
        widest_root,
    )


def template_shapes(priors: Sequence[Prior], poses: Sequence[Pose]) -> Array:
    """Return the shape of each template. Template ``p * len(poses) + k`` is prior p in pose k."""
    sizes, size_of = _distinct([prior.size or prior.logits.shape for prior in priors])
    return _supports(sizes, tuple(poses))[1][size_of].reshape(-1, sizes.shape[1])


def build_templates(priors: Sequence[Prior], poses: Sequence[Pose], top: int) -> PosedPriors:
    """Pose every prior as the paper does, p_H(x) = p_K(T⁻¹x), with p_K constant on each pixel."""
    kinds, kind_of = _distinct([(p.logits.shape, p.size or p.logits.shape) for p in priors])
    stored, sizes = np.ascontiguousarray(kinds[:, 0]), kinds[:, 1]  # a kind shares its sampling
    scaled, shapes = _supports(sizes, tuple(poses))
    pixels = shapes.prod(axis=2, dtype=float)
    require_memory(
        4 * pixels.sum(), "the posed priors", "use fewer or smaller scales, or smaller priors"
    )
    counts = pixels.astype(np.int64)
    first_source = np.cumsum(counts).reshape(counts.shape) - counts
    sources = np.empty(counts.sum(), np.int32)
    inverses = (stored[:, None] / scaled)[..., None] * _transforms(tuple(poses), sizes.shape[1])[2]
    _sample(np.ascontiguousarray(inverses), shapes, stored, sources)

    background = np.array([-top], np.int16)
    lengths = np.array([prior.logits.size + 1 for prior in priors])
    return PosedPriors(
        np.concatenate([part for p in priors for part in (p.logits.reshape(-1), background)]),
        sources,
        np.repeat(np.cumsum(lengths) - lengths, len(poses)),
        first_source[kind_of].reshape(-1),
        shapes[kind_of].reshape(-1, sizes.shape[1]),
    )


def _distinct(items: Sequence[Hashable]) -> tuple[Array, Array]:
    """Return the distinct items as an array, and each item's place in it."""
    places: dict[Hashable, int] = {}
    place_of = [places.setdefault(item, len(places)) for item in items]
    return np.array(list(places)), np.array(place_of)


def _supports(sizes: Array, poses: tuple[Pose, ...]) -> tuple[Array, Array]:
    """Return, for each size and pose, the scaled size and the box round the posed prior."""
    scales, matrices, _ = _transforms(poses, sizes.shape[1])
    scaled = np.maximum(1, np.floor(sizes[:, None] * scales + 0.5))
    extents = (np.abs(matrices) * scaled[:, :, None]).sum(axis=3)
    return scaled, np.ceil(extents - 1e-6).astype(np.int64)


@lru_cache(maxsize=16)
def _transforms(poses: tuple[Pose, ...], axes: int) -> tuple[Array, Array, Array]:
    """Check the poses. Return their scales, their shears and rotations, and those inverted."""
    for pose in poses:
        if len(pose.scale) != axes or not all(0 < s <= 1000 for s in pose.scale):
            raise InputError(f"a scale needs {axes} factors above 0 and up to 1000: {pose.scale}")
        if not (math.isfinite(pose.angle) and abs(pose.shear) <= 10):
            raise InputError("angles must be finite, and shears between -10 and 10")
        if axes < 2 and (pose.angle or pose.shear):
            raise InputError("rotation and shear need at least two axes")
    matrices = np.tile(np.eye(axes), (2, len(poses), 1, 1))
    for k, (_, angle, shear) in enumerate(poses):
        if angle or shear:  # rounded, so that every math library gives the same
            c, s = (round(f(math.radians(angle)), 9) for f in (math.cos, math.sin))
            matrices[0, k, -2:, -2:] = [[c + s * shear, -s], [s - c * shear, c]]
            matrices[1, k, -2:, -2:] = [[c, s], [c * shear - s, c + s * shear]]
    return np.array([pose.scale for pose in poses]), matrices[0], matrices[1]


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
                # Rotation and shear mix only the last two axes, so the others are fixed in a row.
                plane, y, y_step, height = 0.0, 0.0, 0.0, 1
                for axis in range(axes - 1):
                    fits = plane >= 0 and 0 <= np.floor(y + 1e-9) < height
                    plane = plane * height + np.floor(y + 1e-9) if fits else -1.0
                    y, y_step = (
                        _row_start(inverse[axis], shape, stored[kind, axis], row),
                        inverse[axis, -1],
                    )
                    height = stored[kind, axis]
                width, x_step = stored[kind, -1], inverse[-1, -1]
                x, line = _row_start(inverse[-1], shape, width, row), sources[at : at + shape[-1]]
                for column in range(line.size):
                    i = np.floor(y + y_step * int32(column) + 1e-9)
                    j = np.floor(x + x_step * int32(column) + 1e-9)
                    inside = (plane >= 0) & (i >= 0) & (i < height) & (j >= 0) & (j < width)
                    line[column] = int32((plane * height + i) * width + j if inside else outside)
                at += line.size


@inline
def _row_start(inverse: Array, shape: Array, length: int, row: int) -> float:
    """Return where along one axis of the prior the first pixel of a template's row lies."""
    start = length / 2 + inverse[-1] * (0.5 - shape[-1] / 2)
    for axis in range(shape.size - 2, -1, -1):
        index = row % shape[axis] if axis else row
        start += inverse[axis] * (index + 0.5 - shape[axis] / 2)
        row = row // shape[axis] if axis else 0
    return start
