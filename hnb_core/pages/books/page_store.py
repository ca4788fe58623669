"""The pages of a book, which are loaded when asked for and let go when nobody holds them."""

import tempfile
import weakref
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from hnb_core.files.folders import make_folder
from hnb_core.files.locks import between_writes
from hnb_core.files.sources import PageSource
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.books.opening import find_scan, open_results
from hnb_core.pages.books.saved_scans import NO_PIXELS, intact_note
from hnb_core.pages.state import PageState
from hnb_core.pages.storage.folder_contents import changed_files
from hnb_core.pages.storage.scans import PageScan
from hnb_core.pages.storage.state_files import read_state, write_state

_MAX_RECENT = 3  # pages that stay in memory though nobody holds them

Origin = PageSource | Path | EditablePage
"""A scan that has not been read, a folder of results, or a page that stays in memory."""


@dataclass
class _Slot:
    """What is known of a page while it is not in memory.

    Attributes
    ----------
    digest
        That of its scan, once that or its results have been opened.
    set_aside
        The temporary folder that holds its state, if its origin no longer does.
    folder, seen
        As in `EditablePage`, if it was set aside.
    """

    origin: Origin
    digest: str = ""
    set_aside: Path | None = None
    folder: Path | None = None
    seen: frozenset[str] = frozenset()


class _Loaded(NamedTuple):
    """A page in memory, and the state that its slot gives.

    The page's attributes outlive it, so that the last changes of one that was dropped are kept.
    """

    page: weakref.ref[EditablePage]
    attributes: dict[str, Any]
    stored: PageState | None


class PageStore:
    """Loads pages, and sets the unsaved changes of those that it lets go aside in a file.

    `on_dropped` is told the number and the last state of each page that it lets go.
    """

    def __init__(self, origins: list[Origin], on_dropped: Callable[[int, PageState], None]) -> None:
        self._on_dropped = on_dropped
        self._slots: list[_Slot] = []
        self._loaded: dict[int, _Loaded] = {}
        self._keys: dict[int, str] = {}
        self._recent: deque[EditablePage] = deque(maxlen=_MAX_RECENT)
        for origin in origins:
            self.put(len(self), origin)

    def __len__(self) -> int:
        """Return the number of pages."""
        return len(self._slots)

    def put(self, number: int, origin: Origin, page: EditablePage | None = None) -> None:
        """Replace a page, or add one after the last. It may be in memory already, as `page`."""
        self._slots[number : number + 1] = [_Slot(origin)]
        self._loaded.pop(number, None)
        if page := origin if isinstance(origin, EditablePage) else page:
            self._keep(number, page, None)

    def page(self, number: int) -> EditablePage:
        """Return a page: the same object for as long as anyone holds it."""
        if (page := self.in_memory(number)) is None:
            self.set_dropped_pages_aside()
            page = self._load(self._slots[number])
            self._keep(number, page, None if page.history.to_undo else page.state)
        if page in self._recent:
            self._recent.remove(page)
        self._recent.append(page)
        return page

    def in_memory(self, number: int) -> EditablePage | None:
        """Return a page if that needs no loading."""
        return self._loaded[number].page() if number in self._loaded else None

    def loaded_states(self) -> Iterator[tuple[int, PageState]]:
        """Yield the states that may have changed since they were loaded."""
        return ((number, x.attributes["state"]) for number, x in list(self._loaded.items()))

    def state(self, number: int) -> PageState | None:
        """Return a page's letters, if possible without its scan, or None if it is only a scan."""
        slot = self._slots[number]
        if number in self._loaded:
            state: PageState = self._loaded[number].attributes["state"]
            return state
        if slot.set_aside:
            return read_state(slot.set_aside, NO_PIXELS)
        if not isinstance(slot.origin, Path):
            return None
        with between_writes(slot.origin):
            if (note := intact_note(slot.origin)) and not changed_files(slot.origin, note).edited:
                slot.digest = note.pixels
                return read_state(slot.origin, NO_PIXELS)
        return self.page(number).state

    def key(self, number: int) -> str:
        """Return what tells a page whose letters have been loaded from others, in any folder."""
        digest = self.digest(number)
        if self._keys.get(number, "").partition("~")[0] != digest:
            copies = sum(self.digest(earlier) == digest for earlier in range(number))
            keys = (f"{digest}~{n + 1}" if n else digest for n in count(copies))
            self._keys[number] = next(key for key in keys if key not in self._keys.values())
        return self._keys[number]

    def digest(self, number: int) -> str:
        """Return the digest of a page's scan, or "" for a scan that has not been opened."""
        slot = self._slots[number]
        if not slot.digest and isinstance(slot.origin, Path):
            note = intact_note(slot.origin)
            slot.digest = note.pixels if note else self.page(number).scan.digest
        return slot.digest

    def origin(self, number: int) -> Origin:
        """Return where a page comes from."""
        return self._slots[number].origin

    def is_saved_in(self, number: int, folder: Path) -> bool:
        """Whether a page is as its own folder has it, which is `folder` or one inside that."""
        slot, loaded = self._slots[number], self._loaded.get(number)
        if slot.set_aside or (loaded and loaded.attributes["state"] is not loaded.stored):
            return False
        return isinstance(slot.origin, Path) and folder in (slot.origin, slot.origin.parent)

    def note_saved(self, number: int, page: EditablePage, state: PageState) -> None:
        """Take the folder in which a page has just saved a state for its origin."""
        if page.folder and not isinstance(self._slots[number].origin, EditablePage):
            self._slots[number] = _Slot(page.folder)
            self._keep(number, page, state)

    def set_dropped_pages_aside(self) -> None:
        """Let go of what is left of the pages that nobody holds."""
        for number, (page, attributes, stored) in list(self._loaded.items()):
            if page() is None:
                if attributes["state"] is not stored or self._slots[number].set_aside:
                    folder = make_folder(Path(self._temporary.name) / str(number))
                    if attributes["state"] is not stored:
                        write_state(attributes["state"], folder, {})
                    saved = {name: attributes[name] for name in ("folder", "seen")}
                    self._slots[number] = replace(self._slots[number], set_aside=folder, **saved)
                self._on_dropped(number, attributes["state"])
                del self._loaded[number]

    @cached_property
    def _temporary(self) -> tempfile.TemporaryDirectory[str]:
        folder = tempfile.TemporaryDirectory(prefix="hnb-book-", ignore_cleanup_errors=True)
        weakref.finalize(self, folder.cleanup)
        return folder

    def _keep(self, number: int, page: EditablePage, stored: PageState | None) -> None:
        self._slots[number].digest = page.scan.digest
        self._loaded[number] = _Loaded(weakref.ref(page), vars(page), stored)

    def _load(self, slot: _Slot) -> EditablePage:
        origin = slot.origin
        assert not isinstance(origin, EditablePage)  # Its slot holds it, so it is never dropped.
        if isinstance(origin, PageSource):
            scan = PageScan(origin.read(), origin.path, origin.number)
        else:
            scan = find_scan(origin)
        if slot.set_aside is None:
            return open_results(origin, scan) if isinstance(origin, Path) else EditablePage(scan)
        page = EditablePage(scan, read_state(slot.set_aside, scan))
        page.folder, page.seen = slot.folder, slot.seen
        return page
