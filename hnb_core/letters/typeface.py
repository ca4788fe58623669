"""Choose among typefaces by the evidence of their priors, each in a single pose.

One pose is enough to tell a typeface, and makes the evidence of a whole library one product of
matrices. The search then tries the chosen typeface's priors in all their poses.
"""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from hnb_core.engine.bounding.fields import EPSILON
from hnb_core.letters.hypotheses import shape_cost
from hnb_core.priors.library import (
    BOX_SIDE,
    MAX_CACHED_BYTES,
    SIDE,
    LetterPrior,
    Library,
    to_square,
)
from hnb_core.support.arrays import Array
from hnb_core.support.caches import cache_by_bytes

_SIDE = SIDE // 2  # Letters and priors are compared at half of a prior's resolution.
_BOX_AREA = (BOX_SIDE / 2) ** 2  # of a letter's box, at that resolution
_INK_LOGIT = np.log((1 - EPSILON) / EPSILON)  # the logit of a pixel that is certainly ink
_ROMAN_BONUS = 0.015  # of fit: the other typefaces have upright capitals and digits too


def best_typeface(rates: Array, libraries: Mapping[str, Library]) -> str:
    """Return the name of the library that best fits a letter's success rates, cut to its box."""
    if len(libraries) == 1:
        return next(iter(libraries))
    fits = {name: rough_fit(rates, library.priors) for name, library in libraries.items()}
    return max(fits, key=lambda name: fits[name] + _ROMAN_BONUS * (name == "roman"))


@lru_cache(maxsize=2)
def split_by_typeface(library: Library) -> dict[str, Library]:
    """Split a user's library that keeps several shipped typefaces: each part has one of them.

    Every part has all of the user's own priors.
    """
    typefaces = dict.fromkeys(prior.typeface for prior in library.priors if prior.typeface)
    if len(typefaces) < 2:
        return {"": library}
    return {
        name: Library(tuple(p for p in library.priors if p.typeface in ("", name)))
        for name in typefaces
    }


def rough_fit(rates: Array, priors: tuple[LetterPrior, ...]) -> float:
    """Return the best fit of some priors, each stretched to a letter's success rates in its box."""
    shares = to_square(rates, side=_SIDE).ravel()
    gain_of_ink, on_paper = _pixel_evidence(priors)
    evidence = gain_of_ink @ shares + on_paper - shape_cost(priors, *rates.shape) * _BOX_AREA
    return float(evidence.max() / (_INK_LOGIT * max(shares.sum(), 1)))


@cache_by_bytes(MAX_CACHED_BYTES, lambda result: result[0].nbytes, min_results=4)
def _pixel_evidence(priors: tuple[LetterPrior, ...]) -> tuple[Array, Array]:
    """Return what ink adds to each pixel's evidence, and each prior's evidence on bare paper."""
    halved = np.stack([p.rates for p in priors]).reshape(-1, _SIDE, 2, _SIDE, 2).mean(axis=(2, 4))
    rates = (halved / 255).clip(EPSILON, 1 - EPSILON).reshape(len(priors), -1).astype(np.float32)
    on_paper, on_ink = np.log1p(-rates), np.log(rates) + np.float32(_INK_LOGIT)
    return on_ink - on_paper, (on_paper - np.log1p(-EPSILON)).sum(axis=1)
