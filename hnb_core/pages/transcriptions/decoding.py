"""Decode a transcription that is not XML, and so does not state its own encoding."""

import codecs
import re

from hnb_core.support.errors import InputError, note

LINE_BREAK = re.compile("\r*\n|[\r\v\x85\u2028\u2029]")

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # It starts as that of UTF-16 does, so it comes first.
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0e-\x1f\ufffe\uffff]")  # No XML file could hold these.
_NOT_TEXT = "it is not PAGE, ALTO, hOCR or plain text"


def decoded(data: bytes, name: str) -> str:
    """Return the text of the file that has this name, or raise InputError if it is not text."""
    text = _in_its_encoding(data, name).rstrip("\x1a")  # DOS ends a file with Ctrl-Z.
    if text.startswith(("{\\rtf", "%PDF-")):
        raise InputError(f"{_NOT_TEXT}: save it as UTF-8 text")
    if found := _UNPRINTABLE.search(text):
        line = 1 + len(LINE_BREAK.findall(text[: found.start()]))
        raise InputError(
            f"{_NOT_TEXT}: line {line} has the unprintable character U+{ord(found[0]):04X}. "
            "Save it as UTF-8 text, without such characters"
        )
    return text


def _in_its_encoding(data: bytes, name: str) -> str:
    marked = (codec for mark, codec in _BYTE_ORDER_MARKS.items() if data.startswith(mark))
    encoding = next(marked, "utf-8-sig")
    if encoding == "utf-8-sig" and 4 * data.count(0) > len(data):  # UTF-16 without its mark
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    # A file that has some letters in UTF-8 is damaged, and not in a code page.
    if "\ufffd" in text or encoding != "utf-8-sig" or not data.decode("utf-8", "ignore").isascii():
        raise InputError(f"{_NOT_TEXT} in one encoding: use UTF-8")
    examples = " ".join([*dict.fromkeys(c for c in text if not c.isascii())][:8])
    note(
        f"{name} is not UTF-8, so it is read as Windows-1252, which gives {examples}. "
        "If those are wrong, save it as UTF-8"
    )
    return text
