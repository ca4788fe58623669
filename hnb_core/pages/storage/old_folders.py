"""Read the folders of release 0.1, which have a table, PAGE XML and labels, but no archive."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import groupby
from pathlib import Path

import numpy as np
import tifffile

from hnb_core.files.decoders import naming_errors
from hnb_core.files.images import count_pages, read_image
from hnb_core.files.index import IndexRow, read_index
from hnb_core.files.pixels import grey_of
from hnb_core.pages.reading.ink_reader import InkReader
from hnb_core.pages.results import TextLine
from hnb_core.pages.state import EditableLetter, PageState
from hnb_core.pages.storage.derived_files import TABLE, XML
from hnb_core.pages.storage.scans import PageScan
from hnb_core.pages.transcriptions import read_transcription
from hnb_core.priors.library import load_library
from hnb_core.support.boxes import Box, area, size_of, union, window
from hnb_core.support.errors import InputError

_X_HEIGHT_PERCENTILE = 30  # This percentile of a line's heights is taken for its x-height.


@dataclass(frozen=True)
class OldFolder:
    """What such a folder holds.

    Attributes
    ----------
    letters
        As they were written, from ``page.xml`` and ``labels.tif``. They have no evidence yet.
    rows
        Those of ``letters.csv``, in which the user may have corrected labels.
    """

    image: Path
    shape: tuple[int, int]
    letters: list[EditableLetter]
    rows: list[IndexRow]

    def mask(self) -> np.ndarray:
        """Return the ink of all the letters."""
        return PageState(self.shape, self.letters).labels() > 0

    def page_number(self) -> int:
        """Find the page of the image that was read, which the files do not say.

        It is the one on which the letters' masks stand out most from the rest.
        """
        if not self.image.is_file() or (count := count_pages(self.image)) == 1:
            return 0
        mask = self.mask()

        def contrast(number: int) -> float:
            grey = grey_of(read_image(self.image, number))
            return abs(grey[mask].mean() - grey[~mask].mean()) if grey.shape == self.shape else -1

        return max(range(count), key=contrast)

    def state(self, scan: PageScan) -> PageState:
        """Return the page with its labels and masks as saved, and doubts from the evidence."""
        by_line = groupby(self.letters, key=lambda letter: letter.line)
        lines = tuple(_text_line([letter.box for letter in line]) for _, line in by_line)
        reader = InkReader(scan.pixels, load_library())
        readings = reader.read_again(self.letters, lines, keep_labels=True)
        letters = tuple(
            EditableLetter.of(reading, box=saved.box, mask=saved.mask, coverage=saved.coverage)
            for saved, reading in zip(self.letters, readings, strict=True)
        )
        return PageState(self.shape, letters, lines, self.mask(), reader=reader)


def read_old_folder(folder: Path) -> OldFolder:
    """Read a folder that has no archive.

    Raises
    ------
    InputError
        If a file is missing, or the files do not belong together.
    """
    transcription = read_transcription(folder / XML)
    with naming_errors(folder / "labels.tif"):
        labels = tifffile.imread(folder / "labels.tif")
    if transcription.shape != labels.shape or labels.max() > len(transcription.glyphs):
        raise InputError(f"{folder}: labels.tif and {XML} are not of the same page")
    letters: list[EditableLetter] = []
    for line_number, line in enumerate(transcription.lines):
        for word_number, word in enumerate(line.parts):
            for glyph in word.parts:
                box = glyph.box
                mask = labels[window(box)] == len(letters) + 1
                if not area(box) or mask.shape != size_of(box):
                    raise InputError(f"{folder / XML}: the glyph {glyph.id} is not on the page")
                letter = _unread_letter(glyph.text, box, line_number, mask)
                letters.append(replace(letter, word=word_number))
    rows = read_index(folder / TABLE)
    return OldFolder(folder / transcription.image_name, labels.shape, letters, rows)


def _unread_letter(label: str, box: Box, line: int, mask: np.ndarray) -> EditableLetter:
    if not mask.any():  # Later letters covered all of it in labels.tif.
        mask = np.ones_like(mask)
    return EditableLetter(label, box, line, 0.0, "", np.inf, mask, mask * np.uint8(255), 1.0, 0.0)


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
