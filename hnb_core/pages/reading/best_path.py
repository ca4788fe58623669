"""The best path through a line's candidate letters, and how near the other paths come."""

import numpy as np

from hnb_core.engine.compiler.jit import kernel
from hnb_core.pages.reading.lattice import Lattice
from hnb_core.support.arrays import Array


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
    totals = np.full((len(lattice.spaced) + 1, scores.shape[1]), -np.inf)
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


def shortfalls(lattice: Lattice, scores: Array) -> Array:
    """Return by how much the best path through each candidate falls short of the best of all."""
    count = len(lattice.spaced)
    before, after = np.zeros(count + 1), np.zeros(count + 1)
    backward = np.argsort(-lattice.stops, kind="stable")
    _best_totals(lattice.starts, lattice.stops, scores, before)
    _best_totals(
        count - lattice.stops[backward], count - lattice.starts[backward], scores[backward], after
    )
    through: Array = before[lattice.starts] + scores + after[count - lattice.stops]
    return before[-1] - through


@kernel
def _best_totals(starts: Array, stops: Array, scores: Array, totals: Array) -> None:
    """Find the best total of a path over each number of fragments."""
    for i in range(len(starts)):
        total = totals[starts[i]] + scores[i]
        for place in range(stops[i], len(totals)):
            totals[place] = max(totals[place], total)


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
