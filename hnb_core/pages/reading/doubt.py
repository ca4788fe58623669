"""How much the reading of a letter on a page is to be doubted.

A doubt is roughly the chance that the letter is misread. The weights are those of a logistic
regression on the books that the benchmark does not hold out, rounded.
"""

from collections.abc import Sequence

from scipy.special import expit

from hnb_core.priors.classes import base_letters
from hnb_core.search.ranking import Reading

# The logit of a letter's doubt
_LETTER_BIAS, _FIT_WEIGHT, _LEAD_WEIGHT = 6.2, 10.0, 10.0
_MAX_USEFUL_LEAD = 0.25  # of fit. A greater lead over the runner-up is no safer.
_CLOSE_CUT_WEIGHT = 1.0  # if the line could as well be cut otherwise
_SAFE_CUT_MARGIN = 0.1

# The logit of the doubt of a cluster's name. A mean over many letters has little noise, so a small
# lead is enough.
_NAME_BIAS, _NAME_MERIT_WEIGHT, _NAME_LEAD_WEIGHT = 6.0, 12.0, 45.0
_MAX_USEFUL_NAME_LEAD = 0.1
# However far it leads, a name of this merit is as likely as not that of a form which no font has.
_UNKNOWN_FORM_MERIT, _UNKNOWN_FORM_WEIGHT = 0.4, 25.0


def doubt_of(own: Reading, others: Sequence[Reading], perfect: float, cut_margin: float) -> float:
    """Return a letter's doubt, which rises with a poor fit, a close runner-up and a close cut.

    Classes that differ only by an accent or an old form, as e and é do, are not counted as
    runners-up. `perfect` is the evidence of a prior that is the ink itself.
    """
    base = base_letters(own.label)
    runner_up = next((x.evidence for x in others if base_letters(x.label) != base), -float("inf"))
    fit, lead = own.evidence / perfect, min((own.evidence - runner_up) / perfect, _MAX_USEFUL_LEAD)
    close_cut = _CLOSE_CUT_WEIGHT * max(1 - cut_margin / _SAFE_CUT_MARGIN, 0)
    return float(expit(_LETTER_BIAS - _FIT_WEIGHT * fit - _LEAD_WEIGHT * lead + close_cut))


def name_doubt(merit: float, lead: float) -> float:
    """Return the doubt of a class as the name of a cluster of a page's letters.

    The cluster's own average fits its members well whatever it is called, so only priors that
    were not learned from them can tell. `merit` is the members' mean under those of the class,
    and `lead` is their mean lead over any other class.
    """
    lead = min(lead, _MAX_USEFUL_NAME_LEAD)
    confused = expit(_NAME_BIAS - _NAME_MERIT_WEIGHT * merit - _NAME_LEAD_WEIGHT * lead)
    return either(confused, expit(_UNKNOWN_FORM_WEIGHT * (_UNKNOWN_FORM_MERIT - merit)))


def either(first: float, second: float) -> float:
    """Return the doubt of a reading that can be wrong in two independent ways."""
    return float(1 - (1 - first) * (1 - second))
