"""Why a hypothesis was chosen, why one was discarded, and where one beats another."""

from typing import NamedTuple

import numpy as np

from hnb_core.analysis.curves import NEVER
from hnb_core.analysis.history import SearchHistory
from hnb_core.engine.bounding.loop import replay_log
from hnb_core.engine.foam.foam import gamma_rise, next_prediction, potential_drop
from hnb_core.problems.shapes import ShapeProblem, cut
from hnb_core.support.arrays import Array, first_in_order
from hnb_core.support.errors import InputError
from hnb_core.trace.choice import RUNNERS_UP
from hnb_core.trace.trace import Traced


class Terms(NamedTuple):
    """The potential heuristic's priority, ``predicted / 2 + active * gamma_rise``, in nats."""

    predicted: float
    gamma_rise: float
    active: int
    priority: float


class QueueEntry(NamedTuple):
    """A hypothesis in the FoAM's queue."""

    hypothesis: int
    key: float | None  # -inf if it was not in the queue, and None if the strategy gave no keys
    queued_at: int  # the cycle at which the key was computed
    then: Terms | None  # for the potential heuristic: the terms behind the key,
    now: Terms | None  # and what they would be with the present γ and |A|

    @property
    def stale(self) -> bool:
        """Whether γ or |A| has changed the priority since the key was computed."""
        if self.then is None or self.now is None:
            return False
        return self.then.priority != self.now.priority


class Explanation(NamedTuple):
    """One cycle's choice."""

    chosen: QueueEntry
    others: list[QueueEntry]  # the best of the rest, best first
    forced: bool  # whether the caller chose, not the strategy
    predicted: float  # the margin reduction that the moving average expected,
    actual: float  # and the one that came
    cycle: int
    strategy: str  # its name, or "custom" for a function
    discarded: int  # how many hypotheses this cycle discarded
    names: tuple[str, ...]  # of `chosen` and `others`

    @property
    def has_keys(self) -> bool:
        """False if the strategy is a user's function, and gave no keys for this cycle."""
        return self.chosen.key is not None

    def __str__(self) -> str:
        chooser = "the caller" if self.forced else f"the {self.strategy} strategy"
        keys = "There are no keys."
        if self.has_keys:
            ranked = zip(self.names, (self.chosen, *self.others), strict=True)
            keys = "Keys: " + ", ".join(f"{name} {c.key:.6g}" for name, c in ranked) + "."
        predicted = f" ({self.predicted:,.3f} predicted)" if self.chosen.then else ""
        return (
            f"In cycle {self.cycle:,} {chooser} chose {self.names[0]}. {keys} Its margin fell by "
            f"{self.actual:,.3f} nats{predicted}, and |A| by {self.discarded:,}."
        )

    def __repr__(self) -> str:
        return f"<Explanation: {self}>"


class Fate(NamedTuple):
    """The cycle at which a hypothesis's upper bound fell below γ, the lower bound of `by`."""

    cycle: int
    by: int
    upper: float
    gamma: float


def explain(history: SearchHistory, cycle: int, others: int = RUNNERS_UP) -> Explanation:
    """Explain the choice made in `cycle`, from the keys by which the strategy made it."""
    search = history.search
    if search.trace.checked_cycle(cycle) == 0:
        raise InputError("cycle 0 only bounds every hypothesis once: the first choice is cycle 1")
    log, settings = search.trace.rows(cycle), search.settings
    chosen, forced = int(log.hypothesis[-1]), bool(log.forced[-1])
    if callable(settings.strategy):
        given = None if forced else search.trace.keys.get(cycle)
        keys = given or ((chosen, None),)
        ranked = [QueueEntry(h, key, cycle - 1, None, None) for h, key in keys[: others + 1]]
    else:
        ranked = _leading_entries(history, chosen, cycle - 1, others)
    track = history.track(chosen, cycle)
    margins = track.upper - track.lower
    predicted = settings.beta * margins[0]
    for reduction in -np.diff(margins[:-1]):
        predicted = next_prediction(predicted, reduction, float(settings.alpha))
    active = history.curves(cycle).active
    return Explanation(
        chosen=ranked[0],
        others=ranked[1:],
        forced=forced,
        predicted=float(predicted),
        actual=float(margins[-2] - margins[-1]),
        cycle=cycle,
        strategy=settings.strategy_name,
        discarded=int(active[cycle - 1] - active[cycle]),
        names=tuple(search.rows.name(entry.hypothesis) for entry in ranked),
    )


