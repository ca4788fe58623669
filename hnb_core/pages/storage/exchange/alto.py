"""Write ALTO: a new file of version 4, or a given one in its own version and unit."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar
from xml.sax.saxutils import escape

from lxml import etree

from hnb_core.pages.state import EditableLetter
from hnb_core.pages.storage.exchange.document import (
    Document,
    Element,
    Level,
    confidence_of,
    shown_name,
    tag_of,
)
from hnb_core.pages.storage.exchange.lines import Line
from hnb_core.pages.storage.exchange.revision import Revision
from hnb_core.pages.transcriptions.alto import hyphen_of
from hnb_core.priors.classes import class_label
from hnb_core.support.boxes import Box

_NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
_MAX_VARIANT_LENGTH = 3  # by the schema


class AltoDocument(Document):
    """An ALTO file."""

    ROOT, ID = "alto", "ID"
    TAGS: ClassVar[dict[Level, str]] = {"line": "TextLine", "word": "String", "glyph": "Glyph"}
    LATER_TAGS = ("HYP",)
    KEEPS_TEXT_IN_WORDS = True

    @staticmethod
    def blank(shape: tuple[int, int], image_name: str) -> bytes:
        """Return a file that has only an empty page."""
        size = f'WIDTH="{shape[1]}" HEIGHT="{shape[0]}"'
        return (
            f'<alto xmlns="{_NAMESPACE}"><Description><MeasurementUnit>pixel</MeasurementUnit>'
            f"<sourceImageInformation><fileName>{escape(shown_name(image_name))}</fileName>"
            "</sourceImageInformation></Description>"
            f'<Layout><Page ID="page" PHYSICAL_IMG_NR="1" {size}>'
            f'<PrintSpace HPOS="0" VPOS="0" {size}/></Page></Layout></alto>'
        ).encode()

    @property
    def takes_glyphs(self) -> bool:
        """Whether this version has glyphs, which came with version 4."""
        return self.namespace == _NAMESPACE

    def add_region(self, name: str) -> Element:
        """Add a block of text at the end of the print space."""
        if (space := self.page.find("{*}PrintSpace")) is None:
            space = self.child(self.page, "PrintSpace")
        return self.child(space, "TextBlock", {"ID": self.unused_name(name)})

    def set_order(self, regions: Sequence[Element]) -> None:
        """Put blocks in the order of the file, and drop what gave them another order."""
        places = [etree.Comment() for _ in regions]
        in_file = [x for x in self.page.iter() if x in regions]
        for block, place in zip(in_file, places, strict=True):
            block.getparent().replace(block, place)
        for block, place in zip(regions, places, strict=True):
            place.getparent().replace(place, block)
            block.attrib.pop("IDNEXT", None)
        for order in self.root.findall("{*}ReadingOrder"):
            self.root.remove(order)

    def set_box(self, element: Element, box: Box) -> None:
        """Give an element its position and its size, in place of any shape that it had."""
        for shape in element.findall("{*}Shape"):
            element.remove(shape)
        top, left, bottom, right = self.placement.box_to_file(box)
        sides = {"HPOS": left, "VPOS": top, "WIDTH": right - left, "HEIGHT": bottom - top}
        element.attrib.update({name: str(side) for name, side in sides.items()})

    def set_baseline(self, line: Element, points: Sequence[tuple[float, float]]) -> None:
        """Give a line its baseline, which before version 4.2 is only a row."""
        moved = self.placement.to_file(tuple(points))
        schema = " ".join(self.root.attrib.values())
        if self.takes_glyphs and not any(f"alto-4-{minor}." in schema for minor in (0, 1)):
            line.set("BASELINE", " ".join(f"{round(x)} {round(y)}" for y, x in moved))
        else:
            line.set("BASELINE", str(round(sum(row for row, _ in moved) / len(moved))))

    def set_text(self, element: Element, text: Revision, letters: Sequence[EditableLetter]) -> None:
        """Write the text of a word or a glyph. Lines and blocks have none of their own."""
        if (tag := tag_of(element)) not in ("String", "Glyph"):
            return
        if letters and "CONTENT" not in element.attrib:
            element.set("WC" if tag == "String" else "GC", confidence_of(letters))
        if element.get("SUBS_TYPE") in ("HypPart1", "HypPart2"):
            self._respell_whole_word(element, text.text)
        element.set("CONTENT", text.text if tag == "String" else text.text[:1])
        element.attrib.pop("CC", None)  # It has one confidence for each of the old characters.
        for variant in element.findall("{*}Variant[@VC='1']"):
            element.remove(variant)
        if tag == "Glyph" and 1 < len(text.text) <= _MAX_VARIANT_LENGTH:
            self.child(element, "Variant", {"CONTENT": text.text, "VC": "1"})

    def _respell_whole_word(self, part: Element, text: str) -> None:
        """Change the whole word that both parts of a hyphenated one repeat, as one part changes."""
        old, whole = part.get("CONTENT", ""), part.get("SUBS_CONTENT", "")
        if part.get("SUBS_TYPE") == "HypPart1" and whole.startswith(old):
            axis, new = "following", text + whole.removeprefix(old)
        elif part.get("SUBS_TYPE") == "HypPart2" and whole.endswith(old):
            axis, new = "preceding", whole.removesuffix(old) + text
        else:
            return
        for word in (part, *part.xpath(f"{axis}::*[@SUBS_TYPE][1]")):
            if word.get("SUBS_CONTENT") == whole:
                word.set("SUBS_CONTENT", new)

    def prepare_line(self, element: Element, line: Line) -> Line:
        """Return a line without the hyphen that its HYP stands for. An edited one is in a word."""
        if (hyphen := element.find("{*}HYP")) is None:
            return line
        mark = hyphen_of(hyphen.get("CONTENT"))
        label, words = class_label(mark), line.words
        if words and words[-1][-1].label == label:
            words = [word for word in (*words[:-1], words[-1][:-1]) if word]
        elif not line.revision.text.endswith(mark):
            element.remove(hyphen)
        segment = replace(line.segment, written=line.segment.written.removesuffix(mark))
        aligned, typed = line.aligned.removesuffix(label), line.typed.removesuffix(mark)
        return Line(segment, line.found, aligned.rstrip(), words, typed.rstrip())

    def add(self, parent: Element, level: Level, name: str, after: Element | None) -> Element:
        """Add a line, a word or a glyph. A space parts a word from its neighbour."""
        element = super().add(parent, level, name, after)
        if level == "word" and after is not None:
            element.addprevious(self.child(parent, "SP"))
        elif level == "word" and len(parent.findall("{*}String")) > 1:
            element.addnext(self.child(parent, "SP"))
        return element

    def remove(self, element: Element) -> None:
        """Take a glyph out, or a word with a space beside it. A line's only word is emptied."""
        if element.xpath("../*[local-name()='String']") == [element]:
            element[:] = element.findall("{*}Shape")
            self.set_text(element, Revision(()), [])
            return
        for beside in (element.getnext(), element.getprevious()):
            if beside is not None and tag_of(beside) == "SP":
                super().remove(beside)
                break
        super().remove(element)

    def finish_line(self, element: Element, added: bool) -> None:
        """Give an empty line the String that the schema demands, and list a new line in order."""
        if element.find("{*}String") is None:
            self.add_part(element, "word", 0, None).set("CONTENT", "")
        before = element.getprevious()
        if added and before is not None and (name := before.get("ID")):
            for entry in self.root.xpath("//*[local-name()='ElementRef'][@REF=$n]", n=name):
                own = {"ID": self.unused_name("order"), "REF": element.get("ID")}
                entry.addnext(self.child(entry.getparent(), "ElementRef", own))
