"""The Lesson tab: lessons, the pseudocode with its live values, and the game."""

import html
from pathlib import Path

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QComboBox, QLabel

from hnb_core import InputError
from hnb_viewer.control.branches import start_game
from hnb_viewer.model.moment import Moment
from hnb_viewer.teaching.lessons import read_lesson, shipped_lessons
from hnb_viewer.teaching.narration import pseudocode, pseudocode_lines, symbols
from hnb_viewer.teaching.teacher import Teacher
from hnb_viewer.widgets import parts
from hnb_viewer.widgets.link import ControllerLink
from hnb_viewer.widgets.panel import Panel


class LessonTab(Panel):
    """Its buttons come first, where the changing text cannot move them."""

    def __init__(self, link: ControllerLink, teacher: Teacher) -> None:
        super().__init__(link)
        self._teacher = teacher
        self._paths = shipped_lessons()
        self.lessons = QComboBox()
        self.lessons.setToolTip(parts.tip("The lessons, in the order to take them"))
        for count, path in enumerate(self._paths, 1):
            try:
                self.lessons.addItem(f"{count}. {read_lesson(path).title}")
            except InputError:  # starting it gives the message
                self.lessons.addItem(path.name)
        self.start = parts.button("Start", "Begin this lesson", link.act(self._start))
        self.open = parts.button(
            "Open a lesson…", "Begin a lesson from a file", link.act(self._open)
        )
        self.game = parts.button(
            "Be the FoAM",
            "Start this problem again, and spend each cycle yourself by clicking an interval",
            link.act(start_game, self.controller),
        )
        self.code = QLabel()
        self.code.setTextFormat(Qt.TextFormat.RichText)
        self.code.setWordWrap(True)
        self.code.setToolTip(parts.tip("The algorithm, with the current line lit"))
        self.symbols = parts.label()
        self.add(parts.row(self.lessons, self.start), parts.row(self.open, self.game))
        self.add(self.code, self.symbols)
        self.box.addStretch()
        teacher.moved.connect(self._follow_lesson)
        self._follow_lesson()

    def _follow_lesson(self) -> None:
        if (lesson := self._teacher.lesson) is not None and lesson.path in self._paths:
            self.lessons.setCurrentIndex(self._paths.index(lesson.path))

    def draw(self, moment: Moment) -> None:
        self.symbols.setText(f"{symbols(moment)} Press Fine to go line by line.")
        current, values = pseudocode(moment)
        theme, rows = self.link.theme, []
        for line, (text, value) in enumerate(zip(pseudocode_lines(moment), values, strict=True)):
            lit = ' bgcolor="#0a6fc2" style="color: white"' if line == current else ""
            tint = "white" if line == current else theme.colour(1)
            code = html.escape(text).replace("  ", "&nbsp;" * 3)
            live = html.escape(value).replace(" ", "&nbsp;")
            rows.append(
                f"<tr><td{lit}>{'▶' if line == current else '&nbsp;'}</td>"
                f'<td{lit}>{code} &nbsp;<span style="color: {tint}">{live}</span></td></tr>'
            )
        table = '<table width="100%" cellspacing="0" cellpadding="2">'
        self.code.setText(f"{table}{''.join(rows)}</table>")

    def _start(self, path: Path | None = None) -> None:
        self._teacher.go(read_lesson(path or self._paths[self.lessons.currentIndex()]))

    def _open(self) -> None:
        for path in parts.ask_paths(self, "Open a lesson", "open", "Lessons (*.toml)"):
            self._start(path)
