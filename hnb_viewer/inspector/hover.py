"""The letter under the mouse, in napari's status bar."""

from typing import Any

import numpy as np
from qtpy.QtWidgets import QStatusBar

from hnb_core.pages.left_out import Reason
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import crop_or_pad
from hnb_viewer.common.placement import to_pixels
from hnb_viewer.inspector.inspection import Snapshot
from hnb_viewer.inspector.session import InspectorSession

_REACH = 3  # pixels beside left-out ink


class HoverStatus:
    """Names the letter under the mouse, and keeps up with corrections and with turning the page."""

    def __init__(self, session: InspectorSession, bar: QStatusBar) -> None:
        self._session, self._bar = session, bar
        self._position: Any = None  # in the world
        session.viewer.mouse_move_callbacks.append(self._on_move)
        session.changed.connect(self._refresh)
        session.viewer.events.help.connect(self._hide_help, position="last")

    def close(self) -> None:
        """Give the status bar back to napari."""
        self._session.viewer.mouse_move_callbacks.remove(self._on_move)
        self._session.changed.disconnect(self._refresh)
        self._session.viewer.events.help.disconnect(self._hide_help)
        self._bar.clearMessage()

    def _hide_help(self) -> None:
        """napari names its keys for the active layer, but here those keys type labels."""
        self._session.viewer.help = ""

    def _on_move(self, viewer: Any, event: Any) -> None:
        self._position = np.array(event.position)
        self._bar.showMessage(self._words())  # With no words, napari's own status shows.

    def _refresh(self) -> None:
        # napari's own status is not laid out while it is covered, so it stays so until a move.
        if self._position is not None and self._bar.currentMessage():
            self._bar.showMessage(self._words() or " ")

    def _words(self) -> str:
        session, snapshot, scan = self._session, self._session.snapshot, self._session.scans.layer
        if snapshot is None or scan is None:
            return ""
        point = to_pixels(session.viewer, scan, self._position)[0]
        if (index := snapshot.state.index_at(point.tolist(), slack=0)) is None:
            return _reason_at(snapshot, point)
        letter = snapshot.state.letters[index]
        return f"“{letter.label}”, doubt {letter.doubt:.2f}"


def _reason_at(snapshot: Snapshot, point: Array) -> str:
    if snapshot.left_out is None:
        return ""
    row, column = np.floor(point).astype(int).tolist()
    near = (row - _REACH, column - _REACH, row + _REACH + 1, column + _REACH + 1)
    reason = crop_or_pad(snapshot.left_out, snapshot.region, near).max()
    return f"Left out: {Reason(int(reason)).words}" if reason else ""
