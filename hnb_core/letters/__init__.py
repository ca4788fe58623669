"""Scanned letters (section 7.2): the field, the hypotheses and the mask of each."""

from hnb_core.letters.posing import letter_problem

__all__ = ["letter_problem"]
