"""The way from the Explorer to the Page inspector."""

from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QPushButton

from hnb_viewer.common.layers import find_layer, is_scan
from hnb_viewer.common.parts import timer, tip
from hnb_viewer.common.workspace import Workspace
from hnb_viewer.explorer.widgets.session import ViewerSession

_PLUGIN, _INSPECTOR = "hnb-viewer", "Page inspector"  # as the manifest names them


class ScanButton(QPushButton):
    """Is in sight while the viewer holds a scan; a new one is announced."""

    def __init__(self, explorer: Workspace, session: ViewerSession) -> None:
        super().__init__("◀ Scan")
        self._explorer, self._viewer = explorer, session.viewer
        self._controller = session.controller
        self._newest: Any = None  # the id of the scan that was added last
        self._announce_timer = timer(self, 0, self._announce)
        self.setToolTip(tip("Go to the Page inspector (key U)"))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.clicked.connect(self.open_inspector)
        session.layers_changed.connect(self._update)
        session.layer_added.connect(self._on_layer_added)

    def open_inspector(self) -> None:
        """Bring the Page inspector into sight, in place of the Explorer."""
        if others := self._explorer.others():
            others[-1].activate()
        else:
            self._explorer.suspend()
            self._viewer.window.add_plugin_dock_widget(_PLUGIN, _INSPECTOR)

    def _update(self) -> None:
        self.setVisible(any(map(is_scan, self._viewer.layers)))

    def _on_layer_added(self, layer: Any) -> None:
        if is_scan(layer):
            self._newest = layer.unique_id
            self._announce_timer.start()  # once napari has finished adding it

    def _announce(self) -> None:
        """Offer the Page inspector. A scan that the plugin itself has opened is there already."""
        if self._explorer.active and (scan := find_layer(self._viewer, self._newest)) is not None:
            self._controller.say(
                f"“{scan.name}” lies to the right of the pictures. Press U to inspect its letters, "
                "or search it under Problem > Your own shapes."
            )
