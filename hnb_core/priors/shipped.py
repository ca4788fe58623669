"""The libraries that are shipped, one for each typeface, and which of them the options name."""

from functools import cache, lru_cache

from hnb_core.priors.classes import CLASSES
from hnb_core.priors.library import Library, LibraryLike, load_library
from hnb_core.support.data import data_path
from hnb_core.support.errors import InputError

TYPEFACES = tuple(CLASSES)
"""roman, italic, blackletter and typewriter."""

TYPEWRITER = "typewriter"
"""The typeface that is tried only if it is named, or if a page's letters have a fixed pitch."""


def check_typeface(typeface: str) -> None:
    """Refuse a name that is not among `TYPEFACES`."""
    if typeface not in TYPEFACES:
        raise InputError(f"unknown typeface {typeface!r}: choose from {', '.join(TYPEFACES)}")


@cache
def shipped_library(typeface: str) -> Library:
    """Return a typeface's letters, digits, ligatures, accented letters and punctuation."""
    check_typeface(typeface)
    return load_library(data_path(f"letters/{typeface}.hnbp"))


def candidate_libraries(
    alphabet: str = "all", typeface: str = "auto", priors: LibraryLike = None
) -> dict[str, Library]:
    """Return the libraries among which the evidence is to choose, each cut to the alphabet.

    Parameters
    ----------
    alphabet, typeface, priors
        As for `letter_problem`.

    Returns
    -------
    dict
        Libraries by the name of their typeface, which is "" for the user's own `priors`.
    """
    if typeface != "auto":
        check_typeface(typeface)
    if priors is not None:
        libraries = {"": load_library(priors)}
    elif typeface != "auto":
        libraries = {typeface: shipped_library(typeface)}
    elif alphabet != "all":  # Section 7.2's setting: six priors for each plain roman letter.
        libraries = {"roman": load_library()}
    else:
        libraries = {name: shipped_library(name) for name in TYPEFACES if name != TYPEWRITER}
    return {name: _cut_to(alphabet, library) for name, library in libraries.items()}


# Each entry keeps a whole library alive, so keep only the three printed typefaces and one more.
@lru_cache(maxsize=4)
def _cut_to(alphabet: str, library: Library) -> Library:
    return Library(library.select(alphabet), library.sources)
