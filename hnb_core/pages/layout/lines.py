"""Chain pieces of ink into lines of text, which may slope and curl.

Lengths are in units of `size`, the usual height of a piece of ink, or of a line's own x-height.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import ndimage

from hnb_core.pages.layout.pieces import Piece, box_round, boxes_of
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box

_WIDEST_SPACE = 5.0
_RECENT = 5  # pieces, whose rows a line is expected to continue in
_SMOOTHING = 9  # pieces, over which the x-line and the baseline are followed
_SURE_LENGTH = 6  # letters
_LEAST_REGULARITY = 0.55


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
        self._tops = ndimage.percentile_filter(tops, 70, _SMOOTHING, mode="mirror")
        self._bottoms = ndimage.percentile_filter(bottoms, 30, _SMOOTHING, mode="mirror")
        self.height = max(float(np.median(self._bottoms - self._tops)), 1.0)
        on_baseline = np.abs(bottoms - self._bottoms) <= 0.12 * self.height + 0.5
        on_x_line = np.abs(tops - self._tops) <= 0.12 * self.height + 0.5
        self.regularity = float(np.mean(on_baseline) + np.mean(on_x_line)) / 2

    @property
    def length(self) -> float:
        """About how many letters it has, some of which may touch."""
        return sum(max(piece.width / self.height, 1) for piece in self.letters)

    @cached_property
    def is_row_of_bars(self) -> bool:
        """Whether it is the ticks of a ruler, the patches of a colour chart, or a bar code."""
        solid = np.mean([piece.density > 0.8 for piece in self.letters])
        return bool(len(self.letters) >= 5 and solid > 0.7)

    @cached_property
    def is_surely_text(self) -> bool:
        """Whether it has too many letters in line to be there by chance."""
        is_long = self.length >= _SURE_LENGTH and len(self.letters) >= 3
        is_stroked = np.mean([piece.is_stroked for piece in self.letters]) > 0.5
        return bool(is_long and is_stroked and self.is_regular and not self.is_row_of_bars)

    @property
    def is_regular(self) -> bool:
        """Whether most letters stand on the baseline and reach the x-line."""
        return self.regularity >= _LEAST_REGULARITY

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
        fits = (overlap > 0.55) & (gap < _WIDEST_SPACE) & (shared > 0.3 * (bottom - top))
        fits &= shared > 0.3 * height
        if fits.any():
            number = int(np.where(fits, overlap - 0.1 * gap.clip(min=0), -np.inf).argmax())
        else:
            number = len(chains)
            chains.append([])
        chains[number].append(piece)
        recent = chains[number][-_RECENT:]
        tops, bottoms = (sorted(side) for side in zip(*(p.body for p in recent), strict=True))
        middle = (len(recent) - 1) // 2
        ends[number] = tops[-1 - middle], bottoms[middle], max(p.box[3] for p in recent)
    return _join_fragments([Line(chain) for chain in chains], size)


def _join_fragments(lines: list[Line], size: float) -> list[Line]:
    """Join chains that share a band, as where a comma or a blot led one of them astray."""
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
    if gap > _WIDEST_SPACE * max(min(first.height, second.height), size):
        return False
    columns = np.linspace(second.box[1], min(first.box[3], second.box[3]), 5)
    tops, bottoms = zip(first.band_at(columns), second.band_at(columns), strict=True)
    shared = np.median(np.minimum(*bottoms) - np.maximum(*tops)) / max(first.height, second.height)
    if second.box[3] < first.box[3] and 4 * len(second.letters) < len(first.letters):
        return bool(shared > 0)  # It is a few accents and ascenders of the first.
    # Where one starts just as the other ends, a curl or old-style figures may have shifted it.
    return bool(shared > (0.25 if abs(gap) < 2.2 * size else 0.45))
