"""The size of each letter prior over a letter's box, and the cost of its proportions there."""

from collections.abc import Sequence

import numpy as np

from hnb_core.priors.classes import is_plain, rarity
from hnb_core.priors.library import BOX_SIDE, MAX_CACHED_BYTES, SIDE, LetterPrior
from hnb_core.support.arrays import Array
from hnb_core.support.caches import cache_by_bytes

_BOX_FIT = 0.985  # Specks and spread ink only ever make a box too large.
_MAX_STRETCH = 1.4  # A prior is made at most this much wider or narrower than it was drawn.
_WIDTH_LIMITS = (0.1, 2)  # of a prior, over the width of the box
_WIDTH_STEP = 1.12  # Priors that do not fill the box share a few widths, and so their sums.

# Pixels are far from independent, so a cost that is to weigh against theirs is
# counted in nats for each pixel of the box.
_ASPECT_WEIGHT = 0.33
_RARITY_WEIGHT = 0.018  # It keeps a speck above an e from making it an é.


def support_sizes(priors: Sequence[LetterPrior], height: float, width: float) -> Array:
    """Stretch each prior to a box, as far as its proportions allow."""
    natural = height * _aspects_and_rarities(tuple(priors))[0]
    change = np.clip(width, natural / _MAX_STRETCH, natural * _MAX_STRETCH) / width
    steps = np.rint(np.log(change.clip(*_WIDTH_LIMITS)) / np.log(_WIDTH_STEP))
    sizes = np.stack([np.full(len(priors), height), width * _WIDTH_STEP**steps], axis=1)
    return support_over(sizes)


def support_over(box_sizes: Array) -> Array:
    """Return the size, with its margin, of a prior whose letter fills a box of each size."""
    return np.rint(box_sizes * _BOX_FIT * SIDE / BOX_SIDE).clip(min=1).astype(int)


def shape_cost(priors: Sequence[LetterPrior], height: float, width: float) -> Array:
    """Return each prior's cost in nats for each pixel of a box, by its proportions and rarity."""
    aspects, rarities = _aspects_and_rarities(tuple(priors))
    return np.asarray(
        _ASPECT_WEIGHT * np.log(width / height / aspects) ** 2 + _RARITY_WEIGHT * rarities
    )


# A result is small, but the cache keeps its priors alive too, so their bytes are what counts.
@cache_by_bytes(MAX_CACHED_BYTES, lambda result: len(result[0]) * SIDE**2)
def _aspects_and_rarities(priors: tuple[LetterPrior, ...]) -> tuple[Array, Array]:
    """Plain letters and digits count as equally common, as they do in section 7.2."""
    rarities = [0.0 if is_plain(prior.label) else rarity(prior.label) for prior in priors]
    return np.array([prior.aspect for prior in priors]), np.array(rarities)
