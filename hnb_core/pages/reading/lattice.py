"""The candidate letters of a line."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from hnb_core.pages.reading.cuts import Fragments
from hnb_core.pages.reading.spaces import are_spaces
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
            is_at_mark = is_mark[last] or (is_mark[start] and not parts)
            widest = _MAX_GAP_AT_MARK if is_at_mark else _MAX_GAP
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


def _lattice(inks: list[Ink], columns: Iterable[Any], spaced: Array) -> Lattice:
    starts, stops, spans, severed, gaps, dots = map(np.asarray, columns)
    return Lattice(inks, starts, stops, spans, severed, gaps, dots, spaced)


def _spaced(fragments: Fragments) -> Array:
    """Guess the spaces before the letters are known. Fragments of one letter have no gap."""
    ends = np.maximum.accumulate(np.where(fragments.is_mark, -np.inf, fragments.spans[:, 1]))
    gaps: Array = fragments.spans[:, 0] - np.concatenate([[-np.inf], ends[:-1]])
    is_gap, spaced = np.isfinite(gaps) & (gaps > 0), gaps > 0
    spaced[is_gap] = are_spaces(gaps[is_gap])
    return spaced


def _ink(fragments: Fragments, coverage: Array, members: list[int]) -> Ink:
    boxes = fragments.boxes.take(members, axis=0).tolist()
    tops, lefts, bottoms, rights = zip(*boxes, strict=True)
    box = (min(tops), min(lefts), max(bottoms), max(rights))
    is_member = np.zeros(len(fragments.boxes) + 1, np.uint8)
    is_member[1:].put(members, 1)
    part = window(box)
    return Ink(box, coverage[part] * is_member.take(fragments.numbers[part]))
