"""Keys by name, and keys that are taken ahead of napari's menus."""

from collections.abc import Callable, Mapping
from typing import Any

from qtpy.QtCore import QEvent, QObject, Qt
from qtpy.QtGui import QKeySequence
from qtpy.QtWidgets import QApplication, QDockWidget, QMainWindow, QPushButton

from hnb_viewer.common.parts import button

Commands = Mapping[str, Callable[[], object]]  # by the name of a key
KEY_EVENTS = (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress)


def key_name(event: Any) -> str:
    """Name the key of an event as Qt does: "Ctrl+J"."""
    modifiers, held = Qt.KeyboardModifier, event.modifiers()
    names = {"Ctrl": modifiers.ControlModifier, "Alt": modifiers.AltModifier}
    names["Shift"] = modifiers.ShiftModifier
    key = QKeySequence(event.key()).toString()
    key = {"Backtab": "Tab", "Enter": "Return"}.get(key, key)
    return "+".join([*(name for name, flag in names.items() if held & flag), key])


def key_button(commands: Commands, text: str, about: str, key: str) -> QPushButton:
    """Return a button that does what a key does, and names it in its tooltip."""
    return button(text, f"{about} ({key})", commands[key])


def run_command(commands: Commands, event: Any) -> bool:
    """Take an event if it is for one of the `commands`' keys, and say whether it was."""
    if event.type() not in KEY_EVENTS or (command := commands.get(key_name(event))) is None:
        return False
    event.accept()  # which also keeps napari's menus from taking it as a shortcut
    if event.type() == QEvent.Type.KeyPress:
        command()
    return True


class MenuKeys(QObject):
    """Runs `commands` for keys that are shortcuts of napari's menus, which its key maps never see.

    They are taken from anywhere in napari's window or a floating dock, but not from a dialog.
    `window` returns that window, or None while they are to be left to napari.
    """

    def __init__(
        self, parent: QObject, commands: Commands, window: Callable[[], QMainWindow | None]
    ) -> None:
        super().__init__(parent)
        self._commands, self._window = commands, window
        QApplication.instance().focusChanged.connect(self.follow_focus)

    def follow_focus(self) -> None:
        """Watch whatever has the keyboard. If nothing has, keys go to the window itself."""
        if (window := self._window()) is None:
            return
        window.installEventFilter(self)
        if (focus := QApplication.focusWidget()) is not None:
            top = focus.window()
            if (top.parent() if isinstance(top, QDockWidget) else top) is window:
                focus.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: Any) -> bool:
        is_wanted = event.type() in KEY_EVENTS and self._window() is not None
        return is_wanted and run_command(self._commands, event)
