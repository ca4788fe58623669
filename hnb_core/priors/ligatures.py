"""Spell out ligatures, so that a glyph has the same label however it was encoded.

Transcriptions of old print use private-use codes from the Medieval Unicode Font Initiative (MUFI),
and those from U+F500 on, which the IMPACT and eMOP projects added.
"""

import unicodedata

_LIGATURES = {
    0xE8BF: "qꝫ",
    0xEADA: "ſt",
    0xEBA0: "ſä",
    0xEBA1: "ſh",
    0xEBA2: "ſi",
    0xEBA3: "ſl",
    0xEBA4: "ſö",
    0xEBA5: "ſp",
    0xEBA6: "ſſ",
    0xEBA7: "ſſi",
    0xEBA8: "ſſl",
    0xEEC4: "ck",
    0xEEC5: "ct",
    0xEECB: "ft",
    0xEED6: "pp",
    0xEED9: "tt",
    0xEEDC: "tz",
    0xF4F9: "ll",
    0xF4FC: "ſk",
    0xF4FF: "ſſt",
    0xF502: "ch",
    0xF515: "&",
    0xF52C: "sp",
    0xF531: "Ca",
    0xF532: "as",
    0xF533: "is",
    0xF534: "us",
    0xF535: "Qu",
    0xF536: "ra",
    0xF537: "ta",
    0xFB00: "ff",
    0xFB01: "fi",
    0xFB02: "fl",
    0xFB03: "ffi",
    0xFB04: "ffl",
    0xFB05: "ſt",
    0xFB06: "st",
}
# Letters with a small e (U+0364), a macron (U+0304), an acute (U+0301) or a tilde (U+0303) above.
_MARKED_LETTERS = {
    0xE42C: "a\u0364",
    0xE5B8: "m\u0304",
    0xE5DC: "n\u0304",
    0xE644: "o\u0364",
    0xE665: "p\u0304",
    0xE681: "q\u0304",
    0xE72B: "u\u0364",
    0xE781: "y\u0364",
    0xF509: "q\u0304ꝫ",
    0xF50D: "q\u0301ꝫ",
    0xF50E: "q\u0301",
    0xF50F: "q\u0303",
    0xF512: "t\u0303",
    0xF519: "m\u0303",
}
_SPELLINGS = _LIGATURES | _MARKED_LETTERS


def spell_out(text: str) -> str:
    """Return text in NFC with its ligatures as separate letters. ſ, ß, æ, œ and & are kept."""
    return unicodedata.normalize("NFC", text.translate(_SPELLINGS))
