"""The Explorer's keys, each taken by the least intrusive means that can see it."""

from collections.abc import Callable

from qtpy.QtCore import QObject
from qtpy.QtGui import QKeySequence, QShortcut
from qtpy.QtWidgets import QApplication, QDockWidget

from hnb_viewer.common.bindings import KeyBindings
from hnb_viewer.common.keys import Commands, MenuKeyFilter
from hnb_viewer.common.workspace import Workspace

_SAVE = "Ctrl+S"  # which napari's File menu would take
_SPEED_KEYS = ("<", ">")  # which napari's key maps cannot name
_ESCAPE = "Esc"  # which a Labels layer would take
_LECTURE_KEYS = ("F5", "PageDown", "PageUp")  # which a table or a field would take
_QT_NAMES = {"PageDown": "PgDown", "PageUp": "PgUp"}


class ExplorerKeys(QObject):
    """Binds `actions` in napari's key maps, and those that the maps would miss through Qt."""

    def __init__(self, explorer: Workspace, actions: Commands) -> None:
        super().__init__(explorer)
        self._explorer, self._actions = explorer, actions
        mapped = {key: actions[key] for key in actions.keys() - {_SAVE, _ESCAPE, *_SPEED_KEYS}}
        self._bindings = bindings = KeyBindings(explorer.viewer, mapped)
        self._shortcuts: dict[str, QShortcut] = {}
        self._menu_keys: dict[str, Callable[[], object]] = {}  # empty while the keys are unbound
        self._menu_filter = MenuKeyFilter(self, self._menu_keys)
        QApplication.instance().focusChanged.connect(self._follow_focus)
        explorer.destroyed.connect(lambda: bindings.unbind())  # as when the viewer is closed

    def bind(self) -> None:
        """Let the keys work. Call `follow` next."""
        self._bindings.bind()
        self._menu_keys[_SAVE] = self._actions[_SAVE]
        if (window := self._explorer.main_window()) is not None:
            window.installEventFilter(self._menu_filter)  # for when nothing has the focus
            self._follow_focus()
            for key in (*_SPEED_KEYS, _ESCAPE, *_LECTURE_KEYS):
                self._shortcuts[key] = QShortcut(QKeySequence(_QT_NAMES.get(key, key)), window)
                self._shortcuts[key].activated.connect(self._actions[key])

    def follow(self, lecturing: bool, escapable: bool) -> None:
        """Take a lecture's keys from every widget during one, and Esc while it has a use."""
        wanted = dict.fromkeys(_LECTURE_KEYS, lecturing) | {_ESCAPE: escapable}
        for key, shortcut in self._shortcuts.items():
            shortcut.setEnabled(wanted.get(key, True))

    def unbind(self) -> None:
        """Give the keys back."""
        self._bindings.unbind()
        self._menu_keys.clear()
        while self._shortcuts:
            _, shortcut = self._shortcuts.popitem()
            shortcut.setEnabled(False)
            shortcut.deleteLater()

    def _follow_focus(self) -> None:
        """Watch whatever has the keyboard in napari's window or a floating dock, but no dialog."""
        if self._menu_keys and (focus := QApplication.focusWidget()) is not None:
            top = focus.window()
            window = top.parent() if isinstance(top, QDockWidget) else top
            if window is self._explorer.main_window():
                focus.installEventFilter(self._menu_filter)
