"""Finding all the coins of scikit-image, against rounds that score every hypothesis."""

from collections.abc import Iterator

import cv2
import numpy as np
from skimage import data, draw

from benchmarks.measure import Row, cpu_race, memory_of
from hnb_core import field_of, find_all, pose_problem, prior_of
from hnb_core.engine.bounding.exact import template_logits
from hnb_core.finding.rounds import Found
from hnb_core.problems.shapes import ShapeProblem

_EXAMPLES = (((54, 44), 22), ((124, 205), 19), ((260, 172), 26))  # centres and radii


def rows() -> Iterator[Row]:
    problem, work = _coins(), "The 24 coins in 10 sizes, `find_all`"
    found = find_all(problem)
    cv2.setNumThreads(1)
    # Scoring every hypothesis takes as long in any round, so one round is timed.
    ours, exhaustive, matching = cpu_race(
        lambda: find_all(problem), problem.evidence, lambda: _match(problem), repeats=2
    )
    rounds = found.rounds + 1
    yield Row(work, ours, f"{rounds} exhaustive rounds", rounds * exhaustive)
    yield Row(work, ours, "one exhaustive round", exhaustive)
    yield Row(work, ours, "cv2.matchTemplate, once for each size", matching)
    yield Row(f"{work}: the process", memory_of(_from_the_image)[1], unit="MB")


def _coins() -> ShapeProblem:
    image = data.coins()
    painted = np.zeros(image.shape, bool)
    for centre, radius in _EXAMPLES:
        painted[draw.disk(centre, radius)] = True
    return pose_problem(field_of(image), {"coin": prior_of(painted)}, sizes="0.7:1.6:0.1")


def _from_the_image() -> Found:
    return find_all(_coins())


def _match(problem: ShapeProblem) -> None:
    field = problem.field.astype(np.float32)
    for template in range(len(problem.shapes)):
        rates = problem.scale.rates(template_logits(problem.templates, template))
        cv2.matchTemplate(field, rates, cv2.TM_CCORR).argmax()
