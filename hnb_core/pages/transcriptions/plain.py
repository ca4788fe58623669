"""Read plain text that has one line for each printed line."""

import codecs
import re
from pathlib import Path

from hnb_core.files.suffixes import TRANSCRIPTION_SUFFIXES
from hnb_core.pages.transcriptions.markup import choose_page
from hnb_core.pages.transcriptions.structure import Transcription, make_segment
from hnb_core.support.errors import InputError, note

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # It starts as that of UTF-16 does, so it comes first.
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_MARKUP_START = re.compile(rb"[\xef\xbb\xbf\xfe\xff\s]*<(\?xml|!|html|(\w+:)?(PcGts|alto))", re.I)
_LINE_BREAK = re.compile("\r*\n|[\r\v\x85\u2028\u2029]")
_NOT_TEXT = re.compile(r"\A(\{\\rtf|%PDF-)|[\x00-\x08\x0e-\x1f\ufffe\uffff]")
_MAX_PAGE_LENGTH = 100_000  # characters. A page of a newspaper has half as many.


def is_plain_text(name: str, data: bytes) -> bool:
    """Whether a file is neither named as PAGE, ALTO and hOCR files are, nor starts as they do."""
    named = Path(name).suffix.lower() in TRANSCRIPTION_SUFFIXES
    return not named and not _MARKUP_START.match(data[:400].replace(b"\0", b""))


def read_plain_text(data: bytes, path: Path, page: int) -> Transcription:
    """Return the lines of one page, which have no place. Each is named by its number in the file.

    Form feeds part the pages, as Tesseract and pdftotext write them. Blank lines are passed over.
    """
    text = _decoded(data, path).rstrip("\x1a")  # DOS ends a file with Ctrl-Z.
    if _NOT_TEXT.search(text):
        raise InputError("it is not PAGE, ALTO, hOCR or plain text: save it as UTF-8 text")
    pages = text.rstrip().split("\f")
    chosen = choose_page(range(len(pages)), page)
    if len(pages[chosen]) > _MAX_PAGE_LENGTH:
        raise InputError(f"it is too long for a page (over {_MAX_PAGE_LENGTH:,} characters)")
    first = 1 + sum(len(_LINE_BREAK.findall(earlier)) for earlier in pages[:chosen])
    numbered = enumerate(_LINE_BREAK.split(pages[chosen]), first)
    lines = [make_segment(str(number), line, ()) for number, line in numbered if line.strip()]
    region = make_segment("", "", (), lines, separator="\n")
    return Transcription(path, "", None, (region,), page_count=len(pages))


def _decoded(data: bytes, path: Path) -> str:
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark))
    encoding = next(marked, "utf-8-sig")
    if encoding == "utf-8-sig" and 4 * data.count(0) > len(data):  # UTF-16 without its mark
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    # A file that has some letters in UTF-8 is damaged, and not in a code page.
    if "\ufffd" in text or encoding != "utf-8-sig" or not data.decode("utf-8", "ignore").isascii():
        raise InputError("it is not PAGE, ALTO, hOCR or plain text in one encoding: use UTF-8")
    examples = " ".join([*dict.fromkeys(c for c in text if not c.isascii())][:8])
    note(
        f"{path.name} is not UTF-8, so it is read as Windows-1252, which gives {examples}. "
        "If those are wrong, save it as UTF-8"
    )
    return text
