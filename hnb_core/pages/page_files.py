"""Save what was read on a page: a table, PAGE XML glyphs, and masks."""

import os
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import reduce
from pathlib import Path
from xml.etree import ElementTree

from hnb_core.boxes import Box, union
from hnb_core.files.atomic import atomic_path
from hnb_core.files.folders import make_folder
from hnb_core.files.images import write_image
from hnb_core.files.index import COLUMNS
from hnb_core.files.tables import write_csv
from hnb_core.pages.lines import PageLetter, words_of
from hnb_core.pages.page import Page

PathLike = str | os.PathLike[str]

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"


def save_page(page: Page, folder: PathLike, image: PathLike) -> None:
    """Write ``letters.csv``, ``page.xml``, ``mask.png`` and ``labels.tif`` into a folder.

    `image` is the scan's path, which the files name relative to the folder.
    """
    out = make_folder(folder)
    save_csv(page, out / "letters.csv", image)
    save_page_xml(page, out / "page.xml", image)
    labels = page.labels()
    write_image(out / "mask.png", labels > 0)
    write_image(out / "labels.tif", labels)


def save_csv(page: Page, path: PathLike, image: PathLike) -> None:
    """Write one row for each letter. The file is also an index for ``hnb evaluate``."""
    name = _relative(image, path)
    rows = [
        (name, x.label, *x.box, x.line, round(x.evidence, 2), x.rival, round(x.gap, 2))
        for x in page.letters
    ]
    write_csv(path, (*COLUMNS, "line", "evidence", "rival", "gap"), rows)


def save_page_xml(page: Page, path: PathLike, image: PathLike) -> None:
    """Write the letters as the glyphs of words, of lines, of one region (PAGE 2019-07-15)."""
    root = ElementTree.Element("PcGts", xmlns=_NAMESPACE)
    metadata = ElementTree.SubElement(root, "Metadata")
    now = datetime.now(UTC).isoformat(timespec="seconds")
    for tag, text in (("Creator", "hnb-viewer"), ("Created", now), ("LastChange", now)):
        ElementTree.SubElement(metadata, tag).text = text
    sheet = ElementTree.SubElement(
        root,
        "Page",
        imageFilename="".join(c if c.isprintable() else "\ufffd" for c in _relative(image, path)),
        imageWidth=str(page.shape[1]),
        imageHeight=str(page.shape[0]),
    )
    region = _element(sheet, "TextRegion", "r0", page.letters)
    for i, letters in enumerate(page.lines()):
        line = _element(region, "TextLine", f"l{i}", letters)
        for j, glyphs in enumerate(words_of(letters)):
            word = _element(line, "Word", f"l{i}_w{j}", glyphs)
            for k, glyph in enumerate(glyphs):
                _text(_element(word, "Glyph", f"l{i}_w{j}_g{k}", [glyph]), glyph.label)
            _text(word, text_of(glyphs))
        _text(line, " ".join(map(text_of, words_of(letters))))
    ElementTree.indent(root)
    with atomic_path(path) as temporary:
        ElementTree.ElementTree(root).write(temporary, encoding="utf-8", xml_declaration=True)


def text_of(letters: Sequence[PageLetter]) -> str:
    """Return the labels of some letters, run together."""
    return "".join(letter.label for letter in letters)


def _relative(image: PathLike, file: PathLike) -> str:
    try:
        name = Path(os.path.relpath(Path(image).resolve(), Path(file).resolve().parent))
    except ValueError:  # on another drive
        name = Path(image).resolve()
    return name.as_posix().encode(errors="replace").decode()


def _element(
    parent: ElementTree.Element, tag: str, name: str, letters: Sequence[PageLetter]
) -> ElementTree.Element:
    boxes: list[Box] = [letter.box for letter in letters]
    top, left, bottom, right = reduce(union, boxes)
    element = ElementTree.SubElement(parent, tag, id=name)
    points = f"{left},{top} {right},{top} {right},{bottom} {left},{bottom}"
    ElementTree.SubElement(element, "Coords", points=points)
    return element


def _text(element: ElementTree.Element, text: str) -> None:
    ElementTree.SubElement(ElementTree.SubElement(element, "TextEquiv"), "Unicode").text = text
