"""Write PAGE XML: a new file by the schema of 2019-07-15, or a given one by its own."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from functools import cached_property
from typing import ClassVar
from xml.sax.saxutils import quoteattr

import numpy as np
from scipy.ndimage import minimum_filter1d

from hnb_core.pages.state import EditableLetter
from hnb_core.pages.storage.exchange.document import (
    Document,
    Element,
    Level,
    confidence_of,
    shown_name,
    tag_of,
)
from hnb_core.pages.storage.exchange.revision import Revision
from hnb_core.pages.transcriptions.page_xml import CREATOR
from hnb_core.pages.transcriptions.structure import rectangle
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, Mask

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
_ORDER_INDEX = re.compile(r"(readingOrder\s*\{\s*index:\s*)\d+")
_BEFORE_ORDER = ("", "AlternativeImage", "Border", "PrintSpace")  # by the schema


class PageDocument(Document):
    """A PAGE file."""

    ROOT, ID = "PcGts", "id"
    TAGS: ClassVar[dict[Level, str]] = {"line": "TextLine", "word": "Word", "glyph": "Glyph"}
    LATER_TAGS = ("TextEquiv", "TextStyle", "UserDefined", "Labels", "CornerPts")

    @staticmethod
    def blank(shape: tuple[int, int], image_name: str) -> bytes:
        """Return a file that has only an empty page."""
        now = datetime.now(UTC).isoformat(timespec="seconds")
        return (
            f'<PcGts xmlns="{_NAMESPACE}"><Metadata><Creator>{CREATOR}</Creator>'
            f"<Created>{now}</Created><LastChange>{now}</LastChange></Metadata>"
            f"<Page imageFilename={quoteattr(shown_name(image_name))} "
            f'imageWidth="{shape[1]}" imageHeight="{shape[0]}"/></PcGts>'
        ).encode()

    @cached_property
    def _is_before_2013(self) -> bool:
        """Those versions list points as elements, and have no baselines and no confidences."""
        return re.search(r"/20(09|10)-", self.namespace) is not None

    @cached_property
    def _inclusive(self) -> bool:
        """Whether the file's points are pixels, and not the corners between them."""
        return not self.root.findtext("{*}Metadata/{*}Creator", "").strip().startswith(CREATOR)

    def add_region(self, name: str) -> Element:
        """Add a region of text at the end of the reading order."""
        if not len(self.page):  # The schema allows no empty group, so it comes with a region.
            order = self.child(self.page, "ReadingOrder")
            self.child(order, "OrderedGroup", {"id": self.unused_name("order")})
        name = self.unused_name(name)
        for group in self.page.findall("{*}ReadingOrder/{*}OrderedGroup"):
            index = 1 + max((int(x.get("index", -1)) for x in group.findall("*")), default=-1)
            self.child(group, "RegionRefIndexed", {"index": str(index), "regionRef": name})
        for group in self.page.findall("{*}ReadingOrder/{*}UnorderedGroup"):
            self.child(group, "RegionRef", {"regionRef": name})
        return self.child(self.page, "TextRegion", {"id": name})

    def set_order(self, regions: Sequence[Element]) -> None:
        """Make the reading order one list: these regions, and then any others that it named."""
        names = [region.get("id") for region in regions]
        if (order := self.page.find("{*}ReadingOrder")) is None:
            order = self.child(self.page, "ReadingOrder")
            next(x for x in self.page if tag_of(x) not in _BEFORE_ORDER).addprevious(order)
        listed = [x.get("regionRef") for x in order.iter() if tag_of(x).startswith("RegionRef")]
        old = order.find("{*}OrderedGroup")
        order[:] = []
        attributes = {"id": self.unused_name("order")} if old is None else dict(old.attrib)
        group = self.child(order, "OrderedGroup", attributes)
        for index, name in enumerate(dict.fromkeys(filter(None, [*names, *listed]))):
            self.child(group, "RegionRefIndexed", {"index": str(index), "regionRef": name})
        for index, region in enumerate(regions):
            _renumber(region, index)

    def set_box(self, element: Element, box: Box) -> None:
        """Give an element a rectangle as its outline."""
        top, left, bottom, right = self.placement.box_to_file(box)
        corners = rectangle(top, left, bottom - self._inclusive, right - self._inclusive)
        self._set_points(self._coords(element), corners)

    def set_outline(self, glyph: Element, letter: EditableLetter) -> None:
        """Outline a letter."""
        top, left, _, _ = self.placement.box_to_file(letter.box)
        pixels = self.placement.patch_to_file(letter.mask_or_ink)
        if self._inclusive:
            pixels = _without_last_row(_without_last_row(pixels).T).T
        self._set_points(self._coords(glyph), [(top + y, left + x) for y, x in _outline(pixels)])

    def set_baseline(self, line: Element, points: Sequence[tuple[float, float]]) -> None:
        """Give a line its baseline."""
        if not self._is_before_2013:
            inside = np.clip(points if len(points) > 1 else [*points] * 2, 0, self.placement.shape)
            if (baseline := line.find("{*}Baseline")) is None:
                self._coords(line).addnext(baseline := self.child(line, "Baseline"))
            self._set_points(baseline, self.placement.to_file(inside.tolist()))

    def set_text(self, element: Element, text: Revision, letters: Sequence[EditableLetter]) -> None:
        """Write an element's main reading, and move the tags that count its characters."""
        if (reading := _main_reading(element)) is None:
            sure = {"conf": confidence_of(letters)} if letters and not self._is_before_2013 else {}
            reading = self.child(element, "TextEquiv", sure)
            parts = [x for x in element if tag_of(x) in (*self.TAGS.values(), "Coords", "Baseline")]
            if parts:
                parts[-1].addnext(reading)
            if self._is_before_2013:
                self.child(reading, "PlainText")
        if reading.find("{*}Unicode") is None:
            self.child(reading, "Unicode")
        for holder in reading:
            if tag_of(holder) == "Unicode" or (tag_of(holder) == "PlainText" and holder.text):
                holder[:], holder.text = [], text.text
        if custom := element.get("custom"):
            element.set("custom", text.moved_tags(custom))

    def text_of_region(self, region: Element) -> str:
        """Return the text that a region has apart from that of its lines, if any."""
        reading = _main_reading(region)
        return "" if reading is None else reading.findtext("{*}Unicode", "")

    def finish_line(self, element: Element, added: bool) -> None:
        """Number a region's lines again once one is added, if the file numbers them."""
        lines = element.getparent().findall("{*}TextLine") if added else []
        numbered = [line for line in lines if _ORDER_INDEX.search(line.get("custom", ""))]
        if numbered and element not in numbered:
            element.set("custom", f"readingOrder {{index:0;}} {element.get('custom', '')}".strip())
        for index, line in enumerate(lines):
            _renumber(line, index)
            if any(other.get("index") for other in lines):
                line.set("index", str(index))

    def _coords(self, element: Element) -> Element:
        if (coords := element.find("{*}Coords")) is None:
            element.insert(0, coords := self.child(element, "Coords"))
        return coords

    def _set_points(self, element: Element, points: Iterable[Sequence[float]]) -> None:
        pairs = [(str(round(column)), str(round(row))) for row, column in points]
        if self._is_before_2013:
            element[:] = [self.child(element, "Point", {"x": x, "y": y}) for x, y in pairs]
        else:
            element.set("points", " ".join(map(",".join, pairs)))


