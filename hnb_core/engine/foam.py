"""The focus of attention mechanism (section 3).

It knows nothing of shapes: it chooses an index, and is told that hypothesis's new bounds.
A hypothesis is active while its upper bound is at least γ, the greatest lower bound.
"""

from typing import NamedTuple

import numpy as np

from hnb_core.arrays import Array
from hnb_core.engine.jit import inline, kernel
from hnb_core.engine.tournament import ABSENT, Tournament, empty_tournament, play, set_key

STRATEGIES = ("potential", "upper", "margin", "round-robin")
POTENTIAL, UPPER, MARGIN, ROUND_ROBIN = range(4)
ALPHA, BETA = 0.9, 0.25
# The marks: |A|; the first and the second active hypothesis; the first that is also refinable.
ACTIVE, FIRST, SECOND, REFINABLE = range(4)


class FoAM(NamedTuple):
    lower: Array
    upper: Array
    refinable: Array
    gamma: Array  # [γ]
    marks: Array
    queue: Tournament
    strategy: int
    # Only the potential heuristic needs the rest.
    alpha: float
    predicted: Array  # the margin reduction expected of each hypothesis's next cycle
    lowest: Tournament  # of the active hypotheses, by least upper bound, to keep |A|


def start_foam(
    lower: Array, upper: Array, refinable: Array, strategy: str, alpha: float, beta: float
) -> FoAM:
    """Return a FoAM that starts from copies of these bounds."""
    kept = len(lower) if strategy == "potential" else 0
    foam = FoAM(
        lower.copy(),
        upper.copy(),
        refinable.copy(),
        np.array([lower.max()]),
        np.zeros(4, np.int64),
        empty_tournament(len(lower)),
        STRATEGIES.index(strategy),
        float(alpha),
        np.empty(kept),
        empty_tournament(kept),
    )
    _start(foam, float(beta))
    return foam


@kernel
def gamma_rise(lower: float, predicted: float, gamma: float) -> float:
    """Δγ: how far γ is expected to rise if a hypothesis is refined."""
    return max(lower + predicted / 2 - gamma, 0.0)


@kernel
def potential_drop(lower: float, predicted: float, gamma: float, active: int) -> float:
    """ΔP: the predicted reduction of the potential, the paper's priority (equation 6)."""
    return predicted / 2 + active * gamma_rise(lower, predicted, gamma)


@kernel
def next_prediction(predicted: float, reduction: float, alpha: float) -> float:
    """The moving average that predicts a hypothesis's next margin reduction."""
    return alpha * predicted + (1 - alpha) * reduction


@inline
def _priority(foam: FoAM, h: int, previous: float) -> float:
    if not foam.refinable[h] or foam.upper[h] < foam.gamma[0]:
        return ABSENT
    if foam.strategy == UPPER:
        return foam.upper[h]
    if foam.strategy == MARGIN:
        return foam.upper[h] - foam.lower[h]
    if foam.strategy == ROUND_ROBIN:
        return previous - 1
    return potential_drop(foam.lower[h], foam.predicted[h], foam.gamma[0], foam.marks[ACTIVE])


@kernel
def _start(foam: FoAM, beta: float) -> None:
    if foam.strategy == POTENTIAL:
        for h in range(foam.lower.size):
            active = foam.upper[h] >= foam.gamma[0]
            foam.predicted[h] = beta * (foam.upper[h] - foam.lower[h])
            foam.lowest.keys[h] = -foam.upper[h] if active else ABSENT
            foam.marks[ACTIVE] += active
        play(foam.lowest)
    for h in range(foam.lower.size):
        foam.queue.keys[h] = _priority(foam, h, 1.0)
    play(foam.queue)


@kernel
def choose(foam: FoAM) -> int:
    """Return the hypothesis to refine next, or -1 if a termination condition holds.

    The search ends when one hypothesis is left (equation 3), or when all that are left are
    completely refined (equation 4). Nothing ever becomes active or refinable again, so the marks
    that witness the contrary only move forward.
    """
    marks, upper, gamma, count = foam.marks, foam.upper, foam.gamma[0], foam.upper.size
    first, second, refinable = marks[FIRST], marks[SECOND], marks[REFINABLE]
    while upper[first] < gamma:
        first += 1
    second = max(second, first + 1)
    while second < count and upper[second] < gamma:
        second += 1
    while refinable < count and (upper[refinable] < gamma or not foam.refinable[refinable]):
        refinable += 1
    marks[FIRST], marks[SECOND], marks[REFINABLE] = first, second, refinable
    if second >= count or refinable >= count:
        return -1
    while upper[foam.queue.winner[1]] < gamma:  # discarded since it was queued
        set_key(foam.queue, foam.queue.winner[1], ABSENT)
    return foam.queue.winner[1]


@kernel
def tell(foam: FoAM, h: int, lower: float, upper: float, refinable: bool) -> float:
    """Take in a hypothesis's new bounds, and return the key under which it is queued again.

    As in the paper, the keys of the others are left as they are, although γ or |A| may change.
    """
    reduction = (foam.upper[h] - foam.lower[h]) - (upper - lower)
    foam.lower[h], foam.upper[h], foam.refinable[h] = lower, upper, refinable
    gamma = foam.gamma[0] = max(foam.gamma[0], lower)
    if foam.strategy == POTENTIAL:
        foam.predicted[h] = next_prediction(foam.predicted[h], reduction, foam.alpha)
        lowest = foam.lowest
        if lowest.keys[h] != ABSENT:
            set_key(lowest, h, -upper)
        while -lowest.best[1] < gamma:
            set_key(lowest, lowest.winner[1], ABSENT)
            foam.marks[ACTIVE] -= 1
    key = _priority(foam, h, foam.queue.keys[h])
    set_key(foam.queue, h, key)
    return key
