"""Group a book's sorts into founts by their size and style, and measure their lines."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hnb_core.pages.sorts.impressions import gather, upright_of
from hnb_core.pages.sorts.sort import Sort
from hnb_core.pages.state import PageState
from hnb_core.support.arrays import Array

# As a log ratio. The x-heights that the reader finds for one fount's lines differ by up to a tenth.
_MAX_SIZE_DIFFERENCE = 0.15
_MAX_PITCH = 5.0  # x-heights between two baselines. With more, they are not of one paragraph.
_MIN_ITALIC_SHARE = 0.75  # of a sort's impressions. The reader takes a few of any sort for italic.
_MIN_ITALIC_SORTS = 5  # Fewer are no fount, but swash capitals or the like among the text's sorts.
_MIN_PITCHES = 3  # pairs of lines, for their median to be given
_TEXT, _ITALIC = "Text", "Read as italic"
_LATIN = ("LATIN", "MODIFIER", "MICRO", "FEMININE", "MASCULINE")  # how Unicode's names start


class Fount(NamedTuple):
    """Sorts of one style, such as "Greek", and of one x-height in pixels, which may be 0."""

    style: str
    x_height: float
    sorts: list[Sort]


def founts_of(sorts: Sequence[Sort]) -> list[Fount]:
    """Return the founts, the most used first."""
    heights = np.array([np.median(gather(x.pages, x.indices, "x_heights")) for x in sorts])
    counts = np.array([sort.count for sort in sorts])
    founts = []
    for x_height, chosen in _sizes(heights, counts):
        styles = np.array([_style(sorts[i]) for i in chosen], object)
        if (styles == _ITALIC).sum() < _MIN_ITALIC_SORTS and _TEXT in styles:
            styles[styles == _ITALIC] = _TEXT
        for style in dict.fromkeys(styles):
            founts.append(Fount(style, x_height, [sorts[i] for i in chosen[styles == style]]))
    return sorted(founts, key=lambda fount: -sum(sort.count for sort in fount.sorts))


def line_pitches(state: PageState) -> Iterator[tuple[float, float, float]]:
    """Yield the x-heights of each two lines in a row, and the pixels between their baselines."""
    upright = upright_of(state)
    for upper, lower in pairwise(x for x in state.text_lines if x.baseline):
        above, below = (upright.points_from_input(x.baseline).T for x in (upper, lower))
        left, right = max(above[1].min(), below[1].min()), min(above[1].max(), below[1].max())
        if upper.block == lower.block and left < right:
            columns = np.linspace(left, right)
            pitch = np.mean(np.interp(columns, *below[::-1]) - np.interp(columns, *above[::-1]))
            if 0 < upper.x_height < pitch < _MAX_PITCH * upper.x_height and lower.x_height:
                yield upper.x_height, lower.x_height, float(pitch)


def usual_pitch(pitches: Array, x_height: float) -> float | None:
    """Return the median of the `line_pitches` of one size, or None if there are too few."""
    if not x_height:
        return None
    is_own = np.abs(np.log(pitches[:, :2] / x_height)).max(axis=1) <= _MAX_SIZE_DIFFERENCE
    return float(np.median(pitches[is_own, 2])) if is_own.sum() >= _MIN_PITCHES else None


def _sizes(heights: Array, counts: Array) -> Iterator[tuple[float, Array]]:
    """Yield the x-height of most letters with the sorts near it, and then likewise of the rest."""
    left = np.flatnonzero(heights > 0)
    while len(left):
        usual = np.percentile(heights[left], 50, weights=counts[left], method="inverted_cdf")
        is_near = np.abs(np.log(heights[left] / usual)) <= _MAX_SIZE_DIFFERENCE
        yield float(usual), left[is_near]
        left = left[~is_near]
    if not heights.all():
        yield 0.0, np.flatnonzero(heights == 0)


def _style(sort: Sort) -> str:
    """Return the script of a sort's name if that is not Latin, or else whether it is italic.

    The reader tells roman from black letter too poorly, in worn print, to name a fount by it.
    """
    script = unicodedata.name(sort.label[0], "LATIN").split()[0]
    if sort.label[0].isalpha() and script not in _LATIN:
        return script if script == "CJK" else script.capitalize()
    is_italic = gather(sort.pages, sort.indices, "typefaces") == "italic"
    return _ITALIC if is_italic.mean() >= _MIN_ITALIC_SHARE else _TEXT
