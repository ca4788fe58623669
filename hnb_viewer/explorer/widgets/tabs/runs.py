"""The section that compares runs, and keeps branches."""

from collections.abc import Callable
from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QComboBox

from hnb_viewer.common.parts import button, column, label, row, tip
from hnb_viewer.explorer.control.comparisons import (
    GENERATED_PROBLEMS,
    compare_here,
    compare_on_generated,
    seek_difference,
)
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.outcomes import caveat_of
from hnb_viewer.explorer.model.run import Run
from hnb_viewer.explorer.model.settings import SEARCH_SETTINGS, RunSettings
from hnb_viewer.explorer.teaching.reasons import TOTALS, totals
from hnb_viewer.explorer.widgets.form import SettingsForm
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import Panel, reveal_soon
from hnb_viewer.explorer.widgets.tables import Grid
from hnb_viewer.explorer.widgets.tabs.comparison import ComparisonPanel

_COMPARABLE = tuple(name for name in SEARCH_SETTINGS if name != "by")  # rows must be the same


class Runs(Panel):
    """All its buttons are always there, greyed out when they have nothing to act on."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        controller, act = self.controller, link.act
        self._other, self._listed = RunSettings(), list[Run]()
        self._described: Run | None = None  # the compared run whose settings the form has taken
        self.form = SettingsForm(_COMPARABLE, self._edit)
        self.start = button(
            "Compare here",
            "Search the same problem with these settings, and lay that run over this one",
            act(self._compare, compare_here),
        )
        self.start_many = button(
            f"On {GENERATED_PROBLEMS} problems",
            "Search generated problems with this run's settings and with these, and list the work",
            act(self._compare, compare_on_generated),
        )
        self.many = ComparisonPanel(link)
        self.compared_run, self.totals = label(), Grid("Both runs, as far as each has gone")
        self.differ = button(
            "First difference",
            "Go to the first cycle in which the two choose differently",
            act(seek_difference, controller),
        )
        self.drop = button(
            "Stop comparing", "Show this run alone", act(controller.compare_with, None)
        )
        self.comparison = column(self.compared_run, self.totals)
        self.others = QComboBox()
        self.others.setToolTip(tip("Branches stay here until you close them, whatever you start"))
        self.switch = button(
            "Show", "Make this run the current one", act(self._use, controller.return_to)
        )
        self.close_run = button("Close", "Forget this run", act(self._use, controller.close_run))
        self.kept = column(self.others, row(self.switch, self.close_run))
        self.add(self.form, row(self.start, self.start_many), row(self.differ, self.drop))
        self.add(self.many, self.comparison, self.kept)  # A click must not move the list.
        self.comparison.hide()
        self._edit()
        link.opened.connect(self._edit)
        link.opened.connect(self._list_runs)
        self._list_runs()

    def draw(self, moment: Moment) -> None:
        self.comparison.setVisible(moment.compared_run is not None)
        self.start_many.setEnabled(not moment.run.fixed_settings)
        for widget in (self.differ, self.drop):
            widget.setEnabled(moment.compared_run is not None)
        if moment.compared_run is not self._described:
            self._take_compared_run(moment)
        if moment.run.settings.by != self._other.by:
            self._edit(by=moment.run.settings.by)
        if (compared_run := moment.compared_run) is not None:
            name, search = compared_run.note or compared_run.describe_settings(), moment.run.search
            caveat = caveat_of(moment.history.state(search.cycles).result())
            self.compared_run.setText(f"The grey curves: {name}. {caveat}".strip())
            rows = zip(TOTALS, totals(moment.run), totals(compared_run), strict=True)
            self.totals.fill(("", "this run", "the other"), list(rows))

    def _take_compared_run(self, moment: Moment) -> None:
        """Show a new compared run's settings in the form, and scroll to its totals."""
        self._described = compared_run = moment.compared_run
        # A branch is compared with its parent unasked, and "What if?" must stay under the pointer.
        if compared_run is not None and compared_run is not moment.run.parent:
            self._other = compared_run.settings
            self._edit()
            if not self.many.rows.hasFocus():  # so must the row that was clicked
                reveal_soon(self.comparison)

    def _edit(self, **changes: Any) -> None:
        self._other = self._other.changed(**changes)
        run = self.controller.run
        if run is not None:
            self.form.offer_functions(run.settings)
        self.form.show_settings(self._other, locked=run.fixed_settings if run else ())

    def _compare(self, how: Callable[..., None]) -> None:
        how(self.controller, **{name: getattr(self._other, name) for name in _COMPARABLE})

    def _list_runs(self) -> None:
        self._listed = [run for run in self.controller.runs if run is not self.controller.run]
        self.others.clear()
        self.others.addItems([run.title for run in self._listed] or ["No other run is kept yet"])
        for place, run in enumerate(self._listed):  # a long title is cut off in the list
            self.others.setItemData(place, tip(run.title), Qt.ItemDataRole.ToolTipRole)
        if self.controller.compared_run in self._listed:
            self.others.setCurrentIndex(self._listed.index(self.controller.compared_run))
        self.kept.setEnabled(bool(self._listed))

    def _use(self, action: Callable[[Run], None]) -> None:
        if self._listed:
            action(self._listed[self.others.currentIndex()])
