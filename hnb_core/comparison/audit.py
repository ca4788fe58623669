"""Check a run against the exact evidence of every hypothesis."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hnb_core.analysis.state import State
from hnb_core.comparison.violations import Report, Violation
from hnb_core.engine.bounding.loop import Log
from hnb_core.problems.cell_function import describe_cell
from hnb_core.problems.custom import GeneratorMechanism
from hnb_core.problems.function_mechanism import FunctionMechanism
from hnb_core.search.search import Search
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError

_HYPOTHESES_PER_BATCH = 20_000
_CELLS_PER_REPORT = 5000  # between two reports of progress
_FIRST_VIOLATIONS = 3  # that are listed, besides the largest


@dataclass(frozen=True, eq=False, repr=False)
class Audit(Report):
    """What an audit found, with the earliest violation first. By class, the rows are classes."""

    evidence: Array  # of each row. That of a class is the greatest of its members'.
    cycles: int  # how far the trace reached
    best: Array  # the rows of greatest evidence
    lost: Array  # those of them that a false bound discarded
    active: int


def audit(search: Search, progress: Callable[[float], None] = lambda share: None) -> Audit:
    """Check every bound that a search has computed so far against the exact value.

    If the bounds come from a function, each of its cells is checked, even in a saved run that
    lacks the code. Otherwise the bounds of each hypothesis, or class, are checked at each cycle.
    The search's verdict then says what was found. Rounding errors are not violations.

    Parameters
    ----------
    search : Search
        It is not advanced. One of a `custom_problem` needs that problem's `evidence`.
    progress : function, optional
        It is told the share that is done, and may raise an exception to stop the audit.

    Returns
    -------
    Audit
        `sound` and `violations`. It prints as the bound, the cell, the cycle and the size of the
        first few violations and of the largest.
    """
    if not isinstance(search, Search):
        raise InputError(f"an audit needs a Search, not a {type(search).__name__}")
    problem, log, mechanism = search.problem, search.trace.rows(), search.mechanism
    count, cycles = len(search.rows), len(log.hypothesis)
    share = 0.1 if isinstance(mechanism, FunctionMechanism) else 1  # The cells take the rest.
    evidence = np.full(count, -np.inf)
    for start in range(0, len(problem), _HYPOTHESES_PER_BATCH):
        progress(share * start / len(problem))
        which = np.arange(start, min(start + _HYPOTHESES_PER_BATCH, len(problem)))
        np.maximum.at(evidence, search.rows.row_of(which), problem.evidence(which))

    if isinstance(mechanism, FunctionMechanism):
        violations = _of_cells(search, mechanism, log, lambda x: progress(share + (1 - share) * x))
        checked, what = count + int(log.pairs.sum(dtype=np.int64)), "cells"
    else:
        violations, checked, what = _of_rows(search, log, evidence), count + cycles, "intervals"
    state, best = State(search, cycles), np.flatnonzero(evidence == evidence.max())
    lost = best[~state.active[best]] if violations else best[:0]  # Rounding may break a tie.

    soundness = search.rows.soundness
    if violations:
        soundness.refuted = True
        text = _describe_failure(search, violations, f"{checked:,} {what}", lost)
    else:
        soundness.audited_until = max(soundness.audited_until, cycles)
        text = f"Sound: all {checked:,} {what} up to cycle {cycles:,} hold their exact values."
    return Audit(violations, checked, text, evidence, cycles, best, lost, state.active_count)


def notable(violations: list[Violation]) -> list[Violation]:
    """Return the first few violations, and then the largest if it is not among them."""
    largest = sorted(violations, key=lambda violation: -violation.size)[:1]
    return list(dict.fromkeys([*violations[:_FIRST_VIOLATIONS], *largest]))


def _of_rows(search: Search, log: Log, evidence: Array) -> list[Violation]:
    trace, unit, count = search.trace, search.problem.unit, len(evidence)
    rows = np.append(np.arange(count), log.hypothesis)
    lower = np.append(trace.first_lower, log.lower) * unit
    upper = np.append(trace.first_upper, log.upper) * unit
    exact, mechanism = evidence[rows], search.mechanism
    allowed = mechanism.rounding_error(exact) if isinstance(mechanism, GeneratorMechanism) else 0
    return [
        Violation(bound, value, float(exact[i]), int(rows[i]), max(i + 1 - count, 0))
        for i, bound, value in _misses(lower, upper, exact, allowed)
    ]


def _of_cells(
    search: Search, mechanism: FunctionMechanism, log: Log, progress: Callable[[float], None]
) -> list[Violation]:
    cells, unit = mechanism.cells(log), search.problem.unit
    exact, current = np.empty(len(cells.cycle)), -1
    for done, i in enumerate(np.argsort(cells.hypothesis, kind="stable").tolist()):
        if not done % _CELLS_PER_REPORT:
            progress(done / len(exact))
        if cells.hypothesis[i] != current:
            current = int(cells.hypothesis[i])
            pixels = np.maximum(np.add(*mechanism.patches(current), dtype=np.int64), 0)
        exact[i] = pixels[tuple(map(slice, *cells.box[i].tolist()))].sum() * unit
    boxes = mechanism.in_field(cells.hypothesis, cells.box)
    return [
        Violation(
            bound, value, float(exact[i]), int(cells.hypothesis[i]), int(cells.cycle[i]), boxes[i]
        )
        for i, bound, value in _misses(cells.lower * unit, cells.upper * unit, exact, 0)
    ]


def _misses(
    lower: Array, upper: Array, exact: Array, allowed: Array | float
) -> list[tuple[int, str, float]]:
    """Return the place, the name and the value of each bound that misses by more than allowed."""
    too_high, too_low = lower > exact + allowed, upper < exact - allowed
    return [
        (i, "lower", float(lower[i])) if too_high[i] else (i, "upper", float(upper[i]))
        for i in np.flatnonzero(too_high | too_low).tolist()
    ]


def _describe_failure(
    search: Search, violations: list[Violation], checked: str, lost: Array
) -> str:
    def describe(violation: Violation) -> str:
        where = search.rows.name(violation.hypothesis or 0)
        if violation.cell is not None:
            where = f"{describe_cell(*violation.cell)} of {where}"
        return f"cycle {violation.cycle:,}, for {where}, {violation}."

    lines = [f"Unsound: a bound fails in {len(violations):,} of {checked}."]
    for place, violation in enumerate(notable(violations)):
        lines.append(
            f"{'In' if place < _FIRST_VIOLATIONS else 'The largest is in'} {describe(violation)}"
        )
    if len(lost):
        lines.append(
            f"{search.rows.name(int(lost[0]))} has the greatest evidence, and was discarded."
        )
    return "\n".join(lines)
