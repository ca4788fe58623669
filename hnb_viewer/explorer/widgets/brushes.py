"""The buttons that hand over a brush, in the Problem tab and in a lesson."""

from qtpy.QtWidgets import QWidget

from hnb_viewer.common.parts import button, make_checkable, row
from hnb_viewer.explorer.canvas.paint import BACKGROUND, SHAPE, PaintTool
from hnb_viewer.explorer.widgets.link import ControllerLink

_ABOUT = "Paint on the input BF, which restarts the search. [ and ] size the brush. Esc ends"


class Brushes(QWidget):
    """A button for each brush. Pressing the one that is down puts the brush away."""

    def __init__(self, link: ControllerLink, paint: PaintTool) -> None:
        super().__init__()
        self._paint = paint
        self.buttons = {
            value: button(name, _ABOUT, link.act(self._toggle, value))
            for value, name in ((SHAPE, "Shape"), (BACKGROUND, "Background"))
        }
        for brush in self.buttons.values():
            make_checkable(brush)
        row(*self.buttons.values(), box=self)
        paint.changed.connect(self._show_brush)
        self._show_brush()

    def _toggle(self, value: int) -> None:
        self._paint.use(0 if value == self._paint.label else value)

    def _show_brush(self) -> None:
        for value, brush in self.buttons.items():
            brush.setChecked(value == self._paint.label)
