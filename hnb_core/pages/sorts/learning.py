"""Learn a book's priors from its sorts. A page that learns by itself is a book of one."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import logit

from hnb_core.pages.editing.relearning import Relearning, latest, new_readings, without_own_priors
from hnb_core.pages.reading.clusters import evenly, groups_of
from hnb_core.pages.reading.ink_reader import InkReader
from hnb_core.pages.reading.own_type import MIN_DOUBT, MIN_MEMBERS
from hnb_core.pages.sorts.catalogue import Catalogue
from hnb_core.pages.sorts.decisions import Decisions
from hnb_core.pages.sorts.impressions import gather
from hnb_core.pages.sorts.index import SortIndex
from hnb_core.pages.sorts.sort import prior_of
from hnb_core.pages.state import PageState, fingerprint
from hnb_core.priors.learning import ligature_lead
from hnb_core.priors.library import LetterPrior, Library
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.progress import Progress

_MAX_TRUSTED_DOUBT = 0.1  # A transcribed letter that is less doubtful counts as settled.
# A prior costs this over the number of its class's letters, since one blotted letter may look like
# another class. At twice this, the corrections hardly spread.
_FEW_EXAMPLES_COST = 0.1
# Of the letters of a sort that is read rightly, about this share belongs to another class, or is
# given a wrong label by a slip.
_STRAY_SHARE = 0.05
# Of the squared distance between two centres. Corrected letters of the same form, which are often
# its worst impressions, had up to 3 times what chance gives.
_MAX_GAP_OVER_CHANCE = 4.0
_MIN_TELLING_GAP = 0.01  # Clean print hardly varies. This is half the least width of a cluster.
_MAX_COMPARED = 200  # letters. More would hardly move their centre.

Form = tuple[int, str]
"""The letters of one sort that have one label, as the sort's number and that label."""


class LearnedType(NamedTuple):
    """What a book's sorts taught.

    Attributes
    ----------
    library
        The book's priors, with the `new_priors` last.
    kept
        The forms whose unconfirmed letters gave a prior, and so keep their label.
    refuted
        Those whose label is likely wrong, since the user has given their like another.
    """

    library: Library
    new_priors: tuple[LetterPrior, ...]
    kept: frozenset[Form]
    refuted: frozenset[Form]

    def relearning(
        self, state: PageState, sorts: Array, reader: InkReader, progress: Progress | None = None
    ) -> Relearning:
        """Read a page again, given the sort of each of its letters."""
        forms = {x: (sort, x.label) for x, sort in zip(state.letters, sorts.tolist(), strict=True)}
        kept = {letter for letter, form in forms.items() if form in self.kept}
        refuted = {letter for letter, form in forms.items() if form in self.refuted}
        reader = replace(reader, library=self.library)
        readings = new_readings(state, reader, kept, refuted, progress)
        return Relearning(self.library, self.new_priors, readings)


def relearn(state: PageState, reader: InkReader, base: Library | None) -> Relearning:
    """Learn from the sorts of one page, as `learn_sorts` does, and read it again."""
    index = SortIndex(Catalogue(), Decisions())
    index.update(0, "", state)
    index.sort_new_letters()
    learned = learn_sorts(index, without_own_priors(state, base or reader.library))
    return learned.relearning(state, index.sorts_on(0), reader)


def learn_sorts(index: SortIndex, base: Library) -> LearnedType:
    """Add the mean of each form's settled letters to a book's priors.

    If only those had priors in the book's own type, they would draw in the letters of other
    classes. So the unconfirmed letters of a form give a prior too, which carries their doubt,
    unless their label is more likely wrong than right. Only the print's own ink teaches.

    Raises
    ------
    InputError
        If no letter is named, confirmed or transcribed.
    """
    doubts, inked = index.column("doubts"), index.column("inked")
    is_settled = index.settled() | (index.column("transcribed") & (doubts < _MAX_TRUSTED_DOUBT))
    is_settled &= inked
    if not is_settled.any():
        raise InputError("there is nothing to learn from yet: label or confirm some letters first")
    pages, members = index.impressions(), index.members()
    settled, unsettled = (dict(_forms(index, x)) for x in (is_settled, inked & ~is_settled))
    of_class = Counter(index.labels()[is_settled].tolist())
    examples = defaultdict(list)
    for (sort, label), letters in settled.items():
        examples[sort].append((label, letters))

    def points(letters: Array) -> Array:
        return gather(pages, members[evenly(letters, _MAX_COMPARED)], "points")

    priors, kept, refuted = [], set(), set()
    for (sort, label), letters in unsettled.items():
        doubt = max(round(float(np.median(doubts[letters])), 4), MIN_DOUBT)
        against = sum(
            len(own) * (-1 if given == label else 1)
            for given, own in examples[sort]
            if _look_alike(points(own), points(letters))
        )
        if _is_likely_wrong(doubt, len(letters), against):
            if against > 0:
                refuted.add((sort, label))
        elif len(letters) >= MIN_MEMBERS:
            priors.append(replace(prior_of(label, pages, members[letters]), doubt=doubt))
            kept.add((sort, label))
    for (_, label), letters in settled.items():
        cost = _FEW_EXAMPLES_COST / of_class[label] - ligature_lead(label, of_class[label])
        priors.append(replace(prior_of(label, pages, members[letters]), cost=cost))
    renewed = set(map(fingerprint, priors))
    older = [prior for prior in base.priors if fingerprint(prior) not in renewed]
    library = Library(latest([*older, *priors]), base.sources)
    return LearnedType(library, tuple(priors), frozenset(kept), frozenset(refuted))


def _forms(index: SortIndex, is_chosen: Array) -> Iterator[tuple[Form, Array]]:
    """Yield each form of some letters, with their positions in the book, the most used last."""
    chosen = np.flatnonzero(is_chosen)
    sorts, labels = index.numbers()[chosen], index.labels()[chosen]
    names, classes = np.unique(labels.astype(str), return_inverse=True)
    for group in sorted(groups_of(sorts * len(names) + classes).values(), key=len):
        yield (int(sorts[group[0]]), str(labels[group[0]])), chosen[group]


def _look_alike(examples: Array, others: Array) -> bool:
    """Whether chance may explain the gap between two groups' centres. A sort may hold f and ſ."""
    if len(others) < MIN_MEMBERS:
        return True
    by_chance = others.var(axis=0, ddof=1).sum() * (1 / len(examples) + 1 / len(others))
    gap = np.square(examples.mean(axis=0) - others.mean(axis=0)).sum()
    return bool(gap <= max(_MAX_GAP_OVER_CHANCE * by_chance, _MIN_TELLING_GAP))


def _is_likely_wrong(doubt: float, count: int, against: int) -> bool:
    """Whether the label of `count` letters is more likely wrong than right, by Bayes' rule.

    `against` is how many more of their like the user has given another label than this one.
    A user picks out the misread letters, and a large sort has a few even if its label is right.
    Their number is taken to be geometric, so three u's among 200 n's say little about the rest.
    """
    return bool(logit(doubt) + against * math.log1p(1 / (_STRAY_SHARE * count)) > 0)
