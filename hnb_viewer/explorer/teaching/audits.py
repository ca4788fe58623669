"""What an audit has found, in words."""

from hnb_core.comparison.audit import Audit, notable
from hnb_core.comparison.violations import Violation
from hnb_core.problems.cell_function import describe_cell
from hnb_core.support.wording import counted
from hnb_viewer.common.style import number, numbers
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.names import narrow_name


def describe_audit(moment: Moment, report: Audit) -> str:
    """Say whether the bounds hold, and which row is the best."""
    search, best = moment.run.search, int(report.best[0])
    what = "cells" if moment.run.own_bounds else "intervals"
    if not report.sound:
        lost = (
            f" {moment.quoted(int(report.lost[0]))} is the best, but was discarded."
            if len(report.lost)
            else ""
        )
        return (
            f"FAILED: a bound is false in {len(report.violations):,} of {report.checked:,} {what}. "
            f"{_describe_violation(moment, report.violations[0])}{lost}"
        )
    tied = f" (with {len(report.best) - 1:,} tied)" if len(report.best) > 1 else ""
    status = "the only one left" if report.active == 1 else "still active"
    sentences = [
        f"Passed. All {report.checked:,} {what} up to cycle {report.cycles:,} hold their exact "
        f"values. The exact evidence is drawn as ◆. The best is {moment.quoted(best)}{tied}, with "
        f"{number(report.evidence[best])} nats, and at that cycle it is {status}."
    ]
    if search.rows.soundness.refuted:
        sentences.append("But these bounds failed an audit elsewhere, so nothing is proved.")
    elif search.rows.soundness.at(search.cycles) is None:
        sentences.append(f"That leaves {counted(search.cycles - report.cycles, 'cycle')} to audit.")
    if not moment.run.by_class:
        sentences.append(moment.problem.caveat(best))
    elif (groups := moment.history.groups(best, report.cycles)).lower == report.evidence[best]:
        sentences.append(moment.problem.caveat(groups.best))
    return " ".join(sentences).strip()


def violation_rows(moment: Moment, report: Audit) -> tuple[list[str], list[list[str]]]:
    """Return the header and the rows of a table of the `notable` violations."""
    rows = [
        [f"{v.cycle:,}", narrow_name(moment.state.rows, v.hypothesis or 0), v.bound, number(v.size)]
        for v in notable(report.violations)
    ]
    return ["cycle", moment.state.rows.noun, "bound", "misses by"], rows


def _describe_violation(moment: Moment, violation: Violation) -> str:
    where = moment.quoted(violation.hypothesis or 0)
    if (cell := violation.cell) is not None:
        where = f"{describe_cell(*cell)} of {where}"
    value, exact = numbers(violation.value, violation.exact)
    return (
        f"First in cycle {violation.cycle:,}: the {violation.bound} bound of {where} is {value}, "
        f"but the exact value is {exact}."
    )
