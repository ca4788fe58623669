"""The last step of the panel: search, and list what was found."""

import math
from pathlib import Path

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
from hnb_core.problems.fit import POOR_FIT
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.wording import counted
from hnb_viewer.common import parts
from hnb_viewer.common.messages import Kind, Message, sentence
from hnb_viewer.common.parts import PRIMARY, Section, button, column, row, tip
from hnb_viewer.common.style import number
from hnb_viewer.common.workspace import theme_of
from hnb_viewer.explorer.widgets.tables import tidy_table
from hnb_viewer.finder.overlay import numbered
from hnb_viewer.finder.session import FinderSession
from hnb_viewer.finder.steps import PoseForm, heading, name_of

_COLUMNS = {
    "#": "The number on the image and in the labels. A × was passed over for its poor fit.",
    "class": "The example that it is most like.",
    "corner": "The first corner of the prior's box, as (row, column), by which the Explorer "
    "names the hypothesis. The saved table has the shape's centre too.",
    "size, angle": "How the prior is scaled and turned there.",
    "evidence": "How well it explains the input BF, in nats. A larger shape has more.",
    "fit": "How well the prior matches the shape there, whatever its size: 1 is perfect, and 0 is "
    "no better than nothing. A ⚠ marks a caveat, which its row's tooltip gives.",
}
_CLASS_COLUMN = list(_COLUMNS).index("class")
_LEAST_FIT = (
    "Find all passes over a place where the prior matches the shape worse than this. A fit of 1 "
    "is perfect. Lower it if shapes get a ×, and raise it if blots are found."
)
_WATCH = (
    "Open the selected result's search in the Explorer, or else the search for the best place (F4)"
)
_MESSAGE_LINES = 4  # that are always kept, so that the table seldom moves
_MESSAGE_PADDING = 14


