"""The classes of letters: which each typeface has, and what their labels mean.

A label is plain text in Unicode's composed form (NFC), with ligatures spelt out: "ſt", "ch".
"""

import string
import unicodedata
from functools import cache

from hnb_core.priors.ligatures import spell_out

LATIN = string.ascii_uppercase + string.ascii_lowercase + string.digits
"""The classes that are drawn from fonts by default."""

_SHARED = "ſ ß æ & ſt ſi ſl ſſ ſſi ct ff fi fl ll ä ö ü é ẽ ñ õ ũ . , ; : ! ? - ( )"
_ANTIQUA = "Qu É œ Æ ffi st à á â ã è ê ë í ò ó ô ù ú û ç '"

CLASSES = {
    "roman": (*LATIN, *f"{_SHARED} {_ANTIQUA} / ⸗".split()),
    "italic": (*LATIN, *f"{_SHARED} {_ANTIQUA} as is us ſp ij".split()),
    "blackletter": (*LATIN, *f"{_SHARED} ꝛ ch ck tz aͤ oͤ uͤ ů ã / ⸗".split()),
}
"""The classes of each shipped typeface."""

_PLAIN = str.maketrans({"ꝛ": "r", "æ": "ae", "œ": "oe", "Æ": "AE", "Œ": "OE", "ß": "ss", "⸗": "-"})

# The costs of `rarity`.
_ACCENT_COST = 0.06
_RARE_LETTER_COST = 0.04


def class_label(text: str) -> str:
    """Return the label for a glyph's transcription, with its ligatures spelt out."""
    return spell_out(text.strip())


def is_label(text: str) -> bool:
    """Whether text can name a class. It must show, in a font with private-use codes if need be."""
    shown = (c.isprintable() or unicodedata.category(c) == "Co" for c in text)
    return bool(text.strip()) and all(shown)


@cache
def is_punctuation(label: str) -> bool:
    """Whether a class is a mark of punctuation. The ampersand is a ligature, and so is not."""
    return label != "&" and all(unicodedata.category(c).startswith("P") for c in label)


@cache
def base_letters(label: str) -> str:
    """Return a label without its accents and historical forms: é is e, and ſt is st."""
    decomposed = unicodedata.normalize("NFKD", label).translate(_PLAIN)
    return "".join(c for c in decomposed if not unicodedata.combining(c)) or label


@cache
def rarity(label: str) -> float:
    """Return -log P(class), for each pixel of a letter's box, over that of a plain letter.

    It keeps a speck above an e from making it an é, where both priors fit equally well.
    """
    if len(label) == 1 and label in LATIN + "ſ":
        return 0.0
    accented = any(map(unicodedata.combining, unicodedata.normalize("NFD", label)))
    return _ACCENT_COST if accented else _RARE_LETTER_COST


def split_characters(text: str) -> list[str]:
    """Split text into its characters, each with the combining marks that follow it."""
    characters: list[str] = []
    for code in unicodedata.normalize("NFC", text):
        if characters and unicodedata.combining(code):
            characters[-1] += code
        elif not code.isspace():
            characters.append(code)
    return characters
