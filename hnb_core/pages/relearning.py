"""Learn a book's type from a user's corrections, and read the other letters again with it."""

from dataclasses import replace
from typing import NamedTuple

from hnb_core.errors import InputError
from hnb_core.pages.corrections import updated
from hnb_core.pages.ink_reader import InkReader
from hnb_core.pages.page_priors import fingerprint
from hnb_core.pages.state import EditableLetter, PageState
from hnb_core.priors.learning import learn_priors
from hnb_core.priors.library import LetterPrior, Library
from hnb_core.progress import Progress

_TRUSTED = 0.1  # A letter that is less doubtful than this is learned from too.
_PER_CLASS = 3


class Lesson(NamedTuple):
    """What corrections taught.

    Attributes
    ----------
    library
        The book's priors, of which this page gave those in `learned`.
    readings
        For each unconfirmed letter, how it reads with them.
    """

    library: Library
    learned: tuple[LetterPrior, ...]
    readings: dict[EditableLetter, EditableLetter]


def lesson_of(
    state: PageState, reader: InkReader, base: Library | None, progress: Progress | None = None
) -> Lesson:
    """Learn priors from a page's settled letters, and add them to a book's.

    Parameters
    ----------
    state, reader
        The page, and what reads its ink.
    base
        The book's priors so far. By default, those that the page was read with. What this page
        added to them at an earlier time is dropped, so that a slip can be put right.
    progress
        See `hnb_core.progress`.

    Raises
    ------
    InputError
        If no letter is confirmed or transcribed.
    """
    settled = [x for x in state.letters if x.confirmed or (x.transcribed and x.doubt < _TRUSTED)]
    if not settled:
        raise InputError("there is nothing to learn from yet: label or confirm some letters first")
    base = base or reader.library
    stale = {*state.learned, *map(fingerprint, state.taught)}
    kept = [prior for prior in base.priors if fingerprint(prior) not in stale]
    glyphs = [reader.glyph(x, state.text_lines[x.line]) for x in settled if x.ink.any()]
    learned = learn_priors(glyphs, _PER_CLASS, progress=progress)
    library = Library((*kept, *learned), base.sources)
    with_taught = replace(reader, library=Library((*library.priors, *state.taught)))
    return Lesson(library, tuple(learned), _read_again(state, with_taught))


def _read_again(state: PageState, reader: InkReader) -> dict[EditableLetter, EditableLetter]:
    """Read the unconfirmed letters. A transcribed one keeps its label, and gets a new doubt."""
    readings = {}
    for transcribed in (False, True):
        letters = [x for x in state.letters if x.transcribed == transcribed and not x.confirmed]
        letters = [letter for letter in letters if letter.ink.any()]
        again = reader.read_again(letters, state.text_lines, keep_labels=transcribed)
        for old, new in zip(letters, again, strict=True):
            readings[old] = updated(old, EditableLetter.of(new))
    return readings


def with_lesson(state: PageState, lesson: Lesson) -> PageState:
    """Return a state with the lesson's priors, and its readings of the letters still there."""
    return replace(
        state,
        letters=tuple(lesson.readings.get(letter, letter) for letter in state.letters),
        library=Library((*lesson.library.priors, *state.taught)),
        learned=tuple(map(fingerprint, lesson.learned)),
    )
