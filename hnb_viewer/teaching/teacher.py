"""Take a controller through the steps of a lesson."""

from itertools import pairwise
from pathlib import Path
from typing import Any

from psygnal import Signal

from hnb_viewer.control.controller import Controller
from hnb_viewer.control.worker import Job
from hnb_viewer.model.run import Run
from hnb_viewer.teaching.lessons import Lesson, read_lesson, shipped_lessons
from hnb_viewer.teaching.steps import prepare_step


class Teacher:
    """`text` is what the step on show says, with its facts filled in."""

    moved = Signal()

    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self.lesson: Lesson | None = None
        self.index, self.text = 0, ""

    def go(self, lesson: Lesson, index: int = 0) -> None:
        """Set up a step in the background, and show it."""
        step, current = lesson.steps[index], self._controller.run
        ready: list[Any] = []

        def make(job: Job) -> Run:
            ready[:] = prepare_step(step, current, job)
            return ready[0].run

        def then() -> None:
            self.lesson, self.index, self.text = lesson, index, ready[1]
            self._controller.go_to(ready[0])
            self.moved.emit()

        self._controller.prepare(make, then)

    def turn(self, steps: int) -> None:
        if self.lesson is not None and 0 <= self.index + steps < len(self.lesson.steps):
            self.go(self.lesson, self.index + steps)
        elif steps > 0 and (sequel := self.sequel()) is not None:
            self.go(read_lesson(sequel))

    def sequel(self) -> Path | None:
        """Return the shipped lesson that follows the one on show, if that is a shipped one."""
        return dict(pairwise(shipped_lessons())).get(self.lesson.path) if self.lesson else None

    def leave(self) -> None:
        self.lesson = None
        self._controller.set_look(**vars(self._controller.look.without_lesson()))
        self.moved.emit()
