"""Read PAGE, ALTO, hOCR and plain text into one structure: regions, lines, words and glyphs."""

from dataclasses import replace
from itertools import count
from os import PathLike
from pathlib import Path

from hnb_core.pages.transcriptions.alto import read_alto
from hnb_core.pages.transcriptions.hocr import read_hocr
from hnb_core.pages.transcriptions.image_link import read_link
from hnb_core.pages.transcriptions.markup import parse_markup, read_bytes
from hnb_core.pages.transcriptions.page_xml import read_page_xml
from hnb_core.pages.transcriptions.plain import is_plain_text, read_plain_text
from hnb_core.pages.transcriptions.structure import Segment, Transcription
from hnb_core.support.errors import InputError

__all__ = ["Segment", "Transcription", "is_page_xml", "parse_transcription", "read_transcription"]

_READERS = {"PcGts": read_page_xml, "alto": read_alto, "html": read_hocr}


def read_transcription(path: str | PathLike[str], page: int = 0) -> Transcription:
    """Read the layout and the text of a page. Nothing that the file refers to is fetched.

    The coordinates are the file's own, which in ALTO need not be pixels: see `placed_on`.

    Parameters
    ----------
    path
        A PAGE file of any version, an ALTO file, an hOCR file, or plain text.
    page
        Which page to take, from 0, if the file describes several.

    Raises
    ------
    InputError
        If the file is malformed, huge or of another kind, or declares entities.
    """
    return parse_transcription(read_bytes(Path(path)), Path(path), page)


def parse_transcription(data: bytes, path: Path, page: int = 0) -> Transcription:
    """Return the transcription in a file's bytes, in the file's own coordinates."""
    try:
        if is_plain_text(path.name, data):
            text = read_plain_text(data, path, page)
        elif (root := parse_markup(data, path.name)).tag in _READERS:
            text = replace(_READERS[root.tag](root, path, page), root_tag=root.tag)
        else:
            raise InputError(f"it is not PAGE, ALTO or hOCR: it starts with <{root.tag[:40]}>")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return replace(_with_distinct_line_ids(text), page=page, data=data, link=read_link(data))


def is_page_xml(path: str | PathLike[str]) -> bool:
    """Whether a file starts as PAGE XML does. This is quick, and raises no error."""
    try:
        with open(path, "rb") as file:
            return b"PcGts" in file.read(4096).replace(b"\0", b"")  # UTF-16 has zero bytes.
    except OSError:
        return False


def _with_distinct_line_ids(text: Transcription) -> Transcription:
    """Name each line that has no identifier, or that of an earlier line, by its number."""
    numbers, seen = count(1), {""}

    def named(line: Segment) -> Segment:
        number = next(numbers)
        if line.id in seen:
            line = replace(line, id=f"#{number}")
        seen.add(line.id)
        return line

    regions = [replace(region, parts=tuple(map(named, region.parts))) for region in text.regions]
    return replace(text, regions=tuple(regions))
