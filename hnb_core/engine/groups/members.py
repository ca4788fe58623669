"""Find the members of a group, and the middle one, whose exact evidence is a lower bound."""

from typing import Any

from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.engine.groups.space import Space
from hnb_core.engine.groups.tables import START, STOP, Field
from hnb_core.support.arrays import Array


@inline
def is_used(space: Space, template: int) -> bool:
    """Whether a template has any hypotheses."""
    return space.starts[template, 0] < space.stops[template, 0]


@inline
def find_members(space: Space, field: Field, group: Any, box: Array) -> bool:
    """Set a new group's middle member, and return whether it has one."""
    for axis in range(box.shape[1]):
        if box[START, axis] == box[STOP, axis]:
            return False
    if space.listing.order.size:
        return _collect_listed(space, field, group, box)
    node, first_template = space.tree.nodes[group.node], group.prior * space.tree.order.size
    for rank in range(node.first - 1, node.stop):  # the middle pose, or else the first that fits
        pose = node.middle if rank < node.first else space.tree.order[rank]
        template = first_template + pose
        fits, number, place = True, 0, 0
        for axis in range(box.shape[1]):
            first, last = space.starts[template, axis], space.stops[template, axis]
            start, stop = max(box[START, axis], first), min(box[STOP, axis], last)
            middle = (start + stop) // 2
            fits &= start < stop
            number = number * (last - first) + middle - first
            place += middle * space.step * field.strides[axis]
        if fits:
            group.middle, group.pose, group.place = space.numbers[template] + number, pose, place
            return True
    return False


@inline
def _collect_listed(space: Space, field: Field, group: Any, box: Array) -> bool:
    """Move the members to the front of the group's part of the listing, and shrink it to them.

    The box shrinks to them too. The middle member is the most central of the most probable.
    """
    listing, tree, axes = space.listing, space.tree, box.shape[1]
    node, first_template = tree.nodes[group.node], group.prior * tree.order.size
    stop, nearest = group.first + 0, 0
    for row in range(group.first, group.stop):
        h = listing.order[row]
        pose = listing.template[h] - first_template
        inside, distance = node.first <= tree.rank[pose] < node.stop, int(pose != node.middle)
        for axis in range(axes):
            position = listing.positions[h, axis]
            inside &= box[START, axis] <= position < box[STOP, axis]
            distance += abs(position - (box[START, axis] + box[STOP, axis]) // 2)
        if inside:
            log_prior = listing.log_prior[h]
            tied = log_prior == group.log_prior
            if stop == group.first or log_prior > group.log_prior or (tied and distance < nearest):
                group.middle, group.pose, group.log_prior, nearest = h, pose, log_prior, distance
            listing.order[row], listing.order[stop] = listing.order[stop], h
            stop += 1
    group.stop, group.place = stop, 0
    if stop == group.first:
        return False
    for axis in range(axes):
        least = greatest = listing.positions[group.middle, axis]
        group.place += least * field.strides[axis]
        for row in range(group.first, stop):
            position = listing.positions[listing.order[row], axis]
            least, greatest = min(least, position), max(greatest, position)
        box[START, axis], box[STOP, axis] = least, greatest + 1
    return True


@kernel
def list_members(space: Space, groups: Array, boxes: Array, counts: Array, members: Array) -> None:
    """Count each group's members. Unless `members` is empty, also write them there in turn."""
    listing, tree, axes, written = space.listing, space.tree, boxes.shape[2], 0
    for g in range(groups.size):
        group, box = groups[g], boxes[g]
        if listing.order.size:
            counts[g] = group.stop - group.first
            for row in range(group.first, group.stop if members.size else 0):
                members[written] = listing.order[row]
                written += 1
            continue
        counts[g] = 0
        for rank in range(tree.nodes[group.node].first, tree.nodes[group.node].stop):
            template = group.prior * tree.order.size + tree.order[rank]
            first, last, count = space.starts[template], space.stops[template], 1
            for axis in range(axes):
                start, stop = max(box[START, axis], first[axis]), min(box[STOP, axis], last[axis])
                count *= max(stop - start, 0)
            counts[g] += count
            for i in range(count if members.size else 0):
                members[written] = space.numbers[template] + _grid_number(box, first, last, i)
                written += 1


@inline
def _grid_number(box: Array, first: Array, last: Array, i: int) -> int:
    """Return the row-major number, in the grid [first, last), of the i-th position in the box."""
    number, stride = 0, 1
    for axis in range(first.size - 1, -1, -1):
        start, stop = max(box[START, axis], first[axis]), min(box[STOP, axis], last[axis])
        number += (start - first[axis] + i % (stop - start)) * stride
        i, stride = i // (stop - start), stride * (last[axis] - first[axis])
    return number
