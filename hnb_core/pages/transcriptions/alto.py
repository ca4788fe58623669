"""Read ALTO, of versions 1 to 4."""

from dataclasses import replace
from itertools import groupby
from pathlib import Path
from xml.etree.ElementTree import Element

from hnb_core.pages.transcriptions.markup import choose_page, places_in_order, position_of
from hnb_core.pages.transcriptions.structure import (
    Points,
    Segment,
    Transcription,
    make_segment,
    parse_numbers,
    parse_points,
    parse_shape,
    rectangle,
)
from hnb_core.support.errors import InputError


def read_alto(root: Element, path: Path, page: int) -> Transcription:
    """Return the transcription of one page in the tree of an ALTO file."""
    sheets = root.findall("Layout/Page")
    sheet = choose_page(sheets, page)
    shape = parse_shape(sheet.get("HEIGHT"), sheet.get("WIDTH"))
    # The default unit is a tenth of a millimetre, but many files that state none mean pixels.
    unit = root.findtext("Description/MeasurementUnit", "").strip()
    if unit not in ("", "pixel") and shape is None:
        raise InputError(f"it is measured in {unit[:20]} and has no size: export it in pixels")
    regions = tuple(
        _segment(block, "", [_line(line) for _, line in lines], "\n")
        for block, lines in groupby(_lines_in_order(root, sheet), key=lambda pair: pair[0])
    )
    image_name = root.findtext("Description/sourceImageInformation/fileName", "").strip()
    return Transcription(path, image_name, shape, regions, unit == "pixel", len(sheets))


def hyphen_of(content: str | None) -> str:
    """Return the text of a HYP element. Some programs give the code of the character."""
    return "-" if not content or content.isdecimal() else content


def _lines_in_order(root: Element, sheet: Element) -> list[tuple[Element, Element]]:
    """Return each line after its block. A ReadingOrder may list blocks, lines or words."""
    names = [name for ref in root.iter("ElementRef") for name in ref.get("REF", "").split()]
    places = places_in_order(sheet, names, "ID")
    lines = [(block, x) for block in sheet.iter("TextBlock") for x in block.findall("TextLine")]
    return sorted(lines, key=lambda pair: min(places[part] for part in pair[1].iter()))


def _line(element: Element) -> Segment:
    words = [
        _segment(word, word.get("CONTENT", ""), list(map(_glyph, word.findall("Glyph"))))
        for word in element.findall("String")
    ]
    text = " ".join(word.written for word in words)
    line = _segment(element, text, words)
    if (hyphen := element.find("HYP")) is None:
        return line
    mark = hyphen_of(hyphen.get("CONTENT"))
    if words and words[-1].parts:  # The hyphen needs a glyph too, and seldom has a whole box.
        top, _, bottom, right = words[-1].box
        beside = rectangle(top, right, bottom, max(line.box[3], right + (bottom - top) // 2))
        glyph = make_segment("", mark, _outline(hyphen) or beside)
        words[-1] = replace(words[-1], parts=(*words[-1].parts, glyph))
    return _segment(element, text + mark, words)


def _glyph(element: Element) -> Segment:
    """Return a glyph. Its CONTENT is one character, so a certain Variant may spell a ligature."""
    text = element.get("CONTENT", "")
    certain = [variant.get("CONTENT", "") for variant in element.findall("Variant[@VC='1']")]
    return _segment(element, next((x for x in certain if x.startswith(text)), text), [])


def _segment(element: Element, text: str, parts: list[Segment], separator: str = "") -> Segment:
    outline = _outline(element)
    return make_segment(
        element.get("ID", ""),
        text,
        outline,
        parts,
        separator=separator,
        baseline=_baseline(element, outline),
        position=position_of(element),
    )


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
