"""The inspector's data folder, and the preferences that it keeps there between starts."""

import hashlib
import json
import math
import os
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from platformdirs import user_data_path

from hnb_core.files.atomic import atomic_path
from hnb_core.files.folders import make_folder
from hnb_core.priors.library import ALPHABETS, Library, load_library
from hnb_core.priors.shipped import TYPEFACES
from hnb_core.support.errors import InputError

_PREFERENCES, _VERSION = "inspector.json", 1
_MAX_BOOKMARKS = 100


def data_folder() -> Path:
    """Return the folder for preferences and drafts: ``HNB_DATA_DIR``, or the usual place."""
    return Path(os.environ.get("HNB_DATA_DIR") or user_data_path("hnb-viewer", appauthor=False))


class Bookmark(NamedTuple):
    """Where the user was in a book: the page, a point of the selected letter, and the camera."""

    page: int = 0
    selected: tuple[float, ...] = ()
    camera: tuple[float, ...] = ()  # the row and the column at the centre, and the zoom


@dataclass
class Preferences:
    """How pages are read, and where the user left each book.

    Attributes
    ----------
    library
        The path of the user's own library, or "" for the shipped ones.
    use_learned
        Whether the priors learned from a book, where there are any, take the place of `library`.
    places
        By the path that was opened, the latest last.
    """

    typeface: str = "auto"
    alphabet: str = "all"
    library: str = ""
    use_learned: bool = True
    places: dict[str, Bookmark] = field(default_factory=dict)

    @classmethod
    def load(cls) -> "Preferences":
        """Return the saved preferences, or the defaults if there are none that can be read."""
        with suppress(OSError, ValueError, TypeError, KeyError, AttributeError):
            saved = json.loads((data_folder() / _PREFERENCES).read_text("utf-8"))
            places = {
                source: Bookmark(max(int(page), 0), _floats(selected, 2), _floats(camera, 3))
                for source, (page, selected, camera) in saved["places"].items()
            }
            if saved["typeface"] in ("auto", *TYPEFACES) and saved["alphabet"] in ALPHABETS:
                library, use_learned = str(saved["library"]), bool(saved["use_learned"])
                return cls(saved["typeface"], saved["alphabet"], library, use_learned, places)
        return cls()

    def save(self) -> None:
        """Write them for the next start."""
        text = json.dumps({"version": _VERSION, **asdict(self)})
        write_whole(data_folder() / _PREFERENCES, text.encode())

    def library_file(self, learned: Path | None) -> Path | None:
        """Return the file of the priors in use, or None for the shipped ones.

        `learned` is where the priors of the page's book are kept, whether or not it has any yet.
        """
        if self.use_learned and learned is not None and learned.is_file():
            return learned
        return Path(self.library) if self.library else None

    def reading_options(self, learned: Path | None) -> dict[str, Any]:
        """Return the keywords for reading a page, or a letter of it."""
        priors: Library | Path | None = self.library_file(learned)
        if isinstance(priors, Path):
            with suppress(InputError, OSError):  # The reading itself reports a bad file.
                priors = _loaded(priors, priors.stat().st_mtime_ns)
        return {"alphabet": self.alphabet, "typeface": self.typeface, "priors": priors}

    def bookmark_in(self, source: Path) -> Bookmark:
        """Return where the user left a book."""
        return self.places.get(str(source.resolve()), Bookmark())

    def remember(self, source: Path, bookmark: Bookmark) -> None:
        """Note where the user is in a book, which makes it the latest."""
        key = str(source.resolve())
        others = [item for item in self.places.items() if item[0] != key]
        self.places = dict([*others[1 - _MAX_BOOKMARKS :], (key, bookmark)])


def short_hash(value: object) -> str:
    """Return a name for a file of the data folder that is about a path or a layer."""
    return hashlib.sha256(ascii(str(value)).encode()).hexdigest()[:16]


def write_whole(path: Path, data: bytes) -> None:
    """Write a small file of the data folder, by one rename."""
    with atomic_path(make_folder(path.parent) / path.name) as temporary:
        temporary.write_bytes(data)


@lru_cache(maxsize=2)  # Each change of a file leaves an outdated library behind.
def _loaded(path: Path, modified: int) -> Library:
    """Load a library once for each time that its file changes."""
    return load_library(path)


def _floats(values: Any, count: int) -> tuple[float, ...]:
    floats = tuple(map(float, values))
    return floats if len(floats) == count and all(map(math.isfinite, floats)) else ()
