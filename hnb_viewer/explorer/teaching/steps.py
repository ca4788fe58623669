"""Run the search that a step of a lesson asks for, fill in its text, and check its claims."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from hnb_core import InputError
from hnb_core.comparison.audit import audit
from hnb_viewer.common.jobs import Job
from hnb_viewer.explorer.control.comparisons import run_compared
from hnb_viewer.explorer.control.playback import extend
from hnb_viewer.explorer.model.moment import WHOLE, Moment
from hnb_viewer.explorer.model.run import Run, load_run, prepared_run, problem_for
from hnb_viewer.explorer.model.scenes import SCENES
from hnb_viewer.explorer.model.views import can_show, main_pictures, optional_maps, shown_plots
from hnb_viewer.explorer.teaching.facts import FACTS, FORMER_NAMES, quote
from hnb_viewer.explorer.teaching.lessons import LessonStep
from hnb_viewer.explorer.teaching.prose import Prose
from hnb_viewer.explorer.teaching.questions import (
    PREDICTIONS,
    Question,
    number_question,
    prediction_question,
)


class PreparedStep(NamedTuple):
    """The moment that a step shows, and its texts with the facts filled in."""

    moment: Moment
    text: Prose
    task: Prose
    question: Question | None


def prepare_step(step: LessonStep, current: Run | None, job: Job) -> PreparedStep:
    """Run the search of a step, and work out all that the step says about it.

    The problem of the run `current` is reused if the step has the same one. A step that is
    impossible, or whose claim is false, raises an InputError that names it.
    """
    try:
        moment = _moment_of(step, current, job)
        _check_view(moment)
        _check_claims(step, moment)
        with _about_field("text"):
            text = _filled(step.text, moment)
        with _about_field("task"):
            task = _filled(step.task, moment)
        with _about_field("question"):
            question = _question_of(step, moment, job)
        return PreparedStep(moment, text, task, question)
    except InputError as error:
        raise InputError(f"{step.where}, {error}") from error


@contextmanager
def _about_field(key: str) -> Iterator[None]:
    """Name a field of the step in any InputError that is raised within."""
    try:
        yield
    except InputError as error:
        raise InputError(f"field {key!r}: {error}") from error


def _run_of(step: LessonStep, current: Run | None, job: Job) -> Run:
    """Return a step's run, with its cursor at the step's cycle."""
    if isinstance(step.scene, str):
        source, settings = SCENES[step.scene], step.settings
        search = settings.search(problem_for(source, settings, current))
        extend(search, step.cycle, job)
        run = prepared_run(search, source, settings)
    else:
        with _about_field("run"):
            run = load_run(step.scene)
        if step.game:
            run = prepared_run(run.search.branch(0), run.source, run.settings)
    if run.search.cycles < step.cycle < math.inf:
        raise InputError(f"field 'cycle': this search ends at cycle {run.search.cycles:,}")
    run.move_to(int(min(step.cycle, run.search.cycles)))
    run.note = "your choices" if step.game else ""
    return run


def _moment_of(step: LessonStep, current: Run | None, job: Job) -> Moment:
    run = _run_of(step, current, job)
    search, settings = run.search, run.settings
    for key, h in (("select", step.picks.selected), ("versus", step.picks.versus)):
        if h is not None and h >= len(search.rows):
            rows = search.rows
            raise InputError(f"field {key!r}: the {rows.plural} run from 0 to {len(rows) - 1}")
    point, shape = step.picks.point, () if run.shapes is None else run.shapes.field.shape
    if point is not None and not (
        len(point) == len(shape) and all(0 <= x < n for x, n in zip(point, shape, strict=True))
    ):
        raise InputError(f"field 'point': it is not a pixel of the field, of shape {shape}")
    run.game, run.audit = step.game, audit(search, job.progress) if step.audit else None
    compared_run = (
        run_compared(run, settings.changed(**step.compare), job) if step.compare else None
    )
    look = replace(step.look, quiet_at=run.cycle if step.quiet else None)
    phase = step.phase if run.cycle else WHOLE
    return Moment(run, run.cycle, phase, step.picks, look, compared_run)


def _check_view(moment: Moment) -> None:
    look = moment.look
    for key, names in (("pictures", look.pictures), ("plots", look.plots)):
        for name in names or ():
            if name != "scores" and not can_show(moment, name):
                raise InputError(f"field {key!r}: this step has no {name!r} to show")
    on_show = None, *main_pictures(moment), *optional_maps(moment), *shown_plots(moment)
    if look.spotlight not in on_show:
        raise InputError(f"field 'spotlight': {look.spotlight!r} is not on show in this step")


def _holds(claim: Any, value: Any) -> bool:
    if isinstance(value, str) or isinstance(claim, str):
        return bool(value == claim)
    if isinstance(claim, list):
        return bool(claim[0] <= value <= claim[1])
    return value == claim or (isinstance(value, float) and round(value, 6) == claim)


def _fact(name: str, moment: Moment) -> Any:
    return FACTS[FORMER_NAMES.get(name, name)](moment)


def _check_claims(step: LessonStep, moment: Moment) -> None:
    with _about_field("expect"):
        for name, claim in step.expect.items():
            if not _holds(claim, value := _fact(name, moment)):
                raise InputError(f"{name} is {quote(value)}, not {claim}")


def _filled(prose: Prose, moment: Moment) -> Prose:
    return prose.filled(lambda name: quote(_fact(name, moment)))


def _question_of(step: LessonStep, moment: Moment, job: Job) -> Question | None:
    if step.question is None:
        return None
    answer = step.question.answer
    ask, why = _filled(step.question.ask, moment), _filled(step.question.why, moment)
    if answer in PREDICTIONS:
        return prediction_question(moment, ask, answer, why, job)
    return number_question(moment, ask, answer, why, _fact(answer, moment))
