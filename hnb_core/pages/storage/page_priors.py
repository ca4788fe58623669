"""Save the priors that a page was read with, naming the shipped ones instead of copying them."""

from collections.abc import Sequence
from dataclasses import fields
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from hnb_core.pages.state import fingerprint
from hnb_core.priors.library import LetterPrior, load_library
from hnb_core.priors.shipped import TYPEFACES, shipped_library
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError, note

OLD_PRIORS = "page-priors.hnbp"  # where version 1 kept the priors that are not shipped

Reference = int | str
"""A prior's place among the page's own, or a shipped one's typeface and fingerprint."""


def pack_priors(priors: Sequence[LetterPrior]) -> tuple[list[Reference], list[Any], Array]:
    """Return a reference to each prior, and the JSON and the rates of those not shipped."""
    own: list[LetterPrior] = []
    references: list[Reference] = []
    for prior in priors:
        if (name := fingerprint(prior)) in _shipped():
            references.append(name)
        else:
            references.append(len(own))
            own.append(prior)
    names = [field.name for field in fields(LetterPrior) if field.name != "rates"]
    entries = [{name: getattr(prior, name) for name in names} for prior in own]
    return references, entries, np.array([prior.rates for prior in own], np.uint8)


def unpack_priors(entries: Sequence[Any], rates: Array) -> list[LetterPrior]:
    """Return the priors that `pack_priors` gave as JSON and rates."""
    return [
        LetterPrior(**entry | {"rates": own, "extent": entry["extent"] and tuple(entry["extent"])})
        for entry, own in zip(entries, rates, strict=True)
    ]


def old_priors(references: Sequence[Reference], folder: Path) -> Sequence[LetterPrior]:
    """Return the own priors of an archive of version 1, or none if their file is damaged."""
    if not (count := sum(isinstance(reference, int) for reference in references)):
        return ()
    try:
        if len(priors := load_library(folder / OLD_PRIORS).priors) != count:
            raise InputError(f"{folder / OLD_PRIORS} belongs to another save")
    except InputError as error:
        note(f"{error}. The letters are intact, but corrections use only the shipped priors")
        return ()
    return priors


def referred_priors(
    references: Sequence[Reference], own: Sequence[LetterPrior]
) -> dict[Reference, LetterPrior]:
    """Return the priors that `pack_priors` referred to, in their order.

    If a later release no longer ships one, all that it ships of that typeface are used.
    """
    priors: dict[Reference, LetterPrior] = {}
    changed = set()
    for reference in references:
        if isinstance(reference, int):
            if own:
                priors[reference] = own[reference]
        elif reference in _shipped():
            priors[reference] = _shipped()[reference]
        else:
            changed.add(reference.partition(":")[0])
    priors.update((name, x) for name, x in _shipped().items() if x.typeface in changed)
    return priors or {name: x for name, x in _shipped().items() if references}


@cache
def _shipped() -> dict[str, LetterPrior]:
    return {fingerprint(x): x for typeface in TYPEFACES for x in shipped_library(typeface).priors}
