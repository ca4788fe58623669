"""Make a run from the current one: a branch, a game, or the search of its winner by pose."""

from dataclasses import replace

from hnb_core import InputError, Search, compare
from hnb_core.engine.foam.strategies import STRATEGIES
from hnb_core.search.ranking import against_runners_up
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.messages import Kind
from hnb_viewer.explorer.control.controller import Controller
from hnb_viewer.explorer.model.comparison import keywords
from hnb_viewer.explorer.model.run import Run, prepared_run

FEWEST = "fewest possible"
RIGHT_CLICK_CYCLES = 25  # in the game


def choose(controller: Controller, row: int, cycles: int = 1) -> None:
    """Spend the next cycle on a row. Unless this continues a branch or a game, it starts a branch.

    Further `cycles` go there too, for as long as it is active and can be refined.
    """
    run = controller.current_run()
    if controller.preparing or (run.game and run.ended):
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
        branch.game, branch.parent, branch.branched_at = run.game, run, cycle
        return branch

    def then() -> None:
        if not continues:
            controller.compare_with(run)
        _score(controller)

    run.has_branches |= not continues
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
    run = controller.current_run()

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
    run = controller.current_run()

    def then() -> None:
        if controller.compared_run is run:
            controller.compare_with(None)

    if run.parent is not None:
        controller.return_to(run.parent, then)


def start_game(controller: Controller) -> None:
    """Start the current problem again, with the user making every choice."""
    run = controller.current_run()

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


def _score(controller: Controller) -> None:
    """If a game has ended, find how many cycles each strategy needs for the same problem."""
    run = controller.current_run()
    if not run.game or not run.search.done:
        return

    def work(job: Job) -> dict[str, int]:
        each = {name: keywords(replace(run.search.settings, strategy=name)) for name in STRATEGIES}
        rows = compare(
            [run.search.problem], each, workers=1, progress=job.count, cancel=lambda: job.cancelled
        ).rows
        counted = [row for row in rows if row["status"] != "failed" and row["sound"] is not False]
        scores, fewest = {row["setting"]: row["cycles"] for row in counted}, rows[0]["fewest"]
        return scores if fewest is None else scores | {FEWEST: fewest}

    def done(scores: dict[str, int]) -> None:
        run.scores = scores
        controller.refresh()

    controller.run_in_background("Running each strategy", work, done)
