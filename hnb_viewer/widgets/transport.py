"""The buttons and keys that move through a run."""

from collections.abc import Callable

from qtpy.QtCore import Qt
from qtpy.QtGui import QKeySequence, QShortcut
from qtpy.QtWidgets import QCheckBox, QComboBox, QPushButton

from hnb_viewer.control.playback import FLAT_OUT, SPEEDS
from hnb_viewer.model.moment import Moment
from hnb_viewer.widgets.panel import Panel
from hnb_viewer.widgets.parts import button, row, tip
from hnb_viewer.widgets.session import ViewerSession
from hnb_viewer.widgets.timeline import Timeline

_PRIMARY = (
    "QPushButton { background: #0a6fc2; color: white; font-weight: bold; padding: 4px 14px }"
    "QPushButton:hover { background: #1485e0 }"
)


class Transport(Panel):
    def __init__(self, session: ViewerSession) -> None:
        super().__init__(session)
        controller, make = self.controller, self._button
        self.reset = make("|◀", "Reset to cycle 0", "Home", lambda: controller.seek(0))
        self.back = make("◀", "Step one cycle back", ",", controller.step_back)
        self.step = make("Step ▶", "Spend one cycle of the FoAM", ".", controller.step)
        self.fine = make("Fine", "Step through one cycle's five phases", "N", controller.fine_step)
        self.play = make("Play", "Play or pause, stopping at breakpoints", "K", self._toggle)
        self.end = make("▶|", "Run to the end", "End", controller.run_to_end)
        self.step.setStyleSheet(_PRIMARY)
        self.play.setMinimumWidth(52)

        self.speed = QComboBox()
        self.speed.addItems(["flat out" if s == FLAT_OUT else f"{s:,} /s" for s in SPEEDS])
        self.speed.setCurrentIndex(SPEEDS.index(controller.speed))
        self.speed.setToolTip(tip("Cycles a second, when playing (keys < and >)"))
        self.speed.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.speed.currentIndexChanged.connect(
            session.act(lambda: controller.set_speed(SPEEDS[self.speed.currentIndex()]))
        )
        self.speed.setFixedWidth(112)
        self.timeline = Timeline(session)
        self.log = QCheckBox("log")
        self.log.setToolTip(tip("Put cycles on a logarithmic scale, here and in the plots"))
        self.log.clicked.connect(lambda checked: controller.set_look(log_time=checked))
        moves = self.reset, self.back, self.step, self.fine, self.play, self.end
        self.add(row(*moves, self.speed, self.timeline, self.log))

        for key, action in {
            "<": lambda: self._shift_speed(-1),
            ">": lambda: self._shift_speed(1),
            "J": controller.next_breakpoint,
            "G": controller.previous_breakpoint,
            "H": session.view.look_at_board,
            "U": session.offer_letters,
        }.items():
            self._bind(key, session.act(action))
        session.activity.connect(self._show_activity)

    def draw(self, moment: Moment) -> None:
        self.log.setChecked(moment.look.log_time)
        self.timeline.show_moment(moment)

    def _button(self, text: str, about: str, key: str, action: Callable[[], None]) -> QPushButton:
        slot = self.session.act(action)
        self._bind(key, slot)
        widget = button(text, f"{about} (key {key})", slot)
        widget.setMinimumWidth(30)
        return widget

    def _bind(self, key: str, slot: Callable[[], None]) -> None:
        QShortcut(QKeySequence(key), self).activated.connect(slot)

    def _toggle(self) -> None:
        (self.controller.pause if self.controller.playing else self.controller.play)()

    def _shift_speed(self, by: int) -> None:
        self.speed.setCurrentIndex(min(max(self.speed.currentIndex() + by, 0), len(SPEEDS) - 1))

    def _show_activity(self) -> None:
        self.play.setText("Pause" if self.controller.playing else "Play")
