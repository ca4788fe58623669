"""Write a page as PAGE, ALTO or plain text.

A transcription of the same format is brought up to date. Otherwise an empty file is filled, by the
same steps.
"""

import os
from functools import reduce

from lxml.etree import XMLSyntaxError

from hnb_core.files.atomic import atomic_path
from hnb_core.pages.state import PageState, box_of_letters
from hnb_core.pages.storage.exchange.alto import AltoDocument
from hnb_core.pages.storage.exchange.document import Document, Element
from hnb_core.pages.storage.exchange.lines import (
    Line,
    Region,
    is_rearranged,
    joined_ids,
    regions_of,
    source_of,
)
from hnb_core.pages.storage.exchange.page_xml import PageDocument
from hnb_core.pages.storage.exchange.revision import Revision, revise
from hnb_core.pages.storage.exchange.words import (
    WordToWrite,
    corrected_words,
    given_words,
    new_words,
    touches,
)
from hnb_core.pages.transcriptions import Segment, Transcription
from hnb_core.pages.transcriptions.placement import Placement
from hnb_core.pages.transcriptions.structure import NO_SEGMENT
from hnb_core.support.boxes import union
from hnb_core.support.errors import note

PathName = str | os.PathLike[str]


def write_page_xml(state: PageState, path: PathName, image_name: str, page: int = 0) -> None:
    """Write PAGE XML. The scan is this `page` of the file `image_name`, as seen from `path`."""
    _write(path, _updated(PageDocument, state, image_name).to_bytes(image_name, page))


def write_alto(state: PageState, path: PathName, image_name: str, page: int = 0) -> None:
    """Write ALTO. The arguments are those of `write_page_xml`."""
    _write(path, _updated(AltoDocument, state, image_name).to_bytes(image_name, page))


def write_text(state: PageState, path: PathName) -> None:
    """Write the text in UTF-8, with a line for each line and a blank one between two regions."""
    regions = regions_of(state, source_of(state)[0])
    texts = [[" ".join(x.revision.text.splitlines()) for x in region.lines] for region in regions]
    blocks = ["".join(f"{line}\n" for line in lines if line) for lines in texts]
    _write(path, "\n".join(block for block in blocks if block).encode())


def _write(path: PathName, data: bytes) -> None:
    with atomic_path(path) as temporary:
        temporary.write_bytes(data)


def _updated(kind: type[Document], state: PageState, image_name: str) -> Document:
    source, placement = source_of(state)
    own = _own_document(kind, source, placement)
    document = own or kind(kind.blank(state.shape, image_name), 0, Placement(state.shape))
    if own and source:
        gone = joined_ids(state)
        for line in (line for line in source.lines if line.id in gone):
            own.remove(own.element_of(line))
    writer = _Writer(document, state, is_source=own is not None)
    regions = regions_of(state, source)
    written = [writer.write_region(region, f"r{n}") for n, region in enumerate(regions)]
    given = [region.position for region in source.regions if region.parts] if source else []
    if writer.rearranges and [x.segment.position for x in regions if x.lines] != given:
        document.set_order([element for element in written if element is not None])
    return document


def _own_document(
    kind: type[Document], source: Transcription | None, placement: Placement
) -> Document | None:
    """Return the tree of a transcription, if that is of the format that is to be written."""
    if source is None or source.root_tag != kind.ROOT:
        return None
    try:
        return kind(source.data, source.page, placement)
    except XMLSyntaxError as error:  # lxml is stricter than the parser that read the file.
        note(
            f"{source.path} cannot be brought up to date ({error.msg}). "
            "Its lines and their text are written, without what else it had"
        )
        return None


