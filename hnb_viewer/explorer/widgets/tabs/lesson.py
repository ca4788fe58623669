"""The Lesson tab: lessons, the pseudocode with its live values, and the game."""

import html
from pathlib import Path

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QComboBox, QLabel, QSizePolicy

from hnb_core import InputError
from hnb_viewer.common import parts
from hnb_viewer.common.style import ACCENT
from hnb_viewer.explorer.control.branches import start_game
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.teaching.lessons import read_lesson, shipped_lessons
from hnb_viewer.explorer.teaching.narration import pseudocode
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import Panel


class LessonTab(Panel):
    """Its buttons come first, where the changing text cannot move them."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self._paths = shipped_lessons()
        self.lessons = QComboBox()
        self.lessons.setToolTip(parts.tip("The lessons, in the order to take them"))
        for count, path in enumerate(self._paths, 1):
            try:
                self.lessons.addItem(f"{count}. {read_lesson(path).title}")
            except InputError:  # starting it gives the message
                self.lessons.addItem(path.name)
        self.start = parts.button("Start", "Begin this lesson", link.act(self._start))
        self.open = parts.button("Open…", "Begin a lesson from a file", link.act(self._open))
        self.game = parts.button(
            "Play this problem",
            "Start this problem again, and spend each cycle yourself by clicking an interval",
            link.act(self._start_game),
        )
        self.levels = parts.button(
            "Be the FoAM",
            "Play the course's game: choose who gets each cycle, and try to beat the FoAM",
            link.act(self._start_levels),
        )
        self.code = QLabel()
        self.code.setTextFormat(Qt.TextFormat.RichText)
        self.code.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.code.setToolTip(parts.tip("The algorithm, with the current line lit"))
        self.symbols = parts.label()
        self.add(parts.row(self.lessons, self.start, self.open), parts.row(self.levels, self.game))
        self.add(self.code, self.symbols)
        self.box.addStretch()
        link.teacher.moved.connect(self._follow_lesson)
        self._follow_lesson()

    def draw(self, moment: Moment) -> None:
        self.symbols.setText(f"{moment.kind.symbols} Press N to go line by line.")
        self.code.setHidden(moment.quiet)
        self.symbols.setVisible(self.teacher.lesson is None)  # a lesson explains its own terms
        current, values = pseudocode(moment)
        lines = enumerate(zip(moment.kind.pseudocode, values, strict=True))
        self.code.setText("".join(self._code_line(*line, i == current) for i, line in lines))

    def _code_line(self, text: str, value: str, lit: bool) -> str:
        """Return a line of the pseudocode as HTML, with its value at the right edge."""
        colours = f'bgcolor="{ACCENT}" style="color: white"' if lit else ""
        tint, size = "white" if lit else self.link.theme.muted, self.link.theme.size
        code = html.escape(text).replace("  ", "&nbsp;" * 3)
        return (
            f'<table width="100%" cellspacing="0" cellpadding="1" {colours}><tr>'
            f'<td width="{round(12 * size)}">{"▶" * lit}</td><td>{code}&nbsp;</td>'
            f'<td align="right" style="color: {tint}">{html.escape(value)}</td></tr></table>'
        )

    def _follow_lesson(self) -> None:
        """Show the lesson's title in the list, which a teacher's own lesson joins."""
        if (lesson := self.teacher.lesson) is None:
            return
        if lesson.path not in self._paths:
            self._paths.append(lesson.path)
            self.lessons.addItem(lesson.title)
        self.lessons.setCurrentIndex(self._paths.index(lesson.path))

    def _start_game(self) -> None:
        """The game needs the bars to click, which a lesson's step may not show."""
        if self.teacher.lesson is not None:
            self.teacher.leave()
        start_game(self.controller)

    def _start_levels(self) -> None:
        """Go to the step of the course that is a game."""
        for lesson in map(read_lesson, shipped_lessons()):
            for index, step in enumerate(lesson.steps):
                if step.game:
                    return self.teacher.go(lesson, index)

    def _start(self, path: Path | None = None) -> None:
        self.teacher.go(read_lesson(path or self._paths[self.lessons.currentIndex()]))

    def _open(self) -> None:
        if path := self.link.ask_path("Open a lesson", "Lessons (*.toml)"):
            self._start(path)
