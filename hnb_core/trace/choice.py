"""What a user's strategy is shown, and what it may answer."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.support.arrays import Array, first_in_order
from hnb_core.support.errors import InputError

RUNNERS_UP = 3  # besides the chosen hypothesis, so many have their keys kept in the trace

Keys = tuple[tuple[int, float], ...]  # (hypothesis, key): the chosen one, then the runners-up


class _ChoiceFields(NamedTuple):
    candidates: Array
    lower: Array
    upper: Array
    gamma: float
    cycle: int


class Choice(_ChoiceFields):
    """What a user's strategy sees before a cycle.

    The strategy returns one of the candidates. It may instead return ``(hypothesis, keys)``, where
    `keys` holds the number by which it ranked each candidate (or each hypothesis), for
    `Search.explain` to show. As a tuple, a choice has the first five attributes.

    Attributes
    ----------
    candidates : array of int
        The hypotheses that are active and not completely refined.
    lower, upper : array of float
        The bounds of every hypothesis.
    gamma : float
        The greatest lower bound.
    cycle : int
        How many cycles have been spent in all.
    labels : array of str
        The class of every hypothesis.
    spent : array of int
        How many cycles have been spent on every hypothesis.
    """

    labels: Array
    spent: Array


Chooser = Callable[[Choice], int | tuple[int, ArrayLike]]


def leading_keys(keys: ArrayLike, chosen: int, candidates: Array, hypotheses: int) -> Keys:
    """Check the keys that a strategy gave, and return those of its choice and the runners-up.

    The runners-up have the greatest keys, or the least if the strategy chose the least.
    """
    try:
        values = np.asarray(keys, float)
    except (TypeError, ValueError):
        raise InputError("a strategy's keys must be numbers") from None
    if values.shape == (hypotheses,):
        values = values[candidates]
    if values.shape != candidates.shape:
        raise InputError(
            f"a strategy must give one key for each of its {len(candidates):,} candidates, "
            f"not an array of shape {values.shape}"
        )
    if np.isnan(values).any():
        raise InputError("a strategy's keys cannot be NaN")
    place = int(candidates.searchsorted(chosen))
    prefers_least = values[place] == values.min()
    best = first_in_order(values if prefers_least else -values, RUNNERS_UP + 1).tolist()
    places = [place, *(other for other in best if other != place)][: RUNNERS_UP + 1]
    return tuple((int(candidates[i]), float(values[i])) for i in places)
