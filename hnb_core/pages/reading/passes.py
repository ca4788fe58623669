"""Read a page's lines with the fonts, let the page teach its own type, and read them again."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from hnb_core.pages.layout import Strip
from hnb_core.pages.reading.baselines import Guides
from hnb_core.pages.reading.context import CONTEXTS, Context, commonest_typeface
from hnb_core.pages.reading.foreign import LineMerits, foreign_words
from hnb_core.pages.reading.line_reader import (
    CutLine,
    MatchedLine,
    cut_strip,
    match_line,
    usual_x_height,
)
from hnb_core.pages.reading.matcher import Matcher
from hnb_core.pages.reading.own_type import learn_type
from hnb_core.pages.reading.spaces import typed_word_numbers, word_numbers
from hnb_core.pages.results import Ink
from hnb_core.priors.library import LetterPrior
from hnb_core.priors.shipped import TYPEWRITER
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box
from hnb_core.support.parallel import Workers

POOR_MERIT = 0.49
"""Below this merit a page is not in the priors' script. Worn black letter has about 0.55."""

_OWN_SHORTLIST = 6  # of the page's own priors, for each candidate
# A line is not text if its merit is too low, or if it is short and far below the usual line's.
_MIN_LINE_MERIT = 0.05
_MAX_SHORT_LINE_LENGTH = 11
_MAX_MERIT_DEFICIT = 0.27
# A page number has too few letters for good guides, so it may fit worse if its size is usual.
_MAX_PAGE_NUMBER_LENGTH = 3
_MAX_PAGE_NUMBER_SIZE_RATIO = 1.7
_MAX_PAGE_NUMBER_DEFICIT = 0.4
_MAX_LOW_MARK_TOP = 0.5  # x-heights above the baseline. A comma ends lower, and a hyphen higher.


class Found(NamedTuple):
    """A letter's ink in its strip, with its word and its context.

    A transcription may give its label and its box. For `cut_margin`, see `MatchedLine`.
    It is `foreign` if the given priors fit its whole word too poorly for that to be read.
    """

    ink: Ink
    word: int
    context: Context
    label: str | None = None
    input_box: Box | None = None
    cut_margin: float = np.inf
    foreign: bool = False


class FoundLine(NamedTuple):
    """A strip, with its guides, its letters, and its line's identifier in a transcription."""

    strip: Strip
    guides: Guides
    letters: list[Found]
    id: str = ""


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
    self_trained_priors: list[LetterPrior]
    merit: float
    unread: int = 0


def find_letters(
    strips: Sequence[Strip], fonts: Matcher, workers: Workers, *, learn: bool = True
) -> FoundText:
    """Find the letters of each strip that holds text."""
    if not strips:
        return FoundText([], [], -np.inf)
    matched = workers.map(partial(_cut_and_match, fonts, usual_x_height(strips)), strips)
    texts, usual_merit = _lines_of_text(matched)
    by_fonts = lines = [matched[i] for i in texts]
    learned = _learn(by_fonts, fonts) if learn else []
    if learned:
        own = Matcher(learned, fonts.scale.epsilon)
        lines = [_with_own_type(line, own, workers) for line in by_fonts]
    letters = [_letters(line) for line in lines]
    if learn:
        letters = _mark_foreign(letters, lines, by_fonts)
    found = [
        FoundLine(strips[i], matched[i].cut.guides, x) for i, x in zip(texts, letters, strict=True)
    ]
    return FoundText(found, learned, usual_merit, len(strips) - len(found))


def read_line(line: CutLine, matcher: Matcher) -> list[Found]:
    """Return the letters of a line by itself."""
    return _letters(match_line(line, matcher))


def _cut_and_match(fonts: Matcher, x_height: float, strip: Strip) -> MatchedLine:
    return match_line(cut_strip(strip, fonts, x_height), fonts)


def _with_own_type(line: MatchedLine, own: Matcher, workers: Workers) -> MatchedLine:
    workers.poll()
    features = line.cut.features
    merits = own.merits(features, own.costs(features, line.cut.extents), _OWN_SHORTLIST)
    return MatchedLine(line.cut, np.maximum(line.merits, merits))


