"""Run the paper's five experiments, and set the outcome beside the paper's."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hnb_core.experiments.synthetic import PRIOR_SIZE, planted_problem
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.search.search import Search
from hnb_core.support.arrays import Array, bias_and_deviation

SPREADS = ("translation_bias", "translation_std", "scale_bias", "scale_std")


class PaperRow(NamedTuple):
    """One row of one of the paper's tables."""

    name: str
    options: dict[str, Any]  # for `planted_problem`
    paper: dict[str, float]


def _row(
    name: str, figures: tuple[float, ...], poses: str = "translations", **options: Any
) -> PaperRow:
    solutions, *spreads, tau = figures
    paper = {"solutions": solutions, **dict(zip(SPREADS, spreads, strict=False)), "tau": tau}
    return PaperRow(name, {"poses": poses, **options}, paper)


def _gaussian(sigma: float, *figures: float) -> PaperRow:
    return _row(f"Gaussian {sigma:.2f}", figures, noise="gaussian", level=sigma)


def _salt(chance: float, *figures: float) -> PaperRow:
    return _row(f"salt and pepper {chance}", figures, noise="salt and pepper", level=chance)


def _lines(period: int, *figures: float) -> PaperRow:
    return _row(f"structured {period}", figures, noise="structured", level=2 / period)


def _with_thin_a(row: PaperRow) -> PaperRow:
    return PaperRow(f"{row.name} on a thin A", row.options | {"shape": "thin A"}, row.paper)


# The paper names no font, and under these two noises τ depends most on the width of the strokes.
_HEAVY_NOISE = _salt(0.25, 3, 0.47, 1.15, 42.77), _lines(8, 5, 0.4, 1.09, 39.17)

# What the paper reports: |A|, the spreads (pixels, then per cent), and τ.
EXPERIMENTS = {
    1: [_row("four hypotheses", (1, 22), "four")],
    2: [_row("translations", (3, 0, 0.82, 1.78))],
    3: [_row("translations and scalings", (5, 0, 0.633, 0, 1.26, 1.17), "scalings")],
    4: [
        _gaussian(0.15, 12, 0.16, 1.41, 4.59),
        _gaussian(0.30, 11, 0, 1.34, 2.66),
        _gaussian(0.45, 11, 0, 1.34, 3.12),
        _salt(0.083, 3, 0, 0.81, 1.6),
        _lines(24, 6, 0.5, 1.08, 2.76),
        _salt(0.125, 3, 0, 0.81, 6.28),
        _lines(16, 3, 0, 0.81, 5.49),
        *_HEAVY_NOISE,
        *map(_with_thin_a, _HEAVY_NOISE),
    ],
    5: [
        _row(shape, (1, 0, 0, tau), shape=shape)
        for shape, tau in zip(
            ("square", "disc", "triangle", "club", "star"), (1, 1.04, 1.1, 1.5, 1.77), strict=True
        )
    ],
}


def pose_errors(problem: ShapeProblem, which: Any) -> tuple[Array, Array]:
    """Return how far some hypotheses are from the planted pose: in pixels, and in per cent."""
    truth = (np.array(problem.field.shape) - PRIOR_SIZE) // 2
    scales = np.array([pose.scale for pose in problem.poses])
    templates, offsets = problem.placements(which)
    return offsets - truth, 100 * (scales[templates] - 1)


def measure(search: Search, problem: ShapeProblem, max_cycles: int | None) -> dict[str, Any]:
    """Run a search, and return |A|, the biases and deviations of the poses, and τ."""
    result = search.run(max_cycles)
    translation, scale = pose_errors(problem, result.indices)
    spreads = bias_and_deviation(translation) + bias_and_deviation(scale)
    return {
        "status": result.status,
        "hypotheses": result.hypotheses,
        "cycles": result.cycles,
        "solutions": len(result.indices),
        **{key: round(value, 9) for key, value in zip(SPREADS, spreads, strict=True)},
        "tau": result.tau,
    }


def run_experiment(
    number: int, epsilon: float, max_cycles: int | None, **settings: Any
) -> Iterator[tuple[dict[str, Any], Search]]:
    """Yield each row's figures and its search.

    Beside the figures are the paper's, and those of `Search`'s defaults by pose and by class.
    """
    for name, options, paper in EXPERIMENTS[number]:
        problem = planted_problem(**options, epsilon=epsilon)
        tight = measure(Search(problem), problem, max_cycles)
        by_class = measure(Search(problem, by="class"), problem, max_cycles)
        search = Search(problem, **settings)
        figures = measure(search, problem, max_cycles)
        others = {"paper": paper, "tight_upper": tight, "by_class": by_class}
        yield {"name": name, **figures, **others}, search
