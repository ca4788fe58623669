"""A moment in words: one sentence about the cycle, and the pseudocode with its live values."""

from hnb_core.analysis.explain import explain
from hnb_core.comparison.schedules import first_difference
from hnb_core.support.wording import counted
from hnb_viewer.common.style import number, numbers
from hnb_viewer.explorer.control.branches import FEWEST
from hnb_viewer.explorer.model.moment import WHOLE, Moment
from hnb_viewer.explorer.model.outcomes import outcome_of

_FIRST_PHASE = 2  # the line of the pseudocode for the phase "choose"
Phase = tuple[str, str]  # what a phase did: a clause of the narration, and its pseudocode's value


def narrate(moment: Moment, interactive: bool = True) -> str:
    """Say what the cycle did, or, once the search has ended, what it has shown.

    Unless `interactive`, there is no advice on what to press.
    """
    if moment.quiet:
        return ""
    if moment.phase == WHOLE and moment.decided:
        return _verdict(moment, interactive)
    if moment.refined is not None:
        clauses = "; ".join(clause for clause, _ in _phases(moment))
        sentence = f"Cycle {moment.cycle:,}: {clauses}{'.' if moment.phase == WHOLE else ' …'}"
        if theirs := compared_choice(moment):
            ours = f"this one refines {moment.quoted(moment.refined)}"
            return f"{sentence} The runs part here: {ours}, and the compared one {theirs}."
        return sentence
    hypotheses = f"{len(moment.problem):,} hypotheses"
    start = moment.kind.start.format(hypotheses=hypotheses, rows=_count_rows(moment, moment.count))
    advice = " Press Step to refine one, or ▶| for the answer."
    if moment.run.game:
        advice = " You are the FoAM: click an interval to refine it."
    rule = "Any whose upper bound falls below γ, the greatest lower bound, is discarded."
    return f"{start} {rule}{advice * interactive}"


def counters(moment: Moment) -> tuple[str, str]:
    """Return the two lines of figures that go beside the narration."""
    count = moment.state_after_discards.active_count
    active = f"cycle {moment.cycle:,} · {count:,} of {moment.count:,} active"
    work = moment.kind.work.format(tau=moment.state.tau, hypotheses=len(moment.problem))
    return active, f"γ {number(moment.gamma)} · {work}"


def pseudocode(moment: Moment) -> tuple[int, list[str]]:
    """Return the current line of the pseudocode, and each line's live values."""
    line, values = 0, [""] * len(moment.kind.pseudocode)
    values[0] = f"{moment.count:,} in all"
    values[1] = f"{moment.state_after_discards.active_count:,} active"
    if moment.refined is not None:
        line = _FIRST_PHASE + moment.phase
        values[_FIRST_PHASE : line + 1] = [value for _, value in _phases(moment)]
    if moment.phase == WHOLE and moment.decided:
        line, values[-1] = len(values) - 1, outcome_of(moment.state_after_discards.result())
    return line, values


def reason_for_choice(moment: Moment) -> str:
    """Say why the cycle went to the row that it did, in words that follow that row's name."""
    search = moment.run.search
    if search.trace.rows(moment.cycle).forced[-1]:
        return "was your choice"
    if moment.curves.active[moment.cycle - 1] == 1:
        return "is the only one left" if moment.count > 1 else "is the only one"
    return search.settings.strategy_kind.criterion


def compared_choice(moment: Moment) -> str:
    """Say what the compared run does, if this is the first cycle in which the two differ."""
    if moment.compared_run is None:
        return ""
    other = moment.compared_run.search
    same_rows = len(other.trace.first_lower) == moment.count
    if not same_rows or first_difference(moment.run.search, other) != moment.cycle:
        return ""
    if moment.cycle > other.cycles:
        return "has ended"
    return f"refines {moment.quoted(int(other.trace.rows(moment.cycle).hypothesis[-1]))}"


