"""Turn the options of `read_page` into what the reader works with."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from os import PathLike
from typing import Any

from hnb_core.files.images import pixel_aspect
from hnb_core.letters.field import ImageLike
from hnb_core.pages.layout import Strip
from hnb_core.pages.reading.pitch import has_fixed_pitch
from hnb_core.pages.transcriptions import Transcription, read_transcription
from hnb_core.pages.transcriptions.placement import placed_on
from hnb_core.priors.library import Library, LibraryLike
from hnb_core.priors.shipped import TYPEWRITER, candidate_libraries, shipped_library
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError


def library_of(alphabet: str, typeface: str, priors: LibraryLike) -> Library:
    """Return all the priors that the options name, as one library."""
    if isinstance(priors, str | PathLike):  # The file may change, so it is read each time.
        return _joined_libraries.__wrapped__(alphabet, typeface, priors)
    return _joined_libraries(alphabet, typeface, priors)


def library_chooser(
    alphabet: str, typeface: str, priors: LibraryLike
) -> Callable[[Sequence[Strip]], Library]:
    """Return a function that gives the priors for a page's lines.

    They are those of `library_of`. If the options name none, typescript gets a typewriter's too.
    """
    library = library_of(alphabet, typeface, priors)
    if (alphabet, typeface, priors) != ("all", "auto", None):
        return lambda _: library
    return lambda strips: _with_typewriter(library) if has_fixed_pitch(strips) else library


@lru_cache(maxsize=1)
def _with_typewriter(library: Library) -> Library:
    return library.merged(shipped_library(TYPEWRITER))


@lru_cache(maxsize=2)
def _joined_libraries(alphabet: str, typeface: str, priors: LibraryLike) -> Library:
    libraries = candidate_libraries(alphabet, typeface, priors).values()
    return Library(
        tuple(prior for library in libraries for prior in library.priors),
        tuple(source for library in libraries for source in library.sources),
    )


def transcription_of(
    text: Transcription | str | PathLike[str], image: ImageLike, page: int, scan: Array
) -> Transcription:
    """Return a transcription in the pixels of the scan, which it must describe."""
    if not isinstance(text, Transcription):
        text = read_transcription(text, page)
    if not text.lines:
        raise InputError(f"{text.path}: it has no lines of text")
    file = image if isinstance(image, str | PathLike) else None
    return placed_on(text, scan, file, page)


def aspect_of(image: ImageLike, page: int, aspect: float | None) -> float:
    """Return the height of a pixel over its width: as given, or as the file says."""
    if aspect is None:
        return pixel_aspect(image, page) if isinstance(image, str | PathLike) else 1.0
    if not 0.1 <= aspect <= 10:
        raise InputError(f"a pixel's aspect must lie between 0.1 and 10, not {aspect}")
    return aspect


def search_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings of the search, or none if they ask for nothing but the default."""
    given = {name: value for name, value in settings.items() if value is not None}
    return {} if given == {"by": "class"} else given
