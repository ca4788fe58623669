"""Compare schedules: two runs, all strategies, and the best that any could do."""

from collections.abc import Callable

import numpy as np

from hnb_core.analysis.history import SearchHistory
from hnb_core.engine.foam.strategies import STRATEGIES
from hnb_core.search.search import Search

# The fewest cycles are worked out only within these limits, since every row is refined completely.
_MAX_ROWS, _MAX_CYCLES_PER_ROW = 64, 200_000


def first_difference(first: Search, second: Search) -> int | None:
    """Return the first cycle in which two runs refine different hypotheses, or only one goes on."""
    if first.rows.by != second.rows.by:
        return 1 if first.cycles or second.cycles else None
    shared = min(first.cycles, second.cycles)
    differs = first.trace.rows(shared).hypothesis != second.trace.rows(shared).hypothesis
    if differs.any():
        return int(differs.argmax()) + 1
    shorter = first if first.cycles == shared else second
    return shared + 1 if first.cycles != second.cycles and shorter.done else None


def cycles_by_strategy(
    search: Search, progress: Callable[[float], None] = lambda share: None
) -> dict[str, int]:
    """Run every built-in strategy on a search's problem and bounds."""
    cycles = {}
    for done, strategy in enumerate(STRATEGIES):
        other = search.branch(0, strategy=strategy)
        while other.advance(10_000):
            progress(done / len(STRATEGIES))
        cycles[strategy] = other.cycles
    return cycles


def fewest_cycles(search: Search) -> int | None:
    """Return the fewest cycles in which any schedule could end, or None if the problem is large.

    A hypothesis's bounds depend only on its own number of cycles, so a schedule is just those
    numbers. The search can end in two ways. Either the best hypothesis stops at some lower bound
    and every other is refined until it is below that, or γ reaches its final value and every
    hypothesis is refined until it is below that or complete. By class only the second way is open,
    because the winner must be completely refined to prove its pose.
    """
    count = len(search.rows)
    if count > _MAX_ROWS:
        return None
    exhaustive = search.branch(0)
    if not all(exhaustive.exhaust(h, _MAX_CYCLES_PER_ROW) for h in range(count)):
        return None
    history = SearchHistory(exhaustive)
    tracks = [history.track(h, exhaustive.cycles) for h in range(count)]
    best = int(np.argmax([track.lower[-1] for track in tracks]))
    gammas = tracks[best].lower
    needed = np.array([np.searchsorted(-track.upper, -gammas, "right") for track in tracks])
    complete = np.array([len(track.upper) - 1 for track in tracks])
    if search.rows.evaluates_best:
        return int(np.minimum(needed[:, -1], complete).sum())
    needed[best] = np.arange(len(gammas))
    proofs = needed.sum(axis=0)[(needed <= complete[:, None]).all(axis=0)]
    return int(proofs.min(initial=np.minimum(needed[:, -1], complete).sum()))
