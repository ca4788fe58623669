"""The row of buttons that move through a run."""

from collections.abc import Callable

from qtpy.QtWidgets import QComboBox, QPushButton, QSizePolicy, QWidget

from hnb_viewer.common.parts import PRIMARY, button, check_box, row, tip
from hnb_viewer.explorer.control.branches import search_winner_by_pose, show_parent
from hnb_viewer.explorer.control.playback import FLAT_OUT, SPEEDS
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.run import Run
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import Panel
from hnb_viewer.explorer.widgets.timeline import Timeline


class Transport(Panel):
    """`keys` maps the key of each of its controls to its action.

    `way_back` and `present` go at the right end. The buttons that More brings take their room from
    the timeline, so that no other button moves.
    """

    def __init__(self, link: ControllerLink, way_back: QWidget, present: QWidget) -> None:
        super().__init__(link)
        controller, make = self.controller, self._button
        self.keys: dict[str, Callable[[], object]] = {
            "<": lambda: self._shift_speed(-1),
            ">": lambda: self._shift_speed(1),
        }
        self.reset = make("|◀", "Reset to cycle 0", "Home", lambda: controller.seek(0))
        self.back = make("◀", "Step one cycle back", ",", controller.step_back)
        self.step = make("Step ▶", "Spend one cycle: refine one hypothesis", ".", controller.step)
        self.fine = make("Fine", "Step through one cycle's five phases", "N", controller.fine_step)
        self.play = make("Play", "Play or pause, stopping at breakpoints", "K", self._toggle)
        self.end = make("▶|", "Run to the end", "End", controller.run_to_end)
        self._follow_lesson()
        for arrow in (self.reset, self.back, self.end):
            arrow.setMinimumWidth(30)

        self.speed = QComboBox()
        self.speed.addItems(["flat out" if s == FLAT_OUT else f"{s:,} /s" for s in SPEEDS])
        self.speed.setCurrentIndex(SPEEDS.index(controller.speed))
        self.speed.setToolTip(tip("Cycles a second, when playing (keys < and >)"))
        self.speed.currentIndexChanged.connect(
            link.act(lambda: controller.set_speed(SPEEDS[self.speed.currentIndex()]))
        )
        self.timeline = Timeline(link)
        self.to_parent = button(
            "Back",
            "Go back to the run that this one was made from",
            link.act(show_parent, controller),
        )
        self.to_parent.setStyleSheet("font-weight: bold")
        self.to_parent.hide()
        self.by_pose = button(
            "Winner by pose",
            "Search the best hypothesis against its runners-up by pose, to see their cells refined",
            link.act(search_winner_by_pose, controller),
        )
        self.by_pose.hide()
        self.log = check_box(
            "log",
            "Put cycles on a logarithmic scale, here and in the plots",
            lambda checked: controller.set_look(log_time=checked),
        )
        self.more = button(
            "More",
            "Show or hide the prior, the plots over the cycles, the fine step and the speed",
            lambda: controller.set_look(plain=not controller.look.plain),
        )
        moves = self.reset, self.back, self.step, self.play, self.end
        self._extras = row(self.fine, self.speed, self.log)
        self._extras.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self._extras.hide()
        ways = self.to_parent, self.by_pose, way_back
        self.add(row(*moves, self._extras, self.timeline, *ways, self.more, present))
        self._fix_widths()
        link.activity.connect(self._show_activity)
        link.restyled.connect(self._fix_widths)
        link.teacher.moved.connect(self._follow_lesson)

    def draw(self, moment: Moment) -> None:
        self.more.setText("More" if moment.look.plain else "Less")
        self._extras.setHidden(moment.look.plain)
        self.log.setChecked(moment.look.log_time)
        self.by_pose.setVisible(moment.run.by_class and moment.run.branched_at is None)
        self.to_parent.setText(_describe_parent(moment.run))
        self.to_parent.setVisible(moment.run.parent is not None)
        self.timeline.show_moment(moment)

    def _shift_speed(self, by: int) -> None:
        """Choose a speed that is some places further down the list."""
        self.speed.setCurrentIndex(min(max(self.speed.currentIndex() + by, 0), len(SPEEDS) - 1))

    def _button(self, text: str, about: str, key: str, action: Callable[[], None]) -> QPushButton:
        self.keys[key] = self.link.act(action)
        return button(text, f"{about} (key {key})", self.keys[key])

    def _fix_widths(self) -> None:
        """Leave room for "Pause" and a bold "Step", so that the buttons after them stay put."""
        self.step.setFixedWidth(round(76 * self.link.theme.size))
        self.play.setFixedWidth(round(54 * self.link.theme.size))
        self.more.setFixedWidth(round(54 * self.link.theme.size))
        self.speed.setFixedWidth(round(108 * self.link.theme.size))

    def _follow_lesson(self) -> None:
        """Step stands out as the way forward, except in a lesson, where that is Next."""
        self.step.setStyleSheet(PRIMARY if self.teacher.lesson is None else "")

    def _toggle(self) -> None:
        (self.controller.pause if self.controller.playing else self.controller.play)()

    def _show_activity(self) -> None:
        self.play.setText("Pause" if self.controller.playing else "Play")


def _describe_parent(run: Run) -> str:
    if run.branched_at is None:
        return "Back to all classes"
    return f"Branch from cycle {run.branched_at:,} · Back"
