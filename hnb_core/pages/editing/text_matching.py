"""Compare a line's letters with a typed text, by their labels alone."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import chain, groupby
from typing import NamedTuple

import numpy as np

from hnb_core.pages.state import EditableLetter
from hnb_core.priors.classes import split_characters

Characters = Sequence[tuple[str, int]]  # each with the number of its word


class Kept(NamedTuple):
    """The letter at a `place` of the line, and the typed characters that it stands for."""

    place: int
    start: int
    stop: int


def kept_letters(
    letters: Sequence[EditableLetter], characters: Characters, beside_changes: bool, corrected: bool
) -> Iterator[Kept]:
    """Yield the letters that the text agrees with, whose ink needs no new cut.

    Those next to a change count only with `beside_changes`. With `corrected`, a letter that the
    user has worked on counts if the text has as many characters in its place.
    """
    spelt = [(c, i) for i, letter in enumerate(letters) for c in split_characters(letter.label)]
    ends, pairs = (len(spelt), len(characters)), {}
    for is_equal, i, j, size in _runs([(c, letters[i].word) for c, i in spelt], characters):
        first = bool(i or j) and not beside_changes
        stop = size - ((i + size, j + size) != ends and not beside_changes)
        for k in range(size):
            character, place = spelt[i + k]
            letter = letters[place]
            is_users = corrected and letter.corrected and (is_equal or letter.label == character)
            if is_users or (is_equal and first <= k < stop):
                pairs[i + k] = j + k
    for place, own in groupby(range(len(spelt)), key=lambda k: spelt[k][1]):
        found = [pairs.get(k, -1) for k in own]
        start, stop = found[0], found[0] + len(found)
        is_whole = start >= 0 and found == [*range(start, stop)]
        if is_whole and characters[start][1] == characters[stop - 1][1]:
            yield Kept(place, start, stop)


def _runs(old: Characters, new: Characters) -> Iterator[tuple[bool, int, int, int]]:
    """Yield each stretch that is as long in two texts: whether it is equal, its starts, its length.

    Whole words are matched first, or the end of one word might be taken for that of another.
    """
    words = words_in(old), words_in(new)
    starts = [np.cumsum([0, *map(len, text)]).tolist() for text in words]
    for _, a, a_stop, b, b_stop in SequenceMatcher(None, *words, autojunk=False).get_opcodes():
        these, those = [*chain(*words[0][a:a_stop])], [*chain(*words[1][b:b_stop])]
        for kind, i, i_stop, j, j_stop in SequenceMatcher(None, these, those, False).get_opcodes():
            if i_stop - i == j_stop - j:
                yield kind == "equal", starts[0][a] + i, starts[1][b] + j, i_stop - i


def words_in(characters: Characters) -> list[tuple[str, ...]]:
    """Return the characters of each word."""
    return [tuple(c for c, _ in word) for _, word in groupby(characters, key=lambda x: x[1])]


def inkless_characters(characters: Characters, letters: Sequence[EditableLetter]) -> list[str]:
    """Return the characters that some letters do not spell."""
    spelt = iter([(c, letter.word) for letter in letters for c in split_characters(letter.label)])
    inkless, expected = [], next(spelt, None)
    for character in characters:
        if character == expected:
            expected = next(spelt, None)
        else:
            inkless.append(character[0])
    return inkless
