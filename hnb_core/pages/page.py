"""Find and read the letters of a page, or those near a click."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.engine.bounding.fields import EPSILON
from hnb_core.files.pixels import as_scan
from hnb_core.letters.field import ImageLike, check_rates, pixels_of
from hnb_core.letters.ink import NoInkError
from hnb_core.pages.layout import Strip
from hnb_core.pages.layout.remainder import account_for_remainder
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.reading.context import commonest_typeface
from hnb_core.pages.reading.doubt import either
from hnb_core.pages.reading.foreign import FOREIGN_DOUBT
from hnb_core.pages.reading.ink_reader import InkReader, Question
from hnb_core.pages.reading.matcher import Matcher, matcher_of
from hnb_core.pages.reading.nearby import strip_at
from hnb_core.pages.reading.options import (
    aspect_of,
    library_chooser,
    search_settings,
    transcription_of,
)
from hnb_core.pages.reading.outlines import outlined_inks
from hnb_core.pages.reading.passes import Found, FoundLine, find_letters
from hnb_core.pages.reading.strips import ink_in_input, text_line
from hnb_core.pages.results import Ink
from hnb_core.pages.state import EditableLetter, PageState, SourceFile, text_of
from hnb_core.pages.text_finding import find_known_text, find_text
from hnb_core.pages.transcriptions import Transcription
from hnb_core.priors.library import Library, LibraryLike
from hnb_core.support.boxes import Box, Mask, grow, union
from hnb_core.support.errors import InputError, catch_notes, note
from hnb_core.support.parallel import Workers
from hnb_core.support.progress import Cancel, Progress
from hnb_core.trace.settings import Strategy

_MAX_DISPUTED_SHARE = 0.6  # of a transcription's labels. With more, it may be another page's.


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
    by: str | None = None,
    bounds: str | None = None,
    strategy: Strategy | None = None,
    m: int | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    max_cycles: int | None = None,
) -> PageState:
    """Find and read every letter of a page.

    Parameters
    ----------
    image, alphabet, priors, typeface, epsilon, page, field
        As for `letter_problem`.
    text : path, optional
        The page's lines with their transcription, as PAGE XML, ALTO or hOCR, or as plain text
        with one line for each printed line. The letters then take their labels from it, and
        their boxes too if it has glyphs.
    aspect : float, optional
        The height of a pixel over its width. By default it is what the file says, or else 1.
    scheduler : str, optional
        The address of a dask.distributed scheduler. By default this machine's cores are used.
    progress : function, optional
        Called as ``progress(done, total)`` with numbers of lines, on the caller's thread.
    cancel : function, optional
        Polled after each line. If it returns True, `concurrent.futures.CancelledError` is raised.
    by, bounds, strategy, m, alpha, beta, max_cycles : optional
        With any of these, a `Search` chooses the class of each letter, which is slower.

    Raises
    ------
    InputError
        If the page is blank or unusable.
    """
    library_for = library_chooser(alphabet, typeface, priors)

    def matcher_for(strips: Sequence[Strip]) -> Matcher:
        return matcher_of(library_for(strips), epsilon)

    workers = Workers(scheduler, progress, cancel)
    settings = {"by": by, "bounds": bounds, "strategy": strategy, "m": m}
    settings = search_settings(settings | {"alpha": alpha, "beta": beta, "max_cycles": max_cycles})
    with catch_notes() as warnings:
        scan = as_scan(pixels_of(image, page))
        rates, aspect = check_rates(field, scan), aspect_of(image, page, aspect)
        if text is None:
            source = None
            layout, found = find_text(scan, rates, aspect, matcher_for, workers)
        else:
            text = transcription_of(text, image, page, scan)
            source = SourceFile(text.path.name, text.data, text.page) if text.data else None
            layout, found = find_known_text(scan, rates, aspect, text, matcher_for, workers)
        library = library_for(layout.strips)
        if found.self_trained_priors:
            library = Library((*library.priors, *found.self_trained_priors), library.sources)
        reader = InkReader(scan, library, layout.upright, epsilon, field, settings)
        result = _state(found.lines, reader, workers, layout.ink, text is not None)
        if not result.letters:
            raise NoInkError("no ink on the page has the shape of a printed letter")
        if text is not None and np.mean([x.gap < 0 for x in result.letters]) > _MAX_DISPUTED_SHARE:
            note("most letters do not look like their labels: is the transcription of this page?")
        remainder = account_for_remainder(layout)
        remainder[result.ink] = 0  # The text's outline reaches beyond the layout's ink.
    for warning in warnings:
        note(warning)
    return replace(
        result,
        remainder=remainder,
        self_trained_priors=tuple(found.self_trained_priors),
        warnings=tuple(warnings),
        source=source,
    )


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
) -> PageState:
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
    library_for = library_chooser(alphabet, typeface, priors)
    rates, aspect = check_rates(field, scan), aspect_of(image, page, aspect)
    strip, upright = strip_at(scan, rates, aspect, int(point[0]), int(point[1]))
    library = library_for([strip])
    lines = find_letters([strip], matcher_of(library, epsilon), Workers(), learn=False).lines
    return _state(lines, InkReader(scan, library, upright, epsilon, field), Workers())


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
    index = near.index_at(point)
    if index is None:
        raise NoInkError(f"no ink: there is no letter at ({int(point[0])}, {int(point[1])})")
    return near.letters[index].box


def _state(
    lines: Sequence[FoundLine],
    reader: InkReader,
    workers: Workers,
    text_ink: Mask | None = None,
    transcribed: bool = False,
) -> PageState:
    """Take the letters that were found back to the input, and give the answer for each."""
    lines, upright = [line for line in lines if line.letters], reader.upright
    inks = [_ink_of(x, line.strip, upright) for line in lines for x in line.letters]
    if reader.field is None:  # A user's own field has its outline already.
        inks, text_ink = outlined_inks(reader.scan, inks, text_ink)
    letters: list[EditableLetter] = []
    text_lines = []
    for number, (strip, guides, found, name) in enumerate(lines):
        workers.poll()
        line = text_line(strip, guides, np.array([x.ink.box for x in found]), upright)
        questions = [
            Question(inks[index], line, number, x.word, x.context, x.label, x.cut_margin)
            for index, x in enumerate(found, len(letters))
        ]
        answers = [
            EditableLetter.of(
                answer,
                transcribed=transcribed,
                doubt=either(answer.doubt, FOREIGN_DOUBT) if x.foreign else answer.doubt,
            )
            for x, answer in zip(found, reader.answer(questions), strict=True)
        ]
        letters += answers
        text_lines.append(replace(line, id=name, aligned=text_of(answers)) if name else line)
    typeface = commonest_typeface([letter.typeface for letter in letters])
    shape = upright.input_shape
    return PageState(shape, letters, text_lines, text_ink, reader=reader, typeface=typeface)


def _ink_of(letter: Found, strip: Strip, upright: Upright) -> Ink:
    """Return a letter's ink in the input, in a box that holds any that was given for it."""
    ink = ink_in_input(letter.ink, strip.frame, upright)
    box = grow(union(letter.input_box or ink.box, ink.box), 0, upright.input_shape)
    return Ink(box, ink.drawn_in(box))
