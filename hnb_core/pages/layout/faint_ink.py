"""Tell faded or coloured ink, which is kept, from show-through and dirt, which are as faint."""

import numpy as np
from scipy import ndimage

from hnb_core.pages.layout.pieces import Piece, box_round, boxes_of, find_pieces
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Floats, Mask, grow, window

# A piece's *peak* is its darkest pixel. These are shares of the peak of well inked letters.
_MIN_DOT_PEAK, _MIN_LETTER_PEAK = 0.5, 0.68  # What is fainter is show-through or dirt,
_MIN_PEAK_IN_LINE = 0.4  # unless it stands between darker letters,
_FADED_PEAKS = (0.1, 0.78)  # or is faded ink.
_MIN_FADED_SHARPNESS = 0.94  # of its edges, over that of full ink. Show-through is softer.
_MIN_FADED_EVENNESS = 0.8  # of a word's paler letters, over the darker. Show-through is patchy.
_MIN_FADED_LETTERS = 4  # in a row,
_FADED_ROW_REACH = 8.0  # within this distance to either side
_MAX_NEIGHBOUR_DISTANCE = 3.0
_MAX_GAP_IN_WORD = 0.3
_LETTER_HEIGHTS = (0.6, 6.0)


def faint_pieces(sharp: Floats, dark: Floats, size: float) -> list[Piece]:
    """Return the pieces that are nowhere as dark as printed ones are."""
    pieces = find_pieces(sharp > 0.5)
    peaks, is_letter = _peaks(pieces, dark, size)
    is_faint = peaks < np.where(is_letter, _MIN_LETTER_PEAK, _MIN_DOT_PEAK)
    boxes = boxes_of(pieces)
    top, left, bottom, right = boxes[is_letter & ~is_faint].T
    for index in np.flatnonzero(is_faint & (peaks > _MIN_PEAK_IN_LINE)):
        # A letter that took little ink still stands in line with the others.
        row, column = (boxes[index, :2] + boxes[index, 2:]) / 2
        in_row = (top < row) & (row < bottom)
        in_row &= np.maximum(left - column, column - right) < _MAX_NEIGHBOUR_DISTANCE * size
        is_between = (left[in_row] < column).any() and (right[in_row] > column).any()
        gaps = np.maximum(left[in_row] - boxes[index, 3], boxes[index, 1] - right[in_row])
        ends_word = peaks[index] > _MIN_DOT_PEAK and (gaps < _MAX_GAP_IN_WORD * size).any()
        is_faint[index] = not (is_between or ends_word)
    return [pieces[index] for index in np.flatnonzero(is_faint)]


def faded_pieces(dark: Floats, noise: float, size: float) -> list[tuple[Piece, float]]:
    """Return the pieces of words in faded or coloured ink, each with the darkness of that ink.

    `noise` is the most darkness that the grain of the paper has.
    """
    smooth = ndimage.uniform_filter(dark, 3)
    pieces = find_pieces(smooth > max(_FADED_PEAKS[0], noise))
    pieces = [piece for piece in pieces if piece.area > 2 and piece.peak(dark) > _FADED_PEAKS[0]]
    peaks, is_letter = _peaks(pieces, smooth, size)
    is_faint = peaks < _FADED_PEAKS[1]
    full, faint = np.flatnonzero(is_letter & ~is_faint), np.flatnonzero(is_letter & is_faint)
    if not len(full) or len(faint) < _MIN_FADED_LETTERS:
        return []
    usual = np.median([_sharpness(pieces[index], dark) for index in full[:: len(full) // 40 + 1]])
    sharpness = np.array([_sharpness(pieces[index], dark) for index in faint]) / usual
    boxes = boxes_of(pieces)
    rows, columns = ((boxes[:, :2] + boxes[:, 2:]) / 2).T
    faded: dict[int, float] = {}
    for index in faint:
        reach = max(size, pieces[index].height)
        row = np.abs(rows[faint] - rows[index]) < 0.5 * reach
        row &= np.abs(columns[faint] - columns[index]) < _FADED_ROW_REACH * reach
        low, high = np.percentile(peaks[faint[row]], (20, 80))
        is_even = row.sum() >= _MIN_FADED_LETTERS and low > _MIN_FADED_EVENNESS * high
        if is_even and np.median(sharpness[row]) > _MIN_FADED_SHARPNESS:
            letters = [pieces[other] for other in faint[row]]
            darkness = float(np.median([letter.peak(smooth) for letter in letters]))
            top, left, bottom, right = grow(box_round(letters), round(size / 2), dark.shape)
            near = is_faint & (rows > top) & (rows < bottom) & (columns > left) & (columns < right)
            faded |= dict.fromkeys(np.flatnonzero(near).tolist(), darkness)
    return [(pieces[index], darkness) for index, darkness in faded.items()]


def _sharpness(piece: Piece, dark: Floats) -> float:
    """Return how steeply a piece's edges rise, as a share of its darkness for each pixel."""
    box = grow(piece.box, 2, dark.shape)
    values, peak = dark[window(box)], piece.peak(dark)
    inside = ndimage.maximum_filter(piece.drawn_in(box), 3) & (values >= 0.4 * peak)
    steepness = ndimage.gaussian_gradient_magnitude(values, 0.7)[inside]
    return float(np.percentile(steepness, 85) / max(np.percentile(values[inside], 90), 0.01))


def _peaks(pieces: list[Piece], dark: Floats, size: float) -> tuple[Array, Mask]:
    """Return the pieces' peaks over that of well inked letters, and which have a letter's size."""
    peaks = np.array([piece.peak(dark) for piece in pieces])
    heights = np.array([piece.height for piece in pieces])
    is_letter = (heights > _LETTER_HEIGHTS[0] * size) & (heights < _LETTER_HEIGHTS[1] * size)
    return peaks / (np.percentile(peaks[is_letter], 85) if is_letter.any() else 1), is_letter
