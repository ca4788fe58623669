"""The bounds of one cell (section 6.2).

The evidence of a hypothesis is L(H) = Z_H + Σ max(0, δ_f + δ_H), summed over its pixels (equation
39). Each function here bounds one cell's share of that sum, from summaries of the image's field f
and of the prior H. Adding Z_H and the cells of a partition gives equations 40 and 44.
"""

from typing import NamedTuple

import numpy as np

from hnb_core.reference.fields import hinge_sums, m_summary, mean_summary
from hnb_core.support.arrays import Array


class CellBounds(NamedTuple):
    lower: int
    upper: int
    refinable: bool  # whether splitting the cell could tighten them


def theorem_1(mean_f: int, mean_H: int) -> tuple[int, bool]:
    """Theorem 1: a cell's lower bound, and its discrete shape, from two mean-summaries.

    The whole cell is called shape or background, whichever gives more evidence.
    """
    is_shape = mean_f + mean_H > 0  # equation 42
    return (mean_f + mean_H) * is_shape, is_shape  # equation 41


def theorem_2(Y_f: Array, Y_H: Array, thresholds: Array) -> tuple[int, tuple[int, int]]:
    """Theorem 2: a cell's upper bound, and its semidiscrete shape, from two m-summaries.

    The summaries forget where in the cell each logit lies. In the best case the greatest logits of
    the field lie on the greatest of the prior, and each is as great as its threshold.
    The semidiscrete shape is given as the least and the most pixels that it may fill.
    """
    m, delta_max, pixels = len(thresholds) // 2, int(thresholds[-1]), int(Y_f[-1])
    Y = np.array([0, *sorted([*Y_f, *Y_H])])  # equation 43. The 0 lets us count from Y[1].
    j = np.arange(2 * m + 1, 4 * m + 2)
    # On Y[j + 1] - Y[j] pixels, δ_f + δ_H is at most this:
    heights = (j - 2 * m) * (delta_max // m)
    if delta_max % m:  # rounding has spaced the thresholds unevenly, so look them up (equation 21)
        heights = thresholds[Y_f.searchsorted(Y[j + 1])] + thresholds[Y_H.searchsorted(Y[j + 1])]
    upper = int((heights * (Y[j + 1] - Y[j])).sum())  # equation 45
    return upper, (int(pixels - Y[2 * m + 1]), int(pixels - Y[2 * m]))  # equation 46


def paper_bounds(field: Array, prior: Array, thresholds: Array) -> CellBounds:
    """Bound a cell by Theorems 1 and 2, given the logits of the field and of the prior in it."""
    Y_f, Y_H = m_summary(field, thresholds), m_summary(prior, thresholds)
    lower, _ = theorem_1(mean_summary(field), mean_summary(prior))
    upper, _ = theorem_2(Y_f, Y_H, thresholds)
    # Where all the logits of one field share a threshold, no split can lower the upper bound.
    uniform = any(set(Y) <= {0, field.size} for Y in (Y_f, Y_H))
    return CellBounds(lower, upper, lower < upper and not uniform)


def tight_bounds(field: Array, prior: Array, thresholds: Array) -> CellBounds:
    """Bound a cell by hinge sums. This is not in the paper: docs/algorithm.md has the proofs.

    These bounds are never looser than Theorems 1 and 2, and meet at the exact evidence.
    """
    F_f, F_H = hinge_sums(field, thresholds), hinge_sums(prior, -thresholds)
    lower = int((F_f - F_H + mean_summary(prior) + thresholds * field.size).max())
    upper = int((F_f + F_H).min()) if field.size > 1 else lower  # a pixel's lower bound is exact
    return CellBounds(lower, upper, lower < upper)


BOUNDS = {"paper": paper_bounds, "tight": tight_bounds}
