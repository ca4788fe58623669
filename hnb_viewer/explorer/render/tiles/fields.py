"""Pictures of the input, of a prior, and of what the two give together."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_core.support.caches import weak_lru_cache
from hnb_viewer.common.style import number
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.names import hypothesis_name, named_by_pose, row_name
from hnb_viewer.explorer.render.style import DIFFERENCE, SPLIT_COLOUR, TINT
from hnb_viewer.explorer.render.tiles import picture as kinds
from hnb_viewer.explorer.render.tiles.picture import (
    NO_BAR,
    Cells,
    ColourScale,
    Key,
    Outline,
    Picture,
)

PARTITIONS = 3  # shown of many hypotheses, unless more are pinned
SUPPORT = Key("a hypothesis", None)
GROUP_OFFSETS = Key("the group's offsets", SPLIT_COLOUR)
_MAX_NUMBERED_SIDE = 6  # pixels along a side, up to which each has its value written in it


def is_numbered(problem: ShapeProblem) -> bool:
    """Return whether a problem is small enough to have numbers written in its pixels."""
    return problem.field.ndim == 2 and max(problem.field.shape) <= _MAX_NUMBERED_SIDE


@weak_lru_cache(1)
def is_noisy(problem: ShapeProblem) -> bool:
    """Return whether the input is so speckled that it has no outline, and hides thin lines."""
    inside = problem.field > 0
    return bool((inside[..., 1:] != inside[..., :-1]).sum() > 0.06 * inside.size)


def pixel_labels(shape: tuple[int, ...], texts: Iterable[str]) -> list[tuple[Array, str]]:
    """Pair each pixel's box with its text, in row-major order."""
    boxes = (np.array([pixel, np.add(pixel, 1)]) for pixel in np.ndindex(shape))
    return list(zip(boxes, texts, strict=True))


def written(value: float) -> str:
    """Write a value in a pixel, where there is room for one decimal."""
    return number(round(float(value), 1) + 0.0)


def sum_scale(problem: ShapeProblem) -> ColourScale:
    """Return the colours of a sum of two logits."""
    reach = 2 * problem.scale.delta_max
    return ColourScale("sum", DIFFERENCE, (-reach, reach))


def scan(moment: Moment, problem: Any) -> Picture:
    scale = ColourScale("", limits=(0, 255))
    return Picture(kinds.SCAN, problem.scan, *_scan_box(problem), "Scan", "as it came", scale)


def input_field(moment: Moment, problem: ShapeProblem) -> Picture:
    picture = _whole_field(kinds.FIELD, problem, "Input BF", "Bernoulli field")
    if is_numbered(problem):
        _show_logits(picture, "logits δf", problem, problem.field)
    if moment.look.overlay and moment.run.source.layer is not None:
        picture.scale = picture.scale._replace(title=f"input, {picture.scale.title}", colormap=TINT)
    if is_numbered(problem):
        return picture
    if (lesson_pictures := moment.look.pictures) is not None:  # the tile is large
        picture.detail += f", {'×'.join(map(str, problem.field.shape))}"
    else:
        picture.detail = "the image: white is shape"
    # A lesson that shows neither priors nor bars has not come to the hypotheses yet.
    if lesson_pictures is None or "prior" in lesson_pictures or moment.look.plots != ():
        rows = moment.shown(PARTITIONS) if moment.run.has_cells else [moment.focus]
        picture.keys = (SUPPORT,)
        noisy = is_noisy(problem)
        for row in reversed(rows):
            box, width = problem.support(moment.member(row)), 1 + (noisy or row == moment.focus)
            picture.outlines.append(Outline(SUPPORT, box, row, width, edged=noisy))
        # A letter's groups all lie in its middle, where a box would only hide it.
        if moment.run.by_class and problem.kind != "letter":
            picture.keys += (GROUP_OFFSETS,)
            picture.outlines.append(Outline(GROUP_OFFSETS, moment.group.centres, edged=noisy))
    return picture


def success_rates(moment: Moment, problem: ShapeProblem) -> Picture:
    picture = _whole_field(kinds.SUCCESS_RATES, problem, "Input BF", "chances p")
    if is_numbered(problem):
        picture.labels = _rate_labels(picture.data)
    return picture


def prior(moment: Moment, problem: ShapeProblem) -> Picture:
    return _prior_picture(kinds.PRIOR, moment, problem, moment.focus)


def versus_prior(moment: Moment, problem: ShapeProblem) -> Picture:
    assert moment.opponent is not None
    row = moment.state.rows.row_of(moment.opponent)
    return _prior_picture(kinds.VERSUS_PRIOR, moment, problem, row)


