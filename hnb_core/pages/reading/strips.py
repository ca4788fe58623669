"""Take ink out of a layout's strips, and back to the input's pixels."""

import numpy as np

from hnb_core.pages.layout import Strip
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.pieces import draw
from hnb_core.pages.reading.baselines import Guides
from hnb_core.pages.reading.features import stretched
from hnb_core.pages.results import HALF, Ink, TextLine
from hnb_core.problems.shapes import Frame
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import size_of
from hnb_core.support.extremes import local_max

_BASELINE_SPACING = 6  # x-heights between the points that are kept of a baseline


def strip_ink(strip: Strip) -> Ink:
    """Return all of a strip's own ink with the faint pixels round it, over the whole strip."""
    own = draw(strip.pieces, strip.sharp.shape)
    coverage = np.rint(255 * strip.sharp).astype(np.uint8)
    of_other_lines = local_max((coverage > HALF) & ~own, 1)
    rims = local_max(own, 2) & ~of_other_lines
    height, width = strip.sharp.shape
    return Ink((0, 0, height, width), np.where(own, coverage.clip(min=HALF + 1), coverage * rims))


def ink_in_input(ink: Ink, frame: Frame, upright: Upright) -> Ink:
    """Take ink from the strip that lies at `frame` on the upright page to the input."""
    step, (row, column) = int(frame.step), frame.origin
    top, left, bottom, right = (side * step for side in ink.box)
    box, coverage = (row + top, column + left, row + bottom, column + right), ink.coverage
    if step > 1:
        padded_size = [side + 2 * step for side in size_of(box)]
        enlarged = stretched(np.pad(coverage, 1, mode="edge"), padded_size, 0)
        inside = np.subtract(frame.shape, box[:2]).clip(1, size_of(box)).tolist()
        coverage = np.rint(enlarged[step:, step:][: inside[0], : inside[1]]).astype(np.uint8)
        box = (*box[:2], box[0] + inside[0], box[1] + inside[1])
    return Ink.surviving(*upright.patch_to_input(box, coverage))


def text_line(strip: Strip, guides: Guides, boxes: Array, upright: Upright) -> TextLine:
    """Return a line in the input, given its guides and the boxes of its ink in its strip."""
    corners = np.array([boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)])
    left, right = corners[:, 1]
    count = 2 + int((right - left) / guides.x_height / _BASELINE_SPACING)
    columns = np.linspace(left, right, count)
    rows = np.interp(columns, np.arange(len(guides.baseline)), guides.baseline)
    baseline = upright.points_to_input(strip.frame.to_input(np.transpose([rows, columns])))
    top, left, bottom, right = strip.frame.to_input(corners).astype(int).ravel().tolist()
    return TextLine(
        upright.box_to_input((top, left, bottom, right)),
        tuple((row, column) for row, column in baseline.round(1).tolist()),
        round(guides.x_height * strip.frame.step / upright.zoom, 2) if guides.known else 0.0,
        strip.block,
    )
