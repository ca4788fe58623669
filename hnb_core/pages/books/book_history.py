"""The changes to a book's sorts that can be undone, in turn with those of each of its pages."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from hnb_core.pages.editing.undo import UndoHistory
from hnb_core.pages.sorts.decisions import Decisions
from hnb_core.pages.state import PageState

_clock = count(1)  # It orders the changes of a book and of its pages.


class _Step(NamedTuple):
    name: str
    time: int
    before: Decisions
    after: Decisions


class SortHistory:
    """Two stacks of changes to sorts. `apply` makes some decisions the current ones."""

    def __init__(self, apply: Callable[[Decisions], None]) -> None:
        self._apply = apply
        self.done: list[_Step] = []
        self.undone: list[_Step] = []

    @property
    def to_undo(self) -> str:
        """The name of the change that would be undone, or "" if there is none."""
        return self.done[-1].name if self.done else ""

    @property
    def to_redo(self) -> str:
        """The name of the change that would be redone, or "" if there is none."""
        return self.undone[-1].name if self.undone else ""

    def commit(self, name: str, before: Decisions, after: Decisions) -> None:
        """Make a change, if it is one, after which nothing can be redone."""
        if after != before:
            self.done.append(_Step(name, next(_clock), before, after))
            self.undone.clear()
            self._apply(after)

    def undo(self) -> bool:
        """Take back the last change, and say whether there was one."""
        if not self.done:
            return False
        self.undone.append(self.done.pop())
        self._apply(self.undone[-1].before)
        return True

    def redo(self) -> bool:
        """Make the last change that was undone again, and say whether there was one."""
        if not self.undone:
            return False
        self.done.append(self.undone.pop())
        self._apply(self.done[-1].after)
        return True


class SharedHistory(UndoHistory):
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
        own: UndoHistory,
        sorts: SortHistory,
        current: Callable[[], PageState],
        with_names: Callable[[PageState], PageState],
    ) -> None:
        self._own: UndoHistory = own._own if isinstance(own, SharedHistory) else own
        self.sorts, self._current, self._with_names = sorts, current, with_names
        self._done_times: list[int] = []
        self._undone_times: list[int] = []

    @property
    def to_undo(self) -> str:
        """The name of the change that would be undone, or "" if there is none."""
        return (self.sorts if self._undoes_sorts() else self._own).to_undo

    @property
    def to_redo(self) -> str:
        """The name of the change that would be redone, or "" if there is none."""
        return (self.sorts if self._redoes_sorts() else self._own).to_redo

    def record(self, name: str, before: PageState) -> None:
        """Note a change of the page, after which nothing can be redone."""
        self._own.record(name, before)
        self._done_times.append(next(_clock))
        self._undone_times.clear()
        self.sorts.undone.clear()

    def undo(self, current: PageState) -> PageState:
        """Return the state before the last change, or `current` if there is none."""
        if self._undoes_sorts() and self.sorts.undo():
            return replace(self._current())
        if not self._own.to_undo:
            return current
        self._undone_times.append(self._done_times.pop() if self._done_times else 0)
        return self._with_names(self._own.undo(current))

    def redo(self, current: PageState) -> PageState:
        """Return the state after the last change that was undone, or else `current`."""
        if self._redoes_sorts() and self.sorts.redo():
            return replace(self._current())
        if not self._own.to_redo:
            return current
        self._done_times.append(self._undone_times.pop() if self._undone_times else 0)
        return self._with_names(self._own.redo(current))

    def _undoes_sorts(self) -> bool:
        if not (self.sorts.done and self._own.to_undo):
            return bool(self.sorts.done)
        return self.sorts.done[-1].time > max(self._done_times[-1:], default=0)

    def _redoes_sorts(self) -> bool:
        if not (self.sorts.undone and self._own.to_redo):
            return bool(self.sorts.undone)
        return self.sorts.undone[-1].time < max(self._undone_times[-1:], default=0)
