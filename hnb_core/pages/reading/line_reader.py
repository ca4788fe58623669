"""Read one line: cut it finely, match each candidate letter, and take the best path."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hnb_core.pages.layout import Strip
from hnb_core.pages.reading.baselines import Guides, guides_from_ink, guides_from_letters
from hnb_core.pages.reading.best_path import best_path, shortfalls
from hnb_core.pages.reading.context import CONTEXTS, transition_costs
from hnb_core.pages.reading.cuts import cut_line
from hnb_core.pages.reading.lattice import SPACE, TOUCH, Lattice, candidates, undivided
from hnb_core.pages.reading.matcher import USUAL_FIT, Matcher
from hnb_core.pages.reading.shapes import Shapes, describe
from hnb_core.pages.reading.strips import strip_ink
from hnb_core.pages.results import HALF, Ink
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import window

_SHORTLIST = 12  # priors whose evidence is found for each candidate
_HOPELESS = 0.3  # by which the best path through a candidate falls short, going by P(H) alone
_CAPITAL_HEIGHT = 1.45  # x-heights
_OTHER_CUT = 0.15  # x-heights: half of the least distance between two cuts that differ
_THINNEST_SPACE = 0.12  # x-heights beyond the usual gap between two letters
_SPACE_PERCENTILE = 90  # The widest fifth of a line's gaps are spaces: this is their median.
_LONG_LINE = 12  # gaps. A line with fewer may be a single word, with no space to measure.

# A candidate scores its weight times its merit, less these costs.
_LEAST_MERIT = -0.15  # Ink that matches worse than this is left unread.
_LETTER_COST = 0.03  # r and n must not beat m
_TOUCH_COST = 0.025  # for a letter that is cut from another at all
_CUT_COST = 0.14  # for each x-height of ink that is cut through
_GAP_COST = 0.3  # for each x-height of gap within a letter
_PART_COST = 0.01  # for each part of a letter that touches no other
_STRAY_DOT_COST = 0.08  # for a dot that is left unread: m must not beat i and n
_RARE_TYPEFACE_COST = 0.01  # for each letter that is not in the page's typeface
_LINE_END_BONUS = 0.04  # for punctuation there: a hyphen must not be read as a letter
_CUT_PUNCTUATION_COST = 0.06  # 0 must not be read as two brackets

_PUNCTUATION = np.array([context.expected == "punctuation" for context in CONTEXTS])


class CutLine(NamedTuple):
    """A line's candidate letters, in the coordinates of its strip.

    Attributes
    ----------
    extents
        Each candidate's place on the line, as in `LetterPrior`.
    weights
        Its ink over that in an x-height's length of the line: about 1 for an n.
    """

    lattice: Lattice
    shapes: Shapes
    guides: Guides
    extents: Array
    weights: Array


class Path(NamedTuple):
    """The candidates that were chosen as a line's letters, and their numbers in `CONTEXTS`."""

    candidates: Array
    contexts: Array


def usual_x_height(strips: Sequence[Strip]) -> float:
    """Return roughly the x-height of most of a page's text, on the upright page."""
    heights = [len(piece.mask) * strip.frame.step for strip in strips for piece in strip.pieces]
    return float(np.percentile(heights, 30, weights=heights, method="inverted_cdf"))


def cut_strip(strip: Strip, matcher: Matcher, usual_x_height: float) -> CutLine:
    """Find a line's guides and its candidate letters."""
    coverage = strip_ink(strip).coverage
    ink = coverage > HALF
    pieces = [Ink(piece.box, coverage[window(piece.box)] * piece.mask) for piece in strip.pieces]
    rough = guides_from_ink(ink)
    fragments = cut_line(coverage, pieces, rough)
    if strip.initial:
        lattice = undivided(fragments, coverage)
    else:
        lattice = candidates(fragments, coverage, rough.x_height)
    shapes = describe(lattice.inks, matcher.scale)
    length = np.ptp(fragments.spans[~fragments.is_mark], axis=1).sum() + 0.1
    weights = shapes.areas * length / ink.sum()
    line = CutLine(lattice, shapes, rough, rough.extents(shapes.boxes), weights)
    if strip.initial:
        guides = rough._replace(known=False)
    else:
        guides = _fitted_guides(line, matcher, usual_x_height / strip.frame.step)
    return line._replace(guides=guides, extents=guides.extents(shapes.boxes))


def match_line(line: CutLine, matcher: Matcher) -> tuple[CutLine, Array]:
    """Return a line without its hopeless candidates, and the merits of the rest in each context."""
    costs = matcher.costs(line.shapes, line.extents)
    rough = scores_of(line, USUAL_FIT - costs.min(axis=1, keepdims=True))
    short = shortfalls(line.lattice, rough[:, 0])
    kept = np.flatnonzero(short <= short.min() + _HOPELESS)
    lattice, shapes = line.lattice.take(kept), line.shapes.take(kept)
    line = CutLine(lattice, shapes, line.guides, line.extents[kept], line.weights[kept])
    return line, matcher.merits(shapes, costs[kept], _SHORTLIST)


