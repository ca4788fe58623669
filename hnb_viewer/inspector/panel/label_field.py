"""The field in which labels are typed. It holds the keyboard, so that no letter reaches napari."""

from collections.abc import Callable, Mapping
from typing import Any

from qtpy.QtCore import QEvent, Qt
from qtpy.QtGui import QKeySequence
from qtpy.QtWidgets import QLineEdit, QMenu, QToolButton

from hnb_viewer.widgets.parts import tip

# These keys edit the text while there is any, and are commands while the field is empty.
_EDITING_KEYS = ("Left", "Right", "Del", "Ctrl+Z", "Ctrl+Shift+Z", "Ctrl+Y", "Esc")
_RARE_LABELS = (
    *("ſ", "ß", "ꝛ", "æ", "œ", "⸗", "ſt", "ſi", "ſſ", "ſſi"),
    *("aͤ", "oͤ", "uͤ", "ä", "ö", "ü", "ů", "ā", "ē", "ō", "ū", "n̄", "ę", "é", "à"),
)


class LabelField(QLineEdit):
    """A line of text whose other keys run `commands`, named as Qt names them: "Ctrl+J"."""

    def __init__(self, commands: Mapping[str, Callable[[], object]]) -> None:
        super().__init__()
        self._commands = commands

    def take_text(self) -> str:
        """Return what has been typed, and clear the field."""
        text = self.text().strip()
        self.clear()
        return text

    def event(self, event: Any) -> bool:
        kind = event.type()
        if kind in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress):
            key = _name_of(event)
            if key in self._commands and not (self.text() and key in _EDITING_KEYS):
                event.accept()  # which also keeps napari's menus from taking it as a shortcut
                if kind == QEvent.Type.KeyPress:
                    self._commands[key]()
                return True
            if key == "Esc":
                self.clear()
                return True
        return super().event(event)


def rare_labels_button(field: QLineEdit) -> QToolButton:
    """Return a button whose menu types what most keyboards lack."""
    button, menu = QToolButton(), QMenu(field)
    button.setText("ſ…")
    button.setToolTip(tip("Type a character that your keyboard lacks"))
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    for label in _RARE_LABELS:
        menu.addAction(label)
    menu.triggered.connect(lambda action: field.insert(action.text()))
    button.setMenu(menu)
    return button


def _name_of(event: Any) -> str:
    modifiers, held = Qt.KeyboardModifier, event.modifiers()
    names = {"Ctrl": modifiers.ControlModifier, "Alt": modifiers.AltModifier}
    names["Shift"] = modifiers.ShiftModifier
    key = QKeySequence(event.key()).toString()
    key = {"Backtab": "Tab", "Enter": "Return"}.get(key, key)
    return "+".join([*(name for name, flag in names.items() if held & flag), key])
