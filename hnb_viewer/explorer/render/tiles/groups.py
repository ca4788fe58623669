"""What a cycle of a search by class did: the group that it split, and the class's poses."""

import numpy as np

from hnb_core.analysis.group_bound import GroupBound
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.caches import weak_lru_cache
from hnb_core.support.wording import counted
from hnb_viewer.common.style import INPUT_COLOUR, PRIOR_COLOUR, prior_over_input
from hnb_viewer.explorer.model.moment import BOUND, Moment
from hnb_viewer.explorer.render.style import MARGIN, SPLIT_COLOUR
from hnb_viewer.explorer.render.tiles import picture as kinds
from hnb_viewer.explorer.render.tiles.fields import GROUP_OFFSETS
from hnb_viewer.explorer.render.tiles.maps import BELOW_GAMMA
from hnb_viewer.explorer.render.tiles.partitions import margin_scale
from hnb_viewer.explorer.render.tiles.picture import Cells, ColourScale, Key, Outline, Picture

_COMPOSITE_KEYS = (
    Key("envelope", PRIOR_COLOUR, "fill"),
    Key("dilated input", INPUT_COLOUR, "fill"),
    Key("both", "#ffffff", "fill"),
)
_ENVELOPE_EDGE = Key("edge of the envelope", PRIOR_COLOUR, "line")
_WINDOW = Key("a cell, widened", SPLIT_COLOUR)


def group(moment: Moment, problem: ShapeProblem) -> Picture:
    """What the upper bound of the group on show is made from."""
    shown, groups = moment.group, moment.history.groups(moment.focus, moment.cycle)
    bound = groups.bound(shown)
    title = f"{'Top group' if shown is groups.leading else 'Group'} of {moment.name(moment.focus)}"
    place, count = problem.place_in_class(shown.prior)
    if count > 1:  # A class has groups for each of its priors, and they may look alike.
        title = f"Group of {moment.name(moment.focus)}, prior {place + 1}"
    size = np.array(bound.envelope.shape)
    picture = Picture(kinds.GROUP, bound.envelope, bound.start, size, title, shown.describe())
    picture.row, picture.on_support = moment.focus, True
    if bound.kind == "windows":
        _show_widened_cells(picture, bound, problem)
    elif problem.field.ndim == 2:  # napari cannot render a volume in colour
        picture.data, picture.scale = prior_over_input(bound.envelope, bound.field), kinds.NO_BAR
        picture.keys += _COMPOSITE_KEYS
    return picture


def class_poses(moment: Moment, problem: ShapeProblem) -> Picture:
    """At each place, how far the class's highest group with a member there reaches above γ."""
    row, reach = moment.focus, float(moment.curves.ceiling[0] - moment.curves.gamma(0))
    groups = moment.history.groups(row, moment.as_of(BOUND))
    values, start = groups.upper_map()
    picture = Picture(
        kinds.POSES,
        (values - moment.gamma).astype(np.float32),
        start,
        np.array(values.shape),
        f"Offsets of {moment.name(row)}",
        f"highest of {counted(len(groups), 'group')}",
        ColourScale("upper − γ", MARGIN, (0.0, reach or 1.0), 0.3),  # most lie just above γ
        row,
    )
    order = np.argsort(groups.upper)
    highest = order[groups.upper[order].searchsorted(np.nan_to_num(values, nan=-np.inf))]
    picture.edges = Cells(highest, groups.centres)
    picture.keys = GROUP_OFFSETS, BELOW_GAMMA
    picture.masks.append((BELOW_GAMMA, values < moment.gamma))
    picture.outlines.append(Outline(GROUP_OFFSETS, moment.group.centres))
    return picture


def _show_widened_cells(picture: Picture, bound: GroupBound, problem: ShapeProblem) -> None:
    picture.keys += _ENVELOPE_EDGE, _WINDOW
    picture.masks.append((_ENVELOPE_EDGE, bound.envelope > 0.5))
    picture.scale = margin_scale(_widest_margin(problem))
    if not len(bound.cells):  # at a single offset, every pixel is bounded exactly
        picture.data = np.zeros_like(bound.envelope)
        return
    numbers = np.zeros(bound.envelope.shape, np.int32)
    for number, box in enumerate(bound.cells):
        numbers[tuple(map(slice, *box))] = number
    picture.data = bound.margins.astype(np.float32)[numbers]
    picture.edges = Cells(numbers, bound.cells)
    picture.outlines.append(Outline(_WINDOW, bound.windows[bound.margins.argmax()] + bound.start))


@weak_lru_cache(1)
def _widest_margin(problem: ShapeProblem) -> float:
    return problem.scale.delta_max * float(problem.shapes.prod(axis=1).max())
