"""The deck's lines of text: the lesson's step, the narration, messages and progress."""

from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QProgressBar, QSizePolicy, QWidget

from hnb_viewer.control.playback import is_compiled
from hnb_viewer.model.moment import Moment
from hnb_viewer.teaching.narration import counters, narrate
from hnb_viewer.widgets.panel import Panel
from hnb_viewer.widgets.parts import button, column, label, row, tip
from hnb_viewer.widgets.session import ViewerSession

_COUNTERS = (
    "Active hypotheses can still be the best. γ (gamma) is the greatest lower bound so far. "
    "τ (tau) is the work done: pairs of bounds computed for each hypothesis."
)
_COMPILING = "The very first search compiles the engine, which takes a while."


class Messages(Panel):
    """A message if there is one, and otherwise the moment in words; beside it, the counters."""

    def __init__(self, session: ViewerSession) -> None:
        super().__init__(session)
        self._message, self._error, self._narration = "", False, ""
        self.text = label()
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.doing, self.progress = label(wrap=False), QProgressBar()
        self.progress.setFixedHeight(8)
        self.progress.setTextVisible(False)
        self.stop = button("Stop", "Stop the work in the background", session.act(self._stop))
        self.work = row(column(self.doing, self.progress), self.stop)
        self.counters = label(wrap=False)
        self.counters.setToolTip(tip(_COUNTERS))
        self.counters.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.counters.setStyleSheet("font-weight: bold")
        self.counters.setMinimumWidth(170)
        line = row(self.text, self.work, self.counters)
        line.layout().setStretch(0, 1)
        self.add(line)
        self.work.hide()
        session.said.connect(self._say)
        session.activity.connect(self._show_work)
        session.opened.connect(self._forget)

    def draw(self, moment: Moment) -> None:
        self._narration = narrate(moment)
        self.counters.setText("\n".join(counters(moment)))
        self._write()

    def resizeEvent(self, event: Any) -> None:
        self.text.setFixedHeight(2 * self.text.fontMetrics().lineSpacing() + 4)

    def _say(self, text: str, error: bool) -> None:
        self._message, self._error = text[:1].upper() + text[1:] if error else text, error
        self._write()

    def _forget(self) -> None:
        self._say("", False)

    def _stop(self) -> None:
        self.controller.stop()
        self.session.said.emit("Stopped.", False)

    def _write(self) -> None:
        text = f"⚠ {self._message}" if self._error else self._message or self._narration
        if text.endswith(":"):  # a message that introduces the narration
            text = f"{text} {self._narration}"
        style = f"color: {self.session.theme.warning}" if self._error else ""
        self.text.setText(text)
        if style != self.text.styleSheet():
            self.text.setStyleSheet(style)

    def _show_work(self) -> None:
        job, run = self.controller.job, self.controller.run
        self.work.setVisible(job is not None)
        if job is not None:
            self.doing.setText(f"{job.description[:24]} …")
            if run is None and job is self.controller.worker.job:
                self.text.setText(_COMPILING)
            # A bar that swings to and fro repaints the window 30 times a second, and slows a
            # search by a fifth. The timeline and the counters show that one is under way.
            counting = run is not None and self.controller.playing and is_compiled(run.search)
            self.progress.setVisible(not counting or job is not self.controller.worker.job)
            self.progress.setMaximum(0 if job.share is None else 100)
            self.progress.setValue(round(100 * (job.share or 0)))


class LessonStrip(QWidget):
    """A lesson's text stays in sight, whichever tab its step shows."""

    def __init__(self, session: ViewerSession) -> None:
        super().__init__()
        self._teacher = teacher = session.teacher
        self.title, self.text = label(wrap=False), label()
        self.title.setStyleSheet("font-weight: bold")
        self.title.setFixedWidth(240)
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.text.setStyleSheet("background: rgba(20, 133, 224, 50); padding: 1px 5px")
        self.back = button("◀ Back", "The lesson's previous step", session.act(teacher.turn, -1))
        self.next = button(
            "Next ▶", "The next step, or the next lesson", session.act(teacher.turn, 1)
        )
        self.leave = button("Leave", "Put the lesson away", session.act(teacher.leave))
        row(column(self.title, row(self.back, self.next, self.leave)), self.text, box=self)
        self.layout().setSpacing(10)
        self.layout().setStretch(1, 1)
        self.hide()
        session.taught.connect(self._show_step)

    def resizeEvent(self, event: Any) -> None:
        self._make_room()

    def _make_room(self) -> None:
        """A dock does not ask how high wrapped text is."""
        self.text.setMinimumHeight(0)
        needed = self.text.heightForWidth(self.text.width())
        line = self.text.fontMetrics().lineSpacing()
        self.text.setMinimumHeight(min(max(needed, 3 * line + 2), 8 * line))

    def _show_step(self) -> None:
        lesson, index = self._teacher.lesson, self._teacher.index
        self.setVisible(lesson is not None)
        if lesson is not None:
            title = f"{index + 1}/{len(lesson.steps)}  {lesson.title}"
            elide = self.title.fontMetrics().elidedText
            self.title.setText(elide(title, Qt.TextElideMode.ElideRight, self.title.width()))
            self.text.setText(self._teacher.text)
            self._make_room()
            self.back.setEnabled(index > 0)
            self.next.setEnabled(index + 1 < len(lesson.steps) or bool(self._teacher.sequel()))
