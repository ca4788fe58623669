"""The classes of letters: which each typeface has, and what their labels mean.

A label is plain text in Unicode's composed form (NFC), with ligatures spelt out: "ſt", "ch".
"""

import math
import re
import string
import unicodedata
from functools import lru_cache

from hnb_core.priors.ligatures import spell_out

LATIN = string.ascii_uppercase + string.ascii_lowercase + string.digits
"""The classes that are drawn from fonts by default."""

_SHARED = "ſ ß æ & ſt ſi ſl ſſ ſſi ct ff fi fl ll ä ö ü é ẽ ñ õ ũ . , ; : ! ? - ( )"
_ANTIQUA = "Qu É œ Æ ffi st à á â ã è ê ë í ò ó ô ù ú û ç '"
_TYPED = "ß & ä ö ü é è ê ë à â î ï ô ù û ç ñ . , ; : ! ? - ( ) ' \" /"

CLASSES = {
    "roman": (*LATIN, *f"{_SHARED} {_ANTIQUA} / ⸗".split()),
    "italic": (*LATIN, *f"{_SHARED} {_ANTIQUA} as is us ſp ij".split()),
    "blackletter": (*LATIN, *f"{_SHARED} ꝛ ch ck tz aͤ oͤ uͤ ů ã / ⸗".split()),
    "typewriter": (*LATIN, *_TYPED.split()),
}
"""The classes of each shipped typeface."""

_PLAIN = str.maketrans({"ꝛ": "r", "æ": "ae", "œ": "oe", "Æ": "AE", "Œ": "OE", "ß": "ss", "⸗": "-"})

_PRINTED_SOFT_HYPHEN = re.compile(r"\xad(?!\S)")

KINDS = ("lower", "upper", "digits", "punctuation")

# Letters in a hundred, roughly, over Latin, German, French and English.
_PERCENT = {
    "e": 14, "inrt": 8, "asu": 6, "dlo": 4, "mh": 3, "cgpb": 2, "fvw": 1.2, "kqyz": 0.6, "jx": 0.3,
}  # fmt: skip
_KIND_PERCENT = {"lower": 0.5, "upper": 1.5, "digits": 3, "punctuation": 1}
_CLASS_PERCENT = {"ſ": 2.5, ".": 6, ",": 6, "(": 0.3, ")": 0.3}
_ACCENTED_SHARE = 0.12  # of the plain letter's frequency
_MAX_CACHED_LABELS = 4096  # several times the classes of any book


def as_printed(text: str) -> str:
    """Return text with its ligatures spelt out. A soft hyphen that ends a word is a hyphen."""
    return spell_out(_PRINTED_SOFT_HYPHEN.sub("-", text))


def class_label(text: str) -> str:
    """Return the label for a glyph's transcription."""
    return as_printed(text.strip())


def is_label(text: str) -> bool:
    """Whether text can name a class. It must show, in a font with private-use codes if need be."""
    return bool(text.strip()) and all(map(_shows, text))


def _shows(character: str) -> bool:
    """Whether a character may have ink, as one may that is newer than Python's tables."""
    unknown = unicodedata.category(character) in ("Co", "Cn")
    return character.isprintable() or (unknown and character not in "\ufffe\uffff")


@lru_cache(_MAX_CACHED_LABELS)
def is_punctuation(label: str) -> bool:
    """Whether a class is a mark of punctuation. The ampersand is a ligature, and so is not."""
    return label != "&" and all(unicodedata.category(c).startswith("P") for c in label)


@lru_cache(_MAX_CACHED_LABELS)
def base_letters(label: str) -> str:
    """Return a label without its accents and historical forms: é is e, and ſt is st."""
    decomposed = unicodedata.normalize("NFKD", label).translate(_PLAIN)
    return "".join(c for c in decomposed if not unicodedata.combining(c)) or label


def is_plain(label: str) -> bool:
    """Whether a class is a single Latin letter without an accent, or a digit."""
    return len(label) == 1 and label in LATIN + "ſ"


@lru_cache(_MAX_CACHED_LABELS)
def kind_of(label: str) -> str:
    """Return which of `KINDS` a class is."""
    if is_punctuation(label):
        return "punctuation"
    if label.isdigit():
        return "digits"
    return "upper" if label[0].isupper() else "lower"


@lru_cache(_MAX_CACHED_LABELS)
def rarity(label: str) -> float:
    """Return the log of how many times rarer than e a class is. A ligature is a rare letter."""
    kind, base = kind_of(label), base_letters(label)
    percent = _KIND_PERCENT[kind]
    if kind == "lower" and len(base) == 1:
        percent = next((share for group, share in _PERCENT.items() if base in group), percent)
    percent = _CLASS_PERCENT.get(label, percent)
    if any(map(unicodedata.combining, unicodedata.normalize("NFD", label))):
        percent *= _ACCENTED_SHARE
    return math.log(_PERCENT["e"] / percent)


def split_characters(text: str) -> list[str]:
    """Split text into its characters, each with the combining marks that follow it."""
    characters: list[str] = []
    for code in unicodedata.normalize("NFC", text):
        if characters and unicodedata.combining(code):
            characters[-1] += code
        elif not code.isspace():
            characters.append(code)
    return characters
