"""The ways from the Explorer to the Shape finder and to the Page inspector."""

from typing import Any

from napari.layers import Image, Labels

from hnb_viewer.common.layers import find_layer, is_scan
from hnb_viewer.common.parts import button, timer
from hnb_viewer.common.placement import look_at, outline_of
from hnb_viewer.common.workspace import Workspace
from hnb_viewer.explorer.widgets.session import ViewerSession


class Exits:
    """Offers the way `back` to the widget that the user came from, and announces a new layer."""

    def __init__(self, explorer: Workspace, session: ViewerSession) -> None:
        self._explorer, self._session, self._viewer = explorer, session, session.viewer
        self._origin = ""  # the title of the widget that `back` leads to
        self._newest: Any = None  # the id of the layer that was added last
        self._announce_timer = timer(explorer, 0, self._announce)
        self.back = button("", "Go back to where you came from (key F4)", self.go_back)
        session.layer_added.connect(self._on_layer_added)

    def offer_way_back(self, title: str = "") -> None:
        """Lead back to a widget: by default to the last one if it is still open, or to another."""
        titles = [other.title for other in self._explorer.others()]
        self._origin = next((t for t in (title, self._origin, *titles) if t in titles), "")
        self.back.setText(f"◀ {self._origin}")
        self.back.setVisible(bool(self._origin))

    def go_back(self) -> None:
        """Bring the widget that the user came from into sight, if there is one."""
        if self._origin:
            self.go_to(self._origin)

    def go_to(self, title: str) -> None:
        """Bring another widget into sight, in place of the Explorer."""
        self._origin = title
        self._explorer.switch_to(title)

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
