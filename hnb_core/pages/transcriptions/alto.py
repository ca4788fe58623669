"""Read ALTO, of versions 1 to 4."""

from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

from hnb_core.pages.transcriptions.markup import choose_page
from hnb_core.pages.transcriptions.structure import (
    Points,
    Segment,
    Transcription,
    make_segment,
    parse_confidence,
    parse_numbers,
    parse_points,
    parse_shape,
    rectangle,
)
from hnb_core.support.errors import InputError

# The tag of each element's parts, and what joins their texts.
_PARTS = {"TextBlock": ("TextLine", "\n"), "TextLine": ("String", " "), "String": ("Glyph", "")}
_PROPORTION_TOLERANCE = 0.02


def read_alto(
    root: Element, path: Path, page: int, image_shape: Sequence[int] | None
) -> Transcription:
    """Return the transcription of one page in the tree of an ALTO file."""
    sheet = choose_page(root.findall("Layout/Page"), page)
    shape, scale = parse_shape(sheet.get("HEIGHT"), sheet.get("WIDTH")), 1.0
    unit = root.findtext("Description/MeasurementUnit", "pixel").strip()
    if unit != "pixel":
        if shape is None or image_shape is None:
            raise InputError(f"it is measured in {unit[:20]}: export it in pixels")
        scale = image_shape[0] / shape[0]
        if abs(scale * shape[1] / image_shape[1] - 1) > _PROPORTION_TOLERANCE:
            raise InputError("it is for another image: the page has other proportions")
        shape = image_shape[0], image_shape[1]
    order = {ref.get("REF"): place for place, ref in enumerate(root.iter("ElementRef"))}
    blocks = [block for block in sheet.iter("TextBlock") if block.find("TextLine") is not None]
    blocks.sort(key=lambda block: order.get(block.get("ID", ""), len(order)))
    image_name = root.findtext("Description/sourceImageInformation/fileName", "").strip()
    regions = tuple(_segment(block, scale) for block in blocks)
    return Transcription(path, image_name, shape, regions)


def _segment(element: Element, scale: float) -> Segment:
    part_tag, separator = _PARTS.get(element.tag, (None, ""))
    parts = [part for part in element if part.tag == part_tag]
    text = element.get("CONTENT", "")
    if element.tag == "TextLine":
        text = " ".join(word.get("CONTENT", "") for word in parts)
        text += "".join(_hyphen(hyphen) for hyphen in element.findall("HYP"))
    outline = _outline(element)
    return make_segment(
        element.get("ID", ""),
        text,
        _scaled(outline, scale),
        [_segment(part, scale) for part in parts if len(part) or _outline(part)],
        separator=separator,
        baseline=_scaled(_baseline(element, outline), scale),
        confidence=parse_confidence(element.get("WC") or element.get("GC")),
    )


def _hyphen(element: Element) -> str:
    content = element.get("CONTENT", "-")
    return "-" if content.isdecimal() or content == "\N{SOFT HYPHEN}" else content


def _outline(element: Element) -> Points:
    polygon = element.find("Shape/Polygon")
    if polygon is not None and (points := parse_points(polygon.get("POINTS", ""))):
        return points
    sides = " ".join(element.get(name, "") for name in ("VPOS", "HPOS", "HEIGHT", "WIDTH"))
    if len(numbers := parse_numbers(sides)) != 4:
        return ()
    top, left, height, width = numbers
    return rectangle(top, left, top + height, left + width)


def _baseline(element: Element, outline: Points) -> Points:
    """Return a line's baseline, which before version 4.2 was given as just its row."""
    text = element.get("BASELINE", "")
    if len(numbers := parse_numbers(text)) != 1:
        return parse_points(text)
    columns = [column for _, column in outline]
    return ((numbers[0], min(columns)), (numbers[0], max(columns))) if columns else ()


def _scaled(points: Points, scale: float) -> Points:
    return tuple((row * scale, column * scale) for row, column in points)
