"""Compare schedules: where two runs part, and the best that any could do."""

import math
from collections.abc import Callable

import numpy as np

from hnb_core.search.search import Search

# The fewest cycles take about one more search to work out, which is given up beyond this length.
_MAX_CYCLES = 2_000_000
_CYCLES_PER_POLL = 10_000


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


def run_polling(search: Search, max_cycles: int | None, poll: Callable[[], None]) -> None:
    """Run a search as `Search.run` does, and now and then call `poll`, which may raise to stop."""
    limit = math.inf if max_cycles is None else max_cycles
    while search.advance(min(_CYCLES_PER_POLL, limit - search.cycles)):
        poll()


def fewest_cycles(
    search: Search,
    max_cycles: int | None = None,
    poll: Callable[[], None] = lambda: None,
    *,
    reuse: bool = False,
) -> int | None:
    """Return the fewest cycles in which any schedule could end, or None if `upper` is too slow.

    A hypothesis's bounds depend only on its own number of cycles, so a schedule is just those
    numbers. If the search ends in a tie, or is by class, then γ must reach its final value and
    every row must be refined until it is below that or complete. `upper` does just that.

    Otherwise the winner's lower bound must pass all other upper bounds. The best way to spend n
    cycles on the others is always to refine the highest, so it remains to try each n.

    With `reuse`, the search is spent on this if `upper` has made all of its choices.
    """
    is_greedy = search.settings.strategy == "upper" and not search.trace.rows().forced.any()
    greedy = search if reuse and is_greedy else search.branch(0, strategy="upper")
    run_polling(greedy, _MAX_CYCLES if max_cycles is None else max_cycles, poll)
    if not greedy.done:
        return None
    enough, state = greedy.cycles, greedy.state()
    if greedy.rows.evaluates_best or state.active_count > 1 or not enough:
        return enough

    # `upper` has refined the others no more than they must be. So all that can be saved is some of
    # the winner's cycles, by giving fewer than those to the others.
    winner, upper = state.leader, state.upper.copy()
    upper[winner] = -np.inf
    for _ in range(state.spent[winner]):
        highest = int(upper.argmax())
        if not greedy.is_refinable(highest) or not (step := greedy.step(highest)):
            break
        upper[highest] = step.upper
        poll()

    trace, log = greedy.trace, greedy.trace.rows()
    on_winner = log.hypothesis == winner
    lowers = np.append(trace.first_lower[winner], log.lower[on_winner])
    uppers = np.append(np.delete(trace.first_upper, winner), log.upper[~on_winner])
    highest_after = np.sort(uppers)[::-1][: np.count_nonzero(~on_winner) + 1]  # after n cycles
    needed = lowers.searchsorted(highest_after, "right")  # by the winner, to pass that
    return int((np.arange(len(needed)) + needed)[needed < len(lowers)].min(initial=enough))
