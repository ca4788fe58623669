"""Functions that bound one cell, as a user would write them."""

import numpy as np

from hnb_core.reference.bounds import tight_bounds
from hnb_core.reference.fields import Scale


def exact(field, prior):
    return np.maximum(field + prior, 0).sum()


def cauchy_schwarz(field, prior):
    total = field.sum() + prior.sum()
    spread = field.size * (field.std() + prior.std())
    return max(total, 0), (total + np.hypot(total, spread)) / 2


def too_low(field, prior):
    """Takes the two fields to be uncorrelated."""
    total = field.sum() + prior.sum()
    spread = field.size * np.hypot(field.std(), prior.std())
    return max(total, 0), (total + np.hypot(total, spread)) / 2


def like_tight(epsilon, m):
    """The built-in `tight` bounds, with a rounding error."""
    scale = Scale(epsilon)

    def bounds(field, prior):
        steps = (np.rint(logits / scale.unit).astype(np.int64) for logits in (field, prior))
        lower, upper, _ = tight_bounds(*steps, scale.thresholds(m))
        return lower * scale.unit + 1e-11, upper * scale.unit - 1e-11

    return bounds
