"""Branch a run, compare two runs, audit the bounds, and let the user play the FoAM."""

from dataclasses import replace
from typing import Any

from hnb_core import InputError, Search
from hnb_core import compare as compare_settings
from hnb_core.comparison.audit import Audit, audit
from hnb_core.comparison.schedules import first_difference
from hnb_core.comparison.violations import Violation
from hnb_core.engine.foam.strategies import STRATEGIES
from hnb_core.search.ranking import against_runners_up
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.messages import Kind
from hnb_viewer.explorer.control.controller import Controller
from hnb_viewer.explorer.control.playback import extend, extend_run
from hnb_viewer.explorer.model.comparison import keywords
from hnb_viewer.explorer.model.run import Run, prepared_run
from hnb_viewer.explorer.model.settings import RunSettings

FEWEST = "fewest possible"
RIGHT_CLICK_CYCLES = 25  # in the game


def choose(controller: Controller, row: int, cycles: int = 1) -> None:
    """Spend the next cycle on a row. Unless this continues a branch or a game, it starts a branch.

    Further `cycles` go there too, for as long as it is active and can be refined.
    """
    run = controller.run
    if run is None or controller.preparing or (run.game and run.ended):
        return
    state, cycle = run.history.state(run.cycle), run.cycle
    name = controller.current_moment().name(row)
    if not state.refinable[row]:
        raise InputError(f"{name} is completely refined: its bounds cannot get any closer.")
    if run.game and not state.active[row]:
        raise InputError(f"{name} is discarded already: a cycle spent on it would be wasted.")
    continues = (run.game or run.branched_at is not None) and cycle == run.search.cycles

    def make(job: Job) -> Run:
        search = run.search if continues else run.search.branch(cycle)
        _spend(search, row, cycles)
        if continues:
            run.known, run.scores = search.cycles, None
            run.move_to(run.known)
            return run
        branch = prepared_run(search, run.source, run.settings, f"{name} at cycle {cycle + 1:,}")
        branch.kept, branch.game, branch.parent, branch.branched_at = True, run.game, run, cycle
        return branch

    def then() -> None:
        if not continues:
            controller.compare_with(run)
        _score(controller)

    run.kept = True
    controller.prepare(make, then)


def _spend(search: Search, row: int, cycles: int) -> None:
    search.step(row)
    for _ in range(cycles - 1):
        state = search.state()
        if search.done or not (state.active[row] and state.refinable[row]):
            return
        search.step(row)


def search_winner_by_pose(controller: Controller) -> None:
    """Open a search by pose of the best hypothesis of a search by class, and its runners-up."""
    if (run := controller.run) is None:
        return

    def make(job: Job) -> Run:
        # The paper's bounds might end in a tie, although the winner has been proved.
        settings = run.settings.changed(by="pose", bounds="tight")
        problem = against_runners_up(run.search)
        source = replace(
            run.source,
            title=f"{run.source.title}: the winner and its runners-up",
            build=lambda settings: problem,
            controls=(),
            about="The winner first, then its runners-up. Step to see their cells refined.",
        )
        by_pose = prepared_run(settings.search(problem), source, settings)
        by_pose.parent = run
        return by_pose

    controller.prepare(make)


def show_parent(controller: Controller) -> None:
    """Go back to the run that the current one was made from."""
    if (run := controller.run) is not None and run.parent is not None:
        controller.show(run.parent)
        if controller.compared_run is run:
            controller.compare_with(None)


def start_game(controller: Controller) -> None:
    """Start the current problem again, with the user making every choice."""
    if (run := controller.run) is None:
        return

    def make(job: Job) -> Run:
        game = prepared_run(run.search.branch(0), run.source, run.settings, "your choices")
        game.game = True
        return game

    def then() -> None:
        if run.by_class:
            controller.say(f"A right click spends up to {RIGHT_CLICK_CYCLES} cycles.", Kind.LEAD_IN)
        _score(controller)

    controller.compared_run = None
    controller.prepare(make, then)


def compare(controller: Controller, **changes: Any) -> None:
    """Run the current problem to its end with other settings, and lay that run over this one."""
    if (run := controller.run) is None:
        return

    def done(other: Run) -> None:
        if controller.run is not None and controller.run.shares_rows(other):
            controller.compare_with(other)

    usable = {name: value for name, value in changes.items() if name not in run.fixed_settings}
    settings = run.settings.changed(**usable)
    controller.run_in_background(
        "Running the other search", lambda job: run_compared(run, settings, job), done
    )


def run_compared(run: Run, settings: RunSettings, job: Job) -> Run:
    """Search a run's problem to the end with other settings."""
    search = settings.search(run.history.problem)
    extend(search, float("inf"), job)
    return prepared_run(search, run.source, settings)


def seek_difference(controller: Controller) -> None:
    """Go to the first cycle in which the current and the compared run choose differently."""
    if (run := controller.run) is None or (compared_run := controller.compared_run) is None:
        return

    def make(job: Job) -> Run:
        search, other = run.search, compared_run.search
        while first_difference(search, other) is None and search.cycles <= other.cycles:
            if search.done or run.game:
                break
            extend_run(run, 2 * search.cycles + 1, job)
        return run

    def then() -> None:
        cycle = first_difference(run.search, compared_run.search)
        if cycle is None:
            controller.say("The two runs make the same choices, as far as both go.")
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


def show_violation(controller: Controller, violation: Violation) -> None:
    """Go to the cycle that computed a false bound, and select its row and its cell."""
    point = None if violation.cell is None else tuple(violation.cell[0].tolist())
    controller.seek(violation.cycle or 0)
    controller.pick(selected=violation.hypothesis, point=point)


def _score(controller: Controller) -> None:
    """If a game has ended, find how many cycles each strategy needs for the same problem."""
    run = controller.run
    if run is None or not run.game or not run.search.done:
        return

    def work(job: Job) -> dict[str, int]:
        each = {name: keywords(replace(run.search.settings, strategy=name)) for name in STRATEGIES}
        rows = compare_settings(
            [run.search.problem], each, workers=1, progress=job.count, cancel=lambda: job.cancelled
        ).rows
        counted = [row for row in rows if row["status"] != "failed" and row["sound"] is not False]
        scores, fewest = {row["setting"]: row["cycles"] for row in counted}, rows[0]["fewest"]
        return scores if fewest is None else scores | {FEWEST: fewest}

    def done(scores: dict[str, int]) -> None:
        run.scores = scores
        controller.refresh()

    controller.run_in_background("Running each strategy", work, done)
