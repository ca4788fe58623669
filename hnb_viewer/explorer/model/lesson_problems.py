"""The small problems that the lessons are taught on."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from hnb_core import pose_problem
from hnb_core.experiments.figures import draw
from hnb_core.problems.base import Problem
from hnb_core.support.arrays import Array

_LEVEL_SIDE, _BLOB_WIDTH = 16, 2.5  # pixels
_CONTRAST = 12  # nats to a standard deviation, so that nearly every pixel is black or white
# How well each prior of a level follows the field, as a correlation.
_LIKENESSES = (0.9, 0.8, 0.4, 0.2, 0, -0.2)
# The first 16 seeds of `_random_level` in which the winner has neither of the greatest first
# bounds, and `potential` needs 10 to 40 cycles: fewer than any other strategy, and 1 to 3 more
# than the fewest possible. Those with the least to save come first.
_LEVEL_SEEDS = (
    12211, 14396, 15781, 13285, 7309, 6122, 8792, 9014,
    10423, 2442, 3393, 24, 11728, 12986, 11786, 1955,
)  # fmt: skip


def _rates(logits: ArrayLike) -> Array:
    return 1 / (1 + np.exp(-np.asarray(logits)))


def flag_or_boot() -> Problem:
    """Pose a problem in which every logit is a whole number from −3 to 3."""
    logits = [[3, 2, 3, 2], [2, 3, -1, 3], [2, -2, 1, -2], [1, -3, -2, -3]]
    priors = {
        "flag": np.array([[1, 1, 1, 1], [1, 1, 1, 1], [1, 0, 0, 0], [1, 0, 0, 0]], float),
        "boot": np.array([[1, 1, 0, 0], [1, 1, 0, 0], [1, 1, 0, 0], [1, 1, 1, 1]], float),
    }
    return pose_problem(_rates(logits), priors, epsilon=float(_rates(-3)))


def corner_or_band() -> Problem:
    """Pose a problem whose logits run from −2 to 2, so that five thresholds describe a cell."""
    logits = [[2, 1, 2, 0], [1, 2, -1, 1], [1, -1, 0, -2], [0, -2, -1, -2]]
    priors = {
        "corner": _rates([[2, 2, 1, 1], [2, 1, 0, -1], [1, 0, -1, -2], [1, -1, -2, -2]]),
        "band": _rates([[-2, -1, 1, 2], [-1, 1, 2, 1], [1, 2, 1, -1], [2, 1, -1, -2]]),
    }
    return pose_problem(_rates(logits), priors, epsilon=float(_rates(-2)))


def six_places() -> Problem:
    """Pose the choice between six places for an A.

    Of about 500 random layouts, this is the one in which `potential` gains most over both
    `upper` and `round-robin`. In the median layout, it ties with the better of the two.
    """
    letter = draw("A", 32)
    offsets = [(26, 16), (2, 14), (16, 16), (2, 8), (20, 30), (32, 10)]
    return pose_problem(np.pad(letter, 16), {"A": letter}, offsets=offsets)


def three_shapes() -> Problem:
    """Pose the search for three shapes at every place, in a field small enough to paint on."""
    priors = {name: draw(name, 16) for name in ("A", "disc", "triangle")}
    return pose_problem(np.pad(priors["A"], [(5, 7), (8, 4)]), priors)


@lru_cache(maxsize=32)
def game_level(level: int) -> Problem:
    """Pose a level of the game, in which six random priors lie on the whole of a random field.

    Levels count from 1, and start over after the last.
    """
    return _random_level(np.random.default_rng(_LEVEL_SEEDS[(level - 1) % len(_LEVEL_SEEDS)]))


def _random_level(random: np.random.Generator) -> Problem:
    from scipy.ndimage import gaussian_filter

    def blobs() -> Array:
        smooth = gaussian_filter(random.normal(size=(_LEVEL_SIDE, _LEVEL_SIDE)), _BLOB_WIDTH)
        return (smooth - smooth.mean()) / smooth.std()

    field, priors = blobs(), {}
    for label, likeness in zip("ABCDEF", random.permutation(_LIKENESSES), strict=True):
        own = np.sqrt(1 - likeness**2) * blobs()
        priors[label] = _rates(_CONTRAST * (likeness * field + own + random.uniform(-1, 1)))
    return pose_problem(_rates(_CONTRAST * field), priors)
