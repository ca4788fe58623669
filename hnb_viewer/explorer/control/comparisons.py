"""Compare settings on many problems, and open any row of such a comparison."""

from typing import Any

from hnb_core import compare, random_problems
from hnb_core.comparison.table import Comparison
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.messages import Kind
from hnb_viewer.explorer.control.controller import Controller
from hnb_viewer.explorer.model.comparison import ListedComparison, listed, named_by_difference
from hnb_viewer.explorer.model.run import Run, adopt

GENERATED_PROBLEMS = 20  # enough to show a trend, in seconds even with bounds in Python


def compare_on_generated(controller: Controller, **changes: Any) -> None:
    """Run the current settings, and the same with changes, on seeded problems."""
    settings = controller.current_moment().run.settings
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
    table, others = controller.comparison.table, list[Run]()
    chosen = table.rows[number]

    def run_of(row: dict[str, Any]) -> Run:
        run = adopt(table.search(row), f"problem {row['problem']}")
        name, settings = str(row["setting"]), run.describe_settings()
        run.note = settings if name in settings.split(", ") else f"{name}: {settings}"
        return run

    def make(job: Job) -> Run:
        by = table.settings[chosen["setting"]].by
        for row in table.rows:
            comparable = (
                row["problem"] == chosen["problem"] and table.settings[row["setting"]].by == by
            )
            if comparable and row is not chosen and row["status"] != "failed":
                others.append(run_of(row))
                break
        return run_of(chosen)

    def then() -> None:
        controller.compare_with(next(iter(others), None))
        if chosen["error"]:
            controller.say(chosen["error"], Kind.ERROR)

    controller.prepare(make, then)