def scores_of(line: CutLine, merits: Array) -> Array:
    """Return what each candidate adds to a path, for each of its merits."""
    lattice = line.lattice
    costs = _CUT_COST * lattice.severed + _GAP_COST * lattice.gaps + _PART_COST * lattice.parts
    costs += (
        _LETTER_COST
        + _TOUCH_COST * (lattice.severed > TOUCH)
        - _STRAY_DOT_COST * lattice.dots.clip(max=1)
    )
    return line.weights[:, None] * (merits - _LEAST_MERIT) - costs[:, None]


def choose_letters(line: CutLine, merits: Array, typeface: str = "") -> Path:
    """Return the best path through a line, on a page that is mostly in one typeface."""
    rare = np.array([bool(typeface) and context.typeface != typeface for context in CONTEXTS])
    scores = scores_of(line, merits) - _RARE_TYPEFACE_COST * rare
    scores[np.ix_(line.lattice.stops == len(line.lattice.spaced), _PUNCTUATION)] += _LINE_END_BONUS
    scores[np.ix_(line.lattice.severed > TOUCH, _PUNCTUATION)] -= _CUT_PUNCTUATION_COST
    return Path(*best_path(line.lattice, scores, transition_costs()))


def cut_margins(line: CutLine, merits: Array, path: Path) -> Array:
    """Return each chosen letter's lead over the best path that cuts its ink otherwise."""
    short, spans = shortfalls(line.lattice, scores_of(line, merits).max(axis=1)), line.lattice.spans
    own = spans[path.candidates, None]
    shared = np.minimum(own[..., 1], spans[:, 1]) - np.maximum(own[..., 0], spans[:, 0])
    otherwise = (shared > _OTHER_CUT) & (np.abs(own - spans).max(axis=2) > 2 * _OTHER_CUT)
    margins: Array = np.where(otherwise, short, np.inf).min(axis=1) - short[path.candidates]
    return margins


def word_numbers(line: CutLine, path: Path) -> list[int]:
    """Number the words of a path. A space is a gap that is wider than the line's usual one.

    Printers often squeezed the spaces to make a long line fit. In such a line the threshold drops
    to halfway between the usual gap and the line's typical space.
    """
    spans = line.lattice.spans[path.candidates]
    gaps = spans[1:, 0] - np.maximum.accumulate(spans[:-1, 1])
    if not len(gaps):
        return [0] * len(spans)
    usual = np.median(gaps) if len(gaps) > 3 else min(gaps.min(), SPACE)
    excess, threshold = gaps - usual, SPACE
    if len(gaps) >= _LONG_LINE:
        typical_space = np.percentile(excess, _SPACE_PERCENTILE)
        threshold = np.clip(typical_space / 2, _THINNEST_SPACE, SPACE)
    return [0, *np.cumsum(excess > threshold).tolist()]


def _fitted_guides(line: CutLine, matcher: Matcher, usual_x_height: float) -> Guides:
    """Match the line's uncut letters, and move the guides to where their priors have them.

    The densest band of ink is the x-height, or the height of capitals. A line of a few letters
    may have neither, so the page's usual x-height is tried too.
    """
    rough, lattice = line.guides, line.lattice
    whole = np.flatnonzero(lattice.severed <= np.percentile(lattice.severed, 20))
    shapes = line.shapes.take(whole)
    x_heights = [rough.x_height, rough.x_height / _CAPITAL_HEIGHT]
    if abs(np.log(usual_x_height / np.array(x_heights))).min() > 0.1:
        x_heights.append(usual_x_height)
    trials = []
    for x_height in x_heights:
        costs = matcher.costs(shapes, Guides(rough.baseline, x_height).extents(shapes.boxes))
        merits, priors = np.full((len(line.weights), 1), -1e3), np.zeros(len(line.weights), int)
        merits[whole, 0], priors[whole] = 1 - costs.min(axis=1), costs.argmin(axis=1)
        scores = scores_of(line, merits)
        chosen = best_path(lattice, scores, np.zeros((2, 1, 1)))[0]
        trials.append((scores[chosen].sum(), x_height, chosen, priors[chosen], merits[chosen, 0]))
    _, x_height, chosen, priors, merits = max(trials, key=lambda trial: trial[0])
    good = merits >= np.percentile(merits, 25) if len(merits) > 8 else slice(None)
    return guides_from_letters(
        Guides(rough.baseline, x_height),
        line.shapes.boxes[chosen[good]],
        matcher.extents[priors[good]],
    )
