"""Seeded random problems that cover the awkward cases."""

import numpy as np

from hnb_core import Search, custom_problem, pose_problem

STRATEGIES = ("potential", "upper", "margin", "round-robin")


def rates(random, shape):
    """Noise, exact 0s and 1s, a flat field, a few levels (which breed ties), or a block."""
    kind = random.integers(5)
    if kind == 0:
        return random.random(shape)
    if kind == 1:
        return random.integers(0, 2, shape).astype(float)
    if kind == 2:
        return np.full(shape, random.choice([0, 0.3, 0.5, 1]))
    if kind == 3:
        return random.choice([0, 0.2, 0.5, 0.8, 1], shape)
    block = np.zeros(shape)
    block[tuple(slice(n // 3, n - n // 4) for n in shape)] = 1
    return np.clip(block + random.normal(0, 0.1, shape), 0, 1)


def random_case(seed):
    """Return a field of 1 to 3 axes, priors of different sizes (some of one pixel), and ε."""
    random = np.random.default_rng(seed)
    axes = seed % 3 + 1
    shape = random.integers(2, (24, 10, 6)[axes - 1], axes)
    sizes = [random.integers(1, shape + 1) for _ in range(random.integers(1, 4))]
    if seed % 5 == 0:
        sizes.append([1] * axes)
    priors = {f"p{i}": rates(random, tuple(size)) for i, size in enumerate(sizes)}
    if seed % 7 == 0:
        priors["twin"] = priors["p0"]
    return rates(random, tuple(shape)), priors, float(random.choice([0.01, 0.01, 0.1, 1e-4]))


def random_search(seed, bounds=None, strategy=None):
    bounds = bounds or ("paper", "tight")[seed // 3 % 2]
    problem = pose_problem(*random_case(seed))
    return Search(problem, bounds, strategy or STRATEGIES[seed % 4], (1, 2, 3, 6, 7)[seed % 5])


def noisy_search(seed=0, **settings):
    """A disc and a bar in a noisy field: a few hundred hypotheses and cycles."""
    y, x = np.indices((11, 11)) - 5
    priors = {"disc": (np.hypot(y, x) <= 5) * 0.9, "bar": (abs(x[:, 1:-1]) <= 2) * 1.0}
    noise = np.random.default_rng(seed).normal(0, 0.3, (21, 22))
    field = np.clip(np.pad(priors["disc"], [(4, 6), (7, 4)]) + noise, 0, 1)
    return Search(pose_problem(field, priors), **settings)


def exhaust(search, hypothesis, most):
    """Refine one hypothesis completely, or for `most` cycles. Return whether it is complete."""
    last = search.cycles + most
    while search.cycles < last and search.is_refinable(hypothesis):
        search.step(hypothesis)
    return not search.is_refinable(hypothesis)


def random_sequences(seed, count=6, longest=7):
    """Nested intervals of whole numbers, so that ties are common. The last of each is a point."""
    random = np.random.default_rng(seed)
    sequences = []
    for value in random.integers(0, 8, count).tolist():
        steps = random.integers(0, longest)
        below, above = (np.sort(random.integers(low, 9, steps))[::-1].tolist() for low in (0, 1))
        pairs = [(value - a, value + b) for a, b in zip(below, above, strict=True)]
        sequences.append([*pairs, (value, value)])
    return sequences


def sequence_problem(sequences):
    labels = [f"h{i}" for i in range(len(sequences))]
    return custom_problem(labels, sequences.__getitem__, lambda h: sequences[h][-1][0])