def _main_reading(element: Element) -> Element | None:
    return min(element.findall("{*}TextEquiv"), key=lambda x: int(x.get("index", 0)), default=None)


def _renumber(element: Element, index: int) -> None:
    """Change the place in the reading order that Transkribus keeps in `custom`."""
    if custom := element.get("custom"):
        element.set("custom", _ORDER_INDEX.sub(rf"\g<1>{index}", custom))


def _without_last_row(pixels: Mask) -> Mask:
    """Merge the last row into the one before, so that an outline ends on the last row's pixels."""
    return np.vstack([pixels[:-2], pixels[-2:].any(axis=0)])


def _outline(pixels: Mask) -> list[tuple[int, int]]:
    """Return a polygon along the top and the bottom of the ink in each column.

    Unlike a traced contour, it is one polygon even for an i, and never crosses itself.
    """
    columns = np.flatnonzero(pixels.any(axis=0))
    tops = pixels[:, columns].argmax(axis=0)
    bottoms = len(pixels) - pixels[::-1, columns].argmax(axis=0)
    tops = np.minimum(tops, minimum_filter1d(bottoms, 3) - 1)  # Neighbours must overlap.
    return _level_runs(tops, columns) + _level_runs(bottoms, columns)[::-1]


def _level_runs(rows: Array, columns: Array) -> list[tuple[int, int]]:
    """Return, from the left, the two ends of each run of columns that have the same row."""
    ends: list[tuple[int, int]] = []
    for row, column in zip(rows.tolist(), columns.tolist(), strict=True):
        if ends and ends[-1][0] == row:
            ends[-1] = row, column + 1
        else:
            ends += [(row, column), (row, column + 1)]
    return ends
