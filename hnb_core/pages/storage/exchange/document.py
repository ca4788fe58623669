"""An XML file that is being written: what PAGE and ALTO have in common."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Literal

from lxml import etree

from hnb_core.pages.state import EditableLetter
from hnb_core.pages.storage.exchange.lines import Line
from hnb_core.pages.storage.exchange.revision import Revision
from hnb_core.pages.transcriptions import Segment, image_link
from hnb_core.pages.transcriptions.markup import choose_page, trimmed
from hnb_core.pages.transcriptions.placement import Placement
from hnb_core.support.boxes import Box

Element = Any  # of lxml, which unlike the standard library keeps a file's prefixes and comments
Level = Literal["region", "line", "word", "glyph"]

_IDENTIFIER = re.compile(r"[A-Za-z_][\w.-]*", re.ASCII)


class Document(ABC):
    """The tree of one page. Coordinates that are passed in are the scan's.

    Parameters
    ----------
    data
        A file of this format. Of several pages, all but one are dropped.
    page
        The page to keep.
    placement
        How the file's coordinates lie on the scan.
    """

    ROOT: ClassVar[str]
    """The tag of the root."""
    ID: ClassVar[str]
    """The attribute that identifies an element."""
    TAGS: ClassVar[dict[Level, str]]
    LATER_TAGS: ClassVar[tuple[str, ...]]
    """Those which the schema puts after an element's lines, words or glyphs."""
    KEEPS_TEXT_IN_WORDS: ClassVar[bool] = False
    """Whether a line has no text of its own, so that even a word without ink must be written."""

    def __init__(self, data: bytes, page: int, placement: Placement) -> None:
        parser = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True)
        self.root = etree.fromstring(trimmed(data), parser)
        self.namespace: str = etree.QName(self.root).namespace or ""
        self.placement = placement
        self._elements = list(self.root.iter(etree.Element))
        self._names = {value for x in self._elements for value in x.attrib.values()}
        pages = self.root.findall("{*}Page") + self.root.findall("{*}Layout/{*}Page")
        self.page = choose_page(pages, page)
        for other in pages:
            if other is not self.page:
                other.getparent().remove(other)

    @staticmethod
    @abstractmethod
    def blank(shape: tuple[int, int], image_name: str) -> bytes:
        """Return a file that has only an empty page."""

    @property
    def takes_glyphs(self) -> bool:
        """Whether this version of the format has glyphs."""
        return True

    @abstractmethod
    def add_region(self, name: str) -> Element:
        """Add a region of text at the end of the reading order."""

    @abstractmethod
    def set_order(self, regions: Sequence[Element]) -> None:
        """Give the regions of text a new reading order."""

    @abstractmethod
    def set_box(self, element: Element, box: Box) -> None:
        """Give an element a rectangle as its outline."""

    def set_outline(self, glyph: Element, letter: EditableLetter) -> None:
        """Outline a letter, by default with its box."""
        self.set_box(glyph, letter.box)

    @abstractmethod
    def set_baseline(self, line: Element, points: Sequence[tuple[float, float]]) -> None:
        """Give a line its baseline."""

    @abstractmethod
    def set_text(self, element: Element, text: Revision, letters: Sequence[EditableLetter]) -> None:
        """Write an element's text, which these letters spell, if the format has it there."""

    def text_of_region(self, region: Element) -> str:
        """Return the text that a region has apart from that of its lines, if any."""
        return ""

    def prepare_line(self, element: Element, line: Line) -> Line:
        """Return the part of a line that belongs in its words."""
        return line

    @abstractmethod
    def finish_line(self, element: Element, added: bool) -> None:
        """Put right what depends on a line's words, or on its place if it was `added`."""

    def element_of(self, segment: Segment) -> Element:
        """Return the element that a segment of this file was read from."""
        return self._elements[segment.position]

    def add(self, parent: Element, level: Level, name: str, after: Element | None) -> Element:
        """Add a line, a word or a glyph after another one, or else as the first."""
        element = self.child(parent, self.TAGS[level], {self.ID: self.unused_name(name)})
        self.put(parent, level, element, after)
        return element

    def add_part(self, parent: Element, level: Level, number: int, after: Element) -> Element:
        """Add a word or a glyph that is named after its parent, as in l3_w0 and l3_w0_g2."""
        return self.add(parent, level, f"{parent.get(self.ID, '')}_{level[0]}{number}", after)

    def put(self, parent: Element, level: Level, element: Element, after: Element | None) -> None:
        """Move an element to follow another one, or else to be the first of its kind."""
        parent.append(element)
        later = {self.TAGS[level], *self.LATER_TAGS}
        if after is not None:
            after.addnext(element)
        elif (following := next(x for x in parent if tag_of(x) in later)) is not element:
            following.addprevious(element)

    def remove(self, element: Element) -> None:
        """Take a line, a word or a glyph out, unless it is out already."""
        if (parent := element.getparent()) is not None:
            parent.remove(element)

    def child(self, parent: Element, tag: str, attributes: dict[str, str] | None = None) -> Element:
        """Append an element in the file's namespace."""
        return etree.SubElement(parent, etree.QName(self.namespace or None, tag), attributes)

    def unused_name(self, wanted: str) -> str:
        """Return a valid identifier that nothing else has, which is the wanted one if possible."""
        stem = name = wanted if _IDENTIFIER.fullmatch(wanted) else "l" + re.sub(r"\W", "", wanted)
        number = 1
        while name in self._names:
            name = f"{stem}_{(number := number + 1)}"
        self._names.add(name)
        return name

    def to_bytes(self, image_name: str, page: int) -> bytes:
        """Return the file in UTF-8, with an instruction that names its scan."""
        link = image_link.link_text(image_name, page)
        earlier = self.root.xpath(f"/processing-instruction('{image_link.TARGET}')")
        for instruction in earlier:
            instruction.text = link
        if not earlier:
            self.root.addprevious(etree.ProcessingInstruction(image_link.TARGET, link))
        etree.indent(self.root)
        tree = self.root.getroottree()
        return etree.tostring(tree, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def tag_of(element: Element) -> str:
    """Return an element's tag without its namespace, or "" for a comment."""
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def confidence_of(letters: Sequence[EditableLetter]) -> str:
    """Return one less the mean doubt of some letters, as it is written."""
    return f"{1 - sum(letter.doubt for letter in letters) / len(letters):.3f}"


def shown_name(image_name: str) -> str:
    """Return a file's name without the characters that XML cannot hold."""
    return "".join(c if c.isprintable() else "\ufffd" for c in image_name)
