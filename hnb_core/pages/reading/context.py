"""What is likely before a letter's ink is looked at. There is no dictionary.

A class is more likely if it is common in the Latin alphabet, and if it is of the same typeface
and kind as its neighbours. Costs are -log P, in units of fit for a letter of the usual size.
"""

import math
import unicodedata
from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from hnb_core.priors.classes import base_letters, is_punctuation
from hnb_core.priors.shipped import TYPEFACES
from hnb_core.support.arrays import Array

KINDS = ("lower", "upper", "digits", "punctuation")

# Letters in a hundred, roughly, over Latin, German, French and English.
_PERCENT = {
    "e": 14, "inrt": 8, "asu": 6, "dlo": 4, "mh": 3, "cgpb": 2, "fvw": 1.2, "kqyz": 0.6, "jx": 0.3,
}  # fmt: skip
_KIND_PERCENT = {"lower": 0.5, "upper": 1.5, "digits": 3, "punctuation": 1}
_CLASS_PERCENT = {"ſ": 2.5, ".": 6, ",": 6, "(": 0.3, ")": 0.3}
_ACCENTED = 0.12  # as a share of the plain letter

_NAT = 0.022  # the cost of a class that is less frequent by a factor of e
_OTHER_TYPEFACE = 0.12
_OTHER_KIND = 0.15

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
_CHANGE_WITHIN_WORD = 0.08  # of typeface
_CHANGE_AFTER_SPACE = 0.06  # or after a capital, since italics were set with roman capitals


class Context(NamedTuple):
    """The typeface and the kind of class that suit a letter's place. "" and "all" suit any."""

    typeface: str = ""
    expected: str = "all"


CONTEXTS = tuple(Context(*pair) for pair in product(TYPEFACES, _STATES))
"""The states of a path through a line."""


@cache
def kind_of(label: str) -> str:
    """Return which of `KINDS` a class is."""
    if is_punctuation(label):
        return "punctuation"
    if label.isdigit():
        return "digits"
    return "upper" if label[0].isupper() else "lower"


@cache
def rarity_cost(label: str) -> float:
    """Return the cost of a class for being rarer than e. A ligature is as rare as a rare letter."""
    kind, base = kind_of(label), base_letters(label)
    percent = _KIND_PERCENT[kind]
    if kind == "lower" and len(base) == 1:
        percent = next((share for group, share in _PERCENT.items() if base in group), percent)
    percent = _CLASS_PERCENT.get(label, percent)
    if any(map(unicodedata.combining, unicodedata.normalize("NFD", label))):
        percent *= _ACCENTED
    return _NAT * math.log(_PERCENT["e"] / percent)


def context_costs(context: Context, typefaces: Array, kinds: Array) -> Array:
    """Return the cost, in a context, of priors that have these typefaces and kinds."""
    other_typeface = (typefaces != context.typeface) & (typefaces != "") & bool(context.typeface)
    other_kind = (kinds != context.expected) & (context.expected in KINDS)
    return (_OTHER_TYPEFACE * other_typeface + _OTHER_KIND * other_kind).astype(np.float32)


@cache
def transition_costs() -> Array:
    """Return the cost of each of `CONTEXTS` after each: within a word, and after a space."""
    costs = np.empty((2, len(CONTEXTS), len(CONTEXTS)))
    for (i, before), (j, after) in product(enumerate(CONTEXTS), repeat=2):
        first, second = i % len(_STATES), j % len(_STATES)
        costs[:, i, j] = _WITHIN_WORD[first][second], _AFTER_SPACE[first][second]
        if before.typeface != after.typeface:
            within = _CHANGE_WITHIN_WORD if before.expected == "lower" else _CHANGE_AFTER_SPACE
            costs[:, i, j] += within, _CHANGE_AFTER_SPACE
    return costs


def commonest_typeface(typefaces: Sequence[str]) -> str:
    """Return the typeface of most letters, or "" if there are none."""
    return max(dict.fromkeys(typefaces), key=typefaces.count, default="")
