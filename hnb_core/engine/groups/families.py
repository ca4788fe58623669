"""Build the first envelopes of many priors at once. This is for speed alone, and changes no result.

Most priors of an alphabet are stretched to the same size. They then take the same pixels of their
arrays in every pose, and form a *family*. With the priors side by side in memory, one vectorised
loop does for all of them what `build_envelope` does for one.
"""

from collections.abc import Iterator

import numpy as np
from numpy import uint64

from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.engine.groups.envelopes import (
    cover_supports,
    lay_out_runs,
    pixel_terms,
    product,
    row_start,
    sum_of,
    template_corner,
)
from hnb_core.engine.groups.space import Space
from hnb_core.engine.groups.tables import CUTOFFS, STRIDES, Field, Priors, Tables
from hnb_core.support.arrays import Array

_MIN_PRIORS, _MIN_POSES = 6, 4  # below which it is quicker to build envelopes one by one
_LANES = 16  # a family is padded to a multiple of this, to leave no remainder to a scalar loop


def build_families(space: Space, field: Field, priors: Priors, tables: Tables) -> None:
    """Build the envelopes of the roots, for all priors that are in families."""
    nodes, templates, poses = space.tree.nodes, priors.templates, len(space.tree.order)
    most_poses = int((nodes["stop"] - nodes["first"])[space.tree.roots].max())
    if most_poses < _MIN_POSES:
        return
    edges = np.append(templates.first_logit[::poses], len(templates.logits))
    for family in _families(space, priors):
        pixels, lanes = edges[family[0] + 1] - edges[family[0]], -(-len(family) // _LANES) * _LANES
        scratch = (
            np.zeros((pixels, lanes), np.int16),
            np.empty((most_poses, priors.largest + _LANES), np.int32),
            np.empty(pixels, np.int64),
            np.empty((2, lanes), np.int16),
            np.empty(lanes, np.int64),
        )
        _build_family(space, field, priors, tables, family, scratch)


def _families(space: Space, priors: Priors) -> Iterator[Array]:
    """Yield the priors that share their sampling and their corners, and that use every pose."""
    count = len(priors.class_of)
    sampling = priors.templates.first_source[:: len(space.tree.order)]
    corners = space.corners.reshape(count, -1)
    used = (space.starts[:, 0] < space.stops[:, 0]).reshape(count, -1)
    kinds, sizes = np.unique(sampling, return_counts=True)
    for kind in kinds[sizes >= _MIN_PRIORS]:
        alike = np.flatnonzero(sampling == kind)
        family = alike[(corners[alike] == corners[alike[0]]).all(axis=1) & used[alike].all(axis=1)]
        if len(family) >= _MIN_PRIORS:
            yield family


@kernel
def _build_family(
    space: Space,
    field: Field,
    priors: Priors,
    tables: Tables,
    family: Array,
    scratch: tuple[Array, Array, Array, Array, Array],
) -> None:
    side_by_side, sources, seen_at, extremes, z = scratch
    least, greatest = extremes[0], extremes[1]
    templates, tree, top = priors.templates, space.tree, priors.top
    background = len(side_by_side) - 1  # the pixel that follows each prior
    for i in range(family.size):
        logits = templates.logits[templates.first_logit[family[i] * tree.order.size] :]
        for place in range(uint64(len(side_by_side))):
            side_by_side[place, uint64(i)] = logits[place]
    for node in tree.roots:
        poses = tree.order[tree.nodes[node].first : tree.nodes[node].stop]
        for prior in family:
            envelope, geometry = tables.envelopes[prior, node], tables.geometry[prior, node]
            cover_supports(space, priors, prior * tree.order.size, poses, envelope, geometry)
            lay_out_runs(field, envelope, geometry)
        at, size = tables.used[CUTOFFS], envelope.runs * envelope.length
        for k in range(poses.size):
            sources[k, :size] = background
            _draw_sources(
                space, priors, family[0] * tree.order.size + poses[k], geometry, sources[k]
            )

        # Pixels that no pose covers, such as the gaps between rows, keep this cutoff.
        tables.cutoffs[at : at + family.size * size] = top
        seen_at[:], z[:] = -1, 0
        for pixel in range(size):
            first = 0
            while first < poses.size and sources[first, pixel] == background:
                first += 1
            if first == poses.size:
                continue
            for i in range(least.size):
                least[i], greatest[i] = top, -top
            for k in range(poses.size):
                source = uint64(sources[k, pixel])
                if seen_at[source] != pixel:  # poses that are alike often take the same source
                    seen_at[source] = pixel
                    for i in range(least.size):
                        logit = side_by_side[source, i]
                        least[i], greatest[i] = min(least[i], logit), max(greatest[i], logit)
            for i in range(family.size):
                as_background, cutoff = pixel_terms(priors, least[i], greatest[i])
                tables.cutoffs[uint64(at + i * size + pixel)] = cutoff
                z[i] += as_background
        for i in range(family.size):
            envelope = tables.envelopes[family[i], node]
            envelope.z, envelope.cutoffs = envelope.z + z[i], at + i * size
            envelope.total = sum_of(tables.cutoffs[at + i * size : at + (i + 1) * size])
        tables.used[CUTOFFS] += family.size * size


@inline
def _draw_sources(
    space: Space, priors: Priors, template: int, geometry: Array, drawn: Array
) -> None:
    """Write, at each pixel that a template covers in an envelope, which of the prior's it takes."""
    templates, axes = priors.templates, geometry.shape[1]
    shape, corner = templates.shapes[template], template_corner(space, template, geometry)
    for row in range(product(shape, axes - 1)):
        target = uint64(corner + row_start(row, shape, geometry[STRIDES], axes - 1))
        source = uint64(templates.first_source[template] + row * shape[axes - 1])
        for column in range(uint64(shape[axes - 1])):
            drawn[target + column] = templates.sources[source + column]
