"""The bottom of the panel: what the tints mean, the latest message, and the progress of a job."""

import time
from collections import Counter

from qtpy.QtWidgets import QLabel, QProgressBar, QWidget

from hnb_viewer.inspector.panel.letter_tab import swatches
from hnb_viewer.inspector.pictures import TINT_COLOURS, Tint, tint_of
from hnb_viewer.inspector.session import NO_PAGE, InspectorSession
from hnb_viewer.widgets.parts import SteadyLabel, button, column, row, tip
from hnb_viewer.widgets.workspace import theme_of

_LONG = 0.5  # seconds, after which a job gets a progress bar
_COUNTED = (Tint.SURE, Tint.UNSURE, Tint.DOUBTFUL, Tint.CONFIRMED)


class Footer(QWidget):
    def __init__(self, session: InspectorSession) -> None:
        super().__init__()
        self._session, self._error = session, False
        self.legend, self.message, self.bar = QLabel(), SteadyLabel(2, NO_PAGE), QProgressBar()
        self.legend.setWordWrap(True)
        self.legend.setToolTip(tip("The tints on the page. Unread ink belongs to no letter"))
        self.stop = button("Stop", "Stop reading", session.stop)
        self._progress = row(self.bar, self.stop)
        policy = self._progress.sizePolicy()
        policy.setRetainSizeWhenHidden(True)  # or the buttons above it would move
        self._progress.setSizePolicy(policy)
        self._progress.hide()
        column(self.legend, self.message, self._progress, box=self)
        session.said.connect(self._say)
        session.changed.connect(self._show_counts)
        session.jobs.changed.connect(self._show_progress)
        self._show_counts()

    def restyle(self) -> None:
        """Take the colours of the viewer's theme."""
        theme = theme_of(self._session.viewer)
        self.message.setStyleSheet(f"color: {theme.warning if self._error else theme.text}")

    def _say(self, text: str, error: bool) -> None:
        self.message.setText(text)
        self.message.setToolTip(tip(text))
        if error != self._error:
            self._error = error
            self.restyle()

    def _show_counts(self) -> None:
        snapshot = self._session.snapshot
        counts = Counter(map(tint_of, snapshot.state.letters if snapshot else ()))
        names = {f"{counts[x]:,}&nbsp;{x.name.lower()}": TINT_COLOURS[x] for x in _COUNTED}
        self.legend.setText(swatches(names | {"unread ink": TINT_COLOURS[Tint.UNREAD]}))

    def _show_progress(self) -> None:
        now = time.monotonic()
        jobs = [job for job in self._session.jobs.pending if now - job.started > _LONG]
        self._progress.setVisible(bool(jobs))
        if jobs:
            job = max(jobs, key=lambda job: job.share is not None)
            self.bar.setValue(round(100 * (job.share or 0)))
            self.bar.setFormat(job.description.replace("%", "％") + " %p%" * bool(job.share))
