"""The problems that are measured, each as a function that prepares it from its input."""

from collections.abc import Callable
from functools import partial
from typing import Any

from benchmarks.scans import SCANS
from hnb_core import letter_problem, pose_problem
from hnb_core.experiments.synthetic import add_noise, planted
from hnb_core.files.images import read_image
from hnb_core.files.index import read_index
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.data import data_path

Prepare = Callable[[], ShapeProblem]

TIGHT, PAPER = ("tight", "upper"), ("paper", "potential")

_INDEX = SCANS / "letters" / "index.csv"


def translations(noise: str = "none", level: float = 0.0) -> Prepare:
    """Experiments 2 and 4: every place of a 128² prior in a 512² field, from success rates."""
    field, prior = planted()
    return partial(pose_problem, add_noise(field, noise, level, 0), {"A": prior})


def capitals(count: int = 10, **options: Any) -> tuple[str, list[Prepare]]:
    """Return a name for, and problems from, real capitals spaced evenly through their index.

    The options go to `letter_problem`.
    """
    if not _INDEX.is_file():
        image = read_image(data_path("letters") / "degraded-letter.png")
        name = f"The sample capital (there is no {_INDEX})"
        return name, [partial(letter_problem, image, None, "upper", **options)]
    rows = [row for row in read_index(_INDEX) if row.label.isupper()]
    rows = rows[len(rows) // (2 * count) :: len(rows) // count][:count]
    name = f"{len(rows)} real capitals"
    return name, [
        partial(letter_problem, read_image(r.file), r.box, "upper", **options) for r in rows
    ]
