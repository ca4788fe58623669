"""How much the reading of a single letter is to be doubted."""

from scipy.special import expit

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
