"""Ask before something is replaced or removed."""

from collections.abc import Callable

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QMessageBox, QWidget


def question_box(parent: QWidget, text: str, verb: str) -> tuple[QMessageBox, Callable[[], bool]]:
    """Return a box that offers `verb` or Cancel, and a function that says if `verb` was chosen."""
    box = QMessageBox(parent)
    box.setWindowTitle("Page inspector")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    proceed = box.addButton(verb, QMessageBox.ButtonRole.DestructiveRole)
    box.setDefaultButton(box.addButton("Cancel", QMessageBox.ButtonRole.RejectRole))
    return box, lambda: box.clickedButton() is proceed


def ask(parent: QWidget, text: str, verb: str, go_ahead: Callable[[], object]) -> None:
    """Ask without blocking, and call `go_ahead` if the user chooses `verb`."""
    box, agreed = question_box(parent, text, verb)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.finished.connect(lambda: agreed() and go_ahead())
    box.open()
