"""The text of a lesson's step, with the buttons that move through the lesson."""

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QSizePolicy, QWidget
from superqt import QElidingLabel

from hnb_viewer.common.parts import PRIMARY, SteadyLabel, button, column, row
from hnb_viewer.explorer.teaching.teacher import LessonPosition
from hnb_viewer.explorer.widgets.link import ControllerLink

_TITLE_WIDTH = 256  # pixels, which hold the title of any shipped lesson


class LessonStrip(QWidget):
    """Stays in sight, whichever tab the step shows."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__()
        self._link, teacher = link, link.teacher
        self.title, self.text = QElidingLabel(), SteadyLabel(4)
        self.title.setTextFormat(Qt.TextFormat.PlainText)
        self.title.setStyleSheet("font-weight: bold")
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.text.setStyleSheet("background: rgba(20, 133, 224, 50); padding: 1px 5px")
        self.back = button(
            "◀ Back", "The previous step or lesson (key PageUp)", link.act(teacher.turn, -1)
        )
        self.next = button(
            "Next ▶", "The next step or lesson (key PageDown)", link.act(teacher.turn, 1)
        )
        self.leave = button("Leave", "Put the lesson away", link.act(teacher.leave))
        self.next.setStyleSheet(PRIMARY)
        self._controls = controls = column(self.title, row(self.back, self.next, self.leave))
        layout = row(controls, self.text, box=self).layout()
        layout.setAlignment(controls, Qt.AlignmentFlag.AlignBottom)
        layout.setSpacing(6)
        layout.setStretch(1, 1)
        self.hide()
        self._fix_width()
        link.restyled.connect(self._fix_width)
        teacher.moved.connect(self._show_step)

    def _fix_width(self) -> None:
        self._controls.setFixedWidth(round(_TITLE_WIDTH * self._link.theme.size))

    def _show_step(self) -> None:
        lesson, index = self._link.teacher.lesson, self._link.teacher.index
        self.setVisible(lesson is not None)
        if lesson is not None:
            self.title.setText(f"{index + 1}/{len(lesson.steps)}  {lesson.title}")
            self.text.setText(self._link.teacher.text)
            self.back.setEnabled(LessonPosition(lesson, index).has_neighbour(-1))
            self.next.setEnabled(LessonPosition(lesson, index).has_neighbour(1))