def logit_sum(moment: Moment, problem: ShapeProblem) -> Picture:
    field, shape = problem.patches(moment.member(moment.focus))
    total = field.astype(np.int32) + shape
    picture = on_support(kinds.SUM, (total * problem.unit).astype(np.float32), moment, moment.focus)
    picture.title, picture.detail = "Sum δf + δH", f"input and {moment.name(moment.focus)}"
    picture.scale = sum_scale(problem)
    if is_numbered(problem):
        picture.labels = _logit_labels(problem, total)
        if moment.run.has_cells:
            cells = moment.partition(moment.focus)
            picture.edges = Cells(cells.cells, cells.boxes)
    return picture


def segmentation(moment: Moment, problem: Any) -> Picture:
    """The letter's ink in the scan, under the selected row or else under the leader."""
    row = moment.state_after_discards.leader if moment.picks.selected is None else moment.focus
    name, mask = moment.name(row), _mask(problem, moment.member(row))
    if moment.tentative and moment.run.by_class:
        name = f"the leader, {name}"
    elif named_by_pose(moment.state.rows):
        name = row_name(moment.state.rows, row, short=True)[0]
    detail = f"under {name}" if mask.any() else f"no ink under {name}"
    if moment.tentative and not moment.run.by_class:  # an early leader is seldom of the right class
        detail, mask = "not decided yet", 0 * mask
    return Picture(kinds.MASK, mask, *_scan_box(problem), "Segmentation", detail, NO_BAR, row)


def on_support(kind: str, data: Array, moment: Moment, row: int) -> Picture:
    """Return a picture, still without a caption, that covers the support of a row's prior."""
    assert moment.run.shapes is not None
    start, stop = moment.run.shapes.support(moment.member(row))
    return Picture(kind, data, start, stop - start, "", "", row=row, on_support=True)


def _prior_picture(kind: str, moment: Moment, problem: ShapeProblem, row: int) -> Picture:
    hypothesis, name = moment.member(row), moment.name(row)
    logits = problem.patches(hypothesis)[1]
    picture = on_support(kind, problem.scale.rates(logits), moment, row)
    if hypothesis == moment.asked_member:
        picture.title = hypothesis_name(problem, hypothesis, short=True)[0]
        picture.detail = f"prior, evidence {number(problem.evidence_of(hypothesis))}"
    elif moment.run.by_class:
        # A discarded class was not searched to the end, so it may have a better member.
        found = " so far" if moment.state_after_discards.active[row] else " found"
        picture.title = f"Best {name}" + found * bool(moment.state.refinable[row])
        picture.detail = f"prior, evidence {number(moment.state.lower[row])}"
    elif is_numbered(problem):
        picture.title = f"Prior of {name}"
        if "rates" in (moment.look.pictures or ()):  # in the same terms as the input beside it
            picture.detail, picture.labels = "chances p", _rate_labels(picture.data)
        else:
            _show_logits(picture, "logits δH", problem, logits)
    else:
        picture.title, picture.detail = "Prior", name
        if moment.tentative and row == moment.focus:
            leading = row == moment.state_after_discards.leader
            picture.title = "Leader so far" if leading else "Being refined"
        place, rest = row_name(moment.state.rows, row, short=True)
        if rest:  # the name needs both lines
            picture.title, picture.detail = f"Prior {place}", rest
    return picture


def _whole_field(kind: str, problem: ShapeProblem, title: str, detail: str) -> Picture:
    size = np.array(problem.field.shape)
    return Picture(kind, _rates(problem), 0 * size, size, title, detail)


def _scan_box(problem: Any) -> tuple[Array, Array]:
    return np.zeros(2, int), np.array(problem.scan.shape[:2]) / problem.frame.step


def _rate_labels(rates: Array) -> list[tuple[Array, str]]:
    return pixel_labels(rates.shape, (f"{rate:.2f}" for rate in rates.flat))


def _logit_labels(problem: ShapeProblem, logits: Array) -> list[tuple[Array, str]]:
    return pixel_labels(logits.shape, map(written, logits.ravel() * problem.unit))


def _show_logits(picture: Picture, detail: str, problem: ShapeProblem, logits: Array) -> None:
    """Write logits in the pixels, and shade by them too, so that the colour bar is of the same."""
    reach = problem.scale.delta_max
    picture.data, picture.detail = (logits * problem.unit).astype(np.float32), detail
    picture.scale = ColourScale("logit δ", limits=(-reach, reach))
    picture.labels = _logit_labels(problem, logits)


@weak_lru_cache(1)
def _rates(problem: ShapeProblem) -> Array:
    return problem.scale.rates(problem.field)


@weak_lru_cache(1)
def _mask(problem: Any, hypothesis: int) -> Array:
    return problem.scan_mask(hypothesis).astype(np.uint8)
