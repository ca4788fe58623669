"""A moment in words: one sentence about the cycle, and the pseudocode with its live values."""

from typing import NamedTuple

from hnb_core.analysis.explain import explain
from hnb_core.comparison.schedules import first_difference
from hnb_core.support.arrays import Array
from hnb_viewer.common.style import counted, number, numbers
from hnb_viewer.explorer.control.branches import FEWEST
from hnb_viewer.explorer.model.moment import WHOLE, Moment
from hnb_viewer.explorer.model.scenes import FIRST_SCENE

CRITERIA = {
    "potential": "is predicted to lower the potential most",
    "upper": "has the greatest upper bound",
    "margin": "has the widest margin",
    "round-robin": "has had the fewest cycles",
    "custom": "is the choice of your strategy",
}
# Each line is short enough to have its live value beside it in the Lesson tab.
PSEUDOCODE = (
    "bound each hypothesis once",
    "while the answer is in doubt:",
    "  choose an active one, H",
    "  split its widest-margin cell",
    "  bound the parts, and H",
    "  γ ← max(γ, H’s lower bound)",
    "  discard if upper bound < γ",
    "return the active ones",
)
_PSEUDOCODE_BY_CLASS = (
    "bound each class’s first groups",
    "while class or pose is in doubt:",
    "  choose an active class, K",
    "  split its highest group",
    "  bound parts; try a member",
    "  γ ← max(γ, K’s best evidence)",
    "  discard if upper bound < γ",
    "return the best member",
)
_FIRST_PHASE = 2  # the line of the pseudocode for the phase "choose"


class Phase(NamedTuple):
    """What one phase of a cycle did."""

    clause: str  # for the narration
    value: str  # for its line of the pseudocode


def narrate(moment: Moment, interactive: bool = True) -> str:
    """Say what the cycle did, or, once the search has ended, what it has shown.

    Unless `interactive`, there is no advice on what to press.
    """
    if moment.quiet:
        return ""
    if moment.phase == WHOLE and moment.decided:
        verdict, scores = (
            str(moment.state_after_discards.result()) + _caution(moment),
            moment.run.scores,
        )
        return f"{verdict} {describe_scores(moment.cycle, scores)}" if scores else verdict
    if moment.refined is not None:
        clauses = "; ".join(phase.clause for phase in _phases(moment))
        sentence = f"Cycle {moment.cycle:,}: {clauses}{'.' if moment.phase == WHOLE else ' …'}"
        return f"{sentence} {describe_difference(moment)}".strip()
    hypotheses = f"{len(moment.problem):,} hypotheses"
    start = f"Each of the {hypotheses} has its first bounds."
    if moment.by_class:
        start = f"The {hypotheses} are bounded in groups, as {count_rows(moment, moment.count)}."
    advice = " Press Step to refine one, or ▶| for the answer."
    if moment.run.game:
        advice = " You are the FoAM: click an interval to refine it."
    elif moment.run.source.title == FIRST_SCENE:
        advice += " New to this? Start in the Lesson tab."
    rule = "Any whose upper bound falls below γ, the greatest lower bound, is discarded."
    return f"{start} {rule}{advice * interactive}"


def summary(moment: Moment) -> str:
    """Describe the search in words that are true at every cycle."""
    if moment.by_class:
        return (
            "Each cycle splits one group of a class's poses, which tightens that class's bounds. "
            "A class drops out when its upper bound falls below γ, the best evidence found so far."
        )
    return (
        "Each cycle tightens the bounds of one hypothesis. Any whose upper bound falls below γ, "
        "the greatest lower bound, is discarded."
    )


def counters(moment: Moment) -> tuple[str, str]:
    """Return the two lines of figures that go beside the narration."""
    count = moment.state_after_discards.active_count
    active = f"cycle {moment.cycle:,} · {count:,} of {moment.count:,} active"
    work = f"work τ {moment.state.tau:.2f}"
    if moment.by_class:
        work = f"{len(moment.problem):,} hypotheses"
    return active, f"γ {number(moment.gamma)} · {work}"


def pseudocode_lines(moment: Moment | None) -> tuple[str, ...]:
    """Return the algorithm, with a line for each of the values that `pseudocode` gives."""
    return _PSEUDOCODE_BY_CLASS if moment is not None and moment.by_class else PSEUDOCODE


def pseudocode(moment: Moment) -> tuple[int, list[str]]:
    """Return the current line of the pseudocode, and each line's live values."""
    line, values = 0, [""] * len(PSEUDOCODE)
    values[0] = f"{moment.count:,} in all"
    values[1] = f"{moment.state_after_discards.active_count:,} active"
    if moment.refined is not None:
        line = _FIRST_PHASE + moment.phase
        values[_FIRST_PHASE : line + 1] = [phase.value for phase in _phases(moment)]
    if moment.phase == WHOLE and moment.decided:
        line, values[-1] = len(PSEUDOCODE) - 1, moment.state_after_discards.status
    return line, values


def symbols(moment: Moment | None) -> str:
    """Explain the words of the pseudocode."""
    if moment is not None and moment.by_class:
        return (
            "A group is a set of one prior's poses, with one upper bound for them all. A class's "
            "upper bound is that of its highest group, and its lower bound is the evidence of its "
            "best member so far. The FoAM, or focus of attention mechanism, chooses K."
        )
    return (
        "A hypothesis H is a class at a pose. Its margin is its upper bound less its lower bound. "
        "γ is the greatest lower bound. τ is the work so far, in pairs of bounds a hypothesis. "
        "The FoAM, or focus of attention mechanism, chooses H."
    )


