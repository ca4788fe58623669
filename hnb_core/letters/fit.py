"""How well a prior fits a letter, and how much its reading is to be doubted.

A search proves which hypothesis is the best of those that it was given. That says nothing of
whether the best is any good, which is what the fit measures. It is a hypothesis's evidence over
that of a prior which is the field itself: 1 for a perfect prior, and 0 for one that is no better
than blank paper.
"""

from scipy.special import expit

POOR_FIT = 0.65
"""Below this fit no prior fits, and a letter's mask is its ink, unchanged."""
GOOD_FIT = 0.8
"""Most clean letters fit a prior of their own class at least this well."""

# The logit of the doubt falls by these amounts for each unit of fit, and of lead in fit.
_DOUBT_AT_ZERO = 2.0
_FIT_WEIGHT = 5.0
_LEAD_WEIGHT = 15.0
_MAX_USEFUL_LEAD = 0.25  # A greater lead over the runner-up is no safer.


def doubt(fit: float, runner_up_fit: float) -> float:
    """Return how much a reading is to be doubted, from 0 to 1.

    Parameters
    ----------
    fit
        The fit of the best class.
    runner_up_fit
        That of the best class with other `base_letters`, or -inf if there is none.
    """
    lead = min(fit - runner_up_fit, _MAX_USEFUL_LEAD)
    return float(expit(_DOUBT_AT_ZERO - _FIT_WEIGHT * fit - _LEAD_WEIGHT * lead))
