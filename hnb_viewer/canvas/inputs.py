"""Problems from the user's own layers, which are only ever read."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from napari.layers import Image, Labels, Layer
from skimage.util import img_as_float

from hnb_core import InputError, pose_problem
from hnb_core.arrays import Array
from hnb_core.problems.base import Problem
from hnb_core.problems.locate import require_shapes
from hnb_viewer.canvas.layers import is_ours
from hnb_viewer.model.scenes import LETTER_CONTROLS, Settings, Source


def user_layers(viewer: Any, *types: type) -> list[Layer]:
    """Return the user's layers of some types, the topmost first."""
    return [x for x in reversed(viewer.layers) if isinstance(x, types) and not is_ours(x)]


def is_scan(layer: Layer) -> bool:
    """Whether a layer is a flat image of the user's."""
    return isinstance(layer, Image) and layer.ndim == 2 and not is_ours(layer)


def scan_of(viewer: Any, layer: Image) -> Array:
    """Return an image layer's pixels: at full resolution, and of a stack the page on show."""
    data = layer.data[0] if layer.multiscale else layer.data
    page = np.rint(layer.world_to_data(viewer.dims.point)[:-2]).astype(int)
    return np.asarray(data[tuple(np.clip(page, 0, np.array(data.shape[: len(page)]) - 1))])


def to_pixels(layer: Layer, world: Array) -> Array:
    """Return where points of the world lie in a layer's plane, with pixel corners at integers."""
    padded = [np.r_[np.zeros(layer.ndim - 2), point[-2:]] for point in np.atleast_2d(world)]
    return np.array([layer.world_to_data(point)[-2:] for point in padded]) + 0.5


def image_under(viewer: Any, position: Array) -> Image | None:
    """Return the user's topmost visible image at a point of the world."""
    for layer in user_layers(viewer, Image):
        low, high = layer.extent.world[:, -2:] + np.outer([-0.5, 0.5], layer.extent.step[-2:])
        if layer.visible and np.all((low <= position[-2:]) & (position[-2:] <= high)):
            return layer
    return None


def letter_source(layer: Image, scan: Array, box: Sequence[float] | None, **options: Any) -> Source:
    """Return the source for a letter in a box. Options go to `letter_problem`."""
    return _letter_source(layer, scan, box, lambda: box, options)


def clicked_source(layer: Image, scan: Array, point: Sequence[float], **options: Any) -> Source:
    """Return the source for the letter at a point. Its first problem finds the box for all."""

    @cache
    def box() -> Sequence[float]:
        from hnb_core.pages.page import find_box

        return find_box(scan, point, priors=options.get("priors"))

    return _letter_source(layer, scan, point, box, options)


def _letter_source(
    layer: Image,
    scan: Array,
    place: Sequence[float] | None,
    box: Callable[[], Sequence[float] | None],
    options: dict[str, Any],
) -> Source:
    def build(settings: Settings) -> Problem:
        from hnb_core.letters.problem import letter_problem

        return letter_problem(scan, box(), **settings.letter_options(), **options)

    where = "" if place is None else f" at ({place[0]:.0f}, {place[1]:.0f})"
    return Source(layer.name + where, build, LETTER_CONTROLS, placement=placement_of(layer, 2))


def shapes_source(field: Layer, priors: Sequence[Layer], **poses: Any) -> Source:
    """Return the source for finding layers' shapes in another. `poses` go to `pose_problem`."""
    if not priors:
        raise InputError("choose at least one layer as a prior")
    rates = _rates(field)
    named = {name: prior for layer in priors for name, prior in _priors(layer).items()}

    def build(settings: Settings) -> Problem:
        problem = pose_problem(rates, named, settings.epsilon, **poses)
        require_shapes(problem)
        return problem

    return Source(field.name, build, ("epsilon",), placement=placement_of(field, rates.ndim))


def placement_of(layer: Layer, axes: int) -> tuple[tuple[float, ...], tuple[float, ...]]:
    return tuple(layer.scale[-axes:]), tuple(layer.translate[-axes:])


def _rates(layer: Layer) -> Array:
    """Return a copy of a layer as success rates: white, or any label, is 1."""
    data = np.array(layer.data[0] if layer.multiscale else layer.data)
    if isinstance(layer, Labels):
        return data > 0
    if data.dtype.kind == "u" and data.max() > 1:
        data = img_as_float(data)
    return data[..., :3].mean(axis=-1) if layer.rgb else data.astype(float)


def _priors(layer: Layer) -> dict[str, Array]:
    """An image is one prior. Each label of a labels layer is one, cut to its box."""
    if not isinstance(layer, Labels):
        return {layer.name: _rates(layer)}
    from skimage.measure import regionprops

    regions = regionprops(np.asarray(layer.data[0] if layer.multiscale else layer.data).astype(int))
    if not regions:
        raise InputError(f"the layer {layer.name!r} has nothing painted on it")
    return {layer.name + (f" {r.label}" if len(regions) > 1 else ""): r.image for r in regions}
