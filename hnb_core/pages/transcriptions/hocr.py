"""Read hOCR, as Tesseract, Kraken and OCRopus write it."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from hnb_core.pages.transcriptions.markup import choose_page
from hnb_core.pages.transcriptions.structure import (
    Points,
    Segment,
    Transcription,
    make_segment,
    parse_numbers,
    rectangle,
)
from hnb_core.support.errors import InputError

_LINE_CLASSES = {"ocr_line", "ocrx_line", "ocr_header", "ocr_caption", "ocr_textfloat"}
_PROPERTY = re.compile(r'(\w+)\s+("[^"]*"|[^;]*)')


def read_hocr(root: Element, path: Path, page: int) -> Transcription:
    """Return the transcription of one page in the tree of an hOCR file."""
    pages = _of_class(root, {"ocr_page"})
    if not pages:
        raise InputError("it is HTML, but not hOCR: it has no ocr_page")
    sheet = choose_page(pages, page)
    parents = {child: parent for parent in sheet.iter() for child in parent}
    lines = _of_class(sheet, _LINE_CLASSES)
    around_lines = {parents.get(line) for line in lines}  # A header may itself hold lines.
    blocks: dict[Element, list[Segment]] = {}
    for line in lines:
        if line not in around_lines:
            blocks.setdefault(parents.get(line, sheet), []).append(_line(line))
    regions = tuple(
        make_segment(block.get("id", ""), "", (), parts, separator="\n")
        for block, parts in blocks.items()
    )
    corners = _outline(sheet)
    shape = (round(corners[2][0]), round(corners[2][1])) if corners else None
    return Transcription(
        path, _properties(sheet).get("image", ""), shape, regions, page_count=len(pages)
    )


def _line(element: Element) -> Segment:
    words = [_word(word) for word in _of_class(element, {"ocrx_word"})]
    words = [word for word in words if word.text]
    outline = _outline(element)
    baseline: Points = ()
    if outline and (polynomial := parse_numbers(_properties(element).get("baseline", ""))):
        bottom, left = outline[3]  # The polynomial's origin is the bottom left corner.
        ends = (left, outline[1][1])
        baseline = tuple((bottom + float(np.polyval(polynomial, x - left)), x) for x in ends)
    text = "" if words else " ".join("".join(element.itertext()).split())
    name = element.get("id", "")
    return make_segment(name, text, outline, words, separator=" ", baseline=baseline)


def _word(element: Element) -> Segment:
    characters = [part for part in _of_class(element, {"ocrx_cinfo"}) if _outline(part)]
    glyphs = [
        make_segment(part.get("id", ""), part.text or "", _outline(part)) for part in characters
    ]
    # Any other ocrx_cinfo lists the readings that were not chosen.
    shown = [part for part in element if "ocrx_cinfo" not in part.get("class", "")]
    text = (element.text or "") + "".join("".join(p.itertext()) + (p.tail or "") for p in shown)
    return make_segment(element.get("id", ""), text, _outline(element), glyphs)


def _of_class(root: Element, classes: set[str]) -> list[Element]:
    return [element for element in root.iter() if classes & set(element.get("class", "").split())]


def _properties(element: Element) -> dict[str, str]:
    """Return the properties that hOCR keeps in an element's title."""
    return {name: value.strip('" ') for name, value in _PROPERTY.findall(element.get("title", ""))}


def _outline(element: Element) -> Points:
    properties = _properties(element)
    sides = parse_numbers(properties.get("bbox") or properties.get("x_bboxes", ""))
    if len(sides) != 4:
        return ()
    left, top, right, bottom = sides
    return rectangle(top, left, bottom, right)
