"""The napari layers that the plugin owns. Users may delete, rename and reorder them."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from napari.layers import Image, Labels, Layer
from napari.utils.colormaps import Colormap, CyclicLabelColormap

from hnb_viewer.common.style import FIELD_COLOUR

_MARK = "hnb-viewer"

# The look of a field over a user's image, in which dark and light shapes must both stay visible.
FIELD_TINT = {
    "colormap": Colormap([FIELD_COLOUR + "00", FIELD_COLOUR], name="field tint"),
    "opacity": 0.4,
}


def is_ours(layer: Layer) -> bool:
    """Whether the plugin made a layer to show its results, as opposed to its being the user's."""
    return bool(layer.metadata.get(_MARK))


def user_layers(viewer: Any, *types: type) -> list[Layer]:
    """Return the user's layers of some types, the topmost first."""
    return [x for x in reversed(viewer.layers) if isinstance(x, types) and not is_ours(x)]


def is_scan(layer: Layer) -> bool:
    """Whether a layer is a flat image of the user's."""
    return isinstance(layer, Image) and layer.ndim == 2 and not is_ours(layer)


def find_layer(viewer: Any, unique_id: Any) -> Layer | None:
    """Return the layer with this id, if it is in the viewer. `is` fails on a layer's proxy."""
    return next((layer for layer in viewer.layers if layer.unique_id == unique_id), None)


def marks_layer(data: Any, colours: tuple[str, ...], **properties: Any) -> Labels:
    """Return a layer of labels in these colours. A direct colour map makes napari compile."""
    return Labels(data, colormap=CyclicLabelColormap(["transparent", *colours]), **properties)


def take_brush(viewer: Any, layer: Labels, label: int) -> None:
    """Make the mouse paint a label on a layer."""
    viewer.dims.ndisplay = 2
    viewer.layers.selection.active = layer
    layer.selected_label, layer.mode = label, "paint"


def rest_brushes(viewer: Any) -> None:
    """Stop painting in the 3-D view, where napari fails on a stroke that misses a flat layer."""
    if viewer.dims.ndisplay == 3:
        for layer in viewer.layers:
            if isinstance(layer, Labels) and is_ours(layer):
                layer.mode = "pan_zoom"


def _drop_hints(event: Any) -> None:
    """napari's hints, as "use <2> for transform", are about editing, so our layers have none."""
    if is_ours(event.source):
        event.source.help = ""


class ManagedLayers:
    """Our layers, found by their role and not by their name, which the user may change.

    A layer that the user deletes stays away until `restore`.
    """

    def __init__(self, viewer: Any) -> None:
        self._viewer = viewer
        self._layers: dict[str, Layer] = {}
        self._given: dict[str, dict[str, Any]] = {}  # the data and properties that each last got
        self._hidden: list[str] | None = None  # while hidden, the roles to put back, bottom first

    def get(self, role: str) -> Layer | None:
        """Return the layer of a role, unless there is none or the user has deleted it."""
        if (layer := self._layers.get(role)) is None:
            return None
        if self._hidden is not None:
            return layer if role in self._hidden else None
        return None if find_layer(self._viewer, layer.unique_id) is None else layer

    def put(self, role: str, make: Callable[..., Layer], data: Any, **properties: Any) -> None:
        """Create a role's layer, or set whatever has changed since the last call."""
        if role not in self._layers:
            self._layers[role] = make(data, name=role, metadata={_MARK: True}, **properties)
            self._given[role] = {"data": data, **properties}
            self._layers[role].events.help.connect(_drop_hints)
            if isinstance(self._layers[role], Labels):
                self._layers[role].events.mode.connect(self._on_mode)
            self._add(role)
        elif (layer := self.get(role)) is not None:
            if data is not self._given[role]["data"]:
                layer.data = self._given[role]["data"] = data
            self.update(role, **properties)

    def update(self, role: str, **properties: Any) -> None:
        """Set those properties of a role's layer that have changed, if there is such a layer."""
        if (layer := self.get(role)) is not None:
            given = self._given[role]
            for name, value in properties.items():
                if name not in given or not np.array_equal(value, given[name]):
                    given[name] = value
                    setattr(layer, name, value)

    @contextmanager
    def putting(self, roles: Iterable[str]) -> Iterator[None]:
        """Put several roles at once.

        Otherwise napari would select each new layer in turn and build its controls, which is slow.
        """
        if len(set(roles) - set(self._layers)) < 2 or self._hidden is not None:
            yield
            return
        selection = self._viewer.layers.selection
        active = selection.active
        selection.clear()
        try:
            with selection.events.blocker_all():
                yield
        finally:
            with selection.events.blocker_all():
                last = selection.active
                selection.clear()
            selection.active = last if active is None or is_ours(active) else active

    def keep_only(self, roles: Iterable[str]) -> None:
        """Remove the layers of all other roles."""
        surplus = set(self._layers) - set(roles)
        if self._hidden is None:
            self._remove(surplus)
        else:
            self._hidden = [role for role in self._hidden if role not in surplus]
        for role in surplus:
            del self._layers[role], self._given[role]

    def clear(self) -> None:
        """Remove all layers."""
        self.keep_only([])

    def release(self, role: str) -> None:
        """Leave a role's layer to the user, as one of their own, and forget it."""
        if (layer := self.get(role)) is None:
            return
        del self._layers[role], self._given[role], layer.metadata[_MARK]
        if self._hidden is not None:
            self._hidden.remove(role)
            self._viewer.add_layer(layer)

    def missing(self) -> list[str]:
        """Return the roles whose layers the user has deleted."""
        return [role for role in self._layers if self.get(role) is None]

    def restore(self) -> None:
        """Let the next `put` of each bring back the layers that the user has deleted."""
        self.keep_only(set(self._layers) - set(self.missing()))

    def set_hidden(self, hidden: bool) -> None:
        """Take the layers out of napari's list, or put them back. They can be `put` meanwhile."""
        if hidden and self._hidden is None:
            roles = {layer.unique_id: role for role, layer in self._layers.items()}
            present = [roles[x.unique_id] for x in self._viewer.layers if x.unique_id in roles]
            self._remove(present)
            self._hidden = present
        elif not hidden and self._hidden is not None:
            present, self._hidden = self._hidden, None
            for role in present:
                self._add(role)

    def raise_to_top(self, roles: Iterable[str]) -> None:
        """Move the layers of some roles above all others, the last one highest."""
        layers = self._viewer.layers
        for role in roles:
            if (layer := self.get(role)) is None:
                continue
            if self._hidden is None:
                layers.move([x.unique_id for x in layers].index(layer.unique_id), len(layers))
            else:
                self._hidden.remove(role)
                self._hidden.append(role)

    def _on_mode(self, event: Any) -> None:
        """napari's own keys and buttons can take up a brush too."""
        rest_brushes(self._viewer)

    def _add(self, role: str) -> None:
        if self._hidden is not None:
            self._hidden.append(role)
            return
        active = self._viewer.layers.selection.active
        self._viewer.add_layer(self._layers[role])
        if active is not None and not is_ours(active):  # the user's selection stays
            self._viewer.layers.selection.active = active

    def _remove(self, roles: Iterable[str]) -> None:
        if layers := [layer for layer in map(self.get, roles) if layer is not None]:
            with self._viewer.layers.batched_update():  # napari tidies up once, not for each layer
                for layer in layers:
                    self._viewer.layers.remove(layer)
