"""The Setup tab: the typeface, alphabet and library that pages are read with, and the scribbles."""

from functools import partial
from pathlib import Path

from qtpy.QtWidgets import QComboBox, QFormLayout, QLineEdit, QSpinBox, QWidget

from hnb_core.priors.library import ALPHABETS, load_library
from hnb_core.priors.shipped import TYPEFACES
from hnb_core.priors.training import build_library
from hnb_core.support.errors import catch_notes
from hnb_viewer.common import parts
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.messages import sentence
from hnb_viewer.common.parts import Section, button, column, label, row, tip
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.panel.prior_list import LIBRARIES, OWN_LIBRARY, PriorList
from hnb_viewer.inspector.session import InspectorSession
from hnb_viewer.inspector.tools import Tool, Tools

_SHIPPED, _LEARNED, _CHOOSE = "Shipped, from open fonts", "Learned from this book", "Choose a file…"
_SOURCES = "Fonts, or PAGE files with glyphs (*.ttf *.otf *.ttc *.woff *.woff2 *.xml)"
_SCRIBBLES = "If stains are taken for ink, scribble on some of each. Their colours are learned."


class SetupTab(QWidget):
    def __init__(self, session: InspectorSession, tools: Tools) -> None:
        super().__init__()
        self._session, self.tools = session, tools.buttons(Tool.INK, Tool.PAPER)
        self.typeface, self.alphabet, self.library = QComboBox(), QComboBox(), QComboBox()
        self.typeface.addItems(["auto", *TYPEFACES])
        self.alphabet.addItems(sorted(ALPHABETS))
        form = QFormLayout(settings := QWidget())
        form.setContentsMargins(0, 0, 0, 0)
        for name, about in (
            ("library", "The priors that letters are read with"),
            ("typeface", "Which shipped priors. With auto, the evidence decides"),
            ("alphabet", "The classes that are tried"),
        ):
            getattr(self, name).setToolTip(tip(about))
            form.addRow(name, getattr(self, name))
        self.typeface.textActivated.connect(lambda text: session.change_preferences(typeface=text))
        self.alphabet.textActivated.connect(lambda text: session.change_preferences(alphabet=text))
        self.library.activated.connect(self._choose_library)
        self.priors = PriorList(session)
        column(
            settings,
            Section("Build a library", "From fonts, masks or labelled pages", self._builder()),
            Section("Ink and paper", "Learn the input BF from scribbles", self._scribbles()),
            Section("Priors in use", "See them, and save a copy without some", self.priors),
            box=self,
        )
        self.layout().addStretch()
        session.options_changed.connect(self._show_options)
        self._show_options()

    def _builder(self) -> QWidget:
        self.characters, self.per_class = QLineEdit(), QSpinBox()
        self.characters.setPlaceholderText("A–Z, a–z, 0–9")
        self.characters.setToolTip(tip("The characters to draw from fonts: any of Unicode"))
        self.per_class.setRange(1, 50)
        self.per_class.setValue(6)
        self.per_class.setToolTip(tip("Priors for each class, found by k-medoids"))
        self.from_files = button("From files…", _SOURCES, partial(self._build, "several"))
        self.from_folder = button(
            "From a folder…",
            "A folder of fonts, or of masks in one folder for each class",
            partial(self._build, "folder"),
        )
        return column(row(self.characters, self.per_class), row(self.from_files, self.from_folder))

    def _scribbles(self) -> QWidget:
        session = self._session
        self.automatic = button(
            "Automatic",
            "Remove this page's scribbles",
            lambda: session.edit(Inspection.scribble, None, session.options),
        )
        return column(label(_SCRIBBLES), row(*self.tools.values(), self.automatic))

    def _show_options(self) -> None:
        preferences, learned = self._session.preferences, self._session.learned_priors
        in_use = preferences.library_file(learned)
        self.library.clear()
        self.library.addItem(_SHIPPED, "")
        if preferences.library:
            self.library.addItem(Path(preferences.library).name, preferences.library)
        if learned is not None and learned.is_file():
            self.library.addItem(_LEARNED, str(learned))
        self.library.addItem(_CHOOSE, None)
        self.library.setCurrentIndex(self.library.findData(str(in_use or "")))
        self.typeface.setCurrentText(preferences.typeface)
        self.typeface.setEnabled(in_use is None)
        self.alphabet.setCurrentText(preferences.alphabet)

    def _choose_library(self, place: int) -> None:
        session, path = self._session, self.library.itemData(place)
        if self.library.itemText(place) == _LEARNED:
            session.change_preferences(use_learned=True)
        elif path is not None:
            session.change_preferences(library=path, use_learned=False)
        else:
            self._show_options()
            for chosen in parts.ask_paths(self, "Choose a library", "open", LIBRARIES):
                session.jobs.submit(
                    "Opening the library",
                    lambda job, file=chosen: load_library(file),
                    lambda _, file=chosen: session.use_library(file),
                )

    def _build(self, mode: str) -> None:
        sources = parts.ask_paths(self, "Build from", mode, _SOURCES if mode == "several" else "")
        paths = sources and parts.ask_paths(
            self, "Save the library", "save", LIBRARIES, OWN_LIBRARY
        )
        if not paths:
            return
        per_class, characters = self.per_class.value(), self.characters.text().strip()
        options = {"characters": characters} if characters else {}

        def work(job: Job) -> str:
            with catch_notes() as notes:
                library = build_library(sources, per_class=per_class, progress=job.count, **options)
            library.save(paths[0])
            wrote = f"Wrote {len(library.priors):,} priors to {paths[0].name}."
            return " ".join([wrote, *map(sentence, notes)])

        self._session.jobs.submit(
            "Building priors", work, partial(self._session.use_library, paths[0]), queue="building"
        )
