"""The candidate letters of a line."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy import ndimage

from hnb_core.pages.reading.cuts import Fragments
from hnb_core.pages.results import Ink
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import window

_MAX_FRAGMENTS = 9
# In x-heights:
_MAX_WIDTH = 2.3  # between the guides
_MAX_CAPITAL_WIDTH = 3.0  # the same for a candidate that is as tall as a capital
_MAX_GAP = 0.3
_MAX_GAP_AT_MARK = 0.55  # The serifs of a T may be all that is left of its bar.
_MIN_DOT_SIDE = 0.12
_MAX_DOT_CONTACT = 0.04  # Faint rims that meet have about this much.
_MIN_CAPITAL_HEIGHT = 1.25
_SPACE, _MIN_SPACE = 0.25, 0.12  # by which a space is wider than the usual gap between letters
_PITCH_LIMITS = (1.0, 1.6)  # of a typewriter
_MAX_TIGHT_GAP, _MIN_SPACED_GAP = 0.2, 0.3  # in a plain word, and in one that is spaced out
_MIN_TAB, _MAX_FIGURE_GAP = 3.0, 0.7  # before a page number, and within it

_MAX_NUMBER_LENGTH = 4
_MIN_TIGHT_SHARE = 0.15  # of a line's gaps. With fewer, the whole line is spaced out.
_MIN_SPACED_GAPS = 3
_SPACE_PERCENTILE = 90  # of a line's gaps, taken as a typical space
_MIN_GAPS_FOR_MEDIAN = 4
_MIN_GAPS_FOR_SPACE = 12  # A line with fewer may be a single word, with no space to measure.


class Lattice(NamedTuple):
    """The runs of a line's fragments that could be one letter, in order of their start.

    Attributes
    ----------
    inks
        Each candidate's ink.
    starts, stops
        Its run of fragments, half-open.
    spans
        Its first and last column, as in `Fragments`.
    severed
        The ink that was cut through to part it from its neighbours, in x-heights.
    gaps
        The sum of the gaps between its parts, in x-heights.
    dots
        The number of its marks that are large enough to be a dot or an accent over its body.
    spaced
        For each fragment, whether it starts the line or follows a space.
    """

    inks: list[Ink]
    starts: Array
    stops: Array
    spans: Array
    severed: Array
    gaps: Array
    dots: Array
    spaced: Array

    def take(self, which: Array) -> "Lattice":
        """Return some of the candidates."""
        columns = (column[which] for column in self[1:-1])
        return _lattice([self.inks[i] for i in which], columns, self.spaced)


def candidates(fragments: Fragments, coverage: Array, x_height: float) -> Lattice:
    """List each run of fragments that is narrow and close enough to be a letter.

    A run with marks inside it is also listed without them, since they may be specks.
    """
    spans, is_mark = fragments.spans.tolist(), fragments.is_mark.tolist()
    sides = fragments.boxes[:, 2:] - fragments.boxes[:, :2]
    contact, touching = fragments.contact.tolist(), fragments.contact.sum(axis=1)
    large = sides.min(axis=1) > _MIN_DOT_SIDE * x_height
    is_dot = (fragments.is_mark & large & (touching < _MAX_DOT_CONTACT)).tolist()
    rows = []
    for start in range(len(spans)):
        left, right = spans[start]
        gaps, parts = 0.0, 0
        for last in range(start, min(start + _MAX_FRAGMENTS, len(spans))):
            gap = spans[last][0] - right
            left, right = min(left, spans[last][0]), max(right, spans[last][1])
            widest = (
                _MAX_GAP_AT_MARK if is_mark[last] or (is_mark[start] and not parts) else _MAX_GAP
            )
            if gap > widest or (last > start and right - left > _MAX_CAPITAL_WIDTH):
                break
            if not is_mark[last] and not any(contact[last][start:last]):
                gaps, parts = gaps + max(gap, 0) * (parts > 0), parts + 1
            run = list(range(start, last + 1))
            bodies = [i for i in run if not is_mark[i]]
            inner_marks = len(bodies) < len(run) and not (is_mark[start] or is_mark[last])
            for members in (run, bodies) if inner_marks else (run,):
                ink = _ink(fragments, coverage, members)
                tall = ink.box[2] - ink.box[0] > _MIN_CAPITAL_HEIGHT * x_height
                if tall or right - left <= _MAX_WIDTH or last == start:
                    inner = sum(contact[i][j] for i in members for j in members)
                    severed = max(sum(touching[i] for i in members) - inner, 0)
                    dots = sum(is_dot[i] for i in members) if bodies else 0
                    rows.append((ink, start, last + 1, (left, right), severed, gaps, dots))
    inks, *columns = zip(*rows, strict=True)
    return _lattice(list(inks), columns, _spaced(fragments))


def undivided(fragments: Fragments, coverage: Array) -> Lattice:
    """Return all fragments as the only candidate, for ink that is known to be one letter."""
    count = len(fragments.boxes)
    span = fragments.spans.min(), fragments.spans.max()
    columns = [[value] for value in (0, count, span, 0.0, 0.0, 0)]
    return _lattice([_ink(fragments, coverage, [*range(count)])], columns, _spaced(fragments))


def word_numbers(spans: Array) -> list[int]:
    """Number the words of a line, given the spans of its letters."""
    gaps = spans[1:, 0] - np.maximum.accumulate(spans[:-1, 1])
    return [0, *np.cumsum(_spaces(gaps)).tolist()][: len(spans)]


def _spaces(gaps: Array) -> Array:
    """Return which of a line's gaps are spaces. Some of its words may be spaced out for emphasis.

    Such words make a run of wide gaps, in which a space is wider again. A run with no wider gap is
    single letters or figures. Its first and last gaps lie beside plain words, and are spaces.
    """
    is_tight = gaps < _MAX_TIGHT_GAP
    is_mixed = is_tight.sum() >= max(_MIN_GAPS_FOR_MEDIAN, _MIN_TIGHT_SHARE * len(gaps))
    runs = ndimage.find_objects(ndimage.label(gaps > _MIN_SPACED_GAP)[0]) if is_mixed else []
    spaced_out, is_space = np.zeros(len(gaps), bool), np.ones(len(gaps), bool)
    for (run,) in runs:
        inner = slice(run.start + (run.start > 0), run.stop - (run.stop < len(gaps)))
        if len(gaps[inner]) >= _MIN_SPACED_GAPS:
            widest = np.median(gaps[inner]) + _SPACE
            if gaps[run].max() > widest and np.sum(gaps[inner] <= widest) >= _MIN_SPACED_GAPS:
                spaced_out[inner], is_space[inner] = True, gaps[inner] > widest
    plain = gaps[~spaced_out]
    is_space[~spaced_out] = plain > _space_threshold(plain)
    return is_space & ~_within_page_number(gaps)


def _within_page_number(gaps: Array) -> Array:
    """Return which gaps lie in a number far to the right of its line. A 1 has wide gaps by it."""
    after_tab = np.maximum.accumulate(gaps > _MIN_TAB)
    is_short = np.count_nonzero(gaps[after_tab] > 0) <= _MAX_NUMBER_LENGTH
    return after_tab & is_short & (gaps < _MAX_FIGURE_GAP)


def typed_word_numbers(spans: Array) -> list[int]:
    """Number the words of a typewritten line, where a narrow letter has wide gaps beside it."""
    steps = np.diff(spans.mean(axis=1))
    pitch = np.clip(np.median(steps), *_PITCH_LIMITS) if len(steps) else 0
    gaps = spans[1:, 0] - spans[:-1, 1]
    return [0, *np.cumsum((steps > 1.5 * pitch) & (gaps > pitch / 2)).tolist()]


def _space_threshold(gaps: Array) -> float:
    """Return the width above which one of a line's gaps is a space.

    Printers often squeezed the spaces to make a long line fit. In such a line the threshold drops
    to halfway between the usual gap and the line's typical space.
    """
    usual = np.median(gaps) if len(gaps) >= _MIN_GAPS_FOR_MEDIAN else gaps.min(initial=_SPACE)
    if len(gaps) < _MIN_GAPS_FOR_SPACE:
        return float(usual + _SPACE)
    typical_excess = np.percentile(gaps, _SPACE_PERCENTILE) - usual
    return float(usual + np.clip(typical_excess / 2, _MIN_SPACE, _SPACE))


def _lattice(inks: list[Ink], columns: Iterable[Any], spaced: Array) -> Lattice:
    starts, stops, spans, severed, gaps, dots = map(np.asarray, columns)
    return Lattice(inks, starts, stops, spans, severed, gaps, dots, spaced)


def _spaced(fragments: Fragments) -> Array:
    """Guess the spaces before the letters are known. Fragments of one letter have no gap."""
    ends = np.maximum.accumulate(np.where(fragments.is_mark, -np.inf, fragments.spans[:, 1]))
    gaps: Array = fragments.spans[:, 0] - np.concatenate([[-np.inf], ends[:-1]])
    is_gap, spaced = np.isfinite(gaps) & (gaps > 0), gaps > 0
    spaced[is_gap] = _spaces(gaps[is_gap])
    return spaced


def _ink(fragments: Fragments, coverage: Array, members: list[int]) -> Ink:
    boxes = fragments.boxes.take(members, axis=0).tolist()
    tops, lefts, bottoms, rights = zip(*boxes, strict=True)
    box = (min(tops), min(lefts), max(bottoms), max(rights))
    is_member = np.zeros(len(fragments.boxes) + 1, np.uint8)
    is_member[1:].put(members, 1)
    part = window(box)
    return Ink(box, coverage[part] * is_member.take(fragments.numbers[part]))
