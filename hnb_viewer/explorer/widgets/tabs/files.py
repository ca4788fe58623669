"""Buttons that open, save and export runs."""

from collections.abc import Callable
from pathlib import Path

from qtpy.QtWidgets import QMenu, QWidget

from hnb_core import InputError
from hnb_viewer.common import parts
from hnb_viewer.common.jobs import Job
from hnb_viewer.explorer.model.adoption import load_run
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.exports import writers
from hnb_viewer.explorer.teaching.teacher import Teacher
from hnb_viewer.explorer.widgets.link import ControllerLink

Writer = Callable[[Moment, Path, Callable[[float], None]], None]
_RUNS = "Saved runs (*.hnb)"
EXPORTS: dict[str, tuple[str, Writer]] = {
    "This cycle as PNG": ("cycle.png", writers.write_picture),
    "This cycle as SVG": ("cycle.svg", writers.write_picture),
    "The run so far as GIF": ("run.gif", writers.write_movie),
    "The run so far as MP4": ("run.mp4", writers.write_movie),
    "The run so far as a web page": ("run.html", writers.write_page),
    "The trace as CSV": ("trace.csv", writers.write_trace),
    "The table of hypotheses as CSV": ("hypotheses.csv", writers.write_table),
    "The segmentation as PNG": ("mask.png", writers.write_mask),
}


class FileButtons(QWidget):
    """Each file is written by a job of its own, so that none waits behind other work."""

    def __init__(self, link: ControllerLink, teacher: Teacher) -> None:
        super().__init__()
        self._controller, self._teacher = link.controller, teacher
        self.open = parts.button("Open run…", "Open a saved .hnb file", link.act(self._open))
        self.save = parts.button(
            "Save run…",
            "Save the problem, the settings and the trace as one .hnb file",
            link.act(self._write, "run.hnb", writers.write_run),
        )
        self.export = parts.button(
            "Export", "Write a picture, a movie, a web page or a table", lambda: None
        )
        menu = QMenu(self.export)
        for title, (name, writer) in EXPORTS.items():
            menu.addAction(f"{title}…").triggered.connect(link.act(self._write, name, writer))
        self.lesson_page = menu.addAction("The lesson as a web page…")
        self.lesson_page.triggered.connect(link.act(self._write_lesson))
        self.export.setMenu(menu)
        teacher.moved.connect(self._offer_lesson)
        self._offer_lesson()
        parts.row(self.open, self.save, self.export, box=self)

    def _open(self) -> None:
        if paths := parts.ask_paths(self, "Open a run", "open", _RUNS):
            self._controller.prepare(lambda job: load_run(paths[0]))

    def _offer_lesson(self) -> None:
        self.lesson_page.setEnabled(self._teacher.lesson is not None)

    def _write_lesson(self) -> None:
        if (lesson := self._teacher.lesson) is not None:
            self._write(
                f"{lesson.path.stem}.html",
                lambda moment, path, progress: writers.write_lesson_page(lesson, path, progress),
            )

    def _write(self, name: str, writer: Writer) -> None:
        controller = self._controller
        controller.pause()
        if (moment := controller.moment) is None:
            raise InputError("there is no search yet")
        suffix = Path(name).suffix
        if not (paths := parts.ask_paths(self, "Save as", "save", f"*{suffix}", name)):
            return
        cycles, saving = moment.run.search.cycles, writer is writers.write_run

        def work(job: Job) -> None:
            writer(moment.detached(), paths[0], job.progress)

        def done(_: None) -> None:
            if saving:
                moment.run.saved = cycles
            controller.say(f"Wrote {paths[0]}")

        controller.run_in_background(f"Writing {paths[0].name}", work, done, essential=saving)
