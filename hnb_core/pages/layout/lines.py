"""Chain pieces of ink into lines of text, which may slope and curl."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import ndimage

from hnb_core.pages.pieces import Piece, box_round, boxes_of
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box

LETTER_HEIGHTS = (0.7, 2.3)
"""Of the usual type. A comma is lower, and the letters of two lines that touch are taller."""

_MAX_SPACE = 5.0
_RECENT_PIECES = 5  # whose rows a line is expected to continue in
_SMOOTHED_PIECES = 9  # over which the x-line and the baseline are followed
_BAND_TOLERANCE = 0.12  # of the band's height, within which a letter lies on its edge
_MIN_SURE_LENGTH = 6  # letters
_MIN_REGULARITY = 0.55
_MIN_BAR_DENSITY, _MIN_BARS, _MIN_BAR_SHARE = 0.8, 5, 0.7  # of a row of bars
# A piece continues a chain if they share this much of the lower one's rows, and of the taller's.
_MIN_OVERLAPS = (0.55, 0.3)
_GAP_WEIGHT = 0.1  # against the overlap, in choosing between chains
# Two chains are one line if they share this much of the taller band. Less will do where one starts
# just as the other ends, since a curl or old-style figures may have shifted it.
_MIN_SHARED_BAND, _MIN_SHARED_AT_STEP, _MAX_STEP_GAP = 0.45, 0.25, 2.2


class Line:
    """A row of letters, and its *band*: the rows between its x-line and its baseline.

    Attributes
    ----------
    letters
        The pieces of a letter's size, from the left, by which the band was found.
    pieces
        All of its ink. It is empty until `assign_pieces` fills it.
    box, height
        The box of the letters, and the height of the band.
    regularity
        The share of the letters' tops and bottoms that lie on the edges of the band.
    initial
        Its drop capital, if it has one.
    """

    def __init__(self, letters: Sequence[Piece]) -> None:
        self.letters = sorted(letters, key=lambda piece: piece.box[1] + piece.box[3])
        self.pieces: list[Piece] = []
        self.initial: Piece | None = None
        self.box: Box = box_round(letters)
        self._columns = boxes_of(self.letters)[:, 1::2].mean(axis=1)
        tops, bottoms = np.array([piece.body for piece in self.letters], float).T
        # Ascenders only ever lie higher than the band, and descenders lower.
        self._tops = ndimage.percentile_filter(tops, 70, _SMOOTHED_PIECES, mode="mirror")
        self._bottoms = ndimage.percentile_filter(bottoms, 30, _SMOOTHED_PIECES, mode="mirror")
        self.height = max(float(np.median(self._bottoms - self._tops)), 1.0)
        errors = np.abs([bottoms - self._bottoms, tops - self._tops])
        self.regularity = float(np.mean(errors <= _BAND_TOLERANCE * self.height + 0.5))

    @cached_property
    def is_row_of_bars(self) -> bool:
        """Whether it is the ticks of a ruler, the patches of a colour chart, or a bar code."""
        solid = np.mean([piece.density > _MIN_BAR_DENSITY for piece in self.letters])
        return bool(len(self.letters) >= _MIN_BARS and solid > _MIN_BAR_SHARE)

    @cached_property
    def is_surely_text(self) -> bool:
        """Whether it has too many letters in line to be there by chance."""
        length = sum(max(piece.width / self.height, 1) for piece in self.letters)  # Some touch.
        is_long = length >= _MIN_SURE_LENGTH and len(self.letters) >= 3
        is_stroked = np.mean([piece.is_stroked for piece in self.letters]) > 0.5
        return bool(is_long and is_stroked and self.is_regular and not self.is_row_of_bars)

    @property
    def is_regular(self) -> bool:
        """Whether most letters stand on the baseline and reach the x-line."""
        return self.regularity >= _MIN_REGULARITY

    @property
    def pieces_with_initial(self) -> list[Piece]:
        """All of its ink, and its drop capital too."""
        return [*self.pieces, self.initial] if self.initial else self.pieces

    def band_at(self, columns: Array | float) -> tuple[Array, Array]:
        """Return the rows of the x-line and of the baseline at some columns."""
        return (
            np.interp(columns, self._columns, self._tops),
            np.interp(columns, self._columns, self._bottoms),
        )


def chain_lines(pieces: Sequence[Piece], size: float) -> list[Line]:
    """Go through the pieces from the left, and add each to the line that it best continues."""
    chains: list[list[Piece]] = []
    ends = np.empty((len(pieces), 3))  # each chain's x-line, baseline and last column
    for piece in sorted(pieces, key=lambda piece: piece.box[1]):
        top, bottom = piece.body
        x_line, baseline, last = ends[: len(chains)].T
        height = np.maximum(baseline - x_line, 1)
        shared = np.minimum(bottom, baseline) - np.maximum(top, x_line)
        overlap = shared / np.minimum(height, bottom - top)
        gap = (piece.box[1] - last) / np.maximum(height, size)
        fits = (overlap > _MIN_OVERLAPS[0]) & (gap < _MAX_SPACE)
        fits &= shared > _MIN_OVERLAPS[1] * np.maximum(height, bottom - top)
        if fits.any():
            number = int(np.where(fits, overlap - _GAP_WEIGHT * gap.clip(min=0), -np.inf).argmax())
        else:
            number = len(chains)
            chains.append([])
        chains[number].append(piece)
        recent = chains[number][-_RECENT_PIECES:]
        tops, bottoms = (sorted(side) for side in zip(*(p.body for p in recent), strict=True))
        middle = (len(recent) - 1) // 2
        ends[number] = tops[-1 - middle], bottoms[middle], max(p.box[3] for p in recent)
    return _join_fragments([Line(chain) for chain in chains], size)


def _join_fragments(lines: list[Line], size: float) -> list[Line]:
    """Join chains that share a band, as where a comma or a blot has bent one off the line."""
    joined: list[Line] = []
    for line in sorted(lines, key=lambda line: line.box[1]):
        same = [other for other in joined if _share_band(other, line, size)]
        joined = [other for other in joined if other not in same]
        joined.append(Line([p for part in (*same, line) for p in part.letters]) if same else line)
    return joined


def _share_band(first: Line, second: Line, size: float) -> bool:
    """Whether two chains, of which the first starts further left, are parts of one line."""
    if first.box[2] < second.box[0] or second.box[2] < first.box[0]:
        return False
    gap = second.box[1] - first.box[3]
    if gap > _MAX_SPACE * max(min(first.height, second.height), size):
        return False
    columns = np.linspace(second.box[1], min(first.box[3], second.box[3]), 5)
    tops, bottoms = zip(first.band_at(columns), second.band_at(columns), strict=True)
    shared = np.median(np.minimum(*bottoms) - np.maximum(*tops)) / max(first.height, second.height)
    if second.box[3] < first.box[3] and 4 * len(second.letters) < len(first.letters):
        return bool(shared > 0)  # It is a few accents and ascenders of the first.
    is_step = abs(gap) < _MAX_STEP_GAP * size
    return bool(shared > (_MIN_SHARED_AT_STEP if is_step else _MIN_SHARED_BAND))
