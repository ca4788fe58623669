"""The debugger's answers, in words."""

from itertools import pairwise

import numpy as np

from hnb_core.analysis.cell import CellReport
from hnb_core.analysis.explain import Explanation, QueueEntry, Terms
from hnb_core.analysis.group_tree import GroupNode
from hnb_core.problems.base import pose_value
from hnb_core.support.arrays import Array
from hnb_viewer.common.style import number, numbers
from hnb_viewer.explorer.model.kinds import cell_size, group_contents
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.names import named_by_number, narrow_name
from hnb_viewer.explorer.model.outcomes import outcome_of
from hnb_viewer.explorer.model.run import Run
from hnb_viewer.explorer.teaching.narration import compared_choice, reason_for_choice

TOTALS = ("cycles", "bound pairs", "τ", "active", "status")
_MEMBER_DISCARDED = (
    "its group's upper bound {upper} is below γ = {gamma}, the evidence of the best {best} by then"
)


def describe_choice(moment: Moment, why: Explanation) -> str:
    """Say why a cycle went where it did. Further lines, each "Topic: text", give the details."""
    chosen, settings = why.chosen, moment.run.search.settings
    reason = reason_for_choice(moment)
    lines = [f"Cycle {moment.cycle:,}: {moment.quoted(chosen.hypothesis)} {reason}."]
    built_in = not (callable(settings.strategy) or why.forced)
    if built_in and why.others and why.others[0].key == chosen.key:
        lines.append("Tie: the lowest number goes first")
    if split := moment.kind.explain_split(moment, chosen.hypothesis):
        lines.append(f"Split: {split}")
    predicted, actual = numbers(why.predicted, why.actual)
    gain = f"predicted {predicted}, actual {actual}" if chosen.then else number(why.actual)
    lines.append(f"Margin gain: {gain}")
    if not why.has_keys and not why.forced:
        lines.append("Keys: your strategy gave no keys. To see them, return (choice, keys)")
    if chosen.stale and chosen.now is not None and chosen.key is not None:
        fresh = numbers(chosen.key, chosen.now.priority)[1]
        lines.append(f"Stale key: from cycle {chosen.queued_at:,}; now {fresh}")
    if theirs := compared_choice(moment):
        lines.append(f"Other run: {theirs}")
    return "\n".join(lines)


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
        return [narrow_name(moment.state.rows, candidate.hypothesis), key, *terms]

    rows = [row(candidate) for candidate in candidates]
    if why.chosen.then and "\n" in rows[0][0]:  # Long names leave no room for a fifth column.
        return [*header[:3], "Δγ, active"], [[*texts[:3], "\n".join(texts[3:])] for texts in rows]
    return header, rows


def describe_fate(moment: Moment) -> str:
    """Say what becomes of the row or the member in focus, anywhere in the trace so far."""
    name, search, end = moment.subject, moment.run.search, moment.fate
    because = moment.kind.discarded_because if moment.asked_member is None else _MEMBER_DISCARDED
    if not (moment.run.by_class or named_by_number(search.rows)) or moment.asked_member is not None:
        name += f", or #{moment.member(moment.focus)},"
    if end is None:
        when = "to the end" if search.done else f"up to cycle {search.cycles:,}, the latest"
        return f"{name} stays active {when}."
    upper, gamma = numbers(end.upper, end.gamma)
    reason = because.format(upper=upper, gamma=gamma, best=moment.quoted(end.by))
    tense = "was" if end.cycle <= moment.cycle else "will be"
    return f"{name} {tense} discarded in cycle {end.cycle:,}: {reason}."


def describe_versus(moment: Moment) -> str:
    """Give the evidence of what was asked about, and of whatever the focus is set against."""
    problem, own, other = moment.run.shapes, moment.member(moment.focus), moment.opponent
    if problem is None or (other in (None, own) and moment.picks.asked is None):
        return ""
    if other is None or other == own:
        return f"Its exact evidence is {number(problem.evidence_of(own))}."
    is_class = moment.run.by_class and moment.asked_member is None
    if is_class and moment.picks.versus_member is None:
        return _compare_classes(moment, moment.state.rows.row_of(other))
    ours, theirs = numbers(*problem.evidence(np.array([own, other])))
    whose = "The evidence of its best so far" if is_class else "Its exact evidence"
    return f"{whose} is {ours}, against {theirs} for {moment.member_name(other)}."


def _compare_classes(moment: Moment, versus: int) -> str:
    """Until a class is completely refined, a better member than its best so far may be found."""
    rows = [moment.focus, versus]
    lower, upper = moment.state.lower[rows], moment.state.upper[rows]
    texts = numbers(*lower, *upper)
    ours, theirs = (
        f"exactly {low}" if low == high else f"at least {low} and at most {high}"
        for low, high in zip(texts[:2], texts[2:], strict=True)
    )
    unproved = " The map is of the best found so far: type a class above to prove its best."
    return (
        f"Its best evidence is {ours}, and that of {moment.quoted(versus)} is {theirs}."
        + unproved * bool((lower < upper).any())
    )


def describe_cell(moment: Moment, report: CellReport) -> tuple[str, str]:
    """Return a heading with the inspected cell's bounds, and the two shapes' decisions in it."""
    assert moment.cell is not None
    h, box = moment.cell
    corner = moment.pixel_name(box[0] + moment.partition(h).start)
    which = ", just split" if moment.picks.point is None and moment.refined is not None else ""
    (least, most), volume = report.measure, report.inverse_lcdfs.shape[1]
    measure = f"{least:,}" if least == most else f"{least:,} to {most:,}"
    lower, exact, upper = numbers(report.lower, report.exact, report.upper)
    below, above = (
        "≤" if a <= b else "≰" for a, b in pairwise((report.lower, report.exact, report.upper))
    )
    false = ". A bound is FALSE." * (not report.lower <= report.exact <= report.upper)
    return (
        f"{moment.quoted(h)}: the {cell_size(box)} cell at {corner}{which}.\n"
        f"lower {lower} {below} exact {exact} {above} upper {upper} nats{false}",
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
    elif moment.picks.group is not None:
        which = "the group that you picked"
    elif moment.asked_member is not None:
        which = "the group that holds your hypothesis"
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


def node_state(node: GroupNode) -> str:
    """Say what has become of a group, and in which cycle."""
    if node.pruned_at is not None:
        return f"pruned, {node.pruned_at:,}"
    if node.split_at is not None:
        return f"split, {node.split_at:,}"
    return f"{'exact' if node.group.exact else 'active'}, {node.made_at:,}"


def describe_node(moment: Moment, node: GroupNode) -> str:
    """Say which poses a group of the tree holds."""
    group = node.group

    def span(ends: Array) -> str:
        return " to ".join(dict.fromkeys(map(pose_value, ends)))

    centres = ", ".join(span(ends - (0, 1)) for ends in group.centres.T)
    scales = " by ".join(map(span, group.scales.T))
    return (
        f"{group_contents(moment, group)}. Centres in the input BF: {centres}. Scales: {scales}. "
        f"Angles: {' / '.join(f'{span(ends)}°' for ends in group.angles.T)}."
    )


def totals(run: Run) -> list[str]:
    """Return a run's TOTALS at the end of its trace."""
    result = run.history.state(run.search.cycles).result()
    active = int(run.history.curves().active[-1])
    pairs = f"{result.bound_pairs:,}"
    return [f"{result.cycles:,}", pairs, f"{result.tau:.2f}", f"{active:,}", outcome_of(result)]


def _terms(terms: Terms) -> list[str]:
    return [number(terms.predicted), number(terms.gamma_rise), f"{terms.active:,}"]
