"""The typeface and the kind of class that suit a letter's neighbours. There is no dictionary."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from hnb_core.pages.reading.weights import WEIGHTS
from hnb_core.priors.classes import KINDS
from hnb_core.priors.shipped import TYPEFACES
from hnb_core.support.arrays import Array

# A path has one state for a capital that starts a word, and another for a word in capitals.
_STATES = ("lower", "upper", "upper", "digits", "punctuation")
# The cost of each state (the columns) after each (the rows).
_WITHIN_WORD = (
    (0.0, 0.08, 0.12, 0.1, 0.015),
    (0.0, 0.1, 0.03, 0.1, 0.02),
    (0.12, 0.1, -0.01, 0.1, 0.02),
    (0.08, 0.08, 0.1, 0.0, 0.0),
    (0.06, 0.04, 0.06, 0.04, 0.06),
)
_AFTER_SPACE = (
    (0.0, 0.01, 0.08, 0.03, 0.03),
    (0.02, 0.03, 0.03, 0.03, 0.03),
    (0.06, 0.05, -0.02, 0.03, 0.03),
    (0.0, 0.01, 0.08, 0.01, 0.03),
    (0.0, 0.0, 0.06, 0.02, 0.05),
)


class Context(NamedTuple):
    """The typeface and the kind of class that suit a letter's place. "" and "all" suit any."""

    typeface: str = ""
    expected: str = "all"


CONTEXTS = tuple(Context(*pair) for pair in product(TYPEFACES, _STATES))
"""The states of a path through a line."""


def context_costs(context: Context, typefaces: Array, kinds: Array) -> Array:
    """Return the cost, in a context, of priors that have these typefaces and kinds."""
    other_typeface = (typefaces != context.typeface) & (typefaces != "") & bool(context.typeface)
    other_kind = (kinds != context.expected) & (context.expected in KINDS)
    costs = WEIGHTS.other_typeface * other_typeface + WEIGHTS.other_kind * other_kind
    return np.asarray(costs, np.float32)


def transition_costs() -> Array:
    """Return the cost of each of `CONTEXTS` after each: within a word, and after a space."""
    of_kinds = np.tile([_WITHIN_WORD, _AFTER_SPACE], (len(TYPEFACES), len(TYPEFACES)))
    typefaces = np.arange(len(CONTEXTS)) // len(_STATES)
    changes = typefaces[:, None] != typefaces
    return np.asarray(WEIGHTS.kind_change * of_kinds + WEIGHTS.typeface_change * changes)


def commonest_typeface(typefaces: Sequence[str]) -> str:
    """Return the typeface of most letters, or "" if there are none."""
    return max(dict.fromkeys(typefaces), key=typefaces.count, default="")
