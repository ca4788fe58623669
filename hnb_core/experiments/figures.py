"""The shapes of the synthetic experiments, drawn from geometry at any resolution."""

from collections.abc import Callable
from functools import partial

import numpy as np
from skimage.measure import points_in_poly

from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError

_SUBSAMPLES = 4  # along each side of a pixel, for smooth edges


def _letter_a(y: Array, x: Array, stroke: float, apex: float, crossbar: float) -> Array:
    """A sans-serif capital A, from the widths of a leg and of the top, and the bar's thickness."""
    from_middle = np.abs(x - 0.5)
    outer = apex / 2 + (0.5 - apex / 2) * y
    in_crossbar = np.abs(y - 0.7) < crossbar / 2
    return (from_middle <= outer) & ((from_middle >= outer - stroke) | in_crossbar)


def _club(y: Array, x: Array) -> Array:
    leaves = [np.hypot(y - row, x - column) <= 0.23 for row, column in _LEAVES]
    stem = (y > 0.4) & (np.abs(x - 0.5) <= 0.04 + 0.2 * (np.maximum(y - 0.6, 0) / 0.4) ** 2)
    return np.any(leaves, axis=0) | stem | (np.hypot(y - 0.48, x - 0.5) <= 0.13)


def _star(y: Array, x: Array) -> Array:
    turns = np.arange(10) * np.pi / 5
    radii = np.where(np.arange(10) % 2, 0.382, 1.0)
    points = np.column_stack([-radii * np.cos(turns), radii * np.sin(turns)])
    corners = (points - points.min(0)) / np.ptp(points, axis=0)
    return points_in_poly(np.column_stack([y.ravel(), x.ravel()]), corners).reshape(y.shape)


_LEAVES = ((0.23, 0.5), (0.58, 0.23), (0.58, 0.77))
FIGURES: dict[str, Callable[[Array, Array], Array]] = {
    "A": partial(_letter_a, stroke=0.215, apex=0.23, crossbar=0.18),
    "thin A": partial(_letter_a, stroke=0.1075, apex=0.115, crossbar=0.09),  # half as thick
    "square": lambda y, x: np.ones(y.shape, bool),
    "disc": lambda y, x: np.hypot(y - 0.5, x - 0.5) <= 0.5,
    "triangle": lambda y, x: np.abs(x - 0.5) <= y / 2,
    "club": _club,
    "star": _star,
}


def draw(name: str, size: int) -> Array:
    """Return the success rates of a figure that fills a square: the share of each pixel covered."""
    if name not in FIGURES:
        raise InputError(f"there is no shape {name!r}: choose from {', '.join(FIGURES)}")
    centres = (np.arange(size * _SUBSAMPLES) + 0.5) / (size * _SUBSAMPLES)
    inside = FIGURES[name](*np.meshgrid(centres, centres, indexing="ij"))
    return inside.reshape(size, _SUBSAMPLES, size, _SUBSAMPLES).mean(axis=(1, 3))


def solids(size: int) -> dict[str, Array]:
    """Return four solids that fill a cube, and differ in every central slice."""
    centres = (np.arange(size) + 0.5) / size * 2 - 1
    z, y, x = np.meshgrid(centres, centres, centres, indexing="ij")
    bars = np.sort(np.abs([z, y, x]), axis=0)[1] <= 0.36
    return {
        "ball": (x**2 + y**2 + z**2 <= 1).astype(float),
        "ring": ((np.hypot(x, y) - 0.66) ** 2 / 0.34**2 + z**2 / 0.6**2 <= 1).astype(float),
        "cone": (np.hypot(x, z) <= (y + 1) / 2).astype(float),
        "cross": bars.astype(float),
    }
