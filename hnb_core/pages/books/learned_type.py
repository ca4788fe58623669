"""The file that keeps the priors which were learned from a book, beside its results."""

from contextlib import suppress
from pathlib import Path

from hnb_core.files.locks import locked
from hnb_core.pages.state import fingerprint
from hnb_core.priors.library import Library, load_library
from hnb_core.support.errors import InputError, note

LEARNED_TYPE = "learned-type.hnbp"


def read_type(path: Path) -> Library | None:
    """Return the priors in such a file, if there is one. A damaged one is named in a warning."""
    try:
        return load_library(path) if path.is_file() else None
    except InputError as error:
        note(f"what was learned from this book is not used: {error}")
        return None


def write_type(library: Library, path: Path, replaced: Library | None) -> None:
    """Write a library in place of an earlier one.

    Priors in the file that are in neither were learned elsewhere meanwhile, and so they stay.
    """
    known = set(map(fingerprint, library.priors + (replaced.priors if replaced else ())))
    with locked(path.parent):
        with suppress(InputError):  # There is no file yet, or nothing can be had from it.
            others = [x for x in load_library(path).priors if fingerprint(x) not in known]
            library = Library((*library.priors, *others), library.sources)
        library.save(path)
