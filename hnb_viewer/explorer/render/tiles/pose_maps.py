"""The whole population of hypotheses, as a map of the places where their centres lie."""

import numpy as np

from hnb_core.analysis.attention import POSE_MAPS
from hnb_core.problems.shapes import ShapeProblem
from hnb_viewer.explorer.model.moment import WHOLE, Moment
from hnb_viewer.explorer.render.style import EFFORT
from hnb_viewer.explorer.render.tiles.maps import count_scale
from hnb_viewer.explorer.render.tiles.picture import POSES, ColourScale, Key, Outline, Picture

UPPER_BOUND = POSE_MAPS[0]
BELOW_GAMMA, JUST_FALLEN = Key("below γ", "#b4b8bf", "hatch"), Key("just fell", "#ffdcd8", "fill")
MARKER = Key("place of the prior", None, "ring")


def pose_map(moment: Moment, problem: ShapeProblem) -> Picture:
    """At each place, the greatest upper bound of any hypothesis, or a count over all of them."""
    space, quantity = moment.run.pose_space, moment.look.pose_map or UPPER_BOUND
    values = space.map(moment.state, quantity).astype(np.float32)
    size, active = np.array(values.shape), moment.state_after_discards.active_count
    picture = Picture(POSES, values, space.start, size, "All places", f"{active:,} active")
    picture.keys = (MARKER,)
    centre = problem.support(moment.focus).sum(axis=0) // 2
    picture.outlines.append(Outline(MARKER, np.array([centre, centre + 1]), moment.focus))
    if quantity != UPPER_BOUND:
        picture.detail = quantity
        picture.scale = count_scale(quantity.split()[-1], float(np.nanmax(values)))
        return picture

    lowest = float(moment.run.search.trace.first_upper.min()) * problem.unit
    lowest, highest = max(lowest, float(moment.curves.gamma(0))), float(moment.curves.ceiling[0])
    picture.scale = ColourScale("upper", EFFORT, (min(lowest, highest - 1), highest))
    gamma = np.float32(moment.state_after_discards.gamma)
    picture.keys += BELOW_GAMMA, JUST_FALLEN
    picture.masks.append((BELOW_GAMMA, values < gamma))
    if moment.cycle and moment.phase == WHOLE:
        before = np.float32(moment.curves.gamma(moment.cycle - 1))
        picture.masks.append((JUST_FALLEN, (values < gamma) & (values >= before)))
        if lost := int(moment.curves.active[moment.cycle - 1]) - active:
            picture.detail = f"{lost:,} just discarded"
    return picture