def _lines_of_text(lines: Sequence[MatchedLine]) -> tuple[list[int], float]:
    """Return the numbers of the lines that hold text, and the merit of the usual one.

    Bits of an ornament or of a book's edge match far worse than the page's other lines.
    """
    lengths = np.array([len(line.path.candidates) for line in lines])
    if not lengths.any():
        return [], -np.inf
    of_lines = np.full(len(lines), -np.inf)
    for i in np.flatnonzero(lengths).tolist():
        of_lines[i] = np.average(lines[i].merits[lines[i].path], weights=lines[i].weights)
    usual = float(np.percentile(of_lines, 50, weights=lengths, method="inverted_cdf"))
    sizes = np.log([line.cut.guides.x_height for line in lines])
    usual_size = np.abs(sizes - np.median(sizes)) < np.log(_MAX_PAGE_NUMBER_SIZE_RATIO)
    is_number = (lengths <= _MAX_PAGE_NUMBER_LENGTH) & usual_size
    deficit = np.where(is_number, _MAX_PAGE_NUMBER_DEFICIT, _MAX_MERIT_DEFICIT)
    is_short = lengths <= _MAX_SHORT_LINE_LENGTH
    least = np.where(is_short, usual - deficit, 0).clip(min=_MIN_LINE_MERIT)
    return np.flatnonzero(of_lines > least).tolist(), usual


def _learn(lines: Sequence[MatchedLine], fonts: Matcher) -> list[LetterPrior]:
    letters = [
        (line.cut.lattice.inks[i], line.cut.extents[i], CONTEXTS[context])
        for line in lines
        for i, context in zip(*line.path, strict=True)
    ]
    if not letters:
        return []
    inks, extents, contexts = zip(*letters, strict=True)
    return learn_type(inks, np.array(extents), contexts, fonts)


def _letters(matched: MatchedLine) -> list[Found]:
    line, path = matched.cut, matched.path
    typed = commonest_typeface([CONTEXTS[i].typeface for i in path.contexts]) == TYPEWRITER
    spans = line.lattice.spans[path.candidates]
    words = typed_word_numbers(spans) if typed else word_numbers(spans, _false_shifts(matched))
    margins = matched.cut_margins().tolist()
    return [
        Found(line.lattice.inks[i], word, CONTEXTS[context], cut_margin=margin)
        for i, context, word, margin in zip(*path, words, margins, strict=True)
    ]


def _false_shifts(matched: MatchedLine) -> Array:
    """Return by how much the span of each comma or full stop lies too far to the right.

    The diagonal of an upright y, v or w passes for a slant. Taking that out moves a low mark
    after it so far that the gap would be taken for a space.
    """
    line, path = matched.cut, matched.path
    spans, boxes = line.lattice.spans[path.candidates], line.features.boxes[path.candidates]
    is_low = line.extents[path.candidates, 0] < _MAX_LOW_MARK_TOP
    shifts = np.zeros(len(spans))
    for i in np.flatnonzero(is_low[1:]) + 1:
        if CONTEXTS[path.contexts[i - 1]].typeface != "italic":
            printed_gap = (boxes[i, 1] - boxes[i - 1, 3]) / line.guides.x_height
            shifts[i] = max(spans[i, 0] - spans[i - 1, 1] - printed_gap, 0)
    return shifts


def _mark_foreign(
    letters: Sequence[list[Found]], lines: Sequence[MatchedLine], by_fonts: Sequence[MatchedLine]
) -> list[list[Found]]:
    """Mark the words that fit the given priors poorly, however well they fit the page's own."""
    merits = [
        LineMerits(
            np.array([x.word for x in found]),
            given.merits[line.path],
            line.weights,
            np.array([x.context.typeface == "blackletter" for x in found]),
        )
        for found, line, given in zip(letters, lines, by_fonts, strict=True)
    ]
    return [
        [x._replace(foreign=bool(foreign[x.word])) for x in found]
        for found, foreign in zip(letters, foreign_words(merits), strict=True)
    ]
