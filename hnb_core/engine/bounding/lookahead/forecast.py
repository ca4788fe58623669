"""Estimate how γ will rise, to know how far to plan. A wrong estimate costs only time.

The FoAM serves keys in falling order, so a key tells roughly when a cycle will be spent. We call
that time a *stage*. A planned lower bound shows that γ will be at least as great from its stage on,
and a plan can end where its upper bound is below the γ of the stage of its next cycle.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from hnb_core.engine.compiler.jit import inline
from hnb_core.engine.foam.foam import FoAM, next_prediction, prediction, priority
from hnb_core.support.arrays import Array, Index

_LAST_STAGE = 767  # there are sixteen stages for each halving of the key, from 2^48 to 1
# The potential heuristic's keys are estimated with the γ of so many stages later. With the γ of
# their own stage they come out too high, which makes γ seem to rise too early.
_KEY_DELAY = 20


class Forecast(NamedTuple):
    gamma: Array  # the expected γ at each stage
    best_planned_hypothesis: Array  # [the one with the greatest lower bound in any plan]


class Outlook(NamedTuple):
    """What the FoAM will know of a hypothesis, and the stage at which it will next choose it."""

    lower: float
    upper: float
    predicted: float
    key: float
    stage: int


def empty_forecast() -> Forecast:
    return Forecast(np.full(_LAST_STAGE + 1, -np.inf), np.array([0]))


@inline
def current_outlook(foam: FoAM, h: Index) -> Outlook:
    """Return a hypothesis's outlook before any planned cycle."""
    record, key = foam.records[h], foam.queue.keys[h]
    lower, upper = float(record.lower), float(record.upper)
    return Outlook(lower, upper, prediction(foam, h), key, _stage(foam, key))


@inline
def after_cycle(
    forecast: Forecast, foam: FoAM, h: Index, before: Outlook, lower: int, upper: int
) -> Outlook:
    """Add a planned cycle that ends on these bounds to the forecast, and return the new outlook."""
    if lower > forecast.gamma[_LAST_STAGE]:
        forecast.best_planned_hypothesis[0] = h
    stage = min(before.stage + 1, _LAST_STAGE)
    while stage <= _LAST_STAGE and lower > forecast.gamma[uint64(stage)]:
        forecast.gamma[uint64(stage)] = lower
        stage += 1
    reduction = (before.upper - before.lower) - (upper - lower)
    predicted = next_prediction(before.predicted, reduction, foam.alpha)
    gamma = _gamma_at(forecast, foam, min(before.stage + _KEY_DELAY, _LAST_STAGE))
    key = priority(foam, float(lower), float(upper), predicted, gamma, before.key)
    return Outlook(float(lower), float(upper), predicted, key, max(before.stage, _stage(foam, key)))


@inline
def will_be_discarded(forecast: Forecast, foam: FoAM, outlook: Outlook) -> bool:
    """Whether a hypothesis is expected to be discarded before its next turn."""
    return outlook.upper < _gamma_at(forecast, foam, outlook.stage)


@inline
def _gamma_at(forecast: Forecast, foam: FoAM, stage: int) -> float:
    return max(forecast.gamma[uint64(stage)], foam.gamma[0])


@inline
def _stage(foam: FoAM, key: float) -> int:
    if foam.best_first:
        return _LAST_STAGE
    if foam.counts_cycles:
        return int(min(max(-key, 0), _LAST_STAGE))
    # A float's exponent and four leading bits are about 16·log2 of it.
    sixteenths = (np.float64(key).view(np.int64) >> 48) - (1023 << 4)
    return min(max(_LAST_STAGE - int(sixteenths), 0), _LAST_STAGE)
