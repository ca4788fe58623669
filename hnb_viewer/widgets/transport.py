"""The buttons and keys that move through a run."""

from collections.abc import Callable

from qtpy.QtCore import Qt
from qtpy.QtGui import QKeySequence, QShortcut
from qtpy.QtWidgets import QCheckBox, QComboBox, QPushButton

from hnb_viewer.control.moment import Moment
from hnb_viewer.control.narration import counters
from hnb_viewer.control.playback import FLAT_OUT, SPEEDS
from hnb_viewer.widgets.panel import Panel
from hnb_viewer.widgets.parts import button, label, row, tip
from hnb_viewer.widgets.stage import Stage
from hnb_viewer.widgets.timeline import Timeline

_COUNTERS = (
    "Active hypotheses can still be the best. γ (gamma) is the greatest lower bound so far. "
    "τ (tau) is the work done: pairs of bounds computed for each hypothesis."
)
_PRIMARY = (
    "QPushButton { background: #0a6fc2; color: white; font-weight: bold; padding: 4px 14px }"
    "QPushButton:hover { background: #1485e0 }"
)


class Transport(Panel):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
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
            stage.act(lambda: controller.set_speed(SPEEDS[self.speed.currentIndex()]))
        )
        self.timeline = Timeline(stage)
        self.log = QCheckBox("log")
        self.log.setToolTip(tip("Put cycles on a logarithmic scale, here and in the plots"))
        self.log.clicked.connect(lambda checked: controller.set_look(log_time=checked))
        self.counters = label("no search yet", wrap=False)
        self.counters.setToolTip(tip(_COUNTERS))
        self.counters.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        moves = self.reset, self.back, self.step, self.fine, self.play, self.end
        self.add(row(*moves, self.speed, self.timeline, self.log, self.counters))

        for key, action in {
            "<": lambda: self._shift_speed(-1),
            ">": lambda: self._shift_speed(1),
            "J": controller.next_breakpoint,
            "G": controller.previous_breakpoint,
            "H": stage.view.look_at_board,
            "U": stage.offer_letters,
        }.items():
            self._bind(key, stage.act(action))
        stage.activity.connect(self._show_activity)
        stage.opened.connect(self._make_room)

    def draw(self, moment: Moment) -> None:
        self.counters.setText(counters(moment))
        self.log.setChecked(moment.look.log_time)
        self.timeline.show_moment(moment)

    def _make_room(self) -> None:
        """Give the counters a fixed width, so that the timeline keeps still under the mouse."""
        count = f"{len(self.controller.run.search.problem) if self.controller.run else 0:,}"
        widest = f"cycle {count}000 · {count} of {count} active · γ −00,000 · τ 000.00"
        self.counters.setFixedWidth(self.counters.fontMetrics().horizontalAdvance(widest))

    def _button(self, text: str, about: str, key: str, action: Callable[[], None]) -> QPushButton:
        slot = self.stage.act(action)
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
