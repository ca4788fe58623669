"""The Problem tab: what is searched for, and how."""

from dataclasses import replace
from typing import Any

from qtpy.QtWidgets import QCheckBox, QComboBox

from hnb_viewer.canvas.inputs import is_scan
from hnb_viewer.canvas.paint import BACKGROUND, SHAPE
from hnb_viewer.model.moment import Moment
from hnb_viewer.model.scenes import LETTER_CONTROLS, SCENES, Source
from hnb_viewer.widgets.panel import Panel
from hnb_viewer.widgets.parts import Section, button, column, label, row, tip
from hnb_viewer.widgets.session import ViewerSession
from hnb_viewer.widgets.tabs.files import FileButtons
from hnb_viewer.widgets.tabs.form import RecipeForm
from hnb_viewer.widgets.tabs.shapes import OwnShapes

_BASIC = ("shape", "noise", "level", "alphabet", "rotation", "bounds", "strategy")
_ADVANCED = ("m", "epsilon", "resolution", "seed", "alpha", "beta")
_BF = "BF stands for Bernoulli field: at each pixel, the chance that it belongs to the shape."
_BRUSHES = (
    ("Shape", SHAPE, "Paint shape on the input BF. Each stroke starts the search again"),
    ("Background", BACKGROUND, "Paint background on the input BF"),
    ("Done", 0, "Put the brush away"),
)


class ProblemTab(Panel):
    """A change takes effect at once. If it fails, the form goes back to the current run."""

    def __init__(self, session: ViewerSession) -> None:
        super().__init__(session)
        self._source: Source | None = None  # what the form shows, which may still be in the making
        self._recipe = session.letter_tool.settings
        self._entries: list[Any] = []
        self.scene, self.about = QComboBox(), label()
        self.scene.setToolTip(tip("A built-in scene, or one of your own image layers"))
        self.scene.activated.connect(session.act(self._choose))
        self.basic, self.advanced = (
            RecipeForm(_BASIC, self._edit),
            RecipeForm(_ADVANCED, self._edit),
        )
        self.overlay = QCheckBox("Overlay the pictures")
        self.overlay.setToolTip(tip("Lay the pictures over the input, instead of side by side"))
        self.overlay.clicked.connect(lambda checked: self.controller.set_look(overlay=checked))
        fit = button("Fit", "Fill the canvas with the pictures (key H)", session.view.look_at_board)
        self.brushes = [button(t, a, session.act(session.paint.use, v)) for t, v, a in _BRUSHES]
        self.files, self.shapes = FileButtons(session), OwnShapes(session)
        self.add(
            row(label("scene", wrap=False), self.scene),
            self.about,
            self.basic,
            row(self.overlay, fit),
            self.files,
            Section("Advanced settings", "m, ε and the rest", column(self.advanced)),
            Section("Paint on the input BF", "See what attention does", row(*self.brushes)),
            Section("Your own shapes", "Search any layer for any other", self.shapes),
        )
        self.box.addStretch()
        session.activity.connect(self._catch_up)
        session.opened.connect(self._show_run)
        session.desk_changed.connect(self._catch_up)
        session.layers_changed.connect(self._list_sources)
        self._show_run()

    def draw(self, moment: Moment) -> None:
        self.overlay.setChecked(moment.look.overlay)

    def _choose(self) -> None:
        entry = self._entries[self.scene.currentIndex()]
        if not isinstance(entry, Source):
            self.session.offer_letters(entry)
            self._list_sources()
        elif entry is not self._source or entry.title in SCENES:
            self._source, self._recipe = entry, entry.defaults
            self._show_form()
            self.session.paint.use(0)
            self.controller.start(entry)

    def _edit(self, **changes: Any) -> None:
        self._recipe = replace(self._recipe, **changes)
        if self._source is not None:
            self.session.act(self.controller.start, self._source, self._recipe)()
        if self._source is None or self._source.controls == LETTER_CONTROLS:
            self.session.letter_tool.change(**changes)
        self._show_form()

    def _catch_up(self) -> None:
        run = self.controller.run
        shown = (
            (None, self.session.letter_tool.settings) if run is None else (run.source, run.settings)
        )
        if self.controller.worker.job is None and shown != (self._source, self._recipe):
            self._source, self._recipe = shown
            self._show_form()

    def _show_run(self) -> None:
        if (run := self.controller.run) is not None:
            self._source, self._recipe = run.source, run.settings
        self._show_form()

    def _show_form(self) -> None:
        source, settings = self._source, self._recipe
        # Paint fixes the field. Its settings stay in sight, so that the brushes stay in place.
        fixed = source.painted_on.controls if source and source.painted_on else ()
        names = {*(source.controls if source else LETTER_CONTROLS), *fixed}
        names |= {"bounds", "strategy", "m"}
        names |= {"alpha", "beta"} if settings.strategy == "potential" else set()
        names -= {"level", "seed"} if settings.noise == "none" else set()
        for form in (self.basic, self.advanced):
            form.show_recipe(settings, list(names))
            for field in form:
                field.enabled = field.name not in fixed
        self.about.setText(f"{source.about if source else ''} {_BF}".strip())
        self._list_sources()

    def _list_sources(self) -> None:
        source, scans = self._source, [x for x in self.session.viewer.layers if is_scan(x)]
        own = [] if source is None or source in SCENES.values() else [source]
        self._entries = [*SCENES.values(), *own, *scans]
        self.scene.clear()
        self.scene.addItems([entry.title for entry in (*SCENES.values(), *own)])
        self.scene.addItems([f"layer: {scan.name}" for scan in scans])
        shown = source or next(reversed(scans), None)
        self.scene.setCurrentIndex(0 if shown is None else self._entries.index(shown))
