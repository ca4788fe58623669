"""Rank the letters of one class by how unlike the others they are."""

from collections.abc import Sequence

import numpy as np

from hnb_core.pages.results import PageLetter
from hnb_core.support.boxes import resample, size_of

_SIDE = 16  # Shapes are compared at this size, at which the wear of the type hardly shows.
_SIZE_WEIGHT = 0.3  # Being e times as high or as wide counts as this share of the pixels.


def oddness(letters: Sequence[PageLetter]) -> np.ndarray:
    """Return each letter's distance from the median of their shapes and of their sizes."""
    shapes = np.array(
        [resample(x.coverage / 255, (0, 0, *size_of(x.box)), (_SIDE, _SIDE)) for x in letters]
    )
    sizes = np.log([size_of(letter.box) for letter in letters])
    in_shape = np.abs(shapes - np.median(shapes, axis=0)).mean(axis=(1, 2))
    return in_shape + _SIZE_WEIGHT * np.abs(sizes - np.median(sizes, axis=0)).sum(axis=1)


def oddest_first(letters: Sequence[PageLetter]) -> list[int]:
    """Return the positions of some letters, from the least to the most typical."""
    return np.argsort(-oddness(letters), kind="stable").tolist() if letters else []
