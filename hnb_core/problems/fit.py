"""How well a hypothesis fits, which a proof does not say.

A search proves which hypothesis is the best of those that it was given. The *fit* says whether the
best is any good. It is a hypothesis's evidence over that of a perfect prior, which is the shape
that the field itself shows there: 1 at best, and 0 for one that is no better than nothing there.
"""

import numpy as np
from scipy import ndimage

from hnb_core.support.arrays import Array

POOR_FIT = 0.65
"""Below this fit, no prior fits."""
SURROUND = 0.25
"""How far round a support the field's own shape is followed, over the support's length."""

# Noise is blurred away before the field's shape is taken. The blur's deviation is this share of
# the prior's thickness, so that thin strokes survive, and at most this many pixels, so that
# neighbours stay apart.
_BLUR_PER_THICKNESS, _MAX_BLUR = 0.25, 1.5
# If less than this share of a prior lies on known pixels, its fit falls in proportion. Otherwise a
# speck at the border would fit perfectly. A quarter of a shape, in a corner, still fits.
_MIN_KNOWN_SHARE = 0.35


def perfect_evidence(field: Array, shape: Array, evidence: float) -> float:
    """Return the evidence of the field's own shape under and round a hypothesis.

    Parameters
    ----------
    field
        Logits in nats, over the support and its surround.
    shape
        Where the posed prior is above one half, over the same box.
    evidence
        That of the hypothesis. The result is never less in magnitude, so a fit lies in [-1, 1].
    """
    field, shape = np.atleast_1d(field.squeeze(), shape.squeeze())  # a plane of a stack is 2-D
    pixels = max(int(shape.sum()), 1)
    thickness = 2 * pixels / max(int((shape & ~ndimage.binary_erosion(shape)).sum()), 1)
    blurred = ndimage.gaussian_filter(field, min(_BLUR_PER_THICKNESS * thickness, _MAX_BLUR))
    parts = ndimage.label(blurred > 0)[0]
    own = np.isin(parts, np.unique(parts[shape])) & (parts > 0)
    known = max(int(np.count_nonzero(field[shape])), 1) / pixels
    least = abs(evidence) * max(1, _MIN_KNOWN_SHARE / known)
    return max(float(field[own].sum(dtype=float)), least, 1e-9)
