"""Problems from the user's own layers, which are only ever read."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from napari.layers import Labels, Layer

from hnb_core import InputError, pose_problem
from hnb_core.files.rates import as_rates
from hnb_core.problems.base import Problem
from hnb_core.problems.locate import require_shapes
from hnb_core.support.arrays import Array
from hnb_viewer.common.pixels import full_resolution, read_whole
from hnb_viewer.explorer.model.scenes import Source
from hnb_viewer.explorer.model.settings import RunSettings


def shapes_source(field: Layer, priors: Sequence[Layer], **poses: Any) -> Source:
    """Return the source for finding layers' shapes in another. `poses` go to `pose_problem`.

    The layers are read once, when the first problem is built, which is off the GUI thread.
    """
    if not priors:
        raise InputError("choose at least one layer as a prior")
    read_field, prior_readers = _rates_reader(field), [_priors_reader(x) for x in priors]

    @cache
    def read() -> tuple[Array, dict[str, Array]]:
        return read_field(), {k: v for reader in prior_readers for k, v in reader().items()}

    def build(settings: RunSettings) -> Problem:
        problem = pose_problem(*read(), settings.epsilon, **poses)
        require_shapes(problem)
        return problem

    return Source(field.name, build, ("epsilon",), layer=field.unique_id)


def _rates_reader(layer: Layer) -> Callable[[], Array]:
    """Return a function, for any thread, that gives a copy of a layer as success rates."""
    data, name, labels = full_resolution(layer), layer.name, isinstance(layer, Labels)
    colour = not labels and layer.rgb
    return lambda: as_rates(
        read_whole(data, name).copy(), f"the layer {name!r}", colour=colour, labels=labels
    )


def _priors_reader(layer: Layer) -> Callable[[], dict[str, Array]]:
    """An image is one prior. Each label of a labels layer is one, cut to its box."""
    data, name = full_resolution(layer), layer.name
    if not isinstance(layer, Labels):
        read = _rates_reader(layer)
        return lambda: {name: read()}

    def read_labels() -> dict[str, Array]:
        from skimage.measure import regionprops

        regions = regionprops(read_whole(data, name).astype(np.int64))
        if not regions:
            raise InputError(f"the layer {name!r} has nothing painted on it")
        return {name + (f" {r.label}" if len(regions) > 1 else ""): r.image for r in regions}

    return read_labels
