"""Keep a page's letters in reading order as letters and readings are added to it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from hnb_core.arrays import Array
from hnb_core.boxes import Box, Mask, size_of
from hnb_core.pages.page import Page
from hnb_core.pages.results import TextLine
from hnb_core.pages.state import EditableLetter, PageState, distances, moved

_SPACE = 0.5  # A letter this many x-heights from every other one starts a word.
_SAME_INK = 0.3  # A new letter is dropped if this share of its mask is already accounted for.
_NEW_WORD = -1


def line_for(state: PageState, box: Box) -> tuple[PageState, int]:
    """Return the index of the text line that a box lies on, adding a line if there is none."""
    lines = state.text_lines
    reach = [max(line.x_height, min(size_of(box))) for line in lines]
    near = np.flatnonzero(distances([line.box for line in lines], box) <= np.multiply(reach, 2))
    for index in sorted(near.tolist(), key=lambda index: _off_line(lines[index], box)):
        if _off_line(lines[index], box) <= reach[index]:
            return state, index
    _, left, bottom, right = box
    return _with_line(state, TextLine(box, ((bottom, left), (bottom, right)), 0.0))


def with_letter(state: PageState, letter: EditableLetter) -> PageState:
    """Return the state with a letter put in its place within its line and its word."""
    line = state.text_lines[letter.line]
    others = [other for other in state.letters if other.line == letter.line]
    gaps = distances([other.box for other in others], letter.box)
    in_a_word = others and gaps.min() <= _SPACE * (line.x_height or min(size_of(letter.box)))
    word = others[gaps.argmin()].word if in_a_word else _NEW_WORD
    position = _along(line, letter.box)
    place = sum(_along(line, other.box) <= position for other in others)
    others.insert(place, replace(letter, word=word))
    before = [other for other in state.letters if other.line < letter.line]
    after = [other for other in state.letters if other.line > letter.line]
    return replace(state, letters=(*before, *_numbered_words(others), *after))


def without_letters(state: PageState, indices: Iterable[int]) -> PageState:
    """Return the state with some letters taken out."""
    gone = set(indices)
    return replace(state, letters=tuple(x for i, x in enumerate(state.letters) if i not in gone))


def with_page_reading(state: PageState, page: Page, transcribed: bool) -> PageState:
    """Return the state with a reading of the whole page in place of its letters.

    Corrected letters stay, and so do transcribed ones unless the reading has a transcription too.
    """
    kept = [x for x in state.letters if x.corrected or (x.transcribed and not transcribed)]
    letters = [EditableLetter.of(letter, transcribed=transcribed) for letter in page.letters]
    result = replace(
        _with_reader(state, page),
        letters=tuple(letters),
        text_lines=tuple(page.text_lines),
        ink=page.ink,
        warnings=tuple(page.warnings),
    )
    # The new letters stand until the kept ones are in, so that these join the right words.
    for letter in kept:
        result, line = line_for(result, letter.box)
        result = with_letter(result, replace(letter, line=line))
    kept_masks = {id(letter.mask) for letter in kept}
    taken = _claimed(state, kept)
    remaining = [x for x in result.letters if id(x.mask) in kept_masks or not _is_taken(x, taken)]
    return replace(result, letters=tuple(remaining))


def with_line_reading(state: PageState, page: Page) -> PageState:
    """Return the state with those letters of a stretch of one line that it does not have yet."""
    taken = _claimed(state, state.letters)
    new = [x for x in map(EditableLetter.of, page.letters) if not _is_taken(x, taken)]
    if not new:
        return state
    if state.ink is None:
        state = _with_reader(state, page)
    state, line = _with_line(state, page.text_lines[new[0].line])
    letters = [*state.letters, *(replace(letter, line=line) for letter in new)]
    return replace(state, letters=tuple(sorted(letters, key=lambda letter: letter.line)))


def _with_reader(state: PageState, page: Page) -> PageState:
    """Note what a page was read with, so that its letters can be read again in the same way."""
    reader = page.reader
    return replace(
        state,
        library=reader.library,
        epsilon=reader.epsilon,
        upright=reader.upright,
        taught=tuple(page.learned),
        typeface=page.typeface,
    )


def _with_line(state: PageState, line: TextLine) -> tuple[PageState, int]:
    """Insert a text line after the last one that comes before it, and return its index."""
    top, left, bottom, _ = line.box
    middles = [(other.box[0] + other.box[2]) / 2 for other in state.text_lines]
    earlier = [
        index
        for index, (other, middle) in enumerate(zip(state.text_lines, middles, strict=True))
        if middle < top or (middle < bottom and other.box[1] < left)
    ]
    place = max(earlier, default=-1) + 1
    lines = (*state.text_lines[:place], line, *state.text_lines[place:])
    letters = tuple(replace(x, line=x.line + 1) if x.line >= place else x for x in state.letters)
    return replace(state, text_lines=lines, letters=letters), place


def _claimed(state: PageState, letters: Sequence[EditableLetter]) -> tuple[Array, list[Mask]]:
    """Return the boxes and the masks of some letters and of the rejected ink."""
    patches = [(x.box, x.mask) for x in letters] + [(x.box, x.mask) for x in state.rejected]
    return np.reshape([box for box, _ in patches], (-1, 4)), [mask for _, mask in patches]


def _is_taken(letter: EditableLetter, claimed: tuple[Array, list[Mask]]) -> bool:
    boxes, masks = claimed
    covered = np.zeros_like(letter.mask)
    for index in np.flatnonzero(distances(boxes, letter.box) == 0):
        covered |= moved(masks[index], tuple(boxes[index]), letter.box)
    return bool((covered & letter.mask).sum() > _SAME_INK * letter.mask.sum())


def _numbered_words(line: Sequence[EditableLetter]) -> list[EditableLetter]:
    words = enumerate(groupby(line, key=lambda letter: letter.word))
    return [
        letter if letter.word == number else replace(letter, word=number)
        for number, (_, letters) in words
        for letter in letters
    ]


def _direction(line: TextLine) -> Array:
    """Return the unit vector along which a line is read, even on a page that is turned."""
    step = np.subtract(line.baseline[-1], line.baseline[0])
    return step / np.hypot(*step) if step.any() else np.array([0.0, 1.0])


def _middle(box: Box) -> Array:
    return np.add(box[:2], box[2:]) / 2


def _along(line: TextLine, box: Box) -> float:
    return float(_middle(box) @ _direction(line))


def _off_line(line: TextLine, box: Box) -> float:
    """Return how far a box's middle lies above or below the middle of a line's small letters."""
    down, right = _direction(line)
    offsets = _middle(box) - np.array(line.baseline)
    nearest = offsets[np.hypot(*offsets.T).argmin()]
    height = nearest @ (-right, down)
    return float(abs(height - (line.x_height or min(size_of(line.box))) / 2))
