"""The Problem tab: what is searched for, and how."""

from typing import Any

from qtpy.QtWidgets import QComboBox

from hnb_viewer.common.parts import Section, SteadyLabel, button, check_box, column, label, row, tip
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.scenes import FIRST_SCENE, SCENES
from hnb_viewer.explorer.model.settings import SEARCH_SETTINGS
from hnb_viewer.explorer.widgets.brushes import Brushes
from hnb_viewer.explorer.widgets.form import SettingsForm
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import Panel
from hnb_viewer.explorer.widgets.session import ViewerSession
from hnb_viewer.explorer.widgets.tabs.files import FileButtons

_BASIC = ("by", "bounds", "strategy", "shape", "noise", "level", "alphabet", "typeface", "rotation")
_ADVANCED = ("m", "epsilon", "resolution", "seed", "alpha", "beta")


class ProblemTab(Panel):
    """A change takes effect at once. If it fails, the form goes back to the current run."""

    def __init__(self, link: ControllerLink, session: ViewerSession) -> None:
        super().__init__(link)
        self._paint = session.paint
        self.files = FileButtons(link)
        # What the form shows. Its run may still be in the making.
        self._source = SCENES[FIRST_SCENE]
        self._settings = self._source.defaults
        self.scene, self.about = QComboBox(), SteadyLabel(2)
        self.scene.setToolTip(tip("A built-in problem"))
        self.scene.setMaxVisibleItems(len(SCENES) + 1)
        self.scene.activated.connect(link.act(self._choose))
        self.basic = SettingsForm(_BASIC, self._edit)
        self.advanced = SettingsForm(_ADVANCED, self._edit)
        self.overlay = check_box(
            "Overlay the pictures",
            "Lay the pictures over the input, instead of side by side",
            lambda checked: self.controller.set_look(overlay=checked),
        )
        self.brushes = Brushes(link, session.paint)
        fit = button("Fit to view", "Fill the canvas with the pictures (key H)", session.view.fit)
        self.add(
            row(label("scene", wrap=False), self.scene),
            self.about,
            self.basic,
            row(self.overlay, fit),
            self.files,
            Section("Advanced settings", "m, ε and the rest", column(self.advanced)),
            Section("Paint on the input BF", "See what attention does", self.brushes),
        )
        self.box.addStretch()
        link.activity.connect(self._show_run)
        link.opened.connect(self._show_run)
        self._show_run()
        self._show_form()

    def draw(self, moment: Moment) -> None:
        self.overlay.setChecked(moment.look.overlay)

    def _choose(self) -> None:
        if self.scene.currentIndex() < len(SCENES):  # and not the user's own, which is on show
            source = SCENES[self.scene.currentText()]
            if self._source.layer is not None:  # The overlay was for the user's image.
                self.controller.set_look(overlay=False)
            self._source, self._settings = source, source.defaults
            self._show_form()
            self._paint.use(0)
            self.controller.start(source)

    def _edit(self, **changes: Any) -> None:
        self._settings = self._settings.changed(**changes)
        self.link.act(self.controller.start, self._source, self._settings)()
        self._show_form()

    def _show_run(self) -> None:
        """Show the current run's settings, unless those in the form are about to take effect."""
        run = self.controller.run
        if run is None or self.controller.preparing:
            return
        if run.source is not self._source or run.settings != self._settings:
            self._source, self._settings = run.source, run.settings
            self._show_form()

    def _show_form(self) -> None:
        source, run = self._source, self.controller.run
        # Paint fixes the field. Its settings stay in sight, so that the brushes stay in place.
        locked = source.painted_on.controls if source.painted_on else ()
        if run is not None and run.source is source:
            locked += run.fixed_settings
        names = {*SEARCH_SETTINGS, *source.controls, *locked}
        for form in (self.basic, self.advanced):
            form.show_settings(self._settings, names, locked)
        self.about.setText(source.about)
        listed = [*SCENES.values(), *[source] * (source not in SCENES.values())]
        self.scene.clear()
        self.scene.addItems([entry.title for entry in listed])
        self.scene.setCurrentIndex(listed.index(source))
