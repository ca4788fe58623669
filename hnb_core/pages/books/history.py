"""The changes to a book's sorts that can be undone, in turn with those of each of its pages."""

from collections.abc import Callable
from dataclasses import replace

from hnb_core.pages.editing.undo import UndoHistory
from hnb_core.pages.sorts.decisions import Decisions
from hnb_core.pages.state import PageState


class SortHistory(UndoHistory[Decisions]):
    """The changes to sorts. `current` returns the decisions, and `apply` replaces them."""

    def __init__(
        self, current: Callable[[], Decisions], apply: Callable[[Decisions], None]
    ) -> None:
        super().__init__(max_changes=None)
        self._current, self._apply = current, apply

    def commit(self, name: str, decisions: Decisions) -> None:
        """Make a change, if it is one, after which nothing can be redone."""
        if decisions != self._current():
            self.record(name, self._current())
            self._apply(decisions)

    def apply_undo(self) -> bool:
        """Take back the last change, and say whether there was one."""
        if possible := bool(self.done):
            self._apply(self.undo(self._current()))
        return possible

    def apply_redo(self) -> bool:
        """Make the last change that was undone again, and say whether there was one."""
        if possible := bool(self.undone):
            self._apply(self.redo(self._current()))
        return possible


class SharedHistory(UndoHistory[PageState]):
    """The history of a book's page. It undoes the later of the page's change and the sorts'.

    Parameters
    ----------
    own, sorts
        The page's history so far, and the book's.
    current
        Returns the page's state.
    with_names
        Returns a state of the page with the names that the sorts have now.
    """

    def __init__(
        self,
        own: UndoHistory[PageState],
        sorts: SortHistory,
        current: Callable[[], PageState],
        with_names: Callable[[PageState], PageState],
    ) -> None:
        self.done, self.undone = own.done, own.undone
        self.sorts, self._current, self._with_names = sorts, current, with_names

    @property
    def to_undo(self) -> str:
        """The name of the change that would be undone, or "" if there is none."""
        return self.sorts.to_undo if self._undoes_sorts() else super().to_undo

    @property
    def to_redo(self) -> str:
        """The name of the change that would be redone, or "" if there is none."""
        return self.sorts.to_redo if self._redoes_sorts() else super().to_redo

    def record(self, name: str, before: PageState) -> None:
        """Note a change of the page, after which nothing can be redone."""
        super().record(name, before)
        self.sorts.undone.clear()

    def undo(self, current: PageState) -> PageState:
        """Return the state before the last change, or `current` if there is none."""
        if self._undoes_sorts() and self.sorts.apply_undo():
            return replace(self._current())
        return self._with_names(super().undo(current)) if self.done else current

    def redo(self, current: PageState) -> PageState:
        """Return the state after the last change that was undone, or else `current`."""
        if self._redoes_sorts() and self.sorts.apply_redo():
            return replace(self._current())
        return self._with_names(super().redo(current)) if self.undone else current

    def _undoes_sorts(self) -> bool:
        if self.sorts.done and self.done:
            return self.sorts.done[-1].time > self.done[-1].time
        return bool(self.sorts.done)

    def _redoes_sorts(self) -> bool:
        if self.sorts.undone and self.undone:
            return self.sorts.undone[-1].time < self.undone[-1].time
        return bool(self.sorts.undone)
