"""Score the letters found on a page against its ground truth, as docs/accuracy.md describes."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.path import Path as Polygon

from hnb_core.pages.transcriptions import Segment, Transcription
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, Mask

_SPELLINGS = str.maketrans(
    {"J": "I", "ꝛ": "r", "ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE"}
)
# Transcribers who give only lines mostly do not keep these letters apart either.
_LINE_SPELLINGS = str.maketrans({"v": "u", "V": "U", "j": "i"})
_MIN_BOX_OVERLAP = 0.5  # of the union, for a true glyph to count as boxed
_MIN_PART_OVERLAP = 0.2  # of the union, for a true glyph to count as part of a found letter


class Found(NamedTuple):
    """A letter that a program found."""

    label: str
    box: Box


def plain(text: str) -> str:
    """Keep a text's Latin letters and digits, without accents or old spellings."""
    letters = unicodedata.normalize("NFKD", text).translate(_SPELLINGS)
    return "".join(filter(str.isalnum, letters.encode("ascii", "ignore").decode()))


def read_share(truth: Transcription, found: Sequence[Found]) -> float:
    """Return 1 less the edit distance for each true letter, summed over the lines."""
    if truth.glyphs:
        lines = [_glyphs_of(line) for line in truth.lines]
        texts = ["".join(glyph.text for glyph in sorted(line, key=_column)) for line in lines]
        numbers, spellings = _lines_by_glyphs(lines, found), {}
    else:
        written = [line for line in truth.lines if line.text]
        texts = [line.text for line in written]
        numbers, spellings = lines_by_outlines(written, found), _LINE_SPELLINGS
    readings = [""] * (len(texts) + 1)  # the last, number -1, is for letters on no line
    for letter, number in sorted(zip(found, numbers, strict=True), key=lambda x: _column(x[0])):
        readings[number] += letter.label
    true, read = ([plain(x).translate(spellings) for x in xs] for xs in ([*texts, ""], readings))
    return 1 - sum(map(edit_distance, true, read)) / sum(map(len, true))


def boxed_share(truth: Transcription, found: Sequence[Found]) -> float:
    """Return the share of the true letters that have a found box, or NaN if none is outlined."""
    letters = [glyph for glyph in truth.glyphs if plain(glyph.text)]
    if not letters:
        return np.nan
    return float(np.mean(overlaps(letters, found).max(axis=1, initial=0) >= _MIN_BOX_OVERLAP))


def misread(truth: Transcription, found: Sequence[Found]) -> Mask:
    """Return whether each letter is unlike the true glyph that it overlaps the most.

    A letter that is one of a true ligature's, or a ligature of true neighbours, is right.
    """
    texts, wrong = np.array([plain(glyph.text) for glyph in truth.glyphs]), []
    for letter, shares in zip(found, overlaps(found, truth.glyphs), strict=True):
        label, parts = plain(letter.label), texts[shares > _MIN_PART_OVERLAP]
        right = len(parts) and (label in texts[shares.argmax()] or label == "".join(parts))
        wrong.append(not right)
    return np.array(wrong)


def overlaps(some: Sequence[Found | Segment], others: Sequence[Found | Segment]) -> Array:
    """Return the intersection over the union of each box of `some` with each of `others`."""
    a, b = _boxes(some)[:, None], _boxes(others)[None]
    shared = _areas(np.maximum(a, b)[..., :2], np.minimum(a, b)[..., 2:])
    return shared / (_areas(a[..., :2], a[..., 2:]) + _areas(b[..., :2], b[..., 2:]) - shared)


def edit_distance(first: str, second: str) -> int:
    """Return the Levenshtein distance."""
    steps, letters = np.arange(len(second) + 1), np.array(list(second), str)
    costs = steps
    for letter in first:
        kept_or_deleted = np.minimum(costs[:-1] + (letters != letter), costs[1:] + 1)
        costs = np.minimum.accumulate(np.append(costs[0] + 1, kept_or_deleted) - steps) + steps
    return int(costs[-1])


def f_measure(found: Mask, true: Mask) -> float:
    """Return the harmonic mean of a mask's precision and recall."""
    return float(2 * (found & true).sum() / (found.sum() + true.sum()))


def _lines_by_glyphs(lines: Sequence[Sequence[Segment]], found: Sequence[Found]) -> list[int]:
    """Give each letter the line of the nearest glyph, or -1 if that is a glyph's height away."""
    glyphs = [glyph for line in lines for glyph in line]
    numbers = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    gaps = _gaps(found, glyphs)
    return np.where(gaps.min(axis=1) > _height(glyphs), -1, numbers[gaps.argmin(axis=1)]).tolist()


def lines_by_outlines(lines: Sequence[Segment], found: Sequence[Found]) -> list[int]:
    """Give each letter the nearest line, or -1 if that is half a line's height away.

    The boxes of sloping lines overlap. Of those, one whose outline holds the letter is preferred,
    and then the one whose middle row is nearest.
    """
    centres, gaps = _centres(found), _gaps(found, lines)
    outside = np.transpose([~Polygon(line.polygon).contains_points(centres) for line in lines])
    off_centre = np.abs(centres[:, :1] - _centres(lines)[:, 0])
    nearest = np.lexsort((off_centre, outside, gaps))[:, 0]
    return np.where(gaps.min(axis=1) > _height(lines) / 2, -1, nearest).tolist()


def _gaps(found: Sequence[Found], segments: Sequence[Segment]) -> Array:
    """Return the distance from each letter's centre to each segment's box."""
    centres, boxes = _centres(found)[:, None], _boxes(segments)
    return np.linalg.norm(centres - centres.clip(boxes[:, :2], boxes[:, 2:]), axis=-1)


def _glyphs_of(line: Segment) -> list[Segment]:
    return [glyph for word in line.parts for glyph in word.parts]


def _boxes(items: Sequence[Found | Segment]) -> Array:
    return np.reshape([item.box for item in items], (-1, 4))


def _centres(items: Sequence[Found | Segment]) -> Array:
    return _boxes(items).reshape(-1, 2, 2).mean(axis=1)


def _column(item: Found | Segment) -> float:
    return (item.box[1] + item.box[3]) / 2


def _height(segments: Sequence[Segment]) -> float:
    return float(np.median([segment.box[2] - segment.box[0] for segment in segments]))


def _areas(starts: Array, stops: Array) -> Array:
    return (stops - starts).clip(min=0).prod(axis=-1)
