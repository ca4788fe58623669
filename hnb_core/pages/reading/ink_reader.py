"""Give the answer for some ink on a line: its class, its runners-up, its doubt and its mask."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.engine.bounding.fields import EPSILON
from hnb_core.letters.field import check_rates
from hnb_core.letters.ink import NoInkError
from hnb_core.letters.problem import LetterProblem
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.reading.context import Context
from hnb_core.pages.reading.doubt import doubt_of, either
from hnb_core.pages.reading.evidence import OFFSETS
from hnb_core.pages.reading.features import InkFeatures, describe
from hnb_core.pages.reading.ink_problem import mask_of, pose_ink
from hnb_core.pages.reading.matcher import Matcher, matcher_of
from hnb_core.pages.reading.nearby import ink_within
from hnb_core.pages.results import HALF, EvidenceTerms, Ink, PageLetter, TextLine
from hnb_core.priors.library import Library
from hnb_core.search.ranking import Reading, readings
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, Mask

_RUNNERS_UP = 4
_BATCH = 256  # letters, each with a cost for every prior
# The outline's terms of a letter are all raised by its best prior's cost, up to this. That changes
# no rank, and makes the fit mean what it does for a single letter.
_MAX_FREE_COST = 0.15
_SPLIT_COLUMNS = 24  # columns at which a split is tried
# Each part of a split needs this share of the ink, and this fit. With less it is only a sliver.
_MIN_PART_SHARE, _MIN_PART_FIT = 0.03, 0.4


class Question(NamedTuple):
    """Some ink to read, where it stands, and its label if that is given."""

    ink: Ink
    text_line: TextLine
    line: int = 0
    word: int = 0
    context: Context = Context()
    label: str | None = None
    cut_margin: float = np.inf  # its lead over other ways to cut its line, if that is known


@dataclass(frozen=True, eq=False, repr=False)
class InkReader:
    """Reads given ink of a scan. The answer depends on nothing but what it is given.

    Attributes
    ----------
    scan
        The page. It may be lazy: only small windows of it are read.
    library
        The priors.
    upright
        How the page is brought upright.
    epsilon
        The least success rate.
    field
        Success rates at the scan's size, to use in place of its grey levels.
    settings
        Keywords of `readings`. With any, each letter gets a `Search` of its own, which is slower.
    """

    scan: Array
    library: Library
    upright: Upright
    epsilon: float = EPSILON
    field: ArrayLike | None = None
    settings: Mapping[str, Any] | None = None

    def read(
        self,
        ink: Ink,
        text_line: TextLine,
        *,
        label: str | None = None,
        line: int = 0,
        word: int = 0,
        typeface: str = "",
        expected: str = "all",
    ) -> PageLetter:
        """Read some ink as one letter, or as the class `label` if that is given."""
        context = Context(typeface, expected)
        return self.answer([Question(ink, text_line, line, word, context, label)])[0]

    def read_again(
        self,
        letters: Sequence[PageLetter],
        text_lines: Sequence[TextLine],
        keep_labels: bool = False,
    ) -> list[PageLetter]:
        """Read the ink of some letters again, in the same contexts."""
        return self.answer([_question(x, text_lines[x.line], keep_labels) for x in letters])

    def answer(self, questions: Sequence[Question]) -> list[PageLetter]:
        """Read many inks, which is much quicker than reading each alone."""
        letters = []
        for start in range(0, len(questions), _BATCH):
            batch = questions[start : start + _BATCH]
            inks, features, outline_terms = self._describe(batch)
            ranked = self._matcher.best_classes(features, outline_terms, 1 + _RUNNERS_UP)
            for i, question in enumerate(batch):
                one = inks[i], features.take(np.array([i])), outline_terms[i]
                if self.settings:
                    searched = readings(self._pose(question, *one), **self.settings)
                    ranked[i] = list(islice(searched, 1 + _RUNNERS_UP))
                letters.append(self._letter(question, ranked[i], *one))
        return letters

    def problem(self, letter: PageLetter, text_line: TextLine) -> LetterProblem:
        """Return the problem whose answer is a letter, unless its label was given."""
        question = _question(letter, text_line)
        inks, features, outline_terms = self._describe([question])
        return self._pose(question, inks[0], features, outline_terms[0])

    def terms(self, letter: PageLetter, text_line: TextLine) -> list[EvidenceTerms]:
        """Return the two terms of the evidence of a letter's label, then those of its runners-up.

        They are computed anew, and add up to the letter's evidence if these priors read it.
        A label that no prior stands for has 0 for both.
        """
        _, features, outlines = self._describe([_question(letter, text_line)])
        ranked = self._matcher.best_classes(features, outlines, 1 + _RUNNERS_UP)[0]
        terms = []
        for label in (letter.label, *(label for label, _ in letter.runners_up)):
            if reading := self._reading_of(label, ranked, features, outlines[0]):
                outline = outlines.item(reading.hypothesis // OFFSETS) * self._matcher.scale.unit
                terms.append(EvidenceTerms(label, reading.evidence - outline, outline))
            else:
                terms.append(EvidenceTerms(label, 0.0, 0.0))
        return terms

    def ink_in(self, box: Box) -> Ink | None:
        """Return the ink of the scan within a box, or None if there is none."""
        return ink_within(self.scan, check_rates(self.field, self.scan), self.upright, box)

    def split(self, ink: Ink, text_line: TextLine, typeface: str = "") -> tuple[Ink, Ink] | None:
        """Return the parts, left and right, of the cut whose worse part fits a prior best.

        The most evidence in all would go to a cut that shaves a sliver off a good letter.
        The answer is None if no cut gives two parts that look like letters.
        """
        columns = np.unique(np.linspace(*ink.box[1::2], _SPLIT_COLUMNS + 2).astype(int))
        least = _MIN_PART_SHARE * ink.mask.sum()
        pairs = [
            (left, right)
            for left, right in map(ink.cut, columns)
            if left and right and min(left.mask.sum(), right.mask.sum()) >= least
        ]
        if not pairs:
            return None
        context = Context(typeface)
        parts = [Question(part, text_line, context=context) for pair in pairs for part in pair]
        _, features, outline_terms = self._describe(parts)
        ranked = self._matcher.best_classes(features, outline_terms, 1)
        fits = [best.evidence for (best,) in ranked] / (features.perfect * self._matcher.scale.unit)
        worse = fits.reshape(-1, 2).min(axis=1)
        return pairs[int(worse.argmax())] if worse.max() >= _MIN_PART_FIT else None

    @property
    def _matcher(self) -> Matcher:
        """It is not kept here: it takes 30 MB, and the history for undo keeps every reader."""
        return matcher_of(self.library, self.epsilon)

    def _upright_ink(self, ink: Ink) -> Ink:
        if not ink.mask.any():
            raise NoInkError(f"no ink: there is none to read in the box {ink.box}")
        return Ink.surviving(*self.upright.patch_from_input(ink.box, ink.coverage))

    def _baseline_under(self, ink: Ink, text_line: TextLine) -> float:
        if not text_line.baseline:
            return ink.box[2]
        rows, columns = self.upright.points_from_input(text_line.baseline).T
        return float(np.interp((ink.box[1] + ink.box[3]) / 2, columns, rows))

    def _describe(self, questions: Sequence[Question]) -> tuple[list[Ink], InkFeatures, Array]:
        """Return the upright inks, their features, and each prior's outline term in fixed point."""
        matcher = self._matcher
        inks = [self._upright_ink(question.ink) for question in questions]
        features = describe(inks, matcher.scale)
        lines = [question.text_line for question in questions]
        baselines = np.array([*map(self._baseline_under, inks, lines)])
        x_heights = np.array([line.x_height or np.nan for line in lines]) * self.upright.zoom
        costs = matcher.costs(features, ((baselines - features.boxes[:, ::2].T) / x_heights).T)
        costs += [matcher.context_costs(question.context) for question in questions]
        costs -= costs.min(axis=1, keepdims=True).clip(max=_MAX_FREE_COST)
        return inks, features, np.rint(-costs * features.perfect[:, None]).astype(np.int64)

    def _pose(
        self, question: Question, ink: Ink, features: InkFeatures, outline_terms: Array
    ) -> LetterProblem:
        matcher, typeface = self._matcher, question.context.typeface
        return pose_ink(ink, features, matcher, outline_terms, self.scan, self.upright, typeface)

    def _reading_of(
        self, label: str, ranked: list[Reading], features: InkFeatures, outline_terms: Array
    ) -> Reading | None:
        own = next((reading for reading in ranked if reading.label == label), None)
        return own or self._matcher.best_of_class(features, outline_terms, label)

    def _letter(
        self,
        question: Question,
        ranked: list[Reading],
        ink: Ink,
        features: InkFeatures,
        outline_terms: Array,
    ) -> PageLetter:
        label = ranked[0].label if question.label is None else question.label
        own = self._reading_of(label, ranked, features, outline_terms)
        others = [reading for reading in ranked if reading.label != label][:_RUNNERS_UP]
        mask, evidence, fit, doubt = question.ink.mask, 0.0, 0.0, 1.0
        if own is not None:
            evidence, perfect = own.evidence, float(features.perfect[0] * self._matcher.scale.unit)
            fit, doubt = evidence / perfect, doubt_of(own, others, perfect, question.cut_margin)
            doubt = either(doubt, self._matcher.priors[own.hypothesis // OFFSETS].doubt)
            # A given label that the evidence disputes must not bend the mask.
            if evidence >= ranked[0].evidence:
                changed = mask_of(ink, features, self._matcher, own.hypothesis, fit) ^ ink.mask
                mask = mask ^ self._in_input(changed, ink.box, question.ink.box)
            if question.label is not None:  # Nor may any given label cost the letter ink.
                mask |= question.ink.mask
        return PageLetter(
            label,
            question.ink.box,
            question.line,
            evidence,
            others[0].label if others else "",
            evidence - others[0].evidence if others else np.inf,
            mask,
            question.ink.coverage,
            doubt,
            fit,
            question.word,
            *question.context,
            tuple((reading.label, reading.evidence) for reading in others),
        )

    def _in_input(self, mask: Mask, upright_box: Box, box: Box) -> Mask:
        """Take a mask from a box of the upright page to a box of the input."""
        ink = Ink(*self.upright.patch_to_input(upright_box, mask * np.uint8(255)))
        return ink.drawn_in(box) > HALF


def _question(letter: PageLetter, text_line: TextLine, keep_label: bool = False) -> Question:
    return Question(
        Ink(letter.box, letter.coverage),
        text_line,
        letter.line,
        letter.word,
        Context(letter.typeface, letter.expected),
        letter.label if keep_label else None,
    )
