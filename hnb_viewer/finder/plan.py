"""From the user's choices to a field, priors and poses, and from those to what is found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hnb_core import InputError, find_all, pose_problem, prior_of, problem_size
from hnb_core.finding.examples import with_soft_edge
from hnb_core.finding.marks import Mark, Region, marked_objects
from hnb_core.finding.rounds import Found, find_best
from hnb_core.finding.spread import SIZE_MARGIN, size_range, turned_alike
from hnb_core.problems.locate import require_shapes
from hnb_core.problems.pose_ranges import ProblemSize
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_core.support.ranges import parse_numbers
from hnb_viewer.common.jobs import Job
from hnb_viewer.finder.inputs import Example, FieldSource, Pixels, file_examples, layer_examples

USUAL_POSES = {"sizes": "1", "angles": "0", "scales": "1", "shears": "0", "about": "0"}
_POOLED = "shape"  # the label of the one class that all examples make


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
    overhang: float = 0.0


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
    priors: dict[str, Array] = field(default_factory=dict)
    suggested: dict[str, str] = field(default_factory=USUAL_POSES.copy)
    poses: dict[str, Any] = field(default_factory=dict)
    size: ProblemSize | None = None
    obstacle: str = ""

    def problem(self) -> ShapeProblem:
        """Pose the problem. Raises InputError with what is missing or wrong."""
        if self.obstacle:
            raise InputError(self.obstacle)
        if self.rates is None:
            raise InputError("open an image first")
        if not self.priors:
            raise InputError("dab an example on the image first, or choose a layer or a file")
        coloured = [
            e.name if e.name in self.priors else _POOLED for e in self.examples if e.coloured
        ]
        problem = pose_problem(self.rates, self.priors, coloured=coloured, **self.poses)
        require_shapes(problem)
        return problem


def make_plan(choices: Choices) -> Plan:
    """Follow the choices as far as they lead, so that a fault hides no earlier step's preview."""
    plan = Plan()
    if choices.field is None:
        return plan
    spacing = choices.field.image.spacing
    try:
        plan.rates = rates = choices.field.rates()
        axes = 2 if choices.flat else min(rates.ndim, 3)
        plan.marked = marked_objects(rates, choices.marks, axes)
        for number, (_, mask) in enumerate(plan.marked, 1):
            plan.examples.append(Example(f"example {number}", mask.reshape(mask.shape[-axes:])))
        for layer in choices.layers:
            plan.examples += layer_examples(layer, spacing)
        for path in choices.files:
            plan.examples += file_examples(path)
        if plan.examples:
            _learn_priors(plan, choices.classes)
            plan.poses = _parsed(plan.suggested | dict(choices.typed))
            plan.poses |= {"overhang": choices.overhang, "spacing": spacing}
            shapes = [prior.shape for prior in plan.priors.values()]
            plan.size = problem_size(rates.shape, shapes, **plan.poses)
    except InputError as error:
        plan.obstacle = str(error)
    return plan


def find_one(problem: ShapeProblem, job: Job) -> Found:
    """Prove the best hypothesis, whatever its fit."""
    return find_best(problem, cancel=lambda: job.cancelled)


def find_every(problem: ShapeProblem, job: Job, least_fit: float) -> Found:
    """Find every occurrence that fits well enough."""
    return find_all(problem, least_fit, progress=job.count, cancel=lambda: job.cancelled)


def _learn_priors(plan: Plan, classes: bool) -> None:
    """Make a prior of each class, and suggest the sizes and angles that its examples span."""
    groups: dict[str, list[Array]] = {}
    is_named = classes or len({example.name for example in plan.examples}) == 1
    for example in plan.examples:
        groups.setdefault(example.name if is_named else _POOLED, []).append(example.rates)
    ratios = [1.0]
    for name, group in groups.items():
        if len(group) == 1:  # It keeps its margins and its greys.
            plan.priors[name] = group[0]
            continue
        masks, angles = turned_alike([rates > 0.5 for rates in group])
        plan.priors[name] = prior = prior_of(masks)
        plan.suggested["angles"] = max(plan.suggested["angles"], angles, key=_count)
        ratios += [float(mask.sum() / prior.sum()) ** (1 / prior.ndim) for mask in masks]
    # Marked objects are a sample of those in the image. A layer or a file states the shape.
    if plan.marked:
        plan.priors = {name: with_soft_edge(prior) for name, prior in plan.priors.items()}
    margin = SIZE_MARGIN if plan.marked else 1.0
    plan.suggested["sizes"] = size_range(ratios, margin)


def _count(text: str) -> int:
    return len(parse_numbers(text))


def _parsed(texts: Mapping[str, str]) -> dict[str, Any]:
    poses = {}
    for name, text in texts.items():
        try:
            poses[name] = parse_numbers(text)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return poses
