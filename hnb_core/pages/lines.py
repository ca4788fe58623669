"""Names that other modules still import from here."""

from hnb_core.pages.results import PageLetter, words_of

__all__ = ["PageLetter", "words_of"]
