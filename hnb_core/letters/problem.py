"""The problem of section 7.2: the class, the pose and the segmentation of a scanned letter."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from hnb_core.files.pixels import Scan, grey_of
from hnb_core.letters.coverage import thresholded
from hnb_core.letters.doubt import doubt
from hnb_core.letters.mask import mended, prior_over
from hnb_core.letters.outline import outlined
from hnb_core.priors.classes import base_letters
from hnb_core.problems.fit import POOR_FIT
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.search.ranking import readings
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, Floats, Mask, check_box, resample, size_of
from hnb_core.support.grids import reduced


class LetterProblem(ShapeProblem):
    """The hypotheses about one letter. `letter_problem` makes one.

    Attributes
    ----------
    scan : numpy.ndarray
        The input's pixels under the field, as uint8. They start at ``frame.origin``.
    box : tuple of int
        The tight box of the letter's ink, in the input.
    typeface : str
        The shipped typeface of the priors, or "" for a library that has no choice of them.
    """

    kind = "letter"

    scan: Scan
    box: Box
    typeface: str

    def doubt(self, hypothesis: int) -> float:
        """Return how much a hypothesis's class is to be doubted, from 0 to 1.

        This searches for the best class that is another letter, and not just another accent.
        """
        own = base_letters(self.label(hypothesis))
        others = (found.evidence for found in readings(self) if base_letters(found.label) != own)
        runner_up_fit = next(others, -np.inf) / self._perfect_evidence(hypothesis)
        return doubt(self.fit(hypothesis), runner_up_fit)

    def fit(self, hypothesis: int) -> float:
        """Return the evidence over that of a prior which is the field itself.

        A letter's field holds nothing but the letter, so that is its perfect prior.
        """
        return self.evidence_of(hypothesis) / self._perfect_evidence(hypothesis)

    def caveat(self, hypothesis: int) -> str:
        fit = self.fit(hypothesis)
        return "" if fit >= POOR_FIT else f"No prior fits this ink (the best fit is {fit:.2f})."

    def details(self, hypothesis: int) -> dict[str, Any]:
        ink, mask = self._ink_and_mask(hypothesis)
        return super().details(hypothesis) | {
            "typeface": self.typeface,
            "doubt": self.doubt(hypothesis),
            "added": int((mask & ~ink).sum()),
            "removed": int((ink & ~mask).sum()),
        }

    def mask(self, hypothesis: int) -> Mask:
        """Return the letter's mask under a hypothesis, at the input's size."""
        return self.over_input(self.scan_mask(hypothesis))

    def mask_changes(self, hypothesis: int) -> tuple[Mask, Mask]:
        ink, mask = self._ink_and_mask(hypothesis)
        return self.over_input(mask & ~ink), self.over_input(ink & ~mask)

    def scan_mask(self, hypothesis: int) -> Mask:
        """Return just the part of `mask` that lies over `scan`."""
        return self._ink_and_mask(hypothesis)[1]

    def extras(self) -> tuple[dict[str, Any], dict[str, Array]]:
        values = {"box": list(self.box), "reduction": self._reduction, "typeface": self.typeface}
        values["outlined"] = self._outlined
        return values, {"scan": self.scan, "coverage": self._coverage, "stroke": self._stroke}

    def restore(self, values: Mapping[str, Any], arrays: Mapping[str, Array]) -> None:
        self.scan, self._reduction = arrays["scan"], int(values["reduction"])
        self._coverage, self._stroke = arrays["coverage"], arrays["stroke"]
        self.typeface = str(values.get("typeface", ""))
        self._outlined = bool(values.get("outlined", False))
        if self.field.ndim != 2 or self._reduction < 1:
            raise ValueError("it is not a search for a letter")
        self.box = check_box(values["box"], self.frame.shape)
        shape = tuple(math.ceil(side / self._reduction) for side in self.scan.shape[:2])
        covered = np.multiply(self.field.shape, self.frame.step)
        if not (
            self.scan.dtype == np.uint8
            and self._stroke.dtype == bool
            and self.scan.shape[2:] in ((), (3,))
            and self._coverage.shape == self._stroke.shape == shape
            and self._coverage.ndim == 2
            and ((self._coverage >= 0) & (self._coverage <= 1)).all()
            and np.abs(covered - self.scan.shape[:2]).max() <= self.frame.step + self._reduction
        ):
            raise ValueError("the letter's scan does not fit its field")

    def _ink_and_mask(self, hypothesis: int) -> tuple[Mask, Mask]:
        """Return the print's own ink, and the mask that a hypothesis makes of it, over `scan`."""
        reduction, prior = self._reduction, self._prior_over_ink(hypothesis)
        coverage, ink, size = self._coverage, self._ink(), max(size_of(self.box)) / reduction
        mask = mended(ink, prior, size, self.fit(hypothesis), self._stroke)
        if reduction > 1:  # Enlarge the grey coverage, whose outline is smoother than a mask's.
            shape = self.scan.shape[:2]
            region = (0, 0, *np.divide(shape, reduction))
            coverage = np.where(ink, coverage.clip(min=0.55), coverage.clip(max=0.45))
            changed = np.where(mask == ink, coverage, mask)
            ink, mask = (resample(grey, region, shape) > 0.5 for grey in (coverage, changed))
        return ink, mask

    def _ink(self) -> Mask:
        """Return the print's own ink, without that of the neighbours, where the coverage is 0."""
        if self._outlined:
            return self._coverage > 0.5
        grey, rough = grey_of(reduced(self.scan, self._reduction)), thresholded(self._coverage)
        # A pen stroke is not grown, and its edges say nothing of how sharp the print is.
        return rough | (outlined(grey, rough & ~self._stroke) & (self._coverage > 0))

    def _perfect_evidence(self, hypothesis: int) -> float:
        """Return the evidence of a prior equal to the field, less any stroke off the letter."""
        logits = self.field.clip(min=0)
        if self._stroke.any():
            beside = self._stroke & (self._prior_over_ink(hypothesis) <= 0.5)
            region = (0, 0, *np.multiply(logits.shape, self.frame.step / self._reduction))
            logits = logits * (1 - resample(beside, region, logits.shape))
        return max(float(logits.sum()) * self.unit, 1.0)

    def _prior_over_ink(self, hypothesis: int) -> Floats:
        rates, corner = self.scale.rates(self.patches(hypothesis)[1]), self.support(hypothesis)[0]
        return prior_over(self._coverage.shape, rates, corner, self.frame.step / self._reduction)
