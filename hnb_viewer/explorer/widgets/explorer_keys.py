"""The Explorer's keys, each taken by the least intrusive means that can see it."""

from qtpy.QtGui import QKeySequence, QShortcut

from hnb_viewer.common.keys import Commands
from hnb_viewer.common.workspace import Workspace

_SAVE = "Ctrl+S"  # which napari's File menu would take
_SPEED_KEYS = ("<", ">")  # which napari's key maps cannot name
_ESCAPE = "Esc"  # which a Labels layer would take
_LECTURE_KEYS = ("F5", "PageDown", "PageUp")  # which a table or a field would take
_QT_NAMES = {"PageDown": "PgDown", "PageUp": "PgUp"}


class ExplorerKeys:
    """Gives the workspace its `actions`, and binds through Qt those that napari's maps miss."""

    def __init__(self, explorer: Workspace, actions: Commands) -> None:
        self._explorer, self._actions = explorer, actions
        mapped = {key: actions[key] for key in actions.keys() - {_SAVE, _ESCAPE, *_SPEED_KEYS}}
        explorer.use_keys(mapped, {_SAVE: actions[_SAVE]})
        self._shortcuts: dict[str, QShortcut] = {}

    def bind(self) -> None:
        """Let the keys that go through Qt work. Call `follow` next."""
        if (window := self._explorer.main_window()) is not None:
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
        while self._shortcuts:
            _, shortcut = self._shortcuts.popitem()
            shortcut.setEnabled(False)
            shortcut.deleteLater()
