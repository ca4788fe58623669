"""The envelope of a box of poses: one prior whose evidence is at least that of each pose.

A pixel's evidence is max(log(1 - p_H), log p_H + δ_f) - log(1 - ε). The envelope takes the greatest
of each of the two terms over the poses. Their difference is its logit, and the first is its share
of Z. The envelope of a single pose is that pose's template.

An envelope is stored as *cutoffs*, its negated logits: a pixel is shape where δ_f exceeds the
cutoff c, and max(0, δ_f - c) = max(δ_f, c) - c cannot overflow 16 bits. The cutoffs lie in runs
that line up with consecutive pixels of the field, so that a bound is a few long vectorised loops.
The gaps in a run are filled with background, which adds nothing.
"""

from typing import Any

from numpy import uint64

from hnb_core.engine.compiler.jit import inline
from hnb_core.engine.groups.members import is_used
from hnb_core.engine.groups.space import Space
from hnb_core.engine.groups.tables import (
    CORNER,
    CUTOFFS,
    NONE,
    SHAPE,
    STRIDES,
    Field,
    Priors,
    Tables,
)
from hnb_core.support.arrays import Array

VECTOR = 32  # the length of a run is a multiple of this, to leave no remainder to a scalar loop


@inline
def row_start(row: int, shape: Array, strides: Array, axes: int) -> int:
    """Return the distance to the start of a row, counting rows along the first `axes` axes."""
    start = 0
    for axis in range(axes - 1, 0, -1):
        start += row % shape[axis] * strides[axis]
        row //= shape[axis]
    return start + row * strides[0]


@inline
def product(lengths: Array, axes: int) -> int:
    """Multiply the first `axes` lengths."""
    count = 1
    for axis in range(axes):
        count *= lengths[axis]
    return count


@inline
def build_envelope(
    space: Space, field: Field, priors: Priors, tables: Tables, prior: int, node: int
) -> None:
    """Build the envelope of a prior over the poses of a node."""
    envelope, geometry = tables.envelopes[prior, node], tables.geometry[prior, node]
    poses = space.tree.order[space.tree.nodes[node].first : space.tree.nodes[node].stop]
    first_template = prior * space.tree.order.size
    cover_supports(space, priors, first_template, poses, envelope, geometry)
    lay_out_runs(field, envelope, geometry)

    at, size, top = tables.used[CUTOFFS], envelope.runs * envelope.length, priors.top
    cutoffs = tables.cutoffs[at : at + size]
    least, drawn = cutoffs, tables.cutoffs[at + size : at + 2 * size]
    greatest = tables.cutoffs[at + 2 * size : at + 3 * size]
    for i in range(size):
        least[i], greatest[i], drawn[i] = top, -top, -top
    for pose in poses:
        if is_used(space, first_template + pose):
            _draw(space, priors, first_template + pose, geometry, drawn)
            for i in range(size):
                least[i], greatest[i] = min(least[i], drawn[i]), max(greatest[i], drawn[i])
                drawn[i] = -top
    z = 0
    if poses.size == 1:  # Most envelopes are of one pose, and then the cutoffs need no table.
        for i in range(size):
            z += priors.cost[uint64(least[i] + top)]
        for i in range(size):
            cutoffs[i] = -greatest[i]
    else:
        for i in range(size):
            as_background, cutoffs[i] = pixel_terms(priors, least[i], greatest[i])
            z += as_background
    envelope.z += z
    envelope.total, envelope.cutoffs = sum_of(cutoffs), at
    tables.used[CUTOFFS] += size


@inline
def sum_of(cutoffs: Array) -> int:
    """Add up cutoffs, in a loop of their own so that it is vectorised."""
    total = 0
    for i in range(cutoffs.size):
        total += cutoffs[i]
    return total


@inline
def pixel_terms(priors: Priors, least: int, greatest: int) -> tuple[int, int]:
    """Return an envelope pixel's share of Z and its cutoff, from the range of the poses' logits."""
    as_background = priors.cost[uint64(least + priors.top)]
    as_shape = priors.cost[uint64(greatest + priors.top)] + greatest
    return as_background, as_background - as_shape


@inline
def cover_supports(
    space: Space, priors: Priors, first_template: int, poses: Array, envelope: Any, geometry: Array
) -> None:
    """Set the box round the templates at position 0, and start `z` at their greatest log P(H)."""
    for axis in range(geometry.shape[1]):
        start, stop, log_prior = 2**40, -(2**40), -(2**40)
        for pose in poses:
            template = first_template + pose
            if is_used(space, template):
                corner = space.corners[template, axis]
                start = min(start, corner)
                stop = max(stop, corner + priors.templates.shapes[template, axis])
                log_prior = max(log_prior, space.log_prior[template])
        geometry[CORNER, axis], geometry[SHAPE, axis], envelope.z = start, stop - start, log_prior


@inline
def lay_out_runs(field: Field, envelope: Any, geometry: Array) -> None:
    """Within a run the envelope has the field's strides, and the runs follow one another."""
    axes = geometry.shape[1]
    outer, length = axes - field.run_axes, 1
    for axis in range(outer, axes):
        geometry[STRIDES, axis] = field.strides[axis]
        length += (geometry[SHAPE, axis] - 1) * field.strides[axis]
    envelope.length = stride = (length + VECTOR - 1) // VECTOR * VECTOR
    for axis in range(outer - 1, -1, -1):
        geometry[STRIDES, axis] = stride
        stride *= geometry[SHAPE, axis]
    envelope.runs, envelope.hinges, envelope.place = product(geometry[SHAPE], outer), NONE, 0
    for axis in range(axes):
        envelope.place += (geometry[CORNER, axis] - field.origin[axis]) * field.strides[axis]


@inline
def template_corner(space: Space, template: int, geometry: Array) -> int:
    """Return where in an envelope a template starts."""
    place = 0
    for axis in range(geometry.shape[1]):
        place += (space.corners[template, axis] - geometry[CORNER, axis]) * geometry[STRIDES, axis]
    return place


@inline
def _draw(space: Space, priors: Priors, template: int, geometry: Array, drawn: Array) -> None:
    """Draw a template at its place within an envelope."""
    templates, axes = priors.templates, geometry.shape[1]
    shape, strides = templates.shapes[template], geometry[STRIDES]
    corner = template_corner(space, template, geometry)
    logits, width = templates.logits[templates.first_logit[template] :], shape[axes - 1]
    for row in range(product(shape, axes - 1)):
        target = uint64(corner + row_start(row, shape, strides, axes - 1))
        source = uint64(templates.first_source[template] + row * width)
        for column in range(uint64(width)):
            drawn[target + column] = logits[uint64(templates.sources[source + column])]
