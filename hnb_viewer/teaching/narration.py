"""A moment in words: one sentence about the cycle, and the pseudocode with its live values."""

from hnb_core.arrays import Array
from hnb_viewer.control.branches import FEWEST
from hnb_viewer.model.moment import BOUND, CHOOSE, RAISE, SPLIT, WHOLE, Moment
from hnb_viewer.style import number

CRITERIA = {
    "potential": "is predicted to lower the potential most",
    "upper": "has the greatest upper bound",
    "margin": "has the widest margin",
    "round-robin": "has had the fewest cycles",
    "custom": "is the choice of your strategy",
}
PSEUDOCODE = (
    "bound each hypothesis once",
    "while several are active, and refinable:",
    "  choose a hypothesis H",
    "  split its widest-margin cell",
    "  bound the new cells, and so H",
    "  γ ← max(γ, lower bound of H)",
    "  discard all whose upper bound < γ",
    "the active hypotheses are the answer",
)
_LOOP = 2  # the line of the first phase


def narrate(moment: Moment, interactive: bool = True) -> str:
    """Say what the cycle did, or, once the search has ended, what it has shown.

    Unless `interactive`, there is no advice on what to press.
    """
    state, scores = moment.standing, moment.run.scores
    if moment.phase == WHOLE and state.status != "stopped":
        verdict = str(state.result()) + _caution(moment)
        return f"{verdict} {describe_scores(moment.cycle, scores)}" if scores else verdict
    if moment.refined is None:
        how = "Press Step to refine one, or ▶| for the answer"
        how = "You are the FoAM: click an interval to refine it" if moment.run.game else how
        return (
            f"Each of the {len(moment.problem):,} hypotheses has its first bounds. Any whose upper "
            f"bound falls below γ, the greatest lower bound, is discarded."
        ) + f" {how}." * interactive
    done = [clause for clause in _clauses(moment)[: moment.phase + 1] if clause]
    return f"Cycle {moment.cycle:,}: {'; '.join(done)}{'.' if moment.phase == WHOLE else ' …'}"


def summary(moment: Moment) -> str:
    """Describe the search in words that are true at every cycle."""
    return (
        "Each cycle tightens the bounds of one hypothesis. Any whose upper bound falls below γ, "
        "the greatest lower bound, is discarded."
    )


def pseudocode_lines(moment: Moment | None) -> tuple[str, ...]:
    """Return the algorithm, a line for each of the values of `pseudocode`."""
    return PSEUDOCODE


def symbols(moment: Moment | None) -> str:
    """Explain the words of the pseudocode."""
    return (
        "A hypothesis H is a class at a pose. Its margin is its upper bound less its lower bound. "
        "γ is the greatest lower bound. The FoAM, or focus of attention mechanism, chooses H."
    )


def describe_scores(cycles: int, scores: dict[str, int]) -> str:
    """Set a game's cycles against each strategy's."""
    others = ", ".join(f"{k} {n:,}" for k, n in scores.items() if k != FEWEST)
    fewest = f" No schedule could need fewer than {scores[FEWEST]:,}." if FEWEST in scores else ""
    return f"You needed {cycles:,}; the strategies need: {others}.{fewest}"


def cell_size(box: Array) -> str:
    return "×".join(map(str, box[1] - box[0]))


def counters(moment: Moment) -> tuple[str, str]:
    """Return the two lines of figures under the timeline."""
    state = moment.standing
    return (
        f"cycle {moment.cycle:,} · {state.active_count:,} of {len(moment.problem):,} active",
        f"γ {number(moment.gamma)} · τ {moment.state.tau:.2f}",
    )


def pseudocode(moment: Moment) -> tuple[int, list[str]]:
    """Return the current line of PSEUDOCODE, and each line's live values."""
    state, values = moment.standing, [""] * len(PSEUDOCODE)
    values[0] = f"{len(moment.problem):,} hypotheses"
    values[1] = f"{state.active_count:,} active"
    line = 0
    if moment.refined is not None:
        line = _LOOP + moment.phase
        values[_LOOP : line + 1] = _values(moment)[: moment.phase + 1]
    if moment.phase == WHOLE and state.status != "stopped":
        line, values[-1] = len(PSEUDOCODE) - 1, state.status
    return line, values


def _caution(moment: Moment) -> str:
    """The best letter that was tried need not be the letter that is there."""
    if not hasattr(moment.problem, "scan"):
        return ""
    if moment.gamma <= 0:
        return " But no prior fits (the evidence is below 0), so this is hardly a letter."
    for kind, test in (
        ("capitals", str.isupper),
        ("small letters", str.islower),
        ("digits", str.isdigit),
    ):
        if all(map(test, moment.problem.classes)):
            return f" Only {kind} were tried."
    return ""


def _facts(moment: Moment) -> tuple[str, str, list[float], list[float], int]:
    """Return the hypothesis's name, the cell's size, its bounds, γ, and the number discarded."""
    assert moment.refined is not None
    cycle, curves, split = moment.cycle, moment.curves, moment.split
    track = moment.history.track(moment.refined, cycle)
    size = "" if split is None else cell_size(split)
    bounds = [track.lower[-2], track.upper[-2], track.lower[-1], track.upper[-1]]
    gammas = [float(curves.gamma(cycle - 1)), float(curves.gamma(cycle))]
    lost = int(curves.active[cycle - 1] - curves.active[cycle])
    return moment.problem.name(moment.refined), size, bounds, gammas, lost


def _clauses(moment: Moment) -> list[str]:
    name, size, (low, high, lower, upper), (old, gamma), lost = _facts(moment)
    search, clauses = moment.run.search, [""] * 5
    forced = search.trace.rows(moment.cycle).forced[-1]
    clauses[CHOOSE] = (
        f"{name} {'was your choice' if forced else CRITERIA[search.settings.strategy_name]}"
    )
    clauses[SPLIT] = f"its {size} cell is split" if size else "it is refined"
    clauses[BOUND] = (
        f"its margin shrinks from {number(high - low)} to {number(upper - lower)}"
        if upper - lower < high - low
        else f"its margin stays {number(high - low)}"
    )
    clauses[RAISE] = f"γ rises to {number(gamma)}" if gamma > old else "γ stays"
    if lost == 1:
        who = moment.problem.name(int((moment.curves.discarded_at == moment.cycle).argmax()))
        clauses[WHOLE] = f"{who} is discarded"
    else:
        clauses[WHOLE] = f"{lost:,} hypotheses are discarded" if lost else "none is discarded"
    return clauses


def _values(moment: Moment) -> list[str]:
    name, size, (_, _, lower, upper), (old, gamma), lost = _facts(moment)
    return [
        f"H = {name}",
        size and f"{size} pixels",
        f"[{number(lower)}, {number(upper)}]",
        f"{number(old)} → {number(gamma)}" if gamma > old else f"stays {number(gamma)}",
        f"{lost:,} discarded",
    ]
