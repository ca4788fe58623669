"""The compiled loops: bound the first groups, and then let the FoAM spend cycles on classes."""

from hnb_core.engine.bounding.loop import Log
from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.engine.foam.foam import FoAM, choose, tell
from hnb_core.engine.groups.space import Space
from hnb_core.engine.groups.splitting import (
    UNBOUNDED,
    add_group,
    bound_group,
    class_bounds,
    evaluate_leading,
    split_leading,
)
from hnb_core.engine.groups.tables import CUTOFFS, GROUPS, HINGES, NONE, Field, Priors, Tables
from hnb_core.support.arrays import Array

# What one cycle can add at most. Building an envelope takes the room of two more for a while.
MAX_NEW_GROUPS, MAX_NEW_ENVELOPES = 16, 5 + 2


@inline
def _has_room(priors: Priors, tables: Tables) -> bool:
    return (
        tables.used[GROUPS] + MAX_NEW_GROUPS <= len(tables.groups)
        and tables.used[CUTOFFS] + MAX_NEW_ENVELOPES * priors.largest <= len(tables.cutoffs)
        and tables.used[HINGES] + MAX_NEW_ENVELOPES * priors.max_hinges <= len(tables.hinges)
    )


@kernel
def start_classes(
    space: Space, field: Field, priors: Priors, tables: Tables, done: int, bounds: Array
) -> int:
    """Bound the first groups, one for each prior and root, and then evaluate a member a class.

    Return how many of these tasks are done, which is not all if the tables need room. `bounds`
    gets each class's lower and upper bound, and whether it can be refined.
    """
    roots, listing = space.tree.roots, space.listing
    groups = priors.class_of.size * roots.size
    while done < groups + tables.classes.size and _has_room(priors, tables):
        if done < groups:
            group, box = tables.groups[tables.used[GROUPS]], tables.boxes[tables.used[GROUPS]]
            group.prior, group.node = done // roots.size, roots[done % roots.size]
            group.upper, group.exact, group.first, group.stop = UNBOUNDED, False, 0, 0
            if listing.order.size:
                group.first, group.stop = listing.root_edges[done], listing.root_edges[done + 1]
            for end in range(2):
                for axis in range(box.shape[1]):
                    box[end, axis] = priors.boxes[group.prior, end, axis]
            if add_group(space, field, tables):
                bound_group(space, field, priors, tables, tables.used[GROUPS] - 1)
        else:
            row = done - groups
            evaluate_leading(space, field, priors, tables, row)
            bounds[0, row], bounds[1, row], bounds[2, row] = class_bounds(tables, row)
        done += 1
    return done


@kernel
def choose_class(foam: FoAM, left_out: Array) -> int:
    """Return the class to refine next, or NONE if the best hypotheses are all known.

    The FoAM stops when one class is left, but that class goes on until its pose is proved too.
    If `left_out` is not empty, it marks classes to pass over, and the choice is the greatest upper
    bound among the rest. That proves the best of them, which is the runner-up.
    """
    chosen = NONE if left_out.size else choose(foam)
    if chosen >= 0:
        return chosen
    gamma = -UNBOUNDED
    for row in range(foam.records.size):
        if not (left_out.size and left_out[row]):
            record = foam.records[row]
            gamma = max(gamma, record.lower)
            if foam.refinable[row] and (chosen < 0 or record.upper > foam.records[chosen].upper):
                chosen = row
    return chosen if chosen >= 0 and foam.records[chosen].upper >= gamma else NONE


@kernel
def run_cycles(
    foam: FoAM,
    problem: tuple[Space, Field, Priors],
    tables: Tables,
    log: Log,
    row: int,
    stop: int,
    scripted: bool,
    left_out: Array,
) -> int:
    """Fill the log from `row` towards `stop`, and return the row that was reached.

    If `scripted`, the log already names the classes to refine. The loop stops early when the
    search ends, when the tables need room, or when the script names a finished class.
    """
    space, field, priors = problem
    while row < stop and _has_room(priors, tables):
        chosen = log.hypothesis[row] if scripted else choose_class(foam, left_out)
        if chosen < 0 or not foam.refinable[chosen]:
            break
        split = split_leading(space, field, tables, chosen)
        for child in range(tables.groups[split].child, tables.used[GROUPS]):
            bound_group(space, field, priors, tables, child)
        evaluate_leading(space, field, priors, tables, chosen)
        tables.groups[split].best = tables.classes[chosen].best
        lower, upper, refinable = class_bounds(tables, chosen)
        log.hypothesis[row], log.node[row] = chosen, split
        log.lower[row], log.upper[row], log.refinable[row] = lower, upper, refinable
        log.pairs[row] = tables.groups[split].children
        tell(foam, chosen, lower, upper, refinable)
        row += 1
    return row
