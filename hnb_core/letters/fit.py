"""How well a prior fits a letter, and how much its reading is to be doubted.

A search proves which hypothesis is the best of those that it was given. That says nothing of
whether the best is any good, which is what the fit measures. It is a hypothesis's evidence over
that of a prior which is the field itself: 1 for a perfect prior, and 0 for one that is no better
than blank paper.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit

POOR_FIT = 0.55
"""Below this fit, no prior fits: the ink is not a letter of the library."""
GOOD_FIT = 0.7
"""Only a prior that fits this well may add ink to a mask or remove ink from it."""

# The logit of the doubt falls by these amounts for each unit of fit, and of lead in fit.
_DOUBT_AT_ZERO = 7.0
_FIT_WEIGHT = 9.0
_LEAD_WEIGHT = 35.0
_SAFE_LEAD = 0.15  # A greater lead over the runner-up is no safer.


def doubt(fit: ArrayLike, runner_up_fit: ArrayLike) -> NDArray[np.float64]:
    """Return how much a reading is to be doubted, from 0 to 1.

    Parameters
    ----------
    fit
        The fit of the best class.
    runner_up_fit
        That of the best class with other `base_letters`, or -inf if there is none.
    """
    lead = np.minimum(np.subtract(fit, runner_up_fit), _SAFE_LEAD)
    return np.asarray(expit(_DOUBT_AT_ZERO - _FIT_WEIGHT * np.asarray(fit) - _LEAD_WEIGHT * lead))
