"""A class's priority queue of groups: a skew heap, which is linked through the groups themselves.

The greatest upper bound comes first. Of equal bounds the newest group does, so that a search
among ties goes deep and reaches a member.
"""

from typing import Any

from hnb_core.engine.compiler.jit import inline
from hnb_core.engine.groups.tables import NONE
from hnb_core.support.arrays import Array


@inline
def push(groups: Array, owner: Any, group: int) -> None:
    """Add a group to the queue of a class."""
    groups[group].left = groups[group].right = NONE
    owner.queue = _merge(groups, owner.queue, group)


@inline
def pop(groups: Array, owner: Any) -> int:
    """Take the first group from the queue of a class."""
    first = owner.queue
    owner.queue = _merge(groups, groups[first].left, groups[first].right)
    return first


@inline
def _merge(groups: Array, a: int, b: int) -> int:
    """Merge two heaps down their right edges, swapping the subtrees on the way."""
    root = parent = NONE
    while a != NONE or b != NONE:
        if a == NONE or (b != NONE and (groups[b].upper, b) > (groups[a].upper, a)):
            a, b = b, a
        if parent == NONE:
            root = a
        else:
            groups[parent].left = a
        if b == NONE:
            break
        parent, a = a, groups[a].right
        groups[parent].right = groups[parent].left
    return root
