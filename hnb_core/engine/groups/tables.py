"""What a search by class keeps: its groups, its classes, and the envelopes built so far.

Rows are only ever added, and a group's box and bound never change. So the groups of a class at any
earlier cycle can be read off afterwards, even from another thread while the search goes on.
"""

from typing import NamedTuple

import numpy as np

from hnb_core.engine.bounding.flat_problem import PosedPriors
from hnb_core.support.arrays import Array

NONE = -1
START, STOP = range(2)  # the rows of a box
CORNER, SHAPE, STRIDES = range(3)  # the rows of an envelope's geometry
GROUPS, CUTOFFS, HINGES = range(3)  # the entries of `Tables.used`
OFFSETS, POSES, NOTHING = range(3)  # what a group is split along

GROUP = np.dtype(
    [
        ("upper", np.int64),  # no member has more evidence
        ("prior", np.int32),
        ("node", np.int32),  # of the pose tree
        ("first", np.int32),  # with a listing, the members are order[first:stop]
        ("stop", np.int32),
        ("log_prior", np.int32),  # with a listing, the greatest log P(H) of the members
        ("middle", np.int32),  # the middle member,
        ("pose", np.int32),  # its pose,
        ("place", np.int64),  # and its position, as a distance in the flattened field
        ("exact", np.bool_),  # whether `upper` is the evidence of the middle member
        ("left", np.int32),  # the subtrees in the class's queue
        ("right", np.int32),
        # These are set when the group is split.
        ("along", np.uint8),
        ("child", np.int32),  # the children are consecutive groups, from this one on
        ("children", np.int32),
        ("best", np.int32),  # the class's best member after that cycle
    ],
    align=True,
)

CLASS = np.dtype(
    [
        ("lower", np.int64),  # the exact evidence of `best`
        ("best", np.int32),
        ("queue", np.int32),  # the group of greatest upper bound that is not exact, or NONE
    ],
    align=True,
)

ENVELOPE = np.dtype(
    [
        ("runs", np.int64),  # how many runs of consecutive pixels it is stored as; 0 until built
        ("length", np.int64),  # of each run
        ("cutoffs", np.int64),  # where it starts in `Tables.cutoffs`
        ("hinges", np.int64),  # and in `Tables.hinges`, or NONE
        ("place", np.int64),  # of its first corner at position 0, in the flattened field
        ("z", np.int64),  # Z, and the greatest log P(H) of its templates
        ("total", np.int64),  # the sum of its cutoffs
    ]
)


class Field(NamedTuple):
    """The input, padded with background to the box that any group can cover."""

    dilated: Array  # (levels, pixels): the greatest logit over the next spreads[level] positions
    spreads: Array  # (levels, axes), ascending. At level 0 they are 1, which is the field itself.
    origin: Array  # the box's first corner
    strides: Array
    hinges: Array  # for widened windows, the integral images; otherwise empty
    hinge_strides: Array
    run_axes: int  # an envelope's runs span its last axis (1), or its last two (2)


class Priors(NamedTuple):
    templates: PosedPriors
    cost: Array  # a pixel's share of Z, at the index logit + top
    top: int  # the greatest logit
    class_of: Array
    boxes: Array  # (priors, [start, stop], axes): the positions of all of a prior's templates
    largest: int  # the most cutoffs that one envelope can take,
    max_hinges: int  # and the most rows of integral images


class Tables(NamedTuple):
    groups: Array
    boxes: Array  # (groups, [start, stop], axes): each group's positions
    classes: Array
    envelopes: Array  # (priors, nodes)
    geometry: Array  # (priors, nodes, [corner, shape, strides], axes)
    cutoffs: Array  # the pixels of the envelopes
    hinges: Array  # their integral images, for widened windows
    used: Array  # the rows of groups, cutoffs and hinges that are filled
    scratch: Array  # a few rows of integers, for the kernels' own use
    row_sums: Array  # room for `windows.integrate`
