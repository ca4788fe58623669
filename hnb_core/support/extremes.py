"""The greatest and the least value in a square round each pixel.

scipy's filters give the same, but take several times as long on a page.
"""

import numpy as np

from hnb_core.support.arrays import Array


def local_max(values: Array, radius: int) -> Array:
    """Return the greatest value within `radius` rows and columns. For a mask, that dilates it."""
    return _over_squares(np.maximum, values, radius)


def local_min(values: Array, radius: int) -> Array:
    """Return the least value within `radius` rows and columns. For a mask, that erodes it."""
    return _over_squares(np.minimum, values, radius)


def closing(values: Array, radius: int) -> Array:
    """Return an image with all of its dark marks filled in that a square of this radius spans."""
    return local_min(local_max(values, radius), radius)


def _over_squares(extreme: np.ufunc, values: Array, radius: int) -> Array:
    """Combine ever larger squares, each from four that overlap or abut."""
    values, side = np.pad(values, radius, mode="edge"), 1
    while step := min(side, 2 * radius + 1 - side):
        values = extreme(values[step:], values[:-step])
        values = extreme(values[:, step:], values[:, :-step])
        side += step
    return values
