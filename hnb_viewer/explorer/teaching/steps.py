"""Run the search that a step of a lesson asks for, fill in its text, and check its claims."""

import math
from dataclasses import replace
from typing import Any

from hnb_core import InputError
from hnb_core.comparison.audit import audit
from hnb_viewer.common.jobs import Job
from hnb_viewer.explorer.control.branches import run_compared
from hnb_viewer.explorer.control.playback import extend
from hnb_viewer.explorer.model.moment import WHOLE, Moment
from hnb_viewer.explorer.model.run import Run, prepared_run, problem_for
from hnb_viewer.explorer.model.scenes import SCENES
from hnb_viewer.explorer.model.views import can_show, main_pictures, optional_maps, shown_plots
from hnb_viewer.explorer.teaching.facts import FACTS, FORMER_NAMES, quote
from hnb_viewer.explorer.teaching.lessons import LessonStep


def prepare_step(step: LessonStep, current: Run | None, job: Job) -> tuple[Moment, str]:
    """Return the moment that a step shows, and its text with the facts filled in.

    The problem of the run `current` is reused if the step has the same one. A step that is
    impossible, or whose claim is false, raises an InputError that names it.
    """
    try:
        moment = _moment_of(step, current, job)
        _check_view(moment)
        return moment, _text_of(step, moment)
    except InputError as error:
        raise InputError(f"{step.where}, {error}") from error


def _moment_of(step: LessonStep, current: Run | None, job: Job) -> Moment:
    source, settings = SCENES[step.scene], step.settings
    problem = problem_for(source, settings, current)
    search = settings.search(problem)
    for key, h in (("select", step.picks.selected), ("versus", step.picks.versus)):
        if h is not None and h >= len(search.rows):
            rows = search.rows
            raise InputError(f"field {key!r}: the {rows.plural} run from 0 to {len(rows) - 1}")
    extend(search, step.cycle, job)
    if search.cycles < step.cycle < math.inf:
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


def _text_of(step: LessonStep, moment: Moment) -> str:
    def fact(key: str, name: str) -> Any:
        try:
            return FACTS[FORMER_NAMES.get(name, name)](moment)
        except InputError as error:
            raise InputError(f"field {key!r}: {error}") from error

    for name, claim in step.expect.items():
        value = fact("expect", name)
        if not _holds(claim, value):
            raise InputError(f"field 'expect': {name} is {quote(value)}, not {claim}")
    return step.text.substitute({n: quote(fact("text", n)) for n in step.text.get_identifiers()})
