"""The question of a step. It is put and marked as web/common/question.js does on the page."""

from qtpy.QtCore import Signal
from qtpy.QtWidgets import QLineEdit

from hnb_core import InputError
from hnb_viewer.common.parts import row
from hnb_viewer.explorer.teaching.prose import Prose
from hnb_viewer.explorer.teaching.questions import Question
from hnb_viewer.explorer.widgets.lesson.cards import (
    BLUE,
    GREEN,
    Card,
    Choices,
    focusable_button,
    prose_label,
)

_MAX_REPLY_LENGTH = 20


class QuestionCard(Card):
    """A wrong reply may be tried again. A right one, or giving up, shows why."""

    replied = Signal()  # there is a new verdict
    finished = Signal()  # the answer is out

    def __init__(self) -> None:
        super().__init__()
        self._question: Question | None = None
        self.ask, self.verdict = prose_label(), prose_label()
        self.ask.setStyleSheet("font-weight: bold")
        self.choices = Choices("Answer with this (arrow keys and Enter)", self._choose)
        self.number = QLineEdit()
        self.number.setPlaceholderText("A number")
        self.number.setAccessibleName("Your answer")
        self.number.setMaxLength(_MAX_REPLY_LENGTH)
        self.number.returnPressed.connect(self._check)
        self.check = focusable_button("Check", "Mark this answer (key Enter)", self._check)
        self.give_up = focusable_button("Show me", "Show the answer (key PageDown)", self._finish)
        self._replies = row(self.number, self.check, self.give_up)
        self.fill(self.ask, self.choices, self._replies, self.verdict)

    def put(self, question: Question | None) -> None:
        """Ask a question and take the keyboard, or with None go out of sight."""
        self._question = question
        self.setVisible(question is not None)
        if question is None:
            return
        self.tint(BLUE)
        self.ask.setText(question.ask.html())
        self.choices.offer(question.choices)
        self.choices.setVisible(bool(question.choices))
        self.number.clear()
        for widget in (self.number, self.check):
            widget.setHidden(bool(question.choices))
        self._replies.show()
        self.verdict.hide()
        (self.choices.buttons or [self.number])[0].setFocus()

    def _choose(self, place: int) -> None:
        assert self._question is not None
        self._mark(self._question.choices[place])

    def _check(self) -> None:
        self._mark(self.number.text())
        self.number.selectAll()

    def _mark(self, reply: str) -> None:
        assert self._question is not None
        try:
            is_right = self._question.mark(reply)
        except InputError as error:
            self._say(Prose.plain(str(error)))
            return
        if is_right:
            self._finish(is_right)
        else:
            self._say(Prose.plain(f"Not {reply}. Try again. {self._question.hint}".strip()))

    def _finish(self, is_right: bool = False) -> None:
        assert self._question is not None
        answer = " or ".join(self._question.answers)
        sentence = f"Right: {answer}." if is_right else f"The answer is {answer}."
        self.tint(GREEN if is_right else BLUE)
        self.choices.hide()
        self._replies.hide()
        self._say(Prose.plain(sentence, "strong") + self._question.why)
        self.finished.emit()

    def _say(self, verdict: Prose) -> None:
        self.verdict.setText(verdict.html())
        self.verdict.show()
        self.replied.emit()
