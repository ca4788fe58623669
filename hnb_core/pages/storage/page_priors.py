"""Save the priors that a page was read with, naming the shipped ones instead of copying them."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from hnb_core.pages.state import fingerprint
from hnb_core.priors.library import LetterPrior, Library, load_library
from hnb_core.priors.shipped import TYPEFACES, shipped_library

_OWN_PRIORS = "page-priors.hnbp"

Reference = int | str
"""A prior's place in the folder's own file, or a shipped one's typeface and fingerprint."""


def write_priors(priors: Sequence[LetterPrior], folder: Path) -> list[Reference]:
    """Write those that are not shipped into a folder, and return a reference to each prior."""
    own: list[LetterPrior] = []
    references: list[Reference] = []
    for prior in priors:
        if (name := fingerprint(prior)) in _shipped():
            references.append(name)
        else:
            references.append(len(own))
            own.append(prior)
    if own:
        Library(tuple(own)).save(folder / _OWN_PRIORS)
    return references


def read_priors(references: Sequence[Reference], folder: Path) -> dict[Reference, LetterPrior]:
    """Return the priors that `write_priors` referred to, in their order.

    If a later release no longer ships one, all that it ships of that typeface are used.
    """
    any_own = any(isinstance(reference, int) for reference in references)
    own = load_library(folder / _OWN_PRIORS).priors if any_own else ()
    priors: dict[Reference, LetterPrior] = {}
    changed = set()
    for reference in references:
        if isinstance(reference, int):
            priors[reference] = own[reference]
        elif reference in _shipped():
            priors[reference] = _shipped()[reference]
        else:
            changed.add(reference.partition(":")[0])
    priors.update((name, x) for name, x in _shipped().items() if x.typeface in changed)
    return priors


@cache
def _shipped() -> dict[str, LetterPrior]:
    return {fingerprint(x): x for typeface in TYPEFACES for x in shipped_library(typeface).priors}
