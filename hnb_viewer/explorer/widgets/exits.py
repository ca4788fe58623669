"""The ways from the Explorer to the Shape finder and to the Page inspector."""

from typing import Any

from napari.layers import Image, Labels
from qtpy.QtWidgets import QWidget

from hnb_viewer.common.layers import find_layer, is_scan, user_layers
from hnb_viewer.common.parts import button, row, timer
from hnb_viewer.common.placement import look_at, outline_of
from hnb_viewer.common.workspace import FINDER, INSPECTOR, Workspace
from hnb_viewer.explorer.widgets.session import ViewerSession


class Exits(QWidget):
    """A button for each widget that has a use for the user's layers. A new layer is announced."""

    def __init__(self, explorer: Workspace, session: ViewerSession) -> None:
        super().__init__()
        self._explorer, self._session, self._viewer = explorer, session, session.viewer
        self._newest: Any = None  # the id of the layer that was added last
        self._announce_timer = timer(self, 0, self._announce)
        self.finder = button("◀ Finder", "Go to the Shape finder (key W)", self.open_finder)
        self.scan = button("◀ Scan", "Go to the Page inspector (key U)", self.open_inspector)
        row(self.finder, self.scan, box=self)
        session.layers_changed.connect(self._update)
        session.layer_added.connect(self._on_layer_added)

    def open_finder(self) -> None:
        """Bring the Shape finder into sight, in place of the Explorer."""
        self._explorer.switch_to(FINDER)

    def open_inspector(self) -> None:
        """Bring the Page inspector into sight, in place of the Explorer."""
        self._explorer.switch_to(INSPECTOR)

    def _update(self) -> None:
        """A user who has just one of the two widgets open is offered only the way back to it."""
        names = {other.title for other in self._explorer.others()} or {FINDER, INSPECTOR}
        self.finder.setVisible(FINDER in names and bool(user_layers(self._viewer, Image, Labels)))
        self.scan.setVisible(INSPECTOR in names and any(map(is_scan, self._viewer.layers)))

    def _on_layer_added(self, layer: Any) -> None:
        if isinstance(layer, Image | Labels):
            self._newest = layer.unique_id
            self._announce_timer.start()  # once napari has finished adding it

    def _announce(self) -> None:
        """Bring the new layer into view, and say what can be done with it."""
        if self._explorer.active and (layer := find_layer(self._viewer, self._newest)) is not None:
            look_at(self._viewer, outline_of(self._viewer, layer))
            self._session.view.fitted = False
            self._session.controller.say(
                f"This is “{layer.name}”. Press W to find shapes in it."
                + " Press U to inspect its letters." * is_scan(layer)
                + " Press H to see the search again."
            )
