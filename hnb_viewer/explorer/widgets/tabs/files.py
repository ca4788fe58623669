"""Buttons that open, save and export runs."""

from collections.abc import Callable
from pathlib import Path

from qtpy.QtWidgets import QMenu, QWidget

from hnb_core.search.run_files import write_run
from hnb_viewer.common import parts
from hnb_viewer.common.jobs import Job
from hnb_viewer.explorer.model.run import load_run
from hnb_viewer.explorer.render.exports.formats import FORMATS, Export, Format, format_of
from hnb_viewer.explorer.render.exports.page import lesson_page, write_page
from hnb_viewer.explorer.widgets.link import ControllerLink

_RUNS = "Saved runs (*.hnb)"


class FileButtons(QWidget):
    """Each file is written by a job of its own, so that none waits behind other work."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__()
        self._controller, self._teacher = link.controller, link.teacher
        self.open = parts.button("Open run…", "Open a saved .hnb file", link.act(self._open))
        self.save = parts.button(
            "Save run…",
            "Save the problem, the settings and the trace as one .hnb file, with this cycle, the "
            "selection, the breakpoints and your note",
            link.act(self._save),
        )
        self.export = parts.button(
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
        parts.row(self.open, self.save, self.export, box=self)

    def _open(self) -> None:
        if paths := parts.ask_paths(self, "Open a run", "open", _RUNS):
            self._controller.prepare(lambda job: load_run(paths[0]))

    def _save(self) -> None:
        self._controller.pause()
        run, finding = self._controller.current_moment().run, self._controller.finding()
        cycles = run.search.cycles

        def saved() -> None:
            run.saved, run.finding = cycles, finding

        self._write(
            "run.hnb", lambda export: write_run(run.search, export.path, finding.as_json()), saved
        )

    def _offer_lesson(self) -> None:
        self.lesson_page.setEnabled(self._teacher.lesson is not None)

    def _write_lesson(self) -> None:
        if (lesson := self._teacher.lesson) is not None:
            self._write(
                f"{lesson.path.stem}.html",
                lambda export: write_page(export.path, lesson_page(lesson, export.progress)),
            )

    def _export(self, entry: Format) -> None:
        """The suffix that the user types has the last word, as it has in ``hnb export``."""
        self._write(
            entry.file_name, lambda export: format_of(export.path, entry.flag).write(export)
        )

    def _write(
        self, name: str, write: Callable[[Export], None], saved: Callable[[], None] | None = None
    ) -> None:
        """Ask for a file and write it. With `saved` to call afterwards, the job must finish."""
        controller = self._controller
        controller.pause()
        moment, suffix = controller.current_moment(), Path(name).suffix
        if not (paths := parts.ask_paths(self, "Save as", "save", f"*{suffix}", name)):
            return

        def work(job: Job) -> None:
            write(Export(moment.detached(), paths[0], job.progress))

        def done(_: None) -> None:
            if saved is not None:
                saved()
            controller.say(f"Wrote {paths[0]}")

        controller.run_in_background(f"Writing {paths[0].name}", work, done, saved is not None)
