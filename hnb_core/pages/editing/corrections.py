"""The corrections of a page. Each takes a state and returns the next one."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
from scipy import ndimage

from hnb_core.pages.editing.arranging import line_for, with_letter, without_letters
from hnb_core.pages.editing.faint_marks import faint_mark_in
from hnb_core.pages.reading.ink_reader import InkReader
from hnb_core.pages.reading.whole_letters import MAX_OVERHANG, with_overhang
from hnb_core.pages.results import Ink
from hnb_core.pages.state import EditableLetter, PageState, masks_within
from hnb_core.priors.classes import class_label, is_label
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import (
    Box,
    Mask,
    bounding_box,
    crop_or_pad,
    grow,
    shift,
    size_of,
    union,
    window,
)
from hnb_core.support.errors import InputError

_MAX_LABEL_LENGTH = 16
_MAX_GRAZED_SHARE = 0.2  # of a letter. A box that holds less of it was not meant for it.
_FULL_INK = np.uint8(255)


def checked_label(text: str) -> str:
    """Return the class that a typed text names. Raises InputError if it cannot be a label."""
    label = class_label(text.strip())
    if not (0 < len(label) <= _MAX_LABEL_LENGTH and is_label(label) and " " not in label):
        raise InputError(
            f"a label is 1 to {_MAX_LABEL_LENGTH} printable characters with no space, not {text!r}"
        )
    return label


def labelled(state: PageState, reader: InkReader, indices: Sequence[int], text: str) -> PageState:
    """Give letters a label, and confirm them."""
    label = checked_label(text)
    letters = {i: labelled_letter(state, reader, state.letters[i], label) for i in indices}
    return state.with_letters(letters)


def labelled_letter(
    state: PageState, reader: InkReader, letter: EditableLetter, label: str
) -> EditableLetter:
    """Return a letter with a label that is confirmed."""
    if letter.label != label:
        letter = read_again(state, reader, letter, label)
    return _confirmed_letter(letter)


def confirmed(state: PageState, indices: Sequence[int]) -> PageState:
    """Accept the labels of letters, which leaves no doubt about them."""
    return state.with_letters({i: _confirmed_letter(state.letters[i]) for i in indices})


def deleted(state: PageState, indices: Sequence[int]) -> PageState:
    """Take letters away, and note that their ink is not text."""
    letters = [state.letters[index] for index in indices]
    inks = (Ink(letter.box, letter.mask_or_ink * _FULL_INK) for letter in letters)
    return replace(without_letters(state, indices), rejected=(*state.rejected, *inks))


def merged(state: PageState, reader: InkReader, indices: Sequence[int]) -> PageState:
    """Read the ink of several letters as one letter, in the place of the first."""
    first, *rest = sorted(set(indices))
    if not rest:
        raise InputError("merging takes at least two letters")
    letters = [state.letters[index] for index in (first, *rest)]
    ink = reduce(Ink.joined, (Ink(letter.box, letter.coverage) for letter in letters))
    mask = np.any([crop_or_pad(letter.mask, letter.box, ink.box) for letter in letters], axis=0)
    whole = replace(letters[0], box=ink.box, coverage=ink.coverage, mask=mask)
    return without_letters(state.with_letters({first: _read_anew(state, reader, whole)}), rest)


def split(state: PageState, reader: InkReader, index: int, column: int | None) -> PageState:
    """Cut a letter in two: at a column of the page, or else where both parts fit best."""
    letter = state.letters[index]
    ink = Ink(letter.box, letter.coverage)
    if column is None:
        parts = reader.split(ink, state.text_lines[letter.line], letter.typeface)
        if parts is None:
            raise InputError("no cut gives two parts that look like letters: say where to cut")
    else:
        left, right = ink.cut(column)
        if left is None or right is None:
            raise InputError(
                f"the letter cannot be cut at column {column}: one part would have no ink"
            )
        parts = left, right
    halves = [_read_anew(state, reader, _part_of(letter, part)) for part in parts]
    return replace(state, letters=(*state.letters[:index], *halves, *state.letters[index + 1 :]))


def added(state: PageState, reader: InkReader, box: Box) -> tuple[PageState, int]:
    """Read the ink in a box as one letter, and return its index too.

    Letters that lie mostly in the box give way to it. It keeps what sticks out of the box.
    """
    ink = reader.ink_in(box)
    if ink is None or _only_grazes_letters(state, ink):
        ink = faint_mark_in(state, reader.scan, box) or ink
    if ink is None:
        raise InputError(f"no ink: the box {box} holds bare paper")
    state, line = line_for(state, ink.box, reader.upright)
    inside, coverage = [], ink.coverage
    for index in state.indices_meeting(ink.box):
        other = state.letters[index]
        shared = crop_or_pad(other.mask, other.box, ink.box)
        if 2 * (shared & ink.mask).sum() > other.mask.sum():
            inside.append(index)
        else:
            coverage = coverage * ~shared
    if (own := Ink.of(ink.box, coverage)) is None:
        own = ink  # The box holds only a part of another letter, which gives that part up.
    else:
        own = _with_free_parts(state, reader, own, box, inside)
    reading = reader.read(own, state.text_lines[line], line=line)
    letter = EditableLetter.of(
        reading, mask=crop_or_pad(own.mask, own.box, reading.box), shaped=True
    )
    state = without_letters(state, inside)
    state = _cleared(state, reader, letter.box, letter.mask, state.indices_meeting(letter.box))
    state = with_letter(state, letter)
    return state, next(i for i, other in enumerate(state.letters) if other.mask is letter.mask)


def painted(
    state: PageState, reader: InkReader, index: int, box: Box, stroke: Mask
) -> tuple[PageState, int]:
    """Add the pixels of `stroke`, which fills `box`, to a letter, and take them from any other.

    The letter's index is returned too, since a letter before it may have lost all its pixels.
    """
    letter = state.letters[index]
    both = union(letter.box, box)
    mask, new = crop_or_pad(letter.mask, letter.box, both), crop_or_pad(stroke, box, both)
    # Painting chooses among the print's ink but makes none, since priors are learned from it.
    coverage = np.maximum(
        crop_or_pad(letter.coverage, letter.box, both), _printed(state, reader, both) * new
    )
    grown = _reshaped(state, reader, replace(letter, box=both, mask=mask | new, coverage=coverage))
    others = [other for other in state.indices_meeting(box) if other != index]
    state = _cleared(state.with_letters({index: grown}), reader, box, stroke, others)
    return state, state.letters.index(grown)


def erased(
    state: PageState, reader: InkReader, box: Box, stroke: Mask, index: int | None = None
) -> PageState:
    """Take the pixels of `stroke`, which fills `box`, out of the letters and the text's ink.

    With an `index`, only that letter's pixels are taken.
    """
    losers = state.indices_meeting(box)
    if index is not None:
        letter, losers = state.letters[index], [index]
        stroke = stroke & crop_or_pad(letter.mask, letter.box, box)
        if not stroke.any():
            raise InputError(f"nothing was erased: the stroke misses the chosen “{letter.label}”")
    rejected = (*state.rejected, Ink(box, stroke * _FULL_INK))
    return replace(_cleared(state, reader, box, stroke, losers), rejected=rejected)


def read_again(
    state: PageState, reader: InkReader, letter: EditableLetter, label: str | None = None
) -> EditableLetter:
    """Read a letter's own ink again, among all classes or as one `label`."""
    ink = Ink.of(letter.box, letter.coverage) or Ink(letter.box, letter.mask * _FULL_INK)
    context = {name: getattr(letter, name) for name in ("line", "word", "typeface", "expected")}
    reading = reader.read(ink, state.text_lines[letter.line], label=label, **context)
    return updated(letter, EditableLetter.of(reading))


