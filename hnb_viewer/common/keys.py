"""Keys by name, and keys that are taken ahead of napari's menus."""

from collections.abc import Callable, Mapping
from typing import Any

from qtpy.QtCore import QEvent, QObject, Qt
from qtpy.QtGui import QKeySequence
from qtpy.QtWidgets import QPushButton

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


class MenuKeyFilter(QObject):
    """An event filter that runs `commands` for keys which are shortcuts of napari's menus.

    napari's key maps never see those keys.
    """

    def __init__(self, parent: QObject, commands: Commands) -> None:
        super().__init__(parent)
        self._commands = commands

    def eventFilter(self, watched: QObject, event: Any) -> bool:
        return run_command(self._commands, event)
