"""Open, save, export and audit the current run, in the background."""

import os
from pathlib import Path

from hnb_core import load
from hnb_core.analysis.audit import Audit, audit
from hnb_core.analysis.tables import write_table
from hnb_viewer.control.controller import Controller
from hnb_viewer.control.run import Run, prepared_run
from hnb_viewer.control.scenes import Recipe, fixed_source
from hnb_viewer.control.worker import Job


def load_run(path: str | os.PathLike[str]) -> Run:
    search = load(path)
    return prepared_run(search, fixed_source(Path(path).name, search.problem), Recipe())


def open_run(controller: Controller, path: str | os.PathLike[str]) -> None:
    controller.prepare(lambda job: load_run(path))


def write(controller: Controller, what: str, path: str) -> None:
    """Write the "run", the "table" of hypotheses, or an "export" whose kind the suffix gives."""
    if (moment := controller.moment) is None:
        return

    def work(job: Job) -> None:
        from hnb_viewer.export import export

        if what == "run":
            moment.run.search.save(path)
        elif what == "table":
            write_table(moment.state, path)
        else:
            export(moment.run.search, path, moment.cycle, moment.picks, job.progress)

    name = Path(path).name
    controller.aside(
        f"Writing {name}", work, lambda _: controller.said.emit(f"Wrote {path}", False)
    )


def start_audit(controller: Controller) -> None:
    if (run := controller.run) is None:
        return

    def done(report: Audit) -> None:
        run.audit = report
        controller.refresh()

    controller.aside(
        "Computing the exact evidence", lambda job: audit(run.search, job.progress), done
    )
