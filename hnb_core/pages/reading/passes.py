"""Read a page's lines with the fonts, let the page teach its own type, and read them again."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from hnb_core.pages.layout import Strip
from hnb_core.pages.reading.baselines import Guides
from hnb_core.pages.reading.context import CONTEXTS, Context, commonest_typeface
from hnb_core.pages.reading.line_reader import (
    CutLine,
    Path,
    choose_letters,
    cut_margins,
    cut_strip,
    match_line,
    usual_x_height,
    word_numbers,
)
from hnb_core.pages.reading.matcher import Matcher
from hnb_core.pages.reading.own_type import learn_type
from hnb_core.pages.results import Ink
from hnb_core.priors.library import LetterPrior
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box
from hnb_core.support.parallel import Workers

POOR_MERIT = 0.49
"""Below this merit a page is not in the priors' script. Worn black letter has about 0.55."""

_OWN_SHORTLIST = 6  # of the page's own priors, for each candidate
# The page's priors fit better than fonts. Without this, a letter that is too rare to be learned
# would be cut into ones that were, as an m into n and i.
_OWN_HANDICAP = 0.06
_LEAST_MERIT = 0.05  # A line that matches worse than this is not text,
_SHORT_LINE = 12  # nor is one of fewer letters than this
_ODD_LINE = 0.27  # that matches worse than the usual line by this much.
_PAGE_NUMBER = 3  # So few letters, as in a page number, give poor guides.
_USUAL_SIZE = 1.7  # If they are within this factor of the usual size,
_ODD_PAGE_NUMBER = 0.4  # they may match worse by this much.


class Found(NamedTuple):
    """A letter's ink in its strip, with its word and its context.

    A transcription may give its label and its box. For `cut_margin`, see `cut_margins`.
    """

    ink: Ink
    word: int
    context: Context
    label: str | None = None
    input_box: Box | None = None
    cut_margin: float = np.inf


class FoundLine(NamedTuple):
    """A strip, with its guides and its letters."""

    strip: Strip
    guides: Guides
    letters: list[Found]


class FoundText(NamedTuple):
    """A page's lines of text, the priors that they taught, and what was left out.

    Attributes
    ----------
    merit
        That of the usual line under the priors that were given: see `POOR_MERIT`.
        It is NaN if the text was given.
    unread
        The number of the layout's strips that hold no text.
    """

    lines: list[FoundLine]
    learned: list[LetterPrior]
    merit: float
    unread: int = 0


def find_letters(
    strips: Sequence[Strip], fonts: Matcher, workers: Workers, *, learn: bool = True
) -> FoundText:
    """Find the letters of each strip that holds text."""
    if not strips:
        return FoundText([], [], -np.inf)
    matched = workers.map(partial(_cut_and_match, fonts, usual_x_height(strips)), strips)
    lines, merits = [line for line, _ in matched], [merit for _, merit in matched]
    contexts = [CONTEXTS[i] for pair in matched for i in choose_letters(*pair).contexts]
    typeface = commonest_typeface([context.typeface for context in contexts])
    paths = [choose_letters(*pair, typeface) for pair in matched]
    texts, usual_merit = _lines_of_text(lines, merits, paths)

    learned = _learn([lines[i] for i in texts], [paths[i] for i in texts], fonts) if learn else []
    if learned:
        own = Matcher(learned, fonts.scale.epsilon)
        for i in texts:
            workers.poll()
            costs = own.costs(lines[i].shapes, lines[i].extents)
            of_own = own.merits(lines[i].shapes, costs, _OWN_SHORTLIST)
            merits[i] = np.maximum(merits[i], of_own - _OWN_HANDICAP)
            paths[i] = choose_letters(lines[i], merits[i], typeface)
    found = [
        FoundLine(strips[i], lines[i].guides, _letters(lines[i], merits[i], paths[i]))
        for i in texts
    ]
    return FoundText(found, learned, usual_merit, len(strips) - len(found))


def read_line(line: CutLine, matcher: Matcher) -> list[Found]:
    """Return the letters of a line by itself."""
    line, merits = match_line(line, matcher)
    return _letters(line, merits, choose_letters(line, merits))


def _cut_and_match(fonts: Matcher, x_height: float, strip: Strip) -> tuple[CutLine, Array]:
    return match_line(cut_strip(strip, fonts, x_height), fonts)


def _lines_of_text(
    lines: Sequence[CutLine], merits: Sequence[Array], paths: Sequence[Path]
) -> tuple[list[int], float]:
    """Return the numbers of the lines that hold text, and the merit of the usual one.

    Bits of an ornament or of a book's edge match far worse than the page's other lines.
    """
    lengths = np.array([len(path.candidates) for path in paths])
    if not lengths.any():
        return [], -np.inf
    of_lines = np.full(len(lines), -np.inf)
    for i in np.flatnonzero(lengths).tolist():
        of_lines[i] = np.average(merits[i][paths[i]], weights=lines[i].weights[paths[i].candidates])
    usual = float(np.percentile(of_lines, 50, weights=lengths, method="inverted_cdf"))
    sizes = np.log([line.guides.x_height for line in lines])
    usual_size = np.abs(sizes - np.median(sizes)) < np.log(_USUAL_SIZE)
    odd = np.where((lengths <= _PAGE_NUMBER) & usual_size, _ODD_PAGE_NUMBER, _ODD_LINE)
    least = np.where(lengths < _SHORT_LINE, usual - odd, 0).clip(min=_LEAST_MERIT)
    return np.flatnonzero(of_lines > least).tolist(), usual


def _learn(lines: Sequence[CutLine], paths: Sequence[Path], fonts: Matcher) -> list[LetterPrior]:
    letters = [
        (line.lattice.inks[i], line.extents[i], CONTEXTS[context])
        for line, path in zip(lines, paths, strict=True)
        for i, context in zip(*path, strict=True)
    ]
    if not letters:
        return []
    inks, extents, contexts = zip(*letters, strict=True)
    return learn_type(inks, np.array(extents), contexts, fonts)


def _letters(line: CutLine, merits: Array, path: Path) -> list[Found]:
    words, margins = word_numbers(line, path), cut_margins(line, merits, path).tolist()
    return [
        Found(line.lattice.inks[i], word, CONTEXTS[context], cut_margin=margin)
        for i, context, word, margin in zip(*path, words, margins, strict=True)
    ]
