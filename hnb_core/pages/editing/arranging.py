"""Keep a page's letters in reading order as letters and readings are added to it."""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from hnb_core.pages.editing.line_geometry import (
    comes_before,
    distance_from_line,
    lengthened,
    position_along,
)
from hnb_core.pages.geometry import distances, gap_between, meeting, middle_of
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.results import Ink, TextLine
from hnb_core.pages.state import EditableLetter, PageState, masks_within
from hnb_core.support.boxes import Box, size_of

MIN_WORD_GAP = 0.5  # A letter this many x-heights from every other one starts a word.
_MAX_CLAIMED_SHARE = 0.3  # A new letter is dropped if more of its mask is already accounted for.
_MAX_LETTERS_TO_END = 8  # An end of a stretch that is farther from the click is not trusted.
_MAX_OFF_LINE = 0.4  # x-heights from a line's middle to that of a letter which continues it
_NEW_WORD = -1


def line_under(state: PageState, box: Box) -> int | None:
    """Return the index of the text line that a box lies on, if there is one."""
    lines = state.text_lines
    reach = [max(line.x_height, min(size_of(box))) for line in lines]
    near = np.flatnonzero(distances([line.box for line in lines], box) <= np.multiply(reach, 2))
    for index in sorted(near.tolist(), key=lambda index: distance_from_line(lines[index], box)):
        if distance_from_line(lines[index], box) <= reach[index]:
            return int(index)
    return None


def line_for(state: PageState, box: Box, upright: Upright) -> tuple[PageState, int]:
    """Return the index of the text line that a box lies on, adding a line if there is none."""
    if (index := line_under(state, box)) is not None:
        return state, index
    _, left, bottom, right = upright.box_from_input(box)
    start, end = upright.points_to_input(np.array([(bottom, left), (bottom, right)])).tolist()
    return _with_line(state, TextLine(box, (tuple(start), tuple(end)), 0.0))


def with_letters_on(
    state: PageState, line: TextLine, letters: Sequence[EditableLetter]
) -> PageState:
    """Return the state with a line of letters, which may continue a line or fill a gap in it."""
    for letter in letters:
        if (index := line_under(state, letter.box)) is None:
            continue
        host = state.text_lines[index]
        if distance_from_line(host, letter.box) <= _MAX_OFF_LINE * host.x_height:
            return with_letters_in(_with_longer_line(state, index, line), index, letters)
    state, index = _with_line(state, line)
    return _with_letters_of_line(state, index, [replace(x, line=index) for x in letters])


def with_letters_in(state: PageState, index: int, letters: Sequence[EditableLetter]) -> PageState:
    """Put letters into a line. Where an old and a new one meet, their gap says if a word ends."""
    line, new = state.text_lines[index], set(letters)
    old = state.letters_on(index)
    ordered = list(heapq.merge(old, letters, key=lambda letter: position_along(line, letter.box)))
    spaces = [
        first.word != second.word
        if (first in new) == (second in new)
        else gap_between(first.box, second.box) > MIN_WORD_GAP * line.x_height
        for first, second in pairwise(ordered)
    ]
    words = np.cumsum([0, *spaces]).tolist()
    placed = [replace(x, line=index, word=word) for x, word in zip(ordered, words, strict=True)]
    return _with_letters_of_line(state, index, placed)


def with_letter(state: PageState, letter: EditableLetter) -> PageState:
    """Return the state with a letter put in its place within its line and its word."""
    line, others = state.text_lines[letter.line], state.letters_on(letter.line)
    gaps = distances([other.box for other in others], letter.box)
    in_a_word = others and gaps.min() <= MIN_WORD_GAP * (line.x_height or min(size_of(letter.box)))
    word = others[gaps.argmin()].word if in_a_word else _NEW_WORD
    position = position_along(line, letter.box)
    place = sum(position_along(line, other.box) <= position for other in others)
    others.insert(place, replace(letter, word=word))
    return _with_letters_of_line(state, letter.line, others)


def with_lines(
    state: PageState, lines: Sequence[tuple[TextLine, Sequence[EditableLetter]]]
) -> PageState:
    """Return the state with these lines and their letters, which are numbered to match."""
    letters = tuple(
        letter if letter.line == number else replace(letter, line=number)
        for number, (_, own) in enumerate(lines)
        for letter in _numbered_words(own)
    )
    return replace(state, letters=letters, text_lines=tuple(line for line, _ in lines))


def without_letters(state: PageState, indices: Iterable[int]) -> PageState:
    """Return the state with some letters taken out."""
    gone = set(indices)
    return replace(state, letters=tuple(x for i, x in enumerate(state.letters) if i not in gone))


def with_page_reading(state: PageState, page: PageState) -> PageState:
    """Return the state with a reading of the whole page in place of its letters.

    Corrected letters stay, and so do transcribed ones unless the reading has a transcription too.
    So does the transcription itself, with the ids of its lines. For the user's own lines, see
    `line_keeping`.
    """
    transcribed = any(letter.transcribed for letter in page.letters)
    kept = [x for x in state.letters if x.corrected or (x.transcribed and not transcribed)]
    result = replace(
        _with_reader(state, page),
        letters=tuple(page.letters),
        text_lines=tuple(page.text_lines),
        ink=page.ink,
        remainder=page.remainder,
        reordered=False,
        warnings=page.warnings,
        source=page.source if transcribed else state.source,
    )
    if not transcribed and state.source is not None:
        taken = _taken(page.letters, [*kept, *state.rejected])
        new = [letter for letter in page.letters if letter not in taken]
        return _with_letters(
            replace(result, letters=tuple(kept), text_lines=state.text_lines), new, page.text_lines
        )
    return with_corrections(replace(result, rejected=()), kept, state.rejected, state.text_lines)


