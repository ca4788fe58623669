"""The section that chooses, shows, builds and extends libraries of priors."""

from pathlib import Path
from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtGui import QImage, QPixmap
from qtpy.QtWidgets import QDialog, QLabel, QLineEdit, QScrollArea, QSpinBox, QWidget

from hnb_core import InputError
from hnb_viewer.control.worker import Job
from hnb_viewer.widgets import parts
from hnb_viewer.widgets.parts import button, label, row
from hnb_viewer.widgets.session import ViewerSession

_LIBRARIES, _OWN = "Prior libraries (*.hnbp)", "my-letters.hnbp"
_FONTS = "Fonts (*.ttf *.otf *.ttc)"


class Priors(QWidget):
    def __init__(self, session: ViewerSession) -> None:
        super().__init__()
        self._session, self._desk, act = session, session.letter_tool, session.act
        self.current = label()
        self.choose = button("Choose…", "Read letters with another library", act(self._choose))
        self.shipped = button(
            "Shipped", "Use the shipped library", act(session.letter_tool.use_priors, None)
        )
        self.gallery = button("Gallery", "Show every prior of this library", act(self._gallery))
        self.characters, self.per_class, self.letter = QLineEdit(), QSpinBox(), QLineEdit()
        self.characters.setPlaceholderText("A–Z, a–z, 0–9")
        self.characters.setToolTip(parts.tip("The characters to draw from fonts: any of Unicode"))
        self.per_class.setRange(1, 50)
        self.per_class.setValue(6)
        self.per_class.setToolTip(parts.tip("Priors for each class, found by k-medoids"))
        self.fonts = button("From fonts…", "Build a library", act(self._build, "several"))
        self.folder = button(
            "From a folder…",
            "Build a library from a folder of fonts, or of masks in one folder for each class",
            act(self._build, "folder"),
        )
        self.letter.setPlaceholderText("class")
        self.letter.setToolTip(parts.tip("What the letter on show really is"))
        self.correct = button(
            "Correct mask", "Paint and erase on the scan's picture", act(self._correct)
        )
        self.learn = button("Add…", "Add this letter to a library of your own", act(self._learn))
        parts.column(
            self.current,
            row(self.choose, self.shipped, self.gallery),
            label("Teach it the letter on show:"),
            row(self.letter, self.correct, self.learn),
            label("Build a library, of these characters and so many priors each:"),
            row(self.characters, self.per_class),
            row(self.fonts, self.folder),
            box=self,
        )
        session.desk_changed.connect(self._show_library)
        session.opened.connect(self.letter.clear)
        self._show_library()

    def _show_library(self) -> None:
        path = self._desk.priors
        self.current.setText(f"Library: {path.name if path else 'shipped, from open fonts'}")

    def _choose(self) -> None:
        for path in parts.ask_paths(self, "Choose a library", "open", _LIBRARIES):
            self._desk.use_priors(path)

    def _adopt(self, path: Path, message: str) -> None:
        self._desk.use_priors(path)
        self._session.said.emit(f"{message} The next letters are read with all its classes.", False)

    def _correct(self) -> None:
        self._session.correction.edit()
        how = "Paint the letter's own ink. Press E to erase, P to paint, and H to see all pictures."
        self._session.said.emit(how, False)

    def _learn(self) -> None:
        from hnb_core.priors.training import add_letter

        mask, name, base = self._session.correction.mask(), self.letter.text(), self._desk.priors
        if not name.strip():
            raise InputError("type the letter's class first")
        for path in parts.ask_paths(self, "Add to", "extend", _LIBRARIES, str(base or _OWN)):
            add_letter(path, name.strip(), mask, base=base)
            self._adopt(path, f"Added {name.strip()} to {path.name}.")

    def _build(self, mode: str) -> None:
        sources = parts.ask_paths(self, "Build from", mode, _FONTS if mode == "several" else "")
        paths = sources and parts.ask_paths(self, "Save the library", "save", _LIBRARIES, _OWN)
        if not paths:
            return
        options: dict[str, Any] = {"per_class": self.per_class.value()}
        if self.characters.text().strip():
            options["characters"] = self.characters.text()

        def work(job: Job) -> str:
            from hnb_core.priors.training import build_library

            library = build_library(sources, progress=job.count, **options)
            library.save(paths[0])
            return f"Wrote {len(library.priors):,} priors to {paths[0].name}."

        self._session.controller.run_in_background(
            "Building priors", work, lambda m: self._adopt(paths[0], m)
        )

    def _gallery(self) -> None:
        def work(job: Job, path: Path | None = self._desk.priors) -> QImage:
            from matplotlib.backends.backend_agg import FigureCanvasAgg

            from hnb_core.priors.library import load_library
            from hnb_viewer.render.plots.letters import gallery_figure

            canvas = FigureCanvasAgg(gallery_figure(load_library(path).priors))
            pixels, size = canvas.print_to_buffer()
            return QImage(pixels, *size, QImage.Format.Format_RGBA8888).copy()

        self._session.controller.run_in_background("Drawing the priors", work, self._show_gallery)

    def _show_gallery(self, image: QImage) -> None:
        dialog, area, sheet = QDialog(self), QScrollArea(), QLabel()
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("Priors")
        sheet.setPixmap(QPixmap.fromImage(image))
        area.setWidget(sheet)
        parts.column(area, box=dialog).resize(image.width() + 24, 600)
        dialog.show()
