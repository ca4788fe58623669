"""How much the reading of a letter on a page is to be doubted."""

from collections.abc import Sequence

from scipy.special import expit

from hnb_core.letters.runners_up import Reading
from hnb_core.priors.classes import base_letters

# The logit of the doubt falls by these amounts for each unit of merit, and of lead in merit.
_DOUBT_AT_ZERO = 2.0
_MERIT_WEIGHT = 5.0
_LEAD_WEIGHT = 15.0
_SAFE_LEAD = 0.25  # A greater lead is no safer.
_MOST_TO_MEND = 0.05


def doubt_of(own: Reading, others: Sequence[Reading], perfect: float, cut_margin: float) -> float:
    """Return the chance that a reading is wrong, from its merit and its lead over other classes.

    A merit is evidence, with log P(H), over the `perfect` evidence. Classes that differ only by
    an accent or an old form, as e and é do, are not counted as rivals.
    """
    base = base_letters(own.label)
    leads = [(own.evidence - x.evidence) / perfect for x in others if base_letters(x.label) != base]
    lead = min([*leads, _SAFE_LEAD])
    merit = own.evidence / perfect
    return float(expit(_DOUBT_AT_ZERO - _MERIT_WEIGHT * merit - _LEAD_WEIGHT * lead))


def may_mend(doubt: float) -> bool:
    """Whether a class is so sure that its prior may add ink to a mask or remove ink from it."""
    return doubt < _MOST_TO_MEND
