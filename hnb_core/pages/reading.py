"""Read a page's lines with the fonts, let the page teach its own type, and read them again."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from hnb_core.arrays import Array
from hnb_core.boxes import Box
from hnb_core.pages.baselines import Guides
from hnb_core.pages.context import CONTEXTS, Context, commonest_typeface
from hnb_core.pages.layout import Strip
from hnb_core.pages.line_reader import (
    CutLine,
    Path,
    choose_letters,
    cut_margins,
    cut_strip,
    match_line,
    usual_x_height,
    word_numbers,
)
from hnb_core.pages.matcher import Matcher
from hnb_core.pages.own_type import learn_type
from hnb_core.pages.results import Ink
from hnb_core.parallel import Workers
from hnb_core.priors.library import LetterPrior

_OWN_SHORTLIST = 6  # of the page's own priors, for each candidate
_LEAST_LINE_MERIT = 0.05  # A line that matches worse than this is not text.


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


def find_letters(
    strips: Sequence[Strip], fonts: Matcher, workers: Workers, *, learn: bool = True
) -> tuple[list[FoundLine], list[LetterPrior]]:
    """Return the letters of each strip that holds text, and the priors that they taught."""
    first = workers.map(partial(_cut_and_match, fonts, usual_x_height(strips)), strips)
    lines, merits = [line for line, _ in first], [merit for _, merit in first]
    paths = [*map(choose_letters, lines, merits)]
    typeface = commonest_typeface([CONTEXTS[i].typeface for path in paths for i in path.contexts])
    paths = [choose_letters(*line, typeface) for line in first]
    texts = [i for i, path in enumerate(paths) if _is_text(lines[i], merits[i], path)]
    learned = _learn([lines[i] for i in texts], [paths[i] for i in texts], fonts) if learn else []
    if learned:
        own = Matcher(learned, fonts.scale.epsilon)
        for i in texts:
            workers.poll()
            costs = own.costs(lines[i].shapes, lines[i].extents)
            merits[i] = np.maximum(merits[i], own.merits(lines[i].shapes, costs, _OWN_SHORTLIST))
            paths[i] = choose_letters(lines[i], merits[i], typeface)
    found = [
        FoundLine(strips[i], lines[i].guides, _letters(lines[i], merits[i], paths[i]))
        for i in texts
    ]
    return [line for line in found if line.letters], learned


def _cut_and_match(fonts: Matcher, x_height: float, strip: Strip) -> tuple[CutLine, Array]:
    """Return a strip's candidate letters, and their merits in each context."""
    return match_line(cut_strip(strip, fonts, x_height), fonts)


def read_line(line: CutLine, matcher: Matcher) -> list[Found]:
    """Return the letters of a line by itself, or none if it is not text."""
    line, merits = match_line(line, matcher)
    path = choose_letters(line, merits)
    return _letters(line, merits, path) if _is_text(line, merits, path) else []


def _is_text(line: CutLine, merits: Array, path: Path) -> bool:
    """Whether a line's letters fit their priors, as bits of a picture or a book's edge do not."""
    if not len(path.candidates):
        return False
    return bool(np.average(merits[path], weights=line.weights[path.candidates]) > _LEAST_LINE_MERIT)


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
