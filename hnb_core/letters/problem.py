"""The problem of section 7.2: the class, the pose and the segmentation of a scanned letter."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.arrays import Array
from hnb_core.boxes import Box, Mask, check_box, resample, size_of
from hnb_core.engine.bounding.fields import EPSILON, logit_scale
from hnb_core.files.pixels import Scan
from hnb_core.letters.field import ImageLike, LetterField, letter_field, pixels_of
from hnb_core.letters.hypotheses import Line, misfit, support_sizes
from hnb_core.letters.mask import clean_coverage
from hnb_core.letters.typeface import best_typeface
from hnb_core.priors.library import LetterPrior, LibraryLike
from hnb_core.priors.shipped import candidate_libraries
from hnb_core.problems.hypotheses import offset_grid
from hnb_core.problems.poses import Prior, pose_grid, template_shapes
from hnb_core.problems.shapes import ShapeProblem, cut

SCALES = (0.92, 0.96, 1.0, 1.04, 1.08)
REACH = 5

# Two scales of a narrow prior can round to one template. This many nats, times the squared
# change of scale, leave one of them the better.
_SCALE_COST = 10.0


class LetterProblem(ShapeProblem):
    """The hypotheses about one letter. `letter_problem` makes one.

    Attributes
    ----------
    scan : numpy.ndarray
        The input's pixels under the field, as uint8. They start at ``frame.origin``.
    box : tuple of int
        The tight box of the letter's ink, in the input.
    """

    kind = "letter"

    scan: Scan
    box: Box

    def mask(self, hypothesis: int) -> Mask:
        """Return the letter's ink under a hypothesis, less blemishes, at the input's size."""
        start = -np.array(self.frame.origin)
        return cut(self.scan_mask(hypothesis), start, start + self.frame.shape, False)

    def scan_mask(self, hypothesis: int) -> Mask:
        """Return just the part of `mask` that lies over `scan`."""
        reduction, shape = self._reduction, self._coverage.shape
        corner = self.support(hypothesis)[0]
        region = (*-corner, *(np.array(shape) * reduction / self.frame.step - corner))
        prior = resample(self.scale.rates(self.patches(hypothesis)[1]), region, shape)
        size = max(size_of(self.box)) / reduction
        coverage = clean_coverage(self._coverage, self._stroke, prior, size)
        rows, columns = self.scan.shape[:2]
        if reduction > 1:
            region = (0, 0, rows / reduction, columns / reduction)
            coverage = resample(coverage, region, (rows, columns))
        return coverage > 0.5

    def extras(self) -> tuple[dict[str, Any], dict[str, Array]]:
        values = {"box": list(self.box), "reduction": self._reduction}
        return values, {"scan": self.scan, "coverage": self._coverage, "stroke": self._stroke}

    def restore(self, values: Mapping[str, Any], arrays: Mapping[str, Array]) -> None:
        self.scan, self._reduction = arrays["scan"], int(values["reduction"])
        self._coverage, self._stroke = arrays["coverage"], arrays["stroke"]
        if self.field.ndim != 2 or self._reduction < 1:
            raise ValueError("it is not a search for a letter")
        self.box = check_box(values["box"], self.frame.shape)
        reduced = tuple(math.ceil(side / self._reduction) for side in self.scan.shape[:2])
        covered = np.multiply(self.field.shape, self.frame.step)
        if not (
            self.scan.dtype == np.uint8
            and self._stroke.dtype == bool
            and self.scan.shape[2:] in ((), (3,))
            and self._coverage.shape == self._stroke.shape == reduced
            and self._coverage.ndim == 2
            and ((self._coverage >= 0) & (self._coverage <= 1)).all()
            and np.abs(covered - self.scan.shape[:2]).max() <= self.frame.step + self._reduction
        ):
            raise ValueError("the letter's scan does not fit its field")


def letter_problem(
    image: ImageLike,
    box: Sequence[float] | None = None,
    alphabet: str = "all",
    *,
    priors: LibraryLike = None,
    typeface: str = "auto",
    epsilon: float = EPSILON,
    angles: Sequence[float] = (0,),
    page: int = 0,
    field: ArrayLike | None = None,
) -> LetterProblem:
    """Ask which letter is in a box of a scan, where exactly it is, and which ink is its own.

    Each prior is stretched to the letter's ink, then scaled by up to 8% along each axis and
    moved by up to 5 pixels of the field, in which the letter measures 32.

    Parameters
    ----------
    image : array or path
        A scan: grey, RGB or RGBA, with dark ink or light.
    box : (top, left, bottom, right), optional
        Roughly where the letter is, half-open. By default the image holds one letter.
    alphabet : {"all", "upper", "lower", "digits"}
        The classes to consider.
    priors : path or Library, optional
        A library from ``hnb priors build``. It overrides `typeface`.
    typeface : {"auto", "roman", "italic", "blackletter"}
        Which shipped library to use. By default it is the one whose priors fit the letter best,
        but the alphabets upper, lower and digits use the plain roman library of section 7.2.
    epsilon : float
        Success rates are clipped to [ε, 1 - ε].
    angles : sequence of float
        The rotations to try, in degrees anticlockwise.
    page : int
        The page of a TIFF file, from 0.
    field : array, optional
        Success rates at the image's size, as from `scribble_field`. By default they are
        found from the grey levels round the box.

    Raises
    ------
    InputError
        If there is no ink in the box, or the box or the image is unusable.
    """
    libraries = candidate_libraries(alphabet, typeface, priors)
    letter = letter_field(pixels_of(image, page), box, field)
    chosen = best_typeface([letter.rates_in_box()], libraries)
    return pose_letter(letter, libraries[chosen].priors, epsilon=epsilon, angles=angles)


def pose_letter(
    letter: LetterField,
    chosen: Sequence[LetterPrior],
    *,
    epsilon: float = EPSILON,
    angles: Sequence[float] = (0,),
    scales: Sequence[float] = SCALES,
    reach: int = REACH,
    line: Line | None = None,
) -> LetterProblem:
    """Make a hypothesis of each prior, scaling, angle and translation about a letter's box."""
    scale, frame = logit_scale(epsilon), letter.frame
    corners = letter.corners()
    height, width = corners[1] - corners[0]
    logits = scale.logits(np.stack([prior.rates for prior in chosen]))
    priors = [
        Prior(prior.label, logits[i], tuple(size))
        for i, (prior, size) in enumerate(
            zip(chosen, support_sizes(chosen, height, width).tolist(), strict=True)
        )
    ]
    poses = pose_grid(2, scales, angles)
    centred = np.rint(corners.mean(axis=0) - template_shapes(priors, poses) / 2)
    of_prior = misfit(chosen, letter.box, line) * height * width
    of_pose = _SCALE_COST * ((np.array([pose.scale for pose in poses]) - 1) ** 2).sum(axis=1)
    log_prior = -np.add.outer(of_prior, of_pose).astype(np.float32)
    problem = LetterProblem(
        scale.logits(letter.rates),
        priors,
        poses,
        offset_grid(centred - reach, 2 * reach + 1),
        scale,
        log_prior=np.repeat(log_prior, (2 * reach + 1) ** 2),
        frame=frame,
    )
    problem.restore(
        {"box": letter.box, "reduction": letter.reduction},
        {"scan": letter.scan, "coverage": letter.coverage, "stroke": letter.stroke},
    )
    return problem
