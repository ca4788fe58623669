"""Bernoulli fields and their summaries (section 5).

The paper's logits are real numbers. Here they are whole multiples of a small `unit`, as in the
engine, so that sums are exact and ties are true ties.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError


class Scale:
    """The logits for one ε: whole numbers from -δmax to δmax, each worth `unit` nats."""

    def __init__(self, epsilon: float) -> None:
        if not 1e-6 <= epsilon < 0.5:
            raise InputError(f"epsilon must be at least 0.000001 and below 0.5, not {epsilon}")
        self.epsilon = epsilon
        nats = math.log((1 - epsilon) / epsilon)
        # At least 1,500 steps to a nat, in a total that every m up to 10 divides.
        self.delta_max = 5040 * math.ceil(nats * 1500 / 5040)
        self.unit = nats / self.delta_max

    def logits(self, rates: ArrayLike) -> Array:
        """Definition 3: δ = log(p / (1 - p)), for success rates p clipped to [ε, 1 - ε]."""
        p = np.asarray(rates)
        p = p / 255 if p.dtype == np.uint8 else p.astype(float)
        if not (p.ndim and p.size and np.all((p >= 0) & (p <= 1))):
            raise InputError("a field or a prior must be an array of success rates in [0, 1]")
        p = np.clip(p, self.epsilon, 1 - self.epsilon)
        return np.rint(np.log(p / (1 - p)) / self.unit).astype(np.int64)

    def constant_term(self, logits: Array) -> int:
        """Definition 3: Z = Σ log(1 - p), here less log(1 - ε) for each pixel.

        That makes a pixel of background count for nothing, so priors may differ in size.
        """
        log_of_one_less_p = -np.logaddexp(0, logits * self.unit)
        return int(np.rint((log_of_one_less_p - math.log(1 - self.epsilon)) / self.unit).sum())

    def thresholds(self, m: int) -> Array:
        """Return t_j = j·δmax/m for j = -m … m, rounded towards zero."""
        j = np.arange(-m, m + 1)
        return np.sign(j) * (np.abs(j) * self.delta_max // m)


# The paper and the engine take summaries from integral images, in constant time whatever the size
# of the cell. These functions compute the same numbers from the cell's pixels.


def mean_summary(cell: Array) -> int:
    """Definition 11, equation 23: the sum of the logits in a cell."""
    return int(cell.sum())


def m_summary(cell: Array, thresholds: Array) -> Array:
    """Definition 11, equation 20: for each threshold, how many of a cell's logits are at most that.

    The paper counts with <, which would miss the logits that were clipped to δmax.
    """
    return np.array([np.count_nonzero(cell <= t) for t in thresholds])


def hinge_sums(cell: Array, thresholds: Array) -> Array:
    """F(t) = Σ max(0, δ - t) for each threshold: the summary that the `tight` bounds use."""
    return np.array([np.maximum(cell - t, 0).sum() for t in thresholds])
