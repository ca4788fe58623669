"""Large words in a line of smaller type.

A line is read with one x-height, so each run of words of one size becomes a line. The runs of a row
stay together in the reading order.
"""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from hnb_core.pages.layout.lines import Line
from hnb_core.pages.pieces import Piece, box_round, boxes_of

_MIN_SIZE_RATIO = 1.3  # Less than this is read well enough with the line's own x-height.
# A large word with no ascender differs from capitals by rising higher, and by its wider strokes.
_MIN_RISE_RATIO, _MIN_STROKE_RATIO = 1.1, 1.2
_MAX_SPACE, _MAX_BASELINE_STEP = 1.5, 0.3  # between two sizes, over the larger x-height
_MIN_WORD_GAP, _ASCENDER_HEIGHT = 0.45, 1.5  # in x-heights of the letters beside the gap
_MIN_LETTER_HEIGHT = 0.75  # of the smaller x-height
_MIN_WORD_LETTERS, _MIN_OTHER_LETTERS = 3, 6

_Word = list[Piece]


def rows_of(lines: Sequence[Line], size: float) -> dict[Line, list[Line]]:
    """Return each row of text as one line, with its runs of one size from the left."""
    rows: list[list[Line]] = []
    for line in sorted(lines, key=lambda line: line.box[1]):
        for row in rows:
            if any(_continues(other, line, size) for other in row):
                row.append(line)
                break
        else:
            rows.append([line])
    return {
        Line([x for line in row for x in line.letters]) if row[1:] else row[0]: _runs(row)
        for row in rows
    }


def _continues(first: Line, second: Line, size: float) -> bool:
    """Whether a line goes on from another on its baseline, and just one is in large type."""
    smaller, larger = sorted((first.height, second.height))
    if larger < _MIN_SIZE_RATIO * max(smaller, size):
        return False
    if box_round(second.pieces)[1] - box_round(first.pieces)[3] > _MAX_SPACE * larger:
        return False
    step = first.band_at(second.box[1])[1] - second.band_at(second.box[1])[1]
    return bool(abs(step) < _MAX_BASELINE_STEP * larger)


def _runs(row: list[Line]) -> list[Line]:
    """Part a row anew between its words, since its lines may each hold some of a large word."""
    x_height = min(line.height for line in row)
    words = _words([piece for line in row for piece in line.pieces], x_height)
    letters = [[x for x in word if x.height > _MIN_LETTER_HEIGHT * x_height] for word in words]
    large = _which_are_large(letters)
    if not any(large) or any(line.initial for line in row[1:]):
        return row
    for index in range(1, len(words)):  # Punctuation stays with the word before it.
        large[index] = large[index] if letters[index] else large[index - 1]
    runs = []
    for _, group in groupby(range(len(words)), key=large.__getitem__):
        indices = list(group)
        pieces = [piece for index in indices for piece in words[index]]
        runs.append(Line([piece for index in indices for piece in letters[index]] or pieces))
        runs[-1].pieces = pieces
    runs[0].initial = row[0].initial
    return runs


def _words(pieces: list[Piece], least_x_height: float) -> list[_Word]:
    first, *rest = sorted(pieces, key=lambda piece: piece.box[1])
    words = [[first]]
    for piece in rest:
        last = max(words[-1], key=lambda piece: piece.box[3])
        x_height = max(min(last.height, piece.height) / _ASCENDER_HEIGHT, least_x_height)
        if piece.box[1] - last.box[3] > _MIN_WORD_GAP * x_height:
            words.append([])
        words[-1].append(piece)
    return words


def _which_are_large(words: list[_Word]) -> list[bool]:
    """Say of each word whether its lowest letters are large, and not just capitals."""
    lowest = [_lowest(word) if word else np.inf for word in words]
    usual = _lowest([piece for word in words for piece in word]) if any(words) else 0
    small = [x for x, low in zip(words, lowest, strict=True) if low <= _MIN_SIZE_RATIO * usual]
    if sum(map(len, small)) < _MIN_OTHER_LETTERS:
        return [False] * len(words)
    ascenders = np.percentile([_rise(word) for word in small], 75)

    def is_large(word: _Word) -> bool:
        if _rise(word) > _MIN_SIZE_RATIO * ascenders:
            return True
        weight = _stroke_width(word) / _stroke_width([x for other in small for x in other])
        return bool(weight > _MIN_STROKE_RATIO and _rise(word) > _MIN_RISE_RATIO * ascenders)

    return [
        len(word) >= _MIN_WORD_LETTERS and low > _MIN_SIZE_RATIO * usual and is_large(word)
        for word, low in zip(words, lowest, strict=True)
    ]


def _lowest(letters: list[Piece]) -> int:
    """Return the height of the lower letters, which the odd broken one does not change."""
    return sorted(piece.height for piece in letters)[len(letters) // 5]


def _rise(word: _Word) -> float:
    """Return how far a word reaches above the foot of most of its letters."""
    boxes = boxes_of(word)
    return float(np.median(boxes[:, 2]) - boxes[:, 0].min())


def _stroke_width(letters: list[Piece]) -> float:
    return float(np.median([piece.stroke_width for piece in letters]))
