"""The problems of section 7.1: a known shape, planted in a field, under noise."""

import numpy as np

from hnb_core.engine.bounding.fields import EPSILON, logit_scale
from hnb_core.engine.bounding.flat_problem import Hypotheses
from hnb_core.engine.groups.space import OffsetGrid
from hnb_core.experiments.figures import draw, solids
from hnb_core.problems.hypotheses import offset_grid, offset_list
from hnb_core.problems.locate import pose_problem
from hnb_core.problems.poses import Prior, pose_grid
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError

NOISES = ("none", "gaussian", "salt and pepper", "structured")
RESOLUTIONS = (0.25, 0.5, 1.0, 2.0, 4.0)
SCALES = (0.96, 0.98, 1.0, 1.02, 1.04)
PRIOR_SIZE = 128
# The paper does not give Experiment 1's translations: these are the truth, a near miss, and two
# worse ones, in sixteenths of the prior.
_FOUR_SHIFTS = np.array([(0, 0), (1, 1), (-3, 3), (7, -7)])


def add_noise(rates: Array, noise: str, level: float, seed: int) -> Array:
    """Corrupt success rates as in Experiment 4.

    `level` is σ for "gaussian", and the chance of a flip for "salt and pepper". For "structured"
    it is 2/ℓ, where every ℓ-th row and column is flipped, which flips about as many pixels.
    """
    if noise not in NOISES:
        raise InputError(f"there is no noise {noise!r}: choose from {', '.join(NOISES)}")
    if not 0 <= level <= 1 or seed < 0:
        raise InputError(
            f"the noise level must lie in [0, 1] and the seed be 0 or more: {level}, {seed}"
        )
    random = np.random.default_rng(seed)
    if noise == "none" or level == 0:
        return rates
    if noise == "gaussian":
        return np.clip(rates + random.normal(0, level, rates.shape), 0, 1)
    if noise == "salt and pepper":
        flipped = random.random(rates.shape) < level
    else:
        flipped = (np.indices(rates.shape) % round(min(2 / level, 1e6)) == 0).any(axis=0)
    return np.where(flipped, 1 - rates, rates)


def planted(shape: str = "A", size: int = PRIOR_SIZE, room: int = 4) -> tuple[Array, Array]:
    """Return a field `room` times as wide as the prior with the shape at its centre, and that."""
    prior = draw(shape, size)
    return np.pad(prior, size * (room - 1) // 2), prior


def planted_problem(
    poses: str,
    shape: str = "A",
    noise: str = "none",
    level: float = 0.0,
    seed: int = 0,
    resolution: float = 1.0,
    epsilon: float = EPSILON,
) -> ShapeProblem:
    """Return Experiment 1 ("four"), 2 ("translations") or 3 ("scalings"), or a variant.

    A resolution above 1 repeats each pixel and keeps the same poses, so it is the same problem.
    One below 1 draws a smaller shape.
    """
    if resolution not in RESOLUTIONS:
        raise InputError(f"resolution must be one of {RESOLUTIONS}, not {resolution}")
    size, repeat = round(PRIOR_SIZE * min(resolution, 1)), round(max(resolution, 1))
    field, prior = planted(shape, size, 2 if poses == "four" else 4)
    spare, scale = len(field) - size, logit_scale(epsilon)
    field, prior = (
        scale.logits(rates).repeat(repeat, 0).repeat(repeat, 1)
        for rates in (add_noise(field, noise, level, seed), prior)
    )
    grid = pose_grid(2, SCALES if poses == "scalings" else (1.0,))
    hypotheses: Hypotheses | OffsetGrid
    if poses == "four":
        hypotheses = offset_list(1, (spare // 2 + _FOUR_SHIFTS * (size // 16)) * repeat, 2)
    else:
        hypotheses = offset_grid(np.zeros((len(grid), 2), int), spare + 1, repeat)
    return ShapeProblem(field, [Prior(shape, prior)], grid, hypotheses, scale)


def volume_problem(
    noise: str = "gaussian", level: float = 0.25, seed: int = 0, epsilon: float = EPSILON
) -> ShapeProblem:
    """Return the problem of finding which of four solids is in a noisy volume, and where."""
    priors = solids(24)
    field = np.pad(priors["ring"], [(4, 4), (5, 3), (2, 6)])
    return pose_problem(add_noise(field, noise, level, seed), priors, epsilon)
