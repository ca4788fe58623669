"""The fields for the tag and the note of the selected sorts or impressions."""

from collections.abc import Callable

from qtpy.QtCore import Signal
from qtpy.QtWidgets import QLineEdit, QWidget

from hnb_core.pages.sorts.decisions import Note
from hnb_viewer.common.parts import row, tip

Writer = Callable[[dict[str, str]], None]


class NoteRow(QWidget):
    """What is typed goes to whatever was selected when the typing began."""

    finished = Signal()  # Enter was pressed

    def __init__(self) -> None:
        super().__init__()
        self.tag, self.note = QLineEdit(), QLineEdit()
        self._fields = {"tag": self.tag, "note": self.note}
        self._write: Writer | None = None
        self.tag.setFixedWidth(100)
        self.tag.setPlaceholderText("Tag (Ctrl+T)")
        self.note.setPlaceholderText("Note, such as “broken arm”")
        for field in self._fields.values():
            field.setToolTip(tip("For what is selected. It changes no reading"))
            field.editingFinished.connect(self.commit)
            field.returnPressed.connect(self.finished)
        row(self.tag, self.note, box=self)

    @property
    def is_typed_in(self) -> bool:
        return any(field.isModified() for field in self._fields.values())

    def offer(self, note: Note, write: Writer | None) -> None:
        """Show a note, unless the user is typing one. `write` is given the fields that change."""
        if not self.is_typed_in:
            self._write = write
            for field, text in zip(self._fields.values(), note, strict=True):
                if field.text() != text:
                    field.setText(text)
                    field.setCursorPosition(0)
            self.setEnabled(write is not None)

    def start(self) -> None:
        self.tag.setFocus()
        self.tag.selectAll()

    def commit(self) -> None:
        """Hand over what has been typed."""
        changes = {name: x.text() for name, x in self._fields.items() if x.isModified()}
        for field in self._fields.values():
            field.setModified(False)
        if changes and self._write is not None:
            self._write(changes)
