"""All that is known about a page at one moment: what was read, and what the user corrected."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import reduce
from typing import Any

import numpy as np

from hnb_core.letters.problem import LetterProblem
from hnb_core.pages.geometry import distances, meeting, stamp
from hnb_core.pages.left_out import LeftOut, Reason, parts_of
from hnb_core.pages.reading.ink_reader import InkReader
from hnb_core.pages.reading.nearby import CLICK_SLACK
from hnb_core.pages.results import Ink, PageLetter, TextLine, words_of
from hnb_core.priors.library import LetterPrior
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, Mask, crop_or_pad, size_of, union, window
from hnb_core.support.errors import InputError


@dataclass(frozen=True, eq=False)
class EditableLetter(PageLetter):
    """A `PageLetter`, with who decided what about it.

    Attributes
    ----------
    confirmed
        The user typed or accepted its label. Reading and learning never change such a letter.
    transcribed
        Its label comes from a transcription.
    shaped
        The user chose its ink, by merging, splitting, adding or painting. Its mask stays as it is.
    read_as
        If it was confirmed by naming its sort, the label that it had before, and otherwise "".
    """

    confirmed: bool = False
    transcribed: bool = False
    shaped: bool = False
    read_as: str = ""

    @classmethod
    def of(cls, letter: PageLetter, **changes: Any) -> "EditableLetter":
        """Return a letter as an editable one, with some attributes changed."""
        return cls(**{f.name: getattr(letter, f.name) for f in fields(letter)} | changes)

    @property
    def corrected(self) -> bool:
        """Whether the user has worked on it."""
        return self.confirmed or self.shaped


@dataclass(frozen=True, eq=False)
class Scribbles:
    """Marks on ink (1) and on paper (2), within a box of the page."""

    box: Box
    marks: Array = field(repr=False)


@dataclass(frozen=True)
class SourceFile:
    """A transcription as it came in: its file's name, without a folder, and all its bytes.

    `page` says which of the file's pages was taken, if it has several.
    """

    name: str
    data: bytes = field(repr=False)
    page: int = 0


@dataclass(frozen=True, eq=False)
class PageState:
    """An immutable snapshot of a page. An edit makes a new one, so undo only has to keep the old.

    Attributes
    ----------
    shape
        The scan's rows and columns.
    letters, text_lines
        In reading order. A letter's `line` is an index into `text_lines`. They are tuples, except
        in a fresh reading, such as `read_page` returns: its lists are the caller's to change.
    ink
        All the ink of the text, or None until the whole page has been read.
    rejected
        Ink that the user deleted or erased. It is not read again.
    reader
        What read the letters, with its priors. It is None until one has been read.
    self_trained_priors
        Those of the reader's priors that were averaged from the page's first reading.
    correction_fingerprints
        The fingerprints of the priors that were last learned from the user's corrections.
    typeface
        That of most letters.
    warnings
        What was left out or is not to be trusted, and why.
    source
        The transcription that the page was read with, or None. A line's `id` refers to it.
    remainder
        An image with a `Reason` on all ink that the layout did not take for text, or None.
    reordered
        Whether the user has chosen the order of the lines.
    """

    shape: tuple[int, int]
    letters: Sequence[EditableLetter] = field(default=(), repr=False)
    text_lines: Sequence[TextLine] = field(default=(), repr=False)
    ink: Mask | None = field(default=None, repr=False)
    rejected: tuple[Ink, ...] = field(default=(), repr=False)
    scribbles: Scribbles | None = None
    reader: InkReader | None = field(default=None, repr=False)
    self_trained_priors: tuple[LetterPrior, ...] = field(default=(), repr=False)
    correction_fingerprints: tuple[str, ...] = field(default=(), repr=False)
    typeface: str = ""
    warnings: tuple[str, ...] = ()
    source: SourceFile | None = None
    remainder: Array | None = field(default=None, repr=False)
    reordered: bool = False

    @property
    def whole(self) -> Box:
        """The box of the whole page."""
        return 0, 0, *self.shape

    @property
    def corrected(self) -> bool:
        """Whether it holds work of the user's, which reading the scan again would not give."""
        if self.rejected or self.scribbles or self.reordered:
            return True
        return any(x.corrected for x in self.letters) or any(x.corrected for x in self.text_lines)

    def require_reader(self) -> InkReader:
        """Return `reader`, or raise InputError if there is none."""
        if self.reader is None:
            raise InputError("nothing has been read on this page yet")
        return self.reader

    def problem(self, index: int) -> LetterProblem:
        """Return the problem of choosing a class for the ink of ``letters[index]``."""
        letter = self.letters[index]
        return self.require_reader().problem(letter, self.text_lines[letter.line])

    def index_at(self, point: Sequence[float], slack: float = CLICK_SLACK) -> int | None:
        """Return the index of the known letter whose ink is nearest a point, if one is near."""
        gaps = distances([letter.box for letter in self.letters], point)
        heights = np.array([size_of(letter.box)[0] for letter in self.letters])

        def to_ink(index: int) -> float:
            letter = self.letters[index]
            pixels = np.argwhere(letter.mask) + letter.box[:2] + 0.5
            return np.hypot(*(pixels - point).T).min(initial=np.inf)

        return min(np.flatnonzero(gaps <= slack * heights).tolist(), key=to_ink, default=None)

    def indices_meeting(self, box: Box) -> list[int]:
        """Return the indices of the letters whose boxes overlap or touch a box."""
        return meeting([letter.box for letter in self.letters], box)

    def with_letters(self, changed: dict[int, EditableLetter]) -> "PageState":
        """Return the state with some letters replaced, by index, or itself if none differs."""
        if all(letter is self.letters[index] for index, letter in changed.items()):
            return self
        letters = tuple(changed.get(index, letter) for index, letter in enumerate(self.letters))
        return replace(self, letters=letters)

    def lines(self) -> list[list[EditableLetter]]:
        """Return the letters of each line that has any."""
        lines: dict[int, list[EditableLetter]] = {}
        for letter in self.letters:
            lines.setdefault(letter.line, []).append(letter)
        return list(lines.values())

    def letters_on(self, line: int) -> list[EditableLetter]:
        """Return the letters of one of the `text_lines`."""
        return [letter for letter in self.letters if letter.line == line]

    def lines_with_letters(self) -> list[tuple[TextLine, list[EditableLetter]]]:
        """Return each of the `text_lines` with its letters, even if it has none."""
        letters = {line[0].line: line for line in self.lines()}
        return [(line, letters.get(number, [])) for number, line in enumerate(self.text_lines)]

    def text(self) -> str:
        """Return the labels as lines of words."""
        return "\n".join(map(text_of, self.lines()))

    def labels(self, region: Box | None = None) -> Array:
        """Return an image of a region, by default the page, in which letter i's mask is i + 1."""
        region = region or self.whole
        labels = np.zeros(size_of(region), np.uint16 if len(self.letters) < 65_000 else np.uint32)
        # Where masks overlap, the user's corrections are drawn last and so keep their pixels.
        for index, letter in sorted(enumerate(self.letters), key=lambda pair: pair[1].corrected):
            stamp(labels, region, letter.box, letter.mask, index + 1)
        return labels

    def unread(self, region: Box | None = None) -> Mask:
        """Return the text's ink in a region that is neither a letter's nor rejected."""
        region = region or self.whole
        if self.ink is None:
            return np.zeros(size_of(region), bool)
        unread = self.ink[window(region)].copy()
        for letter in self.letters:
            stamp(unread, region, letter.box, letter.mask_or_ink, False)
        for ink in self.rejected:
            stamp(unread, region, ink.box, ink.mask, False)
        return unread

    def left_out(self) -> list[LeftOut]:
        """Return the parts of the ink that is neither a letter's nor unread, from the top."""
        return parts_of(self.left_out_reasons())

    def left_out_reasons(self, region: Box | None = None) -> Array:
        """Return an image of a region, by default the page, with a `Reason` on left-out ink."""
        region = region or self.whole
        reasons = np.zeros(size_of(region), np.uint8)
        if self.remainder is not None:
            reasons[:] = self.remainder[window(region)]
        deleted = masks_within(region, self.rejected)
        if self.ink is not None:
            text = self.ink[window(region)]
            reasons[text] = 0
            deleted &= text | (reasons > 0)  # A stroke of the eraser covers paper too.
        reasons[deleted] = Reason.DELETED
        for letter in self.letters:
            stamp(reasons, region, letter.box, letter.mask_or_ink, 0)
        return reasons

    def marks(self) -> Array:
        """Return an image of the page with its scribbles."""
        if self.scribbles is None:
            return np.zeros(self.shape, np.uint8)
        return crop_or_pad(self.scribbles.marks, self.scribbles.box, self.whole)


def fingerprint(prior: LetterPrior) -> str:
    """Return a text that is the same for a prior and its copy from a file."""
    digest = hashlib.sha1(prior.label.encode() + prior.rates.tobytes(), usedforsecurity=False)
    return f"{prior.typeface}:{digest.hexdigest()[:10]}"


def text_of(line: Sequence[EditableLetter]) -> str:
    """Return the labels of a line's letters, with a space between two words."""
    return " ".join("".join(letter.label for letter in word) for word in words_of(line))


def masks_within(region: Box, parts: Sequence[EditableLetter | Ink]) -> Mask:
    """Return which pixels of a region lie in the mask of any of some letters or inks."""
    covered = np.zeros(size_of(region), bool)
    for part in parts:
        stamp(covered, region, part.box, part.mask, True)
    return covered


def box_of_letters(letters: Sequence[EditableLetter]) -> Box | None:
    """Return the box round some letters, if there are any."""
    return reduce(union, (letter.box for letter in letters)) if letters else None
