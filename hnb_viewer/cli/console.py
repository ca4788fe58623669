"""Keep output readable on a console whose code page, such as cp1252, lacks some characters."""

import codecs
import io
import sys
import unicodedata

_ERROR_HANDLER = "hnb-spell-out"
_SPELLINGS = {
    "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "±": "+/-", "−": "-", "×": "x", "·": "*",
    "→": "->", "←": "<-", "∞": "inf", "–": "-", "—": "-", "⸗": "-", "§": "section ",
    "‘": "'", "’": "'", "“": '"', "”": '"', "„": '"', "°": " degrees",
    "ß": "ss", "æ": "ae", "œ": "oe", "Æ": "AE", "Œ": "OE", "ꝛ": "r", "ꝫ": "z", "⁊": "&",
    "λ": "lambda",  # Unicode spells it "lamda".
    "\N{COMBINING LATIN SMALL LETTER E}": "e",
}  # fmt: skip


def spell_out_missing_characters() -> None:
    """Make standard output and standard error write "tau" for τ if they cannot encode it."""
    codecs.register_error(_ERROR_HANDLER, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_ERROR_HANDLER)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK") and " LETTER " in name:
        letter = name.partition(" LETTER ")[2].partition(" WITH ")[0]
        return letter.capitalize() if character.isupper() else letter.lower()
    parts = unicodedata.normalize("NFKD", character)
    plain = "".join(part for part in parts if not unicodedata.combining(part))
    return plain if plain.isascii() else f"<U+{ord(character):04X}>"
