"""The tree of a class's groups in a search by class, and the way of one hypothesis down it."""

from typing import NamedTuple

import numpy as np

from hnb_core.analysis.explain import Fate
from hnb_core.analysis.groups import Group, groups_of
from hnb_core.analysis.history import SearchHistory


class GroupNode(NamedTuple):
    """A group, and what has become of it by some cycle."""

    group: Group
    made_at: int  # the cycle that split its parent, or 0
    split_at: int | None
    pruned_at: int | None  # the first cycle at which it was whole, with its upper bound below γ


class GroupTree:
    """The groups that the first `cycle` cycles have made of one class, split and pruned ones too.

    A class may have very many, so the tree is walked, and never listed.
    """

    def __init__(self, history: SearchHistory, row: int, cycle: int) -> None:
        self._problem, self._mechanism = groups_of(history.search)
        self._row, self._cycle, self._curves = row, cycle, history.curves(cycle)
        self._groups, rows = history.groups(row, cycle), history.rows(row, cycle)
        split = history.search.trace.rows().node[rows]
        self._split_at = dict(zip(split.tolist(), (rows + 1).tolist(), strict=True))

    def roots(self) -> list[GroupNode]:
        """Return the groups of cycle 0, the highest first."""
        priors = self._mechanism.tables.groups["prior"][: self._mechanism.first_pairs]
        numbers = np.flatnonzero(self._problem.class_of_prior[priors] == self._row)
        return self._nodes(numbers.tolist(), 0)

    def children(self, node: GroupNode) -> list[GroupNode]:
        """Return the parts into which a group has been split, the highest first."""
        if node.split_at is None:
            return []
        record = self._mechanism.tables.groups[node.group.number]
        first = int(record["child"])
        return self._nodes(list(range(first, first + record["children"])), node.split_at)

    def path(self, hypothesis: int) -> list[GroupNode]:
        """Return the groups that hold a hypothesis of the class, from the largest down."""
        template, offset = self._problem.placements(hypothesis)
        prior, pose = divmod(int(template), len(self._problem.poses))
        space, boxes = self._mechanism.space, self._mechanism.tables.boxes
        position = (offset - space.corners[template]) // space.step

        def holds(node: GroupNode) -> bool:
            start, stop = boxes[node.group.number]
            inside = ((start <= position) & (position < stop)).all()
            return bool(node.group.prior == prior and pose in node.group.poses and inside)

        path, nodes = [], self.roots()
        while nodes:
            path.append(next(filter(holds, nodes)))
            nodes = self.children(path[-1])
        return path

    def overtaken(self, upper: float, since: int) -> int | None:
        """Return the first cycle from `since` on at which γ exceeds `upper`, if there is one."""
        rise = self._curves.gammas.searchsorted(upper, "right")
        if rise == len(self._curves.rises) or self._curves.rises[rise] > self._cycle:
            return None
        return max(int(self._curves.rises[rise]), since)

    def _nodes(self, numbers: list[int], made_at: int) -> list[GroupNode]:
        nodes = []
        for number in numbers:
            group = self._groups.numbered(number)
            split_at, pruned_at = self._split_at.get(number), self.overtaken(group.upper, made_at)
            if split_at is not None and pruned_at is not None and split_at <= pruned_at:
                pruned_at = None
            nodes.append(GroupNode(group, made_at, split_at, pruned_at))
        return sorted(nodes, key=lambda node: -node.group.upper)


def member_fate(history: SearchHistory, hypothesis: int) -> Fate | None:
    """Say when and by which class one hypothesis is discarded, if it is in the trace so far.

    That is when γ passes the upper bound of the group that holds it. In an exact group, its upper
    bound is its own evidence.
    """
    curves, problem = history.curves(), history.problem
    tree = GroupTree(history, int(problem.class_of(hypothesis)), curves.length)
    for group, made_at, _, cycle in tree.path(hypothesis):
        upper = group.upper
        if group.exact:
            upper = problem.evidence_of(hypothesis)
            cycle = tree.overtaken(upper, made_at)
        if cycle is not None:
            return Fate(cycle, curves.leader(cycle), upper, float(curves.gamma(cycle)))
    return None
