"""Open, save and export runs."""

from collections.abc import Callable
from pathlib import Path

from qtpy.QtWidgets import QMenu, QWidget

from hnb_core.search.run_files import write_run
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.parts import button, row
from hnb_viewer.explorer.model.run import load_run
from hnb_viewer.explorer.render.exports.formats import FORMATS, Export, Format, format_of
from hnb_viewer.explorer.render.exports.page import lesson_page, write_page
from hnb_viewer.explorer.widgets.link import ControllerLink

_RUNS = "Saved runs (*.hnb)"


class FileButtons(QWidget):
    """Open run, Save run, and a menu of the exports."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__()
        self._link = link
        self.open = button("Open run…", "Open a saved .hnb file", link.act(self._open))
        self.save = button(
            "Save run…",
            "Save the problem, the settings and the trace as one .hnb file, with this cycle, the "
            "selection, the breakpoints and your note (Ctrl+S)",
            link.act(save_run, link),
        )
        self.export = button(
            "Export", "Write a picture, a movie, a web page or a table", lambda: None
        )
        menu = QMenu(self.export)
        for entry in FORMATS:
            menu.addAction(f"{entry.title}…").triggered.connect(link.act(self._export, entry))
        self.lesson_page = menu.addAction("The lesson as a web page…")
        self.lesson_page.triggered.connect(link.act(self._write_lesson))
        self.export.setMenu(menu)
        link.teacher.moved.connect(self._offer_lesson)
        self._offer_lesson()
        row(self.open, self.save, self.export, box=self)

    def _open(self) -> None:
        if path := self._link.ask_path("Open a run", _RUNS):
            self._link.controller.prepare(lambda job: load_run(path))

    def _offer_lesson(self) -> None:
        self.lesson_page.setEnabled(self._link.teacher.lesson is not None)

    def _write_lesson(self) -> None:
        if (lesson := self._link.teacher.lesson) is not None:
            write_file(
                self._link,
                f"{lesson.path.stem}.html",
                lambda path, job: write_page(path, lesson_page(lesson, job.progress)),
            )

    def _export(self, entry: Format) -> None:
        moment = self._link.controller.current_moment()

        def write(path: Path, job: Job) -> None:
            """The suffix that the user types has the last word, as it has in ``hnb export``."""
            format_of(path, entry.flag).write(Export(moment.detached(), path, job.progress))

        write_file(self._link, entry.file_name, write)


def save_run(link: ControllerLink) -> None:
    """Ask for a file, and save the current run in it with its finding."""
    run, finding = link.controller.current_run(), link.controller.finding()
    cycles = run.search.cycles

    def write(path: Path, job: Job) -> None:
        write_run(run.search, path, finding.as_json())

    def saved() -> None:
        run.saved, run.finding = cycles, finding

    write_file(link, "run.hnb", write, _RUNS, saved)


def write_file(
    link: ControllerLink,
    name: str,
    write: Callable[[Path, Job], None],
    kinds: str = "",
    saved: Callable[[], None] | None = None,
) -> None:
    """Ask for a file like `name`, and write it in a job of its own, which waits for no other.

    With `saved` to call afterwards, the job cannot be stopped.
    """
    controller = link.controller
    controller.pause()
    if (path := link.ask_path("Save as", kinds or f"*{Path(name).suffix}", name)) is None:
        return

    def done(_: None) -> None:
        if saved is not None:
            saved()
        controller.say(f"Wrote {path}")

    controller.run_in_background(
        f"Writing {path.name}", lambda job: write(path, job), done, essential=saved is not None
    )
