"""Parse a user's XML or HTML into a tree, with limits on its size and without fetching anything."""

import html.entities
import re
from collections.abc import Sequence
from html.parser import HTMLParser
from pathlib import Path
from typing import TypeVar
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import XMLParser

from hnb_core.pages.transcriptions.decoding import decoded
from hnb_core.support.errors import InputError

# A page with a polygon for every glyph takes about 2 MB and 20,000 tags.
_MAX_BYTES = 32_000_000
_MAX_TAGS = 500_000
_HTML_START = re.compile(rb"(\xef\xbb\xbf)?\s*<(!doctype html|html)", re.IGNORECASE)

_TOO_LARGE = (
    f"it is too large for the text of a page (over {_MAX_BYTES // 10**6} MB or "
    f"{_MAX_TAGS:,} tags): export one page to a file"
)
_POSITION = "#position"  # No attribute in a file can have this name.

Page = TypeVar("Page")


def read_bytes(path: Path) -> bytes:
    """Return all of a transcription's file, unless it is huge."""
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from error
    if len(data) > _MAX_BYTES:
        raise InputError(f"{path}: {_TOO_LARGE}")
    return data


def parse_markup(data: bytes, name: str) -> Element:
    """Return the root of a file's tree, with the namespaces taken off all tags."""
    if data.count(b"<") > _MAX_TAGS:
        raise InputError(_TOO_LARGE)
    try:
        root = _parse_xml(data)
    except DefusedXmlException:
        raise InputError("it declares XML entities, which are not accepted") from None
    except (ParseError, LookupError, ValueError) as error:  # The last two are for encodings.
        if not _HTML_START.match(data) or b"</html>" not in data.lower():
            raise InputError(f"it is malformed XML ({error})") from None
        root = _HtmlTree().parse(decoded(data, name))
    for position, element in enumerate(root.iter()):
        element.tag = element.tag.rpartition("}")[2]
        element.set(_POSITION, str(position))
    return root


def position_of(element: Element) -> int:
    """Return how many elements start before this one in its file."""
    return int(element.attrib[_POSITION])


def places_in_order(root: Element, names: Sequence[str], id_attribute: str) -> dict[Element, int]:
    """Return each element's place in a reading order. What that lacks takes its parent's place."""
    order = {name: place for place, name in enumerate(names)}
    places: dict[Element, int] = {}
    for element in root.iter():
        place = order.get(element.get(id_attribute, ""), places.get(element, len(order)))
        places |= dict.fromkeys([element, *element], place)
    return places


def trimmed(data: bytes) -> bytes:
    """Return XML without the blank start and the final Ctrl-Z that some editors leave."""
    return data.lstrip(b" \t\r\n").removesuffix(b"\x1a")


def choose_page(pages: Sequence[Page], page: int) -> Page:
    """Return one of a file's pages. A file of one page may describe any page of a scan."""
    if not pages:
        raise InputError("it describes no page")
    if len(pages) > 1 and not 0 <= page < len(pages):
        raise InputError(f"no page {page}: its pages are numbered 0 to {len(pages) - 1}")
    return pages[page if len(pages) > 1 else 0]


def _parse_xml(data: bytes) -> Element:
    # A DOCTYPE is allowed, since hOCR has one. The file that it names is never read.
    parser = XMLParser(target=TreeBuilder())
    parser.entity.update(html.entities.entitydefs)
    parser.feed(trimmed(data))
    root: Element = parser.close()
    return root


class _HtmlTree(HTMLParser):
    """Builds the tree of HTML that is not XML, in which some tags are never closed."""

    def __init__(self) -> None:
        super().__init__()
        self._builder = TreeBuilder()
        self._open_tags: list[str] = []

    def parse(self, text: str) -> Element:
        self._builder.start("html", {})
        self.feed(text)
        self.close()
        return self._builder.close()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("div", "p", "span"):
            self._builder.start(tag, {name: value or "" for name, value in attrs})
            self._open_tags.append(tag)

    def handle_endtag(self, tag: str) -> None:
        if tag in self._open_tags[-2:]:  # The one that is skipped may be an unclosed <p>.
            while (last := self._open_tags.pop()) != tag:
                self._builder.end(last)
            self._builder.end(tag)

    def handle_data(self, data: str) -> None:
        self._builder.data(re.sub("[\v\f]", " ", data))  # XML cannot hold these two spaces.
