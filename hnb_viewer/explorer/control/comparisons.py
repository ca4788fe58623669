"""Compare a run with other settings, here or on many problems, and with the exact evidence."""

from typing import Any

from hnb_core import compare, random_problems
from hnb_core.comparison.audit import Audit, audit
from hnb_core.comparison.schedules import first_difference
from hnb_core.comparison.table import Comparison, Row
from hnb_core.comparison.violations import Violation
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.messages import Kind
from hnb_viewer.explorer.control.controller import Controller
from hnb_viewer.explorer.control.playback import extend, extend_run
from hnb_viewer.explorer.model.comparison import ListedComparison, listed, named_by_difference
from hnb_viewer.explorer.model.run import Run, adopt, prepared_run
from hnb_viewer.explorer.model.settings import RunSettings

GENERATED_PROBLEMS = 20  # enough to show a trend, in seconds even with bounds in Python


def compare_here(controller: Controller, **changes: Any) -> None:
    """Run the current problem to its end with other settings, and lay that run over this one."""
    run = controller.current_run()

    def done(other: Run) -> None:
        if controller.current_run().shares_rows(other):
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


def compare_on_generated(controller: Controller, **changes: Any) -> None:
    """Run the current settings, and the same with changes, on seeded problems."""
    settings = controller.current_run().settings
    chosen = named_by_difference(settings.of_search(), settings.changed(**changes).of_search())

    def work(job: Job) -> ListedComparison:
        problems = random_problems(GENERATED_PROBLEMS)
        return listed(compare(problems, chosen, progress=job.count, cancel=lambda: job.cancelled))

    controller.run_in_background("Comparing on many problems", work, controller.list_comparison)


def open_comparison(controller: Controller, table: Comparison) -> None:
    """List the rows of a comparison, and open the first that did not fail."""
    first = next((i for i, row in enumerate(table.rows) if row["status"] != "failed"), 0)

    def done(comparison: ListedComparison) -> None:
        controller.list_comparison(comparison)
        open_row(controller, first)

    controller.run_in_background("Listing the comparison", lambda job: listed(table), done)


def open_row(controller: Controller, number: int) -> None:
    """Make a row's run again, and lay over it another setting's run of the same problem."""
    assert controller.comparison is not None
    table = controller.comparison.table
    chosen = table.rows[number]

    def is_comparable(row: Row) -> bool:
        same_rows = table.settings[row["setting"]].by == table.settings[chosen["setting"]].by
        same_problem = row["problem"] == chosen["problem"]
        return row is not chosen and same_problem and same_rows and row["status"] != "failed"

    def run_of(row: Row) -> Run:
        run = adopt(table.search(row), f"problem {row['problem']}")
        name, settings = str(row["setting"]), run.describe_settings()
        run.note = settings if name in settings.split(", ") else f"{name}: {settings}"
        return run

    def work(job: Job) -> tuple[Run, Run | None]:
        return run_of(chosen), next(map(run_of, filter(is_comparable, table.rows)), None)

    def done(runs: tuple[Run, Run | None]) -> None:
        controller.show(runs[0])
        controller.compare_with(runs[1])
        if chosen["error"]:
            controller.say(chosen["error"], Kind.ERROR)

    controller.replace_run(work, done)


def start_audit(controller: Controller) -> None:
    """Check the current run against the exact evidence of every hypothesis."""
    run = controller.current_run()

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
