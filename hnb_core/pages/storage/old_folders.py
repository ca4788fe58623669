"""Rebuild a page from its table, PAGE XML and labels, as far as those are intact.

That is how a folder of release 0.1 opens, which has no archive, and one whose archive is damaged.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import groupby
from pathlib import Path

import numpy as np
import tifffile

from hnb_core.files.decoders import naming_errors
from hnb_core.files.images import count_pages, read_image
from hnb_core.files.pixels import grey_of
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.reading.ink_reader import InkReader
from hnb_core.pages.results import HALF, TextLine
from hnb_core.pages.state import EditableLetter, PageState
from hnb_core.pages.storage.derived_files import LABELS, TABLE, XML, images_of
from hnb_core.pages.storage.letter_table import LetterTable, read_letter_table
from hnb_core.pages.storage.scans import PageScan
from hnb_core.pages.transcriptions import read_transcription
from hnb_core.priors.library import load_library
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, area, bounding_box, grow, size_of, union, window
from hnb_core.support.errors import InputError, note

_X_HEIGHT_PERCENTILE = 30  # This percentile of a line's heights is taken for its x-height.
_MIN_WORD_GAP = 0.4  # of the letters' median height, where only the table is left to tell words by


@dataclass(frozen=True)
class OldFolder:
    """What such a folder holds.

    Attributes
    ----------
    letters
        As they were written. They have no evidence yet.
    table
        ``letters.csv``, in which the user may have corrected labels.
    damage
        For each file that could not be read, why, and what takes its place.
    has_masks
        Whether ``labels.tif`` could be read. If not, each letter fills its box.
    """

    image: Path
    shape: tuple[int, int]
    letters: list[EditableLetter]
    table: LetterTable
    damage: list[str]
    has_masks: bool

    @property
    def corrected(self) -> bool:
        """Whether the table may hold work of the user's."""
        rows = self.table.rows
        listed = Counter((row.letter.label, row.letter.box) for row in rows)
        changed = listed != Counter((letter.label, letter.box) for letter in self.letters)
        return changed or bool(self.damage or self.table.faults or any(x.confirmed for x in rows))

    def masks(self) -> PageState:
        """Return the page with only what can be had without its scan."""
        return PageState(self.shape, self.letters)

    def page_number(self) -> int:
        """Find the page of the image that was read, which release 0.1 does not say.

        It is the one on which the letters' masks stand out most from the rest.
        """
        if self.table.rows and self.table.rows[0].letter.page:
            return self.table.rows[0].letter.page
        if not self.image.is_file() or (count := count_pages(self.image)) == 1:
            return 0
        mask = self.masks().labels() > 0

        def contrast(number: int) -> float:
            grey = grey_of(read_image(self.image, number))
            return abs(grey[mask].mean() - grey[~mask].mean()) if grey.shape == self.shape else -1

        return max(range(count), key=contrast)

    def state(self, scan: PageScan) -> PageState:
        """Return the page with its labels and masks as saved, and doubts from the evidence."""
        for text in self.damage:
            note(text)
        by_line = groupby(self.letters, key=lambda letter: letter.line)
        lines = tuple(_text_line([letter.box for letter in line]) for _, line in by_line)
        reader = InkReader(scan.pixels, load_library(), Upright(self.shape))
        written = self.letters if self.has_masks else [_inked(x, reader) for x in self.letters]
        readings = reader.read_again(written, lines, keep_labels=True)
        letters = tuple(
            EditableLetter.of(reading, box=saved.box, mask=saved.mask, coverage=saved.coverage)
            for saved, reading in zip(written, readings, strict=True)
        )
        ink = PageState(self.shape, letters).labels() > 0
        return PageState(self.shape, letters, lines, ink, reader=reader)


def read_old_folder(folder: Path) -> OldFolder:
    """Read a folder from ``labels.tif`` and ``page.xml``, of which one may be damaged.

    Raises
    ------
    InputError
        If too little is intact, or the files do not belong together.
    """
    table, damage = read_letter_table(folder / TABLE), []
    try:
        labels, has_masks = _read_labels(folder), True
    except InputError as error:
        if (shape := read_transcription(folder / XML).shape) is None:
            raise
        labels, has_masks = np.zeros(shape, np.uint8), False
        damage.append(f"{error}. The masks are taken from the scan's ink")
    try:
        image, letters = _letters_of_xml(folder, labels)
    except InputError as error:
        if not table.rows:
            raise
        image, letters = table.rows[0].letter.file, _letters_of(table, labels)
        damage.append(f"{error}. The letters are taken from {TABLE}")
    if table.rows and table.rows[0].letter.page:  # PAGE cannot name a later page of a file.
        image = table.rows[0].letter.file
    return OldFolder(image, labels.shape, letters, table, damage, has_masks)


