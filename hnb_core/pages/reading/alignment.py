"""Align a line's transcription to its candidate letters."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hnb_core.engine.compiler.jit import kernel
from hnb_core.pages.reading.line_reader import CutLine, scores_of
from hnb_core.pages.reading.matcher import USUAL_FIT, Matcher
from hnb_core.pages.transcriptions.characters import characters_of, spellings
from hnb_core.support.arrays import Array

_LONGEST_LIGATURE = 3  # characters
_OTHER_CLASS_COST = 0.3  # of merit, for ink that looks like another class than its character's
_PARTED_COST = 0.5  # of merit, for a part of what the text writes as one ligature
_NO_INK_COST = 0.15  # for a character that gets no ink
_SPACE_COST = 0.04  # for a word that starts where the ink has no space, or the other way round


class Aligned(NamedTuple):
    """A candidate letter, with the character or ligature that it got and the number of its word."""

    candidate: int
    label: str
    word: int


class _Unit(NamedTuple):
    """What one letter may spell. If the text gives it as one, it needs no prior."""

    label: str
    is_given: bool
    parts_a_ligature: bool


def align_line(line: CutLine, text: str, matcher: Matcher) -> list[Aligned]:
    """Return the best path through a line whose letters spell a text.

    Several characters make one letter where the text or the library has them as a ligature. Ink
    may be left unread, and a character may get no ink, since a transcription is seldom perfect.
    """
    characters = characters_of(text)
    lengths = [len(printed) for written, printed in spellings(text) if not written.isspace()]
    starts = np.cumsum([0, *lengths]).tolist()  # of each character or ligature as it is written
    is_written = set(pairwise(starts))
    # Unit (i, n) is the n + 1 characters from the ith on. Each has a column of merits, or -1.
    columns: dict[_Unit, int] = {}
    units = np.full((len(characters), _LONGEST_LIGATURE), -1)
    for i, n in np.ndindex(units.shape):
        run, stop = characters[i : i + n + 1], i + n + 1
        label = "".join(character for character, _ in run)
        is_given = n == 0 or (i, stop) in is_written
        is_in_word = len(run) > n and run[0][1] == run[-1][1]
        if is_in_word and (is_given or len(matcher.priors_for(label))):
            unit = _Unit(label, is_given, i not in starts or stop not in starts)
            units[i, n] = columns.setdefault(unit, len(columns))
    merits = USUAL_FIT - matcher.costs(line.features, line.extents)
    anything = merits.max(axis=1) - _OTHER_CLASS_COST
    of_units = np.empty((len(merits), len(columns)))
    for unit, column in columns.items():
        own = merits[:, matcher.priors_for(unit.label)].max(axis=1, initial=-np.inf)
        of_units[:, column] = np.maximum(own, anything) if unit.is_given else own
        of_units[:, column] -= _PARTED_COST * unit.parts_a_ligature

    lattice = line.lattice
    starts_word = np.diff([word for _, word in characters], prepend=-1) > 0
    totals = np.full((len(lattice.spaced) + 1, len(characters) + 1), -np.inf)
    came_from = np.zeros((*totals.shape, 3), np.int64)
    runs = (lattice.starts, lattice.stops, lattice.spaced)
    _align(runs, scores_of(line, of_units), units, starts_word, totals, came_from)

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
