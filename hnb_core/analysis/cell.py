"""Everything behind the bounds of one cell."""

from typing import NamedTuple

import numpy as np

from hnb_core.analysis.partition import measures
from hnb_core.engine.bounding.kinds import BOUNDS, BoundsKind
from hnb_core.problems.cell_function import FUNCTION_KIND, CellFunction
from hnb_core.problems.function_mechanism import FunctionMechanism
from hnb_core.problems.hypotheses import offset_list
from hnb_core.problems.poses import Prior, pose_grid
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array


class CellReport(NamedTuple):
    """Logits and bounds are in nats."""

    patches: Array  # the field's logits over the cell, and the prior's
    inverse_lcdfs: Array  # the same two, each sorted
    staircases: Array  # those, rounded up to the thresholds: what the m-summaries know
    thresholds: Array
    mean: float  # of δ_f + δ_H
    lower: float
    exact: float
    upper: float
    refinable: bool
    measure: tuple[int, int]  # the ends of the semidiscrete shape's interval, in pixels
    threshold: float  # the t at which F_f(t) + F_H(-t) is least
    kind: BoundsKind


def inspect_cell(
    problem: ShapeProblem, h: int, box: Array, bounds: str | CellFunction, m: int
) -> CellReport:
    """Bound a box of a hypothesis's support with any settings, just as a search would."""
    scale, axes, slices = problem.scale, box.shape[1], tuple(map(slice, *box.tolist()))
    patches = np.array([patch[slices] for patch in problem.patches(h)])
    if isinstance(bounds, str):
        kind, only = BOUNDS[bounds], offset_list(1, [[0] * axes], axes)
        alone = ShapeProblem(patches[0], [Prior("", patches[1])], pose_grid(axes), only, scale)
        mechanism = alone.mechanism(kind, m)
        mechanism.start()
        (lower,), (upper,), (refinable,) = mechanism.cell_bounds(0, np.zeros(1, int))
    else:
        kind = FUNCTION_KIND
        lower, upper, refinable = FunctionMechanism(problem, bounds).bound(h, slices)

    ordered = np.sort(patches.reshape(2, -1))
    stairs, thresholds = scale.rounded_up(ordered, m), scale.thresholds(m)
    field, prior = (stairs if kind.rounds_up else ordered).astype(np.int64)
    least, most = measures(field, prior, np.zeros(field.size, int))[:, 0]
    hinges = [np.maximum(field - t, 0).sum() + np.maximum(prior + t, 0).sum() for t in thresholds]
    sums, unit = patches.sum(axis=0, dtype=np.int64), scale.unit
    return CellReport(
        patches * unit,
        ordered * unit,
        stairs * unit,
        thresholds * unit,
        float(sums.mean() * unit),
        float(lower * unit),
        float(np.maximum(sums, 0).sum() * unit),
        float(upper * unit),
        bool(refinable),
        (int(least), int(most)),
        float(thresholds[np.argmin(hinges)] * unit),
        kind,
    )
