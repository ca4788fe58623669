"""Recognise text that a spreadsheet has garbled, by reading or saving it in another encoding."""

import unicodedata
from contextlib import suppress

_WESTERN = ("cp1252", "latin-1", "mac-roman")
_CODE_PAGES = (*_WESTERN, "ascii", *(f"cp{n}" for n in (1250, 1251, 1253, 1254, 1257, 437, 850)))
# Mac Roman is recognised only by these starts of a garbled Latin-1 character. Too many of its
# other pairs, such as a dash and an accented letter, are also valid UTF-8.
_MAC_LEADS = ("¬", "√")


def is_garbling_of(text: str, original: str) -> bool:
    """Whether `text` is what became of another text, such as "Ã©" or "?" of "é"."""
    if original.isascii():
        return False
    forms = {original.encode("ascii", "replace").decode()}
    for encoding in _CODE_PAGES:
        once = _misread(original, encoding)
        forms |= {once, _misread(once, encoding)}
        forms |= {original.encode().decode(encoding, errors) for errors in ("replace", "ignore")}
    return text in {unicodedata.normalize("NFC", form.strip()) for form in forms} - {original}


def looks_garbled(text: str) -> bool:
    """Whether text is UTF-8 that was read in a Western encoding, or has lost a character."""
    if text.isascii():
        return False
    for encoding in _WESTERN:
        if encoding != "mac-roman" or any(lead in text for lead in _MAC_LEADS):
            with suppress(UnicodeError):
                return bool(text.encode(encoding).decode())
    return "\ufffd" in text


def _misread(text: str, encoding: str) -> str:
    """Read UTF-8 in another encoding as Windows does, which keeps the bytes that it lacks."""
    return "".join(bytes([byte]).decode(encoding, "ignore") or chr(byte) for byte in text.encode())
