"""The cycles at which something of interest happens."""

from collections.abc import Iterable
from enum import Enum
from typing import Any, NamedTuple

import numpy as np

from hnb_core.analysis.attention import split_boxes
from hnb_core.analysis.curves import NEVER
from hnb_core.analysis.history import SearchHistory
from hnb_core.support.arrays import Array


class Event(Enum):
    GAMMA_RISES = "γ rises"
    LEADER_CHANGES = "the leader changes"
    ANY_DISCARDED = "any hypothesis is discarded"
    REFINED = "this hypothesis is refined"
    DISCARDED = "this hypothesis is discarded"
    ACTIVE_BELOW = "|A| falls below"
    CYCLE = "the cycle is"
    SPLIT_AT = "a cell under this point is split"


class Breakpoint(NamedTuple):
    event: Event
    value: Any = None  # a hypothesis, a count, a cycle, or a pixel of the field


def hits(history: SearchHistory, breakpoints: Iterable[Breakpoint]) -> Array:
    """Return, in order, the cycles of the trace so far at which any of the breakpoints fires."""
    found = [np.asarray(_hits(history, *breakpoint), np.int64) for breakpoint in breakpoints]
    return found[0] if len(found) == 1 else np.unique(np.concatenate([[], *found]).astype(np.int64))


def _hits(history: SearchHistory, event: Event, value: Any) -> Any:
    curves = history.curves()
    match event:
        case Event.GAMMA_RISES:
            return curves.rises[1:]
        case Event.LEADER_CHANGES:
            return curves.rises[1:][np.diff(curves.leaders) != 0]
        case Event.ANY_DISCARDED:
            before = np.insert(curves.active[:-1], 0, len(history.search.rows))
            return np.flatnonzero(curves.active != before)
        case Event.REFINED:
            return history.rows(value, curves.length) + 1
        case Event.DISCARDED:
            return [] if curves.discarded_at[value] == NEVER else [curves.discarded_at[value]]
        case Event.ACTIVE_BELOW:
            return [np.argmax(curves.active < value)] if curves.active[-1] < value else []
        case Event.CYCLE:
            return [value] if value <= curves.length else []
        case Event.SPLIT_AT:
            boxes, inside = split_boxes(history, curves.length), np.ones(curves.length, bool)
            for axis, place in enumerate(value):
                inside &= (boxes[:, 0, axis] <= place) & (place < boxes[:, 1, axis])
            return np.flatnonzero(inside) + 1
