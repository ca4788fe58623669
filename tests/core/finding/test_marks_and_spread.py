"""Rough marks give whole objects, and examples suggest the poses to try."""

import numpy as np
import pytest
from scipy import ndimage
from skimage import draw

from hnb_core.finding.marks import Mark, Region, marked_objects
from hnb_core.finding.spread import size_range, turned_alike
from hnb_core.support.errors import catch_notes
from hnb_core.support.ranges import parse_numbers

SHAPE = 60, 120


def disc(centre, radius):
    mask = np.zeros(SHAPE, bool)
    mask[draw.disk(centre, radius, shape=SHAPE)] = True
    return mask


def mark(kind, *box, shape=SHAPE):
    mask = np.zeros(shape, bool)
    mask[box] = True
    return Mark(kind, Region.of(mask))


def marked(field, *marks, axes=2):
    masks = []
    for box, mask in marked_objects(field, marks, axes):
        masks.append(np.zeros(field.shape, bool))
        masks[-1][box] = mask
    return masks


@pytest.mark.parametrize(
    "rough",
    [
        mark("dab", 30, 30),  # on a speck of ground
        mark("dab", slice(28, 32), slice(35, 52)),  # slips onto the neighbour
        mark("box", slice(5, 55), slice(5, 53)),  # takes in some of the neighbour
        mark("box", slice(19, 44), slice(14, 42)),  # cuts the object's rim
        mark("box", slice(22, 27), slice(25, 35)),  # lies inside it
    ],
)
def test_a_rough_mark_gives_the_whole_object_once(rough):
    wanted = disc((30, 30), 14)
    field = wanted | disc((30, 60), 11)
    field[30, 30] = False
    (found,) = marked(field, rough, rough)
    assert (found == wanted).all()


def test_a_ring_keeps_its_hole_and_a_box_parts_neighbours():
    ring, pair = disc((30, 20), 14) & ~disc((30, 20), 8), disc((30, 70), 11) | disc((30, 90), 11)
    marks = mark("dab", 30, 20), mark("box", slice(10, 50), slice(50, 80))
    whole, half = marked(ring | pair, *marks)
    assert (whole == ring).all() and (half == (pair & (np.arange(120) < 80))).all()


def test_paint_needs_no_field_but_a_dab_does():
    strokes = mark("paint", 5, slice(5, 20)), mark("paint", slice(5, 20), 5)
    with catch_notes() as notes:
        (corner,) = marked(np.zeros(SHAPE), *strokes, mark("dab", 40, 40))
    assert corner.sum() == 29 and "no shape at a dab" in notes[0]


def test_a_dab_in_a_stack_takes_a_solid_or_one_plane():
    stack = np.stack([disc((30, 30), 9)] * 4)
    dab = mark("dab", 2, 30, 30, shape=stack.shape)
    assert (marked(stack, dab, axes=3)[0] == stack).all()
    assert marked(stack, dab)[0].any(axis=(1, 2)).tolist() == [False, False, True, False]


@pytest.mark.parametrize("ratios", [[1.0], [0.8, 1.3], [0.1, 9.0]])
def test_sizes_include_one_and_reach_the_largest(ratios):
    sizes = parse_numbers(size_range(ratios, 1.5))
    assert 1 in sizes and min(sizes) > 0 and max(sizes) > 1.4 * max(ratios) and len(sizes) < 20
    assert size_range([1.0], 1.0) == "1"


def test_turned_examples_are_aligned():
    ell = np.zeros((40, 30), bool)
    ell[:, :9] = ell[-9:] = True
    turned = [ndimage.rotate(ell * 1.0, angle, order=1) > 0.5 for angle in (0, 70, 200)]
    aligned, angles = turned_alike(turned)
    assert angles == "0:350:10"  # It is thin.
    for mask in aligned:
        cut = Region.of(mask).mask
        assert np.abs(np.subtract(cut.shape, ell.shape)).max() <= 2 and not cut[:25, 14:].any()
    bar = np.ones((8, 30), bool)
    assert turned_alike([bar, bar.T])[1] == "0:165:15"
    assert turned_alike([disc((30, 30), 9), disc((30, 30), 15)])[1] == "0"