def edited_images(folder: Path, names: Sequence[str], state: PageState) -> list[str]:
    """Return those of some files that are not the images that earlier releases made of a state."""
    images = images_of(state)

    def is_as_written(name: str) -> bool:
        try:
            if name == LABELS:
                return np.array_equal(_read_labels(folder), images[name])
            return np.array_equal(read_image(folder / name), images[name] * np.uint8(255))
        except InputError:
            return False

    return [name for name in names if name not in images or not is_as_written(name)]


def _read_labels(folder: Path) -> Array:
    with naming_errors(folder / LABELS):
        labels = tifffile.imread(folder / LABELS)
    if labels.ndim != 2 or labels.dtype.kind not in "iu":
        raise InputError(f"{folder / LABELS} is damaged, or not an image of labels")
    return labels


def _inked(letter: EditableLetter, reader: InkReader) -> EditableLetter:
    """Give a letter that has lost its mask all the ink in its box."""
    if (ink := reader.ink_in(letter.box)) is None:
        return letter
    coverage = ink.drawn_in(letter.box)
    return replace(letter, mask=coverage > HALF, coverage=coverage)


def _letters_of_xml(folder: Path, labels: Array) -> tuple[Path, list[EditableLetter]]:
    transcription = read_transcription(folder / XML)
    if transcription.shape != labels.shape or labels.max() > len(transcription.glyphs):
        raise InputError(f"{folder}: {LABELS} and {XML} are not of the same page")
    lines = [line for line in transcription.lines if any(word.parts for word in line.parts)]
    letters = [
        _unread_letter(glyph.text, glyph.box, line_number, word_number, labels, folder / XML)
        for line_number, line in enumerate(lines)
        for word_number, word in enumerate(line.parts)
        for glyph in word.parts
    ]
    return folder / transcription.image_name, letters


def _letters_of(table: LetterTable, labels: Array) -> list[EditableLetter]:
    """Put a table's rows in lines from left to right, and start a word at each wide gap."""
    rows = sorted(table.rows, key=lambda row: (row.text_line or 0, row.letter.box[1]))
    gap = _MIN_WORD_GAP * np.median([size_of(row.letter.box)[0] for row in rows])
    letters = []
    for number, (_, line) in enumerate(groupby(rows, key=lambda row: row.text_line or 0)):
        word, end = -1, -np.inf
        for label, box in ((row.letter.label, row.letter.box) for row in line):
            word, end = word + int(box[1] - end > gap), box[3]
            letters.append(_unread_letter(label, box, number, word, labels, table.path))
    return letters


def _unread_letter(
    label: str, box: Box, line: int, word: int, labels: Array, listed_in: Path
) -> EditableLetter:
    """Give a letter the mask that spans most of its box. Its neighbours only reach into that."""
    if not area(box) or grow(box, 0, labels.shape) != box:
        raise InputError(f"{listed_in}: the box {box} is not on the page")
    patch = labels[window(box)]
    masks = [patch == number for number in np.unique(patch[patch > 0])]
    mask = max(masks, key=lambda x: area(bounding_box(x)), default=np.ones(patch.shape, bool))
    coverage = mask * np.uint8(255)
    return EditableLetter(label, box, line, 0.0, "", np.inf, mask, coverage, 1.0, 0.0, word)


def _text_line(boxes: Sequence[Box]) -> TextLine:
    """Fit a straight baseline to the bottoms of a line's letters, heeding no descenders."""
    from scipy.stats import siegelslopes  # Importing it would add a sixth to `hnb page`'s time.

    tops, lefts, bottoms, rights = np.transpose(boxes)
    box = reduce(union, boxes)
    slope, start = 0.0, float(np.median(bottoms))
    if len(set(lefts + rights)) > 4:
        slope, start = siegelslopes(bottoms, (lefts + rights) / 2)
    baseline = tuple((float(start + slope * column), float(column)) for column in box[1::2])
    x_height = np.percentile(bottoms - tops, _X_HEIGHT_PERCENTILE) if len(boxes) > 1 else 0
    return TextLine(box, baseline, float(x_height))