def updated(letter: EditableLetter, reading: EditableLetter) -> EditableLetter:
    """Return a new reading of a letter, with all that the user has decided about it."""
    if letter.shaped:
        reading = replace(reading, box=letter.box, mask=letter.mask, coverage=letter.coverage)
    return replace(
        reading,
        doubt=0.0 if letter.confirmed else reading.doubt,
        confirmed=letter.confirmed,
        transcribed=letter.transcribed,
        shaped=letter.shaped,
        read_as=letter.read_as,
    )


def _confirmed_letter(letter: EditableLetter) -> EditableLetter:
    if letter.confirmed and not letter.read_as:
        return letter
    return replace(letter, confirmed=True, doubt=0.0, read_as="")


def _read_anew(state: PageState, reader: InkReader, letter: EditableLetter) -> EditableLetter:
    """Read ink that the user has put together. It is a new letter, so no label holds for it."""
    new = replace(letter, confirmed=False, transcribed=False, shaped=True, read_as="")
    return read_again(state, reader, new)


def _with_free_parts(
    state: PageState, reader: InkReader, ink: Ink, box: Box, replaced: Sequence[int]
) -> Ink:
    """Give the ink in a box its parts outside, unless they are rejected or another letter's."""
    around = grow(box, round(MAX_OVERHANG * max(size_of(box))), state.shape)
    if (near := reader.ink_in(around)) is None:
        return ink
    others = [state.letters[i] for i in state.indices_meeting(around) if i not in replaced]
    taken = masks_within(near.box, [*others, *state.rejected])
    free = near.coverage * ~ndimage.maximum_filter(taken, 3)  # nor the rims of those
    if not reader.upright.turns % 2:
        return with_overhang(ink, box, Ink(near.box, free), around)
    # On a page that lies on its side, dots and accents are in a letter's rows.
    own, rest = Ink(_swapped(ink.box), ink.coverage.T), Ink(_swapped(near.box), free.T)
    whole = with_overhang(own, _swapped(box), rest, _swapped(around))
    return Ink(_swapped(whole.box), whole.coverage.T.copy())


