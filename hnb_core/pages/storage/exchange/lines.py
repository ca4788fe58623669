"""Sort a page's letters into the regions and lines of its transcription, or into new ones."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import groupby
from pathlib import Path

import numpy as np

from hnb_core.pages.results import TextLine
from hnb_core.pages.state import EditableLetter, PageState, distances, middle_of, text_of
from hnb_core.pages.storage.exchange.revision import Revision, revise
from hnb_core.pages.transcriptions import Segment, Transcription, parse_transcription
from hnb_core.pages.transcriptions.placement import Placement, placements
from hnb_core.pages.transcriptions.structure import make_segment
from hnb_core.support.boxes import Box, area, union
from hnb_core.support.errors import InputError, catch_notes, note

NO_SEGMENT = make_segment("", "", ())
"""Stands for the segment of what the transcription does not have."""

Word = list[EditableLetter]


@dataclass(eq=False)
class Line:
    """A line to write.

    Attributes
    ----------
    segment
        The transcription's line.
    found
        The page's line, if any ink was found.
    aligned
        What its letters spelt at first, as in `TextLine`.
    words
        Its letters now.
    """

    segment: Segment
    found: TextLine | None = None
    aligned: str = ""
    words: list[Word] = field(default_factory=list)

    @property
    def letters(self) -> list[EditableLetter]:
        """All its letters."""
        return [letter for word in self.words for letter in word]

    @property
    def box(self) -> Box | None:
        """Where it lies, if that is known."""
        return self.segment.box if self.segment.polygon else box_of_letters(self.letters)

    @cached_property
    def revision(self) -> Revision:
        """Its text: the transcription's with the user's edits, or else what was read."""
        now = " ".join(map(text_of, self.words))
        if self.segment.text:
            return revise(self.segment.written, self.aligned, now)
        return Revision(((self.segment.written, now or self.segment.written),))


@dataclass(eq=False)
class Region:
    """A region to write: the transcription's, and its lines in reading order."""

    segment: Segment
    lines: list[Line]


def box_of_letters(letters: list[EditableLetter]) -> Box | None:
    """Return the box round some letters, if there are any."""
    return reduce(union, (letter.box for letter in letters)) if letters else None


def source_of(state: PageState) -> tuple[Transcription | None, Placement]:
    """Return the transcription that a page was read with, on the scan, and how its file lies there.

    That is the way in which the file's lines are nearest those that were found for them.
    """
    if state.source is None:
        return None, Placement(state.shape)
    file = state.source
    try:
        with catch_notes():  # They were given when the page was read.
            text = parse_transcription(file.data, Path(file.name), file.page)
        upright, *others = placements(text, state.shape, range(1, 9))
    except InputError as error:  # This must not keep the user's corrections from being saved.
        note(f"{error}. The page is written without what only that file had")
        return None, Placement(state.shape)
    outlines = {line.id: line.polygon for line in text.lines if line.polygon}
    known = [line for line in state.text_lines if line.id in outlines]

    def misfit(placement: Placement) -> float:
        corners = [np.array(placement.to_scan(outlines[line.id])) for line in known]
        boxes = [(*points.min(axis=0), *points.max(axis=0)) for points in corners]
        return float(np.abs(np.subtract(boxes, [line.box for line in known])).sum())

    # A line that is centred on the page fits a mirror image as well, so the first way is favoured.
    best = min([upright, *others], key=lambda way: misfit(way) * (1 if way is upright else 2))
    return best.place(text), best


def regions_of(state: PageState, source: Transcription | None) -> list[Region]:
    """Return all lines of a page and of its transcription, in regions in reading order."""
    given = {segment.id: Line(segment) for segment in (source.lines if source else ())}
    in_page_order = _fill_lines(state, given)
    if source and any(line.polygon for line in source.lines):
        regions = [Region(x, [given[line.id] for line in x.parts]) for x in source.regions]
        added = [line for line in in_page_order if line.segment is NO_SEGMENT]
        return regions + _in_blocks([line for line in added if not _join(line, regions)])
    # Plain text has no regions. A line of it that got no ink follows the line before it.
    place = 0
    for line in given.values():
        if line not in in_page_order:
            in_page_order.insert(place, line)
        place = in_page_order.index(line) + 1
    return _in_blocks(in_page_order)


def _fill_lines(state: PageState, given: dict[str, Line]) -> list[Line]:
    """Give the lines their letters, and return them with the new ones in the page's order."""
    letters = defaultdict(list)
    for letter in state.letters:
        letters[letter.line].append(letter)
    lines = []
    for number, found in enumerate(state.text_lines):
        line, own = given.get(found.id) or Line(NO_SEGMENT), letters[number]
        if line.segment.text:  # What a later reading found between its letters is no edit.
            own = [letter for letter in own if letter.transcribed or letter.corrected]
        words = [list(word) for _, word in groupby(own, key=lambda letter: letter.word)]
        if line.words and words:  # A drop capital came before, as a line of its own.
            line.words[-1] += words.pop(0)
        if line.found is None and (words or line.segment is not NO_SEGMENT):
            lines.append(line)
        line.found, line.aligned, line.words = (
            found,
            line.aligned + found.aligned,
            line.words + words,
        )
    return lines


def _join(added: Line, regions: list[Region]) -> bool:
    """Put a new line's letters in the given line that holds them, or the line in such a region."""
    middle = middle_of(added.box or (0, 0, 0, 0))

    def holds(segment: Segment) -> bool:
        return bool(segment.polygon) and distances([segment.box], (*middle, *middle))[0] == 0

    for line in (line for region in regions for line in region.lines):
        # The box of a sloping line reaches far beyond its ink, so only an empty line is joined.
        if holds(line.segment) and not line.words:
            line.words = added.words
            return True
    around = [region for region in regions if holds(region.segment)]
    if around:
        lines = min(around, key=lambda region: area(region.segment.box)).lines
        above = [i for i, line in enumerate(lines) if line.box and middle_of(line.box) < middle]
        lines.insert(max(above, default=-1) + 1, added)
    return bool(around)


def _in_blocks(lines: list[Line]) -> list[Region]:
    regions: list[Region] = []
    block = None
    for line in lines:
        if not regions or (line.found and block not in (None, line.found.block)):
            regions.append(Region(NO_SEGMENT, []))
        regions[-1].lines.append(line)
        block = line.found.block if line.found else block
    return regions
