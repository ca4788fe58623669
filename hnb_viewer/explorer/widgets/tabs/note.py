"""The section in which the user writes a note, to be saved with the run."""

from qtpy.QtCore import QSignalBlocker
from qtpy.QtWidgets import QPlainTextEdit

from hnb_viewer.common.parts import tip
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import Panel


class NotePanel(Panel):
    """Each run has a note of its own."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self.text = QPlainTextEdit()
        self.text.setPlaceholderText("What have you found? Ctrl+S saves it with the run.")
        self.text.setToolTip(tip("Whoever opens the saved run sees this note, at this cycle"))
        self.text.setStyleSheet("QPlainTextEdit { border: 1px solid gray }")
        self.text.setFixedHeight(90)
        self.text.setTabChangesFocus(True)
        self.text.textChanged.connect(self._keep)
        self.add(self.text)

    def draw(self, moment: Moment) -> None:
        if self.text.toPlainText() != moment.run.user_note:
            with QSignalBlocker(self.text):
                self.text.setPlainText(moment.run.user_note)

    def _keep(self) -> None:
        if self.controller.run is not None:
            self.controller.run.user_note = self.text.toPlainText()
