"""Write a page as PAGE XML, by the schema of 2019-07-15."""

import os
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from functools import reduce
from itertools import groupby
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np
from scipy.ndimage import minimum_filter1d

from hnb_core.files.atomic import atomic_path
from hnb_core.pages.results import PageLetter, words_of
from hnb_core.pages.state import EditableLetter, PageState, text_of
from hnb_core.support.boxes import Box, union

_CREATOR = "hnb-viewer"
_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"

Point = tuple[int, int]  # a row and a column, with the corners of pixels at whole numbers


def write_page_xml(state: PageState, path: str | os.PathLike[str], image_name: str) -> None:
    """Write the letters as the glyphs of words, of lines, of regions in reading order."""
    root = Element("PcGts", xmlns=_NAMESPACE)
    metadata = SubElement(root, "Metadata")
    now = datetime.now(UTC).isoformat(timespec="seconds")
    for tag, text in (("Creator", _CREATOR), ("Created", now), ("LastChange", now)):
        SubElement(metadata, tag).text = text
    page = SubElement(
        root,
        "Page",
        imageFilename="".join(c if c.isprintable() else "\ufffd" for c in image_name),
        imageWidth=str(state.shape[1]),
        imageHeight=str(state.shape[0]),
    )
    blocks = groupby(state.lines(), key=lambda line: state.text_lines[line[0].line].block)
    regions = [list(lines) for _, lines in blocks]
    if regions:  # The schema allows no empty group.
        order = SubElement(SubElement(page, "ReadingOrder"), "OrderedGroup", id="order")
        for number, lines in enumerate(regions):
            SubElement(order, "RegionRefIndexed", index=str(number), regionRef=f"r{number}")
            _add_region(page, f"r{number}", lines, state)
    ElementTree.indent(root)
    with atomic_path(path) as temporary:
        ElementTree.ElementTree(root).write(temporary, encoding="utf-8", xml_declaration=True)


def _add_region(
    page: Element, name: str, lines: Sequence[list[EditableLetter]], state: PageState
) -> None:
    letters = [letter for line in lines for letter in line]
    region = _add_shape(page, "TextRegion", name, _corners(letters))
    for line in lines:
        _add_line(region, line, state)
    _add_text(region, "\n".join(map(text_of, lines)), letters)


def _add_line(region: Element, letters: list[EditableLetter], state: PageState) -> None:
    name = f"l{letters[0].line}"
    line = _add_shape(region, "TextLine", name, _corners(letters))
    points = np.rint(state.text_lines[letters[0].line].baseline).astype(int)
    baseline = points.clip(0, state.shape).tolist()
    SubElement(line, "Baseline", points=_points(baseline if len(baseline) > 1 else baseline * 2))
    for i, glyphs in enumerate(words_of(letters)):
        word = _add_shape(line, "Word", f"{name}_w{i}", _corners(glyphs))
        for j, letter in enumerate(glyphs):
            glyph = _add_shape(word, "Glyph", f"{name}_w{i}_g{j}", _outline(letter))
            _add_text(glyph, letter.label, [letter])
        _add_text(word, "".join(letter.label for letter in glyphs), glyphs)
    _add_text(line, text_of(letters), letters)


def _add_shape(parent: Element, tag: str, name: str, polygon: Sequence[Point]) -> Element:
    element = SubElement(parent, tag, id=name)
    SubElement(element, "Coords", points=_points(polygon))
    return element


def _add_text(element: Element, text: str, letters: Sequence[PageLetter]) -> None:
    confidence = 1 - np.mean([letter.doubt for letter in letters])
    SubElement(SubElement(element, "TextEquiv", conf=f"{confidence:.3f}"), "Unicode").text = text


def _points(points: Iterable[Sequence[int]]) -> str:
    return " ".join(f"{column},{row}" for row, column in points)


def _corners(letters: Sequence[PageLetter]) -> list[Point]:
    boxes: list[Box] = [letter.box for letter in letters]
    top, left, bottom, right = reduce(union, boxes)
    return [(top, left), (top, right), (bottom, right), (bottom, left)]


def _outline(letter: PageLetter) -> list[Point]:
    """Return a polygon along the top and the bottom of a letter's ink in each column.

    Unlike a traced contour, it is one polygon even for an i, and never crosses itself.
    """
    pixels = letter.mask | letter.ink
    columns = np.flatnonzero(pixels.any(axis=0))
    tops = pixels[:, columns].argmax(axis=0)
    bottoms = len(pixels) - pixels[::-1, columns].argmax(axis=0)
    tops = np.minimum(tops, minimum_filter1d(bottoms, 3) - 1)  # Neighbours must overlap.
    edges = np.c_[columns, columns + 1].ravel()
    ring = np.r_[np.c_[tops.repeat(2), edges], np.c_[bottoms.repeat(2), edges][::-1]]
    ring = ring[(ring != np.roll(ring, 1, axis=0)).any(axis=1)]
    arriving, leaving = ring - np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0) - ring
    turns = arriving[:, 0] * leaving[:, 1] != arriving[:, 1] * leaving[:, 0]
    return [(row, column) for row, column in (ring[turns] + letter.box[:2]).tolist()]
