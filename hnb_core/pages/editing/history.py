"""The changes to a page that can be undone and redone."""

from typing import NamedTuple

from hnb_core.pages.editing.state import PageState

_UNDO_STEPS = 500


class Step(NamedTuple):
    """A change, named as in "deleting “e”", and the state that undoing or redoing it leads to."""

    name: str
    state: PageState


class History:
    """Two stacks of steps, each with the next one to take at its end."""

    def __init__(self) -> None:
        self._done: list[Step] = []
        self._undone: list[Step] = []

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
        self._done, self._undone = [*self._done[1 - _UNDO_STEPS :], Step(name, before)], []

    def undo(self, current: PageState) -> PageState:
        """Return the state before the last change, or `current` if there is none."""
        return _travel(current, self._done, self._undone)

    def redo(self, current: PageState) -> PageState:
        """Return the state after the last change that was undone, or else `current`."""
        return _travel(current, self._undone, self._done)


def _travel(current: PageState, source: list[Step], target: list[Step]) -> PageState:
    if not source:
        return current
    name, state = source.pop()
    target.append(Step(name, current))
    return state
