"""How the pictures of a volume look in napari's 3-D view."""

import itertools
from typing import Any

import numpy as np

from hnb_core.support.arrays import Array
from hnb_viewer.common.style import Theme
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.style import row_colour
from hnb_viewer.explorer.render.tiles.layout import TileLayout
from hnb_viewer.explorer.render.tiles.picture import DISCRETE, FIELD, PARTITION, PRIOR, SEMIDISCRETE

_MAX_CELLS = 80  # of a partition that get edges: those of greatest margin


def volume_style(kind: str, displayed_axes: int) -> dict[str, Any]:
    """Return the layer properties that render a kind of picture as a volume."""
    if kind in (PRIOR, DISCRETE):
        return {"rendering": "iso", "iso_threshold": 0.5}
    if kind == PARTITION and displayed_axes == 3:
        return {"rendering": "mip", "opacity": 0.55}  # so that the cells' edges show through
    return {"rendering": "average" if kind in (FIELD, SEMIDISCRETE) else "mip"}


def cell_edges(
    layout: TileLayout, moment: Moment, theme: Theme
) -> tuple[Array, dict[str, Any]] | None:
    """Return the data and properties of a Vectors layer, or None if there are no 3-D cells."""
    edges, colours = [], []
    for tile in layout.tiles:
        if (cells := tile.picture.cells) is not None and len(tile.scale) == 3:
            boxes = cells.boxes[np.argsort(-cells.margin)[:_MAX_CELLS]]
            edges.append(_box_edges(tile.to_world(boxes + cells.start)))
            colours += [row_colour(moment, cells.hypothesis, theme)] * len(edges[-1])
    if not edges:
        return None
    style = {"vector_style": "line", "edge_width": layout.side / 140, "opacity": 0.9}
    return np.concatenate(edges), {"edge_color": colours, **style}


def _box_edges(boxes: Array) -> Array:
    """Return the twelve edges of each box, as (start, direction)."""
    edges = []
    for along, corner in itertools.product(range(3), itertools.product((0, 1), repeat=3)):
        if not corner[along]:
            direction = (boxes[:, 1] - boxes[:, 0]) * (np.arange(3) == along)
            edges.append(np.stack([boxes[:, corner, range(3)], direction], axis=1))
    return np.concatenate(edges)
