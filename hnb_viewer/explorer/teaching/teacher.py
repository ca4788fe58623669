"""Take a controller through the steps of a lesson."""

from typing import NamedTuple

from psygnal import Signal

from hnb_viewer.common.jobs import Job
from hnb_viewer.explorer.control.controller import Controller
from hnb_viewer.explorer.control.playback import SEARCH_QUEUE
from hnb_viewer.explorer.model.run import Run
from hnb_viewer.explorer.teaching.lessons import Lesson, LessonStep, read_lesson, shipped_lessons
from hnb_viewer.explorer.teaching.steps import PreparedStep, prepare_step


class LessonPosition(NamedTuple):
    """A step of a lesson."""

    lesson: Lesson
    number: int  # from 0

    def neighbour(self, direction: int) -> "LessonPosition | None":
        """Return the next step (1) or the previous one (−1). The shipped lessons form a course."""
        if 0 <= self.number + direction < len(self.lesson.steps):
            return LessonPosition(self.lesson, self.number + direction)
        if not self.has_neighbour(direction):
            return None
        course = shipped_lessons()
        lesson = read_lesson(course[course.index(self.lesson.path) + direction])
        return LessonPosition(lesson, 0 if direction > 0 else len(lesson.steps) - 1)

    def has_neighbour(self, direction: int) -> bool:
        """Return whether there is a step that way, without reading another lesson."""
        if 0 <= self.number + direction < len(self.lesson.steps):
            return True
        course = shipped_lessons()
        return self.lesson.path in (course[:-1] if direction > 0 else course[1:])


class Teacher:
    """`lesson` and `index` are the step on show, and `prepared` is what it says and asks."""

    moved = Signal()

    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self.lesson: Lesson | None = None
        self.index = 0
        self.prepared: PreparedStep | None = None
        self._asked: LessonPosition | None = None  # the step that was asked for last
        self._job: Job | None = None  # the job that sets it up

    @property
    def step(self) -> LessonStep | None:
        """The step on show."""
        return None if self.lesson is None else self.lesson.steps[self.index]

    @property
    def text(self) -> str:
        """The text of the step on show, without its formatting."""
        return "" if self.prepared is None else str(self.prepared.text)

    @property
    def position(self) -> LessonPosition | None:
        """The step that is being set up, or else the one on show.

        Turning starts from here, so that quick presses of a clicker add up.
        """
        if self._job in self._controller.jobs.pending:
            return self._asked
        return None if self.lesson is None else LessonPosition(self.lesson, self.index)

    def go(self, lesson: Lesson, index: int = 0) -> None:
        """Set up a step in the background, and show it."""
        step, current = lesson.steps[index], self._controller.run
        ready: list[PreparedStep] = []

        def make(job: Job) -> Run:
            ready.append(prepare_step(step, current, job))
            return ready[0].moment.run

        def then() -> None:
            self.lesson, self.index, self.prepared, self._job = lesson, index, ready[0], None
            self._controller.go_to(ready[0].moment)
            self.moved.emit()

        self._controller.prepare(make, then)
        self._asked = LessonPosition(lesson, index)
        self._job = self._controller.jobs.first(SEARCH_QUEUE)

    def turn(self, direction: int) -> None:
        """Go to the next step (1) or the previous one (−1), if there is one."""
        if self.position and (neighbour := self.position.neighbour(direction)):
            self.go(*neighbour)

    def leave(self) -> None:
        """Put the lesson away, and with it any step that is still being set up."""
        if self._job in self._controller.jobs.pending:
            self._controller.jobs.cancel(SEARCH_QUEUE)
        self.lesson = self.prepared = self._job = None
        self._controller.set_look(**vars(self._controller.look.without_lesson()))
        self.moved.emit()
