"""Read one line of text. Pieces are cut and joined where that explains more of the ink."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, TypeVar

import numpy as np
from scipy import ndimage, signal

from hnb_core.boxes import EIGHT_NEIGHBOURS, Box, Mask, grow, shift, size_of, window
from hnb_core.letters.field import LetterField, assemble
from hnb_core.letters.hypotheses import Line
from hnb_core.letters.problem import LetterProblem, pose_letter
from hnb_core.letters.runners_up import Reading, readings
from hnb_core.pages.layout import Piece, Strip, measure_line
from hnb_core.priors.library import ALPHABETS, LetterPrior

# A piece's box is exact, so few poses are needed.
_SCALES = (1.0,)
_REACH = 1
# A doubtful letter gets a second search, in which thin strokes have more chances to line up.
_DOUBT = 0.04  # of its evidence: a lead over the best other class that is too small
_MORE_SCALES = (0.96, 1.0, 1.04)

_CAPITAL = 1.5  # x-heights
_SURE = 0.82  # A piece whose letter explains this share of its ink is left as it is.
_NEARLY = 0.65  # Above this share it may lack no more than a serif,
_SERIF = 0.1  # which is this many x-heights long.
_LETTER_COST = 0.2  # of evidence, for each square x-height: r and n must not beat m
_STRAY_COST = 0.3  # the same, for a dot that is left over: m must not beat i and n
_CUTS = 4  # thin places that are tried in a piece
_WIDER = 0.2  # of fit, for each x-height of a first cut's width
_MARK_SLACK = 0.05  # x-heights by which a dot may lie beside its letter
_SPACE = 0.4  # x-heights between two words


@dataclass(frozen=True, eq=False)
class PageLetter:
    """A letter that was found on a page.

    Attributes
    ----------
    label
        Its class.
    box
        The box of its ink on the page.
    line
        The number of its line of text, from 0.
    evidence
        That of its best hypothesis, in nats.
    rival, gap
        The best other class, and by how many nats it falls short: the less, the more doubt.
        They are "" and infinity if there is no other class.
    mask
        Its segmentation, within `box`.
    """

    label: str
    box: Box
    line: int
    evidence: float
    rival: str
    gap: float
    mask: Mask = field(repr=False)
    _field: LetterField = field(repr=False)
    _place: Line | None = field(repr=False)
    _scales: tuple[float, ...] = field(repr=False)


@dataclass(frozen=True)
class Reader:
    """The priors, the ε and the keywords of `readings` with which a page is read."""

    priors: Sequence[LetterPrior]
    epsilon: float
    settings: dict[str, Any] = field(default_factory=dict)

    def pose(
        self, letter: LetterField, place: Line | None, scales: tuple[float, ...]
    ) -> LetterProblem:
        """Return the problem of a letter on a page."""
        return pose_letter(
            letter, self.priors, epsilon=self.epsilon, scales=scales, reach=_REACH, line=place
        )

    def read(self, numbered: tuple[int, Strip]) -> list[PageLetter]:
        """Return the letters of a line, from left to right."""
        number, strip = numbered
        trials = LineReader(self, strip).segment(strip.pieces)
        return [
            trial.expecting(_expected(word, trial)).letter(number)
            for word in words_of(trials)
            for trial in word
        ]


class Trial:
    """A piece, read as one letter.

    `gain` is its evidence over the input's pixels, so that pieces of any size compare, and `fit`
    is its evidence over that of a prior that is the field itself.
    """

    def __init__(
        self,
        reader: Reader,
        letter: LetterField,
        place: Line | None,
        scales: tuple[float, ...] = _SCALES,
    ) -> None:
        self._reader, self._field, self._place, self.box = reader, letter, place, letter.box
        self._scales = scales
        self._problem = problem = reader.pose(letter, place, scales)
        self._readings: Iterator[Reading] = readings(problem, **reader.settings)
        self.best = next(self._readings)
        self.gain = self.best.evidence * letter.frame.step**2
        self.fit = self.best.evidence / max(problem.field.clip(min=0).sum() * problem.unit, 1)

    def expecting(self, alphabets: tuple[str, ...]) -> "Trial":
        """Return the piece as it reads where these alphabets are expected."""
        if self._place is None or self._place.expected == alphabets:
            return self
        return Trial(self._reader, self._field, self._place._replace(expected=alphabets))

    def letter(self, line: int) -> PageLetter:
        """Search on for the best other class, and return the result."""
        label, hypothesis, evidence = self.best
        rival = next(self._readings, Reading("", -1, -np.inf))
        gap = evidence - rival.evidence
        if gap < _DOUBT * evidence and self._scales == _SCALES:
            return Trial(self._reader, self._field, self._place, _MORE_SCALES).letter(line)
        box, (top, left) = self.box, self._field.frame.origin
        mask = self._problem.scan_mask(hypothesis)[window(shift(box, -top, -left))]
        return PageLetter(
            label,
            box,
            line,
            evidence,
            rival.label,
            gap,
            mask,
            self._field,
            self._place,
            self._scales,
        )


Boxed = TypeVar("Boxed", Trial, PageLetter)


def words_of(line: Sequence[Boxed]) -> list[list[Boxed]]:
    """Part the letters of a line at its spaces."""
    if not line:
        return []
    space = _SPACE * np.percentile([size_of(letter.box)[0] for letter in line], 30)
    words = [[line[0]]]
    for letter in line[1:]:
        if letter.box[1] - words[-1][-1].box[3] > space:
            words.append([])
        words[-1].append(letter)
    return words


def _expected(word: list[Trial], trial: Trial) -> tuple[str, ...]:
    """Expect a letter to be of the kind of the rest of its word, or a capital if it is first."""
    others = [other.best.label for other in word if other is not trial]
    for alphabet in ("digits", "upper"):
        if 2 * sum(map(ALPHABETS[alphabet], others)) > len(others):
            return (alphabet,) if len(others) > 1 else (alphabet, "lower")
    if not others:
        return ("all",)
    return ("lower", "upper") if trial is word[0] else ("lower",)


class LineReader:
    """Decides which ink of a line makes a letter."""

    def __init__(self, reader: Reader, strip: Strip) -> None:
        self._reader, self._strip = reader, strip
        self._baseline, heights = measure_line(strip.pieces)
        low, high = np.percentile(heights, (20, 90)).clip(min=1)
        self._x_height = float(np.median(heights.clip(min=1)[heights < 1.2 * low]))
        self._placed = len(heights) > 1
        if self._placed and high < 1.25 * low:  # All are of one height: small letters, or capitals?
            some = sorted(strip.pieces, key=lambda piece: abs(len(piece.mask) - high))[:8]
            self._x_height = max(
                (self._x_height, self._x_height / _CAPITAL),
                key=lambda height: sum(self._try(piece, height).gain for piece in some),
            )
        self._trials: dict[Piece, Trial | None] = {}
        self._stray: set[Piece] = set()  # the pieces that read best without their marks
        self._marks = [piece for piece in strip.pieces if self._is_mark(piece)]

    def segment(self, pieces: Sequence[Piece]) -> list[Trial]:
        """Return the letters that some of the line's pieces make, from left to right."""
        bodies = [piece for piece in pieces if piece not in self._marks]
        parts = [part for piece in bodies for part in self._split(piece)]
        joined: list[Piece] = []
        for piece in sorted(parts, key=lambda piece: piece.box[1] + piece.box[3]):
            while joined and (whole := self._join(joined[-1], piece)):
                piece = whole
                joined.pop()
            joined.append(piece)
        trials = map(self._trial, joined)
        return [trial for trial in trials if trial and trial.fit > 0]

    def _split(self, piece: Piece, depth: int = 0) -> list[Piece]:
        """Cut touching letters apart at thin places, from the left."""
        trial, width = self._trial(piece), piece.mask.shape[1] / self._x_height
        if trial is None or trial.fit > _SURE or width < 0.9 or depth > 6:
            return [piece]
        ink = ndimage.gaussian_filter1d(piece.mask.sum(axis=0, dtype=float), 0.04 * self._x_height)
        edge = max(round(0.3 * self._x_height), 1)
        thin = signal.find_peaks(-ink, distance=edge)[0]
        thin = thin[(thin >= edge) & (thin <= len(ink) - edge) & (thin < 2.5 * self._x_height)]
        options = [self._cut(piece, column) for column in thin[np.argsort(ink[thin])][:_CUTS]]
        if not options:
            return [piece]
        if width > 2:  # The rest may be several letters, so judge by the first alone.
            first, rest = max(options, key=lambda parts: self._promise(parts[0]))
            options.append([first, *self._split(rest, depth + 1)])
        return max([[piece], *options], key=self._worth)

    def _cut(self, piece: Piece, column: int) -> list[Piece]:
        """Cut at a thin place, or just past it if that gives the first part its serif back."""
        parts, later = list(piece.cut(column)), column + round(_SERIF * self._x_height)
        if not _NEARLY < self._fit(parts[0]) <= _SURE:
            return parts
        return max(parts, list(piece.cut(later)), key=lambda parts: self._fit(parts[0]))

    def _join(self, left: Piece, right: Piece) -> Piece | None:
        """Return two neighbours as one piece, if they are better read so."""
        gap = (right.box[1] - left.box[3]) / self._x_height
        whole = left.joined(right)
        if gap > 0.15 or whole.mask.shape[1] > 2.2 * self._x_height:
            return None
        if gap > -0.1 and min(self._fit(left), self._fit(right)) > _SURE:
            return None
        return whole if self._worth([whole]) > max(self._worth([left, right]), 0) else None

    def _fit(self, piece: Piece) -> float:
        trial = self._trial(piece)
        return trial.fit if trial else -np.inf

    def _promise(self, piece: Piece) -> float:
        """Rate a first cut. Part of an m is a fine n, so of two good fits the wider is better."""
        width = piece.mask.shape[1] / self._x_height
        return self._fit(piece) + _WIDER * width - _STRAY_COST * (piece in self._stray)

    def _worth(self, pieces: list[Piece]) -> float:
        square = (self._x_height * self._strip.frame.step) ** 2
        return sum(
            max(trial.gain / square - _LETTER_COST - _STRAY_COST * (piece in self._stray), 0)
            for piece in pieces
            if (trial := self._trial(piece))
        )

    def _trial(self, piece: Piece) -> Trial | None:
        """Read a piece with or without what lies over it, unless it is too low or too small."""
        if piece not in self._trials:
            top, left, bottom, _ = piece.box
            rise = min(self._baseline[left], bottom) - top
            forms = self._forms(piece) if rise >= 0.6 * self._x_height else []
            trials = [self._try(form, self._x_height) for form in forms]
            self._trials[piece] = best = max(trials, key=lambda trial: trial.gain, default=None)
            if len(trials) > 1 and best is trials[0]:
                self._stray.add(piece)
        return self._trials[piece]

    def _is_mark(self, piece: Piece) -> bool:
        """Whether a piece is small and above the x-height, as the dot of an i is."""
        _, left, bottom, _ = piece.box
        high = self._baseline[left] - bottom > 0.9 * self._x_height
        return bool(high and max(piece.mask.shape) < 0.6 * self._x_height)

    def _forms(self, piece: Piece) -> list[Piece]:
        """Return a piece as it is, and with its marks if it has any."""
        slack = _MARK_SLACK * self._x_height
        left, right = piece.box[1] - slack, piece.box[3] + slack
        marks = [m for m in self._marks if left <= (m.box[1] + m.box[3]) / 2 <= right]
        return [piece, reduce(Piece.joined, marks, piece)] if marks else [piece]

    def _try(self, piece: Piece, x_height: float) -> Trial:
        strip, step = self._strip, int(self._strip.frame.step)
        around = grow(piece.box, max(size_of(piece.box)) // 6 + 1, strip.sharp.shape)
        own, sharp = piece.drawn_in(around), strip.sharp[window(around)]
        allowed = own | (ndimage.binary_dilation(own, EIGHT_NEIGHBOURS, 2) & (sharp <= 0.5))
        top, left, bottom, right = (side * step for side in around)
        row, column = strip.frame.origin
        letter = assemble(
            strip.scan[top:bottom, left:right],
            strip.frame._replace(origin=(row + top, column + left)),
            sharp * allowed,
            strip.coverage[window(around)] * allowed,
            np.zeros_like(own),
            shift(piece.box, -around[0], -around[1]),
        )
        baseline = row + step * self._baseline[(piece.box[1] + piece.box[3]) // 2]
        return Trial(
            self._reader, letter, Line(baseline, step * x_height) if self._placed else None
        )
