"""A released import path. The code is in `hnb_core.support.errors`."""

from hnb_core.support.errors import InputError, InputNote, catch_notes

__all__ = ["InputError", "InputNote", "catch_notes"]
