"""Read PAGE XML, of any version from 2009 to 2019."""

from pathlib import Path
from xml.etree.ElementTree import Element

from hnb_core.pages.transcriptions.markup import choose_page, places_in_order, position_of
from hnb_core.pages.transcriptions.structure import (
    Points,
    Segment,
    Transcription,
    make_segment,
    parse_points,
    parse_shape,
)
from hnb_core.support.errors import InputError

CREATOR = "hnb-viewer"

# The tag of each element's parts, and what joins their texts.
_PARTS = {"TextRegion": ("TextLine", "\n"), "TextLine": ("Word", " "), "Word": ("Glyph", "")}
_PARTS["TableCell"] = _PARTS["TextRegion"]  # Transkribus puts lines into these.


def read_page_xml(root: Element, path: Path, number: int) -> Transcription:
    """Return the transcription of one page. Against the schema, Tesseract writes several."""
    pages = root.findall("Page")
    page = choose_page(pages, number)
    creator = root.findtext("Metadata/Creator", "").strip()
    # This program writes the corners of pixels. Others write the outermost pixels themselves.
    inclusive = not creator.startswith(CREATOR)
    places = places_in_order(page, _reading_order(page), "id")
    regions = [element for element in page.iter() if element.tag in ("TextRegion", "TableCell")]
    regions = [region for region in regions if region.find("TextLine") is not None]
    return Transcription(
        path,
        page.get("imageFilename", "").strip(),
        parse_shape(page.get("imageHeight"), page.get("imageWidth")),
        tuple(_segment(region, inclusive) for region in sorted(regions, key=places.__getitem__)),
        page_count=len(pages),
    )


def _reading_order(page: Element) -> list[str]:
    """Return the identifiers of the regions in the nested groups of ReadingOrder."""
    names = []
    waiting = page.findall("ReadingOrder")
    while waiting:
        group = waiting.pop()
        if name := group.get("regionRef"):
            names.append(name)
        waiting += sorted(group, key=_index)[::-1]
    return names


def _index(element: Element) -> int:
    try:
        return int(element.get("index", "0"))
    except ValueError:
        raise InputError(f"the index of a {element.tag} is not a whole number") from None


def _segment(element: Element, inclusive: bool) -> Segment:
    part_tag, separator = _PARTS.get(element.tag, (None, ""))
    # Of several readings, that with the lowest index is the main one.
    reading = min(element.findall("TextEquiv"), key=_index, default=Element("TextEquiv"))
    return make_segment(
        element.get("id", ""),
        reading.findtext("Unicode") or reading.findtext("PlainText") or "",
        _points(element.find("Coords")),
        [_segment(part, inclusive) for part in element if part.tag == part_tag],
        separator=separator,
        inclusive=inclusive,
        baseline=_points(element.find("Baseline")),
        position=position_of(element),
    )


def _points(element: Element | None) -> Points:
    if element is None:
        return ()
    # Before 2013 each point was an element of its own.
    listed = " ".join(f"{point.get('x')},{point.get('y')}" for point in element.findall("Point"))
    return parse_points(element.get("points", listed))
