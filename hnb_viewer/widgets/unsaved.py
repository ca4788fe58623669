"""What closing the explorer would lose, and the question whether to."""

from collections.abc import Callable

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QMessageBox, QWidget

from hnb_viewer.canvas.correction import CORRECTED
from hnb_viewer.canvas.scribbles import MARKS
from hnb_viewer.widgets.session import ViewerSession

_MOST_LISTED = 8


def unsaved_work(session: ViewerSession) -> list[str]:
    """Name what the user has made by hand, and no file holds."""
    work = [f"the run “{run.title}”" for run in session.controller.runs if run.unsaved]
    if (marks := session.letter_tool.scribbles.layers.get(MARKS)) is not None and marks.data.any():
        work.append("your scribbles on ink and paper")
    if session.correction.layers.get(CORRECTED) is not None:
        work.append("your corrected letter")
    return work


def ask_to_discard(window: QWidget, work: list[str], answered: Callable[[bool], None]) -> None:
    """Ask without blocking, and tell `answered` whether to discard."""
    lines = [f"• {name}" for name in work[:_MOST_LISTED]]
    lines += [f"and {len(work) - _MOST_LISTED} more"] * (len(work) > _MOST_LISTED)
    box = QMessageBox(window)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("Close the explorer?")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n".join(["Closing the explorer discards what is not saved:", "", *lines]))
    discard = box.addButton("Discard", QMessageBox.ButtonRole.DestructiveRole)
    box.setDefaultButton(box.addButton("Keep it open", QMessageBox.ButtonRole.RejectRole))
    box.finished.connect(lambda: answered(box.clickedButton() is discard))
    box.open()
