"""The candidate letters of a line, and the best path through them."""

from typing import NamedTuple

import numpy as np

from hnb_core.arrays import Array
from hnb_core.boxes import window
from hnb_core.pages.cuts import Fragments
from hnb_core.pages.results import Ink

_MOST_FRAGMENTS = 9
# In x-heights:
_WIDEST = 2.3  # between the guides
_WIDEST_TALL = 3.0  # the same for a candidate that is as tall as a capital
_WIDEST_GAP = 0.3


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
    parts
        The number of its parts that do not touch, leaving out dots and accents.
    """

    inks: list[Ink]
    starts: Array
    stops: Array
    spans: Array
    severed: Array
    gaps: Array
    parts: Array


def candidates(fragments: Fragments, coverage: Array, x_height: float) -> Lattice:
    """List each run of fragments that is narrow and close enough to be a letter.

    A run with marks inside it is also listed without them, since they may be specks.
    """
    spans, is_mark = fragments.spans.tolist(), fragments.is_mark.tolist()
    rows = []
    for start in range(len(spans)):
        left, right = spans[start]
        gaps, parts = 0.0, 0
        for last in range(start, min(start + _MOST_FRAGMENTS, len(spans))):
            gap = spans[last][0] - right
            left, right = min(left, spans[last][0]), max(right, spans[last][1])
            if gap > _WIDEST_GAP or (last > start and right - left > _WIDEST_TALL):
                break
            if not is_mark[last] and not fragments.contact[last, start:last].any():
                gaps, parts = gaps + max(gap, 0), parts + 1
            run = list(range(start, last + 1))
            bodies = [i for i in run if not is_mark[i]]
            inner_marks = len(bodies) < len(run) and not (is_mark[start] or is_mark[last])
            for members in (run, bodies) if inner_marks else (run,):
                ink = _ink(fragments, coverage, members)
                tall = ink.box[2] - ink.box[0] > 1.25 * x_height
                if tall or right - left <= _WIDEST or last == start:
                    contact = fragments.contact[members]
                    severed = contact.sum() - contact[:, members].sum()
                    rows.append((ink, start, last + 1, (left, right), severed, gaps, parts))
    inks, *columns = zip(*rows, strict=True)
    return Lattice(list(inks), *map(np.array, columns))


def best_path(lattice: Lattice, scores: Array) -> Array:
    """Return the candidates, from the left, that share no fragment and score the most in all.

    A fragment that none of them holds is left unread, and scores nothing.
    """
    count = int(lattice.stops.max())
    totals, came_by = [0.0] * (count + 1), [-1] * (count + 1)
    reached = 0
    runs = zip(lattice.starts.tolist(), lattice.stops.tolist(), scores.tolist(), strict=True)
    for candidate, (start, stop, score) in enumerate([*runs, (count, count, 0.0)]):
        for place in range(reached + 1, start + 1):
            if totals[place - 1] > totals[place]:
                totals[place], came_by[place] = totals[place - 1], -1
        reached = start
        if totals[start] + score > totals[stop]:
            totals[stop], came_by[stop] = totals[start] + score, candidate
    path, place = [], count
    while place:
        if came_by[place] < 0:
            place -= 1
        else:
            path.append(came_by[place])
            place = lattice.starts[came_by[place]]
    return np.array(path[::-1], int)


def _ink(fragments: Fragments, coverage: Array, members: list[int]) -> Ink:
    tops, lefts, bottoms, rights = zip(*fragments.boxes[members].tolist(), strict=True)
    box = (min(tops), min(lefts), max(bottoms), max(rights))
    is_member = np.zeros(len(fragments.boxes) + 1, bool)
    is_member[1:][members] = True
    return Ink(box, coverage[window(box)] * is_member[fragments.numbers[window(box)]])
