"""Take a controller through the steps of a lesson."""

from functools import partial

from psygnal import Signal

from hnb_viewer.common.jobs import Job
from hnb_viewer.explorer.control.controller import Controller
from hnb_viewer.explorer.control.playback import SEARCH_QUEUE
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.teaching.lessons import Lesson, LessonStep, read_lesson, shipped_lessons
from hnb_viewer.explorer.teaching.steps import PreparedStep, prepare_step


class Teacher:
    """`lesson` and `index` are the step on show, and `prepared` is what it says and asks.

    `level` is that of the step's game, from 0. `answered` says whether its answer is out.
    """

    moved = Signal()  # to another step, or out of the lesson
    revealed = Signal()  # the answer to the step's question

    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self.lesson: Lesson | None = None
        self.index = self.level = 0
        self.prepared: PreparedStep | None = None
        self.answered = False
        self._job: Job | None = None  # the job that sets up the step that was asked for last

    @property
    def step(self) -> LessonStep | None:
        """The step on show."""
        return None if self.lesson is None else self.lesson.steps[self.index]

    @property
    def preparing(self) -> bool:
        """Whether a step is being set up."""
        return self._job in self._controller.jobs.pending

    @property
    def asking(self) -> bool:
        """Whether the step on show has a question that is still open."""
        return bool(self.prepared and self.prepared.question) and not self.answered

    @property
    def tab(self) -> str | None:
        """The tab that goes with the step. One that would give its answer away has to wait."""
        if self.step is None or self.prepared is None:
            return None
        tab, question = self.step.tab, self.prepared.question
        if question is None or question.tab is None:
            return tab
        if not self.answered:
            return None if tab == question.tab else tab
        # The Why tab explains the cycle that has just been spent, and no number of the next one.
        return tab if question.tab == "Why" and not question.choices else question.tab

    @property
    def place(self) -> str:
        """The step's name, with the number that it has on the course's page, if it is there."""
        if (lesson := self.lesson) is None:
            return ""
        course = shipped_lessons()
        prefix = f"{course.index(lesson.path) + 1}." if lesson.path in course else ""
        return f"{prefix}{self.index + 1} of {prefix}{len(lesson.steps)} · {lesson.title}"

    def can_turn(self, direction: int) -> bool:
        """Return whether there is a step that way. The shipped lessons lead on to each other."""
        if self.lesson is None:
            return False
        course = shipped_lessons()
        leads_on = self.lesson.path in (course[:-1] if direction > 0 else course[1:])
        return leads_on or 0 <= self.index + direction < len(self.lesson.steps)

    def describes(self, moment: Moment) -> bool:
        """Return whether the step's text is about this moment, which so needs no narration."""
        if self.prepared is None:
            return False
        own = self.prepared.moment
        return moment.run is own.run and (moment.cycle, moment.phase) == (own.cycle, own.phase)

    def go(self, lesson: Lesson, index: int = 0, level: int = 0) -> None:
        """Set up a step in the background, and show it."""
        step, current = lesson.steps[index].at_level(level), self._controller.run

        def show(prepared: PreparedStep) -> None:
            self.lesson, self.index, self.level = lesson, index, level
            self.prepared, self.answered = prepared, False
            self._controller.go_to(prepared.moment)
            self.moved.emit()

        self._job = self._controller.replace_run(partial(prepare_step, step, current), show)
        self._controller.activity.emit()  # now that `preparing` is true

    def turn(self, direction: int) -> None:
        """Go to the next step (1) or the previous one (−1), if there is one.

        While a step is being set up this does nothing, so that impatient presses skip none.
        """
        if self.lesson is None or self.preparing or not self.can_turn(direction):
            return
        lesson, index, course = self.lesson, self.index + direction, shipped_lessons()
        if not 0 <= index < len(lesson.steps):
            lesson = read_lesson(course[course.index(lesson.path) + direction])
            index = 0 if direction > 0 else len(lesson.steps) - 1
        self.go(lesson, index)

    def restart(self, level: int) -> None:
        """Set up the step on show afresh, with a level of its game."""
        if self.lesson is not None:
            self.go(self.lesson, self.index, level)

    def reveal(self) -> None:
        """Go to the cycle at which the search shows the answer to the step's question."""
        assert self.prepared is not None and self.prepared.question is not None
        moment, cycle = self.prepared.moment, self.prepared.question.cycle
        self.answered = True

        def show() -> None:
            self._controller.go_to(moment)
            if cycle != moment.run.cycle:
                self._controller.seek(cycle)
            self.revealed.emit()

        self._controller.return_to(moment.run, show)  # The student may have opened another.

    def leave(self) -> None:
        """Put the lesson away, and with it any step that is still being set up."""
        if self.preparing:
            self._controller.jobs.cancel(SEARCH_QUEUE)
        self.lesson = self.prepared = None
        self._controller.set_look(**vars(self._controller.look.without_lesson()))
        self.moved.emit()
