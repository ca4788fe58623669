"""Answer "Why not here?": find the best hypothesis of some class, place or pose, and show it."""

from hnb_core import InputError, Search
from hnb_core.analysis.where import matching, what_was_posed
from hnb_core.support.arrays import Array
from hnb_viewer.common.jobs import Job
from hnb_viewer.explorer.control.controller import Controller
from hnb_viewer.explorer.control.playback import extend
from hnb_viewer.explorer.model.names import find_hypothesis, read_where
from hnb_viewer.explorer.model.run import Run

_QUEUE = "question"  # a new question cancels the one before


def ask(controller: Controller, question: str) -> None:
    """Select the hypothesis that has a number, or the best of those that some words describe."""
    run, question = controller.current_run(), question.strip()
    controller.jobs.cancel(_QUEUE)
    if controller.picks.asked is not None:  # If this is refused, the last answer must not stand.
        controller.pick(selected=None, question=question)
    is_class = run.shapes is not None and question in run.shapes.classes  # such as a digit
    if not is_class and (number := find_hypothesis(run.search.problem, question)) is not None:
        _show(controller, run, question, number)
        return
    if (problem := run.shapes) is None:
        last = len(run.search.problem) - 1
        raise InputError(f"there is no {question!r}: give a number up to {last:,}")
    where = read_where(problem, question)

    def find_best(job: Job) -> tuple[int, int]:
        """A search of its own proves the best of the candidates, and leaves the run as it is."""
        candidates = matching(problem, where, job.progress)
        if not len(candidates):
            refusal = f"no hypothesis matches “{question}”, so the search could not have chosen it"
            raise InputError(". ".join(filter(None, [refusal, what_was_posed(problem, where)])))
        search = Search(problem.restricted(candidates), by="class")
        extend(search, float("inf"), job)
        return int(candidates[search.run().indices[0]]), len(candidates)

    def done(found: tuple[int, int]) -> None:
        best, count = found
        if _show(controller, run, question, best) and count > 1:
            name = controller.current_moment().subject
            controller.say(f"Of the {count:,} hypotheses that match, none is better than {name}.")

    controller.run_in_background("Finding the best there", find_best, done, _QUEUE)


def ask_near(controller: Controller, pixel: Array) -> None:
    """Ask for the best hypothesis whose centre is near a pixel of the field."""
    ask(controller, f"near {controller.current_moment().pixel_name(pixel)}")


def _show(controller: Controller, run: Run, question: str, hypothesis: int) -> bool:
    """Select an answer, unless another problem has been opened since it was asked for."""
    if not controller.current_run().shares_rows(run):
        return False
    row = run.search.rows.row_of(hypothesis)
    controller.pick(selected=row, asked=hypothesis, question=question)
    return True
