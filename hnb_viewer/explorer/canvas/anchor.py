"""Where in napari's world the Explorer's pictures lie."""

from typing import Any, NamedTuple

import numpy as np
from napari.layers import Layer

from hnb_core.support.arrays import Array
from hnb_viewer.common.layers import user_layers
from hnb_viewer.common.placement import placement_of, transform, world_matrix


class Anchor(NamedTuple):
    """An affine map from the coordinates of a `TileLayout` to the world."""

    affine: Array  # for our layers, in `units`
    units: tuple[str, ...]
    matrix: Array  # the same map, into the world of the camera and the mouse

    @property
    def axes(self) -> int:
        return len(self.units)

    @property
    def stretch(self) -> float:
        """How much longer a line in the plane is in the world than in the layout."""
        return float(np.sqrt(abs(np.linalg.det(self.matrix[-3:-1, -3:-1]))))

    def properties(self, axes: int) -> dict[str, Any]:
        """Return what places a layer that has the last `axes` axes."""
        return {"affine": self.affine[-axes - 1 :, -axes - 1 :], "units": self.units[-axes:]}

    def to_world(self, points: Array) -> Array:
        """Map points of the layout, which may have only its last axes, to the world."""
        size = np.shape(points)[-1] + 1
        return transform(self.matrix[-size:, -size:], points)

    def to_layout(self, position: Array) -> Array:
        """Map a point of the world to the layout."""
        padded = np.r_[np.zeros(self.axes), position][-self.axes :]
        return transform(np.linalg.inv(self.matrix), padded)


def anchor_on(viewer: Any, layer: Layer, origin: tuple[float, float], axes: int) -> Anchor:
    """Lay the layout on a user's layer, with its own origin at a pixel of that layer."""
    shift, placement = np.eye(axes + 1), placement_of(layer, axes)
    shift[-3:-1, -1] = origin
    matrix = world_matrix(viewer, layer, axes)
    return Anchor(placement["affine"] @ shift, placement["units"], matrix @ shift)


def anchor_beside(viewer: Any, right_edge: float, axes: int) -> Anchor:
    """Put the layout to the left of all the user's layers, in their units."""
    shift, units = np.eye(axes + 1), ("pixel",) * axes
    if layers := user_layers(viewer, Layer):
        extent = viewer.layers.get_extent(layers)
        shift[-2, -1] = min(0, np.nan_to_num(extent.world[0, -1]) - right_edge)
        if extent.units is not None:  # napari stops heeding units unless all layers agree
            theirs = [str(unit) for unit in extent.units]
            units = (*theirs[:1] * axes, *theirs)[-axes:]
    return Anchor(shift, units, shift)