def describe_difference(moment: Moment) -> str:
    """At the first cycle in which the compared run chooses otherwise, give both choices."""
    if moment.compared_run is None or moment.refined is None:
        return ""
    other = moment.compared_run.search
    same_rows = len(other.trace.first_lower) == moment.count
    if not same_rows or first_difference(moment.run.search, other) != moment.cycle:
        return ""
    theirs = "has ended"
    if moment.cycle <= other.cycles:
        theirs = f"refines {moment.quoted(int(other.trace.rows(moment.cycle).hypothesis[-1]))}"
    ours = moment.quoted(moment.refined)
    return f"The runs part here: this one refines {ours}, and the compared one {theirs}."


def describe_scores(cycles: int, scores: dict[str, int]) -> str:
    """Compare a game's cycles with each strategy's."""
    others = ", ".join(f"{name} {count:,}" for name, count in scores.items() if name != FEWEST)
    fewest = f" No schedule could need fewer than {scores[FEWEST]:,}." if FEWEST in scores else ""
    return f"You needed {cycles:,}; the strategies need: {others}.{fewest}"


def cell_size(box: Array) -> str:
    return "×".join(map(str, box[1] - box[0]))


def count_rows(moment: Moment, count: int) -> str:
    """Write "4 hypotheses" or "1 class"."""
    nouns = ("class", "classes") if moment.by_class else ("hypothesis", "hypotheses")
    return counted(count, *nouns)


def _caution(moment: Moment) -> str:
    """Warn that the best letter that was tried need not be the letter that is there."""
    if not hasattr(moment.problem, "scan"):
        return ""
    if moment.gamma <= 0:
        return " But no prior fits (the evidence is below 0), so this is hardly a letter."
    # "Winner by pose" holds only a few classes, but the run that it came from tried them all.
    original = moment.run
    while original.parent is not None:
        original = original.parent
    for kind, test in (
        ("capitals", str.isupper),
        ("small letters", str.islower),
        ("digits", str.isdigit),
    ):
        if all(map(test, original.search.problem.classes)):
            return f" Only {kind} were tried."
    return ""


def _phases(moment: Moment) -> list[Phase]:
    """Describe the phases that the cycle has been through."""
    assert moment.refined is not None
    steps = _choose, _split, _bound, _raise_gamma, _discard
    return [describe(moment, moment.refined) for describe in steps[: moment.phase + 1]]


def _choose(moment: Moment, row: int) -> Phase:
    return Phase(f"{moment.quoted(row)} {_reason(moment)}", moment.quoted(row))


def _reason(moment: Moment) -> str:
    """Say why the cycle went to the row that it did."""
    search = moment.run.search
    strategy = search.settings.strategy_name
    if search.trace.rows(moment.cycle).forced[-1]:
        return "was your choice"
    if moment.curves.active[moment.cycle - 1] == 1:
        return "is the only one left" if moment.count > 1 else "is the only one"
    if moment.few and strategy != "custom":  # only then can a reader see the tie
        why = explain(moment.history, moment.cycle)
        if why.others and why.others[0].key == why.chosen.key:
            return f"ties with {moment.quoted(why.others[0].hypothesis)}, and comes first"
    return CRITERIA[strategy]


def _split(moment: Moment, row: int) -> Phase:
    if moment.by_class:
        groups = moment.history.groups(row, moment.cycle)
        assert groups.split is not None
        group, along = f"its group of {groups.split.describe()}", groups.split_along
        if along == "nothing":
            return Phase(f"{group} turns out to tie", f"{groups.split.members:,} tie")
        parts = len(groups.children)
        return Phase(f"{group} is split in {parts}", f"{groups.split.members:,} members")
    if moment.split is None:
        return Phase("it is refined", "")
    size = cell_size(moment.split)
    return Phase(f"its {size} cell is split", size)


def _bound(moment: Moment, row: int) -> Phase:
    track = moment.history.track(row, moment.cycle)
    lowers, uppers = track.lower[-2:], track.upper[-2:]
    clause = _change("its margin", "shrinks", *(uppers - lowers))
    if moment.by_class:
        clause = _change("its upper bound", "falls", *uppers)
        if lowers[1] > lowers[0]:
            clause += f", and a better member is found, with {numbers(*lowers)[1]}"
    return Phase(clause, "[{}, {}]".format(*numbers(lowers[1], uppers[1])))


def _change(subject: str, verb: str, before: float, after: float) -> str:
    # Bounds are whole multiples of a small unit, so a true change is far above rounding errors.
    if abs(after - before) <= 1e-12 * abs(before):
        return f"{subject} stays {number(before)}"
    return "{} {} from {} to {}".format(subject, verb, *numbers(before, after))


def _raise_gamma(moment: Moment, row: int) -> Phase:
    before, after = (float(moment.curves.gamma(moment.cycle - back)) for back in (1, 0))
    new = numbers(before, after)[1]
    if after > before:
        return Phase(f"γ rises to {new}", f"↑ {new}")
    return Phase("γ stays", new)


def _discard(moment: Moment, row: int) -> Phase:
    curves, cycle = moment.curves, moment.cycle
    lost = int(curves.active[cycle - 1] - curves.active[cycle])
    clause = f"{count_rows(moment, lost)} are discarded" if lost else "none is discarded"
    if lost == 1:
        clause = f"{moment.quoted(int((curves.discarded_at == cycle).argmax()))} is discarded"
    elif not lost and moment.by_class and curves.active[cycle] == 1:
        clause = "only its pose is still in doubt"
    return Phase(clause, f"{lost:,} out")
