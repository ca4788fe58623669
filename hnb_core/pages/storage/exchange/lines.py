"""Sort a page's letters into the regions and lines of its transcription, or into new ones."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import groupby
from pathlib import Path

import numpy as np

from hnb_core.pages.geometry import middle_of
from hnb_core.pages.results import TextLine, words_of
from hnb_core.pages.state import EditableLetter, PageState, SourceFile, box_of_letters, text_of
from hnb_core.pages.storage.exchange.revision import Revision, revise
from hnb_core.pages.transcriptions import Segment, Transcription, parse_transcription
from hnb_core.pages.transcriptions.placement import Placement, placements
from hnb_core.pages.transcriptions.structure import NO_SEGMENT
from hnb_core.support.boxes import Box, area
from hnb_core.support.errors import InputError, catch_notes, note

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
    typed
        The text that the user gave it, if any, as in `TextLine`.
    """

    segment: Segment
    found: TextLine | None = None
    aligned: str = ""
    words: list[Word] = field(default_factory=list)
    typed: str = ""

    @property
    def is_arranged(self) -> bool:
        """Whether the user has chosen its letters, so that the given outline no longer holds."""
        return self.found is not None and self.found.arranged and bool(self.words)

    @property
    def letters(self) -> list[EditableLetter]:
        """All its letters."""
        return [letter for word in self.words for letter in word]

    @property
    def box(self) -> Box | None:
        """Where it lies, if that is known."""
        is_given = self.segment.polygon and not self.is_arranged
        return self.segment.box if is_given else box_of_letters(self.letters)

    @cached_property
    def revision(self) -> Revision:
        """Its text: the transcription's with the user's edits, or else what was read."""
        now = " ".join(map(text_of, self.words))
        if self.typed:
            written = self.segment.written
            return revise(written, written, revise(self.typed, self.aligned, now).text)
        if self.segment.text:
            return revise(self.segment.written, self.aligned, now)
        return Revision.whole(self.segment.written, now or self.segment.written)


@dataclass(eq=False)
class Region:
    """A region to write: the transcription's, and its lines in reading order."""

    segment: Segment
    lines: list[Line]


def saved_text_of(state: PageState, number: int) -> str:
    """Return the text that is saved for a line, with any characters that have no ink."""
    found, letters = state.text_lines[number], state.letters_on(number)
    is_whole = sum(line.id == found.id for line in state.text_lines) == 1  # or has a drop capital
    segment = NO_SEGMENT
    if state.source and is_whole:
        with suppress(InputError):  # Saving says what is wrong with the file.
            segment = next((x for x in _parsed(state.source).lines if x.id == found.id), segment)
    line = Line(segment, found, found.aligned, words_of(letters), found.typed)
    return " ".join(line.revision.text.split())


@lru_cache(maxsize=2)  # A save asks for each format, and the window at each step to another line.
def _parsed(file: SourceFile) -> Transcription:
    with catch_notes():  # They were given when the page was read.
        return parse_transcription(file.data, Path(file.name), file.page)


def is_rearranged(state: PageState) -> bool:
    """Whether the order of a page's lines is the user's, and no longer the transcription's."""
    return state.reordered or any(line.arranged for line in state.text_lines)


def joined_ids(state: PageState) -> set[str]:
    """Return the identifiers of the transcription's lines that are now part of other lines."""
    lines = state.text_lines
    return {name for line in lines for name in line.joined} - {line.id for line in lines}


def source_of(state: PageState) -> tuple[Transcription | None, Placement]:
    """Return the transcription that a page was read with, on the scan, and how its file lies there.

    That is the way in which the file's lines are nearest those that were found for them.
    """
    if state.source is None:
        return None, Placement(state.shape)
    try:
        text = _parsed(state.source)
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
    gone = joined_ids(state)
    given = {x.id: Line(x) for x in (source.lines if source else ()) if x.id not in gone}
    in_page_order = _fill_lines(state, given)
    if source and any(line.polygon for line in source.lines):
        regions = [
            Region(region, [given[line.id] for line in region.parts if line.id in given])
            for region in source.regions
        ]
        added = [line for line in in_page_order if line.segment is NO_SEGMENT]
        regions += _in_blocks([line for line in added if not _join(line, regions)])
        return _in_order(regions, in_page_order) if is_rearranged(state) else regions
    # Plain text has no regions. A line of it that got no ink follows the line before it.
    place = 0
    for line in given.values():
        if line not in in_page_order:
            in_page_order.insert(place, line)
        place = in_page_order.index(line) + 1
    return _in_blocks(in_page_order)


def _fill_lines(state: PageState, given: dict[str, Line]) -> list[Line]:
    """Give the lines their letters, and return them with the new ones in the page's order."""
    lines = []
    for found, own in state.lines_with_letters():
        line = given.get(found.id) or Line(NO_SEGMENT)
        # What a later reading found between a transcription's letters is no edit.
        if line.segment.text and not found.corrected:
            own = [letter for letter in own if letter.transcribed or letter.corrected]
        words = words_of(own)
        if line.typed or found.typed:
            line.typed = (line.typed or line.aligned) + (found.typed or found.aligned)
        if line.words and words:  # A drop capital came before, as a line of its own.
            line.words[-1] += words.pop(0)
        if line.found is None and (words or line.segment is not NO_SEGMENT):
            lines.append(line)
        line.found = found
        line.aligned += found.aligned
        line.words += words
    return lines


def _join(added: Line, regions: list[Region]) -> bool:
    """Put a new line's letters in the given line that holds them, or the line in such a region."""
    middle = middle_of(added.box or (0, 0, 0, 0))
    for line in (line for region in regions for line in region.lines):
        # The box of a sloping line reaches far beyond its ink, so only an empty line is joined.
        if line.segment.holds(middle) and not (line.words or added.is_arranged):
            line.words, line.typed = added.words, added.typed
            line.aligned = added.aligned if added.typed else line.aligned
            return True
    around = [region for region in regions if region.segment.holds(middle)]
    if around:
        lines = min(around, key=lambda region: area(region.segment.box)).lines
        above = [i for i, line in enumerate(lines) if line.box and middle_of(line.box) < middle]
        lines.insert(max(above, default=-1) + 1, added)
    return bool(around)


def _in_order(regions: list[Region], lines: list[Line]) -> list[Region]:
    """Put the lines of some regions in the page's order.

    A line without ink follows the one before it. If other lines come between those of a region,
    the later ones make a new region.
    """
    places, place = {line: number for number, line in enumerate(lines)}, -1
    entries = []
    for region in regions:
        for line in region.lines:
            entries.append((place := places.get(line, place), region, line))
    entries.sort(key=lambda entry: entry[0])
    ordered, started = [], set()
    for region, run in groupby(entries, key=lambda entry: entry[1]):
        segment = NO_SEGMENT if region in started else region.segment
        ordered.append(Region(segment, [line for _, _, line in run]))
        started.add(region)
    return ordered + [region for region in regions if not region.lines]


def _in_blocks(lines: list[Line]) -> list[Region]:
    regions: list[Region] = []
    block = None
    for line in lines:
        if not regions or (line.found and block not in (None, line.found.block)):
            regions.append(Region(NO_SEGMENT, []))
        regions[-1].lines.append(line)
        block = line.found.block if line.found else block
    return regions
