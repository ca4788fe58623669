"""Find the thresholded ink that is too faint to be print: show-through and dirt."""

import numpy as np

from hnb_core.pages.geometry import middle_of
from hnb_core.pages.pieces import Piece, boxes_of, find_pieces
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Floats, Mask

# A piece's *peak* is its darkest pixel. These are shares of the peak of well inked letters.
_MIN_DOT_PEAK, _MIN_LETTER_PEAK = 0.5, 0.68  # What is fainter is show-through or dirt,
_MIN_PEAK_IN_LINE = 0.4  # unless it stands between darker letters.
_MAX_NEIGHBOUR_DISTANCE = 3.0
_MAX_GAP_IN_WORD = 0.3
_LETTER_HEIGHTS = (0.6, 6.0)


def show_through_pieces(sharp: Floats, dark: Floats, size: float) -> list[Piece]:
    """Return the pieces that are nowhere as dark as printed ones are."""
    pieces = find_pieces(sharp > 0.5)
    peaks, is_letter = peaks_of(pieces, dark, size)
    peaks /= well_inked_peak(peaks, is_letter)
    is_faint = peaks < np.where(is_letter, _MIN_LETTER_PEAK, _MIN_DOT_PEAK)
    boxes = boxes_of(pieces)
    top, left, bottom, right = boxes[is_letter & ~is_faint].T
    for index in np.flatnonzero(is_faint & (peaks > _MIN_PEAK_IN_LINE)):
        # A letter that took little ink still stands in line with the others.
        row, column = middle_of(pieces[index].box)
        in_row = (top < row) & (row < bottom)
        in_row &= np.maximum(left - column, column - right) < _MAX_NEIGHBOUR_DISTANCE * size
        is_between = (left[in_row] < column).any() and (right[in_row] > column).any()
        gaps = np.maximum(left[in_row] - boxes[index, 3], boxes[index, 1] - right[in_row])
        ends_word = peaks[index] > _MIN_DOT_PEAK and (gaps < _MAX_GAP_IN_WORD * size).any()
        is_faint[index] = not (is_between or ends_word)
    return [pieces[index] for index in np.flatnonzero(is_faint)]


def peaks_of(pieces: list[Piece], dark: Floats, size: float) -> tuple[Array, Mask]:
    """Return the pieces' peaks, and which of the pieces have a letter's size."""
    peaks = np.array([piece.peak(dark) for piece in pieces])
    heights = np.array([piece.height for piece in pieces])
    return peaks, (heights > _LETTER_HEIGHTS[0] * size) & (heights < _LETTER_HEIGHTS[1] * size)


def well_inked_peak(peaks: Array, is_letter: Mask) -> float:
    """Return the peak of a page's well inked letters."""
    return float(np.percentile(peaks[is_letter], 85)) if is_letter.any() else 1.0
