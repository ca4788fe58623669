"""Find the words that no prior explains, such as those of another script.

Many Greek or Cyrillic letters look like Latin ones, so a letter alone cannot tell. A word can.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hnb_core.pages.results import DOUBTFUL
from hnb_core.support.arrays import Array

FOREIGN_DOUBT = 1.5 * DOUBTFUL
"""The least doubt of each letter of such a word."""

_GOOD_WORD_PERCENTILE = 90
# Greek words have a merit of about 0.5, those of worn black letter 0.6, and clean roman ones 0.75.
_MIN_GOOD_MERIT = 0.61  # If a page's good words have less, all of its print is foreign.
# The merit of a page's good words in worn and in clean print, and under which a word is foreign.
_GOOD_MERITS, _FOREIGN_MERITS = (0.66, 0.74), (0.46, 0.6)
_LINE_WEIGHT = 1.5  # letters. A short word says little, so the merit of its line counts too.


class LineMerits(NamedTuple):
    """The letters of a line.

    Attributes
    ----------
    words, merits, weights
        Each one's word, its merit under the given priors, and its ink: about 1 for an n.
    blackletter
        Whether it was read as black letter.
    """

    words: Array
    merits: Array
    weights: Array
    blackletter: Array


def foreign_words(lines: Sequence[LineMerits]) -> list[Array]:
    """Return, for each word of each line, whether the priors fit it too poorly to be read."""
    merits = [_word_merits(line) for line in lines]
    if not merits:
        return []
    good = np.percentile(np.concatenate(merits), _GOOD_WORD_PERCENTILE)
    limit = np.interp(good, _GOOD_MERITS, _FOREIGN_MERITS) if good >= _MIN_GOOD_MERIT else np.inf
    # Worn black letter may fit the fonts as poorly as Greek, which is read as roman or italic.
    return [
        (of_line < limit) & ~_is_blackletter(line)
        for line, of_line in zip(lines, merits, strict=True)
    ]


def _is_blackletter(line: LineMerits) -> Array:
    return 2 * np.bincount(line.words, line.blackletter) > np.bincount(line.words)


def _word_merits(line: LineMerits) -> Array:
    of_line = np.median(line.merits)  # which a blot does not move
    totals = np.bincount(line.words, line.merits * line.weights) + _LINE_WEIGHT * of_line
    merits: Array = totals / (np.bincount(line.words, line.weights) + _LINE_WEIGHT)
    return merits
