"""The focus of attention mechanism (section 3).

It knows nothing of shapes: it chooses an index, and is told that hypothesis's new bounds.
A hypothesis is active while its upper bound is at least γ, the greatest lower bound.
`hnb_core.reference.foam` has the same as one loop, with the lines of the paper's pseudocode.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from hnb_core.engine.compiler.jit import inline, kernel, switch
from hnb_core.engine.foam.active_count import (
    ActiveCount,
    empty_active_count,
    gamma_rose,
    upper_fell,
)
from hnb_core.engine.foam.priority_queue import (
    ABSENT,
    PriorityQueue,
    get_max,
    priority_queue,
    set_key,
)
from hnb_core.engine.foam.strategies import STRATEGIES, KeyInputs
from hnb_core.support.arrays import Array, Index, allocate

_key_by_strategy = switch({name: strategy.key for name, strategy in STRATEGIES.items()})
# The places in `FoAM.counters`.
ACTIVE = 0  # |A|, which is kept only for a strategy that predicts
FIRST, SECOND = 1, 2  # the first two active hypotheses
REFINABLE = 3  # the first that is active and refinable
CYCLES = 4  # how many cycles have been spent


class FoAM(NamedTuple):
    # For each hypothesis: `lower`, `upper`, and the cycles `spent` on it. They are one record so
    # that a cycle reads one cache line.
    records: Array
    refinable: Array
    gamma: Array  # [γ]
    counters: Array
    queue: PriorityQueue
    strategy: int  # its place in STRATEGIES, from which the next three are copied
    predicts: bool
    counts_cycles: bool
    best_first: bool
    # Only a strategy that predicts needs the rest.
    alpha: float
    predicted: Array  # the margin reduction expected of each one's next cycle
    active_count: ActiveCount

    @property
    def lower(self) -> Array:
        return self.records["lower"]

    @property
    def upper(self) -> Array:
        return self.records["upper"]

    @property
    def spent(self) -> Array:
        return self.records["spent"]

    @property
    def cycles(self) -> int:
        """How many cycles the FoAM has been told of."""
        return int(self.counters[CYCLES])


def start_foam(
    lower: Array, upper: Array, refinable: Array, strategy: str, alpha: float, beta: float
) -> FoAM:
    """Return a FoAM that starts from copies of these bounds."""
    fields = [("lower", lower.dtype), ("upper", upper.dtype), ("spent", "i4")]
    kind = STRATEGIES[strategy]
    predictions = len(lower) if kind.predicts else 0
    foam = FoAM(
        allocate(len(lower), np.dtype(fields, align=True)),
        refinable.copy(),
        np.array([lower.max()], float),
        np.zeros(5, np.int64),
        priority_queue(len(lower)),
        list(STRATEGIES).index(strategy),
        kind.predicts,
        kind.counts_cycles,
        kind.best_first,
        float(alpha),
        allocate(predictions, float),
        empty_active_count(predictions),
    )
    _start(foam, lower, upper, float(beta))
    return foam


def active_set(foam: FoAM) -> Array:
    """Return A, ascending. The counters must be up to date, as `choose` leaves them."""
    first, second = foam.counters[FIRST], foam.counters[SECOND]
    return np.append(first, second + np.flatnonzero(foam.upper[second:] >= foam.gamma[0]))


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
def priority(
    foam: FoAM, lower: float, upper: float, predicted: float, gamma: float, previous: float
) -> float:
    """Return the key of a hypothesis that is active and refinable, and had the key `previous`."""
    drop = potential_drop(lower, predicted, gamma, foam.counters[ACTIVE])
    return _key_by_strategy(foam.strategy, (KeyInputs(float(lower), float(upper), previous, drop),))


@inline
def prediction(foam: FoAM, h: Index) -> float:
    return foam.predicted[h] if foam.predicts else 0.0


@inline
def _key(foam: FoAM, h: Index, refinable: bool, previous: float) -> float:
    record, gamma = foam.records[h], foam.gamma[0]
    key = priority(foam, record.lower, record.upper, prediction(foam, h), gamma, previous)
    return key if refinable & (record.upper >= gamma) else ABSENT


@kernel
def _start(foam: FoAM, lower: Array, upper: Array, beta: float) -> None:
    if foam.predicts:
        foam.counters[ACTIVE] = gamma_rose(foam.active_count, upper, foam.gamma[0])
    for h in range(uint64(lower.size)):
        record = foam.records[h]
        record.lower, record.upper, record.spent = lower[h], upper[h], 0
        if foam.predicts:
            foam.predicted[h] = beta * (upper[h] - lower[h])
        foam.queue.keys[h] = _key(foam, h, foam.refinable[h], 1.0)


@kernel
def choose(foam: FoAM) -> int:
    """Return the hypothesis to refine next, or -1 if a termination condition holds.

    The search ends when one hypothesis is left (equation 3), or when all that are left are
    completely refined (equation 4). Nothing ever becomes active or refinable again, so it is enough
    to point at two active hypotheses and one refinable one, and those pointers only move forward.
    """
    counters, records, gamma, count = foam.counters, foam.records, foam.gamma[0], foam.records.size
    first, second, refinable = counters[FIRST], counters[SECOND], counters[REFINABLE]
    while records[uint64(first)].upper < gamma:
        first += 1
    second, refinable = max(second, first + 1), max(refinable, first)
    while second < count and records[uint64(second)].upper < gamma:
        second += 1
    while refinable < count and not _is_candidate(foam, uint64(refinable)):
        refinable += 1
    counters[FIRST], counters[SECOND], counters[REFINABLE] = first, second, refinable
    if second >= count or refinable >= count:
        return -1
    while True:
        h = get_max(foam.queue)  # line 14
        if records[uint64(h)].upper >= gamma:  # line 15
            return h
        foam.queue.keys[uint64(h)] = ABSENT


@inline
def _is_candidate(foam: FoAM, h: Index) -> bool:
    return (foam.records[h].upper >= foam.gamma[0]) & foam.refinable[h]


@kernel
def tell(foam: FoAM, hypothesis: int, lower: float, upper: float, refinable: bool) -> None:
    """Take in a hypothesis's new bounds, raise γ, and queue it again (lines 17 to 21).

    As in the paper, the keys of the others are left as they are, although γ or |A| may change.
    """
    h, gamma = uint64(hypothesis), foam.gamma[0]
    record = foam.records[h]
    before, reduction = record.upper, (record.upper - record.lower) - (upper - lower)
    record.lower, record.upper, foam.gamma[0] = lower, upper, max(gamma, lower)
    record.spent += 1
    foam.counters[CYCLES] += 1
    if not refinable:
        foam.refinable[h] = False
    if foam.predicts:
        foam.predicted[h] = next_prediction(foam.predicted[h], reduction, foam.alpha)
        foam.counters[ACTIVE] += upper_fell(foam.active_count, h, before, upper, gamma)
        if lower > gamma:
            foam.counters[ACTIVE] += gamma_rose(foam.active_count, foam.records["upper"], lower)
    set_key(foam.queue, hypothesis, _key(foam, h, refinable, foam.queue.keys[h]))
