"""Presentation mode: napari's docks make way, and text and lines grow for a projector."""

from qtpy.QtWidgets import QDockWidget, QMainWindow, QWidget

SIZE = 1.4  # by which text and lines grow


class Presentation:
    """Hides all docks but those of `widgets`, whose text it enlarges, and undoes that."""

    def __init__(self, *widgets: QWidget) -> None:
        self.on = False
        self._widgets = widgets
        self._hidden: list[QWidget] = []

    def start(self, window: QMainWindow) -> None:
        """Enter presentation mode."""
        self.on = True
        ours = [widget.parent() for widget in self._widgets]
        others = [dock for dock in window.findChildren(QDockWidget) if dock not in ours]
        self._hidden = [w for w in (*others, window.statusBar()) if not w.isHidden()]
        for widget in self._hidden:
            widget.hide()
        points = round(window.font().pointSizeF() * SIZE)
        for widget in self._widgets:
            widget.setStyleSheet(f"QWidget {{ font-size: {points}pt }}")

    def stop(self, window: QMainWindow) -> None:
        """Leave presentation mode, and show again whatever it hid that is still there."""
        self.on = False
        for widget in self._widgets:
            widget.setStyleSheet("")
        for widget in (*window.findChildren(QDockWidget), window.statusBar()):
            if widget in self._hidden:
                widget.show()
        self._hidden = []
