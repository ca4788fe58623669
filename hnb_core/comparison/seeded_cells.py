"""Cells on which a false bound is likely to show."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from hnb_core.engine.bounding.fields import LogitScale
from hnb_core.support.arrays import Array

# For each range of sizes, the most pixels and the share of the cells. Large cells are slow to try,
# and the last range holds supports four times as large as those of the paper's experiments.
_SIZES = {8: 0.35, 64: 0.3, 1024: 0.2, 16_384: 0.12, 90_000: 0.03}


def seeded_cells(count: int, seed: int, axes: int, scale: LogitScale) -> Iterator[Array]:
    """Yield cells as the field's and the prior's logits stacked, in nats, the smallest first.

    Like the cells that a search asks about, they have two pixels or more, and fixed-point logits.
    """
    random = np.random.default_rng(seed)
    shapes = [_shape(random, axes) for _ in range(count)]
    for shape in sorted(shapes, key=math.prod):
        field = _pattern(random, shape)
        logits = random.permutation([field, _partner(random, field)]).clip(-1, 1)
        yield np.rint(logits * scale.top).astype(np.int64) * scale.unit


def _shape(random: Generator, axes: int) -> tuple[int, ...]:
    most = random.choice(list(_SIZES), p=list(_SIZES.values()))
    pixels = random.uniform(max(most / 16, 2), most)
    shares = np.full(axes, 1 / axes) if random.random() < 0.35 else random.dirichlet([0.7] * axes)
    sides = np.rint(pixels**shares).astype(int)
    if random.random() < 0.25:  # as the cells of a support whose sides are powers of two
        sides = 2 ** np.log2(sides).astype(int)
    if sides.prod() == 1:
        sides[random.integers(axes)] = 2
    return tuple(sides.tolist())


def _pattern(random: Generator, shape: tuple[int, ...]) -> Array:
    """Return logits as shares of δmax."""

    def level() -> float:
        return float(random.choice([-1, 1, 0, random.integers(-6, 7) / 6, random.uniform(-1, 1)]))

    match random.integers(8):
        case 0:  # noise over the whole range
            return random.uniform(-1, 1, shape)
        case 1:  # a mask with any share of shape
            return np.where(random.random(shape) < random.random(), 1.0, -1.0)
        case 2:  # flat
            return np.full(shape, level())
        case 3:  # a few levels, which give many ties
            return random.choice([level() for _ in range(3)], shape)
        case 4:  # nearly flat
            return random.normal(level(), 10 ** random.uniform(-3, -0.5), shape)
        case 5:  # flat but for one pixel, often the first or the last
            logits = np.full(shape, level())
            logits.flat[random.choice([0, -1, int(random.integers(logits.size))])] = level()
            return logits
    ramp = np.tensordot(random.normal(size=len(shape)), np.indices(shape), 1)
    ramp = 2 * (ramp - ramp.min()) / np.ptp(ramp) - 1
    return (
        ramp if random.random() < 0.3 else np.where(ramp > random.uniform(-1, 1), level(), level())
    )


def _partner(random: Generator, logits: Array) -> Array:
    """Return logits for the other field. Most bounds are tight when the two agree or cancel."""
    match random.integers(8):
        case 0:
            return logits
        case 1:
            return -logits
        case 2:
            return random.uniform(-1, 1) * logits + random.normal(0, 0.1)
        case 3:  # other values, in the same order
            ranks = logits.argsort(axis=None).argsort().reshape(logits.shape)
            return np.sort(_pattern(random, logits.shape), axis=None)[ranks]
    return _pattern(random, logits.shape)
