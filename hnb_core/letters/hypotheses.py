"""The size and the prior probability P(H) of each letter prior, given the letter's box."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hnb_core.arrays import Array
from hnb_core.boxes import Box, size_of
from hnb_core.priors.classes import rarity
from hnb_core.priors.library import ALPHABETS, MARGIN, SIDE, LetterPrior

_FIT = 0.985  # Specks and spread ink only ever make a box too large.
_STRETCH = 1.4  # A prior is made at most this much wider or narrower than it was drawn.
_WIDTH_STEP = 1.12  # Priors that do not fill the box share a few widths, and so their sums.

# Pixels are far from independent, so a likelihood that is to weigh against theirs is
# counted in nats for each pixel of the box.
_ASPECT_WEIGHT = 0.33
_LINE_WEIGHT = 1.5
_LINE_SLACK = 0.1  # x-heights by which typefaces differ at no cost
_LINE_MOST = 0.25  # Small capitals and raised letters must stay readable.
_UNEXPECTED = 0.06  # Enough to tell o from an old-style 0.


class Line(NamedTuple):
    """The line of text at a letter."""

    baseline: float  # the row just under an x
    x_height: float
    expected: tuple[str, ...] = ("lower",)  # the alphabets that suit its place in its word


def support_sizes(priors: Sequence[LetterPrior], height: float, width: float) -> Array:
    """Stretch each prior to a box, as far as its proportions allow."""
    natural = height * _aspects_and_rarities(tuple(priors))[0]
    change = np.clip(width, natural / _STRETCH, natural * _STRETCH) / width
    steps = np.rint(np.log(change.clip(0.1, 2)) / np.log(_WIDTH_STEP))
    sizes = np.stack([np.full(len(priors), height), width * _WIDTH_STEP**steps], axis=1)
    return np.rint(sizes * _FIT * SIDE / (SIDE - 2 * MARGIN)).clip(min=1).astype(int)


def shape_cost(priors: Sequence[LetterPrior], height: float, width: float) -> Array:
    """Return -log P(H) for each pixel of a box, from its proportions and the class's rarity."""
    aspects, rarities = _aspects_and_rarities(tuple(priors))
    return np.asarray(_ASPECT_WEIGHT * np.log(width / height / aspects) ** 2 + rarities)


@lru_cache(maxsize=8)
def _aspects_and_rarities(priors: tuple[LetterPrior, ...]) -> tuple[Array, Array]:
    return np.array([p.aspect for p in priors]), np.array([rarity(p.label) for p in priors])


def misfit(priors: Sequence[LetterPrior], box: Box, line: Line | None) -> Array:
    """Return -log P(H) for each pixel of the box: `shape_cost`, and that of its place on a line."""
    cost = shape_cost(priors, *size_of(box))
    if line is None:
        return cost
    seen = (line.baseline - np.array([box[0], box[2]])) / line.x_height
    # A letter that a user added stands on the line as the fonts' letters of its class do.
    of_class = {prior.label: prior.extent for prior in priors if prior.extent}
    extents = np.array([p.extent or of_class.get(p.label, tuple(seen)) for p in priors])
    errors = (np.abs(extents - seen) - _LINE_SLACK).clip(min=0)
    expected = np.array([any(ALPHABETS[a](p.label) for a in line.expected) for p in priors])
    cost += _UNEXPECTED * ~expected
    return cost + np.minimum(_LINE_WEIGHT * (errors**2).sum(axis=1), _LINE_MOST)
