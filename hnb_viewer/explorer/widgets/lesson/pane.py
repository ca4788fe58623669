"""The pane that holds the step of a lesson, with the buttons that move through the lesson."""

from collections.abc import Callable
from typing import Any

from qtpy.QtWidgets import QLabel, QWidget

from hnb_viewer.common.parts import PRIMARY, ScrollPage, button, column, label, row, timer
from hnb_viewer.explorer.canvas.paint import PaintTool
from hnb_viewer.explorer.widgets.lesson.cards import prose_label
from hnb_viewer.explorer.widgets.lesson.question import QuestionCard
from hnb_viewer.explorer.widgets.lesson.task import TaskCard
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import LAYOUT_MS, reveal_soon

_TEXT_SIZE, _TITLE_SIZE = 1.45, 1.15  # the text over the window's other text, and the title over it


class FittedPage(ScrollPage):
    """A title and other widgets, whose text is as large as fits, up to a limit.

    It is never smaller than the window's other text. What does not fit even so is scrolled to.
    """

    def __init__(self, link: ControllerLink, title: QWidget, *widgets: QWidget) -> None:
        super().__init__()
        self._link, self._title = link, title
        self._page = column(title, *widgets)
        self._page.layout().setSpacing(10)
        self._page.layout().addStretch()
        for text in self._page.findChildren(QLabel):
            text.setIndent(0)  # which Qt would count when it measures a text, but not draw
        self.setWidget(self._page)
        self._size: Any = None  # its own, when it was last fitted
        link.restyled.connect(self.fit)

    def fit(self) -> None:
        """Choose the size of the text."""
        if not self.isVisible():
            return
        least, room = self.window().font().pointSizeF(), self.maximumViewportSize()
        for points in range(round(least * _TEXT_SIZE * self._link.theme.size), int(least) - 1, -1):
            if (style := f"QWidget {{ font-size: {points}pt }}") != self._page.styleSheet():
                self._page.setStyleSheet(style)
                self._title.setStyleSheet(f"font: bold {round(points * _TITLE_SIZE)}pt")
            for widget in self._page.findChildren(QWidget):
                widget.updateGeometry()  # Layouts remember the heights at the last size.
            if self._page.heightForWidth(room.width()) <= room.height():
                break

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self.size() != self._size:  # and not just a scroll bar that came or went
            self._size = self.size()
            self.fit()

    def showEvent(self, event: Any) -> None:
        self.fit()


class LessonPane(QWidget):
    """Its buttons are at the bottom, where Next stays under the pointer from step to step."""

    def __init__(
        self,
        link: ControllerLink,
        paint: PaintTool,
        toggle_tabs: Callable[[], None],
        focus_canvas: Callable[[], None],
    ) -> None:
        super().__init__()
        self._link, self._teacher, self._focus_canvas = link, link.teacher, focus_canvas
        self.place, self.title, self.text = label(), label(), prose_label()
        self._place = ""  # names the step on show
        self.question, self.task = QuestionCard(), TaskCard(link, paint)
        self.page = FittedPage(link, self.title, self.text, self.question, self.task)
        self.back = button("◀ Back", "The previous step (key PageUp)", link.act(self.turn, -1))
        self.next = button("Next ▶", "The next step (key PageDown)", link.act(self.turn, 1))
        self.tabs = button("Tabs", "Show or hide the Explorer's tabs", toggle_tabs)
        self.leave = button("Leave", "Put the lesson away", link.act(self._teacher.leave))
        self.next.setStyleSheet(PRIMARY)
        column(self.place, self.page, row(self.back, self.next, self.tabs, self.leave), box=self)
        self.layout().setContentsMargins(12, 6, 6, 2)
        self._drawing = timer(self, LAYOUT_MS, lambda: None)  # runs until a step is seen
        self.question.replied.connect(self._show_more)
        self.question.finished.connect(link.act(self._reveal))
        self.task.game.scored.connect(self.page.fit)
        link.activity.connect(self._show_place)

    def turn(self, direction: int) -> None:
        """Go to the next step (1) or the previous one (−1), once this one has been seen.

        The presses that were made while the window was busy drawing it arrive just afterwards.
        """
        if not self._drawing.isActive():
            self._teacher.turn(direction)

    def follow_clicker(self, direction: int) -> None:
        """Turn, but first show the answer to an open question: a clicker cannot press Show me."""
        if direction < 0 or not self._teacher.asking:
            self.turn(direction)
        elif not (self._drawing.isActive() or self._teacher.preparing):
            self.question.give_up.click()
            self._drawing.start()

    def show_step(self) -> None:
        """Show the teacher's step."""
        step, prepared = self._teacher.step, self._teacher.prepared
        assert step is not None and prepared is not None
        self._focus_canvas()  # from a button that is about to go
        self._place = self._teacher.place
        self._show_place()
        self.title.setText(step.title or f"Step {self._teacher.index + 1}")
        self.text.setText(prepared.text.html())
        self.question.put(prepared.question)
        self.task.show_step()
        self.back.setEnabled(self._teacher.can_turn(-1))
        self.next.setEnabled(self._teacher.can_turn(1))
        self.page.fit()
        self.page.verticalScrollBar().setValue(0)
        self._drawing.start()

    def _show_place(self) -> None:
        self.place.setText("Preparing the step…" if self._teacher.preparing else self._place)

    def _reveal(self) -> None:
        self._focus_canvas()
        self._teacher.reveal()

    def _show_more(self) -> None:
        self.page.fit()
        reveal_soon(self.question.verdict)
