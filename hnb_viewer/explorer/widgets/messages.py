"""The line of text below the plots: narration, messages, work under way, and counters."""

import textwrap

from qtpy.QtCore import Qt

from hnb_viewer.common.messages import Kind, Message, sentence
from hnb_viewer.common.parts import SteadyLabel, button, label, row
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.names import unbroken
from hnb_viewer.explorer.teaching.narration import counters, narrate
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import Panel

_LINES = 2  # that most sentences need
_WORK_WIDTH = 22  # characters in a line that names a job


class Messages(Panel):
    """Shows a message if there is one, and otherwise the moment in words."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self._message, self._narration = Message(), ""
        self._cycle = 0  # that was narrated last
        self.text = SteadyLabel(_LINES)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.doing = label(wrap=False)
        self.stop = button("Stop", "Stop the work in the background", link.act(self._stop))
        self.work = row(self.doing, self.stop)
        self.counters = label(wrap=False)
        self.counters.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.counters.setStyleSheet("font-weight: bold")
        self.counters.setMinimumWidth(170)
        line = row(self.text, self.work, self.counters)
        line.layout().setStretch(0, 1)
        self.add(line)
        self.work.hide()
        link.said.connect(self._show_message)
        link.activity.connect(self._show_work)
        link.opened.connect(self._forget_message)

    def draw(self, moment: Moment) -> None:
        # A lesson gives its own advice on what to press.
        self._narration = narrate(moment, self.teacher.lesson is None or moment.run.game)
        if self.teacher.describes(moment):
            self._narration = ""
        self.counters.setText("\n".join(counters(moment)))
        self.counters.setHidden(moment.quiet)
        if not self.controller.playing and abs(moment.cycle - self._cycle) > 1:
            self._release_lines()
        self._cycle = moment.cycle
        self._write()

    def _show_message(self, message: Message) -> None:
        if self._message.text:
            self._release_lines()
        self._message = message
        self._write()

    def _forget_message(self) -> None:
        self._release_lines()
        self._show_message(Message())

    def _release_lines(self) -> None:
        """Give back the lines that a long text took. While stepping they stay, so nothing jumps."""
        if self.text.minimumHeight() >= (_LINES + 1) * self.fontMetrics().lineSpacing():
            self.text.setMinimumHeight(0)

    def _stop(self) -> None:
        self.controller.stop()
        self.controller.say("Stopped.", Kind.LEAD_IN)

    def _write(self) -> None:
        (text, kind), style = self._message, ""
        if kind is Kind.ERROR:
            text, style = f"⚠ {sentence(text)}", f"color: {self.link.theme.warning}"
        elif kind is Kind.LEAD_IN:
            text = f"{text} {self._narration}"
        self.text.setText(unbroken(text or self._narration))
        if style != self.text.styleSheet():
            self.text.setStyleSheet(style)

    def _show_work(self) -> None:
        """Name the oldest job."""
        job = next(iter(self.controller.jobs.pending), None)
        self.work.setVisible(job is not None)
        if job is not None:
            share = "" if job.percent is None else f" {job.percent}%"
            words = textwrap.wrap(job.status, _WORK_WIDTH, max_lines=2, placeholder="")
            self.doing.setText("\n".join(words) + f" …{share}")