def _leading_entries(
    history: SearchHistory, chosen: int, cycle: int, others: int
) -> list[QueueEntry]:
    """Return `chosen` and the best of the rest, as the FoAM's queue held them after `cycle`."""
    state = history.state(cycle)
    keys = np.where(state.active & state.refinable, history.foam(cycle).queue.keys, -np.inf)
    rest = [h for h in first_in_order(-keys, others + 1).tolist() if h != chosen][:others]
    listed = [chosen, *(h for h in rest if keys[h] > -np.inf)]
    return [_queue_entry(history, h, float(keys[h]), cycle) for h in listed]


def compile_explanations(search: Traced) -> None:
    """Compile the kernels that `explain` calls, so that its first call is quick."""
    lower, upper, refinable = (column[:1] for column in search.trace.first)
    replay_log(search.settings.start_foam((lower, upper, refinable)), search.trace.rows(0), 0, 0)
    potential_drop(0.0, next_prediction(0.0, 0.0, 0.5), gamma_rise(0.0, 0.0, 0.0), 1)


def fate(history: SearchHistory, hypothesis: int) -> Fate | None:
    """Say when and by whom a hypothesis is discarded, if it is within the trace so far."""
    curves = history.curves()
    cycle = int(curves.discarded_at[hypothesis])
    if cycle == NEVER:
        return None
    upper = float(history.track(hypothesis, cycle).upper[-1])
    return Fate(cycle, curves.leader(cycle), upper, float(curves.gamma(cycle)))


def evidence_difference(problem: ShapeProblem, first: int, second: int) -> tuple[Array, Array]:
    """Return each pixel's evidence for `first` less that for `second`, and the map's first corner.

    The map covers both supports, and sums to the difference of the evidences, P(H) aside.
    """
    supports = np.array([problem.support(first), problem.support(second)])
    start, stop = supports[:, 0].min(axis=0), supports[:, 1].max(axis=0)
    shares = []
    for h, (corner, _) in zip((first, second), supports, strict=True):
        field, prior = (patch.astype(np.int32) for patch in problem.patches(h))
        share = problem.scale.cost[prior + problem.scale.top] + np.maximum(0, field + prior)
        shares.append(cut(share, start - corner, stop - corner, 0))
    return (shares[0] - shares[1]) * problem.unit, start


def _queue_entry(history: SearchHistory, h: int, key: float, cycle: int) -> QueueEntry:
    strategy, unit = history.search.settings.strategy_kind, history.problem.unit
    queued_at = int(history.state(cycle).last_cycle[h])
    if not strategy.predicts:
        return QueueEntry(h, key if strategy.counts_cycles else key * unit, queued_at, None, None)
    foam = history.foam(cycle)
    lower, predicted = float(foam.lower[h]), float(foam.predicted[h])
    curves, trace = history.curves(cycle), history.search.trace

    def terms(at: int) -> Terms:
        rose = int(curves.rises[curves.rises.searchsorted(at, "right") - 1])
        gamma = float(trace.rows().lower[rose - 1] if rose else trace.first_lower.max())
        active = int(curves.active[at])
        rise = gamma_rise(lower, predicted, gamma)
        drop = potential_drop(lower, predicted, gamma, active)
        return Terms(predicted * unit, rise * unit, active, drop * unit)

    return QueueEntry(h, key * unit, queued_at, terms(queued_at), terms(cycle))
