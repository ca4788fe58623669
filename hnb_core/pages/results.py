"""What reading a page finds, as plain data: ink, lines and letters."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, Mask, bounding_box, crop_or_pad, shift, union, window

HALF = 127
"""Coverage above this is ink."""

UNSURE, DOUBTFUL = 0.05, 0.2
"""A letter is shown as unsure, or as doubtful, when its doubt is at least this."""


@dataclass(frozen=True, eq=False)
class Ink:
    """Some of a page's ink: a letter, part of one, or several that touch.

    Attributes
    ----------
    box
        The tight box of the ink.
    coverage
        For each pixel of the box, from 0 on paper and on other ink to 255 on full ink. It is
        grey because a faint bar is all that tells an e from a c.
    """

    box: Box
    coverage: NDArray[np.uint8] = field(repr=False)

    @classmethod
    def of(cls, box: Box, values: Array) -> "Ink | None":
        """Return the ink of a mask or a coverage that fills a box, or None if it is blank."""
        coverage = values * np.uint8(255) if values.dtype == bool else values
        return cls.surviving(box, coverage) if (coverage > HALF).any() else None

    @classmethod
    def surviving(cls, box: Box, coverage: Array) -> "Ink":
        """Return the ink of a coverage that was resampled. Its darkest pixel at least is ink."""
        if coverage.max() <= HALF:
            coverage = np.where(coverage == coverage.max(), np.uint8(HALF + 1), coverage)
        tight = bounding_box(coverage > HALF)
        return cls(shift(tight, box[0], box[1]), coverage[window(tight)])

    @property
    def mask(self) -> Mask:
        """Which pixels of the box are ink."""
        return self.coverage > HALF

    def joined(self, other: "Ink") -> "Ink":
        """Return this ink and another as one."""
        box = union(self.box, other.box)
        return Ink(box, np.maximum(self.drawn_in(box), other.drawn_in(box)))

    def cut(self, column: int) -> tuple["Ink | None", "Ink | None"]:
        """Return what lies left of a column of the page, and the rest."""
        left = np.arange(self.box[1], self.box[3]) < column
        return Ink.of(self.box, self.coverage * left), Ink.of(self.box, self.coverage * ~left)

    def drawn_in(self, box: Box) -> NDArray[np.uint8]:
        """Return the coverage over another box of the page."""
        return crop_or_pad(self.coverage, self.box, box)


@dataclass(frozen=True)
class TextLine:
    """A line of text.

    Attributes
    ----------
    box
        The box of its ink on the page.
    baseline
        Points (row, column) just under its letters, in the direction of reading.
    x_height
        The height of its small letters in pixels, or 0 if it is unknown, as for a drop capital.
    block
        The number of its column or block of text.
    id
        Its identifier in the transcription that the page was read with, or "".
    aligned
        What its letters spelt when the transcription was aligned. The user's edits are what
        differs from this, since the transcription may also have characters that got no ink.
    typed
        The text that the user gave it, or "". It takes the place of the transcription's.
    arranged
        Whether the user has chosen its letters, by joining or splitting lines or moving a letter.
    joined
        The identifiers of the transcription's other lines that the user has made part of it.
    """

    box: Box
    baseline: tuple[tuple[float, float], ...]
    x_height: float
    block: int = 0
    id: str = ""
    aligned: str = ""
    typed: str = ""
    arranged: bool = False
    joined: tuple[str, ...] = ()

    @property
    def corrected(self) -> bool:
        """Whether the user has worked on it as a line."""
        return self.arranged or bool(self.typed)


class EvidenceTerms(NamedTuple):
    """The two terms whose sum is a class's evidence for a page's letter, in nats.

    Attributes
    ----------
    label
        The class.
    pixels
        The paper's evidence: how well the class's best prior explains the letter's pixels.
    outline
        What the page reader adds, which is 0 or less. It falls as the directions of the outline,
        the proportions and the place on the line depart from that prior's, and for a class that
        is rare or does not suit the word. A search takes it as log P(H), but it is measured on
        the same ink.
    """

    label: str
    pixels: float
    outline: float


@dataclass(frozen=True, eq=False)
class PageLetter:
    """A letter, a ligature or a punctuation mark that was found on a page.

    Attributes
    ----------
    label
        Its class.
    box
        The box of its ink on the page.
    line
        The number of its line of text, from 0.
    evidence
        That of its best hypothesis, in nats: the sum of the two `EvidenceTerms`.
    rival, gap
        The best other class, and by how many nats it falls short. They are "" and infinity if
        there is no other class. The gap is negative if a given label is not the best class.
    mask
        Its segmentation, within `box`.
    coverage
        The print's own ink within `box`, as in `Ink`.
    doubt
        From 0 to 1. It rises with a poor fit, a close runner-up and an unsure cut.
    fit
        Its evidence over that of a prior which is the ink itself; see `hnb_core.problems.fit`.
    word
        The number of its word in its line, from 0.
    typeface, expected
        The typeface of its word, and the kind of class that suits its place there: ``lower``,
        ``upper``, ``digits``, ``punctuation`` or ``all``. Both bear on the outline's term.
    runners_up
        The best other classes with their evidence, best first.
    """

    label: str
    box: Box
    line: int
    evidence: float
    rival: str
    gap: float
    mask: Mask = field(repr=False)
    coverage: NDArray[np.uint8] = field(repr=False)
    doubt: float
    fit: float
    word: int = 0
    typeface: str = ""
    expected: str = "all"
    runners_up: tuple[tuple[str, float], ...] = field(default=(), repr=False)

    @property
    def ink(self) -> Mask:
        """The print's own ink, within `box`."""
        return self.coverage > HALF

    @property
    def mask_or_ink(self) -> Mask:
        """All pixels that belong to it: those of its mask, and those that the prior removed."""
        return self.mask | self.ink

    @property
    def added(self) -> Mask:
        """The pixels that the prior added to the ink."""
        return self.mask & ~self.ink

    @property
    def removed(self) -> Mask:
        """The pixels that the prior removed from the ink."""
        return self.ink & ~self.mask


_Letter = TypeVar("_Letter", bound=PageLetter)


def words_of(line: Sequence[_Letter]) -> list[list[_Letter]]:
    """Group the letters of a line into its words."""
    return [list(word) for _, word in groupby(line, key=lambda letter: letter.word)]
