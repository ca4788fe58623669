"""Where drafts are kept, and how they are found again.

A draft is a folder that holds a page's archive. It is named by the hash of the scan's pixels.
A scan may have several: its own, and one for each folder of results or transcription of it.
"""

import os
import shutil
from collections.abc import Iterator, Set
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from hnb_core.files.locks import locked
from hnb_core.pages.books.opening import is_transcription, results_in
from hnb_core.pages.editing.merging import corrections_of
from hnb_core.pages.state import PageState
from hnb_core.pages.storage.folder_contents import MISSING, file_hash
from hnb_core.pages.storage.scans import PageScan
from hnb_core.pages.storage.state_files import (
    ARCHIVE,
    change_about,
    read_about,
    read_note,
    read_state,
    write_state,
)
from hnb_core.support.errors import InputError, note
from hnb_viewer.inspector.book import BookPage
from hnb_viewer.inspector.preferences import data_folder, short_hash

_SCAN_KEYS = ("scan", "bytes")  # by which a draft tells its scan's file


class Draft(NamedTuple):
    """A page's latest state, with its `EditablePage.folder` and `EditablePage.seen`."""

    state: PageState
    folder: Path | None
    seen: frozenset[str]


class DraftFile:
    """The draft of a scan, or of its `source`: a folder of results or a transcription.

    It is changed only under `drafts_locked`.
    """

    def __init__(self, scan: PageScan, source: Path | None) -> None:
        self._scan, self._source = scan, source and source.resolve()
        suffix = f"-{short_hash(self._source)}" if source else ""
        self.path = _drafts() / (scan.digest + suffix)

    def version(self) -> str:
        """Return a text that changes whenever the draft does."""
        try:
            return file_hash(self.path / ARCHIVE)
        except InputError:  # Reading or writing it gives the reason.
            return MISSING

    def read(self) -> Draft | None:
        """Return the draft, if there is one. One that cannot be read is moved aside."""
        if not (self.path / ARCHIVE).is_file():
            return None
        try:
            about = read_about(self.path)
            folder = Path(str(about["folder"])) if about.get("folder") else None
            return Draft(read_state(self.path, self._scan), folder, self._seen(about, folder))
        except InputError as error:
            move_aside(self.path, "this page", error)
            return None

    def write(self, draft: Draft) -> None:
        """Replace the draft, by one rename."""
        scan = self._scan
        about = {
            "folder": draft.folder and str(draft.folder),
            "seen": sorted(draft.seen),
            "source": self._source and str(self._source),
            "scan": str(scan.path and scan.path.resolve()),
            "page": scan.number,
            "bytes": scan.path and _size(scan.path),
            "read": draft.state.ink is not None,
            "corrected": draft.state.corrected,
        }
        with suppress(OSError):  # Writing gives the reason.
            self.path.mkdir(exist_ok=True)
        write_state(draft.state, self.path, about)
        with suppress(OSError):  # These are left by version 1, or by a write that was killed.
            for leftover in set(self.path.iterdir()) - {self.path / ARCHIVE}:
                leftover.unlink()

    def remove(self) -> None:
        """Remove a draft whose state a folder of results holds."""
        with suppress(OSError):
            (self.path / ARCHIVE).unlink()  # first, so that no archive is left without its priors
            shutil.rmtree(self.path)

    def claim_moved(self) -> None:
        """If there is no draft, take over the latest of these pixels whose source has moved."""
        if (self.path / ARCHIVE).is_file() or not any(_drafts().glob(f"{self._scan.digest}-*")):
            return
        with suppress(InputError, OSError), drafts_locked():
            drafts = dict(_abouts(f"{self._scan.digest}*"))
            moved = [path for path, about in drafts.items() if self._may_claim(path, about)]
            if not moved or self.path in drafts:
                return
            latest = max(moved, key=lambda path: (path / ARCHIVE).stat().st_mtime_ns)
            old_folder = drafts[latest].get("folder")
            if self._source is not None and self._source.is_dir():
                for path, about in drafts.items():
                    if old_folder and about.get("folder") == old_folder:
                        change_about(path, {"folder": str(self._source)})
            else:
                change_about(latest, {"folder": None})
            change_about(latest, {"source": self._source and str(self._source)})
            shutil.rmtree(self.path, ignore_errors=True)
            latest.rename(self.path)

    def _may_claim(self, path: Path, about: dict[str, Any]) -> bool:
        source = about.get("source", about.get("folder"))
        if path.name == self._scan.digest or not source or Path(source).exists():
            return False
        return not self._source or is_transcription(self._source) == is_transcription(Path(source))

    def _seen(self, about: dict[str, Any], folder: Path | None) -> frozenset[str]:
        if "seen" in about:
            return frozenset(map(str, about["seen"]))
        # Version 1 named the folder's files that it had seen, and not their corrections.
        seen = set(str(about.get("revision", "")).split())
        if folder is not None and (folder / ARCHIVE).is_file():
            with suppress(InputError):
                if file_hash(folder / ARCHIVE) in seen:
                    seen |= corrections_of(read_state(folder, self._scan)).keys()
        return frozenset(seen)


class DraftIndex:
    """Tells which pages may have a draft, without decoding their scans."""

    def __init__(self) -> None:
        drafts = dict(_abouts("*"))
        self._digests = {path.name.partition("-")[0] for path in drafts}
        # A scan that has been moved or renamed still has its size.
        self._scans = {(x.get(key), x.get("page")) for x in drafts.values() for key in _SCAN_KEYS}
        self._by_source = {x["source"]: x for x in drafts.values() if x.get("source")}
        own = [about for about in drafts.values() if not about.get("source")]
        self._by_scan = {(about.get("scan"), about.get("page")): about for about in own}

    def about(self, page: BookPage, folder: Path | None) -> dict[str, Any]:
        """Return what the draft of a page, or of its `folder`, says of itself, if there is one."""
        path = str((folder or page.path).resolve())
        return self._by_source.get(path) or self._by_scan.get((path, page.number), {})

    def may_be_read(self, page: BookPage) -> bool:
        """Whether a page may have letters: in its folder of results, or in a draft."""
        return bool(results_in(page.path) or self.about(page, None)) or self.may_hold(page)

    def may_hold(self, page: BookPage) -> bool:
        if (folder := results_in(page.path)) is None:
            marks = (str(page.path.resolve()), _size(page.path))
            return any((mark, page.number) in self._scans for mark in marks)
        try:
            return read_note(folder).pixels in self._digests
        except InputError:  # Without an archive, only its scan can tell.
            return True


def drafts_of_other_scans(digests: Set[str]) -> list[Path]:
    """Return the drafts of all scans that still exist, but for those with these digests."""
    return [
        path
        for path, about in _abouts("*")
        if path.name.partition("-")[0] not in digests and os.path.isfile(str(about.get("scan")))
    ]


def drafts_locked() -> AbstractContextManager[None]:
    """Keep all other windows from changing any draft."""
    return locked(_drafts())


def move_aside(draft: Path, subject: str, error: InputError) -> None:
    """Keep a draft that cannot be read from being replaced, and tell the user where it is."""
    aside = draft.with_name(f"unreadable-{draft.stem}-{os.urandom(3).hex()}")
    with suppress(OSError):
        draft.rename(aside)
    note(f"your earlier work on {subject} could not be opened, and is in {aside}: {error}")


def _drafts() -> Path:
    return data_folder() / "drafts"


def _abouts(pattern: str) -> Iterator[tuple[Path, dict[str, Any]]]:
    for path in _drafts().glob(pattern):
        with suppress(InputError):
            yield path, read_about(path)


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:
        return -1
