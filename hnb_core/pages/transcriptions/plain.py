"""Read plain text that has one line for each printed line."""

import re
from pathlib import Path

from hnb_core.files.suffixes import TRANSCRIPTION_SUFFIXES
from hnb_core.pages.transcriptions.decoding import LINE_BREAK, decoded
from hnb_core.pages.transcriptions.markup import choose_page
from hnb_core.pages.transcriptions.structure import Transcription, make_segment
from hnb_core.support.errors import InputError

_MARKUP_START = re.compile(rb"[\xef\xbb\xbf\xfe\xff\s]*<(\?xml|!|html|(\w+:)?(PcGts|alto))", re.I)
_MAX_PAGE_LENGTH = 100_000  # characters. A page of a newspaper has half as many.


def is_plain_text(name: str, data: bytes) -> bool:
    """Whether a file is neither named as PAGE, ALTO and hOCR files are, nor starts as they do."""
    named = Path(name).suffix.lower() in TRANSCRIPTION_SUFFIXES
    return not named and not _MARKUP_START.match(data[:400].replace(b"\0", b""))


def read_plain_text(data: bytes, path: Path, page: int) -> Transcription:
    """Return the lines of one page, which have no place. Each is named by its number in the file.

    Form feeds part the pages, as Tesseract and pdftotext write them. Blank lines are passed over.
    """
    pages = decoded(data, path.name).rstrip().split("\f")
    chosen = choose_page(range(len(pages)), page)
    if len(pages[chosen]) > _MAX_PAGE_LENGTH:
        raise InputError(f"it is too long for a page (over {_MAX_PAGE_LENGTH:,} characters)")
    first = 1 + sum(len(LINE_BREAK.findall(earlier)) for earlier in pages[:chosen])
    numbered = enumerate(LINE_BREAK.split(pages[chosen]), first)
    lines = [make_segment(str(number), line, ()) for number, line in numbered if line.strip()]
    region = make_segment("", "", (), lines, separator="\n")
    return Transcription(path, "", None, (region,), page_count=len(pages))
