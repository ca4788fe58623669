"""Maps over the field: of all hypotheses' places, of the splits, and of who gains where."""

import numpy as np

from hnb_core.analysis.attention import POSE_MAPS, splits_map
from hnb_core.analysis.explain import evidence_difference
from hnb_core.problems.shapes import ShapeProblem
from hnb_viewer.explorer.model.moment import SPLIT, WHOLE, Moment
from hnb_viewer.explorer.render.style import DIFFERENCE, MARGIN, round_up
from hnb_viewer.explorer.render.tiles import picture as kinds
from hnb_viewer.explorer.render.tiles.picture import ColourScale, Key, Outline, Picture

UPPER_BOUND = POSE_MAPS[0]
BELOW_GAMMA = Key("below γ", "#4a4e55", "hatch")
JUST_FALLEN = Key("just fell", "#c9ccd1", "fill")
MARKER = Key("place of the prior", None, "ring")
_MAX_DETAIL_LENGTH = 26  # characters that fit under a title


def _count_scale(title: str, greatest: float) -> ColourScale:
    """Colours follow the square root of a count, or only the greatest counts would show."""
    return ColourScale(title, MARGIN, (0.0, round_up(max(greatest, 5))), 0.5)


def pose_map(moment: Moment, problem: ShapeProblem) -> Picture:
    """At each place, the greatest upper bound of any hypothesis, or a count over all of them."""
    space, quantity = moment.run.pose_space, moment.look.pose_map or UPPER_BOUND
    values = space.map(moment.state, quantity).astype(np.float32)
    size, active = np.array(values.shape), moment.state_after_discards.active_count
    picture = Picture(kinds.POSES, values, space.start, size, "All places", f"{active:,} active")
    picture.keys = (MARKER,)
    centre = problem.support(moment.focus).sum(axis=0) // 2
    picture.outlines.append(Outline(MARKER, np.array([centre, centre + 1]), moment.focus))
    if quantity != UPPER_BOUND:
        picture.detail = quantity
        picture.scale = _count_scale(quantity.split()[-1], float(np.nanmax(values)))
        return picture

    lowest = float(moment.run.search.trace.first_upper.min()) * problem.unit
    lowest, highest = max(lowest, float(moment.curves.gamma(0))), float(moment.curves.ceiling[0])
    picture.scale = ColourScale("upper", MARGIN, (min(lowest, highest - 1), highest))
    gamma = np.float32(moment.state_after_discards.gamma)
    picture.keys += BELOW_GAMMA, JUST_FALLEN
    picture.masks.append((BELOW_GAMMA, values < gamma))
    if moment.cycle and moment.phase == WHOLE:
        before = np.float32(moment.curves.gamma(moment.cycle - 1))
        picture.masks.append((JUST_FALLEN, (values < gamma) & (values >= before)))
        if lost := int(moment.curves.active[moment.cycle - 1]) - active:
            picture.detail = f"{lost:,} just discarded"
    return picture


def splits(moment: Moment, problem: ShapeProblem) -> Picture:
    counts = splits_map(moment.history, moment.as_of(SPLIT)).astype(np.float32)
    size, scale = np.array(counts.shape), _count_scale("splits", float(counts.max()))
    detail = "over each pixel" if counts.any() else "none yet"
    return Picture(kinds.SPLITS, counts, 0 * size, size, "Splits so far", detail, scale)


def difference(moment: Moment, problem: ShapeProblem) -> Picture:
    assert moment.opponent is not None
    gain, start = evidence_difference(problem, moment.member(moment.focus), moment.opponent)
    covered = np.zeros(gain.shape, bool)  # What lies between the two stays clear.
    for hypothesis in (moment.member(moment.focus), moment.opponent):
        covered[tuple(map(slice, *problem.support(hypothesis) - start))] = True
    rows = moment.focus, moment.state.rows.row_of(moment.opponent)
    sides = "blue {}, red {}".format(*map(moment.name, rows))
    if len(sides) > _MAX_DETAIL_LENGTH or moment.asked_member is not None or rows[0] == rows[1]:
        sides = "blue this, red the other"
    reach = problem.scale.delta_max
    return Picture(
        kinds.VERSUS,
        np.where(covered, gain, np.nan).astype(np.float32),
        start,
        np.array(gain.shape),
        "Who gains where",
        sides,
        ColourScale("nats", DIFFERENCE, (-reach, reach)),
    )
