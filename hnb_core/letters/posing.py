"""Pose the problem of one scanned letter: choose its priors, and lay them over its field."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.engine.bounding.fields import EPSILON, logit_scale
from hnb_core.letters.field import ImageLike, LetterField, letter_field, pixels_of
from hnb_core.letters.hypotheses import shape_cost, support_sizes
from hnb_core.letters.ink import NoInkError
from hnb_core.letters.problem import LetterProblem
from hnb_core.letters.typeface import best_typeface, rough_fit, split_by_typeface
from hnb_core.priors.library import MAX_CACHED_BYTES, LetterPrior, Library, LibraryLike
from hnb_core.priors.shipped import candidate_libraries
from hnb_core.problems.hypotheses import offset_grid
from hnb_core.problems.poses import Prior, pose_grid, template_shapes
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import size_of
from hnb_core.support.caches import cache_by_bytes

_SCALES = (0.92, 0.96, 1.0, 1.04, 1.08)
_REACH = 5  # pixels of the field by which a prior is moved each way

# Two scales of a narrow prior can round to one template. This many nats, times the squared
# change of scale, leave one of them the better.
_SCALE_COST = 10.0

# Very faint ink is a letter if it spans this share of its box, and a letter's prior fits this well.
_MIN_FAINT_SPAN = 0.6
_MIN_FAINT_FIT = 0.65
_MIN_FAINT_FIT_UNDER_PEN = 0.57  # No prior explains a pen stroke's ink.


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
    typeface : {"auto", "roman", "italic", "blackletter", "typewriter"}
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
    if priors is not None:
        libraries = split_by_typeface(libraries[""])
    pixels = pixels_of(image, page)
    try:
        letter = letter_field(pixels, box, field)
    except NoInkError:
        if box is None or not (faint := _faint_letter(pixels, box, field, libraries)):
            raise
        letter = faint
    chosen = best_typeface(letter.rates_in_box(), libraries)
    return _pose(letter, libraries[chosen].priors, chosen, epsilon, angles)


def _faint_letter(
    pixels: Array, box: Sequence[float], rates: ArrayLike | None, libraries: Mapping[str, Library]
) -> LetterField | None:
    """Look again for ink that hardly stands out from the paper, if it has a letter's shape."""
    try:
        letter = letter_field(pixels, box, rates, faint=True)
    except NoInkError:
        return None
    priors = tuple(p for library in libraries.values() for p in library.priors if p.label.isalnum())
    min_size = _MIN_FAINT_SPAN * max(np.subtract(box[2:], box[:2]))
    if not priors or max(size_of(letter.box)) < min_size:
        return None
    least = _MIN_FAINT_FIT_UNDER_PEN if letter.stroke.any() else _MIN_FAINT_FIT
    return letter if rough_fit(letter.rates_in_box(), priors) >= least else None


def _pose(
    letter: LetterField,
    priors: tuple[LetterPrior, ...],
    typeface: str,
    epsilon: float,
    angles: Sequence[float],
) -> LetterProblem:
    """Make a hypothesis of each prior, scaling, angle and translation about a letter's box."""
    scale, corners = logit_scale(epsilon), letter.corners()
    height, width = corners[1] - corners[0]
    sizes = map(tuple, support_sizes(priors, height, width).tolist())
    sized = list(map(Prior, *_labels_and_logits(priors, epsilon), sizes))
    poses = pose_grid(2, _SCALES, angles)
    centred = np.rint(corners.mean(axis=0) - template_shapes(sized, poses) / 2)
    field = scale.logits(letter.rates)
    perfect_evidence = field.clip(min=0).sum() * scale.unit
    of_prior = shape_cost(priors, height, width) * height * width
    of_prior += np.array([prior.cost for prior in priors]) * perfect_evidence
    of_pose = _SCALE_COST * ((np.array([pose.scale for pose in poses]) - 1) ** 2).sum(axis=1)
    problem = LetterProblem(
        field,
        sized,
        poses,
        offset_grid(centred - _REACH, 2 * _REACH + 1),
        scale,
        template_log_prior=-np.add.outer(of_prior, of_pose).astype(np.float32).reshape(-1),
        frame=letter.frame,
    )
    values = {"box": letter.box, "reduction": letter.reduction, "typeface": typeface}
    problem.restore(
        values | {"outlined": letter.outlined},
        {"scan": letter.scan, "coverage": letter.coverage, "stroke": letter.stroke},
    )
    return problem


@cache_by_bytes(MAX_CACHED_BYTES, lambda result: len(result[1]) * result[1][0].nbytes)
def _labels_and_logits(
    priors: tuple[LetterPrior, ...], epsilon: float
) -> tuple[list[str], list[Array]]:
    logits = logit_scale(epsilon).logits(np.stack([prior.rates for prior in priors]))
    return [prior.label for prior in priors], list(logits)
