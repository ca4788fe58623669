"""Small seeded problems, on which settings can be compared."""

import numpy as np

from hnb_core.experiments.figures import FIGURES, draw
from hnb_core.experiments.synthetic import add_noise
from hnb_core.problems.locate import pose_problem
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.errors import require_whole

_CLASSES = 3
_MIN_SPARE, _MAX_SPARE = 2, 6  # pixels by which the field is longer than a prior, along each axis
# The most of each noise, which is within the range of Experiment 4.
_MAX_LEVELS = {"gaussian": 0.4, "salt and pepper": 0.12}


def random_problems(count: int, seed: int = 0, size: int = 16) -> list[ShapeProblem]:
    """Generate problems like those of the paper's section 7.1, but small enough for Python bounds.

    Each has three of the figures as its priors, and a field in which one of them is planted under
    Gaussian or salt-and-pepper noise. It has 27 to 147 hypotheses.

    Parameters
    ----------
    count : int
    seed : int
        The first problems of a seed are the same whatever the count.
    size : int
        The side of the priors, in pixels.
    """
    for name, value, least in (("count", count, 0), ("seed", seed, 0), ("size", size, 2)):
        require_whole(name, value, least)
    # The square's prior is flat, so the built-in bounds would be exact from the start.
    figures, problems = {name: draw(name, size) for name in FIGURES if name != "square"}, []
    for number in range(count):
        random = np.random.default_rng([seed, number])
        labels = random.choice(list(figures), _CLASSES, replace=False).tolist()
        spare = random.integers(_MIN_SPARE, _MAX_SPARE + 1, 2)
        before = random.integers(1, spare)  # At the border, a verdict would carry a caveat.
        planted = np.pad(figures[random.choice(labels)], np.stack([before, spare - before], axis=1))
        noise = str(random.choice(list(_MAX_LEVELS)))
        level = random.uniform(0, _MAX_LEVELS[noise])
        field = add_noise(planted, noise, level, int(random.integers(2**31)))
        problems.append(pose_problem(field, {label: figures[label] for label in labels}))
    return problems
