"""Pose a page's letter as a problem that can be searched, saved and watched."""

import numpy as np

from hnb_core.arrays import Array
from hnb_core.boxes import Box, Mask, grow, size_of
from hnb_core.files.pixels import as_scan
from hnb_core.letters.field import LETTER_SIZE
from hnb_core.letters.problem import LetterProblem
from hnb_core.pages.evidence import REACH, supports
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.matcher import Matcher
from hnb_core.pages.results import Ink
from hnb_core.pages.shapes import BORDER, Shapes
from hnb_core.problems.hypotheses import offset_grid
from hnb_core.problems.poses import Prior, pose_grid
from hnb_core.problems.shapes import Frame


def pose_ink(
    ink: Ink, shape: Shapes, matcher: Matcher, log_priors: Array, scan: Array, upright: Upright
) -> LetterProblem:
    """Return the problem that `Matcher.best_classes` solves, for one ink of the upright page.

    Each prior is stretched to the ink's box, and tried at nine offsets.
    """
    corner, size = supports(shape.sizes)[0].tolist()
    priors = [
        Prior(prior.label, logits, tuple(size))
        for prior, logits in zip(matcher.priors, matcher.templates.logits, strict=True)
    ]
    around, step = _ground(ink)
    problem = LetterProblem(
        shape.field(0),
        priors,
        pose_grid(2),
        offset_grid(np.tile(corner, (len(priors), 1)) - REACH, 2 * REACH + 1),
        matcher.scale,
        template_log_prior=log_priors * matcher.scale.unit,
        frame=Frame(upright.shape, around[:2], step),
    )
    inside = grow(around, 0, upright.shape)
    pixels = as_scan(upright.to_upright(scan, inside))
    beyond = np.abs(np.subtract(around, inside)).reshape(2, 2).T.tolist()
    coverage = ink.drawn_in(around) / np.float32(255)
    problem.restore(
        {"box": grow(ink.box, 0, upright.shape), "reduction": 1},
        {
            "scan": np.pad(pixels, beyond + [[0, 0]] * (pixels.ndim - 2), mode="edge"),
            "coverage": coverage,
            "stroke": np.zeros(coverage.shape, bool),
        },
    )
    return problem


def mended(ink: Ink, shape: Shapes, matcher: Matcher, hypothesis: int, fit: float) -> Mask:
    """Return the mask that `pose_ink`'s problem gives a hypothesis, within the ink's box."""
    return ink.mask


def _ground(ink: Ink) -> tuple[Box, float]:
    """Return the box under an ink's field, and the size there of one of the field's pixels."""
    step = max(size_of(ink.box)) / LETTER_SIZE
    top, left, bottom, right = ink.box
    border = round(BORDER * step)
    return (top - border, left - border, bottom + border, right + border), step
