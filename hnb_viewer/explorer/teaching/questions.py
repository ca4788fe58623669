"""The question of a lesson's step. Its answer, and the reason for that, come from the search."""

import math
import re
from collections.abc import Callable
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from hnb_core import InputError
from hnb_core.analysis.explain import explain
from hnb_core.analysis.history import SearchHistory
from hnb_core.support.wording import counted
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.style import number, numbers
from hnb_viewer.explorer.control.playback import extend
from hnb_viewer.explorer.model.moment import MAX_ROWS_SHOWN, Moment
from hnb_viewer.explorer.teaching.facts import quote
from hnb_viewer.explorer.teaching.prose import Prose

# A student works from numbers that are shown to three digits, so may be off by this share.
_RELATIVE_TOLERANCE = 0.005
_LEAST_TOLERANCE = 0.005  # nats, for an answer near 0
_WITH_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
# The tab that works out a fact. The others are read from the plots.
_TAB_OF = {
    **dict.fromkeys(("cell_lower", "cell_upper", "cell_exact", "cell_margin"), "Cell"),
    **dict.fromkeys(("gain", "gamma_rise", "key", "next_refined"), "Why"),
}
# What to tell a student after a wrong reply: the method, and never a number of the answer.
_HINTS = {
    "exact": "Total only the positive sums, and then add Z.",
    "gamma_rise": "Add half the gain to the lower bound. By how much does that pass γ?",
    "key": "First find Δγ = max(0, lower + gain/2 − γ). It counts once for each active hypothesis.",
    "next_refined": "The greatest key gets the cycle, even if that key is stale.",
    "next_discarded": "As γ rises, which upper bound will it pass first?",
}
_PAPER_BOUNDS_HINTS = {
    "cell_lower": "Add the two totals. A cell can always get 0, by being all background.",
    "cell_upper": "Merge both rows of counts, keeping repeats, and drop the first 2m. Multiply the "
    "gaps between the rest by 1, 2, 3 …, add, and multiply by the step between thresholds.",
}


class Question(NamedTuple):
    """A question that is ready to be put."""

    ask: Prose
    choices: tuple[str, ...]  # to pick from. Without any, the answer is a number.
    answers: tuple[str, ...]  # as they are shown. Any one of them is right.
    value: float | None  # the number, if the answer is one
    tolerance: float
    why: Prose  # to show once the question is answered
    cycle: int  # the cycle at which the answer can be seen
    tab: str | None  # the tab that works the answer out, and so must wait until then
    hint: str  # to show after a wrong reply. It may be empty.

    def mark(self, reply: str) -> bool:
        """Return whether a reply is right. Raises InputError if it is not a number, but must be."""
        if self.value is None:
            return reply in self.answers
        return abs(_read_number(reply) - self.value) <= self.tolerance


class Prediction(NamedTuple):
    """What the search does later: to which rows, in which cycle, and why."""

    rows: list[int]
    cycle: int
    reason: str


def _next_refined(moment: Moment, job: Job) -> Prediction:
    cycle = moment.cycle + 1
    history = _continued(moment, cycle, job)
    choice = explain(history, cycle, MAX_ROWS_SHOWN)
    reason = f"Cycle {cycle:,} goes to {choice.names[0]}."
    if choice.has_keys and not choice.forced:
        keys = numbers(*(entry.key or 0.0 for entry in (choice.chosen, *choice.others)))
        ranked = ", ".join(
            f"{key} for {name}" for key, name in zip(keys, choice.names, strict=True)
        )
        reason += f" The keys in the queue were {ranked}."
    return Prediction([choice.chosen.hypothesis], cycle, reason)


def _next_discarded(moment: Moment, job: Job) -> Prediction:
    history, before = _continued(moment, math.inf, job), moment.history.state(moment.cycle)
    later = np.flatnonzero(history.curves().active < before.active_count)
    if not len(later):
        raise InputError("nothing more is discarded in this search")
    state = history.state(int(later[0]))
    rows = np.flatnonzero(before.active & ~state.active).tolist()
    gamma, *uppers = numbers(state.gamma, *state.upper[rows])
    fallen = (f"{moment.name(r)} has at most {up}" for r, up in zip(rows, uppers, strict=True))
    reason = f"In cycle {state.cycle:,}, γ is {gamma}, but {' and '.join(fallen)}."
    return Prediction(rows, state.cycle, reason)


def _winner(moment: Moment, job: Job) -> Prediction:
    history = _continued(moment, math.inf, job)
    state = history.state(history.search.cycles)
    rows = np.flatnonzero(state.active).tolist()
    reason = (
        f"After {counted(state.cycle, 'cycle')}, every upper bound but that of "
        f"{' and '.join(map(moment.name, rows))} is below γ = {number(state.gamma)}."
    )
    return Prediction(rows, state.cycle, reason)


# The answers that lie in the search's future. Any other answer is a fact of the present.
PREDICTIONS: dict[str, Callable[[Moment, Job], Prediction]] = {
    "next_refined": _next_refined,
    "next_discarded": _next_discarded,
    "winner": _winner,
}


def prediction_question(moment: Moment, ask: Prose, answer: str, why: Prose, job: Job) -> Question:
    """Ask which of the active rows one of `PREDICTIONS` will turn out to be."""
    active = np.flatnonzero(moment.history.state(moment.cycle).active).tolist()
    if moment.decided:
        raise InputError("the search has ended, so there is nothing to predict")
    if len(active) > MAX_ROWS_SHOWN:
        raise InputError(f"{len(active):,} are active: offer at most {MAX_ROWS_SHOWN} choices")
    rows, cycle, reason = PREDICTIONS[answer](moment, job)
    choices, answers = (tuple(map(moment.name, listed)) for listed in (active, rows))
    why = Prose.plain(reason) + why
    tab, hint = _TAB_OF.get(answer), _hint(moment, answer)
    return Question(ask, choices, answers, None, 0, why, cycle, tab, hint)


def number_question(moment: Moment, ask: Prose, answer: str, why: Prose, value: Any) -> Question:
    """Ask for the fact named `answer`, whose value is given."""
    if isinstance(value, str):
        raise InputError(f"the fact {answer} is not a number")
    slack = max(_RELATIVE_TOLERANCE * abs(value), _LEAST_TOLERANCE)
    tolerance = 0.0 if isinstance(value, Integral) else slack
    shown, tab, hint = (quote(value),), _TAB_OF.get(answer), _hint(moment, answer)
    return Question(ask, (), shown, float(value), tolerance, why, moment.cycle, tab, hint)


def _hint(moment: Moment, answer: str) -> str:
    has_paper_bounds = moment.run.search.settings.bounds == "paper"
    return (_HINTS | _PAPER_BOUNDS_HINTS if has_paper_bounds else _HINTS).get(answer, "")


def _continued(moment: Moment, cycle: float, job: Job) -> SearchHistory:
    """Run a copy of the search on to a cycle, so that the one on show gives nothing away."""
    search = moment.run.search
    copy = search.branch(search.cycles)
    extend(copy, cycle, job)
    return SearchHistory(copy)


def _read_number(reply: str) -> float:
    """Read a number as a student may type it, with a decimal comma or a true minus sign."""
    text = "".join(reply.split()).replace("−", "-")
    text = text.replace(",", "" if _WITH_THOUSANDS.fullmatch(text) else ".")
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError("Type a number, such as 12 or −3.5.")
    return value
