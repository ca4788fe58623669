"""Align a line's transcription to its candidate letters."""

from typing import NamedTuple

import numpy as np

from hnb_core.engine.compiler.jit import kernel
from hnb_core.pages.reading.line_reader import CutLine, scores_of
from hnb_core.pages.reading.matcher import USUAL_FIT, Matcher
from hnb_core.pages.transcriptions.characters import characters_of
from hnb_core.priors.classes import split_characters
from hnb_core.support.arrays import Array

_LONGEST_LIGATURE = 3  # characters
_OTHER_CLASS_COST = 0.3  # of merit, for ink that looks like another class than its character's
_NO_INK_COST = 0.15  # for a character that gets no ink
_SPACE_COST = 0.04  # for a word that starts where the ink has no space, or the other way round


class Aligned(NamedTuple):
    """A candidate letter, with the character or ligature that it got and the number of its word."""

    candidate: int
    label: str
    word: int


def align_line(line: CutLine, text: str, matcher: Matcher) -> list[Aligned]:
    """Return the best path through a line whose letters spell a text.

    Several characters make one letter where the library has them as a ligature. Ink may be left
    unread, and a character may get no ink, since a transcription is seldom perfect.
    """
    characters = characters_of(text)
    # Unit (i, n) is the n + 1 characters from the ith on. Each has a column of merits, or -1.
    labels: dict[str, int] = {}
    units = np.full((len(characters), _LONGEST_LIGATURE), -1)
    for i, n in np.ndindex(units.shape):
        run = characters[i : i + n + 1]
        label = "".join(character for character, _ in run)
        if len(run) > n and run[0][1] == run[-1][1] and (n == 0 or len(matcher.priors_for(label))):
            units[i, n] = labels.setdefault(label, len(labels))
    merits = USUAL_FIT - matcher.costs(line.features, line.extents)
    anything = merits.max(axis=1) - _OTHER_CLASS_COST
    of_labels = np.empty((len(merits), len(labels)))
    for label, column in labels.items():
        of_labels[:, column] = merits[:, matcher.priors_for(label)].max(axis=1, initial=-np.inf)
        if len(split_characters(label)) == 1:
            of_labels[:, column] = np.maximum(of_labels[:, column], anything)

    lattice = line.lattice
    starts_word = np.diff([word for _, word in characters], prepend=-1) > 0
    totals = np.full((len(lattice.spaced) + 1, len(characters) + 1), -np.inf)
    came_from = np.zeros((*totals.shape, 3), np.int64)
    runs = (lattice.starts, lattice.stops, lattice.spaced)
    _align(runs, scores_of(line, of_labels), units, starts_word, totals, came_from)

    path, place, spelt = [], len(totals) - 1, len(characters)
    while place or spelt:
        place, first, candidate = came_from[place, spelt].tolist()
        if candidate >= 0:
            label = "".join(character for character, _ in characters[first:spelt])
            path.append(Aligned(candidate, label, characters[first][1]))
        spelt = first
    return path[::-1]


@kernel
def _align(
    runs: tuple[Array, Array, Array],
    scores: Array,
    units: Array,
    starts_word: Array,
    totals: Array,
    came_from: Array,
) -> None:
    """Find the best total for each number of fragments used and of characters spelt."""
    starts, stops, spaced = runs

    def offer(place: int, spelt: int, total: float, step: tuple[int, int, int]) -> None:
        if total > totals[place, spelt]:
            totals[place, spelt] = total
            for k in range(3):
                came_from[place, spelt, k] = step[k]

    totals[0, 0], last = 0, 0
    for place in range(totals.shape[0]):
        first = last
        while last < len(starts) and starts[last] == place:
            last += 1
        for spelt in range(totals.shape[1]):
            total = totals[place, spelt]
            if place + 1 < totals.shape[0]:
                offer(place + 1, spelt, total, (place, spelt, -1))
            if spelt == len(units):
                break
            offer(place, spelt + 1, total - _NO_INK_COST, (place, spelt, -1))
            for i in range(first, last):
                before = total - _SPACE_COST * (spaced[place] != starts_word[spelt])
                for n in range(units.shape[1]):
                    if units[spelt, n] >= 0:
                        gained = before + scores[i, units[spelt, n]]
                        offer(stops[i], spelt + n + 1, gained, (place, spelt, i))
