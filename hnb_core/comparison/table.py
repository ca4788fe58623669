"""The outcome of `compare`: a row for each run, and a summary for each setting."""

import os
from collections import Counter
from statistics import median
from typing import Any

from hnb_core.comparison.audit import audit
from hnb_core.files.tables import write_csv
from hnb_core.problems.base import Problem
from hnb_core.search.search import Search
from hnb_core.support.errors import InputError
from hnb_core.support.jupyter import html_table
from hnb_core.support.wording import counted
from hnb_core.trace.settings import SearchSettings

Row = dict[str, Any]

_HEADINGS = ("setting", "cycles", "fewest", "bound pairs", "wins", "outcome")
_OUTCOMES = {"optimal": "proved", "indistinguishable": "tied"}


class Comparison:
    """Several settings, each run on the same problems.

    Attributes
    ----------
    rows : list of dict
        By problem and then by setting. The keys are `problem`, `setting`, `cycles`, `bound_pairs`,
        `fewest` (the cycles of the best schedule for those bounds, or None), `status` (a result's,
        "unsound" or "failed"), `sound` (None if there was no audit to say), `best` (a name),
        `error` and `hypothesis` (the number of the best).
    problems, settings : dict
        By the names that the rows use.
    """

    def __init__(
        self,
        rows: list[Row],
        problems: dict[Any, Problem],
        settings: dict[str, SearchSettings],
        max_cycles: int | None,
    ) -> None:
        self.rows, self.problems, self.settings = rows, problems, settings
        self._max_cycles = max_cycles

    def search(self, row: Row | int) -> Search:
        """Make the run of a row again, for `hnb_viewer.explore`. Give the row, or its number.

        A run that failed is returned as it stood just before its error, if it had started.
        """
        try:
            row = row if isinstance(row, dict) else self.rows[row]
            problem, settings = self.problems[row["problem"]], self.settings[row["setting"]]
        except (IndexError, KeyError, TypeError):
            raise InputError(f"{row!r} is not one of these {len(self.rows):,} rows") from None
        search = Search.from_settings(problem, settings)
        try:
            search.run(self._max_cycles)
        except InputError:
            if row["status"] != "failed":
                raise
        if not search.rows.soundness.built_in and problem.has_evidence:
            audit(search)
        return search

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write the rows, with their keys as the header."""
        write_csv(path, list(self.rows[0]), [list(row.values()) for row in self.rows])

    def of(self, setting: str) -> list[Row]:
        """Return the rows of one setting."""
        return [row for row in self.rows if row["setting"] == setting]

    def fault(self, setting: str) -> str:
        """Say why a setting's work does not count, or return "" if it does.

        False bounds may save any amount of work, so one failed audit rules out all of its runs.
        """
        rows = self.of(setting)
        counts = Counter(row["status"] for row in rows)
        faults = [fault for fault in ("unsound", "failed") if counts[fault]]
        return ", ".join(f"{fault} on {counts[fault]:,} of {len(rows):,}" for fault in faults)

    def __repr__(self) -> str:
        lines = [_HEADINGS, *self._summary()]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        aligned = [
            "  ".join([name.ljust(widths[0]), *map(str.rjust, numbers, widths[1:]), outcome])
            for name, *numbers, outcome in lines
        ]
        return "\n".join([*aligned, *self._caption()])

    def _repr_html_(self) -> str:
        """The summary, for Jupyter."""
        return html_table(" ".join(self._caption()), _HEADINGS, self._summary())

    def _summary(self) -> list[tuple[str, ...]]:
        wins, lines = self.wins(), []
        for setting in self.settings:
            rows = self.of(setting)
            if fault := self.fault(setting):
                lines.append((str(setting), *"––––", fault))
                continue
            medians = [_median(rows, key) for key in ("cycles", "fewest", "bound_pairs")]
            counts = Counter(_OUTCOMES.get(row["status"], row["status"]) for row in rows)
            outcome = ", ".join(f"{count:,} {word}" for word, count in sorted(counts.items()))
            if any(row["sound"] is None for row in rows):
                outcome += ", if the bounds hold"
            lines.append((str(setting), *medians, f"{wins[setting]:,}", outcome))
        return lines

    def wins(self) -> Counter[str]:
        """Count the problems that each setting ended with the fewest bound pairs, ties included."""
        faultless = {setting for setting in self.settings if not self.fault(setting)}
        ended = [r for r in self.rows if r["setting"] in faultless and r["status"] != "stopped"]
        least: dict[Any, int] = {}
        for row in sorted(ended, key=lambda row: row["bound_pairs"]):
            least.setdefault(row["problem"], row["bound_pairs"])
        return Counter(r["setting"] for r in ended if r["bound_pairs"] == least[r["problem"]])

    def _caption(self) -> list[str]:
        lines = [
            f"Medians over {counted(len(self.problems), 'problem')}. "
            "Fewest: the cycles of the best possible schedule for those bounds.",
            "Wins: the problems that it ended with the fewest bound pairs, ties included.",
        ]
        if any(row["status"] == "indistinguishable" for row in self.rows):
            lines.append("Tied: those bounds cannot tell the last few hypotheses apart.")
        if len({settings.by for settings in self.settings.values()}) > 1:
            lines.append("By class a pair bounds a whole group of poses, and takes more time.")
        return lines


def _median(rows: list[Row], key: str) -> str:
    """Write the median of a column, which is only a lower limit if a search was stopped."""
    values = [row[key] for row in rows]
    if None in values:
        return "–"
    is_limit = key != "fewest" and any(row["status"] == "stopped" for row in rows)
    return f"{'≥ ' * is_limit}{median(values):,.0f}"
