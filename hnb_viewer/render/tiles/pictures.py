"""The pictures of a moment, with their captions. The canvas and the exports both start here."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from hnb_core.analysis.attention import splits_map
from hnb_core.analysis.explain import evidence_difference
from hnb_core.analysis.partition import Partition
from hnb_core.arrays import Array
from hnb_core.problems.shapes import ShapeProblem
from hnb_viewer.model.moment import FEW, SPLIT, Moment
from hnb_viewer.style import DIFFERENCE, EFFORT, MARGINS, RATES, number, round_up

PARTITIONS = 4  # shown of many hypotheses, unless more are pinned
ROOT = 0.5  # colours of margins and counts follow the square root, or only the largest would show
SCAN, FIELD, PRIOR, MASK = "scan", "input BF", "prior at its pose", "segmentation"
DISCRETE, SEMIDISCRETE = "discrete shape", "semidiscrete shape"
PARTITION, SPLITS, POSES = "partitions (local margin)", "attention: splits", "attention: poses"
VERSUS = "evidence difference"


@dataclass(eq=False)
class Picture:
    """An array that covers a box of the field."""

    kind: str  # the name of its layer
    data: Array
    start: Array  # the box, in the field
    size: Array
    title: str
    detail: str
    colormap: str = RATES
    limits: tuple[float, float] = (0.0, 1.0)
    hypothesis: int | None = None
    cells: Partition | None = None

    @property
    def gamma(self) -> float:
        return ROOT if self.colormap in (MARGINS, EFFORT) and self.limits[0] == 0 else 1.0


def pictures_of(moment: Moment) -> list[Picture]:
    """Return the pictures in reading order. There are none for a problem without an image."""
    problem = moment.run.shapes
    if problem is None:
        return []
    size, zero = np.array(problem.field.shape), np.zeros(problem.field.ndim, int)
    focus = moment.partition(moment.focus)
    name, box = problem.name(moment.focus), (focus.start, np.array(focus.shape))
    own: dict[str, Any] = {"hypothesis": moment.focus}
    tentative = moment.tentative
    prior = "Leader so far" if tentative else "Prior"
    pictures = [
        Picture(FIELD, _rates(problem), zero, size, "Input BF", "P(shape), by pixel"),
        Picture(
            PRIOR,
            _prior(problem, moment.focus),
            *box,
            prior,
            f"prior of {name}" if tentative else name,
            **own,
        ),
        Picture(DISCRETE, _discrete(focus), *box, "Discrete shape", "from the lower bound", **own),
        Picture(
            SEMIDISCRETE, _semidiscrete(focus), *box, "Semidiscrete", "from the upper bound", **own
        ),
        *_partitions(moment),
        *_maps(moment, problem),
    ]
    if (scan := getattr(problem, "scan", None)) is not None:
        covered = np.array(scan.shape[:2]) / problem.frame.step
        mask = _mask(problem, None if tentative else moment.focus)
        pictures.insert(
            0, Picture(SCAN, scan, zero, covered, "Scan", "as it came", limits=(0, 255))
        )
        detail = "not decided yet" if tentative else f"under {name}"
        pictures.append(Picture(MASK, mask, zero, covered, "Segmentation", detail, **own))
    return pictures


def _partitions(moment: Moment) -> list[Picture]:
    shown = [moment.focus] if moment.look.overlay else moment.shown(PARTITIONS)
    partitions = [moment.partition(h) for h in shown]
    # The colours are spread over what is being decided, not over rivals that are still one cell.
    few = len(moment.problem) <= FEW
    telling = [h for h in shown if moment.standing.active[h]] if few else [moment.focus]
    tops = {cells.hypothesis: float(cells.margin.max()) for cells in partitions}
    limits = 0.0, round_up(max((tops[h] for h in telling), default=0) or max(tops.values()))
    return [
        Picture(
            PARTITION,
            _margins(cells),
            cells.start,
            np.array(cells.shape),
            moment.problem.name(cells.hypothesis),
            f"{moment.standing.word(cells.hypothesis)} · {len(cells.boxes):,} "
            + ("cell" if len(cells.boxes) == 1 else "cells"),
            MARGINS,
            limits,
            cells.hypothesis,
            cells,
        )
        for cells in partitions
    ]


def _maps(moment: Moment, problem: ShapeProblem) -> list[Picture]:
    maps, look, other = [], moment.look, moment.picks.versus

    def add(kind: str, data: Array, start: Any, title: str, limits: tuple[float, float]) -> None:
        low, high = limits
        detail = f"{number(low)} (dark) to {number(high)}"
        if kind == VERSUS and other is not None:
            detail = f"blue #{moment.focus}, red #{other}"
        colormap, size = DIFFERENCE if kind == VERSUS else EFFORT, np.array(data.shape)
        limits = low, high if high > low else low + 1
        maps.append(
            Picture(kind, data.astype(np.float32), start, size, title, detail, colormap, limits)
        )

    if look.splits_map:
        counts = splits_map(moment.history, moment.as_of(SPLIT))
        add(SPLITS, counts, np.zeros(counts.ndim, int), "Splits per pixel", (0, int(counts.max())))
    if look.pose_map:
        space = moment.run.pose_space
        values = space.map(moment.state, look.pose_map)
        limits = float(np.nanmin(values)), float(np.nanmax(values))
        add(POSES, values, space.start, f"Poses: {look.pose_map}", limits)
    if other is not None:
        gain, start = evidence_difference(problem, moment.focus, other)
        reach = float(np.abs(gain).max()) or 1.0
        add(VERSUS, gain, start, "Who gains where", (-reach, reach))
    return maps


# Handing back the same array lets the canvas skip a layer that has not changed.


@lru_cache(maxsize=1)
def _rates(problem: ShapeProblem) -> Array:
    return problem.scale.rates(problem.field)


@lru_cache(maxsize=1)
def _prior(problem: ShapeProblem, hypothesis: int) -> Array:
    return problem.scale.rates(problem.patches(hypothesis)[1])


@lru_cache(maxsize=1)
def _mask(problem: Any, hypothesis: int | None) -> Array:
    if hypothesis is None:
        return np.zeros(problem.scan.shape[:2], np.uint8)
    return problem.scan_mask(hypothesis).astype(np.uint8)


@lru_cache(maxsize=1)
def _discrete(cells: Partition) -> Array:
    return cells.discrete.astype(np.float32)[cells.cells]


@lru_cache(maxsize=1)
def _semidiscrete(cells: Partition) -> Array:
    return cells.semidiscrete.astype(np.float32)[cells.cells]


def _margins(cells: Partition) -> Array:
    return cells.margin.astype(np.float32)[cells.cells]
