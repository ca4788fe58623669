"""A book's pages, kept in step with its sorts.

The names of the sorts are the truth. They reach a page's letters at once if it is in memory, and
otherwise when it is next loaded or saved, so naming a sort takes no longer in a long book.
"""

import weakref
from collections.abc import Sequence
from functools import partial
from threading import RLock
from typing import overload

from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.books.history import SharedHistory, SortHistory
from hnb_core.pages.books.page_store import Origin, PageStore
from hnb_core.pages.sorts.catalogue import Catalogue
from hnb_core.pages.sorts.decisions import Decisions
from hnb_core.pages.sorts.index import SortIndex
from hnb_core.pages.sorts.naming import with_names
from hnb_core.pages.state import PageState
from hnb_core.support.progress import Cancel, Progress, tracked


class SortedPages(Sequence[EditablePage]):
    """The pages of a book. Hold `lock` to use `store` or `sorts`."""

    def __init__(self, origins: list[Origin], catalogue: Catalogue, decisions: Decisions) -> None:
        self.lock = RLock()
        self.sorts = SortIndex(catalogue, decisions)
        self.history = SortHistory(lambda: self.sorts.decisions, self._decide)
        self.store = PageStore(origins, self._take_last_state)
        self._indexed: dict[int, weakref.ref[PageState]] = {}  # the state that `sorts` describes
        for number, origin in enumerate(origins):
            if isinstance(origin, EditablePage):
                self[number]

    def __len__(self) -> int:
        """Return the number of pages."""
        return len(self.store)

    @overload
    def __getitem__(self, number: int) -> EditablePage: ...

    @overload
    def __getitem__(self, number: slice) -> list[EditablePage]: ...

    def __getitem__(self, number: int | slice) -> EditablePage | list[EditablePage]:
        """Return a page, loading it if need be."""
        if isinstance(number, slice):
            return [self[x] for x in range(len(self))[number]]
        if not -len(self) <= number < len(self):
            raise IndexError(f"there is no page {number}: the book has {len(self)}")
        number = int(number) % len(self)
        with self.lock:
            page = self.store.page(number)
            if getattr(page.history, "sorts", None) is not self.history:
                named = partial(self._with_names, number)
                page.history = SharedHistory(
                    page.history, self.history, lambda: self[number].state, named
                )
            self._name_letters(number, page)
            return page

    def refresh(self, progress: Progress | None = None, cancel: Cancel | None = None) -> SortIndex:
        """Take in the letters that are new or have changed, and return the index of them all."""
        unseen = [number for number in range(len(self)) if number not in self.sorts.pages]
        for number in tracked(unseen, progress, cancel):
            with self.lock:
                if (state := self.store.state(number)) is not None:
                    self._index(number, state)
        with self.lock:
            for number, state in self.store.loaded_states():
                self._index(number, state)
            self.sorts.sort_new_letters()
            self._decide(self.sorts.decisions)
            return self.sorts

    def letter_count(self, number: int) -> int:
        """Return the number of a page's letters, after taking in its changes."""
        with self.lock:
            states = dict(self.store.loaded_states())
            state = states.get(number) if number in self.sorts.pages else self.store.state(number)
            if state is not None:
                self._index(number, state)
            return len(self.sorts.pages[number].rows) if number in self.sorts.pages else 0

    def _decide(self, decisions: Decisions) -> None:
        with self.lock:
            self.sorts.decisions = decisions
            for number, _ in self.store.loaded_states():
                if (page := self.store.in_memory(number)) is not None:
                    self._name_letters(number, page)

    def _name_letters(self, number: int, page: EditablePage) -> None:
        named = self._with_names(number, state := page.state)
        if page.state is state:  # If another thread has edited it, the names come the next time.
            page.state = named

    def _with_names(self, number: int, state: PageState) -> PageState:
        with self.lock:
            if not self.sorts.catalogue.count:
                return state
            self._index(number, state)
            named = with_names(state, self.sorts.due_names(number))
            self._index(number, named)
            return named

    def _take_last_state(self, number: int, state: PageState) -> None:
        if state.letters or number in self.sorts.pages:
            self._index(number, state)

    def _index(self, number: int, state: PageState) -> None:
        if number not in self._indexed or self._indexed[number]() is not state:
            self.sorts.update(number, self.store.key(number), state)
            self._indexed[number] = weakref.ref(state)
