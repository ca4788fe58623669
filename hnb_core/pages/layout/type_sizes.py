"""Large words in a line of smaller type.

A line is read with one x-height, so each run of one size becomes a line. The runs of a row stay
together in the reading order.
"""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from hnb_core.pages.layout.lines import Line
from hnb_core.pages.layout.pieces import Piece, boxes_of

_MIN_WORD_GAP, _ASCENDER_HEIGHT = 0.45, 1.5  # in x-heights of the letters beside the gap
_MIN_SIZE_RATIO = 1.3  # Less than this is read well enough with the line's own x-height.
_MAX_SPACE, _MAX_BASELINE_STEP = 1.5, 0.3  # between two sizes, over the larger x-height
_MIN_LETTER_HEIGHT = 0.75  # of the line's band
_MIN_WORD_LETTERS, _MIN_OTHER_LETTERS = 3, 6


def rows_of(lines: Sequence[Line], size: float) -> dict[Line, list[Line]]:
    """Return each row of text as one line, with its runs of one size from the left."""
    rows: list[list[Line]] = []
    for line in sorted(lines, key=lambda line: line.box[1]):
        row = next((row for row in rows if _continues(row[-1], line, size)), None)
        if row is None:
            rows.append([line])
        else:
            row.append(line)
    return {
        Line([x for line in row for x in line.letters]) if row[1:] else row[0]: [
            run for line in row for run in _split_at_large_words(line)
        ]
        for row in rows
    }


def _continues(first: Line, second: Line, size: float) -> bool:
    """Whether a line follows another on its baseline, and just one of them is in large type."""
    smaller, larger = sorted((first.height, second.height))
    is_next = -smaller < second.box[1] - first.box[3] < _MAX_SPACE * larger
    if not is_next or larger < _MIN_SIZE_RATIO * max(smaller, size):
        return False
    step = first.band_at(first.box[3])[1] - second.band_at(second.box[1])[1]
    return bool(abs(step) < _MAX_BASELINE_STEP * larger)


def _split_at_large_words(line: Line) -> list[Line]:
    """Return a line, or from the left its runs of words in large type and in its usual type.

    A word is large if both its lowest and its highest letters are. In a word of capitals only the
    lowest are, and after a large initial only the highest.
    """
    words = _words(line)
    heights = [[x.height for x in word if _is_letter(x, line)] for word in words]
    large = []
    for index, own in enumerate(heights):
        others = [height for word in heights[:index] + heights[index + 1 :] for height in word]
        large.append(
            len(own) >= _MIN_WORD_LETTERS
            and len(others) >= _MIN_OTHER_LETTERS
            and np.percentile(own, 20) > _MIN_SIZE_RATIO * np.percentile(others, 20)
            and _rise(words[index]) > _MIN_SIZE_RATIO * _usual_rise(words, index)
        )
    if not any(large):
        return [line]
    runs: list[list[Piece]] = []
    for _, run in groupby(zip(large, words, strict=True), key=lambda pair: pair[0]):
        pieces = [piece for _, word in run for piece in word]
        if runs and not any(_is_letter(piece, line) for piece in pieces):
            runs[-1] += pieces  # Punctuation stays with its word.
        else:
            runs.append(pieces)
    parts = [Line([x for x in run if _is_letter(x, line)] or run) for run in runs]
    for part, run in zip(parts, runs, strict=True):
        part.pieces = run
    parts[0].initial = line.initial
    return parts


def _is_letter(piece: Piece, line: Line) -> bool:
    return piece.height > _MIN_LETTER_HEIGHT * line.height


def _words(line: Line) -> list[list[Piece]]:
    first, *rest = sorted(line.pieces, key=lambda piece: piece.box[1])
    words = [[first]]
    for piece in rest:
        last = max(words[-1], key=lambda piece: piece.box[3])
        x_height = max(min(last.height, piece.height) / _ASCENDER_HEIGHT, line.height)
        if piece.box[1] - last.box[3] > _MIN_WORD_GAP * x_height:
            words.append([])
        words[-1].append(piece)
    return words


def _rise(word: list[Piece]) -> float:
    """Return how far a word reaches above the foot of most of its letters."""
    boxes = boxes_of(word)
    return float(np.median(boxes[:, 2]) - boxes[:, 0].min())


def _usual_rise(words: list[list[Piece]], but: int) -> float:
    """Return how far the ascenders of a line's other words reach."""
    return float(np.percentile([_rise(x) for x in words[:but] + words[but + 1 :]], 65))
