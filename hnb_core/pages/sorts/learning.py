"""Learn a book's priors from its sorts."""

import numpy as np

from hnb_core.pages.editing.relearning import MAX_TRUSTED_DOUBT, NOTHING_TO_LEARN, as_taught
from hnb_core.pages.reading.clusters import MAX_SAMPLE, evenly, groups_of
from hnb_core.pages.reading.context import Context
from hnb_core.pages.reading.matcher import Matcher
from hnb_core.pages.reading.own_type import learn_type
from hnb_core.pages.results import Ink
from hnb_core.pages.sorts.index import SortIndex
from hnb_core.pages.sorts.sort import prior_of
from hnb_core.priors.library import LetterPrior
from hnb_core.support.errors import InputError


def learn_sorts(index: SortIndex, earlier: list[LetterPrior], epsilon: float) -> list[LetterPrior]:
    """Return the mean of each sort's settled letters of each label, the most used last.

    If only those had priors in the book's own type, they would draw in the letters of other
    classes. So the other letters teach as a page does by itself, named with all these priors.

    Raises
    ------
    InputError
        If no letter is named, confirmed or transcribed.
    """
    is_trusted = index.column("transcribed") & (index.column("doubts") < MAX_TRUSTED_DOUBT)
    is_settled = index.settled() | is_trusted
    if not is_settled.any():
        raise InputError(NOTHING_TO_LEARN)
    pages, members = index.impressions(), index.members()
    labels, classes = np.unique(index.labels()[is_settled].astype(str), return_inverse=True)
    groups = groups_of(index.numbers()[is_settled] * len(labels) + classes).values()
    settled, class_sizes = members[is_settled], np.bincount(classes)
    taught = []
    for group in sorted(groups, key=len):
        own = classes[group[0]]
        taught.append(
            as_taught(prior_of(str(labels[own]), pages, settled[group]), int(class_sizes[own]))
        )

    others = evenly(np.flatnonzero(~is_settled), MAX_SAMPLE)
    coverages = (pages[page].coverage(letter) for page, letter in members[others].tolist())
    inks = [Ink((0, 0, x.shape[0], x.shape[1]), x.astype(np.uint8)) for x in coverages]
    contexts = [Context(typeface) for typeface in index.column("typefaces")[others]]
    matcher = Matcher([*earlier, *taught], epsilon)
    return [*learn_type(inks, index.column("extents")[others], contexts, matcher), *taught]
