"""The debugger's answers, in words."""

import numpy as np

from hnb_core.analysis.cell import CellReport
from hnb_core.analysis.explain import Explanation, QueueEntry, Terms, fate
from hnb_core.comparison.audit import Audit
from hnb_viewer.common.style import number, numbers
from hnb_viewer.explorer.model.kinds import cell_size, group_contents
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.run import Run
from hnb_viewer.explorer.teaching.narration import describe_difference

TOTALS = ("cycles", "bound pairs", "τ", "active", "status")


def describe_choice(moment: Moment, why: Explanation) -> str:
    """Say why a cycle went where it did, and what came of it."""
    chosen, settings = why.chosen, moment.run.search.settings
    reason = "was chosen by hand" if why.forced else settings.strategy_kind.criterion
    lines = [f"Cycle {moment.cycle:,}: {moment.quoted(chosen.hypothesis)} {reason}."]
    if difference := describe_difference(moment):
        lines.append(difference)
    built_in = not (callable(settings.strategy) or why.forced)
    if built_in and why.others and why.others[0].key == chosen.key:
        lines.append("It ties with the next, and ties go to the lowest number.")
    if split := moment.kind.explain_split(moment, chosen.hypothesis):
        lines.append(split)
    predicted, actual = numbers(why.predicted, why.actual)
    lines.append(f"Margin gain: predicted {predicted}, actual {actual}.")
    if not why.has_keys and not why.forced:
        lines.append("Your strategy gave no keys. To see them here, return (choice, keys).")
    if chosen.stale and chosen.now is not None and chosen.key is not None:
        lines.append(
            f"Its key was stale: it dates from cycle {chosen.queued_at:,}, and with the present γ "
            f"and number active it would be {numbers(chosen.key, chosen.now.priority)[1]}."
        )
    return " ".join(lines)


def candidate_rows(moment: Moment, why: Explanation) -> tuple[list[str], list[list[str]]]:
    """Return the header and the rows of a table of the chosen row and its runners-up."""
    candidates = why.chosen, *why.others
    if not why.has_keys:
        return ["", "key"], [[moment.name(why.chosen.hypothesis), "none given"]]
    key_name = moment.run.search.settings.strategy_kind.key_name
    header = ["", key_name, *(["gain", "Δγ", "active"] if why.chosen.then else [])]
    keys = [c.key for c in candidates if c.key is not None and c.key > float("-inf")]
    written = dict(zip(keys, numbers(*keys), strict=True))

    def row(candidate: QueueEntry) -> list[str]:
        key = written.get(candidate.key or 0.0, "not queued") + "*" * candidate.stale
        terms = _terms(candidate.then) if candidate.then else []
        return [moment.name(candidate.hypothesis), key, *terms]

    return header, [row(candidate) for candidate in candidates]


def describe_fate(moment: Moment) -> str:
    """Say what becomes of the row in focus, anywhere in the trace so far."""
    name, search = moment.quoted(moment.focus), moment.run.search
    if (end := fate(moment.history, moment.focus)) is None:
        when = "to the end" if search.done else f"up to cycle {search.cycles:,}, the latest"
        return f"{name} stays active {when}."
    upper, gamma = numbers(end.upper, end.gamma)
    reason = moment.kind.discarded_because.format(
        upper=upper, gamma=gamma, best=moment.quoted(end.by)
    )
    tense = "was" if end.cycle <= moment.cycle else "will be"
    return f"{name} {tense} discarded in cycle {end.cycle:,}: {reason}."


def describe_versus(moment: Moment) -> str:
    """Give the exact evidences of the two hypotheses that are set against each other, if any."""
    problem, versus = moment.run.shapes, moment.picks.versus
    if problem is None or versus is None or versus == moment.focus:
        return ""
    members = np.array([moment.member(moment.focus), moment.member(versus)])
    own, other = numbers(*problem.evidence(members))
    return f"Its exact evidence is {own}, against {other} for {moment.quoted(versus)}."


def describe_cell(moment: Moment, report: CellReport) -> tuple[str, str]:
    """Return a heading with the inspected cell's bounds, and the two shapes' decisions in it."""
    assert moment.cell is not None
    h, box = moment.cell
    corner = tuple((box[0] + moment.partition(h).start).tolist())
    which = ", just split" if moment.picks.point is None and moment.refined is not None else ""
    (least, most), volume = report.measure, report.inverse_lcdfs.shape[1]
    measure = f"{least:,}" if least == most else f"{least:,} to {most:,}"
    lower, exact, upper = numbers(report.lower, report.exact, report.upper)
    return (
        f"{moment.name(h)}: the {cell_size(box)} cell at {corner}{which}.\n"
        f"lower {lower} ≤ exact {exact} ≤ upper {upper} nats",
        f"Discrete: all {'shape' if report.mean > 0 else 'background'}, as the mean is "
        f"{'above' if report.mean > 0 else 'not above'} 0. Semidiscrete: shape in {measure} of "
        f"{volume:,} pixels, where the paired sum is above 0."
        + ("" if report.refinable else " This cell is completely refined."),
    )


def describe_group(moment: Moment) -> tuple[str, str]:
    """Return a heading about the group on show in a search by class, and how it is bounded."""
    group, groups = moment.group, moment.history.groups(moment.focus, moment.cycle)
    which = "its highest group" + " at that place" * (group is not groups.leading)
    if group is groups.split:
        which = "the group just split"
    upper, gamma = numbers(group.upper, moment.gamma)
    how = (
        "The envelope has each pixel's greatest chance over the group's poses. The dilated input "
        "has each pixel's greatest over the group's offsets. No member fits better than they do."
    )
    if group.exact:
        how = "This bound is exact: it is the evidence of the group's best member."
    elif groups.bound(group).kind == "windows":
        how = (
            "The envelope of the group's poses is cut into cells. Each is bounded against a "
            "window of the input, widened to cover all of the group's offsets. A cell's margin is "
            "that bound less its evidence at the middle offset."
        )
    heading = f"{moment.quoted(moment.focus)}: {which}, of {group_contents(moment, group)}."
    return f"{heading}\nupper {upper} nats, against γ = {gamma}", how


def totals(run: Run) -> list[str]:
    """Return a run's TOTALS at the end of its trace."""
    result = run.history.state(run.search.cycles).result()
    active = int(run.history.curves().active[-1])
    status = {"stopped": "under way", "optimal": "proved"}.get(result.status, "tied")
    pairs = f"{result.bound_pairs:,}"
    return [f"{result.cycles:,}", pairs, f"{result.tau:.2f}", f"{active:,}", status]


def describe_audit(moment: Moment, report: Audit) -> str:
    name = moment.quoted
    if report.broken:
        cycle, h = report.broken[0]
        return f"FAILED: the bounds of {name(h)} miss its exact evidence in cycle {cycle:,}."
    if len(report.lost):
        return f"FAILED: {name(int(report.lost[0]))} has the greatest evidence but was discarded."
    best = int(report.best[0])
    tied = f" (with {len(report.best) - 1:,} tied)" if len(report.best) > 1 else ""
    status = "the answer" if report.active == 1 else "still active"
    return (
        f"Passed. All {report.checked:,} intervals up to cycle {report.cycles:,} hold the "
        f"exact evidence, drawn as ◆. The best is {name(best)}{tied}, with "
        f"{number(report.evidence[best])} nats, and it is {status}."
    )


def _terms(terms: Terms) -> list[str]:
    return [number(terms.predicted), number(terms.gamma_rise), f"{terms.active:,}"]
