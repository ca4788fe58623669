"""Take a controller through the steps of a lesson."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from psygnal import Signal

from hnb_core import InputError
from hnb_core.comparison.audit import audit
from hnb_viewer.control.branches import run_compared
from hnb_viewer.control.controller import Controller
from hnb_viewer.control.playback import extend
from hnb_viewer.control.worker import Job
from hnb_viewer.model.moment import WHOLE, Moment
from hnb_viewer.model.run import Run, prepared_run, problem_for
from hnb_viewer.model.scenes import SCENES
from hnb_viewer.teaching.facts import FACTS, quote
from hnb_viewer.teaching.lessons import Lesson, LessonStep, read_lesson, shipped_lessons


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
            try:
                moment = stage_step(step, current, job)
                ready[:] = moment, narrate_step(step, moment)
            except InputError as error:
                raise InputError(f"{step.where}, {error}") from error
            return moment.run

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


def stage_step(step: LessonStep, current: Run | None, job: Job) -> Moment:
    """Run a step's search as far as it asks. The problem of `current` is used if it is the same."""
    source, settings = SCENES[step.scene], step.settings
    problem = problem_for(source, settings, current)
    search = settings.search(problem)
    for key, h in (("select", step.picks.selected), ("versus", step.picks.versus)):
        if h is not None and h >= len(problem):
            raise InputError(f"field {key!r}: the hypotheses run from 0 to {len(problem) - 1}")
    extend(search, step.cycle, job)
    if search.cycles < step.cycle < float("inf"):
        raise InputError(f"field 'cycle': this search ends at cycle {search.cycles:,}")
    run = prepared_run(search, source, settings, "your choices" if step.game else "")
    assert run.shapes is not None
    point, shape = step.picks.point, run.shapes.field.shape
    if point is not None and not (
        len(point) == len(shape) and all(0 <= x < n for x, n in zip(point, shape, strict=True))
    ):
        raise InputError(f"field 'point': it is not a pixel of the field, of shape {shape}")
    run.game, run.audit = step.game, audit(search, job.progress) if step.audit else None
    compared_run = (
        run_compared(run, replace(settings, **step.compare), job) if step.compare else None
    )
    return Moment(
        run, run.cycle, step.phase if run.cycle else WHOLE, step.picks, step.look, compared_run
    )


def narrate_step(step: LessonStep, moment: Moment) -> str:
    """Fill in a step's text, and check its claims."""

    def fact(key: str, name: str) -> Any:
        try:
            return FACTS[name](moment)
        except InputError as error:
            raise InputError(f"field {key!r}: {error}") from error

    for name, claim in step.expect.items():
        value = fact("expect", name)
        ranged = isinstance(claim, list) and not isinstance(value, str)
        if not (claim[0] <= value <= claim[1] if ranged else value == claim):
            raise InputError(f"field 'expect': {name} is {quote(value)}, not {claim}")
    return step.text.substitute({n: quote(fact("text", n)) for n in step.text.get_identifiers()})
