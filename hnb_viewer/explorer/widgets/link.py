"""Join a controller to Qt: drive it from the event loop, and pass its signals on."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qtpy.QtCore import QObject, QTimer, Signal

from hnb_viewer.common import parts
from hnb_viewer.common.style import Theme
from hnb_viewer.explorer.control.controller import Controller
from hnb_viewer.explorer.model.scenes import Source
from hnb_viewer.explorer.teaching.teacher import Teacher

_TICK_MS = 10
_FOLLOW_MS = 200  # between looks at a search that a script may be advancing
_FRAME_SECONDS = 0.5  # between frames while the search runs at full speed


class ControllerLink(QObject):
    """What every panel is given: the controller, its teacher, the theme, and their signals.

    The signals repeat the controller's. Being Qt's, they let go of a widget when it is deleted.
    """

    opened = Signal()
    changed = Signal()
    activity = Signal()
    said = Signal(object)
    tab_wanted = Signal(str)  # a panel asks for the tab that has this name
    restyled = Signal()  # there is a new `theme`

    def __init__(self, parent: QObject, controller: Controller, theme: Theme) -> None:
        super().__init__(parent)
        self.controller, self.teacher, self.theme = controller, Teacher(controller), theme
        self._last_frame = 0.0
        self._folder: Path | None = None  # in which the next file dialog starts
        self._source: Source | None = None  # of the run that was opened last
        self._tick_timer = parts.timer(self, _TICK_MS, self._tick)
        self._follow_timer = QTimer(self)
        self._follow_timer.timeout.connect(lambda: controller.follow_search())
        self._slots: list[tuple[Any, Callable[..., None]]] = [
            (controller.opened, self._on_opened),
            (controller.changed, lambda: self.changed.emit()),
            (controller.said, lambda message: self.said.emit(message)),
            (controller.activity, self._on_activity),
        ]
        for signal, slot in self._slots:
            signal.connect(slot)
        self.destroyed.connect(lambda: controller.jobs.cancel())
        self._follow_timer.start(_FOLLOW_MS)
        self._on_activity()  # the controller may be at work already

    def act(self, action: Callable[..., object], *args: Any, **options: Any) -> Callable[..., None]:
        """Return a slot that does what a user asks for, and turns bad input into a message."""

        def slot(*_: Any) -> None:
            self.controller.say()
            self.controller.attempt(lambda: action(*args, **options))

        return slot

    def ask_path(self, title: str, kinds: str, name: str = "") -> Path | None:
        """Ask for a file to open, or with a suggested `name` for one to write.

        The dialog starts where the last one ended, or beside a run that has been opened since.
        """
        start = name if self._folder is None else str(self._folder / name)
        for path in parts.ask_paths(self.parent(), title, "save" if name else "open", kinds, start):
            self._folder = path.parent
            return path
        return None

    def set_theme(self, theme: Theme) -> None:
        """Draw everything again in other colours, or at another size."""
        self.theme = theme
        self.restyled.emit()
        self.changed.emit()

    def close(self) -> None:
        """Stop the controller's work, and listen to it no more."""
        self.controller.stop()
        for signal, slot in self._slots:
            signal.disconnect(slot)
        self._tick_timer.stop()
        self._follow_timer.stop()

    def _tick(self) -> None:
        if self.controller.flat_out and time.monotonic() - self._last_frame < _FRAME_SECONDS:
            self._tick_timer.start()
        else:
            self.controller.attempt(self.controller.tick)

    def _on_opened(self) -> None:
        if (source := self.controller.current_run().source) is not self._source:
            self._source, self._folder = source, source.folder or self._folder
        self.opened.emit()

    def _on_activity(self) -> None:
        self._last_frame = time.monotonic()
        if self.controller.busy:
            self._tick_timer.start()
        self.activity.emit()
