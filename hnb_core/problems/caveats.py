"""The reasons not to take the best hypothesis as the answer, each with its remedy."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import ndimage

from hnb_core.engine.groups.space import OffsetGrid
from hnb_core.files.rates import is_grey_crop
from hnb_core.problems.fit import POOR_FIT
from hnb_core.problems.poses import Prior
from hnb_core.problems.rotations import PLANES, AnyPose, angles_of
from hnb_core.support.arrays import Array
from hnb_core.support.remedies import flag

SYMMETRIC_TURNS = (60, 90, 120, 180)  # degrees, after which a shape may repeat itself
_MIN_SELF_OVERLAP = 0.9  # the share of it that then lies on itself, allowing for ragged edges
_NEAR_PERFECT_FIT = 0.95
# A fit stands out if it falls short of 1 by this much, and by this many times as much as is usual.
_MIN_SHORTFALL, _MIN_SHORTFALL_RATIO = 0.1, 3


def about_fit(fit: float) -> Iterator[str]:
    """Say if the best fit is no better than nothing, or poor."""
    remedies = (
        f"Try other sizes and angles, or an overhang{flag('overhang')}. If the input BF misses "
        f"the shape, estimate it automatically{flag('auto_field')}, or invert it{flag('invert')}."
    )
    if fit <= 0:
        yield f'No hypothesis beats "nothing there", whose evidence is 0. {remedies}'
    elif fit < POOR_FIT:
        yield f"The fit is poor ({fit:.2f}, where 1 is perfect). {remedies}"


def about_outlier(fit: float, usual: float) -> Iterator[str]:
    """Say if a shape fits much worse than is usual among those found with it."""
    if 1 - fit > max(_MIN_SHORTFALL, _MIN_SHORTFALL_RATIO * (1 - usual)):
        yield "It fits much worse than most: if it is two objects that touch, narrow the sizes."


def about_place(grid: OffsetGrid, template: int, corner: Array, shapes: Array) -> Iterator[str]:
    """Say if a corner is at the end of its template's grid of offsets."""
    place, counts = (corner - grid.first[template]) // grid.step, grid.counts[template]
    is_free = (counts > 1) & (shapes[template] > 1)  # A plane cannot leave a stack.
    if (is_free & ((place == 0) | (place == counts - 1))).any():
        yield (
            "The best place is at the border, so the shape may leave the image: "
            f"allow more overhang{flag('overhang')}."
        )


def about_ranges(
    prior: Prior, pose: AnyPose, poses: Sequence[AnyPose], fit: float
) -> Iterator[str]:
    """Say which of a pose's sizes, angles and shears are the least or the greatest of all."""
    coordinates = (
        ("size", pose.scale, [p.scale for p in poses]),
        ("angle", angles_of(pose), [angles_of(p) for p in poses]),
        ("shear", (pose.shear,), [(p.shear,) for p in poses]),
    )
    for name, own, every in coordinates:
        for axis, (value, column) in enumerate(zip(own, np.transpose(every), strict=True)):
            values = np.unique(column)
            # Of two values each is an end, which matters only if a better fit could lie beyond.
            if len(values) < (2 if fit < _NEAR_PERFECT_FIT else 3):
                continue
            if name == "angle" and _has_no_end(values, prior, axis):
                continue
            if value in (values[0], values[-1]):
                yield (
                    f"The best {name}, {value:g}, is at the end of its range, and a better one "
                    f"may lie beyond: widen the range of {name}s."
                )
                break


def _has_no_end(angles: Array, prior: Prior, axis: int) -> bool:
    """Whether one more step makes a full circle, or a turn that brings the prior onto itself."""
    turn = np.ptp(angles) + np.diff(angles).max()
    if turn >= 360 - 1e-6:
        return True
    shape, plane = prior.logits > 0, list(PLANES[axis])
    if round(turn, 6) not in SYMMETRIC_TURNS or not shape.any():
        return False
    pixels = np.argwhere(shape).astype(float)
    centre, cos, sin = pixels.mean(axis=0), np.cos(np.radians(turn)), np.sin(np.radians(turn))
    pixels[:, plane] = (pixels - centre)[:, plane] @ [[cos, sin], [-sin, cos]] + centre[plane]
    kept = ndimage.map_coordinates(shape, pixels.T, order=0, mode="grid-constant")
    return bool(kept.mean() >= _MIN_SELF_OVERLAP)


def about_priors(priors: Sequence[Prior], coloured: Sequence[str]) -> Iterator[str]:
    """Say if a prior is a piece of a picture, or had a colour."""
    if crop := next((p for p in priors if is_grey_crop(p.logits) or p.logits.max() < 0), None):
        yield (
            f"The prior {crop.label!r} looks like a grey crop and not a mask, so even its own "
            f"place need not win: make a mask of it{flag('auto_field')}."
        )
    if coloured:
        yield (
            f"The colour of the prior {coloured[0]!r} was ignored: to tell colours apart, learn "
            f"the input BF from scribbles{flag('scribbles')}."
        )
