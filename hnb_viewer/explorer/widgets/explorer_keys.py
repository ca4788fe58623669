"""The Explorer's keys."""

from collections.abc import Callable, Mapping
from functools import partial

from qtpy.QtGui import QKeySequence, QShortcut

from hnb_viewer.common.bindings import KeyBindings
from hnb_viewer.common.workspace import Workspace
from hnb_viewer.explorer.widgets.lesson.pane import LessonPane
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.transport import Transport

# In a lesson or a presentation, these are taken even from a table or a field.
_LECTURE_KEYS = ("F5", "PageDown", "PageUp")
_QT_NAMES = {"PageDown": "PgDown", "PageUp": "PgUp"}


class ExplorerKeys:
    """The keys that move through a run or a lesson, and some `others`, which include F5."""

    def __init__(
        self,
        explorer: Workspace,
        link: ControllerLink,
        transport: Transport,
        lesson: LessonPane,
        others: Mapping[str, Callable[[], object]],
    ) -> None:
        self._explorer, self._transport, self._lesson = explorer, transport, lesson
        self._controller, self._teacher = link.controller, link.teacher
        moves = {
            "J": link.act(link.controller.next_breakpoint),
            "G": link.act(link.controller.previous_breakpoint),
            "PageDown": link.act(self._turn, 1),
            "PageUp": link.act(self._turn, -1),
        }
        self._actions = {**transport.keys, **moves, **others}
        self._bindings = KeyBindings(explorer.viewer, self._actions)
        self._shortcuts: dict[str, QShortcut] = {}
        bindings = self._bindings
        explorer.destroyed.connect(lambda: bindings.unbind())  # as when the viewer is closed

    def bind(self) -> None:
        """Let the keys work. napari's key maps cannot name < and >, so those two go through Qt."""
        self._bindings.bind()
        if (window := self._explorer.main_window()) is not None:
            actions = {key: self._actions[key] for key in _LECTURE_KEYS}
            actions["Esc"] = actions["F5"]
            for key, by in (("<", -1), (">", 1)):
                actions[key] = partial(self._transport.shift_speed, by)
            for key, action in actions.items():
                self._shortcuts[key] = QShortcut(QKeySequence(_QT_NAMES.get(key, key)), window)
                self._shortcuts[key].activated.connect(action)
            self.follow(presenting=False)

    def follow(self, presenting: bool) -> None:
        """Take the keys of a lesson or a presentation while there is one. Esc ends the latter."""
        lecturing = presenting or self._teacher.lesson is not None
        wanted = dict.fromkeys(_LECTURE_KEYS, lecturing) | {"Esc": presenting}
        for key, shortcut in self._shortcuts.items():
            shortcut.setEnabled(wanted.get(key, True))

    def unbind(self) -> None:
        """Give the keys back."""
        self._bindings.unbind()
        while self._shortcuts:
            _, shortcut = self._shortcuts.popitem()
            shortcut.setEnabled(False)
            shortcut.deleteLater()

    def _turn(self, direction: int) -> None:
        """Follow a clicker: through the lesson if there is one, and otherwise through the run."""
        if self._teacher.lesson is not None or self._teacher.preparing:
            self._lesson.turn(direction)
        elif direction > 0:
            self._controller.step()
        else:
            self._controller.step_back()
