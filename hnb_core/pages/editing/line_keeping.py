"""Keep the user's lines, spaces and reading order in another reading of the same page.

The other reading may have cut the ink otherwise, so each of its letters is first matched to the
user's letter that has the most of its pixels. It then takes that letter's line, word and place.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from statistics import median_low
from typing import NamedTuple

import numpy as np

from hnb_core.pages.editing.arranging import MIN_WORD_GAP, with_lines
from hnb_core.pages.geometry import distances, gap_between
from hnb_core.pages.results import TextLine
from hnb_core.pages.state import EditableLetter, PageState
from hnb_core.support.boxes import window

_MIN_SHARED = 0.3  # of a letter's pixels, for another letter to count as the same


class _Placed(NamedTuple):
    """A line of the result, with its number in the other reading and in the user's, if any."""

    line: TextLine
    letters: list[EditableLetter]
    found_at: int
    wanted_at: int | None


def with_own_lines(state: PageState, origin: PageState) -> PageState:
    """Return a state with all that the user did to the lines of `origin`."""
    numbers = [number for number, line in enumerate(origin.text_lines) if line.corrected]
    return with_lines_of(state, origin, numbers, origin.reordered)


def with_lines_of(
    state: PageState, origin: PageState, numbers: Collection[int], in_order: bool
) -> PageState:
    """Return a state with some lines as they are in `origin`, and if `in_order` with its order."""
    if not (numbers or in_order):
        return state
    matches = _matches(state.letters, origin)
    taken: dict[int, list[tuple[int, EditableLetter]]] = defaultdict(list)
    emptied: dict[int, list[TextLine]] = defaultdict(list)  # by the line that took their letters
    placed = []
    for found_at, (line, letters) in enumerate(state.lines_with_letters()):
        matched, staying, takers = [x for x in letters if x in matches], [], []
        for letter in letters:
            guide = letter if letter in matches else _nearest(matched, letter)
            if guide is None or (own := origin.letters[matches[guide]]).line not in numbers:
                staying.append(letter)
            elif guide is letter or not _was_passed_over(letter, origin, own.line):
                gap = gap_between(guide.box, letter.box)
                word = own.word if gap <= MIN_WORD_GAP * line.x_height else -1 - letter.word
                taken[own.line].append((matches[guide], replace(letter, word=word)))
                takers.append(own.line)
        if takers and not staying:
            emptied[takers[0]].append(line)
        else:
            wanted = [origin.letters[matches[x]].line for x in staying if x in matches]
            placed.append(_Placed(line, staying, found_at, median_low(wanted) if wanted else None))
    for number, pairs in taken.items():
        letters = [letter for _, letter in sorted(pairs, key=lambda pair: pair[0])]
        found_at = median_low(letter.line for letter in letters)
        line = replace(origin.text_lines[number], block=state.text_lines[found_at].block)
        if state.source != origin.source:
            line = _in_transcription(line, emptied[number])
        placed.append(_Placed(line, letters, found_at, number))

    placed.sort(key=lambda x: (x.found_at, x.wanted_at or 0))
    if in_order:  # A line that the user has not seen follows the one that it was found after.
        last = -1
        places = [last := (last if x.wanted_at is None else x.wanted_at) for x in placed]
        placed = [placed[i] for i in np.argsort(places, kind="stable")]
    state = with_lines(state, [(x.line, x.letters) for x in placed])
    return replace(state, reordered=state.reordered or in_order)


def _matches(letters: Sequence[EditableLetter], origin: PageState) -> dict[EditableLetter, int]:
    """Return the index in `origin` of each letter that has a counterpart there."""
    by_box = {letter.box: index for index, letter in enumerate(origin.letters)}
    labels, matches = origin.labels(), {}
    for letter in letters:
        if letter.box in by_box:
            matches[letter] = by_box[letter.box]
            continue
        counts = np.bincount(labels[window(letter.box)][letter.mask], minlength=2)[1:]
        if counts.sum() > _MIN_SHARED * letter.mask.sum():
            matches[letter] = int(counts.argmax())
    return matches


def _nearest(letters: Sequence[EditableLetter], letter: EditableLetter) -> EditableLetter | None:
    gaps = distances([other.box for other in letters], letter.box)
    return letters[int(gaps.argmin())] if letters else None


def _was_passed_over(letter: EditableLetter, origin: PageState, number: int) -> bool:
    """Whether a letter is made of ink for which the user typed no character in retyping a line."""
    line = origin.text_lines[number]
    is_retyped = bool(line.typed) and any(x.confirmed for x in origin.letters_on(number))
    is_near = gap_between(line.box, letter.box) <= line.x_height
    return is_retyped and is_near and not letter.corrected


def _in_transcription(line: TextLine, replaced: Sequence[TextLine]) -> TextLine:
    """Let a line stand for those that it replaces, which a new transcription has named."""
    first, *others = dict.fromkeys([x.id for x in replaced if x.id] or [""])
    aligned = "".join(x.aligned for x in replaced if x.id == first)
    return replace(
        line, id=first, joined=tuple(others), aligned=line.aligned if line.typed else aligned
    )
