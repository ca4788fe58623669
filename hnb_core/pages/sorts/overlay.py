"""Align two impressions, or one and a mean, so that their differences show."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal

from hnb_core.priors.library import MARGIN, SIDE, LetterPrior
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import resample

_HEIGHT = 160  # pixels that the first letter's longer side gets
_BORDER = 0.15  # of that, on each side. The second letter is moved by no more.

# Blue and orange stay apart to colour-blind eyes. Each takes its complement from white paper.
_FIRST_COLOUR, _SECOND_COLOUR = np.array([0, 114, 178]), np.array([230, 140, 0])


class Overlay(NamedTuple):
    """Two letters' ink, from 0 to 1, enlarged and aligned in images of one size."""

    first: Array
    second: Array

    @property
    def difference(self) -> float:
        """The share of all their ink that only one of them has."""
        union = np.maximum(self.first, self.second).sum()
        return float(np.abs(self.first - self.second).sum() / union)

    def picture(self) -> Array:
        """Return RGB bytes: dark where both have ink, blue for the first's alone, else orange."""
        shared = np.minimum(self.first, self.second)[..., None]
        first, second = self.first[..., None] - shared, self.second[..., None] - shared
        taken = 215 * shared + first * (255 - _FIRST_COLOUR) + second * (255 - _SECOND_COLOUR)
        return np.asarray(np.rint(255 - taken).clip(0, 255), np.uint8)


def overlay(first: Array, second: Array, scale: float = 1.0) -> Overlay:
    """Align two coverages by the shift with the most overlap. The second is scaled by `scale`."""
    zoom = _HEIGHT / max(*first.shape, *np.multiply(second.shape, scale))
    sizes = np.multiply(first.shape, zoom), np.multiply(second.shape, zoom * scale)
    reach = round(_BORDER * _HEIGHT)
    shape = np.ceil(np.maximum(*sizes)).astype(int) + 2 * reach
    fixed, moving = _centred(first, zoom, shape), _centred(second, zoom * scale, shape)
    overlaps = signal.correlate(np.pad(fixed, reach), moving, "valid", "fft")
    move = np.subtract(np.unravel_index(overlaps.argmax(), overlaps.shape), reach)
    return Overlay(fixed, ndimage.shift(moving, move, order=0))


def coverage_of(prior: LetterPrior, size: Array) -> Array:
    """Return a prior as the coverage of a letter of some height and width."""
    inner = (MARGIN, MARGIN, SIDE - MARGIN, SIDE - MARGIN)
    return resample(prior.rates, inner, np.rint(size).clip(min=1).tolist())


def _centred(coverage: Array, zoom: float, shape: Array) -> Array:
    middle, half = np.divide(coverage.shape, 2), shape / zoom / 2
    region = (*(middle - half), *(middle + half))
    return resample(coverage / np.float32(255), region, shape.tolist()).clip(0, 1)