def _swapped(box: Box) -> Box:
    return box[1], box[0], box[3], box[2]


def _only_grazes_letters(state: PageState, ink: Ink) -> bool:
    """Whether some ink is nothing but the edges of letters that lie mostly elsewhere."""
    owners = ndimage.maximum_filter(state.labels(ink.box), 3)[ink.mask].astype(int)
    numbers, counts = np.unique(owners, return_counts=True)
    return all(
        number and count < _MAX_GRAZED_SHARE * state.letters[number - 1].mask.sum()
        for number, count in zip(numbers, counts, strict=True)
    )


def _part_of(letter: EditableLetter, part: Ink) -> EditableLetter:
    painted_in = crop_or_pad(letter.added, letter.box, part.box) & letter.shaped
    return replace(letter, box=part.box, coverage=part.coverage, mask=part.mask | painted_in)


def _reshaped(state: PageState, reader: InkReader, letter: EditableLetter) -> EditableLetter:
    """Trim a letter whose mask the user has changed, and read it again."""
    tight = bounding_box(letter.mask_or_ink)
    trimmed = replace(
        letter,
        box=shift(tight, *letter.box[:2]),
        mask=letter.mask[window(tight)],
        coverage=letter.coverage[window(tight)],
        shaped=True,
    )
    label = letter.label if letter.confirmed or letter.transcribed else None
    return read_again(state, reader, trimmed, label)


def _cleared(
    state: PageState, reader: InkReader, box: Box, pixels: Mask, indices: Sequence[int]
) -> PageState:
    """Take pixels from some letters. A letter with none left is gone."""
    changed, emptied = {}, []
    for index in indices:
        letter = state.letters[index]
        lost = crop_or_pad(pixels, box, letter.box)
        if not (letter.mask & lost).any():
            continue
        if (mask := letter.mask & ~lost).any():
            rest = replace(letter, mask=mask, coverage=letter.coverage * ~lost)
            changed[index] = _reshaped(state, reader, rest)
        else:
            emptied.append(index)
    return without_letters(state.with_letters(changed), emptied)


def _printed(state: PageState, reader: InkReader, box: Box) -> Array:
    """Return the coverage of all the print's ink in a box, whichever letter it belongs to."""
    coverage = np.zeros(size_of(box), np.uint8)
    for index in state.indices_meeting(box):
        letter = state.letters[index]
        coverage = np.maximum(coverage, crop_or_pad(letter.coverage, letter.box, box))
    if (ink := reader.ink_in(grow(box, 2, state.shape))) is not None:
        coverage = np.where(coverage > 0, coverage, crop_or_pad(ink.coverage, ink.box, box))
    return coverage
