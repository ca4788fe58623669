"""Read PAGE, ALTO and hOCR files into one structure: regions, lines, words and glyphs."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from hnb_core.pages.transcriptions.alto import read_alto
from hnb_core.pages.transcriptions.hocr import read_hocr
from hnb_core.pages.transcriptions.markup import parse_markup
from hnb_core.pages.transcriptions.page_xml import read_page_xml
from hnb_core.pages.transcriptions.structure import Segment, Transcription
from hnb_core.support.errors import InputError

__all__ = ["Segment", "Transcription", "is_page_xml", "read_transcription"]


def read_transcription(
    path: str | PathLike[str], page: int = 0, shape: Sequence[int] | None = None
) -> Transcription:
    """Read the layout and the text of a page. Nothing that the file refers to is fetched.

    Parameters
    ----------
    path
        A PAGE file of any version, an ALTO file or an hOCR file.
    page
        Which page to take, from 0, if the file describes several.
    shape : optional
        The rows and columns of the image that it should describe. ALTO that is not measured
        in pixels needs this.

    Raises
    ------
    InputError
        If the file is malformed, huge or of another kind, declares entities, or describes an
        image of another size.
    """
    path = Path(path)
    try:
        root = parse_markup(path)
        if root.tag == "PcGts":
            transcription = read_page_xml(root, path)
        elif root.tag == "alto":
            transcription = read_alto(root, path, page, shape)
        elif root.tag == "html":
            transcription = read_hocr(root, path, page)
        else:
            raise InputError(f"it is not PAGE, ALTO or hOCR: it starts with <{root.tag[:40]}>")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if shape is not None:
        transcription.check_image(shape)
    return transcription


def is_page_xml(path: str | PathLike[str]) -> bool:
    """Whether a file starts as PAGE XML does. This is quick, and raises no error."""
    try:
        with open(path, "rb") as file:
            return b"PcGts" in file.read(4096).replace(b"\0", b"")  # UTF-16 has zero bytes.
    except OSError:
        return False
