"""Find the letters in faded or coloured ink, which must be measured against their own darkness.

Show-through is as pale as they are. But it seldom continues a line of good print, it is softer
or patchier, and a page that has some has it in many places.
"""

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse import csgraph

from hnb_core.pages.geometry import middles_of
from hnb_core.pages.layout.show_through import peaks_of, well_inked_peak
from hnb_core.pages.pieces import Piece, boxes_of, find_pieces
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Floats, Mask, grow, window
from hnb_core.support.extremes import local_max

# A piece's *peak* is its darkest pixel. These are shares of the peak of well inked letters.
_FADED_PEAKS = (0.1, 0.78)
_MIN_PEAK_IN_LINE = 0.2  # of a faded letter that only its place in a line vouches for
# These are the sharpness of edges, over that of full ink.
_MIN_SHARPNESS_OF_ROW, _MIN_SHARPNESS_IN_LINE = 0.94, 0.85
_MIN_EVENNESS = 0.8  # of a row's paler letters, over the darker
_MIN_LETTERS_IN_ROW = 4
# Lengths are in units of the type's size, or of a letter's height if that is more.
_PEAK_RADIUS = 0.2  # A pixel belongs to a piece if it is half as dark as any within this.
_ROW_REACH = 8.0  # to either side of a letter
_MAX_GAP_IN_LINE = 2.0  # a wide space
_MAX_STEP = 0.5  # between the middles of two letters of a row,
_MAX_OFF_LINE = 0.2  # and on average between those of a long run of pale letters and of its line
_MAX_DOT_DISTANCE = 0.5
# A page has show-through if the rows that are not faded ink have this many pale letters: in all,
# and for each faded one. Faded ink must then be darker than this percentile of their peaks.
_MIN_STRAYS, _MIN_STRAYS_PER_LETTER = 10, 0.3
_STRAY_PERCENTILE = 90


def faded_pieces(dark: Floats, noise: float, size: float) -> list[tuple[Piece, float]]:
    """Return the pieces of letters in faded or coloured ink, each with the darkness of that ink.

    `noise` is the most darkness that the grain of the paper has.
    """
    smooth = ndimage.uniform_filter(dark, 3)
    local_peak = local_max(smooth, round(_PEAK_RADIUS * size))
    pieces = find_pieces(smooth > (local_peak / 2).clip(min=max(_FADED_PEAKS[0], noise)))
    pieces = [piece for piece in pieces if piece.area > 2]
    peaks, is_letter = peaks_of(pieces, smooth, size)
    shares = peaks / well_inked_peak(peaks, is_letter)
    is_pale = shares < _FADED_PEAKS[1]
    pale, good = np.flatnonzero(is_letter & is_pale), np.flatnonzero(is_letter & ~is_pale)
    if not (len(pale) and len(good)):
        return []
    letters, printed = ([pieces[index] for index in indices] for indices in (pale, good))
    usual = np.median([_sharpness(piece, dark) for piece in printed[:: len(good) // 40 + 1]])
    sharpness = np.array([_sharpness(piece, dark) for piece in letters]) / usual
    faded = pale[_are_faded(letters, shares[pale], sharpness, printed, size)]

    # The dots and the fragments round a faded letter are in the same ink.
    boxes, darkness = boxes_of(pieces), np.zeros(len(pieces))
    small = np.flatnonzero(is_pale & ~is_letter)
    middles = middles_of(boxes[small])
    for index in faded:
        box = grow(pieces[index].box, round(_MAX_DOT_DISTANCE * size), dark.shape)
        near = small[((middles > box[:2]) & (middles < box[2:])).all(axis=1)]
        darkness[index], darkness[near] = peaks[index], darkness[near].clip(min=peaks[index])
    return [(pieces[index], float(darkness[index])) for index in np.flatnonzero(darkness)]


def _are_faded(
    letters: list[Piece], peaks: Array, sharpness: Array, printed: list[Piece], size: float
) -> Mask:
    """Return which pale letters are faded ink, given the `printed` letters in good ink.

    Each run of them is judged as a whole. It continues a line, or else is even in tone and sharp.
    """
    _, left, _, right = boxes_of(letters + printed).T
    middles = np.array([_middle_row(piece) for piece in letters + printed])
    count = len(letters)
    follows = sparse.lil_array((count, count), dtype=bool)
    is_even, in_row, meets_print = np.zeros((3, count), bool)
    off_line = np.full(count, np.nan)
    for index, letter in enumerate(letters):
        unit = max(size, letter.height)
        gaps = np.maximum(left - right[index], left[index] - right) / unit
        near = np.flatnonzero(
            (abs(middles - middles[index]) < _MAX_STEP * unit) & (gaps < _ROW_REACH)
        )
        row, line = near[near < count], near[near >= count]
        follows[index, row[gaps[row] < _MAX_GAP_IN_LINE]] = True
        if len(line):
            meets_print[index] = gaps[line].min() < _MAX_GAP_IN_LINE
            off_line[index] = (middles[index] - np.median(middles[line])) / unit
        if len(row) >= _MIN_LETTERS_IN_ROW:
            low, high = np.percentile(peaks[row], (20, 80))
            is_sharp = np.median(sharpness[row]) > _MIN_SHARPNESS_OF_ROW
            in_row[index], is_even[index] = True, is_sharp and low > _MIN_EVENNESS * high

    is_faded = np.zeros(count, bool)
    runs = csgraph.connected_components(follows.tocsr())[1]
    for (run,) in ndimage.value_indices(runs).values():
        # The ink of a letter or two, such as a p, may be further from the middle of their line.
        tolerance = _MAX_OFF_LINE + (_MAX_STEP - _MAX_OFF_LINE) / len(run) ** 2
        if is_even[run].mean() >= 0.5:
            is_faded[run] = True
        elif meets_print[run].any() and abs(np.nanmedian(off_line[run])) < tolerance:
            is_sharp = np.median(sharpness[run]) > _MIN_SHARPNESS_IN_LINE
            is_faded[run] = is_sharp & (peaks[run] > _MIN_PEAK_IN_LINE)
    strays = peaks[in_row & ~is_faded]
    if len(strays) >= max(_MIN_STRAYS, _MIN_STRAYS_PER_LETTER * is_faded.sum()):
        is_faded &= peaks > np.percentile(strays, _STRAY_PERCENTILE)
    return is_faded


def _middle_row(piece: Piece) -> float:
    """Return the row that halves a piece's ink, which an ascender or a descender hardly moves."""
    above = piece.mask.sum(axis=1).cumsum()
    return piece.box[0] + float(np.searchsorted(above, above[-1] / 2))


def _sharpness(piece: Piece, dark: Floats) -> float:
    """Return how steeply a piece's edges rise, as a share of its darkness for each pixel."""
    box = grow(piece.box, 2, dark.shape)
    values, peak = dark[window(box)], piece.peak(dark)
    inside = local_max(piece.drawn_in(box), 1) & (values >= 0.4 * peak)
    steepness = ndimage.gaussian_gradient_magnitude(values, 0.7)[inside]
    return float(np.percentile(steepness, 85) / max(np.percentile(values[inside], 90), 0.01))
