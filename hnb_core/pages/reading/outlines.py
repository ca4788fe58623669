"""Give the letters that were found in thresholded ink the outline of the print.

Letters are cut apart in the thinner ink, in which fewer of them touch.
"""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from hnb_core.files.pixels import as_scan, grey_of
from hnb_core.letters.outline import CONTEXT, MAX_GROWTH, outlined
from hnb_core.pages.results import HALF, Ink
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, Mask, bounding_box, grow, shift, size_of, union, window
from hnb_core.support.extremes import local_max


def outlined_inks(
    scan: Array, inks: Sequence[Ink], text: Mask | None = None
) -> tuple[list[Ink], Mask | None]:
    """Grow some letters' ink to the print's outline. Each new pixel goes to the nearest letter.

    `text` is all of the page's ink, if that is known. It is grown too, and what no letter has of
    it keeps its own outline. Only the part of the scan that is round the ink is read.
    """
    boxes = [ink.box for ink in inks]
    if text is not None and text.any():
        boxes.append(bounding_box(text))
    if not boxes:
        return [], text
    region = grow(reduce(union, boxes), CONTEXT, scan.shape)

    def within(box: Box) -> tuple[slice, slice]:
        return window(shift(box, -region[0], -region[1]))

    # 0 is paper, 1 is ink that no letter has, and the letters are numbered from 2.
    owners = np.zeros(size_of(region), np.min_scalar_type(len(inks) + 1))
    if text is not None:
        owners[text[window(region)]] = 1
    for number, ink in enumerate(inks, 2):
        owners[within(ink.box)][ink.mask] = number
    outline = outlined(grey_of(as_scan(np.asarray(scan[window(region)]))), owners > 0)
    for _ in range(MAX_GROWTH):
        owners = np.where(outline & (owners == 0), local_max(owners, 1), owners)

    grown = []
    for number, ink in enumerate(inks, 2):
        box = grow(ink.box, MAX_GROWTH, scan.shape)
        coverage = ink.drawn_in(box)
        np.maximum(coverage, HALF + 1, out=coverage, where=owners[within(box)] == number)
        # A box that was given may be larger than its ink, and stays so.
        box = union(ink.box, (tight := Ink.surviving(box, coverage)).box)
        grown.append(Ink(box, tight.drawn_in(box)))
    if text is not None:
        text = np.zeros_like(text)
        text[window(region)] = outline
    return grown, text
