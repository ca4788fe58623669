"""Bring a transcription from its file's coordinates to the pixels of the upright scan."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike

import numpy as np

from hnb_core.files.decoders.base import SIDEWAYS
from hnb_core.files.images import stored_orientation
from hnb_core.pages.transcriptions.structure import (
    Points,
    Segment,
    Transcription,
    box_of,
    rectangle,
)
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, window
from hnb_core.support.errors import InputError

_SIZE_TOLERANCE = 2  # pixels, since programs round the size of a PDF's page differently
_PROPORTION_TOLERANCE = 0.02
# The EXIF orientations that reverse the rows, and the columns, once the axes are in place.
_REVERSING_ROWS, _REVERSING_COLUMNS = (3, 4, 7, 8), (2, 3, 6, 7)


@dataclass(frozen=True)
class Placement:
    """How a file's coordinates lie on a scan.

    Attributes
    ----------
    shape
        The scan's rows and columns.
    orientation
        The EXIF orientation that brings the file's page upright.
    scale
        The pixels in one of the file's units.
    """

    shape: tuple[int, int]
    orientation: int = 1
    scale: float = 1.0

    def to_scan(self, points: Points) -> Points:
        """Return where points of the file lie on the scan."""
        scaled = tuple((row * self.scale, column * self.scale) for row, column in points)
        return self._reversed(self._transposed(scaled))

    def to_file(self, points: Points) -> Points:
        """Return the file's coordinates for points of the scan."""
        turned = self._transposed(self._reversed(points))
        return tuple((row / self.scale, column / self.scale) for row, column in turned)

    def box_to_file(self, box: Box) -> Box:
        """Return the least box in the file's coordinates that holds a box of the scan."""
        return box_of(self.to_file(rectangle(*box)))

    def patch_to_file(self, patch: Array) -> Array:
        """Turn some of the scan's pixels as the file has them. The scale is not applied."""
        patch = patch[::-1] if self.orientation in _REVERSING_ROWS else patch
        patch = patch[:, ::-1] if self.orientation in _REVERSING_COLUMNS else patch
        return patch.T if self.orientation in SIDEWAYS else patch

    def place(self, text: Transcription) -> Transcription:
        """Return a transcription in the scan's pixels."""
        if (self.orientation, self.scale) != (1, 1):
            text = replace(text, regions=tuple(map(self._placed, text.regions)))
        return replace(text, shape=text.shape and self.shape, in_pixels=True)

    def _placed(self, segment: Segment) -> Segment:
        box = box_of(self.to_scan(rectangle(*segment.box))) if segment.polygon else segment.box
        return replace(
            segment,
            box=box,
            polygon=self.to_scan(segment.polygon),
            baseline=self.to_scan(segment.baseline),
            parts=tuple(map(self._placed, segment.parts)),
        )

    def _transposed(self, points: Points) -> Points:
        return tuple((b, a) for a, b in points) if self.orientation in SIDEWAYS else points

    def _reversed(self, points: Points) -> Points:
        rows, columns = self.shape
        if self.orientation in _REVERSING_ROWS:
            points = tuple((rows - row, column) for row, column in points)
        if self.orientation in _REVERSING_COLUMNS:
            points = tuple((row, columns - column) for row, column in points)
        return points


def placements(
    text: Transcription, shape: Sequence[int], orientations: Sequence[int]
) -> list[Placement]:
    """Return a placement for each orientation in which a file may describe a scan of this shape.

    Raises
    ------
    InputError
        If there is none.
    """
    rows, columns = int(shape[0]), int(shape[1])
    mismatch = f"{text.path} is for another image: this one is {columns} x {rows} pixels"
    scales = {turn: _scale(text, (rows, columns), turn) for turn in orientations}
    sized = [Placement((rows, columns), turn, scale) for turn, scale in scales.items() if scale]
    if not sized and text.shape:
        raise InputError(f"{mismatch}, and it describes {text.shape[1]} x {text.shape[0]}")
    fitting = [placement for placement in sized if not _is_mostly_outside(text, placement)]
    if not fitting:
        raise InputError(f"{mismatch}, and most of its lines lie outside it")
    return fitting


def placed_on(
    text: Transcription, scan: Array, file: str | PathLike[str] | None, page: int
) -> Transcription:
    """Return a transcription in the pixels of a scan, which may come from a page of a file.

    If that has an EXIF orientation, some programs describe the upright image, and others the
    stored one. Where the size does not tell which, the lines go where they hold the most contrast.
    """
    orientation = stored_orientation(file, page)
    options = [way.place(text) for way in placements(text, scan.shape, sorted({1, orientation}))]

    def contrast(option: Transcription) -> float:
        patches = (np.asarray(scan[window(line.box)]) for line in option.lines)
        return sum(float(patch.std()) for patch in patches if patch.size)

    return max(options, key=contrast) if len(options) > 1 else options[0]


def _scale(text: Transcription, shape: tuple[int, int], orientation: int) -> float | None:
    """Return the pixels in a file's unit, or None if its page is not of the scan's size."""
    if text.shape is None:
        return 1.0
    rows, columns = text.shape[::-1] if orientation in SIDEWAYS else text.shape
    if math.dist((rows, columns), shape) <= _SIZE_TOLERANCE:
        return 1.0
    scale = shape[0] / rows
    proportional = abs(scale * columns / shape[1] - 1) <= _PROPORTION_TOLERANCE
    return scale if proportional and not text.in_pixels else None


def _is_mostly_outside(text: Transcription, placement: Placement) -> bool:
    outlines = [np.array(placement.to_scan(line.polygon)) for line in text.lines if line.polygon]
    outside = [(x.min(0) >= placement.shape).any() or (x.max(0) < 0).any() for x in outlines]
    return 2 * sum(outside) > len(outside)
