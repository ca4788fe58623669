"""Upper bounds for a whole group of hypotheses. docs/algorithm.md has the proofs.

A pixel's evidence is max(log(1 - p_H), log p_H + δ_f) - log(1 - ε). An envelope bounds it over a
group's poses, and then either dilation or widened windows bound it over the group's offsets.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hnb_core.reference.fields import Scale, hinge_sums
from hnb_core.support.arrays import Array

CELL_PER_SPREAD, SMALLEST_CELL = 4, 16
BLOCK = 2  # the engine sums the field in blocks of this side, so windows are widened to them


class Envelope(NamedTuple):
    """A prior with a constant term of its own."""

    logits: Array
    z: int


def envelope(templates: Sequence[Array], scale: Scale) -> Envelope:
    """Take each pixel's greatest log(1 - p_H) and greatest log p_H over templates of one shape."""
    logits, places = np.unique(templates, return_inverse=True)
    shares_of_z = np.array([scale.constant_term(logit) for logit in logits])
    as_background = shares_of_z[places].reshape(np.shape(templates))
    as_shape = as_background + templates  # log p = log(1 - p) + δ
    greatest = as_background.max(axis=0)
    return Envelope(as_shape.max(axis=0) - greatest, int(greatest.sum()))


def evidence(image: Array, prior: Envelope, offset: Sequence[int]) -> int:
    """L = Z + Σ max(0, δ_f + δ_H), with the prior's first corner at `offset`."""
    under = image[tuple(slice(x, x + n) for x, n in zip(offset, prior.logits.shape, strict=True))]
    return prior.z + int(np.maximum(under + prior.logits, 0).sum())


def dilation_bound(
    image: Array, prior: Envelope, first: Sequence[int], spread: Sequence[int]
) -> int:
    """Bound the evidence at `spread` offsets from `first` on, by that in the dilated field."""
    padded = np.pad(image, [(0, n - 1) for n in spread], constant_values=image.min())
    windows = np.lib.stride_tricks.sliding_window_view(padded, tuple(spread))
    return evidence(windows.max(axis=tuple(range(-image.ndim, 0))), prior, first)


def window_bound(
    image: Array, prior: Envelope, first: Sequence[int], spread: Sequence[int], scale: Scale
) -> int:
    """Bound the same by the `tight` bound of each cell, with the field's sums over a wider box."""
    thresholds, along_axes = scale.thresholds(2), []
    for length, x, n in zip(prior.logits.shape, first, spread, strict=True):
        side, pairs = max(CELL_PER_SPREAD * n, SMALLEST_CELL), []
        for start in range(0, length, side):
            stop = min(start + side, length)
            low, high = x + start, x + stop + n - 1
            pairs.append((slice(start, stop), slice(low - low % BLOCK, high + -high % BLOCK)))
        along_axes.append(pairs)
    total = prior.z
    for pairs_of_cell in itertools.product(*along_axes):
        cell, window = zip(*pairs_of_cell, strict=True)
        F_f, F_H = (
            hinge_sums(image[window], thresholds),
            hinge_sums(prior.logits[cell], -thresholds),
        )
        total += int((F_f + F_H).min())
    return total
