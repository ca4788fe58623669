"""From rough marks on an image to the masks of the objects that they point at."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Mask
from hnb_core.support.errors import InputError, note

MarkKind = Literal["dab", "box", "paint"]

# A mark that covers this share of an object takes all of it. A box round one of two objects that
# touch covers a little over half, and cuts them apart.
_MIN_COVERED = 0.65
_MAX_BOX_FILL = 0.97  # A box that holds more shape than this lies inside an object, as a dab does.
_MAX_SPECK = 0.03  # of an object's area. A smaller hole in it, or piece beside it, is noise.


class Region(NamedTuple):
    """Some pixels of an image: a box, and a mask of the box's shape."""

    box: tuple[slice, ...]
    mask: Mask

    @classmethod
    def of(cls, mask: Mask) -> Self:
        """Return the pixels of a mask that has the image's shape, and is not blank."""
        (box,) = ndimage.find_objects(mask.view(np.uint8))
        return cls(box, mask[box].copy())


class Mark(NamedTuple):
    """A dab on an object or a box round it, both in one plane, or a stroke of its exact shape."""

    kind: MarkKind
    region: Region


def dabs_of(marks: ArrayLike, shape: tuple[int, ...]) -> list[Mark]:
    """Return a dab for each of some points, or for each stroke in an array of the field's shape."""
    given = np.asarray(marks, object if isinstance(marks, list | tuple) else None)
    if given.shape == shape:
        return [Mark("dab", stroke) for stroke in _connected_regions(given > 0, 2)]
    if given.ndim != 2 or given.shape[1] != len(shape):
        raise InputError(
            f"marks must be points of {len(shape)} coordinates, or an array of shape {shape}"
        )
    dabs, pixel = [], np.ones((1,) * len(shape), bool)
    for point in np.rint(given.astype(float)):
        if not ((point >= 0) & (point < shape)).all():
            place = ", ".join(f"{x:g}" for x in point)
            raise InputError(f"the mark at ({place}) lies outside the image, of shape {shape}")
        dabs.append(Mark("dab", Region(tuple(slice(int(x), int(x) + 1) for x in point), pixel)))
    return dabs


def neighbours_along(axes: int, of: int) -> Mask:
    """Return the structure that connects pixels along the last `axes` of some axes."""
    neighbours = np.zeros((3,) * of, bool)
    neighbours[(1,) * (of - axes)] = True
    return neighbours


def marked_objects(field: Array, marks: Sequence[Mark], axes: int) -> list[Region]:
    """Return the objects that some marks stand for, each of them once.

    Parameters
    ----------
    field : array
        Success rates, in which an object is a connected piece above one half.
    marks : list of Mark
        Strokes of paint that touch make one object, whatever the field shows. A dab or a box
        that finds no new object gets a note.
    axes : int
        How many of the field's last axes an object extends along.
    """
    if not marks:
        return []
    pieces = ndimage.label(field > 0.5, neighbours_along(axes, field.ndim))[0]
    painted, taken = np.zeros((2, *field.shape), bool)
    objects = []
    for mark in marks:
        if mark.kind == "paint":
            painted[mark.region.box] |= mark.region.mask
        elif (found := _object_at(pieces, mark, axes)) is None:
            note(
                f"the input BF shows no shape at a {mark.kind}, which is left out: "
                "say whether the shapes are lighter or darker, or paint this one"
            )
        elif taken[found.box][found.mask].mean() < 0.5:
            taken[found.box] |= found.mask
            objects.append(found)
        else:
            note(
                "two marks lie on one object, which counts once: "
                "if it is several that touch, cut one out as the example"
            )
    return objects + _connected_regions(painted, axes)


def _connected_regions(mask: Mask, axes: int) -> list[Region]:
    """Return the pieces of a mask that are connected along its last `axes` axes."""
    pieces = ndimage.label(mask, neighbours_along(axes, mask.ndim))[0]
    boxes = enumerate(ndimage.find_objects(pieces), 1)
    return [Region(box, pieces[box] == number) for number, box in boxes]


def _object_at(pieces: Array, mark: Mark, axes: int) -> Region | None:
    """Return the piece that a mark covers most, with any others that it covers nearly whole."""
    box, mask = mark.region
    plane = pieces[box[:-2]]
    under = pieces[box][mask]
    if not under.any():  # A dab in the middle of a ring means the ring.
        flat = plane.reshape(plane.shape[-2:])
        filled = ndimage.label(ndimage.binary_fill_holes(flat))[0]
        enclosing = filled[box[-2:]][mask.reshape(mask.shape[-2:])].max()
        if not enclosing:
            return None
        under = flat[filled == enclosing]  # Each of these pieces is covered whole.
    areas = np.bincount(plane.ravel())
    covered = np.bincount(under, minlength=len(areas))
    covered[0] = 0
    main = covered.argmax()
    is_whole = covered >= _MIN_COVERED * areas
    kept = is_whole & (covered > _MAX_SPECK * areas[main])
    shape = np.isin(pieces, [main, *np.flatnonzero(kept)])
    if mark.kind == "box" and not is_whole[main] and covered[main] < _MAX_BOX_FILL * len(under):
        inside = np.zeros(shape.shape[-2:], bool)
        inside[box[-2:]] = True
        shape &= inside
    found = Region.of(shape)
    filled = _without_specks(found.mask.reshape(found.mask.shape[-axes:]))
    return Region(found.box, filled.reshape(found.mask.shape))


def _without_specks(mask: Mask) -> Mask:
    """Fill the holes that are too small to be part of the shape's design."""
    holes = ndimage.label(ndimage.binary_fill_holes(mask) & ~mask)[0]
    is_speck = np.bincount(holes.ravel()) < _MAX_SPECK * mask.sum()
    is_speck[0] = False
    filled: Mask = mask | is_speck[holes]
    return filled
