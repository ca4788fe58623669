"""What is measured of many candidate letters at once: their fields and their outlines."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from hnb_core.engine.bounding.fields import LogitScale
from hnb_core.engine.compiler.jit import kernel
from hnb_core.letters.field import LETTER_SIZE, LOGIT_RANGE
from hnb_core.pages.results import Ink
from hnb_core.priors.library import MARGIN, SIDE
from hnb_core.support.arrays import Array

BORDER = 4
"""The pixels of a field on each side of the letter's box."""
FIELD_SIDE = LETTER_SIZE + 2 * BORDER

_EDGE_SIDE = 24  # Edges are measured with the box stretched to a square of this side,
_EDGE_BORDER = 2  # with this border,
_EDGE_BLUR = 0.7  # after this blur,
_ZONES = 6  # and are summed in this many zones along each axis.
_DIRECTIONS = 8


class InkFeatures(NamedTuple):
    """Some letters' ink, one row for each.

    Attributes
    ----------
    boxes
        Its box.
    fields, sizes
        Its field's logits, row after row, and the rows and columns that they fill.
    perfect
        The evidence, in fixed point, of a prior that is the field itself.
    areas
        The number of its pixels of ink.
    edges
        The directions of its outline: see `edge_histograms`.
    """

    boxes: Array
    fields: Array
    sizes: Array
    perfect: Array
    areas: Array
    edges: Array

    def take(self, which: Array) -> "InkFeatures":
        """Return some of the rows."""
        return InkFeatures(*(column[which] for column in self))

    def field(self, row: int) -> Array:
        """Return one field, as an image."""
        height, width = self.sizes[row]
        return self.fields[row, : height * width].reshape(height, width)


def describe(inks: Sequence[Ink], scale: LogitScale) -> InkFeatures:
    """Resample each ink so that its longer side is `LETTER_SIZE`, and measure its edges."""
    boxes = np.array([ink.box for ink in inks])
    sides = boxes[:, 2:] - boxes[:, :2]
    inner = np.rint(sides * LETTER_SIZE / sides.max(axis=1, keepdims=True)).clip(1).astype(int)
    fields = np.zeros((len(inks), FIELD_SIDE**2), np.float32)
    squares = np.empty((len(inks), *(_EDGE_SIDE + 2 * _EDGE_BORDER,) * 2), np.float32)
    for i, (ink, size) in enumerate(zip(inks, inner.tolist(), strict=True)):
        coverage = ink.coverage.astype(np.float32)
        field = stretched(coverage, size, BORDER)
        fields[i, : field.size] = field.ravel()
        squares[i] = stretched(coverage, (_EDGE_SIDE, _EDGE_SIDE), _EDGE_BORDER, _EDGE_BLUR)
    fields -= 255 / 2
    fields *= LOGIT_RANGE / 255 / scale.unit
    logits = fields.clip(-scale.top, scale.top).astype(np.int16)
    perfect = logits.clip(min=0).sum(axis=1).clip(min=scale.top)
    areas = perfect / scale.top * sides.prod(axis=1) / inner.prod(axis=1)
    return InkFeatures(boxes, logits, inner + 2 * BORDER, perfect, areas, edge_histograms(squares))


def prior_edges(rates: Array) -> Array:
    """Return the `edge_histograms` of a stack of letter priors."""
    step = (SIDE - 2 * MARGIN) // _EDGE_SIDE
    border = _EDGE_BORDER * step - MARGIN
    padded = np.pad(rates, ((0, 0), (border, border), (border, border))).astype(np.float32)
    squares = stretched(padded, [side // step for side in padded.shape[1:]], 0)
    return edge_histograms(squares)


def stretched(values: Array, size: Sequence[int], border: int, blur: float = 0.0) -> Array:
    """Stretch the last two axes of an array to a size, with a blank border round them."""
    down = _resampling(values.shape[-2], size[0], border, blur)
    across = _resampling(values.shape[-1], size[1], border, blur)
    return down @ values @ across.T


def edge_histograms(squares: Array) -> Array:
    """Return how much outline faces each way in each zone of some images, as unit vectors.

    Two typefaces draw a letter with strokes of different weights and in slightly different
    places, which costs much evidence, but they keep the strokes' directions.
    """
    counts = np.zeros((len(squares), _ZONES + 2, _ZONES + 2, _DIRECTIONS), np.float32)
    _count_edges(squares, counts)
    inner = counts[:, 1:-1, 1:-1].reshape(len(squares), -1)
    roots = np.sqrt(inner / inner.sum(axis=1, keepdims=True).clip(min=1e-6))
    # Products of multiples of 1/1024 add up exactly, so no result depends on the order of a sum.
    return np.rint(roots * 1024) / np.float32(1024)


@lru_cache(maxsize=4096)
def _resampling(length: int, size: int, border: int, blur: float) -> Array:
    """Return the matrix that stretches one axis. Shrinking averages, so that nothing aliases."""
    step = length / size
    centres = (np.arange(-border, size + border) + 0.5) * step
    room = int((border + 1) * max(step, 1)) + 1
    distances = np.abs(centres[:, None] - np.arange(-room, length + room) - 0.5)
    weights = (1 - distances / max(step, 1)).clip(min=0)
    weights = (weights / weights.sum(axis=1, keepdims=True))[:, room:-room]
    if blur:
        weights = ndimage.gaussian_filter1d(weights, blur, axis=0, mode="constant")
    return np.ascontiguousarray(weights, np.float32)


@kernel
def _count_edges(squares: Array, counts: Array) -> None:
    """Share each pixel's Sobel gradient between two directions and four zones.

    Direction 0 points right, and each next one is turned clockwise by an eighth.
    """
    side = squares.shape[1]
    for i in range(len(squares)):
        image = squares[i]
        for y in range(1, side - 1):
            above, level, below = image[y - 1], image[y], image[y + 1]
            row = (y - 0.5) * _ZONES / (side - 2) + 0.5
            for x in range(1, side - 1):
                falling, rising = below[x + 1] - above[x - 1], above[x + 1] - below[x - 1]
                right = falling + rising + 2 * (level[x + 1] - level[x - 1])
                down = falling - rising + 2 * (below[x] - above[x])
                if abs(right) > abs(down):
                    straight = 0 if right > 0 else 4
                else:
                    straight = 2 if down > 0 else 6
                diagonal = (1 if right > 0 else 3) if down > 0 else (7 if right > 0 else 5)
                along_straight = abs(abs(right) - abs(down))
                along_diagonal = 2**0.5 * min(abs(right), abs(down))
                column = (x - 0.5) * _ZONES / (side - 2) + 0.5
                for j in range(int(row), int(row) + 2):
                    for k in range(int(column), int(column) + 2):
                        share = (1 - abs(row - j)) * (1 - abs(column - k))
                        counts[i, j, k, straight] += share * along_straight
                        counts[i, j, k, diagonal] += share * along_diagonal