def _describe_scores(cycles: int, scores: dict[str, int]) -> str:
    """Compare a game's cycles with each strategy's."""
    others = ", ".join(f"{name} {count:,}" for name, count in scores.items() if name != FEWEST)
    fewest = f" No schedule could need fewer than {scores[FEWEST]:,}." if FEWEST in scores else ""
    return f"You needed {cycles:,}; the strategies need: {others}.{fewest}"


def _verdict(moment: Moment, interactive: bool) -> str:
    """Give the result in its own words, which carry its caveat and what is known of its bounds."""
    result, scores = moment.state_after_discards.result(), moment.run.scores
    if result.bounds_hold is False:
        return str(result) + " See Audit, in the Why tab." * interactive
    sentences = [str(result) + _caution(moment)]
    if result.bounds_hold is None and interactive and moment.problem.has_evidence:
        sentences.append("Audit, in the Why tab, checks them.")
    if scores:
        sentences.append(_describe_scores(moment.cycle, scores))
    return " ".join(sentences)


def _count_rows(moment: Moment, count: int) -> str:
    """Write "4 hypotheses" or "1 class"."""
    return counted(count, moment.state.rows.noun, moment.state.rows.plural)


def _caution(moment: Moment) -> str:
    """Warn that the best letter that was tried need not be the letter that is there."""
    if not hasattr(moment.problem, "scan"):
        return ""
    if moment.gamma <= 0 and not moment.state_after_discards.result().caveat:
        return " But no prior fits (the evidence is below 0), so this is hardly a letter."
    # "Winner by pose" holds only a few classes, but the run that it came from tried them all.
    classes = moment.run.lineage[-1].held.problem.classes
    for kind, test in (
        ("capitals", str.isupper),
        ("small letters", str.islower),
        ("digits", str.isdigit),
    ):
        if all(map(test, classes)):
            return f" Only {kind} were tried."
    return ""


def _phases(moment: Moment) -> list[Phase]:
    """Describe the phases that the cycle has been through."""
    assert moment.refined is not None
    steps = _choose, moment.kind.narrate_split, _bound, _raise_gamma, _discard
    return [describe(moment, moment.refined) for describe in steps[: moment.phase + 1]]


def _choose(moment: Moment, row: int) -> Phase:
    reason, settings = reason_for_choice(moment), moment.run.search.settings
    by_built_in = reason == settings.strategy_kind.criterion and not callable(settings.strategy)
    if by_built_in and moment.few:  # so a reader can see a tie
        why = explain(moment.history, moment.cycle)
        if why.others and why.others[0].key == why.chosen.key:
            reason = f"ties with {moment.quoted(why.others[0].hypothesis)}, and comes first"
    return f"{moment.quoted(row)} {reason}", moment.quoted(row)


def _bound(moment: Moment, row: int) -> Phase:
    track = moment.history.track(row, moment.cycle)
    lowers, uppers = track.lower[-2:], track.upper[-2:]
    clause = moment.kind.narrate_bounds(lowers, uppers)
    return clause, "[{}, {}]".format(*numbers(lowers[1], uppers[1]))


def _raise_gamma(moment: Moment, row: int) -> Phase:
    before, after = (float(moment.curves.gamma(moment.cycle - back)) for back in (1, 0))
    new = numbers(before, after)[1]
    if after > before:
        return f"γ rises to {new}", f"↑ {new}"
    return "γ stays", new


def _discard(moment: Moment, row: int) -> Phase:
    curves, cycle = moment.curves, moment.cycle
    lost = int(curves.active[cycle - 1] - curves.active[cycle])
    clause = f"{_count_rows(moment, lost)} are discarded" if lost else "none is discarded"
    if lost == 1:
        clause = f"{moment.quoted(int((curves.discarded_at == cycle).argmax()))} is discarded"
    elif not lost and curves.active[cycle] == 1:
        clause = moment.kind.last_one_left
    return clause, f"{lost:,} out"
