"""The section that sets breakpoints."""

from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QComboBox, QListWidget, QSpinBox

from hnb_core import InputError
from hnb_core.analysis.breakpoints import Breakpoint, Event
from hnb_viewer.common.parts import button, row, tip
from hnb_viewer.explorer.model.kinds import BY_POSE
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import Panel
from hnb_viewer.explorer.widgets.tables import ROW_HEIGHT

_EVENTS = tuple(Event)
_COUNT_EVENTS = (Event.ACTIVE_BELOW, Event.CYCLE)
_ROW_EVENTS = (Event.REFINED, Event.DISCARDED)
_ABOUT = (
    "What to stop at. This hypothesis or class is the one that the pictures show. "
    "This point is where you last clicked in a partition, or in the map of a class's groups"
)


class Breakpoints(Panel):
    """Adds and removes breakpoints, and goes from one to the next."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        controller = self.controller
        self.kind, self.count, self.list = QComboBox(), QSpinBox(), QListWidget()
        self.kind.addItems([BY_POSE.describe_event(event) for event in _EVENTS])
        self.kind.setToolTip(tip(_ABOUT))
        self.kind.currentIndexChanged.connect(self._show_count)
        self.count.setRange(0, 2**31 - 1)
        self.count.setValue(10)
        self.count.setFixedWidth(104)
        self.count.setToolTip(tip("The number that are active, or that of the cycle"))
        self.list.setToolTip(tip("The breakpoints that are set. Click one to remove it"))
        self.list.clicked.connect(
            lambda index: controller.toggle_breakpoint(controller.breakpoints[index.row()])
        )
        self.set = button("Add", "Stop playing at this event", link.act(self._add))
        self.back = button(
            "◀ Previous",
            "Go back to a breakpoint (key G)",
            link.act(controller.previous_breakpoint),
        )
        self.next = button(
            "Next ▶", "Run on to a breakpoint (key J)", link.act(controller.next_breakpoint)
        )
        self.add(row(self.kind, self.count), row(self.set, self.back, self.next), self.list)
        self._show_count()
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.hide()

    def draw(self, moment: Moment) -> None:
        for place, event in enumerate(_EVENTS):
            self.kind.setItemText(place, moment.kind.describe_event(event))
        texts = [_describe(moment, breakpoint) for breakpoint in self.controller.breakpoints]
        self.list.clear()
        self.list.addItems([f"✕  {text}" for text in texts])
        self.list.setFixedHeight(ROW_HEIGHT * min(len(texts), 5) + 8)
        self.list.setVisible(bool(texts))

    def _show_count(self) -> None:
        self.count.setEnabled(_EVENTS[self.kind.currentIndex()] in _COUNT_EVENTS)

    def _add(self) -> None:
        event, moment = _EVENTS[self.kind.currentIndex()], self.controller.current_moment()
        if event is Event.SPLIT_AT and moment.picks.point is None:
            raise InputError(f"first click the point, in {moment.kind.point_picture}")
        values: dict[Event, Any] = {
            **dict.fromkeys(_COUNT_EVENTS, self.count.value()),
            **dict.fromkeys(_ROW_EVENTS, moment.focus),
            Event.SPLIT_AT: moment.picks.point,
        }
        breakpoint = Breakpoint(event, values.get(event))
        if breakpoint not in self.controller.breakpoints:
            self.controller.toggle_breakpoint(breakpoint)


def _describe(moment: Moment, breakpoint: Breakpoint) -> str:
    event, value = breakpoint
    text = moment.kind.describe_event(event)
    if event in _ROW_EVENTS:
        return text.replace(f"this {moment.state.rows.noun}", moment.name(value))
    if event in _COUNT_EVENTS:
        return f"{text} {value:,}"
    return text.replace("this point", moment.pixel_name(value)) if event is Event.SPLIT_AT else text
