"""Patches that a field shows too faintly for any hypothesis there to beat "nothing there"."""

import numpy as np
from scipy import ndimage

from hnb_core.finding.marks import neighbours_along
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array

_BLUR = 1.5  # pixels, against the noise
# A patch rises above the ground by this many nats, which in an automatic field is a fifth of the
# usual contrast, and by this many deviations of the ground.
_MIN_RISE, _MIN_DEVIATIONS = 1.0, 5
_AREA_MARGIN = 2  # A patch may be this much smaller or larger than the posed priors.


def faint_places(problem: ShapeProblem, taken: Array) -> list[list[int]]:
    """Return the centres of the faint patches of a prior's size, away from the `taken` pixels."""
    logits = problem.over_input(problem.field) * np.float32(problem.unit)
    if logits.ndim < 2 or not (known := logits != 0).any():
        return []
    low, ground = np.percentile(logits[known], [16, 50])
    smooth = ndimage.gaussian_filter(np.where(known, logits, ground), _BLUR, axes=(-2, -1))
    deviation = (ground - low) / (2 * np.sqrt(np.pi) * _BLUR)  # what the blur leaves of the noise
    axes = max(int((problem.shapes.max(axis=0) > 1).sum()), 1)  # 2 for a flat prior in a stack
    raised = smooth > ground + max(_MIN_RISE, _MIN_DEVIATIONS * deviation)
    patches, count = ndimage.label(raised, neighbours_along(axes, logits.ndim))
    areas = np.bincount(patches.ravel())
    posed = np.outer(
        [np.count_nonzero(prior.logits > 0) for prior in problem.priors],
        [np.prod(pose.scale) for pose in problem.poses],
    )
    is_faint = (areas >= posed.min() / _AREA_MARGIN) & (areas <= posed.max() * _AREA_MARGIN)
    is_faint &= np.bincount(patches[logits > 0], minlength=count + 1) < areas / 2
    is_faint[0] = is_faint[patches[taken]] = False
    centres = ndimage.center_of_mass(raised, patches, np.flatnonzero(is_faint))
    return [[round(x) for x in centre] for centre in centres]