class _Writer:
    """Puts a page's lines in a document, which has their elements already if it `is_source`."""

    def __init__(self, document: Document, state: PageState, is_source: bool) -> None:
        self._document, self._is_source = document, is_source
        self.rearranges = is_source and is_rearranged(state)
        self._edited = [x.box for x in state.rejected] + [x.box for x in state.letters if x.shaped]

    def write_region(self, region: Region, name: str) -> Element | None:
        """Write a region, and return its element if it has one."""
        document, segment = self._document, region.segment
        if self._has(segment):
            element = document.element_of(segment)
            self._write_lines(element, region.lines)
            self._make_room(element, region)
            first = "\n".join(line.written for line in segment.parts)
            if (written := document.text_of_region(element)).strip():
                text = revise(written, first, "\n".join(x.revision.text for x in region.lines))
                if text.is_changed:
                    document.set_text(element, text, [])
            return element
        staying = [
            x for x in region.lines if self._has(x.segment) and not (self.rearranges and x.box)
        ]
        self._write_lines(None, staying)
        if not (lines := [line for line in region.lines if line.box and line not in staying]):
            return None
        element = document.add_region(segment.id or name)
        document.set_box(element, reduce(union, (line.box for line in lines if line.box)))
        self._write_lines(element, lines)
        letters = [letter for line in lines for letter in line.letters]
        document.set_text(
            element, Revision.whole("", "\n".join(x.revision.text for x in lines)), letters
        )
        return element

    def _make_room(self, element: Element, region: Region) -> None:
        """Enlarge a given region if the user has made one of its lines reach beyond it."""
        boxes = [line.box for line in region.lines if line.is_arranged and line.box]
        if (box := reduce(union, boxes, region.segment.box)) != region.segment.box:
            self._document.set_box(element, box if region.segment.polygon else reduce(union, boxes))

    def _has(self, segment: Segment) -> bool:
        return self._is_source and segment is not NO_SEGMENT

    def _write_lines(self, region: Element | None, lines: list[Line]) -> None:
        document, element = self._document, None
        for line in lines:
            if is_given := self._has(line.segment):
                element = self._given_line(region, line, element)
            else:
                element = self._add_line(region, line, element)
            in_words = document.prepare_line(element, line)
            if is_given and line.segment.parts and (line.typed or line.is_arranged):
                self._replace_words(element, in_words, corrected_words(in_words))
            elif is_given and line.segment.parts:
                self._write_words(element, in_words, given_words(in_words, self._edited))
            else:
                self._write_words(element, in_words, new_words(in_words))
            if line.revision.is_changed or not is_given:
                document.set_text(element, line.revision, line.letters)
            is_new_in_source = self._is_source and not is_given
            document.finish_line(element, added=self.rearranges or is_new_in_source)

    def _given_line(self, region: Element | None, line: Line, after: Element | None) -> Element:
        element = self._document.element_of(line.segment)
        if self.rearranges and region is not None:
            self._document.put(region, "line", element, after)
        if line.is_arranged:
            self._place_line(element, line)
        return element

    def _add_line(self, region: Element, line: Line, after: Element | None) -> Element:
        name = line.segment.id or f"l{line.letters[0].line}"
        element = self._document.add(region, "line", name, after)
        self._place_line(element, line)
        return element

    def _place_line(self, element: Element, line: Line) -> None:
        assert line.box is not None
        self._document.set_box(element, line.box)
        given = () if line.is_arranged else line.segment.baseline
        if baseline := given or (line.found and line.found.baseline):
            self._document.set_baseline(element, baseline)

    def _replace_words(self, parent: Element, line: Line, words: list[WordToWrite]) -> None:
        """Write some words, and take out the given words and glyphs that are not among them."""
        self._write_words(parent, line, words)
        kept = {word.segment.position for word in words}
        kept |= {glyph.position for word in words for _, glyph in word.glyphs}
        glyphs = [glyph for word in words for glyph in word.segment.parts if glyph.position >= 0]
        for segment in (*glyphs, *line.segment.parts):
            if segment.position not in kept:
                self._document.remove(self._document.element_of(segment))

    def _write_words(self, parent: Element, line: Line, words: list[WordToWrite]) -> None:
        document, last, slivers = self._document, None, line.segment.has_slivers
        for number, word in enumerate(words):
            box = box_of_letters(word.letters)
            if word.segment is not NO_SEGMENT:
                element = document.element_of(word.segment)
                if word.revision.is_changed and not word.revision.text:
                    document.remove(element)
                    continue
            elif box or document.KEEPS_TEXT_IN_WORDS:
                element = document.add_part(parent, "word", number, last)
                if box:
                    document.set_box(element, box)
            else:
                continue
            if document.takes_glyphs:
                self._write_glyphs(element, word, slivers)
            if word.revision.is_changed:
                document.set_text(element, word.revision, word.letters)
            last = element

    def _write_glyphs(self, parent: Element, word: WordToWrite, slivers: bool) -> None:
        """Write a word's letters. A given glyph changes only by an edit, or if it is a sliver."""
        document, last = self._document, None
        for number, (letter, glyph) in enumerate(word.glyphs):
            if glyph is NO_SEGMENT:
                last = document.add_part(parent, "glyph", number, last)
            else:
                last = document.element_of(glyph)
            if glyph is NO_SEGMENT or slivers or letter.shaped:
                document.set_outline(last, letter)
            if letter.label != glyph.text and (slivers or letter.corrected or not glyph.text):
                document.set_text(last, Revision.whole(glyph.written, letter.label), [letter])
        taken = {glyph.position for _, glyph in word.glyphs} | {NO_SEGMENT.position}
        for glyph in word.segment.parts:
            if glyph.position not in taken and (slivers or touches(glyph, self._edited)):
                document.remove(document.element_of(glyph))
