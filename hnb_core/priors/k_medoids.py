"""k-medoids, by which the paper splits the shapes of a class (section 7.2).

It serves shapes whose class is given and which have no page, as a font's do, and makes a chosen
number of clusters. The unnamed letters of pages are clustered by `hnb_core.pages.reading.clusters`.
"""

import numpy as np
from numpy.typing import NDArray


def k_medoids(distances: NDArray[np.float64], k: int) -> list[int]:
    """Choose up to `k` medoids by partitioning around medoids, with no randomness.

    Parameters
    ----------
    distances
        The square matrix of distances between the items.
    k
        The number of clusters. There are fewer if fewer items differ.
    """
    medoids: list[int] = []
    cost = np.inf
    while len(medoids) < k and cost > 0:
        medoid, cost = _best_addition(distances, medoids)
        medoids.append(medoid)
    improved = True
    while improved:
        improved = False
        for i in range(len(medoids)):
            medoid, swapped = _best_addition(distances, medoids[:i] + medoids[i + 1 :])
            if swapped < cost:
                medoids[i], cost, improved = medoid, swapped, True
    return medoids


def _best_addition(distances: NDArray[np.float64], medoids: list[int]) -> tuple[int, float]:
    """Return the medoid whose addition leaves the least total distance, and that."""
    nearest = distances[medoids].min(axis=0, initial=np.inf)
    costs = np.minimum(distances, nearest).sum(axis=1)
    return int(costs.argmin()), float(costs.min())
