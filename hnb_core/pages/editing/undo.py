"""The changes to a page, or to a book's sorts, that can be undone and redone."""

from collections import deque
from itertools import count
from typing import Generic, NamedTuple, TypeVar

State = TypeVar("State")

_MAX_PAGE_CHANGES = 500
_clock = count(1)  # All histories share it, so that a book's changes and its pages' have an order.


class Change(NamedTuple, Generic[State]):
    """A change, named as in "deleting “e”", and the state that undoing or redoing it leads to."""

    name: str
    time: int
    state: State


class UndoHistory(Generic[State]):
    """Two stacks of changes, each with the next one to take at its end."""

    def __init__(self, max_changes: int | None = _MAX_PAGE_CHANGES) -> None:
        self.done: deque[Change[State]] = deque(maxlen=max_changes)
        self.undone: deque[Change[State]] = deque()

    @property
    def to_undo(self) -> str:
        """The name of the change that would be undone, or "" if there is none."""
        return self.done[-1].name if self.done else ""

    @property
    def to_redo(self) -> str:
        """The name of the change that would be redone, or "" if there is none."""
        return self.undone[-1].name if self.undone else ""

    def record(self, name: str, before: State) -> None:
        """Note a change, after which nothing can be redone."""
        self.done.append(Change(name, next(_clock), before))
        self.undone.clear()

    def undo(self, current: State) -> State:
        """Return the state before the last change, or `current` if there is none."""
        return _move_one_change(current, self.done, self.undone)

    def redo(self, current: State) -> State:
        """Return the state after the last change that was undone, or else `current`."""
        return _move_one_change(current, self.undone, self.done)


def _move_one_change(
    current: State, source: deque[Change[State]], target: deque[Change[State]]
) -> State:
    if not source:
        return current
    name, time, state = source.pop()
    target.append(Change(name, time, current))
    return state
