"""The bounding mechanism of a class: split its leading group, and evaluate one member.

The class's upper bound is the greatest of its groups', and its lower bound is the best exact
evidence found so far. Both depend only on how many cycles the class has had.
"""

from typing import Any

from numpy import bool_, int64, uint64

from hnb_core.engine.compiler.jit import inline
from hnb_core.engine.groups.dilation import covering_level, envelope_evidence
from hnb_core.engine.groups.envelopes import build_envelope, product, row_start
from hnb_core.engine.groups.members import find_members
from hnb_core.engine.groups.queue import pop, push
from hnb_core.engine.groups.space import Space
from hnb_core.engine.groups.tables import (
    GROUPS,
    NONE,
    NOTHING,
    OFFSETS,
    POSES,
    SHAPE,
    START,
    STOP,
    Field,
    Priors,
    Tables,
)
from hnb_core.engine.groups.windows import window_bound
from hnb_core.support.arrays import Array

UNBOUNDED = 2**62


@inline
def class_bounds(tables: Tables, row: int) -> tuple[int, int, bool]:
    """Return a class's lower and upper bound, and whether it can be refined.

    A group whose bound only equals the lower bound must still be split: it may hold a tie.
    """
    owner = tables.classes[row]
    leading = -UNBOUNDED if owner.queue == NONE else tables.groups[owner.queue].upper
    return owner.lower, max(owner.lower, leading), leading >= owner.lower


@inline
def split_leading(space: Space, field: Field, tables: Tables, row: int) -> int:
    """Split a class's leading group, and return it. Its children are still to be bounded.

    Offsets are split right down before poses are, since all offsets share one envelope. Where the
    field is flat, all offsets tie, and so they are left together.
    """
    number = pop(tables.groups, tables.classes[row])
    parent, box, axes = tables.groups[number], tables.boxes[number], tables.boxes.shape[2]
    node = space.tree.nodes[parent.node]
    if not (_is_one_position(box) or _is_flat(space, field, tables, parent, box)):
        parent.along, parts = OFFSETS, 1 << axes
    elif node.children:
        parent.along, parts = POSES, node.children
    else:
        parent.along, parts = NOTHING, 1

    parent.child, listed = tables.used[GROUPS], parent.first
    for part in range(parts):
        child, child_box = tables.groups[tables.used[GROUPS]], tables.boxes[tables.used[GROUPS]]
        child.prior, child.first, child.stop = parent.prior, listed, parent.stop
        child.node = node.child + part if parent.along == POSES else parent.node
        child.upper, child.exact = parent.upper, parent.along == NOTHING
        for axis in range(axes):
            start, stop = box[START, axis], box[STOP, axis]
            if parent.along == OFFSETS:
                middle = (start + stop + 1) // 2
                start, stop = (middle, stop) if part >> (axes - 1 - axis) & 1 else (start, middle)
            child_box[START, axis], child_box[STOP, axis] = start, stop
        if add_group(space, field, tables):
            listed = child.stop
    parent.children = tables.used[GROUPS] - parent.child
    return number


@inline
def add_group(space: Space, field: Field, tables: Tables) -> bool:
    """Keep the group that is written in the first free row, unless it is empty. Return if kept."""
    group, box = tables.groups[tables.used[GROUPS]], tables.boxes[tables.used[GROUPS]]
    group.log_prior = group.children = 0
    if not find_members(space, field, group, box):
        return False
    tables.used[GROUPS] += 1
    group.exact |= _is_one_position(box) and not space.tree.nodes[group.node].children
    return True


@inline
def bound_group(space: Space, field: Field, priors: Priors, tables: Tables, number: int) -> None:
    """Bound a new group, and queue it if it may hold the best of its class.

    Its `upper` holds its parent's bound, which caps its own so that no bound ever loosens.
    """
    group = tables.groups[number]
    group.upper = min(group.upper, _bound(space, field, priors, tables, number, group.exact))
    owner = tables.classes[priors.class_of[group.prior]]
    if group.exact:
        _offer(owner, group.middle, group.upper)
    elif group.upper >= owner.lower:
        push(tables.groups, owner, number)


@inline
def evaluate_leading(space: Space, field: Field, priors: Priors, tables: Tables, row: int) -> None:
    """Try to raise a class's lower bound with the middle member of its leading group."""
    owner = tables.classes[row]
    if owner.queue != NONE and tables.groups[owner.queue].upper > owner.lower:
        # The casts give this call the types of the other, so that `_bound` is compiled only once.
        evidence = _bound(space, field, priors, tables, int64(owner.queue), bool_(True))
        _offer(owner, tables.groups[owner.queue].middle, evidence)


@inline
def _offer(owner: Any, hypothesis: int, evidence: int) -> None:
    if evidence > owner.lower:
        owner.lower, owner.best = evidence, hypothesis


@inline
def _bound(
    space: Space,
    field: Field,
    priors: Priors,
    tables: Tables,
    number: int | int64,
    of_middle: bool | bool_,
) -> int:
    """Return a group's upper bound, or else the exact evidence of its middle member."""
    group, box = tables.groups[number], tables.boxes[number]
    prior, node = group.prior, space.tree.leaf[group.pose] if of_middle else group.node
    if not tables.envelopes[prior, node].runs:
        build_envelope(space, field, priors, tables, prior, node)
    if of_middle or _is_one_position(box):
        level, place = 0, group.place
    elif field.hinges.size:
        bound = window_bound(field, tables, prior, node, box, space.step, priors.top)
        return group.log_prior + bound
    else:
        level, place = covering_level(field.spreads, box), _first_place(space, field, box)
    envelope, shape = tables.envelopes[prior, node], tables.geometry[prior, node, SHAPE]
    return group.log_prior + envelope_evidence(field, level, place, envelope, shape, tables.cutoffs)


@inline
def _is_one_position(box: Array) -> bool:
    spread = 0
    for axis in range(box.shape[1]):
        spread = max(spread, box[STOP, axis] - box[START, axis])
    return spread == 1


@inline
def _first_place(space: Space, field: Field, box: Array) -> int:
    place = 0
    for axis in range(box.shape[1]):
        place += box[START, axis] * space.step * field.strides[axis]
    return place


@inline
def _is_flat(space: Space, field: Field, tables: Tables, group: Any, box: Array) -> bool:
    """Whether the field has one value under all of a group's members."""
    window, last = tables.scratch[0], box.shape[1] - 1
    for axis in range(last + 1):
        spread = space.step * (box[STOP, axis] - box[START, axis] - 1)
        window[axis] = tables.geometry[group.prior, group.node, SHAPE, axis] + spread
    corner = tables.envelopes[group.prior, group.node].place + _first_place(space, field, box)
    logits, rows = field.dilated[0], product(window, last)
    for i in range(rows):
        row = (i + rows // 2) % rows  # from the middle on, where a shape is most likely
        start = corner + row_start(row, window, field.strides, last)
        for column in range(window[last]):
            if logits[uint64(start + column)] != logits[uint64(corner)]:
                return False
    return True
