"""Go between an image and a coarse grid of square cells over it."""

from collections.abc import Sequence

import numpy as np
from PIL import Image

from hnb_core.support.arrays import Array


def reduced(values: Array, cell: int) -> Array:
    """Return the means of an image over squares of `cell` pixels a side."""
    return np.asarray(Image.fromarray(values).reduce(cell)) if cell > 1 else values


def block_sums(values: Array, cell: int) -> Array:
    """Return the sums of an image over squares of `cell` pixels a side."""
    columns = np.add.reduceat(values, np.arange(0, values.shape[1], cell), 1, np.float32)
    return np.add.reduceat(columns, np.arange(0, values.shape[0], cell), 0)


def enlarged(grid: Array, cell: int, shape: Sequence[int]) -> Array:
    """Return an image of this shape in which each pixel has the value of its cell."""
    return grid.repeat(cell, 1).repeat(cell, 0)[: shape[0], : shape[1]]
