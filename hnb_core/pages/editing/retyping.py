"""Make a line's letters and spaces follow the text that the user has typed for it.

Letters that the text plainly agrees with keep their ink. The ink between them is cut anew, and is
aligned to the characters between them as it would be to a transcription.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from itertools import pairwise

import numpy as np

from hnb_core.pages.editing.arranging import covered_pixels, with_lines
from hnb_core.pages.editing.corrections import deleted, labelled_letter
from hnb_core.pages.editing.line_geometry import type_size
from hnb_core.pages.editing.restoring import strip_of, take_ink, upright_pieces
from hnb_core.pages.editing.text_matching import (
    Characters,
    Kept,
    inkless_characters,
    kept_letters,
    words_in,
)
from hnb_core.pages.geometry import middle_of
from hnb_core.pages.left_out import Reason
from hnb_core.pages.pieces import Piece
from hnb_core.pages.reading.alignment import align_line
from hnb_core.pages.reading.ink_reader import InkReader
from hnb_core.pages.reading.line_reader import cut_strip
from hnb_core.pages.reading.matcher import matcher_of
from hnb_core.pages.reading.strips import ink_in_input
from hnb_core.pages.results import HALF, Ink
from hnb_core.pages.state import EditableLetter, PageState, box_of_letters, text_of
from hnb_core.pages.transcriptions.characters import characters_of
from hnb_core.priors.classes import split_characters
from hnb_core.support.boxes import Mask, crop_or_pad, size_of, union, window
from hnb_core.support.errors import InputError, note
from hnb_core.support.wording import and_more

_MAX_LINE_LENGTH = 2000  # characters. The alignment's table grows with this.
_MAX_OFF_LINE = 1.2  # x-heights from a line's middle to that of free ink which may be part of it
_MAX_ADVANCE = 1.5  # x-heights that each character may reach beyond the ends of a line
_MIN_SAME_INK = 0.85  # of their union: a new letter that shares this with an old one is that one
_MAX_DISPUTED_SHARE = 0.6  # of the typed labels, as for a transcription. More get a note,
_MAX_DISPUTED_LETTERS = 5  # unless they are only so many.
_MAX_CHARACTERS_NAMED = 8  # in a note
_LEAST_FIT = 0.2  # that a letter counts with, so that a class without priors still claims its ink
_INKLESS_COST = 0.2  # usual letters' ink. It is less than is lost by halving a letter that fits.
_MIN_LETTER_HEIGHT = 0.4  # x-heights. Lower ink is a speck, which no letter or digit is given.
# The arguments of `kept_letters` for each attempt. A wrong cut may have left a right label beside
# a change by chance. The user's own cuts are given up only if otherwise a character or a letter
# is lost.
_WHAT_TO_KEEP = ((True, True), (False, True), (False, False))
_MAY_BE_TEXT = (Reason.ON_NO_LINE, Reason.SPECK, Reason.DOT_LEADER, Reason.SHOW_THROUGH)


def retyped(state: PageState, reader: InkReader, number: int, text: str) -> PageState:
    """Give a line the letters and the spaces of a text, and confirm them. "" deletes its letters.

    A note names the characters that got no ink, and the letters that got no character.
    """
    text, old = _checked(text), state.letters_on(number)
    if not (characters := characters_of(text)):
        return deleted(state, [i for i, x in enumerate(state.letters) if x.line == number])
    attempts: dict[tuple[Kept, ...], list[EditableLetter]] = {}
    for beside_changes, corrected in _WHAT_TO_KEEP:
        losses = (inkless_characters(characters, x) or _dropped(old, x) for x in attempts.values())
        if not corrected and not all(losses):
            break
        kept = tuple(kept_letters(old, characters, beside_changes, corrected))
        if kept not in attempts:
            attempts[kept] = _Aligner(state, reader, number).letters(characters, kept)
    new = max(attempts.values(), key=lambda letters: _merit(characters, letters))
    if not new:
        raise InputError("no ink on that line fits the text")
    _note_losses(characters, old, new)
    lines, line = state.lines_with_letters(), state.text_lines[number]
    box = union(line.box, box_of_letters(new) or line.box)
    lines[number] = replace(line, box=box, typed=text, aligned=text_of(new)), new
    return with_lines(state, lines)


def _checked(text: str) -> str:
    if not isinstance(text, str) or len(text.strip().splitlines()) > 1:
        raise InputError("a line's text is one line: to make two, split the line first")
    if len(text) > _MAX_LINE_LENGTH:
        raise InputError(f"a line has at most {_MAX_LINE_LENGTH:,} characters, not {len(text):,}")
    # Joiners and soft hyphens have no ink but may stay. What no XML file can hold may not.
    for code in "".join(text.split()):
        if code < " " or code in "\ufffe\uffff" or "\ud800" <= code <= "\udfff":
            raise InputError(f"the text has the unprintable character U+{ord(code):04X}")
    return " ".join(text.split())


def _dropped(old: Sequence[EditableLetter], new: Sequence[EditableLetter]) -> list[str]:
    """Return the labels of the old letters of which no new one has any ink."""
    return [x.label for x in old if not covered_pixels(x, new)]


def _merit(characters: Characters, letters: Sequence[EditableLetter]) -> float:
    """Return how much ink some letters explain, less a cost for each character that has none."""
    areas = [letter.ink.sum() for letter in letters] or [0]
    explained = sum(max(x.fit, _LEAST_FIT) * x.ink.sum() for x in letters)
    inkless = inkless_characters(characters, letters)
    return float(explained - _INKLESS_COST * np.median(areas) * len(inkless))


class _Aligner:
    """Gives characters the ink of some of a line's letters, and the free ink round them."""

    def __init__(self, state: PageState, reader: InkReader, number: int) -> None:
        self._state, self._reader, self._number = state, reader, number
        self._line, self._old = state.text_lines[number], state.letters_on(number)
        self._upright = upright = reader.upright
        self._x_height = type_size(self._line) * upright.zoom
        self._free: Mask = state.unread() | np.isin(state.left_out_reasons(), _MAY_BE_TEXT)

    def letters(self, characters: Characters, kept: Sequence[Kept]) -> list[EditableLetter]:
        """Return the line's new letters. Those that are `kept` have the ink that they had."""
        count, letters = len(characters), []
        ends = [Kept(-1, 0, 0), *kept, Kept(len(self._old), count, count)]
        for before, after in pairwise(ends):
            if between := characters[before.stop : after.start]:
                letters += self._letters_between(before.place, after.place, between)
            if own := characters[after.start : after.stop]:
                letters.append(self._relabelled(self._old[after.place], own))
        return letters

    def _relabelled(self, letter: EditableLetter, characters: Characters) -> EditableLetter:
        """Return a letter that keeps its ink, as one or more characters of a word."""
        label = "".join(character for character, _ in characters)
        letter = labelled_letter(self._state, self._reader, letter, label)
        return replace(letter, word=characters[0][1])

    def _letters_between(self, first: int, last: int, typed: Characters) -> list[EditableLetter]:
        """Return letters for some characters, which lie between two places of the line."""
        old = self._old[first + 1 : last]
        new = self._aligned(old, self._free_pieces(first, last, len(typed)), typed)
        spelt = sum(len(split_characters(letter.label)) for letter in new)
        if spelt < len(typed) == len(old):  # The priors know too little, but the old cuts fit.
            return [self._relabelled(x, [c]) for x, c in zip(old, typed, strict=True)]
        return new

    def _aligned(
        self, old: Sequence[EditableLetter], free: list[Piece], typed: Characters
    ) -> list[EditableLetter]:
        upright, reader = self._upright, self._reader
        inks = [Ink(x.box, x.coverage) if x.ink.any() else Ink.of(x.box, x.mask) for x in old]
        inks += [self._in_input(piece) for piece in free]
        if not inks:
            return []
        ink = reduce(Ink.joined, filter(None, inks))
        available = crop_or_pad(ink.mask, ink.box, self._state.whole)
        strip = strip_of(upright_pieces(available, upright), upright)
        turned = Ink.surviving(*upright.patch_from_input(ink.box, ink.coverage))
        (top, left), (height, width) = strip.frame.origin, strip.sharp.shape
        grey = turned.drawn_in((top, left, top + height, left + width))
        strip = replace(strip, sharp=(grey / 255).astype(np.float32))
        matcher = matcher_of(reader.library, reader.epsilon)
        cut = cut_strip(strip, matcher, self._x_height)
        text = " ".join(map("".join, words_in(typed)))
        numbers, letters = list(dict.fromkeys(word for _, word in typed)), []
        for candidate, label, word in align_line(cut, text, matcher):
            height = size_of(cut.lattice.inks[candidate].box)[0]
            if label[0].isalnum() and height < _MIN_LETTER_HEIGHT * self._x_height:
                continue
            found = ink_in_input(cut.lattice.inks[candidate], strip.frame, upright)
            if own := take_ink(found, available, upright):
                self._free[window(own.box)] &= ~own.mask
                rim = found.drawn_in(own.box).clip(max=HALF)
                own = Ink(own.box, np.where(own.mask, ink.drawn_in(own.box), rim))
                letters.append(self._letter(own, old, (label, numbers[word])))
        return letters

    def _letter(
        self, ink: Ink, old: Sequence[EditableLetter], typed: tuple[str, int]
    ) -> EditableLetter:
        for letter in old:
            shared = (crop_or_pad(letter.ink, letter.box, ink.box) & ink.mask).sum()
            if shared >= _MIN_SAME_INK * (letter.ink.sum() + ink.mask.sum() - shared):
                return self._relabelled(letter, [typed])
        label, word = typed
        reading = self._reader.read(ink, self._line, label=label, line=self._number, word=word)
        return EditableLetter.of(reading, mask=ink.mask, doubt=0.0, confirmed=True, shaped=True)

    def _free_pieces(self, first: int, last: int, count: int) -> list[Piece]:
        """Return the free ink between two places of the line, on the upright page."""
        upright, x_height = self._upright, self._x_height
        top, start, bottom, stop = upright.box_from_input(self._line.box)
        reach = round((1 + count * _MAX_ADVANCE) * x_height)
        start, stop = start - reach, stop + reach
        if first >= 0:
            start = upright.box_from_input(self._old[first].box)[3] - round(x_height / 4)
        if last < len(self._old):
            stop = upright.box_from_input(self._old[last].box)[1] + round(x_height / 4)
        margin = round(2 * x_height)
        around = upright.box_to_input(
            (top - margin, start - margin, bottom + margin, stop + margin)
        )
        free = crop_or_pad(self._free[window(around)], around, self._state.whole)
        rows, columns = upright.points_from_input(self._line.baseline).T

        def is_on_line(piece: Piece) -> bool:
            row, column = middle_of(piece.box)
            off_line = abs(np.interp(column, columns, rows) - x_height / 2 - row)
            return bool(start <= column <= stop and off_line <= _MAX_OFF_LINE * x_height)

        return list(filter(is_on_line, upright_pieces(free, upright))) if free.any() else []

    def _in_input(self, piece: Piece) -> Ink | None:
        box, coverage = self._upright.patch_to_input(piece.box, piece.mask * np.uint8(255))
        return Ink.of(box, (coverage > 0) & self._free[window(box)])


def _note_losses(
    characters: Characters, old: Sequence[EditableLetter], new: Sequence[EditableLetter]
) -> None:
    if inkless := inkless_characters(characters, new):
        note(
            f"no ink was found for {_named(inkless)}. The saved text has what you typed, but "
            "there is a letter for it only once you draw a box round its ink"
        )
    if sum(x.gap < 0 for x in new) > max(_MAX_DISPUTED_SHARE * len(new), _MAX_DISPUTED_LETTERS):
        note("most letters do not look like what you typed: is it the text of this line?")
    if dropped := _dropped(old, new):
        note(f"the text has no character for {_named(dropped)}, whose ink is left unread")


def _named(labels: Sequence[str]) -> str:
    named = ", ".join(f"“{label}”" for label in labels[:_MAX_CHARACTERS_NAMED])
    return named + and_more(len(labels) - _MAX_CHARACTERS_NAMED)
