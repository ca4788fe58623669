"""Second opinions on a run: what-ifs, comparisons, audits, and the user as the FoAM."""

from dataclasses import replace
from typing import Any

from hnb_core import InputError
from hnb_core.comparison.audit import Audit, audit
from hnb_core.comparison.schedules import cycles_by_strategy, fewest_cycles, first_difference
from hnb_viewer.control.controller import Controller
from hnb_viewer.control.playback import extend
from hnb_viewer.control.worker import Job
from hnb_viewer.model.run import Run, prepared_run
from hnb_viewer.model.scenes import Settings

FEWEST = "fewest possible"


def choose(controller: Controller, hypothesis: int) -> None:
    """Spend the next cycle on a hypothesis. Unless this continues a branch, it starts one."""
    run, moment = controller.run, controller.moment
    if run is None or moment is None or (controller.worker.job and not controller.playing):
        return
    if run.game and run.ended:
        return
    state, cycle = run.history.state(run.cycle), run.cycle
    name = moment.problem.name(hypothesis)
    if not state.refinable[hypothesis]:
        raise InputError(f"{name} is completely refined: its bounds cannot get any closer.")
    if run.game and not state.active[hypothesis]:
        raise InputError(f"{name} is discarded already: a cycle spent on it would be wasted.")
    continues = bool(run.note) and cycle == run.search.cycles

    def make(job: Job) -> Run:
        if continues:
            run.search.step(hypothesis)
            run.cycle, run.scores = run.search.cycles, None
            return run
        search = run.search.branch(cycle)
        search.step(hypothesis)
        branch = prepared_run(search, run.source, run.settings, f"{name} at cycle {cycle + 1:,}")
        branch.kept, branch.game = True, run.game
        return branch

    def then() -> None:
        if not continues:
            controller.compare_with(run)
        _score(controller)

    run.kept = True
    controller.prepare(make, then)


def start_game(controller: Controller) -> None:
    """Start the current problem again, with the user making every choice."""
    if (run := controller.run) is None:
        return

    def make(job: Job) -> Run:
        game = prepared_run(run.search.branch(0), run.source, run.settings, "your choices")
        game.game = True
        return game

    controller.compared_run = None
    controller.prepare(make, lambda: _score(controller))


def compare(controller: Controller, **changes: Any) -> None:
    """Run the current problem to its end with other settings, and lay that run over this one."""
    if (run := controller.run) is None:
        return

    def done(compared_run: Run) -> None:
        if (
            controller.run is not None
            and controller.run.history.problem is compared_run.history.problem
        ):
            controller.compare_with(compared_run)

    settings = replace(run.settings, **changes)
    controller.run_in_background(
        "Running the other search", lambda job: run_compared(run, settings, job), done
    )


def run_compared(run: Run, settings: Settings, job: Job) -> Run:
    search = settings.search(run.history.problem)
    extend(search, float("inf"), job)
    return prepared_run(search, run.source, settings)


def seek_difference(controller: Controller) -> None:
    """Go to the first cycle in which the current run and its rival choose differently."""
    if (run := controller.run) is None or (compared_run := controller.compared_run) is None:
        return

    def make(job: Job) -> Run:
        search, other = run.search, compared_run.search
        while first_difference(search, other) is None and search.cycles <= other.cycles:
            if search.done or run.game:
                break
            extend(search, 2 * search.cycles + 1, job)
        return run

    def then() -> None:
        cycle = first_difference(run.search, compared_run.search)
        if cycle is None:
            controller.said.emit("The two runs make the same choices, as far as both go.", False)
        else:
            controller.seek(min(cycle, run.search.cycles))

    controller.prepare(make, then)


def start_audit(controller: Controller) -> None:
    """Check the current run against the exact evidence of every hypothesis."""
    if (run := controller.run) is None:
        return

    def done(report: Audit) -> None:
        run.audit = report
        controller.refresh()

    about = "Computing the exact evidence"
    controller.run_in_background(about, lambda job: audit(run.search, job.progress), done)


def _score(controller: Controller) -> None:
    run = controller.run
    if run is None or not run.game or not run.search.done:
        return

    def work(job: Job) -> dict[str, int]:
        fewest = fewest_cycles(run.search)
        scores = cycles_by_strategy(run.search, job.progress)
        return scores if fewest is None else scores | {FEWEST: fewest}

    def done(scores: dict[str, int]) -> None:
        run.scores = scores
        controller.refresh()

    controller.run_in_background("Running each strategy", work, done)
