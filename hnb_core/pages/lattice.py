"""The candidate letters of a line, and the best path through them."""

from typing import NamedTuple

import numpy as np

from hnb_core.arrays import Array
from hnb_core.boxes import window
from hnb_core.engine.compiler.jit import kernel
from hnb_core.pages.cuts import Fragments
from hnb_core.pages.results import Ink

_MOST_FRAGMENTS = 9
# In x-heights:
_WIDEST = 2.3  # between the guides
_WIDEST_TALL = 3.0  # the same for a candidate that is as tall as a capital
_WIDEST_GAP = 0.3
_SPACE = 0.3
_LEAST_DOT = 0.12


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
    dots
        The number of its marks that are large enough to be a dot or an accent.
    spaced
        For each fragment, whether it starts the line or follows a space.
    """

    inks: list[Ink]
    starts: Array
    stops: Array
    spans: Array
    severed: Array
    gaps: Array
    parts: Array
    dots: Array
    spaced: Array


def candidates(fragments: Fragments, coverage: Array, x_height: float) -> Lattice:
    """List each run of fragments that is narrow and close enough to be a letter.

    A run with marks inside it is also listed without them, since they may be specks.
    """
    spans, is_mark = fragments.spans.tolist(), fragments.is_mark.tolist()
    sides = fragments.boxes[:, 2:] - fragments.boxes[:, :2]
    is_dot = (fragments.is_mark & (sides.min(axis=1) > _LEAST_DOT * x_height)).tolist()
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
                    dots = sum(is_dot[i] for i in members)
                    rows.append((ink, start, last + 1, (left, right), severed, gaps, parts, dots))
    inks, *columns = zip(*rows, strict=True)
    ends = np.maximum.accumulate(np.where(fragments.is_mark, -np.inf, fragments.spans[:, 1]))
    spaced = fragments.spans[:, 0] - np.concatenate([[-np.inf], ends[:-1]]) > _SPACE
    return Lattice(list(inks), *map(np.array, columns), spaced)


def best_path(lattice: Lattice, scores: Array, transitions: Array) -> tuple[Array, Array]:
    """Choose candidates that share no fragment, and a state for each, by Viterbi's algorithm.

    A fragment that none of them holds is left unread, and scores nothing.

    Parameters
    ----------
    scores
        Those of each candidate in each state.
    transitions
        The cost of each state after each: within a word, and after a space.

    Returns
    -------
    candidates, states
        The path of the greatest total, from the left.
    """
    totals = np.full((lattice.stops.max() + 1, scores.shape[1]), -np.inf)
    totals[0] = 0
    came_by = np.full((*totals.shape, 2), -1)  # the last candidate, and the state before it
    _viterbi(lattice.starts, lattice.stops, lattice.spaced, scores, transitions, totals, came_by)
    path, place, state = [], len(totals) - 1, totals[-1].argmax()
    while place:
        candidate, before = came_by[place, state]
        if candidate < 0:
            place -= 1
        else:
            path.append((candidate, state))
            place, state = lattice.starts[candidate], before
    chosen, states = np.array(path[::-1], int).reshape(-1, 2).T
    return chosen, states


@kernel
def _viterbi(
    starts: Array,
    stops: Array,
    spaced: Array,
    scores: Array,
    transitions: Array,
    totals: Array,
    came_by: Array,
) -> None:
    candidate, states = 0, scores.shape[1]
    for place in range(len(totals) - 1):
        first = candidate
        while candidate < len(starts) and starts[candidate] == place:
            candidate += 1
        costs = transitions[int(spaced[place])]
        for state in range(states):
            if totals[place, state] > totals[place + 1, state]:
                totals[place + 1, state], came_by[place + 1, state, 0] = totals[place, state], -1
            best, before = -np.inf, 0
            for other in range(states):
                if totals[place, other] - costs[other, state] > best:
                    best, before = totals[place, other] - costs[other, state], other
            for i in range(first, candidate):
                if best + scores[i, state] > totals[stops[i], state]:
                    totals[stops[i], state] = best + scores[i, state]
                    came_by[stops[i], state, 0], came_by[stops[i], state, 1] = i, before


def _ink(fragments: Fragments, coverage: Array, members: list[int]) -> Ink:
    tops, lefts, bottoms, rights = zip(*fragments.boxes[members].tolist(), strict=True)
    box = (min(tops), min(lefts), max(bottoms), max(rights))
    is_member = np.zeros(len(fragments.boxes) + 1, bool)
    is_member[1:][members] = True
    return Ink(box, coverage[window(box)] * is_member[fragments.numbers[window(box)]])
