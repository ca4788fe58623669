"""Tell the spaces of a line from the gaps between the letters of its words."""

import numpy as np
from scipy import ndimage

from hnb_core.support.arrays import Array

# In x-heights:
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


def word_numbers(spans: Array, shifts: Array | None = None) -> list[int]:
    """Number the words of a line, given the spans of its letters.

    `shifts` say how far each span belongs to the left. They bear only on the gaps beside it.
    """
    gaps = spans[1:, 0] - np.maximum.accumulate(spans[:-1, 1])
    is_space = are_spaces(gaps)
    if shifts is not None and shifts.any():
        changes = np.diff(shifts)
        is_space = np.where(changes != 0, are_spaces(gaps - changes), is_space)
    return [0, *np.cumsum(is_space).tolist()][: len(spans)]


def typed_word_numbers(spans: Array) -> list[int]:
    """Number the words of a typewritten line, where a narrow letter has wide gaps beside it."""
    steps = np.diff(spans.mean(axis=1))
    pitch = np.clip(np.median(steps), *_PITCH_LIMITS) if len(steps) else 0
    gaps = spans[1:, 0] - spans[:-1, 1]
    return [0, *np.cumsum((steps > 1.5 * pitch) & (gaps > pitch / 2)).tolist()]


def are_spaces(gaps: Array) -> Array:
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
