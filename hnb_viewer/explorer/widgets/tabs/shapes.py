"""The form for a search of one of the user's layers for the shapes in others."""

from typing import Any

from magicgui.widgets import ComboBox, Container, LineEdit, Select
from napari.layers import Image, Labels
from qtpy.QtWidgets import QWidget

from hnb_core import InputError
from hnb_core.support.ranges import parse_numbers
from hnb_viewer.common.layers import user_layers
from hnb_viewer.common.parts import button, column, label, tip
from hnb_viewer.explorer.canvas.inputs import shapes_source
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.session import ViewerSession

_POSES = {
    "scales": ("1", "Each axis takes each of these, as in 0.96, 1, 1.04"),
    "angles": ("0", "Degrees anticlockwise, as in -5, 0, 5"),
    "shears": ("0", "Columns to the right for each row up, as in -0.2, 0, 0.2"),
}
_HINT = "Add image or labels layers to choose them here. White, or any label, means shape."


class OwnShapes(QWidget):
    """Its lists follow the viewer's layers."""

    def __init__(self, link: ControllerLink, session: ViewerSession) -> None:
        super().__init__()
        self._controller, self._viewer = link.controller, session.viewer
        self.field = ComboBox(label="field", tooltip=tip("The layer to search in"))
        self.priors = Select(
            label="priors", tooltip=tip("The layers to search for. Each label is a class")
        )
        self.priors.max_height = 70
        self.poses = {
            name: LineEdit(value=value, label=name, tooltip=tip(about))
            for name, (value, about) in _POSES.items()
        }
        self._form = Container()
        self._form.extend([self.field, self.priors, *self.poses.values()])
        self._form.margins = 0, 0, 0, 0
        self.start = button("Search", "Try every prior at every pose", link.act(self._start))
        column(label(_HINT), self._form, self.start, box=self)
        session.layers_changed.connect(self._list_layers)
        self._list_layers()

    def _layers(self) -> dict[Any, Any]:
        return {x.unique_id: x for x in user_layers(self._viewer, Image, Labels)}

    def _list_layers(self) -> None:
        """Offer the layers that the user has at present."""
        choices = [(layer.name, key) for key, layer in self._layers().items()]
        self.field.choices = self.priors.choices = choices

    def _start(self) -> None:
        layers, poses = self._layers(), {}
        if self.field.value not in layers:
            raise InputError("add an image or labels layer to search in")
        for name, field in self.poses.items():
            try:
                poses[name] = parse_numbers(field.value)
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
        priors = [layers[key] for key in self.priors.value]
        self._controller.start(shapes_source(layers[self.field.value], priors, **poses))
