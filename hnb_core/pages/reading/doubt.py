"""How much the reading of a letter on a page is to be doubted."""

from collections.abc import Sequence

from scipy.special import expit, logit

from hnb_core.letters.fit import GOOD_FIT, doubt
from hnb_core.letters.runners_up import Reading
from hnb_core.priors.classes import base_letters

# These add to the logit of a single letter's doubt. Without any one of them, the most doubtful
# fifth of a page of black letter holds fewer of its misread letters.
_WEAK_FIT_WEIGHT = (
    8.0  # for each unit under a good fit: most letters fit their own page's type well
)
_CLOSE_CUT_WEIGHT = 1.5  # if the line could as well be cut otherwise
_SAFE_CUT_MARGIN = 0.1
_CAPITAL_OR_DIGIT_WEIGHT = 1.2  # A page has too few of each to learn their shapes.


def doubt_of(own: Reading, others: Sequence[Reading], perfect: float, cut_margin: float) -> float:
    """Return a letter's doubt, which rises with a poor fit, a close runner-up and a close cut.

    Classes that differ only by an accent or an old form, as e and é do, are not counted as
    runners-up. `perfect` is the evidence of a prior that is the ink itself.
    """
    base = base_letters(own.label)
    runner_up = next((x.evidence for x in others if base_letters(x.label) != base), -float("inf"))
    fit = own.evidence / perfect
    alone, weak_fit = doubt(fit, runner_up / perfect), _WEAK_FIT_WEIGHT * max(GOOD_FIT - fit, 0)
    close_cut = _CLOSE_CUT_WEIGHT * max(1 - cut_margin / _SAFE_CUT_MARGIN, 0)
    uncommon = _CAPITAL_OR_DIGIT_WEIGHT * (base[0].isupper() or base[0].isdigit())
    return float(expit(logit(alone) + weak_fit + close_cut + uncommon))
