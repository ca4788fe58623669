"""The napari layers that the explorer owns. Users may delete, rename and reorder them."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from napari.layers import Labels, Layer
from napari.utils.colormaps import CyclicLabelColormap

_MARK = "hnb-viewer"


def is_ours(layer: Layer) -> bool:
    """Whether a layer shows a search, as opposed to being the user's."""
    return bool(layer.metadata.get(_MARK))


def marks_layer(data: Any, colours: tuple[str, str], **properties: Any) -> Labels:
    """Return a layer for the labels 1 and 2. A direct colour map would make napari compile."""
    return Labels(data, colormap=CyclicLabelColormap(["transparent", *colours]), **properties)


def take_brush(viewer: Any, layer: Labels, label: int) -> None:
    viewer.dims.ndisplay = 2
    viewer.layers.selection.active = layer
    layer.selected_label, layer.mode = label, "paint"


def rest_brushes(viewer: Any) -> None:
    """In the 3-D view, napari fails on a stroke that misses a flat layer."""
    if viewer.dims.ndisplay == 3:
        for layer in viewer.layers:
            if isinstance(layer, Labels) and is_ours(layer):
                layer.mode = "pan_zoom"


class ManagedLayers:
    """Layers by role. One that the user deletes stays away until `restore`."""

    def __init__(self, viewer: Any) -> None:
        self._viewer = viewer
        self._layers: dict[str, Layer] = {}
        self._given: dict[str, dict[str, Any]] = {}  # what each was last given

    def get(self, role: str) -> Layer | None:
        """Return the layer of a role, if it is in the viewer."""
        layer = self._layers.get(role)
        present = layer and any(layer.unique_id == other.unique_id for other in self._viewer.layers)
        return layer if present else None

    def put(self, role: str, make: Callable[..., Layer], data: Any, **properties: Any) -> None:
        """Create a role's layer, or set whatever has changed since the last call."""
        if role not in self._layers:
            active = self._viewer.layers.selection.active
            self._layers[role] = layer = make(data, name=role, metadata={_MARK: True}, **properties)
            self._viewer.add_layer(layer)
            if active is not None and not is_ours(active):
                self._viewer.layers.selection.active = active
        elif (layer := self.get(role)) is not None:
            given = self._given[role]
            if data is not given["data"]:
                layer.data = data
            for name, value in properties.items():
                if name not in given or not np.array_equal(value, given[name]):
                    setattr(layer, name, value)
        self._given[role] = {"data": data, **properties}

    @contextmanager
    def putting(self, roles: Iterable[str]) -> Iterator[None]:
        """Put several roles. napari would select each new layer in turn, and show its controls."""
        if len(set(roles) - set(self._layers)) < 2:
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
        if not (surplus := set(self._layers) - set(roles)):
            return
        with self._viewer.layers.batched_update():  # napari tidies up once, not for each layer
            for role in surplus:
                if (layer := self.get(role)) is not None:
                    self._viewer.layers.remove(layer)
                del self._layers[role], self._given[role]

    def restore(self) -> None:
        """Let the layers that the user has deleted come back."""
        self.keep_only([role for role in self._layers if self.get(role) is not None])

    def raise_to_top(self, roles: Iterable[str]) -> None:
        layers = self._viewer.layers
        for layer in filter(None, map(self.get, roles)):
            layers.move([other.unique_id for other in layers].index(layer.unique_id), len(layers))
