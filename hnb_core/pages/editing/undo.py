"""The changes to a page that can be undone and redone."""

from typing import NamedTuple

from hnb_core.pages.state import PageState

_MAX_UNDO_STEPS = 500


class Change(NamedTuple):
    """A change, named as in "deleting “e”", and the state that undoing or redoing it leads to."""

    name: str
    state: PageState


class UndoHistory:
    """Two stacks of changes, each with the next one to take at its end."""

    def __init__(self) -> None:
        self._done: list[Change] = []
        self._undone: list[Change] = []

    @property
    def to_undo(self) -> str:
        """The name of the change that would be undone, or "" if there is none."""
        return self._done[-1].name if self._done else ""

    @property
    def to_redo(self) -> str:
        """The name of the change that would be redone, or "" if there is none."""
        return self._undone[-1].name if self._undone else ""

    def record(self, name: str, before: PageState) -> None:
        """Note a change, after which nothing can be redone."""
        self._done, self._undone = [*self._done[1 - _MAX_UNDO_STEPS :], Change(name, before)], []

    def undo(self, current: PageState) -> PageState:
        """Return the state before the last change, or `current` if there is none."""
        return _move_one_change(current, self._done, self._undone)

    def redo(self, current: PageState) -> PageState:
        """Return the state after the last change that was undone, or else `current`."""
        return _move_one_change(current, self._undone, self._done)


def _move_one_change(current: PageState, source: list[Change], target: list[Change]) -> PageState:
    if not source:
        return current
    name, state = source.pop()
    target.append(Change(name, current))
    return state
