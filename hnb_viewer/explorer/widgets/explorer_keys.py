"""The Explorer's keys."""

from collections.abc import Callable, Mapping
from functools import partial

from qtpy.QtGui import QKeySequence, QShortcut

from hnb_viewer.common.bindings import KeyBindings
from hnb_viewer.common.workspace import Workspace
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.transport import Transport


class ExplorerKeys:
    """The keys that move through a run or a lesson, and some `others`."""

    def __init__(
        self,
        explorer: Workspace,
        link: ControllerLink,
        transport: Transport,
        others: Mapping[str, Callable[[], object]],
    ) -> None:
        self._explorer, self._transport = explorer, transport
        self._controller, self._teacher = link.controller, link.teacher
        moves = {
            "J": link.act(link.controller.next_breakpoint),
            "G": link.act(link.controller.previous_breakpoint),
            "PageDown": link.act(self._turn, 1),
            "PageUp": link.act(self._turn, -1),
        }
        self._bindings = KeyBindings(explorer.viewer, {**transport.keys, **moves, **others})
        self._shortcuts: list[QShortcut] = []
        bindings = self._bindings
        explorer.destroyed.connect(lambda: bindings.unbind())  # as when the viewer is closed

    def bind(self) -> None:
        """Let the keys work. napari's key maps cannot name < and >, so those two go through Qt."""
        self._bindings.bind()
        if (window := self._explorer.main_window()) is not None:
            for key, by in (("<", -1), (">", 1)):
                self._shortcuts.append(QShortcut(QKeySequence(key), window))
                self._shortcuts[-1].activated.connect(partial(self._transport.shift_speed, by))

    def unbind(self) -> None:
        """Give the keys back."""
        self._bindings.unbind()
        while self._shortcuts:
            shortcut = self._shortcuts.pop()
            shortcut.setEnabled(False)
            shortcut.deleteLater()

    def _turn(self, direction: int) -> None:
        """Follow a clicker: through the lesson if there is one, and otherwise through the run."""
        if self._teacher.position is not None:
            self._teacher.turn(direction)
        elif direction > 0:
            self._controller.step()
        else:
            self._controller.step_back()
