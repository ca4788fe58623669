"""Pictures of a hypothesis's cells: their margins, and the two shapes that give the bounds."""

from dataclasses import replace

import numpy as np

from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_core.support.caches import weak_lru_cache
from hnb_core.support.wording import counted
from hnb_core.trace.trace import Trace
from hnb_viewer.explorer.model.moment import SPLIT, Moment
from hnb_viewer.explorer.model.names import row_name
from hnb_viewer.explorer.model.outcomes import row_state
from hnb_viewer.explorer.model.views import omits_prior
from hnb_viewer.explorer.render.style import MARGIN, round_up
from hnb_viewer.explorer.render.tiles import picture as kinds
from hnb_viewer.explorer.render.tiles.fields import (
    PARTITIONS,
    is_noisy,
    is_numbered,
    on_support,
    pixel_labels,
    sum_scale,
    written,
)
from hnb_viewer.explorer.render.tiles.picture import Cells, ColourScale, Key, Outline, Picture

# Margins fall by orders of magnitude as cells are split. With this power of the margin as its
# colour, one scale serves the whole search.
_MARGIN_GAMMA = 0.2
_JUST_CHOSEN = Key("just chosen", None, "arrow")


def margin_scale(widest: float) -> ColourScale:
    return ColourScale(
        "margin, upper − lower in nats", MARGIN, (0.0, round_up(widest)), _MARGIN_GAMMA
    )


def partitions(moment: Moment, problem: ShapeProblem) -> list[Picture]:
    """The cells of each hypothesis on show, coloured by margin."""
    rows = [moment.focus] if moment.look.overlay else moment.shown(PARTITIONS)
    return [_partition(moment, problem, row) for row in rows]


def partition(moment: Moment, problem: ShapeProblem) -> Picture:
    return _partition(moment, problem, moment.focus)


def discrete(moment: Moment, problem: ShapeProblem) -> Picture:
    return _shape(moment, kinds.DISCRETE, moment.partition(moment.focus).discrete, theorem=1)


def semidiscrete(moment: Moment, problem: ShapeProblem) -> Picture:
    shares = moment.partition(moment.focus).semidiscrete
    return _shape(moment, kinds.SEMIDISCRETE, shares, theorem=2)


def sorted_pairs(moment: Moment, problem: ShapeProblem) -> Picture:
    """Theorem 2's best case: within each cell, both fields' logits are sorted and then added."""
    cells = moment.partition(moment.focus)
    numbers = cells.cells.ravel()
    ordered = np.empty((2, numbers.size), np.float32)
    for logits, patch in zip(ordered, problem.patches(moment.focus), strict=True):
        values = patch.ravel() * problem.unit
        logits[np.argsort(numbers, kind="stable")] = values[np.lexsort((-values, numbers))]
    picture = on_support(kinds.PAIRS, ordered.sum(0).reshape(cells.shape), moment, moment.focus)
    picture.title, picture.detail = "Sorted, then paired", f"input and {moment.name(moment.focus)}"
    picture.scale, picture.edges = sum_scale(problem), Cells(cells.cells, cells.boxes)
    if is_numbered(problem):
        sums = (f"{written(a)}{'+' * bool(b >= 0)}{written(b)}" for a, b in ordered.T)
        picture.labels = pixel_labels(cells.shape, sums)
    _outline_picked_cell(picture, moment, moment.focus)
    return picture


def _partition(moment: Moment, problem: ShapeProblem, row: int) -> Picture:
    # In the phase SPLIT the new cells have edges, but no bounds yet to colour them by.
    cells, cut = moment.partition(row), moment.history.partition(row, moment.as_of(SPLIT))
    picture = on_support(kinds.PARTITION, cells.margin.astype(np.float32)[cells.cells], moment, row)
    picture.title, rest_of_name = row_name(moment.state.rows, row, short=True)
    picture.scale = margin_scale(_widest_margin(moment.run.search.trace) * problem.unit)
    word = row_state(moment.state_after_discards, row)
    picture.detail = rest_of_name or f"{word} · {counted(len(cut.boxes), 'cell')}"
    picture.cells, picture.edges = cells, Cells(cut.cells, cut.boxes)
    picture.keys = _JUST_CHOSEN, kinds.JUST_SPLIT, kinds.CROSSED_OUT
    if is_numbered(problem):
        picture.detail = "each cell’s bounds"
        bounds = zip(cells.boxes, cells.lower, cells.upper, strict=True)
        picture.labels = [(box, f"{written(low)} to {written(high)}") for box, low, high in bounds]
    elif not moment.look.overlay and not is_noisy(problem):
        picture.keys += (kinds.INPUT_OUTLINE,)
        picture.masks.append((kinds.INPUT_OUTLINE, problem.patches(row)[0] > 0))
    if row == moment.refined and moment.split is not None and moment.phase:
        picture.outlines.append(Outline(kinds.JUST_SPLIT, moment.split + cells.start))
    _outline_picked_cell(picture, moment, row)
    return picture


def _outline_picked_cell(picture: Picture, moment: Moment, row: int) -> None:
    if moment.picks.point is not None and moment.cell is not None and moment.cell[0] == row:
        box = moment.cell[1] + moment.partition(row).start
        picture.keys += (kinds.INSPECTED,)
        picture.outlines.append(Outline(kinds.INSPECTED, box))


@weak_lru_cache(1)
def _widest_margin(trace: Trace) -> float:
    """No cell has a wider margin than the support that it came from had at first."""
    return float((trace.first_upper - trace.first_lower).max())


def _shape(moment: Moment, kind: str, shares: Array, theorem: int) -> Picture:
    """Draw each cell's share of shape. If that gives one plain colour, the caption says so."""
    cells, title = moment.partition(moment.focus), kind.capitalize()
    if omits_prior(moment):  # whose caption would name the hypothesis
        title += f", {row_name(moment.state.rows, moment.focus, short=True)[0]}"
    own = moment.run.own_bounds  # A user's function gives only numbers: the shapes are the paper's.
    detail = f"by Theorem {theorem}" if own else moment.kind.shape_captions[theorem - 1]
    if (share := float(shares.min())) == shares.max():
        detail = {0.0: "all background", 1.0: "all shape"}.get(share, f"{share:.0%} shape")
        if own:
            detail = f"Theorem {theorem}: {detail}"
        elif moment.run.has_cells:
            detail = f"{'still ' * (len(shares) == 1)}{counted(len(shares), 'cell')}: {detail}"
    picture = on_support(kind, shares.astype(np.float32)[cells.cells], moment, moment.focus)
    return replace(picture, title=title, detail=detail)
