"""The outlines of a transcription's lines on the upright page."""

from collections.abc import Sequence

import numpy as np

from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.pieces import boxes_of, find_pieces
from hnb_core.pages.transcriptions import Segment
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Mask

# Lengths are in x-heights.
_MIN_THICKNESS = 0.3  # of an outline that can hold letters. A thinner one only marks the baseline.
_ASCENT, _DESCENT = 2.0, 0.8  # A line's ink reaches this far from its baseline, with accents.
_MAX_OFF_BASELINE = 0.5  # of the foot of a letter that stands on it
_BEYOND_ENDS = 0.5  # A baseline that was drawn by hand may stop short of the ink.


def outlines_of(
    lines: Sequence[Segment], upright: Upright, reduction: int, ink: Mask, size: float
) -> list[Array]:
    """Return each line's polygon on the reduced page. One that has only a baseline gets a band."""
    outlines = [upright.points_from_input(line.polygon) / reduction for line in lines]
    flat = [
        number
        for number, (line, outline) in enumerate(zip(lines, outlines, strict=True))
        if line.baseline and _thickness(outline) < _MIN_THICKNESS * size
    ]
    boxes = boxes_of(find_pieces(ink)) if flat else np.zeros((0, 4))
    for number in flat:
        baseline = upright.points_from_input(lines[number].baseline) / reduction
        outlines[number] = _band(baseline[baseline[:, 1].argsort()], boxes, size)
    return outlines


def _thickness(outline: Array) -> float:
    """Return a polygon's area over its width."""
    rows, columns = outline.T
    area = abs(rows @ np.roll(columns, 1) - columns @ np.roll(rows, 1)) / 2
    return float(area / max(np.ptp(columns), 1))


def _band(baseline: Array, boxes: Array, size: float) -> Array:
    """Return the polygon round a baseline. It is higher if larger type stands there."""
    rows = np.interp(boxes[:, 1], baseline[:, 1], baseline[:, 0], left=np.inf, right=np.inf)
    standing = boxes[np.abs(boxes[:, 2] - rows) < _MAX_OFF_BASELINE * size]
    if len(standing):
        size = max(size, float(np.percentile(standing[:, 2] - standing[:, 0], 35)))
    reach = np.array([0, _BEYOND_ENDS * size])
    baseline = np.array([baseline[0] - reach, *baseline, baseline[-1] + reach])
    above, below = np.array([[-_ASCENT * size, 0], [_DESCENT * size, 0]])
    return np.concatenate([baseline + above, baseline[::-1] + below])
