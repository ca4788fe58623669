"""The user's layers and files, which are only ever read, and never on the GUI thread."""

from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Any, Self

import numpy as np
from napari.layers import Labels, Layer
from scipy import ndimage

from hnb_core import InputError, field_of
from hnb_core.files.rates import as_floats, as_rates, field_rates, is_grey_crop
from hnb_core.finding.examples import has_white_margin, is_in_colour, objects_of
from hnb_core.finding.from_examples import Example
from hnb_core.support.arrays import Array
from hnb_core.support.errors import catch_notes, note
from hnb_core.support.memory import require_memory
from hnb_viewer.common.pixels import full_resolution, read_whole
from hnb_viewer.common.placement import world_matrix


class Contrast(Enum):
    """How shapes differ from their ground. The values end the phrase "shapes are"."""

    AUTOMATIC = "told apart automatically"
    LIGHTER = "lighter than their ground"
    DARKER = "darker than their ground"
    SCRIBBLED = "coloured as I scribble"
    RATES = "as given: it is an input BF or a mask"


@dataclass(frozen=True, eq=False)
class Pixels:
    """What another thread needs of a layer.

    The columns of `steps` are a pixel's steps along each axis, as vectors of the world.
    """

    name: str
    data: Any
    colour: bool
    labels: bool
    steps: Array

    @classmethod
    def of(cls, viewer: Any, layer: Layer) -> Self:
        labels = isinstance(layer, Labels)
        colour = not labels and bool(layer.rgb)
        steps = world_matrix(viewer, layer, layer.ndim)[:-1, :-1]
        return cls(layer.name, full_resolution(layer), colour, labels, steps)

    def read(self) -> Array:
        return read_whole(self.data, self.name).copy()


@dataclass(frozen=True, eq=False)
class FieldSource:
    """An image and how it becomes a field, which is computed once."""

    image: Pixels
    contrast: Contrast
    scribbles: Array | None = field(default=None, repr=False)
    faint: bool = False

    def rates(self) -> Array:
        """Return the field, and repeat the notes on it."""
        rates, notes = self._computed
        for text in notes:
            note(text)
        return rates

    @cached_property
    def _computed(self) -> tuple[Array, list[str]]:
        image, contrast, scribbles = self.image, self.contrast, self.scribbles
        with catch_notes() as notes:
            if image.labels or contrast is Contrast.RATES:
                name = f"the layer {image.name!r}"
                rates = field_rates(image.read(), name, colour=image.colour, labels=image.labels)
                return as_floats(rates).astype(np.float32), notes
            if contrast is not Contrast.SCRIBBLED:
                scribbles = None
            elif scribbles is None or not ((scribbles == 1).any() and (scribbles == 2).any()):
                scribbles = None
                note("the input BF stays automatic until you scribble on a shape and on the ground")
            invert = {Contrast.LIGHTER: False, Contrast.DARKER: True}.get(contrast)
            rates = field_of(
                image.read(),
                invert=invert,
                scribbles=scribbles,
                colour=image.colour,
                faint=self.faint,
            )
            return rates, notes


def layer_examples(layer: Pixels, image: Pixels) -> list[Example]:
    """Return the shapes in a layer, at the size and the angle at which they lie over an image.

    An image layer is one shape. In a labels layer each connected object is one.
    """
    values = layer.read()
    if not layer.labels:
        examples = [example_of(layer.name, values, layer.colour)]
    elif not values.any():
        raise InputError(f"the layer {layer.name!r} has nothing painted on it")
    else:
        objects = objects_of(np.pad(values, 1))  # A layer without ground is still labels.
        is_one = len({value for value, _ in objects}) == 1
        examples = [Example(layer.name + f" {value}" * (not is_one), m) for value, m in objects]
    axes, matrix = min(len(layer.steps), len(image.steps)), np.eye(len(layer.steps))
    last = np.s_[-axes:, -axes:]
    matrix[last] = np.linalg.solve(image.steps[last], layer.steps[last]).round(6)
    return [one._replace(rates=_resampled(one, matrix)) for one in examples]


def example_of(name: str, values: Array, colour: bool) -> Example:
    """Return the one shape in an image."""
    coloured = colour and is_in_colour(values)
    if coloured or is_grey_crop(values):
        note(f"{name!r} is a piece of a picture, so a mask is made of it")
        rates: Array = field_of(values, colour=colour) > 0.5
    else:
        rates = as_floats(as_rates(values, repr(name), colour=colour)).astype(np.float32)
        if has_white_margin(rates):
            note(f"{name!r} is white all round, so its dark part is taken for the shape")
            rates = 1 - rates
    if not (rates > 0.5).any():
        raise InputError(f"{name!r} shows no shape")
    return Example(name, rates, coloured)


def _resampled(example: Example, matrix: Array) -> Array:
    """Return an example under a linear map from its pixels to the image's."""
    if (matrix == np.eye(len(matrix))).all():
        return example.rates
    rates, size = example.rates.astype(np.float32), np.array(example.rates.shape)
    shape = np.rint(abs(matrix) @ size).clip(min=1)
    advice = "check the scale and the units of both layers"
    if shape[-2:].max() < 2:
        raise InputError(f"{example.name!r} is as small as a pixel of the image: {advice}")
    require_memory(16 * shape.prod(), f"{example.name!r} at the image's scale", advice)
    inverse = np.linalg.inv(matrix)
    smooth = ndimage.gaussian_filter(rates, (np.linalg.norm(inverse, axis=1) - 1).clip(min=0) / 2)
    offset = (size - 1) / 2 - inverse @ (shape - 1) / 2
    moved: Array = ndimage.affine_transform(
        smooth, inverse, offset, tuple(shape.astype(int)), order=1, mode="grid-constant"
    ).clip(0, 1)
    return moved > 0.5 if np.isin(rates, (0, 1)).all() and moved.max() > 0.5 else moved
