"""Tell typescript from print by the fixed pitch of its letters."""

from collections.abc import Sequence

import numpy as np

from hnb_core.pages.layout import Strip
from hnb_core.pages.pieces import boxes_of
from hnb_core.support.arrays import Array

_PITCHES = np.geomspace(0.7, 1.4, 140)  # that are tried, over the usual step between two letters
_LAGS = (3, 4, 5)  # Over this many letters, the differing widths of printed type lose any beat.
_MIN_LETTER_HEIGHT = 0.6  # over the line's median. Lower pieces are dots and punctuation.
_MIN_DISTANCES = 30  # Fewer may agree by chance.
_MIN_AGREEMENT = 0.4  # the mean cosine of the distances, as phases. Printed books have under 0.1.


def has_fixed_pitch(strips: Sequence[Strip]) -> bool:
    """Whether the letters of most lines stand at whole multiples of one step, spaces included."""
    lines = [_centres(strip) for strip in strips if strip.pieces]
    distances = [d for centres in lines for lag in _LAGS for d in centres[lag:] - centres[:-lag]]
    if len(distances) < _MIN_DISTANCES:
        return False
    step = max(np.median(np.concatenate([np.diff(centres) for centres in lines])), 1)
    phases = np.outer(2 * np.pi / (step * _PITCHES), distances).astype(np.float32)
    return bool(np.cos(phases).mean(axis=1).max() > _MIN_AGREEMENT)


def _centres(strip: Strip) -> Array:
    """Return the middle columns of a line's letters, in pixels of the upright page."""
    boxes = boxes_of(strip.pieces)
    heights = boxes[:, 2] - boxes[:, 0]
    letters = boxes[heights >= _MIN_LETTER_HEIGHT * np.median(heights)]
    return np.sort(letters[:, 1::2].mean(axis=1)) * strip.frame.step
