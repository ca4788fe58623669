"""The bottom of the panel: what the tints mean, the latest message, and the progress of a job."""

import time
from collections import Counter
from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QLabel, QProgressBar, QSizePolicy, QWidget

from hnb_viewer.common.parts import button, column, height_of_lines, label, row, tip
from hnb_viewer.common.workspace import theme_of
from hnb_viewer.inspector.panel.shared import swatches
from hnb_viewer.inspector.pictures import LEFT_OUT_COLOUR, TINT_COLOURS, Tint, tint_of
from hnb_viewer.inspector.session import NO_PAGE, InspectorSession

_BAR_AFTER_SECONDS = 0.5  # A shorter job gets no progress bar, which would only flicker.
_LEGEND_LINES, _MESSAGE_LINES = 2, 3
_COUNTED = (Tint.SURE, Tint.UNSURE, Tint.DOUBTFUL, Tint.CONFIRMED)


class Footer(QWidget):
    """Its height is fixed, so that no button above it moves.

    The legend gives way to the progress of a job, and to a message that needs its room.
    """

    def __init__(self, session: InspectorSession) -> None:
        super().__init__()
        self._session, self._error = session, False
        self.legend, self.message, self.bar = QLabel(), label(NO_PAGE), QProgressBar()
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.legend.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.stop = button("Stop", "Stop the work in the background", session.stop)
        self._progress = row(self.bar, self.stop)
        self._progress.hide()
        column(self.legend, self._progress, self.message, box=self)
        self.layout().setStretchFactor(self.message, 1)
        session.said.connect(self._say)
        session.changed.connect(self._show_counts)
        session.jobs.changed.connect(self._show_progress)
        self._show_counts()

    def restyle(self) -> None:
        """Take the colours of the viewer's theme."""
        theme = theme_of(self._session.viewer)
        self.message.setStyleSheet(f"color: {theme.warning if self._error else theme.text}")

    def showEvent(self, event: Any) -> None:
        self.message.ensurePolished()
        heights = (height_of_lines(self.message, n) for n in (_LEGEND_LINES, _MESSAGE_LINES))
        self.setFixedHeight(sum(heights) + self.layout().spacing())

    def _say(self, text: str, error: bool) -> None:
        self.message.setText(text)
        if error != self._error:
            self._error = error
            self.restyle()
        self._make_room()

    def _make_room(self) -> None:
        room = height_of_lines(self.message, _MESSAGE_LINES)
        is_long = self.message.heightForWidth(self.width()) > room
        self.message.setToolTip(tip(self.message.text()) if is_long else "")  # else its terms show
        self.legend.setVisible(self._progress.isHidden() and not is_long)

    def _show_counts(self) -> None:
        snapshot = self._session.snapshot
        counts = Counter(map(tint_of, snapshot.state.letters if snapshot else ()))
        entries = [(f"{counts[x]:,} {x.name.lower()}", TINT_COLOURS[x]) for x in _COUNTED]
        entries.append(("unread ink", TINT_COLOURS[Tint.UNREAD]))
        if snapshot is not None and snapshot.left_out is not None:
            entries.append(("left out", LEFT_OUT_COLOUR))
        self.legend.setText(f"{swatches(dict(entries[:3]))}<br>{swatches(dict(entries[3:]))}")

    def _show_progress(self) -> None:
        now = time.monotonic()
        jobs = [job for job in self._session.jobs.pending if now - job.started > _BAR_AFTER_SECONDS]
        if self._progress.isHidden() == bool(jobs):
            self._progress.setVisible(bool(jobs))
            self._make_room()
        if jobs:
            job = max(jobs, key=lambda job: job.share is not None)
            self.bar.setValue(job.percent or 0)
            self.bar.setFormat(job.status.replace("%", "％") + " · %p%" * bool(job.percent))
