"""The size and the prior probability P(H) of each letter prior, given the letter's box."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from hnb_core.priors.classes import rarity
from hnb_core.priors.library import MARGIN, SIDE, LetterPrior
from hnb_core.support.arrays import Array

_SHRINK = 0.985  # Specks and spread ink only ever make a box too large.
_STRETCH = 1.4  # A prior is made at most this much wider or narrower than it was drawn.
_WIDTH_STEP = 1.12  # Priors that do not fill the box share a few widths, and so their sums.

# Pixels are far from independent, so a likelihood that is to weigh against theirs is
# counted in nats for each pixel of the box.
_ASPECT_WEIGHT = 0.33


def support_sizes(priors: Sequence[LetterPrior], height: float, width: float) -> Array:
    """Stretch each prior to a box, as far as its proportions allow."""
    natural = height * _aspects_and_rarities(tuple(priors))[0]
    change = np.clip(width, natural / _STRETCH, natural * _STRETCH) / width
    steps = np.rint(np.log(change.clip(0.1, 2)) / np.log(_WIDTH_STEP))
    sizes = np.stack([np.full(len(priors), height), width * _WIDTH_STEP**steps], axis=1)
    return np.rint(sizes * _SHRINK * SIDE / (SIDE - 2 * MARGIN)).clip(min=1).astype(int)


def shape_cost(priors: Sequence[LetterPrior], height: float, width: float) -> Array:
    """Return -log P(H) for each pixel of a box, from its proportions and the class's rarity."""
    aspects, rarities = _aspects_and_rarities(tuple(priors))
    return np.asarray(_ASPECT_WEIGHT * np.log(width / height / aspects) ** 2 + rarities)


@lru_cache(maxsize=8)
def _aspects_and_rarities(priors: tuple[LetterPrior, ...]) -> tuple[Array, Array]:
    return np.array([p.aspect for p in priors]), np.array([rarity(p.label) for p in priors])
