"""What a search by class has established: the same as one by pose, read from its groups."""

from functools import cached_property

import numpy as np

from hnb_core.engine.bounding.loop import Log
from hnb_core.engine.groups.mechanism import GroupMechanism
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_core.support.wording import counted
from hnb_core.trace.result import ActiveSet, Result, RowBounds, Soundness


def members_reaching(
    problem: ShapeProblem, mechanism: GroupMechanism, groups: Array, least: int
) -> tuple[Array, Array, Array]:
    """Return the members of these groups whose upper bound is at least `least`, in fixed point.

    With them come their upper bounds, and whether each of those is exact.
    """
    table = mechanism.tables.groups
    groups = groups[table["upper"][groups] >= least]
    members, counts = mechanism.members(groups)
    upper, exact = (np.repeat(table[name][groups], counts) for name in ("upper", "exact"))
    if len(mechanism.space.listing.order):  # the members of an exact group differ only in P(H)
        greatest = np.repeat(table["log_prior"][groups].astype(np.int64), counts)
        upper -= exact * (greatest - problem.fixed_log_prior(members))
    kept = upper >= least
    return members[kept], upper[kept], exact[kept]


class ClassResult(Result):
    """The result of a search by class. Its active hypotheses are the members of active groups.

    Before the end there can be millions of them, so they are listed only if they are asked for.
    Each then has its group's upper bound, and for a lower bound the least that its support allows.
    """

    by = "class"

    def __init__(
        self,
        problem: ShapeProblem,
        soundness: Soundness,
        mechanism: GroupMechanism,
        bounds: RowBounds,
        log: Log,
    ) -> None:
        self._shapes, self._mechanism, self._log = problem, mechanism, log
        self._class_lower = np.rint(bounds.lower * bounds.unit / problem.unit).astype(np.int64)
        super().__init__(problem, soundness, bounds, mechanism.first_pairs, log.pairs)

    @cached_property
    def _active(self) -> ActiveSet:
        return self._reaching(int(self._class_lower.max()))

    def _leaders(self) -> ActiveSet:
        """List only the highest groups, since memory may have stopped the search."""
        if self._ended:
            return self._active
        groups = self._mechanism.unsplit(self._log.node)
        highest = self._reaching(int(self._mechanism.tables.groups["upper"][groups].max()))
        return highest if len(highest.indices) else self._active

    def _has_ended(self, bounds: RowBounds) -> bool:
        return not bounds.refinable[bounds.active].any()

    def _reaching(self, least: int) -> ActiveSet:
        """List the hypotheses whose upper bound is at least `least`, in fixed point."""
        problem, mechanism = self._shapes, self._mechanism
        groups = mechanism.unsplit(self._log.node)
        members, upper, exact = members_reaching(problem, mechanism, groups, least)
        order = np.argsort(members)
        members, upper, lower = members[order], upper[order], upper[order]
        if not self._ended:
            lower = np.where(exact[order], upper, problem.least_evidence(members))
            best = mechanism.best(self._log)
            places = members.searchsorted(best).clip(max=len(members) - 1)
            listed = members[places] == best
            lower[places[listed]] = upper[places[listed]] = self._class_lower[listed]
            members, lower, upper = (column[upper >= least] for column in (members, lower, upper))
        return ActiveSet(members, lower * problem.unit, upper * problem.unit)

    def _effort(self) -> str:
        return f"{counted(self.bound_pairs, 'group')} bounded"

    def _undecided(self) -> str:
        classes, active = self._shapes.classes, self._rows.indices
        if len(active) == 1:
            return f"the class is {classes[active[0]]}, but its pose is not proved"
        return f"{len(active):,} of {len(classes):,} classes are still active"
