"""What the status bar says about the pixel under the pointer."""

import numpy as np

from hnb_core.support.arrays import Array
from hnb_viewer.common.style import number, numbers
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.tiles.picture import POSES, Picture
from hnb_viewer.explorer.teaching.narration import cell_size


def describe_pixel(moment: Moment, picture: Picture, pixel: Array) -> str:
    """Describe a pixel of the field as a picture shows it, or return "" if there is no value."""
    within = tuple(pixel - picture.start)
    if (cells := picture.cells) is not None:
        cell = cells.cells[within]
        lower, upper = numbers(cells.lower[cell], cells.upper[cell])
        return (
            f"{picture.title}, {cell_size(cells.boxes[cell])} cell: lower {lower}, upper {upper}, "
            f"margin {number(cells.margin[cell])} nats. Click to see why."
        )
    if not picture.scale.title or np.isnan(value := picture.data[within]):
        return ""
    hint = f" Click to see its highest {'group' if moment.by_class else 'hypothesis'}."
    hint *= picture.kind == POSES
    place = tuple(pixel.tolist())
    return f"{picture.title}, at {place}: {picture.scale.title} {number(value)}.{hint}"
