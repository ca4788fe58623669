"""Learn a prior from examples of a shape, in any number of axes: align them, and average."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage
from skimage.measure import label
from skimage.transform import resize

from hnb_core.files.rates import as_mask, has_colour, is_grey_crop
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Floats, Mask
from hnb_core.support.errors import InputError, note
from hnb_core.support.remedies import flag, with_python_remedy

MIN_WHITE_SHARE = 0.75  # of an image or of its border, to take white for its background
_MIN_OBJECT_SHARE = 0.1  # of the largest object. A smaller one is a slip of the brush.
_MIN_PART_SHARE = 0.02  # of the largest part of one example. The dot of an i has more.
_EDGE_BLUR = 0.04  # of a side: about the error of a pose between two steps of size
_EDGE_DOUBT = 0.4  # The blur weighs under a half, so that a thin stroke stays shape.
_MIN_AGREEMENT = 0.6  # the overlap over the union, of a typical example and the mean


def prior_of(masks: ArrayLike | Iterable[ArrayLike]) -> Floats:
    """Return the mean of some examples of a shape, aligned by their boxes, at their median size.

    Parameters
    ----------
    masks : list of array, or array
        A list has one mask for each example, in 2-D or 3-D. They may be cropped loosely: specks,
        and pieces of neighbours that the crop has cut, are left out with a note. A single array
        is a label image or a mask, in which each connected object is an example.

    Returns
    -------
    numpy.ndarray
        Success rates, cut to the shape's box.

    Raises
    ------
    InputError
        If an example is blank, or is a grey crop and not a mask.
    """
    if isinstance(masks, Iterable) and not hasattr(masks, "shape"):
        examples = cut_examples(masks)
    else:
        examples = [mask for _, mask in objects_of(np.asarray(masks))]
    if not examples:
        raise InputError("a prior needs at least one example")
    if len({example.ndim for example in examples}) > 1:
        raise InputError("the examples must all have the same number of axes")
    size = np.rint(np.median([example.shape for example in examples], axis=0)).astype(int)
    aligned = np.stack([resize(e.astype(np.float32), size, order=1, mode="edge") for e in examples])
    mean: Floats = aligned.mean(axis=0).clip(0, 1)
    overlaps = [np.minimum(one, mean).sum() / np.maximum(one, mean).sum() for one in aligned]
    if np.median(overlaps) < _MIN_AGREEMENT:
        note(
            "the examples differ much, so their mean is vague: "
            "use examples that are turned alike, or make each a class of its own"
        )
    return mean


def cut_examples(masks: Iterable[ArrayLike], whose: str = "") -> list[Mask]:
    """Return the shape in each of some loose crops, cut to its box."""
    return [_example(np.asarray(m), f"example {i}{whose}") for i, m in enumerate(masks, 1)]


def with_soft_edge(prior: Array) -> Floats:
    """Return a prior that is less sure near its edge, where the field then decides the mask."""
    rates = prior.astype(np.float32)
    blurred = ndimage.gaussian_filter(rates, _EDGE_BLUR * np.array(rates.shape), mode="constant")
    soft: Floats = rates + _EDGE_DOUBT * (blurred - rates)
    return soft


def is_in_colour(pixels: Array) -> bool:
    """Whether a picture has colours. One on black or on a transparent ground is just a mask."""
    is_opaque = pixels.shape[-1] == 3 or bool(pixels[..., -1].all())
    return has_colour(pixels) and bool(pixels[..., :3].any(axis=-1).all()) and is_opaque


def has_white_margin(prior: Array) -> bool:
    """Whether a prior is white all round, and is not just a solid block."""
    white = prior > 0.5
    sides = [white.take(end, axis) for axis in range(white.ndim) for end in (0, -1)]
    return not white.all() and all(side.mean() > MIN_WHITE_SHARE for side in sides)


def _checked_mask(values: Array, name: str) -> Mask:
    is_coloured = values.ndim == 3 and values.shape[-1] == 3 and values.max(initial=0) > 1
    if values.dtype.kind in "iuf" and values.size and is_grey_crop(values):
        raise with_python_remedy(
            f"{name} is a grey crop and not a mask: paint the shape, "
            f"or make a mask of the crop{flag('auto_field')}",
            "hnb_core.field_of(crop) > 0.5",
        )
    mask = as_mask(values, name, colour=is_coloured)
    if not mask.any():
        raise InputError(f"{name} is blank")
    return mask


def objects_of(image: Array) -> list[tuple[int, Mask]]:
    """Return each connected object of a label image or a mask: its label, and its cut mask."""
    is_labels = image.dtype.kind in "iu" and image.size and not image.all()
    is_labels = is_labels and not is_grey_crop(image)
    parts = label(image if is_labels else _checked_mask(image, "the image of examples"))
    areas = np.bincount(parts.ravel())[1:]
    if not len(areas):
        raise InputError("the image of examples is blank")
    kept = areas >= _MIN_OBJECT_SHARE * areas.max()
    if not kept.all():
        note(f"{(~kept).sum():,} of the {len(kept):,} objects are too small to be examples")
    boxes = ndimage.find_objects(parts)
    cut = [(image[boxes[i]], parts[boxes[i]] == i + 1) for i in np.flatnonzero(kept)]
    return [(int(values[mask].max()), mask) for values, mask in cut]


def _example(values: Array, name: str) -> Mask:
    """Return the shape in a crop, cut to its box."""
    parts = label(_checked_mask(values, name))
    areas = np.bincount(parts.ravel())
    areas[0] = 0
    kept = areas >= _MIN_PART_SHARE * areas.max()
    on_border = np.unique(np.concatenate([parts.take((0, -1), a) for a in range(parts.ndim)], None))
    if areas.argmax() not in on_border:  # The crop is loose, so what its border cuts is another's.
        kept[on_border] = False
    if not kept[1:].all():
        note(f"in {name}, specks or pieces of other shapes are left out")
    mask: Mask = kept[parts]
    return mask[ndimage.find_objects(mask.astype(np.uint8))[0]]
