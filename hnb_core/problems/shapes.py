"""The problem of section 4: find the class, the pose and the segmentation of a shape."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from hnb_core.arrays import Array
from hnb_core.engine.bounding.exact import exact_evidence, template_logits
from hnb_core.engine.bounding.fields import LogitScale
from hnb_core.engine.bounding.layout import Hypotheses, Layout
from hnb_core.engine.bounding.mechanism import ShapeMechanism
from hnb_core.errors import InputError
from hnb_core.memory import require_memory
from hnb_core.problems.base import Problem
from hnb_core.problems.hypotheses import covered_box
from hnb_core.problems.poses import Pose, Prior, build_templates


class Frame(NamedTuple):
    """Where a field lies in the input image."""

    shape: tuple[int, ...]  # of the input
    origin: tuple[int, ...]  # the input's coordinates of the field's first corner
    step: float = 1.0  # input pixels to one pixel of the field

    def to_input(self, corners: Array) -> Array:
        """Convert the coordinates of pixel corners from the field to the input."""
        return np.asarray(corners) * self.step + self.origin


class ShapeProblem(Problem):
    """Hypotheses over the class and the pose of a shape in a Bernoulli field.

    Parameters
    ----------
    field : array
        Logits on `scale`. Whatever lies outside counts as background.
    priors, poses
        Template ``p * len(poses) + k`` is prior p in pose k.
    hypotheses
        Each one's template and offset.
    log_prior : array, optional
        log P(H) for each hypothesis, in nats, up to a constant.
    frame : Frame, optional
        Where the field lies in the input, if it is not the input itself.
    """

    kind = "shapes"  # names the class in a saved run

    def __init__(
        self,
        field: Array,
        priors: Sequence[Prior],
        poses: Sequence[Pose],
        hypotheses: Hypotheses,
        scale: LogitScale,
        *,
        log_prior: Array | None = None,
        frame: Frame | None = None,
    ) -> None:
        self.field, self.priors, self.poses = field, tuple(priors), tuple(poses)
        self.hypotheses, self.scale, self.unit = hypotheses, scale, scale.unit
        self.frame = frame or Frame(field.shape, (0,) * field.ndim)
        numbers: dict[str, int] = {}
        of_prior = [numbers.setdefault(prior.label, len(numbers)) for prior in priors]
        self.classes = tuple(numbers)
        self._class_of_template = np.repeat(np.array(of_prior, np.int32), len(poses))

        templates = build_templates(priors, poses, scale.top)
        start, stop = covered_box(hypotheses, templates.shapes)
        require_memory(
            2 * (stop - start).prod(dtype=float), "the field under all supports", "move them closer"
        )
        window = cut(field, start, stop, -scale.top)
        self.layout = Layout(window, start, templates, hypotheses, self._fixed(log_prior))

    def __len__(self) -> int:
        return len(self.hypotheses.template)

    def mechanism(self, bounds: str, m: int) -> ShapeMechanism:
        return ShapeMechanism(self.layout, self.scale, bounds == "tight", m)

    def class_of(self, which: Any) -> Array:
        return self._class_of_template[self.hypotheses.template[which]]

    def evidence(self, which: Array | None = None) -> Array:
        indices = np.arange(len(self)) if which is None else np.asarray(which, np.int64)
        return exact_evidence(self.layout, self.scale, indices) * self.unit

    def pose(self, hypothesis: int) -> dict[str, Any]:
        scale, angle, shear = self.poses[self.hypotheses.template[hypothesis] % len(self.poses)]
        origin, step = self.frame.origin, self.frame.step
        offset = self.hypotheses.offsets[hypothesis].tolist()
        offset = [round(x * step + first) for x, first in zip(offset, origin, strict=True)]
        return {"offset": offset, "scale": list(scale), "angle": angle, "shear": shear}

    def support(self, hypothesis: int) -> Array:
        """Return the first and the last corner of a hypothesis's support, in the field."""
        shape = self.layout.templates.shapes[self.hypotheses.template[hypothesis]]
        return self.hypotheses.offsets[hypothesis] + np.array([0 * shape, shape])

    def patches(self, hypothesis: int) -> tuple[Array, Array]:
        """Return the logits of the field and of the posed prior, over a hypothesis's support."""
        start, stop = self.support(hypothesis)
        prior = template_logits(self.layout.templates, self.hypotheses.template[hypothesis])
        return cut(self.field, start, stop, -self.scale.top), prior

    def mask(self, hypothesis: int) -> Array:
        """Return the shape q that attains L(H). Where field and prior cancel, the prior decides."""
        field, prior = self.patches(hypothesis)
        total = field.astype(np.int32) + prior
        start = self.support(hypothesis)[0]
        inside = (total > 0) | ((total == 0) & (prior > 0))
        return cut(inside, -start, self.field.shape - start, False)

    def with_field(self, field: Array) -> Self:
        """Return the same hypotheses over other logits of the same shape."""
        problem, start = copy.copy(self), self.layout.origin
        window = cut(field, start, start + self.layout.field.shape, -self.scale.top)
        problem.field, problem.layout = field, self.layout._replace(field=window)
        return problem

    def extras(self) -> tuple[dict[str, Any], dict[str, Array]]:
        """Return what a subclass adds to a saved run: JSON values, and arrays."""
        return {}, {}

    def restore(self, values: Mapping[str, Any], arrays: Mapping[str, Array]) -> None:
        """Take back what `extras` gave, on an instance that only this class has initialised.

        The values come from a file: raise ValueError, TypeError or KeyError if they are unsound.
        """

    def _fixed(self, log_prior: Array | None) -> Array:
        if log_prior is None:
            return np.empty(0, np.int32)
        if log_prior.shape != (len(self),):
            raise InputError(f"P(H) needs {len(self):,} values, one for each hypothesis")
        limit = 2**30 * self.unit
        if not (log_prior.min() > -limit and log_prior.max() < limit):
            raise InputError("every P(H) must be a finite number above zero")
        steps = log_prior / self.unit
        return np.rint(steps, out=steps).astype(np.int32)


def cut(array: Array, start: Array, stop: Array, fill: object) -> Array:
    """Return the box from `start` to `stop` of an array, contiguous, with `fill` outside it."""
    first, last = np.clip(start, 0, array.shape), np.clip(stop, 0, array.shape)
    inner = array[tuple(map(slice, first, last))]
    if inner.shape == tuple(stop - start):
        return np.ascontiguousarray(inner)
    box = np.full(stop - start, fill, array.dtype)
    if inner.size:
        box[tuple(map(slice, first - start, last - start))] = inner
    return box
