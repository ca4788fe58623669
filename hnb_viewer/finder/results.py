"""The last step of the panel: search, and list what was found."""

import math

from qtpy.QtCore import Qt, Signal
from qtpy.QtWidgets import (
    QDoubleSpinBox,
    QHeaderView,
    QPlainTextEdit,
    QSizePolicy,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from hnb_core.finding.rounds import Found, Hit, find_all, find_best
from hnb_core.problems.base import pose_value
from hnb_core.problems.fit import POOR_FIT
from hnb_core.support.wording import counted
from hnb_viewer.common import parts
from hnb_viewer.common.messages import Kind, Message, sentence
from hnb_viewer.common.parts import button, column, label, row, tip
from hnb_viewer.common.style import number
from hnb_viewer.common.workspace import theme_of
from hnb_viewer.explorer.widgets.tables import tidy_table
from hnb_viewer.finder.overlay import numbered
from hnb_viewer.finder.session import FinderSession
from hnb_viewer.finder.steps import heading

_HEADER = ("#", "class", "centre", "size", "angle", "evidence", "fit")
_MESSAGE_LINES = 4  # A longer message scrolls, so that the table stays in place.


class ResultsStep(QWidget):
    """Step 4."""

    result_clicked = Signal(object)  # with its Hit
    watch_asked = Signal()  # for the search of the present choices

    def __init__(self, session: FinderSession) -> None:
        super().__init__()
        self._session, self._message = session, Message()
        self._listed: list[tuple[str, Hit]] = []
        self.all = button("Find all", "Find and segment every occurrence", self._find_all)
        self.best = button("Find the best", "Prove the one best place", self._find_best)
        self.stop = button("Stop", "Stop the work in the background", session.stop)
        self.least_fit = QDoubleSpinBox()
        self.least_fit.setToolTip(tip("Find all passes over a shape that fits worse"))
        self.least_fit.setRange(0, 1)
        self.least_fit.setSingleStep(0.05)
        self.least_fit.setValue(POOR_FIT)
        self.watch = button(
            "Step through", "Open the search in the Explorer, at cycle 0", self.watch_asked.emit
        )
        self.save = button("Save…", "Write labels.tif and found.csv into a folder", self._save)
        self.text = QPlainTextEdit()
        self.text.setReadOnly(True)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table = QTableWidget(0, len(_HEADER))
        tidy_table(self.table)
        self.table.setHorizontalHeaderLabels(_HEADER)
        self.table.setToolTip(tip("Click a result to step through its search"))
        self.table.setMinimumHeight(90)
        self.table.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        header = self.table.horizontalHeader()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(_HEADER.index("class"), QHeaderView.ResizeMode.Stretch)
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # to keep an example's number
        for signal in (self.table.clicked, self.table.activated):
            signal.connect(lambda index: self.result_clicked.emit(self._listed[index.row()][1]))
        column(
            row(heading("4  Search"), self.all, self.best, self.stop),
            row(label("least fit", wrap=False), self.least_fit, self.watch, self.save),
            self.text,
            self.table,
            box=self,
        )
        self.layout().setStretchFactor(self.table, 1)
        session.changed.connect(self._update)
        session.jobs.changed.connect(self._write)
        session.said.connect(self._show_message)

    def select(self, hit: Hit) -> None:
        """Mark a result's row."""
        self.table.selectRow([listed for _, listed in self._listed].index(hit))

    def _find_all(self) -> None:
        fit = self.least_fit.value()
        self._session.find(
            lambda problem, job: find_all(
                problem, fit, progress=job.count, cancel=lambda: job.cancelled
            )
        )

    def _find_best(self) -> None:
        self._session.find(lambda problem, job: find_best(problem, cancel=lambda: job.cancelled))

    def _save(self) -> None:
        about = "labels.tif and found.csv go into this folder."
        for folder in parts.ask_paths(self, "Save the results", "new folder", about, "found"):
            self._session.save(folder)

    def _show_message(self, message: Message) -> None:
        """The notes on a job follow its error, and must not replace it."""
        if self._message.kind is Kind.ERROR and message.text and message.kind is Kind.NOTE:
            message = Message(f"{sentence(self._message.text)} {message.text}", Kind.ERROR)
        self._message = message
        self._write()

    def _update(self) -> None:
        found = self._session.found
        self.save.setEnabled(found is not None)
        self.watch.setEnabled(self._session.plan.size is not None)
        if (listed := numbered(found) if found else []) != self._listed:
            self._listed = listed
            self.table.setRowCount(0)  # which drops the selection, and scrolls to the top
            self.table.setRowCount(len(listed))
            for place, (mark, hit) in enumerate(listed):
                passed_over = "Passed over for its poor fit. " * (mark == "×")
                about = f"{hit.label}. {passed_over}{hit.caveat}"
                for across, text in enumerate((mark, *_cells(hit))):
                    self.table.setItem(place, across, item := QTableWidgetItem(text))
                    item.setToolTip(tip(about))
            self.table.setColumnHidden(1, found is not None and len(found.problem.classes) == 1)
        self._write()

    def _write(self) -> None:
        """Show the work under way, or else the last message and the verdict."""
        session, (text, kind) = self._session, self._message
        job = next(iter(session.jobs.pending), None)
        self.stop.setEnabled(job is not None)
        if job is not None:
            text = f"{job.status} …" + ("" if job.percent is None else f" {job.percent}%")
        elif kind is Kind.ERROR:
            text = f"⚠ {sentence(text)}"
        elif session.found is not None:
            text = (
                f"{text and sentence(text)} {_verdict(session.found, session.is_current)}".strip()
            )
        is_warning = job is None and kind is Kind.ERROR
        style = f"color: {theme_of(session.viewer).warning}" if is_warning else ""
        if (text, style) != (self.text.toPlainText(), self.text.styleSheet()):
            self.text.setPlainText(text)
            self.text.setStyleSheet(style)
        self.text.setFixedHeight(_MESSAGE_LINES * self.text.fontMetrics().lineSpacing() + 14)


def _cells(hit: Hit) -> tuple[str, ...]:
    """Write a pose as the Explorer does. The fit is rounded down, to agree with the least fit."""
    fit = f"{math.floor(100 * hit.fit + 1e-6) / 100:.2f}" + " ⚠" * bool(hit.caveat)
    centre = ", ".join(f"{x:.0f}" for x in hit.centre)
    is_stretched = hit.scale[-2] != hit.scale[-1] or hit.scale[0] not in (1, hit.scale[-1])
    size = "".join(f"×{pose_value(x)}" for x in (hit.scale if is_stretched else hit.scale[-1:]))
    angle = "/".join(f"{pose_value(degrees)}°" for degrees in hit.angles or [hit.angle])
    return hit.label, centre, size, angle, number(hit.evidence), fit


def _verdict(found: Found, is_current: bool) -> str:
    if not is_current:
        return "The table is from your last search."
    advice = "Click one to step through its search." * bool(found.rounds)
    if found.is_best_only:
        return f"{found.solutions[0].caveat or 'Proved the best of those posed.'} {advice}"
    caveat = found.caveat.replace("passed over", "passed over (×)")
    return " ".join(f"Found {counted(len(found.solutions), 'shape')}. {advice} {caveat}".split())
