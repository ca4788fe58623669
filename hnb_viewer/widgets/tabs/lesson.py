"""The Lesson tab: lessons, the pseudocode with its live values, and the game."""

import html
from pathlib import Path

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QComboBox, QLabel

from hnb_core import InputError
from hnb_viewer.control.branches import start_game
from hnb_viewer.model.moment import Moment
from hnb_viewer.teaching.lessons import read_lesson, shipped_lessons
from hnb_viewer.teaching.narration import PSEUDOCODE, pseudocode
from hnb_viewer.widgets import parts
from hnb_viewer.widgets.panel import Panel
from hnb_viewer.widgets.session import ViewerSession

_SYMBOLS = (
    "A hypothesis H is a class at a pose. Its margin is its upper bound less its lower bound. "
    "γ is the greatest lower bound, and A the set of active hypotheses. The FoAM, or focus of "
    "attention mechanism, chooses H. Press Fine to go line by line."
)


class LessonTab(Panel):
    def __init__(self, session: ViewerSession) -> None:
        super().__init__(session)
        self._paths = shipped_lessons()
        self.lessons = QComboBox()
        self.lessons.setToolTip(parts.tip("The lessons, in the order to take them"))
        for count, path in enumerate(self._paths, 1):
            try:
                self.lessons.addItem(f"{count}. {read_lesson(path).title}")
            except InputError:  # starting it gives the message
                self.lessons.addItem(path.name)
        self.start = parts.button("Start", "Begin this lesson", session.act(self._start))
        self.open = parts.button("Open…", "Begin a lesson from a file", session.act(self._open))
        self.game = parts.button(
            "Be the FoAM",
            "Start this problem again, and choose each cycle's hypothesis by clicking its interval",
            session.act(start_game, self.controller),
        )
        self.code = QLabel()
        self.code.setTextFormat(Qt.TextFormat.RichText)
        self.code.setWordWrap(True)
        self.code.setToolTip(parts.tip("The algorithm, with the current line lit"))
        self.add(parts.row(self.lessons, self.start, self.open), self.code)
        self.add(parts.label(_SYMBOLS), self.game)
        self.box.addStretch()
        session.taught.connect(self._follow_lesson)
        self._follow_lesson()
        self._write(-1, [""] * len(PSEUDOCODE))

    def _follow_lesson(self) -> None:
        if (lesson := self.session.teacher.lesson) is not None and lesson.path in self._paths:
            self.lessons.setCurrentIndex(self._paths.index(lesson.path))

    def draw(self, moment: Moment) -> None:
        self._write(*pseudocode(moment))

    def _write(self, current: int, values: list[str]) -> None:
        theme, rows = self.session.theme, []
        for line, (text, value) in enumerate(zip(PSEUDOCODE, values, strict=True)):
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
        self.session.paint.use(0)
        self.session.teacher.go(read_lesson(path or self._paths[self.lessons.currentIndex()]))

    def _open(self) -> None:
        for path in parts.ask_paths(self, "Open a lesson", "open", "Lessons (*.toml)"):
            self._start(path)
