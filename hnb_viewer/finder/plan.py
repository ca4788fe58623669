"""From the user's choices to a field, priors and poses, and from those to what is found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hnb_core import InputError, problem_size
from hnb_core.files.images import read_values
from hnb_core.finding.from_examples import Classes, Example, learn_classes, marked_examples, pooled
from hnb_core.finding.marks import Mark, Region, marked_objects
from hnb_core.problems.pose_ranges import ProblemSize
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_core.support.ranges import parse_numbers
from hnb_viewer.finder.inputs import FieldSource, Pixels, example_of, layer_examples

_PLAIN_POSES = {"sizes": "1", "scales": "1"} | dict.fromkeys(("angles", "shears", "about"), "0")


@dataclass(frozen=True)
class Choices:
    """All that the user has chosen, in a form that another thread may read."""

    field: FieldSource | None = None
    marks: tuple[Mark, ...] = ()
    layers: tuple[Pixels, ...] = ()
    files: tuple[Path, ...] = ()
    flat: bool = False  # whether a mark in a stack stands for a shape of one plane
    classes: bool = False  # whether examples of different names compete, or make one prior
    typed: tuple[tuple[str, str], ...] = ()  # the ranges of poses that the user has typed


@dataclass
class Plan:
    """As much of a problem as the choices give so far.

    Attributes
    ----------
    marked : list of Region
        The examples that the marks stand for.
    suggested : dict
        The ranges of poses that apply where the user has typed none.
    obstacle : str
        What is wrong with the choices, if anything.
    """

    rates: Array | None = None
    marked: list[Region] = field(default_factory=list)
    examples: list[Example] = field(default_factory=list)
    classes: Classes | None = None
    suggested: dict[str, str] = field(default_factory=_PLAIN_POSES.copy)
    poses: dict[str, Any] = field(default_factory=dict)
    size: ProblemSize | None = None
    obstacle: str = ""

    @property
    def priors(self) -> dict[str, Array]:
        return {} if self.classes is None else self.classes.priors

    @property
    def refusal(self) -> str:
        """What is missing or wrong for a search, or ""."""
        if self.obstacle or self.classes is not None:
            return self.obstacle
        if self.rates is None:
            return "open an image first"
        return "click an example on the image first"

    def problem(self) -> ShapeProblem:
        """Pose the problem. Raises InputError with the `refusal`."""
        if self.refusal:
            raise InputError(self.refusal)
        assert self.rates is not None and self.classes is not None
        return self.classes.problem(self.rates, **self.poses)


def make_plan(choices: Choices) -> Plan:
    """Follow the choices as far as they lead, so that a fault hides no earlier step's preview."""
    plan = Plan()
    if choices.field is None:
        return plan
    image = choices.field.image
    lengths = np.linalg.norm(image.steps, axis=0)  # When rounded, equal ones stay so if rotated.
    plan.suggested["spacing"] = ",".join(f"{length:g}" for length in lengths)
    try:
        plan.rates = rates = choices.field.rates()
        axes = 2 if choices.flat else min(rates.ndim, 3)
        plan.marked = marked_objects(rates, choices.marks, axes)
        plan.examples = marked_examples(plan.marked, axes)
        for layer in choices.layers:
            plan.examples += layer_examples(layer, image)
        plan.examples += [example_of(path.stem, *read_values(path)) for path in choices.files]
        if plan.examples:
            examples = plan.examples if choices.classes else pooled(plan.examples)
            plan.classes = learn_classes(rates, examples)
            plan.suggested |= {name: str(text) for name, text in plan.classes.suggested.items()}
            plan.poses = _parsed(plan.suggested | dict(choices.typed))
            shapes = [prior.shape for prior in plan.priors.values()]
            plan.size = problem_size(rates.shape, shapes, **plan.poses)
    except InputError as error:
        plan.obstacle = str(error)
    return plan


def _parsed(texts: Mapping[str, str]) -> dict[str, Any]:
    poses: dict[str, Any] = {}
    for name, text in texts.items():
        try:
            poses[name] = parse_numbers(text)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    if len(poses["overhang"]) != 1:
        raise InputError("overhang: give one number, such as 0.5")
    return poses | {"overhang": poses["overhang"][0]}
