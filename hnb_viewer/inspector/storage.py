"""What the inspector keeps between starts: preferences, drafts of pages, and notes on books."""

import hashlib
import json
import math
import os
import shutil
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from platformdirs import user_data_path

from hnb_core.files.atomic import atomic_folder, atomic_path
from hnb_core.files.folders import make_folder
from hnb_core.pages.books.book_folders import book_of_scan
from hnb_core.pages.state import PageState
from hnb_core.pages.storage.scans import PageScan
from hnb_core.pages.storage.state_files import ARCHIVE, read_about, read_state, write_state
from hnb_core.priors.library import ALPHABETS
from hnb_core.priors.shipped import TYPEFACES
from hnb_core.support.errors import InputError, note

_PREFERENCES, _VERSION = "inspector.json", 1
_MAX_BOOKMARKS = 100


def data_folder() -> Path:
    """Return the folder that holds all of this: ``HNB_DATA_DIR``, or the system's usual place."""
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
        with atomic_path(make_folder(data_folder()) / _PREFERENCES) as temporary:
            temporary.write_text(json.dumps({"version": _VERSION, **asdict(self)}), "utf-8")

    def bookmark_in(self, source: Path) -> Bookmark:
        """Return where the user left a book."""
        return self.places.get(str(source.resolve()), Bookmark())

    def remember(self, source: Path, bookmark: Bookmark) -> None:
        """Note where the user is in a book, which makes it the latest."""
        key = str(source.resolve())
        others = [item for item in self.places.items() if item[0] != key]
        self.places = dict([*others[1 - _MAX_BOOKMARKS :], (key, bookmark)])


class Draft(NamedTuple):
    """A page's latest state, with the folder that it was last saved in and that save's revision."""

    state: PageState
    folder: Path | None
    revision: str


def draft_path(scan: PageScan, results: Path | None) -> Path:
    """Return where the draft of a scan is kept, or of the folder or transcription `results`."""
    suffix = "" if results is None else f"-{_short_hash(results.resolve())}"
    return data_folder() / "drafts" / (scan.digest + suffix)


def write_draft(path: Path, draft: Draft, scan: PageScan) -> None:
    """Keep a draft. The scan is named only for someone who looks through the drafts."""
    about = {"folder": draft.folder and str(draft.folder), "revision": draft.revision}
    with atomic_folder(path) as staging:
        write_state(draft.state, staging, about | {"scan": str(scan.path), "page": scan.number})


def read_draft(path: Path, scan: PageScan) -> Draft | None:
    """Return a draft, if there is one. One that cannot be read is moved aside, not written over."""
    if not (path / ARCHIVE).is_file():
        return None
    try:
        about = read_about(path)
        folder = Path(str(about["folder"])) if about.get("folder") else None
        return Draft(read_state(path, scan), folder, str(about.get("revision", "")))
    except InputError as error:
        aside = path.with_name(f"{path.name}-unreadable-{os.urandom(3).hex()}")
        with suppress(OSError):
            path.rename(aside)
        note(f"your earlier work on this page could not be opened, and is kept in {aside}: {error}")
        return None


def remove_draft(path: Path) -> None:
    """Remove a draft whose state a folder of results holds."""
    shutil.rmtree(path, ignore_errors=True)


def drafted_pages() -> set[tuple[Path, int]]:
    """Return the scans, each with its page, and the folders of results that have a draft."""
    pages = set()
    for path in (data_folder() / "drafts").glob("[!.]*"):
        with suppress(InputError, KeyError, OSError, TypeError, ValueError):
            about = read_about(path)
            pages.add((Path(about["scan"]).resolve(), int(about["page"])))
            if about["folder"]:
                pages.add((Path(about["folder"]).resolve(), 0))
    return pages


class BookFiles:
    """What is kept for a scan's book. A scan that has no file is known by the name of its layer.

    Attributes
    ----------
    priors : Path
        Where the priors that are learned from the book are kept.
    """

    def __init__(self, scan: PageScan, layer_name: str) -> None:
        name = _short_hash(book_of_scan(scan) or layer_name)
        self.priors = data_folder() / "books" / f"{name}.hnbp"
        self._results_note = self.priors.with_suffix(".results")

    def results(self) -> Path | None:
        """Return the folder that the user chose for the book's results, if it is still there."""
        with suppress(OSError, ValueError):
            folder = Path(os.fsdecode(self._results_note.read_bytes()))
            if folder.is_absolute() and folder.is_dir():
                return folder
        return None

    def remember_results(self, folder: Path) -> None:
        """Note that folder. If that fails, the user is only asked for it again."""
        with suppress(InputError, OSError):
            make_folder(self._results_note.parent)
            self._results_note.write_bytes(os.fsencode(folder.resolve()))


def _short_hash(value: object) -> str:
    return hashlib.sha256(ascii(str(value)).encode()).hexdigest()[:16]


def _floats(values: Any, count: int) -> tuple[float, ...]:
    floats = tuple(map(float, values))
    return floats if len(floats) == count and all(map(math.isfinite, floats)) else ()
