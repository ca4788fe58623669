"""The paper's field: background subtraction, with densities learned from scribbles."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage
from scipy.special import expit

from hnb_core.files.pixels import Scan, as_scan
from hnb_core.files.rates import INK as INK
from hnb_core.files.rates import PAPER as PAPER
from hnb_core.letters.field import ImageLike, pixels_of
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Floats
from hnb_core.support.errors import InputError

_BIN_WIDTH = 4  # grey levels
_BINS = 256 // _BIN_WIDTH
_BANDWIDTH = 2.0  # bins
_TAIL_WEIGHT = 0.05  # of a wide Gaussian in each density, so that no colour is impossible


def scribble_field(image: ImageLike, scribbles: ArrayLike) -> Floats:
    """Learn the colour densities of ink and of paper, and return each pixel's success rate.

    Parameters
    ----------
    image
        A scan, as an array or a path.
    scribbles
        Whole numbers at the image's size: 1 on some ink, 2 on some paper, and otherwise 0.

    Returns
    -------
    numpy.ndarray
        p(f | ink) / (p(f | ink) + p(f | paper)), for the `field` of `letter_problem`.
    """
    return learned_rates(np.atleast_3d(as_scan(pixels_of(image))), np.asarray(scribbles))


def learned_rates(colours: Scan, marks: Array) -> Floats:
    """Do as `scribble_field` does, for an image of any number of axes with its colours last."""
    bins = colours // _BIN_WIDTH
    if marks.shape != bins.shape[:-1]:
        raise InputError(f"the scribbles have shape {marks.shape}, the image {bins.shape[:-1]}")
    ink, paper = bins[marks == INK], bins[marks == PAPER]
    if not (len(ink) and len(paper)):
        raise InputError(
            f"scribble on some ink with label {INK} and some paper with label {PAPER}: "
            "that is, on the shape and on its ground"
        )
    # One spread for both tails, so that a colour that was never seen goes to the nearer class.
    spread = np.sqrt((ink.var(axis=0) + paper.var(axis=0)) / 2 + _BANDWIDTH**2)
    table = expit(_log_density(ink, spread) - _log_density(paper, spread)).astype(np.float32)
    return table[tuple(np.moveaxis(bins, -1, 0))]


def _log_density(colours: Array, spread: Array) -> Array:
    """Return a kernel estimate over all colours, mixed with a little of a Gaussian."""
    counts = np.zeros((_BINS,) * colours.shape[1])
    np.add.at(counts, tuple(colours.T), 1 / len(colours))
    kernel = ndimage.gaussian_filter(counts, _BANDWIDTH)
    axes = np.indices(counts.shape, sparse=True)
    tail = sum(map(_log_gaussian, axes, colours.mean(axis=0), spread))
    with np.errstate(divide="ignore"):
        return np.logaddexp(np.log((1 - _TAIL_WEIGHT) * kernel), np.log(_TAIL_WEIGHT) + tail)


def _log_gaussian(values: Array, mean: float, deviation: float) -> Array:
    return np.asarray(-(((values - mean) / deviation) ** 2 + np.log(2 * np.pi * deviation**2)) / 2)
