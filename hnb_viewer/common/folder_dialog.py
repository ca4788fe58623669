"""Ask for a folder that need not exist yet, which Qt's own dialog refuses."""

import os
from pathlib import Path

from qtpy.QtCore import Qt
from qtpy.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QGridLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QWidget,
)


class FolderDialog(QDialog):
    """A suggested path, which the user accepts, edits, or replaces by browsing."""

    def __init__(self, parent: QWidget, title: str, about: str, suggestion: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._base = suggestion.parent
        explanation, self.field, browse = QLabel(about), QLineEdit(), QPushButton("Browse…")
        explanation.setTextFormat(Qt.TextFormat.PlainText)
        explanation.setWordWrap(True)
        self.field.setMinimumWidth(420)
        self.field.setText(str(suggestion))
        self.field.setSelection(len(self.field.text()), -len(suggestion.name))
        browse.setAutoDefault(False)
        browse.clicked.connect(self._browse)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Save | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QGridLayout(self)
        layout.addWidget(explanation, 0, 0, 1, 2)
        layout.addWidget(self.field, 1, 0)
        layout.addWidget(browse, 1, 1)
        layout.addWidget(buttons, 2, 0, 1, 2)

    def folder(self) -> Path:
        """Return the path in the field. A bare name lies beside the suggestion."""
        return self._base / os.path.expanduser(self.field.text().strip())

    def _browse(self) -> None:
        if chosen := QFileDialog.getExistingDirectory(self, self.windowTitle(), str(self._base)):
            self.field.setText(chosen)
        self.field.setFocus()
