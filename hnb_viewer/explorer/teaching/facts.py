"""The named numbers of a moment, which a lesson may quote and make claims about."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hnb_core import InputError
from hnb_core.analysis.attention import split_boxes
from hnb_core.analysis.cell import CellReport, inspect_cell
from hnb_core.letters.problem import LetterProblem
from hnb_core.trace.settings import Bounds
from hnb_viewer.common.style import number
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.run import Run
from hnb_viewer.explorer.teaching import workings

_SAMPLED_SPLITS = 2000


class RowName(str):
    """A row's name as the window has it. A lesson may also claim it by number, as "A #74110"."""

    numbered = ""

    @classmethod
    def of(cls, moment: Moment, row: int) -> "RowName":
        name = cls(moment.name(row))
        rows = moment.state.rows
        name.numbered = rows.name(row) if moment.run.by_class else rows.problem.numbered_name(row)
        return name

    def __eq__(self, other: object) -> bool:
        return other in (str(self), self.numbered)

    __hash__ = str.__hash__


def cell_report(moment: Moment, bounds: Bounds | None = None, m: int | None = None) -> CellReport:
    """Explain the inspected cell, by default with the search's own settings."""
    if moment.cell is None or moment.run.shapes is None:
        raise InputError("only a search of an image by pose has cells")
    settings = moment.run.search.settings
    return inspect_cell(moment.run.shapes, *moment.cell, bounds or settings.bounds, m or settings.m)


def _compared(moment: Moment) -> Run:
    if moment.compared_run is None:
        raise InputError("facts about the compared run need a `compare`")
    return moment.compared_run


def _group_size(moment: Moment) -> int:
    if not moment.run.by_class:
        raise InputError("only a search by class has groups")
    return moment.group.members


def _fit(moment: Moment) -> float:
    if not isinstance(moment.problem, LetterProblem):
        raise InputError("only a letter has a fit")
    return round(moment.problem.fit(moment.member(moment.focus)), 2)


def _edge_share(moment: Moment) -> int:
    """Return the per cent of the split cells that hold both shape and background of the image."""
    problem, boxes = moment.run.shapes, split_boxes(moment.history, moment.cycle)
    assert problem is not None
    inside = problem.field > 0
    sampled = np.maximum(boxes[:: len(boxes) // _SAMPLED_SPLITS + 1], 0)
    patches = [inside[tuple(map(slice, *box))] for box in sampled]
    return round(100 * sum(p.any() and not p.all() for p in patches) / max(len(patches), 1))


FACTS: dict[str, Callable[[Moment], Any]] = {
    "cycle": lambda m: m.cycle,
    "hypotheses": lambda m: len(m.problem),
    "active": lambda m: m.state_after_discards.active_count,
    "status": lambda m: m.state_after_discards.status,
    "gamma": lambda m: m.gamma,
    "tau": lambda m: m.state.tau,
    "potential": lambda m: float(m.curves.potential[m.cycle]),
    "leader": lambda m: RowName.of(m, m.state_after_discards.leader),
    "label": lambda m: m.problem.label(m.member(m.state_after_discards.leader)),
    "refined": lambda m: "none" if m.refined is None else RowName.of(m, m.refined),
    "untouched": lambda m: int(np.count_nonzero(m.state.spent == 0)),
    "edge_share": _edge_share,
    "name": lambda m: RowName.of(m, m.focus),
    "state": lambda m: m.state_after_discards.word(m.focus),
    "lower": lambda m: float(m.state.lower[m.focus]),
    "upper": lambda m: float(m.state.upper[m.focus]),
    "margin": lambda m: float(m.state.upper[m.focus] - m.state.lower[m.focus]),
    "exact": lambda m: m.problem.evidence_of(m.member(m.focus)),
    "fit": _fit,
    "spent": lambda m: int(m.state.spent[m.focus]),
    "constant": lambda m: float(m.partition(m.focus).constant),
    "gain": lambda m: workings.forecast(m).gain,
    "previous_gain": lambda m: workings.forecast(m).previous_gain,
    "actual_gain": lambda m: workings.forecast(m).actual_gain,
    "gamma_rise": lambda m: workings.forecast(m).gamma_rise,
    "key": lambda m: workings.forecast(m).key,
    "group_size": _group_size,
    "cell_lower": lambda m: cell_report(m).lower,
    "cell_exact": lambda m: cell_report(m).exact,
    "cell_upper": lambda m: cell_report(m).upper,
    "cell_margin": lambda m: cell_report(m).upper - cell_report(m).lower,
    "field_total": lambda m: round(float(cell_report(m).patches[0].sum()), 9),
    "prior_total": lambda m: round(float(cell_report(m).patches[1].sum()), 9),
    "look_ups": workings.look_ups,
    "thresholds": lambda m: workings.listed(cell_report(m).thresholds),
    "field_counts": lambda m: workings.listed(workings.m_summaries(cell_report(m))[0]),
    "prior_counts": lambda m: workings.listed(workings.m_summaries(cell_report(m))[1]),
    "merged_counts": lambda m: workings.listed(workings.merged_counts(cell_report(m))),
    "compared_cycles": lambda m: _compared(m).search.cycles,
    "compared_active": lambda m: int(_compared(m).history.curves().active[-1]),
}
# The names that version 1 of the lesson format gave two of them.
FORMER_NAMES = {"rival_cycles": "compared_cycles", "rival_active": "compared_active"}


def quote(value: Any) -> str:
    """Write a fact as the window does."""
    if isinstance(value, float):
        return number(value)
    return f"{value:,}" if isinstance(value, int) else str(value)
