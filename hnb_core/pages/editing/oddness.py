"""Rank the letters of one class by how unlike the others they are."""

from collections.abc import Sequence

import numpy as np

from hnb_core.pages.results import PageLetter
from hnb_core.support.boxes import resample, size_of

_SIDE = 16  # Shapes are compared at this size, at which the wear of the type hardly shows.
_SIZE_WEIGHT = 0.3  # Being e times as high or as wide counts as this share of the pixels.


def oddest_first(letters: Sequence[PageLetter]) -> list[int]:
    """Return the positions of letters, the farthest from their median shape and size first."""
    if not letters:
        return []
    shapes = np.array(
        [resample(x.coverage / 255, (0, 0, *size_of(x.box)), (_SIDE, _SIDE)) for x in letters]
    )
    sizes = np.log([size_of(letter.box) for letter in letters])
    in_shape = np.abs(shapes - np.median(shapes, axis=0)).mean(axis=(1, 2))
    in_size = np.abs(sizes - np.median(sizes, axis=0)).sum(axis=1)
    return np.argsort(-(in_shape + _SIZE_WEIGHT * in_size), kind="stable").tolist()
