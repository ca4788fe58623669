"""Bernoulli fields, held as fixed-point logits (Definitions 3 and 5).

Integers make ties exact, keep incremental bounds from drifting, and give the same run on every
machine.
"""

import math
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.engine.compiler.jit import kernel
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError

EPSILON = 0.01
MAX_AXES = 4
_STEPS_PER_NAT = 1500  # three roundings a pixel then err by at most 0.001 in all
_TOP_DIVISOR = 5040  # so that the thresholds are evenly spaced for every m up to 10
_BLOCK_LENGTH = 128  # success rates that are converted together


class LogitScale:
    """The fixed-point scale for one ε: logits run from ``-top`` to ``top`` in steps of `unit`."""

    def __init__(self, epsilon: float) -> None:
        self.epsilon = epsilon
        self.delta_max = math.log((1 - epsilon) / epsilon)
        self.top = _TOP_DIVISOR * math.ceil(self.delta_max * _STEPS_PER_NAT / _TOP_DIVISOR)
        self.unit = self.delta_max / self.top

    def logits(self, rates: ArrayLike, name: str = "the field") -> Array:
        """Convert success rates in [0, 1], or uint8 grey levels with 255 for 1, to logits."""
        array = np.asarray(rates)
        if array.dtype.kind not in "biuf":
            raise InputError(f"{name} must be an array of numbers, not of {array.dtype}")
        if not 1 <= array.ndim <= MAX_AXES or array.size == 0:
            raise InputError(f"{name} must have 1 to {MAX_AXES} non-empty axes, not {array.shape}")
        if array.dtype == np.uint8:
            logits = np.empty(array.shape, np.int16)
            _look_up(self._grey_logits, 0, array.flatten(), logits.reshape(-1))
            return logits
        values = np.ascontiguousarray(array, np.float64).reshape(-1)
        logits = np.empty(array.shape, np.int16)
        bad = _to_logits(values, self.epsilon, self.unit, self.top, logits.reshape(-1))
        if bad >= 0:
            where = tuple(int(i) for i in np.unravel_index(bad, array.shape))
            value = "NaN" if math.isnan(values[bad]) else f"{values[bad]:g}"
            raise InputError(f"{name} holds {value} at {where}: success rates lie in [0, 1]")
        return logits

    def rates(self, logits: Array) -> Array:
        """Convert logits back to success rates, as float32."""
        return 1 / (1 + np.exp(logits * np.float32(-self.unit)))

    def thresholds(self, m: int) -> Array:
        """Return t_j = j·δmax/m for j = -m … m."""
        positive = np.arange(m + 1) * self.top // m
        return np.concatenate([-positive[:0:-1], positive])

    def rounded_up(self, logits: Array, m: int) -> Array:
        """Round logits up to the thresholds, which keeps just what an m-summary knows.

        A logit equal to a threshold stays there: the summary counts with ≤, not the paper's <.
        """
        thresholds = self.thresholds(m).astype(np.int16)
        table = np.repeat(thresholds, np.diff(thresholds, prepend=-self.top - 1))
        rounded = np.empty(logits.shape, np.int16)
        _look_up(table, self.top, logits.flatten(), rounded.reshape(-1))
        return rounded

    @cached_property
    def cost(self) -> Array:
        """log(1 - p) - log(1 - ε), a prior pixel's share of Z, at the index ``logit + top``."""
        softplus = np.logaddexp(0, np.arange(-self.top, self.top + 1) * self.unit)
        return np.rint((softplus[0] - softplus) / self.unit).astype(np.int16)

    @cached_property
    def _grey_logits(self) -> Array:
        return self.logits(np.arange(256) / 255)


@lru_cache(maxsize=16)
def logit_scale(epsilon: float = EPSILON) -> LogitScale:
    """Return the scale for success rates clipped to [ε, 1 - ε]."""
    if not 1e-6 <= epsilon < 0.5:
        raise InputError(f"epsilon must be at least 0.000001 and below 0.5, not {epsilon}")
    return LogitScale(float(epsilon))


@kernel
def _look_up(table: Array, zero: int, places: Array, out: Array) -> None:
    """Like `take`, which first makes a copy of `places` in 64 bits."""
    for i in range(places.size):
        out[i] = table[np.uint64(zero + places[i])]


@kernel
def _to_logits(rates: Array, epsilon: float, unit: float, top: int, logits: Array) -> int:
    """Fill `logits`, and return the index of the first rate outside [0, 1], or -1."""
    for start in range(0, rates.size, _BLOCK_LENGTH):
        block, out = rates[start : start + _BLOCK_LENGTH], logits[start : start + _BLOCK_LENGTH]
        # Most blocks of a clean image are all background or shape. This loop has no branch, so it
        # is vectorised, and then the slow one can be skipped.
        all_clipped = True
        for i in range(block.size):
            p = block[i]
            out[i] = top if p > 0.5 else -top
            all_clipped &= (p >= 0) & (p <= 1) & ((p <= epsilon) | (p >= 1 - epsilon))
        for i in range(0 if all_clipped else block.size):
            p = block[i]
            if epsilon < p < 1 - epsilon:
                out[i] = np.rint(math.log(p / (1 - p)) / unit)
            elif not 0 <= p <= 1:
                return start + i
    return -1
