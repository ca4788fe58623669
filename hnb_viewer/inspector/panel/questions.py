"""Ask before something is replaced or removed."""

from collections.abc import Callable

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QMessageBox, QWidget


def ask(parent: QWidget, text: str, verb: str, go_ahead: Callable[[], object]) -> None:
    """Offer `verb` or Cancel without blocking, and call `go_ahead` if the user chooses `verb`."""
    box = QMessageBox(parent)
    box.setWindowTitle("Page inspector")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    proceed = box.addButton(verb, QMessageBox.ButtonRole.DestructiveRole)
    box.setDefaultButton(box.addButton("Cancel", QMessageBox.ButtonRole.RejectRole))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.finished.connect(lambda: box.clickedButton() is proceed and go_ahead())
    box.open()
