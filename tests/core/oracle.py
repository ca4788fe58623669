"""The exact evidence, pixel by pixel in floats. It shares no code with the product."""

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
