"""Find and read the letters of a page, or those near a click."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.engine.bounding.fields import EPSILON
from hnb_core.files.pixels import as_scan
from hnb_core.letters.field import ImageLike, check_rates, pixels_of
from hnb_core.letters.ink import NoInkError
from hnb_core.letters.problem import LetterProblem
from hnb_core.pages.layout import Layout, find_layout
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.reading.context import commonest_typeface
from hnb_core.pages.reading.ink_reader import InkReader, Question
from hnb_core.pages.reading.matcher import Matcher, matcher_of
from hnb_core.pages.reading.nearby import NEAR, distance, strip_at
from hnb_core.pages.reading.options import aspect_of, library_of, search_settings, transcribed_lines
from hnb_core.pages.reading.passes import POOR_MERIT, FoundLine, FoundText, find_letters
from hnb_core.pages.reading.strips import ink_in_input, text_line
from hnb_core.pages.reading.transcribed import find_transcribed_letters
from hnb_core.pages.results import Ink, PageLetter, TextLine
from hnb_core.pages.transcriptions import Transcription
from hnb_core.priors.library import LetterPrior, Library, LibraryLike
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, Mask, grow, size_of, union, window
from hnb_core.support.errors import InputError, catch_notes, note
from hnb_core.support.parallel import Workers
from hnb_core.support.progress import Cancel, Progress

_CLEARLY_BETTER = 0.05  # in merit, for a page to be turned
_MOST_DISPUTED = 0.6  # of a transcription's labels


@dataclass(frozen=True, eq=False)
class Page:
    """What was read on a page.

    Attributes
    ----------
    shape
        The page's rows and columns.
    letters, text_lines
        In reading order.
    ink
        All ink of the text, read or not. It is None if only part of the page was looked at.
    reader
        What read the letters. Its library holds the `learned` priors too.
    typeface
        That of most letters.
    learned
        The priors that the page taught itself.
    warnings
        What was left out or is not to be trusted, and why.
    """

    shape: tuple[int, ...]
    letters: list[PageLetter] = field(repr=False)
    text_lines: list[TextLine] = field(repr=False)
    ink: Mask | None = field(repr=False)
    reader: InkReader = field(repr=False)
    typeface: str = ""
    learned: tuple[LetterPrior, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = ()

    def problem(self, index: int) -> LetterProblem:
        """Return the very problem whose answer is ``letters[index]``."""
        letter = self.letters[index]
        return self.reader.problem(letter, self.text_lines[letter.line])

    def labels(self) -> Array:
        """Return an image in which the mask of ``letters[i]`` is i + 1, and the rest 0."""
        labels = np.zeros(self.shape, np.uint16 if len(self.letters) < 2**16 else np.uint32)
        for number, letter in enumerate(self.letters, 1):
            labels[window(letter.box)][letter.mask] = number
        return labels

    def lines(self) -> list[list[PageLetter]]:
        """Return the letters of each line."""
        lines: dict[int, list[PageLetter]] = {}
        for letter in self.letters:
            lines.setdefault(letter.line, []).append(letter)
        return list(lines.values())

    def unread(self) -> Mask:
        """Return the ink of the text that no letter claims."""
        unread = np.zeros(self.shape, bool) if self.ink is None else self.ink.copy()
        for letter in self.letters:
            unread[window(letter.box)] &= ~(letter.ink | letter.mask)
        return unread

    def letter_at(self, point: Sequence[float]) -> int | None:
        """Return the index of the letter at or just beside a point (row, column), if any."""
        near = [
            (away, index)
            for index, letter in enumerate(self.letters)
            if (away := distance(letter.box, *point))[0] <= NEAR * size_of(letter.box)[0]
        ]
        return min(near)[1] if near else None


def read_page(
    image: ImageLike,
    alphabet: str = "all",
    *,
    priors: LibraryLike = None,
    typeface: str = "auto",
    text: Transcription | str | PathLike[str] | None = None,
    epsilon: float = EPSILON,
    page: int = 0,
    aspect: float | None = None,
    field: ArrayLike | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **settings: Any,
) -> Page:
    """Find and read every letter of a page.

    Parameters
    ----------
    image, alphabet, priors, typeface, epsilon, page, field
        As for `letter_problem`.
    text : path, optional
        The page's lines with their transcription, as PAGE XML, ALTO or hOCR. The letters then
        take their labels from it, and their boxes too if it has glyphs.
    aspect : float, optional
        The height of a pixel over its width. By default it is what the file says, or else 1.
    scheduler : str, optional
        The address of a dask.distributed scheduler. By default this machine's cores are used.
    progress : function, optional
        Called as ``progress(done, total)`` with numbers of lines, on the caller's thread.
    cancel : function, optional
        Polled after each line. If it returns True, `concurrent.futures.CancelledError` is raised.
    **settings
        Keywords of `Search`, and `max_cycles`, for each letter.

    Raises
    ------
    InputError
        If the page is blank or unusable.
    """
    fonts = library_of(alphabet, typeface, priors)
    matcher = matcher_of(fonts, epsilon)
    workers = Workers(scheduler, progress, cancel)
    with catch_notes() as warnings:
        scan = as_scan(pixels_of(image, page))
        rates, aspect = check_rates(field, scan), aspect_of(image, page, aspect)
        if text is None:
            layout, found = _find_text(scan, rates, aspect, matcher, workers)
        else:
            segments = transcribed_lines(text, page, scan)
            layout = find_layout(scan, rates, aspect=aspect, lines=segments)
            found = find_transcribed_letters(layout, segments, matcher, workers)
        library = (
            Library((*fonts.priors, *found.learned), fonts.sources) if found.learned else fonts
        )
        reader = InkReader(scan, library, epsilon, layout.upright, field, search_settings(settings))
        result = _page(found.lines, reader, layout.upright, workers)
        if not result.letters:
            raise NoInkError("no ink on the page has the shape of a printed letter")
        if text is not None and np.mean([x.gap < 0 for x in result.letters]) > _MOST_DISPUTED:
            note("most letters do not look like their labels: is the transcription of this page?")
    for warning in warnings:
        note(warning)
    return replace(result, ink=layout.ink, learned=tuple(found.learned), warnings=tuple(warnings))


def read_near(
    image: ImageLike,
    point: Sequence[float],
    alphabet: str = "all",
    *,
    priors: LibraryLike = None,
    typeface: str = "auto",
    epsilon: float = EPSILON,
    page: int = 0,
    aspect: float | None = None,
    field: ArrayLike | None = None,
) -> Page:
    """Read the stretch of a line that lies under a point (row, column), looking only round it.

    The other arguments are those of `read_page`. So short a text teaches no priors.

    Raises
    ------
    InputError
        If the point is outside the image, or no line is there.
    """
    lazy = hasattr(image, "shape") and not isinstance(image, np.ndarray)
    scan: Any = image if lazy else pixels_of(image, page)
    if len(point) != 2 or not all(0 <= point[i] < scan.shape[i] for i in range(2)):
        raise InputError(f"the point {tuple(point)} is not a row and a column of the image")
    library = library_of(alphabet, typeface, priors)
    rates, aspect = check_rates(field, scan), aspect_of(image, page, aspect)
    strip, upright = strip_at(scan, rates, aspect, int(point[0]), int(point[1]))
    lines = find_letters([strip], matcher_of(library, epsilon), Workers(), learn=False).lines
    return _page(lines, InkReader(scan, library, epsilon, upright, field), upright, Workers())


def find_box(
    image: ImageLike, point: Sequence[float], *, priors: LibraryLike = None, page: int = 0
) -> Box:
    """Return the box of the letter at a point (row, column), looking only round it.

    Touching letters are cut apart, and broken ones joined, as by `read_page`.

    Raises
    ------
    InputError
        If the point is outside the image, or no letter is there.
    """
    near = read_near(image, point, priors=priors, page=page)
    index = near.letter_at(point)
    if index is None:
        raise NoInkError(f"no ink: there is no letter at ({int(point[0])}, {int(point[1])})")
    return near.letters[index].box


def _page(
    lines: Sequence[FoundLine], reader: InkReader, upright: Upright, workers: Workers
) -> Page:
    """Take the letters that were found back to the input, and give the answer for each."""
    letters, text_lines = [], []
    for number, (strip, guides, found) in enumerate(line for line in lines if line.letters):
        workers.poll()
        line = text_line(strip, guides, np.array([x.ink.box for x in found]), upright)
        text_lines.append(line)
        questions = []
        for x in found:
            ink = ink_in_input(x.ink, strip.frame, upright)
            if x.input_box:
                box = grow(union(x.input_box, ink.box), 0, upright.input_shape)
                ink = Ink(box, ink.drawn_in(box))
            questions.append(Question(ink, line, number, x.word, x.context, x.label, x.cut_margin))
        letters += reader.answer(questions)
    typeface = commonest_typeface([letter.typeface for letter in letters])
    return Page(reader.scan.shape[:2], letters, text_lines, None, reader, typeface)


def _find_text(
    scan: Array, rates: Array | None, aspect: float, fonts: Matcher, workers: Workers
) -> tuple[Layout, FoundText]:
    """Lay a page out and find its letters. If they fit poorly, try it another way up."""

    def attempt(turns: int | None) -> tuple[Layout, FoundText, list[str]]:
        with catch_notes() as notes:
            layout = find_layout(scan, rates, aspect=aspect, turns=turns)
        return layout, find_letters(layout.strips, fonts, workers), notes

    layout, found, notes = attempt(None)
    if found.merit < POOR_MERIT:
        for turns in sorted({0, (layout.upright.turns + 2) % 4} - {layout.upright.turns}):
            if (other := attempt(turns))[1].merit > max(found.merit + _CLEARLY_BETTER, POOR_MERIT):
                layout, found, notes = other
    for text in notes:
        note(text)
    if found.merit < POOR_MERIT:
        note(
            "no prior fits this print well, so many letters will be wrong: it may be handwriting, "
            "another script, a mirror image, or a typeface that needs priors of its own"
        )
    if found.unread:
        lines = "line" if found.unread == 1 else "lines"
        note(f"the ink of {found.unread} {lines} fits no prior, and is left unread")
    return layout, found
