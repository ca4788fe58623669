"""What a search has established, in a word or two that claim no more than its verdict does."""

from hnb_core.analysis.state import State
from hnb_core.trace.result import Result


def outcome(status: str, bounds_hold: bool | None, caveat: str) -> str:
    """Put a result's status, what is known of its bounds, and its caveat into a table's words."""
    if bounds_hold is False:
        return "unsound"
    if status in ("stopped", "failed"):
        return "under way" if status == "stopped" else status
    if caveat:
        return "has a caveat"
    return ("proved" if status == "optimal" else "tied") + " if sound" * (bounds_hold is None)


def outcome_of(result: Result) -> str:
    """Return the `outcome` of a result."""
    return outcome(result.status, result.bounds_hold, caveat_of(result))


def caveat_of(result: Result) -> str:
    """Return a result's caveat. One that has not ended has no answer to warn of."""
    return "" if result.status == "stopped" else result.caveat


def row_state(state: State, row: int) -> str:
    """Return `State.word`, but call no row the best on the strength of unchecked bounds."""
    word = state.word(row)
    return "last left" if word == "best" and not state.rows.soundness.at(state.cycle) else word
