"""The field in which labels are typed. It holds the keyboard, so that no letter reaches napari."""

import unicodedata
from functools import partial
from typing import Any

from qtpy.QtCore import QPoint, Qt
from qtpy.QtWidgets import (
    QDockWidget,
    QGridLayout,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QToolButton,
    QWidget,
    QWidgetAction,
)

from hnb_core.pages.editing.corrections import checked_label
from hnb_core.support.errors import InputError
from hnb_viewer.common.keys import KEY_EVENTS, Commands, key_name, run_command
from hnb_viewer.common.parts import button, row, tip
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.panel.shared import READING_STYLE
from hnb_viewer.inspector.session import InspectorSession

# These keys edit the text while there is any, and are commands while the field is empty.
_EDITING_KEYS = ("Left", "Right", "Del", "Ctrl+Z", "Ctrl+Shift+Z", "Ctrl+Y", "Esc")
_RARE_LABELS = (
    *("ſ", "ß", "ꝛ", "æ", "œ", "⸗", "ſt", "ſi", "ſſ", "ſſi"),
    *("aͤ", "oͤ", "uͤ", "ä", "ö", "ü", "ů", "ā", "ē", "ō", "ū", "n̄", "ę", "é", "à"),
    *"ãẽĩõũ⁊ꝑꝓꝗꝯꝰ¶",
    *"αβγδεζηθικλμνξοπρσςτυφχψωΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ",
    *"\u0313\u0314\u0301\u0300\u0342\u0345\u0308\u0303",  # marks that join the letter before them
)
_RARE_COLUMNS = 12


class LabelField(QLineEdit):
    """A line of text whose other keys run `commands`, named as Qt names them: "Ctrl+J"."""

    def __init__(self, commands: Commands) -> None:
        super().__init__()
        self._commands = commands
        self.setStyleSheet(f"QLineEdit {{ {READING_STYLE} }}")

    def take_label(self, session: InspectorSession, has_target: bool) -> str | None:
        """Return what has been typed, and clear the field.

        A label that is refused, or has no letter to go to, stays there, and None is returned.
        """
        text = self.text().strip()
        try:
            if not has_target:
                raise InputError("select a letter first")
            if text:
                checked_label(text)
        except InputError as error:
            session.say_error(str(error))
            self.selectAll()
            return None
        self.clear()
        return text

    def event(self, event: Any) -> bool:
        if event.type() in KEY_EVENTS:
            key = key_name(event)
            if not (self.text() and key in _EDITING_KEYS) and run_command(self._commands, event):
                return True
            if key == "Esc":
                self.clear()
                return True
        return super().event(event)


class LabelRow(QWidget):
    """The label field of the selected letter, with its buttons."""

    def __init__(self, session: InspectorSession, commands: Commands) -> None:
        super().__init__()
        self._session = session
        self.field = LabelField({**commands, "Return": self.accept})
        self.field.setPlaceholderText("Type a label, then Enter")
        self.field.setToolTip(tip("Enter alone confirms the reading. ← and → move on."))
        self.confirm = button(
            "Confirm", "Accept the typed label, or the reading (Enter)", self.accept
        )
        row(self.field, rare_labels_button(self.field), self.confirm, box=self)
        session.changed.connect(self._enable)
        self._enable()

    def accept(self) -> None:
        """Give the selected letter the typed label, or confirm the one that it has."""
        session = self._session
        has_letter = self.confirm.isEnabled() or bool(session.awaited)  # One may be on its way.
        if (label := self.field.take_label(session, has_letter)) is not None:
            session.edit(Inspection.accept, label)

    def _enable(self) -> None:
        snapshot = self._session.snapshot
        self.confirm.setEnabled(snapshot is not None and snapshot.box is not None)


class _MenuBeside(QMenu):
    """It opens beside its parent's dock, where it covers nothing of what is being labelled."""

    def showEvent(self, event: Any) -> None:
        dock = self.parentWidget()
        while not (isinstance(dock, QDockWidget) or dock.isWindow()):
            dock = dock.parentWidget()
        left, screen = dock.mapToGlobal(QPoint()).x(), dock.screen().availableGeometry()
        fits_left = left - self.width() >= screen.left()
        right = min(left + dock.width(), screen.right() - self.width())
        self.move(left - self.width() if fits_left else right, self.y())


def rare_labels_button(field: QLineEdit | QPlainTextEdit) -> QToolButton:
    """Return a button whose menu types what most keyboards lack."""
    insert = field.insert if isinstance(field, QLineEdit) else field.insertPlainText
    opener, menu, grid = QToolButton(), _MenuBeside(field), QGridLayout(keypad := QWidget())
    opener.setText("ſßæ")
    opener.setStyleSheet(f"QToolButton {{ {READING_STYLE} }} ::menu-indicator {{ image: none }}")
    opener.setToolTip(tip("Type a character that your keyboard lacks"))
    opener.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    opener.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    opener.setMenu(menu)
    grid.setSpacing(2)
    keypad.setStyleSheet(f"QPushButton {{ {READING_STYLE} font-size: 14pt }}")
    for place, label in enumerate(_RARE_LABELS):
        shown = "◌" * bool(unicodedata.combining(label[0])) + label
        key = button(shown, f"Type {shown}", partial(insert, label))
        key.clicked.connect(lambda: field.setFocus())
        key.setFixedSize(36, 34)
        key.clicked.connect(menu.close)
        grid.addWidget(key, *divmod(place, _RARE_COLUMNS))
    holder = QWidgetAction(menu)
    holder.setDefaultWidget(keypad)
    menu.addAction(holder)
    return opener