class ResultsStep(QWidget):
    """Step 3."""

    watch_asked = Signal(object)  # with a Hit, or with None for the search of the present choices

    def __init__(self, session: FinderSession, poses: PoseForm) -> None:
        super().__init__()
        self._session, self._message = session, Message()
        self._listed: list[tuple[str, Hit]] = []
        self.all = button("Find all", "Find and segment every occurrence", self._find_all)
        self.all.setStyleSheet(PRIMARY)
        self.best = button("Find the best", "Prove the one best place", self._find_best)
        self.stop = button("Stop", "Stop the work in the background", session.stop)
        self.least_fit = QDoubleSpinBox()
        self.least_fit.setToolTip(tip(_LEAST_FIT))
        self.least_fit.setRange(0, 1)
        self.least_fit.setSingleStep(0.05)
        self.least_fit.setValue(POOR_FIT)
        self.watch = button("Watch the search", _WATCH, self.ask_to_watch)
        self.save = button(
            "Save…", "Write labels.tif and found.csv into a folder (Ctrl+S)", self.ask_to_save
        )
        self.text = QPlainTextEdit()
        self.text.setReadOnly(True)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.text.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.text.document().documentLayout().documentSizeChanged.connect(self._fit_text)
        self.table = QTableWidget(0, len(_COLUMNS))
        tidy_table(self.table)
        self.table.setHorizontalHeaderLabels(list(_COLUMNS))
        for across, about in enumerate(_COLUMNS.values()):
            self.table.horizontalHeaderItem(across).setToolTip(tip(about))
        self.table.setToolTip(tip("Click a result to watch its search"))
        self.table.setMinimumHeight(90)
        self.table.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        header = self.table.horizontalHeader()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(_CLASS_COLUMN, QHeaderView.ResizeMode.Stretch)
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # to keep an example's number
        for signal in (self.table.clicked, self.table.activated):
            signal.connect(lambda index: self.watch_asked.emit(self._listed[index.row()][1]))
        more = column(poses, row(name_of(self.least_fit, "least fit"), self.least_fit, self.best))
        column(
            row(heading("3  Search"), self.all, self.stop),
            Section("Sizes, angles and least fit", "The poses to try, and what counts", more),
            self.text,
            self.table,
            row(self.watch, self.save),
            box=self,
        )
        for widget in (self.text, self.table):
            self.layout().setStretchFactor(widget, 1)
        session.changed.connect(self._update)
        session.jobs.changed.connect(self._write)
        session.said.connect(self._show_message)

    def select(self, hit: Hit) -> None:
        """Mark a result's row."""
        self.table.selectRow([listed for _, listed in self._listed].index(hit))

    def ask_to_watch(self) -> None:
        """Ask for the selected result's search, or else for that of the present choices."""
        session, selected = self._session, self.table.selectedItems()
        if selected and session.is_current:
            self.watch_asked.emit(self._listed[selected[0].row()][1])
        elif session.plan.refusal:
            session.warn(session.plan.refusal)
        else:
            self.watch_asked.emit(None)

    def ask_to_save(self) -> None:
        """Ask for a folder, and write the results into it."""
        if self._session.found is None:
            self._session.warn("there is nothing to save yet: press Find all")
            return
        about = "labels.tif and found.csv go into this folder, in place of any that are there."
        name = str(Path("found").absolute())
        for folder in parts.ask_paths(self, "Save the results", "new folder", about, name):
            self._session.save(folder)

    def _find_all(self) -> None:
        fit = self.least_fit.value()
        self._session.find(
            lambda problem, job: find_all(
                problem, fit, progress=job.count, cancel=lambda: job.cancelled
            )
        )

    def _find_best(self) -> None:
        self._session.find(lambda problem, job: find_best(problem, cancel=lambda: job.cancelled))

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
            if found is not None:
                self._fill_table(found.problem)
        self._write()

    def _fill_table(self, problem: ShapeProblem) -> None:
        self.table.setRowCount(len(self._listed))
        self.table.setColumnHidden(_CLASS_COLUMN, len(problem.classes) == 1)
        for place, (mark, hit) in enumerate(self._listed):
            passed_over = "Passed over for its poor fit. " * (mark == "×")
            about = f"{problem.describe(hit.index)}. {passed_over}{hit.caveat}"
            for across, text in enumerate((mark, *_cells(problem, hit))):
                self.table.setItem(place, across, item := QTableWidgetItem(text))
                item.setToolTip(tip(about))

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
            verdict = _verdict(session.found, session.is_current)
            text = f"{sentence(text)}\n{verdict}" if text else verdict
        is_warning = job is None and kind is Kind.ERROR
        style = f"color: {theme_of(session.viewer).warning}" if is_warning else ""
        if (text, style) != (self.text.toPlainText(), self.text.styleSheet()):
            self.text.setPlainText(text)
            self.text.setStyleSheet(style)
        self._fit_text()

    def _fit_text(self) -> None:
        """Let a long message take up to half of the table's room, since it holds the remedies."""
        lines = max(_MESSAGE_LINES, self.text.document().lineCount())
        spacing = self.text.fontMetrics().lineSpacing()
        self.text.setMinimumHeight(_MESSAGE_LINES * spacing + _MESSAGE_PADDING)
        self.text.setMaximumHeight(lines * spacing + _MESSAGE_PADDING)


def _cells(problem: ShapeProblem, hit: Hit) -> tuple[str, ...]:
    """Write a pose as the Explorer does. The fit is rounded down, to agree with the least fit."""
    corner, rest = problem.pose_name(hit.index)
    fit = f"{math.floor(100 * hit.fit + 1e-6) / 100:.2f}" + " ⚠" * bool(hit.caveat)
    return hit.label, corner, rest or "×1", number(hit.evidence), fit


def _verdict(found: Found, is_current: bool) -> str:
    if not is_current:
        return "The table is from your last search."
    advice = "Click one to watch its search." * bool(found.rounds)
    if found.is_best_only:
        return f"{found.solutions[0].caveat or 'Proved the best of those posed.'} {advice}"
    caveats = [f"• {x}".replace("passed over", "passed over (×)") for x in found.caveat_lines()]
    count = f"Found {counted(len(found.solutions), 'shape')}{'' if found.complete else ' so far'}."
    return "\n".join([f"{count} {advice}".strip(), *caveats])
