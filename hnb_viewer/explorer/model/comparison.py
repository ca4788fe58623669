"""The table that `hnb_core.compare` gives, as the window lists it."""

from typing import Any, NamedTuple

from hnb_core.comparison.table import Comparison, Row
from hnb_core.support.errors import InputError
from hnb_core.support.wording import counted
from hnb_core.trace.settings import SearchSettings
from hnb_viewer.explorer.model.outcomes import outcome

HEADINGS = ("problem", "setting", "cycles", "pairs", "outcome")


class ListedComparison(NamedTuple):
    """A comparison, with the text of each of its rows under `HEADINGS`, and a summary."""

    table: Comparison
    lines: list[list[str]]
    summary: str


def listed(table: Comparison) -> ListedComparison:
    """Write out a comparison. This calls kernels, so it is for a background job."""
    return ListedComparison(table, [_line(table, row) for row in table.rows], _summary(table))


def keywords(settings: SearchSettings) -> dict[str, Any]:
    """Return settings as `compare` takes them, without those that have no effect."""
    return {name: value for name, value in vars(settings).items() if name not in settings.unused}


def named_by_difference(first: SearchSettings, second: SearchSettings) -> dict[str, dict[str, Any]]:
    """Return two settings as `compare` takes them, each named by what sets it apart."""
    parts = zip(str(first).split(", "), str(second).split(", "), strict=False)
    if not (different := [pair for pair in parts if pair[0] != pair[1]]):
        raise InputError("these are this run's own settings: change one to compare with")
    names = map(", ".join, zip(*different, strict=True))
    return dict(zip(names, map(keywords, (first, second)), strict=True))


def _line(table: Comparison, row: Row) -> list[str]:
    problem, best = table.problems[row["problem"]], row["hypothesis"]
    word = outcome(row["status"], row["sound"], "" if best is None else problem.caveat(best))
    counts = ["–" if row[key] is None else f"{row[key]:,}" for key in ("cycles", "bound_pairs")]
    return [str(row["problem"]), str(row["setting"]), *counts, word]


def _summary(table: Comparison) -> str:
    wins = table.wins()
    parts = [f"{name}: {table.fault(name) or f'{wins[name]:,}'}" for name in table.settings]
    return (
        f"Wins or ties on {counted(len(table.problems), 'problem')}, by fewest bound pairs. "
        f"{'; '.join(parts)}. Click a line to open its run."
    )
