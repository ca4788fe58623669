"""Foresee γ, to guess how many cycles a hypothesis will be given. A wrong guess costs only time.

A search passes through stages, as the greatest key in its queue falls. A cycle's turn comes at the
stage of the least key that its hypothesis has had. So each lower bound in a plan says how high γ
will be from some stage on, and a plan can end where its upper bound falls below that.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from hnb_core.arrays import Array, Index
from hnb_core.engine.compiler.jit import inline
from hnb_core.engine.foam.foam import (
    ROUND_ROBIN,
    UPPER,
    FoAM,
    next_prediction,
    prediction,
    priority,
)

_LAST = 767  # sixteen stages for each halving of the key, from 2^48 to 1
_CAUTION = 20  # Δγ is taken from the γ of so many stages later, or rises are foreseen too early


class Forecast(NamedTuple):
    gamma: Array  # at each stage
    favourite: Array  # [the hypothesis of the greatest lower bound in any plan]


class Outlook(NamedTuple):
    """What the FoAM will know of a hypothesis, and the stage at which it will next choose it."""

    lower: int
    upper: int
    predicted: float
    key: float
    stage: int


def no_forecast() -> Forecast:
    return Forecast(np.full(_LAST + 1, -np.inf), np.array([0]))


@inline
def present(foam: FoAM, h: Index) -> Outlook:
    record, key = foam.records[h], foam.queue.keys[h]
    return Outlook(record.lower + 0, record.upper + 0, prediction(foam, h), key, _stage(foam, key))


@inline
def foresee(
    forecast: Forecast, foam: FoAM, h: Index, now: Outlook, rise: int, fall: int
) -> Outlook:
    """Take note of a cycle that will change a hypothesis's bounds, and look beyond it."""
    lower, upper, stage = now.lower + rise, now.upper + fall, min(now.stage + 1, _LAST)
    if lower > forecast.gamma[_LAST]:
        forecast.favourite[0] = h
    while stage <= _LAST and lower > forecast.gamma[uint64(stage)]:
        forecast.gamma[uint64(stage)] = lower
        stage += 1
    predicted = next_prediction(now.predicted, rise - fall, foam.alpha)
    gamma = _gamma_at(forecast, foam, min(now.stage + _CAUTION, _LAST))
    key = priority(foam, lower, upper, predicted, gamma, now.key)
    return Outlook(lower, upper, predicted, key, max(now.stage, _stage(foam, key)))


@inline
def doomed(forecast: Forecast, foam: FoAM, outlook: Outlook) -> bool:
    """Whether a hypothesis will be discarded before its next turn."""
    return outlook.upper < _gamma_at(forecast, foam, outlook.stage)


@inline
def _gamma_at(forecast: Forecast, foam: FoAM, stage: int) -> float:
    return max(forecast.gamma[uint64(stage)], foam.gamma[0])


@inline
def _stage(foam: FoAM, key: float) -> int:
    if foam.strategy == UPPER:  # which refines nothing below the γ of the end
        return _LAST
    if foam.strategy == ROUND_ROBIN:
        return int(min(-key, _LAST))
    sixteenths = (np.float64(key).view(np.int64) >> 48) - (1023 << 4)
    return min(max(_LAST - int(sixteenths), 0), _LAST)
