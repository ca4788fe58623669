"""Pose a page's letter as a problem that can be searched, saved and watched."""

import numpy as np

from hnb_core.files.pixels import as_scan
from hnb_core.letters.field import LETTER_SIZE
from hnb_core.letters.mask import mended, prior_over
from hnb_core.letters.problem import LetterProblem
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.reading.evidence import OFFSETS, REACH, supports
from hnb_core.pages.reading.features import BORDER, InkFeatures
from hnb_core.pages.reading.matcher import Matcher
from hnb_core.pages.results import HALF, Ink
from hnb_core.priors.library import SIDE
from hnb_core.problems.fit import POOR_FIT
from hnb_core.problems.hypotheses import offset_grid
from hnb_core.problems.poses import Prior, pose_grid
from hnb_core.problems.shapes import Frame
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, Mask, grow, shift, size_of, window


def pose_ink(
    ink: Ink,
    features: InkFeatures,
    matcher: Matcher,
    outline_terms: Array,
    scan: Array,
    upright: Upright,
    typeface: str,
) -> LetterProblem:
    """Return the problem whose classes `Matcher.best_classes` ranks, for ink of the upright page.

    Each prior is stretched to the ink's box, and tried at nine offsets. The outline's term stands
    where a search expects log P(H).
    """
    corner, size = supports(features.sizes)[0].tolist()
    priors = [
        Prior(prior.label, logits, tuple(size))
        for prior, logits in zip(matcher.priors, matcher.logits.logits, strict=True)
    ]
    around, step = _field_box(ink)
    problem = LetterProblem(
        features.field(0),
        priors,
        pose_grid(2),
        offset_grid(np.tile(corner, (len(priors), 1)) - REACH, 2 * REACH + 1),
        matcher.scale,
        template_log_prior=outline_terms * matcher.scale.unit,
        frame=Frame(upright.shape, around[:2], step),
    )
    inside = grow(around, 0, upright.shape)
    pixels = as_scan(upright.to_upright(scan, inside))
    beyond = np.abs(np.subtract(around, inside)).reshape(2, 2).T.tolist()
    coverage = ink.drawn_in(around) / np.float32(255)
    problem.restore(
        {
            "box": grow(ink.box, 0, upright.shape),
            "reduction": 1,
            "outlined": True,
            "typeface": typeface,
        },
        {
            "scan": np.pad(pixels, beyond + [[0, 0]] * (pixels.ndim - 2), mode="edge"),
            "coverage": coverage,
            "stroke": np.zeros(coverage.shape, bool),
        },
    )
    return problem


def mask_of(ink: Ink, features: InkFeatures, matcher: Matcher, hypothesis: int, fit: float) -> Mask:
    """Return the mask that `pose_ink`'s problem gives a hypothesis, within the ink's box."""
    if fit < POOR_FIT:
        return ink.mask
    prior, offset = divmod(hypothesis, OFFSETS)
    corner, size = supports(features.sizes)[0]
    rows, columns = (np.floor((np.arange(n) + 0.5) * SIDE / n + 1e-9).astype(int) for n in size)
    rates = matcher.scale.rates(matcher.logits.logits[prior][rows][:, columns])
    around, step = _field_box(ink)
    moved = corner - REACH + divmod(offset, 2 * REACH + 1)
    over_ink = prior_over(size_of(around), rates, moved, step)
    mask = mended(ink.drawn_in(around) > HALF, over_ink, max(size_of(ink.box)), fit)
    return mask[window(shift(ink.box, -around[0], -around[1]))]


def _field_box(ink: Ink) -> tuple[Box, float]:
    """Return the box under an ink's field, and the size there of one of the field's pixels."""
    step = max(size_of(ink.box)) / LETTER_SIZE
    top, left, bottom, right = ink.box
    border = round(BORDER * step)
    return (top - border, left - border, bottom + border, right + border), step
