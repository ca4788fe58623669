"""Read one line: cut it finely, match each candidate letter, and take the best path."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hnb_core.pages.layout import Strip
from hnb_core.pages.reading.baselines import Guides, guides_from_ink, guides_from_letters
from hnb_core.pages.reading.best_path import best_path, shortfalls
from hnb_core.pages.reading.context import CONTEXTS, transition_costs
from hnb_core.pages.reading.cuts import cut_line
from hnb_core.pages.reading.features import InkFeatures, describe
from hnb_core.pages.reading.lattice import Lattice, candidates, undivided
from hnb_core.pages.reading.matcher import USUAL_FIT, Matcher
from hnb_core.pages.reading.strips import strip_ink
from hnb_core.pages.reading.weights import WEIGHTS
from hnb_core.pages.results import HALF, Ink
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import window

_SHORTLIST = 12  # priors whose evidence is found for each candidate
# A candidate is dropped if, by the outlines alone, its best path falls short by more than this.
_MAX_SHORTFALL = 0.3
_X_HEIGHT_PERCENTILE = 30  # of the heights of a page's pieces of ink
_CAPITAL_HEIGHT = 1.45  # x-heights
_MIN_X_HEIGHT_CHANGE = 0.1  # as a log ratio, for another x-height to be worth trying
_UNCUT_PERCENTILE = 20  # The guides are fitted to the candidates that were cut the least,
_POOR_PERCENTILE, _MIN_LETTERS_TO_DROP = 25, 9  # less the poorest if there are enough.
_MIN_CUT_CHANGE = 0.3  # x-heights between two cuts that differ

_PUNCTUATION = np.array([context.expected == "punctuation" for context in CONTEXTS])


class CutLine(NamedTuple):
    """A line's candidate letters, in the coordinates of its strip.

    Attributes
    ----------
    extents
        Each candidate's place on the line, as in `LetterPrior`.
    areas
        Its ink over that in an x-height's length of the line: about 1 for an n.
    """

    lattice: Lattice
    features: InkFeatures
    guides: Guides
    extents: Array
    areas: Array


class Path(NamedTuple):
    """The candidates that were chosen as a line's letters, and their numbers in `CONTEXTS`."""

    candidates: Array
    contexts: Array


@dataclass(frozen=True, eq=False)
class MatchedLine:
    """A line's candidate letters, and the merit of each (row) in each of `CONTEXTS` (column)."""

    cut: CutLine
    merits: Array

    @cached_property
    def path(self) -> Path:
        """The best path through the line."""
        lattice, scores = self.cut.lattice, scores_of(self.cut, self.merits)
        ends_line = lattice.stops == len(lattice.spaced)
        scores[np.ix_(ends_line, _PUNCTUATION)] += WEIGHTS.line_end_bonus
        return Path(*best_path(lattice, scores, transition_costs()))

    @property
    def weights(self) -> Array:
        """The `areas` of the letters on the path."""
        return self.cut.areas[self.path.candidates]

    def cut_margins(self) -> Array:
        """Return each chosen letter's lead over the best path that cuts its ink otherwise."""
        spans, chosen = self.cut.lattice.spans, self.path.candidates
        short = shortfalls(self.cut.lattice, scores_of(self.cut, self.merits).max(axis=1))
        own = spans[chosen, None]
        shared = np.minimum(own[..., 1], spans[:, 1]) - np.maximum(own[..., 0], spans[:, 0])
        differs = np.abs(own - spans).max(axis=2) > _MIN_CUT_CHANGE
        is_rival = differs & (2 * shared > _MIN_CUT_CHANGE)
        margins: Array = np.where(is_rival, short, np.inf).min(axis=1) - short[chosen]
        return margins


def usual_x_height(strips: Sequence[Strip]) -> float:
    """Return roughly the x-height of most of a page's text, on the upright page."""
    heights = [len(piece.mask) * strip.frame.step for strip in strips for piece in strip.pieces]
    return float(
        np.percentile(heights, _X_HEIGHT_PERCENTILE, weights=heights, method="inverted_cdf")
    )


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
    features = describe(lattice.inks, matcher.scale)
    length = np.ptp(fragments.spans[~fragments.is_mark], axis=1).sum() + 0.1
    areas = features.areas * length / ink.sum()
    line = CutLine(lattice, features, rough, rough.extents(features.boxes), areas)
    if strip.initial:
        guides = rough._replace(known=False)
    else:
        guides = _fitted_guides(line, matcher, usual_x_height / strip.frame.step)
    return line._replace(guides=guides, extents=guides.extents(features.boxes))


def match_line(line: CutLine, matcher: Matcher) -> MatchedLine:
    """Drop a line's hopeless candidates, and find the merits of the rest."""
    costs = matcher.costs(line.features, line.extents)
    rough = scores_of(line, USUAL_FIT - costs.min(axis=1, keepdims=True))
    short = shortfalls(line.lattice, rough[:, 0])
    kept = np.flatnonzero(short <= short.min() + _MAX_SHORTFALL)
    lattice, features = line.lattice.take(kept), line.features.take(kept)
    line = CutLine(lattice, features, line.guides, line.extents[kept], line.areas[kept])
    return MatchedLine(line, matcher.merits(features, costs[kept], _SHORTLIST))


def scores_of(line: CutLine, merits: Array) -> Array:
    """Return what each candidate adds to a path, for each of its merits."""
    lattice = line.lattice
    costs = WEIGHTS.letter + WEIGHTS.cut * lattice.severed + WEIGHTS.gap * lattice.gaps
    costs -= WEIGHTS.dot_bonus * lattice.dots.clip(max=1)
    return line.areas[:, None] * (merits + WEIGHTS.ink_bonus) - costs[:, None]


def _fitted_guides(line: CutLine, matcher: Matcher, usual_x_height: float) -> Guides:
    """Match the line's uncut letters, and move the guides to where their priors have them.

    The densest band of ink is the x-height, or the height of capitals. A line of a few letters
    may have neither, so the page's usual x-height is tried too.
    """
    rough, lattice = line.guides, line.lattice
    whole = np.flatnonzero(lattice.severed <= np.percentile(lattice.severed, _UNCUT_PERCENTILE))
    features = line.features.take(whole)
    x_heights = [rough.x_height, rough.x_height / _CAPITAL_HEIGHT]
    if abs(np.log(usual_x_height / np.array(x_heights))).min() > _MIN_X_HEIGHT_CHANGE:
        x_heights.append(usual_x_height)
    trials = []
    for x_height in x_heights:
        costs = matcher.costs(features, Guides(rough.baseline, x_height).extents(features.boxes))
        merits, priors = np.full((len(line.areas), 1), -1e3), np.zeros(len(line.areas), int)
        merits[whole, 0], priors[whole] = 1 - costs.min(axis=1), costs.argmin(axis=1)
        scores = scores_of(line, merits)
        chosen = best_path(lattice, scores, np.zeros((2, 1, 1)))[0]
        trials.append((scores[chosen].sum(), x_height, chosen, priors[chosen], merits[chosen, 0]))
    _, x_height, chosen, priors, merits = max(trials, key=lambda trial: trial[0])
    if len(merits) >= _MIN_LETTERS_TO_DROP:
        good = merits >= np.percentile(merits, _POOR_PERCENTILE)
        chosen, priors = chosen[good], priors[good]
    rough = Guides(rough.baseline, x_height)
    return guides_from_letters(rough, line.features.boxes[chosen], matcher.extents[priors])
