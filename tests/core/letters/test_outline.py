"""The outline of ink follows the print's edges, by a minimum cut."""

from itertools import product

import numpy as np
import pytest
from scipy import ndimage

from hnb_core.letters.minimum_cut import minimum_cut
from hnb_core.letters.outline import MAX_GROWTH, outlined
from hnb_core.support.extremes import closing, local_max, local_min

DISC = np.hypot(*(np.indices((50, 50)) - 24.5)) < 12


def scanned(ink, blur, contrast=150, grain=1.5):
    noise = np.random.default_rng(0).normal(0, grain, ink.shape) * contrast / 150
    return (200 - contrast * ndimage.gaussian_filter(ink * 1.0, blur) + noise).astype(np.float32)


@pytest.mark.parametrize("seed", range(20))
def test_the_cut_is_the_least_of_the_best_sets(seed):
    rng = np.random.default_rng(seed)
    gains = rng.integers(-4, 5, 8) / 4
    nodes, neighbours = np.nonzero(rng.random((8, 8)) < 0.3 * ~np.eye(8, dtype=bool))
    costs = rng.integers(0, 3, len(nodes)) / 4
    sets = np.array(list(product((False, True), repeat=8)))
    values = sets @ gains - (sets[:, nodes] & ~sets[:, neighbours]) @ costs
    least = sets[values == values.max()].all(axis=0)
    assert np.array_equal(minimum_cut(gains, nodes, neighbours, costs), least)


@pytest.mark.parametrize("radius", [0, 1, 2, 5, 30])
def test_local_extremes_are_those_of_scipy(radius):
    values = np.random.default_rng(radius).random((17, 40))
    assert np.array_equal(local_max(values, radius), ndimage.maximum_filter(values, 2 * radius + 1))
    assert np.array_equal(local_min(values, radius), ndimage.minimum_filter(values, 2 * radius + 1))
    assert np.array_equal(closing(values, radius), ndimage.grey_closing(values, 2 * radius + 1))


@pytest.mark.parametrize("contrast", [150, 30, -50])
def test_thin_ink_grows_to_the_edge_of_dark_faded_or_light_print(contrast):
    found = outlined(scanned(DISC, 1.3, contrast), ndimage.binary_erosion(DISC))
    assert found[DISC].all()
    assert not found[~local_max(DISC, 1)].any()


@pytest.mark.parametrize("blur", [0, 0.4])
def test_the_outline_of_a_sharp_scan_stays(blur):
    assert np.array_equal(outlined(scanned(DISC, blur), DISC), DISC)


def test_a_hairline_that_the_threshold_broke_is_joined():
    ink = np.zeros((40, 40), bool)
    ink[5:35, 8:16] = ink[5:35, 24:32] = ink[19:21, 16:24] = True
    rough = ink.copy()
    rough[:, 18:22] = False
    found = outlined(scanned(ink, 1.2), rough)
    assert ndimage.label(found)[1] == 1
    assert not found[8:16, 18:22].any()


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (3, 2), (30, 40)])
@pytest.mark.parametrize("share", [0, 0.1, 1])
def test_no_ink_is_lost_and_none_is_found_far_from_it(shape, share):
    rng = np.random.default_rng(0)
    grey, rough = 255 * rng.random(shape, np.float32), rng.random(shape) < share
    found = outlined(grey, rough)
    assert found[rough].all()
    assert not found[~local_max(rough, MAX_GROWTH)].any()
