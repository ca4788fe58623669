"""Keep a page's letters in reading order as letters and readings are added to it."""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.results import Ink, TextLine
from hnb_core.pages.state import EditableLetter, PageState, distances, middle_of
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, Mask, crop_or_pad, size_of, union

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
    for index in sorted(near.tolist(), key=lambda index: _off_line(lines[index], box)):
        if _off_line(lines[index], box) <= reach[index]:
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
        if _off_line(host, letter.box) <= _MAX_OFF_LINE * host.x_height:
            lines = [*state.text_lines]
            lines[index] = lengthened(host, line)
            return with_letters_in(replace(state, text_lines=tuple(lines)), index, letters)
    state, index = _with_line(state, line)
    return _with_letters_of_line(state, index, [replace(x, line=index) for x in letters])


def with_letters_in(state: PageState, index: int, letters: Sequence[EditableLetter]) -> PageState:
    """Put letters into a line. Where an old and a new one meet, their gap says if a word ends."""
    line, new = state.text_lines[index], set(letters)
    old = [letter for letter in state.letters if letter.line == index]
    ordered = list(heapq.merge(old, letters, key=lambda letter: _along(line, letter.box)))
    spaces = [
        first.word != second.word
        if (first in new) == (second in new)
        else distances([first.box], second.box)[0] > MIN_WORD_GAP * line.x_height
        for first, second in pairwise(ordered)
    ]
    words = np.cumsum([0, *spaces]).tolist()
    placed = [replace(x, line=index, word=word) for x, word in zip(ordered, words, strict=True)]
    return _with_letters_of_line(state, index, placed)


def with_letter(state: PageState, letter: EditableLetter) -> PageState:
    """Return the state with a letter put in its place within its line and its word."""
    line = state.text_lines[letter.line]
    others = [other for other in state.letters if other.line == letter.line]
    gaps = distances([other.box for other in others], letter.box)
    in_a_word = others and gaps.min() <= MIN_WORD_GAP * (line.x_height or min(size_of(letter.box)))
    word = others[gaps.argmin()].word if in_a_word else _NEW_WORD
    position = _along(line, letter.box)
    place = sum(_along(line, other.box) <= position for other in others)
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
        taken = _claimed([*kept, *state.rejected])
        new = [letter for letter in page.letters if not _is_taken(letter, taken)]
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
    taken = _claimed([*letters, *rejected])
    # The covered letters stand until the new ones are in, so that these join the right words.
    # Letters are copied as they are placed, so the covered ones are marked by this empty mask.
    covered = np.zeros((0, 0), bool)
    marked = (replace(x, mask=covered) if _is_taken(x, taken) else x for x in state.letters)
    state = _with_letters(replace(state, letters=tuple(marked)), letters, lines)
    remaining = tuple(letter for letter in state.letters if letter.mask is not covered)
    return replace(state, letters=remaining, rejected=(*state.rejected, *rejected))


def with_line_reading(state: PageState, page: PageState, point: Sequence[float]) -> PageState:
    """Return the state with the new letters of a stretch of a line that was read round a point."""
    if not (letters := page.letters):
        return state
    # A letter at a far end may have been cut short by the edge of what was looked at.
    clicked = int(distances([letter.box for letter in letters], (*point, *point)).argmin())
    letters = letters[
        clicked > _MAX_LETTERS_TO_END : len(letters)
        - (len(letters) - clicked > _MAX_LETTERS_TO_END)
    ]
    taken = _claimed([*state.letters, *state.rejected])
    known = [letter for letter in letters if _is_taken(letter, taken)]
    stretch, state = page.text_lines[letters[0].line], _with_reader(state, page)
    # Where the stretch overlaps an earlier one, it continues that line and its words.
    shared = {
        letter.word: state.letters[index]
        for letter in known
        if (index := state.index_at(middle_of(letter.box))) is not None
    }
    if shared:
        line = next(iter(shared.values())).line
        lines = [*state.text_lines]
        lines[line] = lengthened(lines[line], stretch)
        state = replace(state, text_lines=tuple(lines))
    else:
        state, line = _with_line(state, stretch)
    new = [
        replace(x, line=line, word=shared[x.word].word if x.word in shared else _NEW_WORD - x.word)
        for x in letters
        if x not in known
    ]
    old = [letter for letter in state.letters if letter.line == line]
    ordered = sorted([*old, *new], key=lambda letter: _along(stretch, letter.box))
    return _with_letters_of_line(state, line, ordered)