def with_corrections(
    state: PageState,
    letters: Sequence[EditableLetter],
    rejected: Sequence[Ink],
    lines: Sequence[TextLine],
) -> PageState:
    """Return the state with more letters and rejected ink, less the letters that these cover.

    `lines` are the text lines that the letters were on.
    """
    taken = _taken(state.letters, [*letters, *rejected])
    # The covered letters stand until the new ones are in, so that these join the right words.
    # Letters are copied as they are placed, so the covered ones are marked by this empty mask.
    covered = np.zeros((0, 0), bool)
    marked = (replace(x, mask=covered) if x in taken else x for x in state.letters)
    state = _with_letters(replace(state, letters=tuple(marked)), letters, lines)
    remaining = tuple(letter for letter in state.letters if letter.mask is not covered)
    return replace(state, letters=remaining, rejected=(*state.rejected, *rejected))


def with_line_reading(state: PageState, page: PageState, point: Sequence[float]) -> PageState:
    """Return the state with the new letters of a stretch of a line that was read round a point."""
    if not (letters := page.letters):
        return state
    # A letter at a far end may have been cut short by the edge of what was looked at.
    clicked = int(distances([letter.box for letter in letters], point).argmin())
    if len(letters) - clicked > _MAX_LETTERS_TO_END:
        letters = letters[:-1]
    if clicked > _MAX_LETTERS_TO_END:
        letters = letters[1:]
    known = _taken(letters, [*state.letters, *state.rejected])
    stretch, state = page.text_lines[letters[0].line], _with_reader(state, page)
    # Where the stretch overlaps an earlier one, it continues that line and its words.
    shared = {
        letter.word: state.letters[index]
        for letter in letters
        if letter in known and (index := state.index_at(middle_of(letter.box))) is not None
    }
    if shared:
        line = next(iter(shared.values())).line
        state = _with_longer_line(state, line, stretch)
    else:
        state, line = _with_line(state, stretch)
    new = [
        replace(x, line=line, word=shared[x.word].word if x.word in shared else _NEW_WORD - x.word)
        for x in letters
        if x not in known
    ]
    ordered = sorted([*state.letters_on(line), *new], key=lambda x: position_along(stretch, x.box))
    return _with_letters_of_line(state, line, ordered)


def covered_pixels(letter: EditableLetter, others: Sequence[EditableLetter | Ink]) -> int:
    """Count the pixels of a letter's mask that other letters or inks have too."""
    return int(np.count_nonzero(masks_within(letter.box, others) & letter.mask))


def _with_letters(
    state: PageState, letters: Sequence[EditableLetter], lines: Sequence[TextLine]
) -> PageState:
    """Put letters from the `lines` of another reading on the lines and in the words of this one."""
    for number, group in groupby(letters, key=lambda letter: letter.line):
        off_any_line = []
        for letter in group:
            if (line := line_under(state, letter.box)) is None:
                off_any_line.append(letter)
            else:
                state = with_letter(state, replace(letter, line=line))
        if off_any_line:
            state = with_letters_on(state, lines[number], off_any_line)
    return state


def _with_longer_line(state: PageState, index: int, stretch: TextLine) -> PageState:
    lines = [*state.text_lines]
    lines[index] = lengthened(lines[index], stretch)
    return replace(state, text_lines=tuple(lines))


def _with_letters_of_line(
    state: PageState, line: int, letters: Sequence[EditableLetter]
) -> PageState:
    before = [other for other in state.letters if other.line < line]
    after = [other for other in state.letters if other.line > line]
    return replace(state, letters=(*before, *_numbered_words(letters), *after))


def _with_reader(state: PageState, page: PageState) -> PageState:
    """Note what a page was read with, so that its letters can be read again in the same way."""
    reader = replace(page.require_reader(), field=None, settings=None)
    return replace(
        state, reader=reader, self_trained_priors=page.self_trained_priors, typeface=page.typeface
    )


def _with_line(state: PageState, line: TextLine) -> tuple[PageState, int]:
    """Insert a text line in its place in the block of the nearest line, and return its index."""
    others, place = state.text_lines, 0
    if others:
        nearest = others[int(distances([other.box for other in others], line.box).argmin())]
        line = replace(line, block=nearest.block)
        block = [index for index, other in enumerate(others) if other.block == line.block]
        earlier = [index for index in block if comes_before(others[index], line.box)]
        place = max(earlier, default=block[0] - 1) + 1
    lines = (*others[:place], line, *others[place:])
    letters = tuple(replace(x, line=x.line + 1) if x.line >= place else x for x in state.letters)
    return replace(state, text_lines=lines, letters=letters), place


def _taken(
    letters: Sequence[EditableLetter], claims: Sequence[EditableLetter | Ink]
) -> set[EditableLetter]:
    """Return the letters of which too much belongs to other letters or to rejected ink."""
    boxes = np.array([claim.box for claim in claims])
    return {
        letter
        for letter in letters
        if covered_pixels(letter, [claims[i] for i in meeting(boxes, letter.box)])
        > _MAX_CLAIMED_SHARE * letter.mask.sum()
    }


def _numbered_words(line: Sequence[EditableLetter]) -> list[EditableLetter]:
    words = enumerate(groupby(line, key=lambda letter: letter.word))
    return [
        letter if letter.word == number else replace(letter, word=number)
        for number, (_, letters) in words
        for letter in letters
    ]
