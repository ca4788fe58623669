"""Check a run against the exact evidence of every hypothesis."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hnb_core.analysis.state import State
from hnb_core.search.search import Search
from hnb_core.support.arrays import Array

_HYPOTHESES_PER_BATCH = 20_000


class Audit(NamedTuple):
    """What an audit found. By class, read "class" for "hypothesis"."""

    evidence: Array  # of each hypothesis. That of a class is the greatest of its members'.
    cycles: int  # how far the trace reached
    checked: int  # pairs of bounds
    broken: list[tuple[int, int]]  # (cycle, hypothesis) of the first few that missed L(H)
    best: Array  # the hypotheses of greatest evidence
    lost: Array  # those of them that were discarded
    active: int


def audit(search: Search, progress: Callable[[float], None] = lambda share: None) -> Audit:
    """Audit the trace so far. `progress` is told the share that is done, and may raise to stop."""
    problem, trace, log = search.problem, search.trace, search.trace.rows()
    count, cycles, unit = len(search.rows), len(log.hypothesis), problem.unit
    evidence = np.full(count, -np.inf)
    for start in range(0, len(problem), _HYPOTHESES_PER_BATCH):
        progress(start / len(problem))
        which = np.arange(start, min(start + _HYPOTHESES_PER_BATCH, len(problem)))
        np.maximum.at(evidence, search.rows.row_of(which), problem.evidence(which))

    def missed(lower: Array, upper: Array, exact: Array) -> list[int]:
        return np.flatnonzero(~((lower * unit <= exact) & (exact <= upper * unit)))[:10].tolist()

    broken = [(0, h) for h in missed(trace.first_lower, trace.first_upper, evidence)]
    rows = missed(log.lower, log.upper, evidence[log.hypothesis])
    broken += [(row + 1, int(log.hypothesis[row])) for row in rows]
    state, best = State(search, cycles), np.flatnonzero(evidence == evidence.max())
    lost = best[~state.active[best]]
    return Audit(evidence, cycles, count + cycles, broken, best, lost, state.active_count)
