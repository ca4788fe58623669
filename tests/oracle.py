"""The paper's formulas, transcribed plainly in floats. Nothing here imports the engine."""

import itertools

import numpy as np


def logit(rates, epsilon):
    p = np.clip(rates, epsilon, 1 - epsilon)
    return np.log(p / (1 - p))


def patch(field, offset, shape):
    """The field under a support, with background where that leaves the image."""
    out = np.zeros(shape)
    for pixel in np.ndindex(*shape):
        at = np.add(pixel, offset)
        if np.all(at >= 0) and np.all(at < field.shape):
            out[pixel] = field[tuple(at)]
    return out


def evidence(field, prior, offset, epsilon=0.01):
    p = np.clip(prior, epsilon, 1 - epsilon)
    hinge = np.maximum(0, logit(patch(field, offset, prior.shape), epsilon) + logit(p, epsilon))
    return (np.log(1 - p) - np.log(1 - epsilon) + hinge).sum()


def all_offsets(field, prior):
    return itertools.product(
        *(range(n - k + 1) for n, k in zip(field.shape, prior.shape, strict=True))
    )


def m_summary(logits, m, delta_max):
    return [int((logits <= j * delta_max / m + 1e-9).sum()) for j in range(-m, m + 1)]


def theorem_1(field, prior):
    """The lower bound of a cell, and its discrete shape."""
    total = field.sum() + prior.sum()
    return (total, True) if total > 1e-9 else (0.0, False)


def theorem_2(field, prior, m, delta_max):
    """The upper bound of a cell, and the interval of its semidiscrete shape."""
    y = [None, *sorted(m_summary(field, m, delta_max) + m_summary(prior, m, delta_max))]
    upper = (
        delta_max / m * sum((j - 2 * m) * (y[j + 1] - y[j]) for j in range(2 * m + 1, 4 * m + 2))
    )
    return upper, (field.size - y[2 * m + 1], field.size - y[2 * m])


def within_one_bin(logits, m, delta_max):
    return set(m_summary(logits, m, delta_max)) <= {0, logits.size}


def tight(field, prior, m, delta_max):
    if field.size == 1:
        return (theorem_1(field, prior)[0],) * 2
    ts = [j * delta_max / m for j in range(-m, m + 1)]
    lower = max(np.maximum(field - t, 0).sum() - np.maximum(-prior - t, 0).sum() for t in ts)
    upper = min(np.maximum(field - t, 0).sum() + np.maximum(prior + t, 0).sum() for t in ts)
    return lower, upper


def foam(sequences, strategy, alpha=0.9, beta=0.25):
    """The FoAM, by linear search. Each sequence lists one hypothesis's (lower, upper) to the end.

    Returns the hypotheses that it refines, in order.
    """
    n = [0] * len(sequences)
    everyone = range(len(sequences))

    def now(h):
        return sequences[h][n[h]]

    def gamma():
        return max(now(h)[0] for h in everyone)

    def active():
        bar = gamma()
        return [h for h in everyone if now(h)[1] >= bar]

    def key(h):
        lower, upper = now(h)
        rise = max(lower + predicted[h] / 2 - gamma(), 0)
        return {
            "potential": predicted[h] / 2 + len(active()) * rise,
            "upper": upper,
            "margin": upper - lower,
            "round-robin": -n[h],
        }[strategy]

    predicted = [beta * (now(h)[1] - now(h)[0]) for h in everyone]
    keys, chosen = [key(h) for h in everyone], []
    while len(active()) > 1 and (queue := [h for h in active() if n[h] + 1 < len(sequences[h])]):
        h = max(queue, key=lambda h: (keys[h], -h))
        before = now(h)[1] - now(h)[0]
        n[h] += 1
        predicted[h] = alpha * predicted[h] + (1 - alpha) * (before - (now(h)[1] - now(h)[0]))
        keys[h] = key(h)
        chosen.append(h)
    return chosen
