"""Maps over the field that the user turns on: where the splits fell, and who gains where."""

import numpy as np

from hnb_core.analysis.attention import splits_map
from hnb_core.analysis.explain import evidence_difference
from hnb_core.problems.shapes import ShapeProblem
from hnb_viewer.explorer.model.moment import SPLIT, Moment
from hnb_viewer.explorer.render.style import DIFFERENCE, EFFORT, round_up
from hnb_viewer.explorer.render.tiles.picture import SPLITS, VERSUS, ColourScale, Picture


def count_scale(title: str, greatest: float) -> ColourScale:
    """Colours follow the square root of a count, or only the greatest counts would show."""
    return ColourScale(title, EFFORT, (0.0, round_up(max(greatest, 5))), 0.5)


def splits(moment: Moment, problem: ShapeProblem) -> Picture:
    counts = splits_map(moment.history, moment.as_of(SPLIT)).astype(np.float32)
    size, scale = np.array(counts.shape), count_scale("splits", float(counts.max()))
    return Picture(SPLITS, counts, 0 * size, size, "Splits so far", "over each pixel", scale)


def difference(moment: Moment, problem: ShapeProblem) -> Picture:
    assert moment.picks.versus is not None
    rows = moment.focus, moment.picks.versus
    gain, start = evidence_difference(problem, *map(moment.member, rows))
    reach = problem.scale.delta_max
    return Picture(
        VERSUS,
        gain.astype(np.float32),
        start,
        np.array(gain.shape),
        "Who gains where",
        "blue {}, red {}".format(*map(moment.name, rows)),
        ColourScale("nats", DIFFERENCE, (-reach, reach)),
    )
