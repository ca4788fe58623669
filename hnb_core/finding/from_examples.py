"""From examples to priors and the poses to try, alike for the window, the command and Python."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.files.rates import as_floats, field_rates
from hnb_core.finding.examples import cut_examples, prior_of, with_soft_edge
from hnb_core.finding.marks import Region, dabs_of, marked_objects
from hnb_core.finding.spread import (
    OVERHANG,
    SIZE_MARGIN,
    angles_among,
    are_of_one_kind,
    similar_objects,
    size_range,
    turned_alike,
)
from hnb_core.problems.locate import pose_problem, require_shapes
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_core.support.errors import note
from hnb_core.support.ranges import parse_numbers
from hnb_core.support.remedies import flag, with_python_remedy

POOLED = "shape"  # the label of the one class that examples of several names make


class Example(NamedTuple):
    """A shape in pixels of the field. Examples of one name make one prior."""

    name: str
    rates: Array
    coloured: bool = False  # whether it was a picture whose colour is ignored
    marked: bool = False  # whether it is an object of the field, and so a sample of the others


@dataclass(frozen=True)
class Classes:
    """Priors by label, the arguments of `pose_problem` that they suggest, and the coloured ones."""

    priors: dict[str, Array]
    suggested: dict[str, Any]
    coloured: list[str]

    def problem(self, field: Array, **poses: Any) -> ShapeProblem:
        """Pose the problem, with the suggested poses where no others are given."""
        problem = pose_problem(field, self.priors, coloured=self.coloured, **self.suggested | poses)
        require_shapes(problem)
        return problem


def marked_problem(
    field: ArrayLike, marks: ArrayLike, *, classes: bool = False, flat: bool = False, **poses: Any
) -> ShapeProblem:
    """Pose the problem of finding shapes like some marked ones, as the Shape finder does.

    Parameters
    ----------
    field : array
        Success rates, as from `field_of`.
    marks : array
        A point on each example, one a row, or an array of the field's shape with a rough stroke
        on each. The example is the whole object that the field shows there.
    classes : bool
        Make each example a class of its own, and not one prior of them all.
    flat : bool
        In a stack, take each example from its plane alone, and search each plane.
    **poses
        Further arguments of `pose_problem`. By default the sizes span the examples with a margin,
        all angles are tried if the field shows flat examples turned, and there is an overhang if
        its border cuts an object.

    Raises
    ------
    InputError
        If a mark lies outside the field, or none lies on a shape.
    """
    rates = as_floats(field_rates(np.asarray(field), "the field"))
    examples = dabbed_examples(rates, marks, flat)
    return learn_classes(rates, examples if classes else pooled(examples)).problem(rates, **poses)


def dabbed_examples(field: Array, marks: ArrayLike, flat: bool) -> list[Example]:
    """Return the objects of a field at some points, or under the strokes in a label image."""
    axes = 2 if flat else min(field.ndim, 3)
    if not (objects := marked_objects(field, dabs_of(marks, field.shape), axes)):
        raise with_python_remedy(
            "the input BF shows no shape at any mark. It can be estimated automatically"
            f"{flag('auto_field')}, also for shapes that are dark{flag('invert')} "
            f"or faint{flag('faint')}",
            "hnb_core.field_of(image, invert=...)",
        )
    return marked_examples(objects, axes)


def marked_examples(objects: Sequence[Region], axes: int) -> list[Example]:
    """Number the marked objects, which extend along the field's last `axes` axes."""
    return [
        Example(f"example {number}", mask.reshape(mask.shape[-axes:]), marked=True)
        for number, (_, mask) in enumerate(objects, 1)
    ]


def pooled(examples: Sequence[Example]) -> list[Example]:
    """Give all examples one name."""
    is_one = len({example.name for example in examples}) == 1
    return [example if is_one else example._replace(name=POOLED) for example in examples]


def learn_classes(field: Array, examples: Sequence[Example]) -> Classes:
    """Make a prior of each name's examples, and suggest the poses that they span."""
    priors, ratios, angles, overhang = {}, [1.0], ["0"], 0.0
    for name in dict.fromkeys(example.name for example in examples):
        group = [example for example in examples if example.name == name]
        prior = group[0].rates  # A single example keeps its margins and its greys.
        first = prior > 0.5
        if len(group) > 1:
            first, *rest = cut_examples([example.rates for example in group], f" of {name!r}")
            if name == POOLED and not are_of_one_kind([first, *rest]):
                note(
                    "the examples differ in shape, so their average may fit none of them: "
                    f"if they are of several kinds, make them classes{flag('classes')}"
                )
            masks, spanned = turned_alike([first, *rest])
            prior = prior_of(masks)
            angles.append(spanned)
            ratios += [float(mask.sum() / prior.sum()) ** (1 / prior.ndim) for mask in masks]
        if any(example.marked for example in group):
            whole, is_cut = similar_objects(field, first)
            angles.append(angles_among(first, whole))
            prior, overhang = with_soft_edge(prior), max(overhang, OVERHANG * is_cut)
        priors[name] = prior
    # Marked objects are a sample of those in the image. A layer or a file states the shape.
    margin = SIZE_MARGIN if any(example.marked for example in examples) else 1.0
    most_angles = max(angles, key=lambda text: len(parse_numbers(text)))
    suggested = {"sizes": size_range(ratios, margin), "angles": most_angles, "overhang": overhang}
    return Classes(priors, suggested, list(dict.fromkeys(e.name for e in examples if e.coloured)))
