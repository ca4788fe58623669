"""Which priors a page is read with: the shipped ones, the user's, or its book's own."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from hnb_core.priors.library import Library, load_library
from hnb_core.support.errors import InputError
from hnb_viewer.inspector.preferences import Preferences


def library_file(preferences: Preferences, learned: Path | None) -> Path | None:
    """Return the file of the priors in use, or None for the shipped ones.

    `learned` is where the priors of the page's book are kept, whether or not it has any yet.
    """
    if preferences.use_learned and learned is not None and learned.is_file():
        return learned
    return Path(preferences.library) if preferences.library else None


def reading_options(preferences: Preferences, learned: Path | None) -> dict[str, Any]:
    """Return the keywords for reading a page, or a letter of it."""
    priors: Library | Path | None = library_file(preferences, learned)
    if isinstance(priors, Path):
        with suppress(InputError, OSError):  # The reading itself reports a bad file.
            priors = _loaded(priors, priors.stat().st_mtime_ns)
    return {"alphabet": preferences.alphabet, "typeface": preferences.typeface, "priors": priors}


@lru_cache(maxsize=2)  # Each change of a file leaves an outdated library behind.
def _loaded(path: Path, modified: int) -> Library:
    """Load a library once for each time that its file changes."""
    return load_library(path)
