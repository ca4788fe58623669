"""Seeded problems for the search by class."""

import numpy as np

from hnb_core import pose_problem
from hnb_core.problems.hypotheses import offset_grid
from hnb_core.problems.shapes import ShapeProblem
from tests.core.cases import rates


def posed_case(seed):
    """1 to 4 axes, with any of: poses, listed offsets, a sparse grid, and either kind of P(H)."""
    random = np.random.default_rng(seed)
    axes = seed % 4 + 1
    shape = random.integers(4, (150, 16, 8, 6)[axes - 1], axes)
    sizes = [random.integers(1, shape - 1) for _ in range(random.integers(1, 4))]
    priors = {f"p{i}": rates(random, tuple(size)) for i, size in enumerate(sizes)}
    if random.random() < 0.2:
        priors["twin"] = priors["p0"]
    options = {}
    if random.random() < 0.6:
        options["scales"] = [(1, 1.15), (0.9, 1, 1.08), (1, 2), (1, 1)][random.integers(4)]
        options["scales"] = options["scales"][: 2 if axes > 2 else 3]
    if 1 < axes < 4 and random.random() < 0.4:
        options["angles"] = [(0, 5, 10), (0, 90), (-40, 0, 3)][random.integers(3)]
        options["shears"] = [(0,), (0, 0.15)][random.integers(2)]
    kind = random.integers(4)
    if kind == 0:  # some lie outside the field, and some are there twice
        options["offsets"] = random.integers(-3, shape, (random.integers(1, 30), axes))
    field, epsilon = rates(random, tuple(shape)), random.choice([0.01, 0.1, 1e-6])
    problem = pose_problem(field, priors, epsilon, **options)
    if (weights := random.integers(3)) == 1:
        options["probability"] = {label: random.choice([1, 0.2]) for label in priors}
    elif weights == 2:
        options["probability"] = random.choice([1, 1, 0.5, 1e-3], len(problem))
    if kind != 1:
        return pose_problem(field, priors, epsilon, **options)
    templates = len(problem.shapes)  # priors share a label, and each template has its own grid
    grid = offset_grid(
        random.integers(-3, 4, (templates, axes)),
        random.integers(1, 4, (templates, axes)),
        int(random.integers(1, 4)),
    )
    relabelled = [prior._replace(label="ab"[i % 2]) for i, prior in enumerate(problem.priors)]
    log_prior = random.choice([0.0, -1.0], templates)
    return ShapeProblem(
        problem.field, relabelled, problem.poses, grid, problem.scale, template_log_prior=log_prior
    )


def planted_case(seed, shape, spare):
    """Return a noisy field, and two blocky priors of this shape of which the first lies in it."""
    random = np.random.default_rng(seed)
    priors = {}
    for label in "ab":
        coarse = random.choice([0.0, 0.3, 1.0], [-(-n // 7) for n in shape])
        priors[label] = np.kron(coarse, np.ones([7] * len(shape)))[tuple(map(slice, shape))]
    field = np.pad(priors["a"], [(spare // 3, spare - spare // 3)] * len(shape))
    return np.clip(field + random.normal(0, 0.2, field.shape), 0, 1), priors


def alphabet_case(seed=0, **options):
    """Many priors of one size in several poses, as a letter has: three to each of four classes."""
    random = np.random.default_rng(seed)
    priors = {str(i): np.kron(random.random((3, 3)), np.ones((4, 3))) for i in range(12)}
    field = np.clip(np.pad(priors["4"], 4) + random.normal(0, 0.1, (20, 17)), 0, 1)
    each = pose_problem(field, priors, scales=(0.9, 1, 1.1), **options)
    relabelled = [prior._replace(label="wxyz"[i // 3]) for i, prior in enumerate(each.priors)]
    log_prior = -random.random(len(each.shapes))
    return ShapeProblem(
        each.field, relabelled, each.poses, each.placed, each.scale, template_log_prior=log_prior
    )