def _with_letters(
    state: PageState, letters: Sequence[EditableLetter], lines: Sequence[TextLine]
) -> PageState:
    """Put letters from the `lines` of another reading on the lines and in the words of this one."""
    for number, group in groupby(letters, key=lambda letter: letter.line):
        homeless = []
        for letter in group:
            if (line := line_under(state, letter.box)) is None:
                homeless.append(letter)
            else:
                state = with_letter(state, replace(letter, line=line))
        if homeless:
            state = with_letters_on(state, lines[number], homeless)
    return state


def lengthened(line: TextLine, stretch: TextLine) -> TextLine:
    """Lengthen a line. Its baseline stays as it is under the letters that were read on it."""
    direction = _direction(line)
    start, end = np.array(line.baseline)[[0, -1]] @ direction
    before = [point for point in stretch.baseline if point @ direction < start]
    after = [point for point in stretch.baseline if point @ direction > end]
    baseline = (*before, *line.baseline, *after)
    return replace(line, box=union(line.box, stretch.box), baseline=baseline)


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
        earlier = [index for index in block if _comes_before(others[index], line.box)]
        place = max(earlier, default=block[0] - 1) + 1
    lines = (*others[:place], line, *others[place:])
    letters = tuple(replace(x, line=x.line + 1) if x.line >= place else x for x in state.letters)
    return replace(state, text_lines=lines, letters=letters), place


def _comes_before(line: TextLine, box: Box) -> bool:
    """Whether a line lies above a box, or starts to the left of it, as the line is read."""
    down, right = _direction(line)
    depths = [(row, column) @ np.array([right, -down]) for row in box[::2] for column in box[1::2]]
    middle = middle_of(line.box) @ np.array([right, -down])
    is_left = _span(line, line.box)[0] < _span(line, box)[0]
    return bool(middle < min(depths) or (middle < max(depths) and is_left))


def _claimed(patches: Sequence[EditableLetter | Ink]) -> tuple[Array, list[Mask]]:
    """Return the boxes and the masks of some letters and rejected ink."""
    return np.reshape([x.box for x in patches], (-1, 4)), [x.mask for x in patches]


def _is_taken(letter: EditableLetter, claimed: tuple[Array, list[Mask]]) -> bool:
    boxes, masks = claimed
    covered = np.zeros_like(letter.mask)
    for index in np.flatnonzero(distances(boxes, letter.box) == 0):
        covered |= crop_or_pad(masks[index], tuple(boxes[index]), letter.box)
    return bool((covered & letter.mask).sum() > _MAX_CLAIMED_SHARE * letter.mask.sum())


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


def is_stacked(line: TextLine, other: TextLine) -> bool:
    """Whether one line lies above or below another, and not beside it."""
    (start, stop), (first, last) = _span(line, line.box), _span(line, other.box)
    overlaps = 2 * (min(stop, last) - max(start, first)) > min(stop - start, last - first)
    return overlaps and _off_line(line, other.box) > (line.x_height or min(size_of(line.box)))


def baseline_under(line: TextLine, box: Box) -> tuple[tuple[float, float], ...]:
    """Return a line's baseline, cut short or continued so that it ends where a box does."""
    direction, points, (start, stop) = _direction(line), np.array(line.baseline), _span(line, box)
    positions = points @ direction
    wanted = np.array([start, *positions[(start < positions) & (positions < stop)], stop])
    on_line = np.transpose([np.interp(wanted, positions, axis) for axis in points.T])
    beyond = np.outer(wanted - wanted.clip(positions[0], positions[-1]), direction)
    return tuple((row, column) for row, column in (on_line + beyond).round(1).tolist())


def _span(line: TextLine, box: Box) -> tuple[float, float]:
    """Return how far along a line a box starts and ends."""
    positions = [(row, column) @ _direction(line) for row in box[::2] for column in box[1::2]]
    return float(min(positions)), float(max(positions))


def _along(line: TextLine, box: Box) -> float:
    return float(np.array(middle_of(box)) @ _direction(line))


def _off_line(line: TextLine, box: Box) -> float:
    """Return how far a box's middle lies above or below the middle of a line's small letters."""
    down, right = _direction(line)
    offsets = middle_of(box) - np.array(line.baseline)
    nearest = offsets[np.hypot(*offsets.T).argmin()]
    height = nearest @ (-right, down)
    return float(abs(height - (line.x_height or min(size_of(line.box))) / 2))
