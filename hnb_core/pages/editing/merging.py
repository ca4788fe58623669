"""Tell which corrections two versions of a page hold, and put them together."""

import hashlib
from collections.abc import Set
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hnb_core.pages.editing.arranging import with_corrections
from hnb_core.pages.editing.line_keeping import with_lines_of, with_own_lines
from hnb_core.pages.results import Ink, words_of
from hnb_core.pages.state import EditableLetter, PageState, Scribbles, box_of_letters
from hnb_core.support.boxes import Box


class OwnLine(NamedTuple):
    """A line that the user has retyped or arranged: its number, its text, and its words' boxes."""

    number: int
    typed: str
    words: list[Box | None]


class OwnOrder(NamedTuple):
    """The order that the user has given the lines, as their boxes."""

    lines: list[Box]


Correction = EditableLetter | Ink | Scribbles | OwnLine | OwnOrder
"""What the user has decided about a letter, rejected ink, scribbles, a line or the lines' order."""


class Merge(NamedTuple):
    """Two versions of a page as one.

    Attributes
    ----------
    state
        It has the corrections of both, and ours where they differ about a letter.
    alternative
        The same with theirs there, or None if they differ about none.
    added
        How many of their corrections were new to us.
    """

    state: PageState
    alternative: PageState | None
    added: int


def corrections_of(state: PageState) -> dict[str, Correction]:
    """Return a page's corrections, each by a hash that is the same for its copy from a file."""
    corrections: list[Correction] = [x for x in state.letters if x.corrected]
    corrections += [*state.rejected, *filter(None, [state.scribbles])]
    corrections += [
        OwnLine(number, line.typed, [box_of_letters(word) for word in words_of(letters)])
        for number, (line, letters) in enumerate(state.lines_with_letters())
        if line.corrected and letters
    ]
    if state.reordered:
        corrections.append(OwnOrder([line.box for line in state.text_lines]))
    return {_hash(correction): correction for correction in corrections}


def merge(ours: PageState, theirs: PageState, common: Set[str]) -> Merge:
    """Join two versions of a page, which both come from one with the corrections `common`."""
    our_all, their_all = corrections_of(ours), corrections_of(theirs)
    our_new = {key: x for key, x in our_all.items() if key not in common and key not in their_all}
    their_new = {key: x for key, x in their_all.items() if key not in common and key not in our_all}
    # The letters that nobody has corrected come from the version that has been read more fully.
    start = max(ours, theirs, key=lambda x: (x.source is not None, x.ink is not None))
    if not their_new and start is ours:
        return Merge(ours, None, 0)
    theirs_last = _with(_with(start, our_new, ours), their_new, theirs)
    ours_last = _with(theirs_last, our_new, ours)
    agree = _holds(theirs_last, our_new) and _holds(ours_last, their_new)
    agree = agree and theirs_last.text() == ours_last.text()
    return Merge(ours_last, None if agree else theirs_last, len(their_new))


def _holds(state: PageState, corrections: dict[str, Correction]) -> bool:
    """Whether a state has some corrections. Lines change with their letters, so they are let be."""
    wanted = {key for key, x in corrections.items() if not isinstance(x, OwnLine | OwnOrder)}
    return wanted <= corrections_of(state).keys()


def _with(state: PageState, corrections: dict[str, Correction], origin: PageState) -> PageState:
    """Make the corrections of the state `origin` in another, which may have some of them."""
    new = corrections.values()
    rejected = tuple(ink for ink in state.rejected if _hash(ink) not in corrections)
    scribbles = next((x for x in new if isinstance(x, Scribbles)), state.scribbles)
    reader = state.reader or origin.reader
    corrected = with_corrections(
        replace(state, rejected=rejected, scribbles=scribbles, reader=reader),
        [x for x in new if isinstance(x, EditableLetter)],
        [x for x in new if isinstance(x, Ink)],
        origin.text_lines,
    )
    return with_lines_of(
        with_own_lines(corrected, state),
        origin,
        [x.number for x in new if isinstance(x, OwnLine)],
        any(isinstance(x, OwnOrder) for x in new),
    )


def _hash(correction: Correction) -> str:
    """Hash what the user decided. Reading and learning may change all else about a letter."""
    match correction:
        case OwnLine(typed=typed, words=words):
            return _digest(f"line {typed!a}", words)
        case OwnOrder(lines=lines):
            return _digest("order", lines)
        case Ink(box=box, coverage=coverage):
            return _digest("rejected", box, coverage.tobytes())
        case Scribbles(box=box, marks=marks):
            return _digest("scribbles", box, marks.tobytes())
    label = correction.label if correction.confirmed else ""
    pixels = correction.mask.tobytes() if correction.shaped else b""
    return _digest(f"letter {label}", correction.box, pixels)


def _digest(kind: str, boxes: object, pixels: bytes = b"") -> str:
    """Drafts hold these hashes, so what goes into them may not change."""
    return hashlib.sha256(f"{kind} {np.asarray(boxes).tolist()}".encode() + pixels).hexdigest()[:16]
