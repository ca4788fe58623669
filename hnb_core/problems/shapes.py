"""The problem of section 4: find the class, the pose and the segmentation of a shape."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from hnb_core.engine.bounding.exact import exact_evidence, template_logits
from hnb_core.engine.bounding.fields import LogitScale
from hnb_core.engine.bounding.flat_problem import FlatProblem, Hypotheses
from hnb_core.engine.bounding.kinds import BoundsKind
from hnb_core.engine.bounding.mechanism import ShapeMechanism
from hnb_core.engine.groups.mechanism import GroupMechanism, typical_side
from hnb_core.engine.groups.pose_tree import root_width
from hnb_core.engine.groups.space import OffsetGrid, grid_space, listed_space
from hnb_core.problems import caveats
from hnb_core.problems.base import Problem, pose_value
from hnb_core.problems.fit import SURROUND, perfect_evidence
from hnb_core.problems.hypotheses import covered_box, grid_placements, list_grid
from hnb_core.problems.poses import Prior
from hnb_core.problems.rotations import AnyPose, SpatialPose, posed_priors, posed_tree
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.memory import require_memory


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
    hypotheses : OffsetGrid or Hypotheses
        Each one's template and offset. A grid is listed only if `hypotheses` or `flat` is read,
        which a search by class never does.
    log_prior, template_log_prior : array, optional
        log P(H) in nats, up to a constant: for each hypothesis, or else for each template.
    frame : Frame, optional
        Where the field lies in the input, if it is not the input itself.
    """

    kind = "shapes"  # names the class in a saved run
    coloured: tuple[str, ...] = ()  # the labels of the priors whose colour was ignored

    def __init__(
        self,
        field: Array,
        priors: Sequence[Prior],
        poses: Sequence[AnyPose],
        hypotheses: Hypotheses | OffsetGrid,
        scale: LogitScale,
        *,
        log_prior: Array | None = None,
        template_log_prior: Array | None = None,
        frame: Frame | None = None,
    ) -> None:
        self.field, self.priors, self.poses = field, tuple(priors), tuple(poses)
        self.placed, self.scale, self.unit = hypotheses, scale, scale.unit
        self.frame = frame or Frame(field.shape, (0,) * field.ndim)
        numbers: dict[str, int] = {}
        of_prior = [numbers.setdefault(prior.label, len(numbers)) for prior in priors]
        self.classes, self.class_of_prior = tuple(numbers), np.array(of_prior, np.int32)
        self.templates = posed_priors(priors, poses, scale.top)
        self.shapes = self.templates.shapes
        # Both are in fixed point, and at least one is empty.
        self.log_prior = self._fixed(log_prior, len(self), "hypothesis")
        self.template_log_prior = self._fixed(
            template_log_prior if log_prior is None else None, len(self.shapes), "template"
        )
        if isinstance(hypotheses, Hypotheses):
            self._covered_box(hypotheses)  # to refuse at once offsets that lie too far apart

    def __len__(self) -> int:
        placed = self.placed
        return int(placed.numbers[-1]) if isinstance(placed, OffsetGrid) else len(placed.template)

    @cached_property
    def hypotheses(self) -> Hypotheses:
        """The template and the offset of every hypothesis."""
        return list_grid(self.placed) if isinstance(self.placed, OffsetGrid) else self.placed

    @cached_property
    def flat(self) -> FlatProblem:
        """The whole problem as the flat arrays that a search by pose reads."""
        return self._flattened(slice(None))

    def placements(self, which: Any) -> Hypotheses:
        """Return the templates and offsets of the hypotheses that the index `which` selects."""
        is_listed = "hypotheses" in vars(self)
        if isinstance(self.placed, OffsetGrid) and not is_listed and not isinstance(which, slice):
            return grid_placements(self.placed, np.asarray(which, np.int64))
        return Hypotheses(self.hypotheses.template[which], self.hypotheses.offsets[which])

    def fixed_log_prior(self, which: Any) -> Array:
        """Return log P(H) in fixed point for the hypotheses that the index `which` selects."""
        if len(self.log_prior):
            return self.log_prior[which]
        return self._of_templates()[self.placements(which).template]

    def mechanism(self, bounds: BoundsKind, m: int) -> ShapeMechanism:
        return ShapeMechanism(self.flat, self.scale, bounds, m)

    def class_mechanism(self) -> GroupMechanism:
        """Return a fresh bounding mechanism, whose rows are the classes."""
        tree = posed_tree(self.poses, root_width(typical_side(self.shapes)))
        if isinstance(self.placed, OffsetGrid) and not len(self.log_prior):
            space = grid_space(tree, self.shapes, self.placed, self._of_templates())
        else:
            log_prior = self.fixed_log_prior(slice(None))
            space = listed_space(tree, self.shapes, self.hypotheses, log_prior)
        used = (space.starts[:, 0] < space.stops[:, 0]).reshape(len(self.priors), -1).any(axis=1)
        if not (counts := np.bincount(self.class_of_prior, used)).all():
            raise InputError(f"the class {self.classes[counts.argmin()]!r} has no hypotheses")
        return GroupMechanism(self.field, self.scale, self.templates, self.class_of_prior, space)

    def class_of(self, which: Any) -> Array:
        return self.class_of_prior[self.placements(which).template // len(self.poses)]

    def place_in_class(self, prior: int) -> tuple[int, int]:
        """Return a prior's place among those of its class, from 0, and how many those are."""
        alike = self.class_of_prior == self.class_of_prior[prior]
        return int(alike[:prior].sum()), int(alike.sum())

    def evidence(self, which: Array | None = None) -> Array:
        if which is None or "flat" in vars(self):
            flat = self.flat
            indices = np.arange(len(self)) if which is None else np.asarray(which, np.int64)
        elif len(which):
            flat, indices = self._flattened(np.asarray(which, np.int64)), np.arange(len(which))
        else:
            return np.empty(0)
        return exact_evidence(flat, self.scale, indices) * self.unit

    def least_evidence(self, which: Array) -> Array:
        """Return, in fixed point, a lower bound that needs no pixel: each gives at least -δmax."""
        pixels = self.shapes.prod(axis=1)[self.placements(which).template]
        return self.fixed_log_prior(which) - pixels * self.scale.top

    def pose(self, hypothesis: int) -> dict[str, Any]:
        template, corner = self.placements(hypothesis)
        pose = self.poses[template % len(self.poses)]
        origin, step, offset = self.frame.origin, self.frame.step, corner.tolist()
        offset = [round(x * step + first) for x, first in zip(offset, origin, strict=True)]
        tilts = {"angles": list(pose.angles)} if isinstance(pose, SpatialPose) else {}
        usual = {"scale": list(pose.scale), "angle": pose.angle, "shear": pose.shear}
        return {"offset": offset} | usual | tilts

    @property
    def named_by_class(self) -> bool:
        """Whether each class has just one hypothesis, whose name then needs no pose."""
        count = len(self)
        return count <= len(self.classes) and len(np.unique(self.class_of(slice(None)))) == count

    def name(self, hypothesis: int) -> str:
        return self.label(hypothesis) if self.named_by_class else self.describe(hypothesis)

    def describe(self, hypothesis: int) -> str:
        return " ".join([self.label(hypothesis), *self.pose_name(hypothesis)]).rstrip()

    def pose_name(self, hypothesis: int) -> tuple[str, str]:
        """Return a first corner and the rest of the pose, such as "(12, 40)" and "×1.04 10°"."""
        pose, template = self.pose(hypothesis), int(self.placements(hypothesis).template)
        factors = pose["scale"][:1] if len(set(pose["scale"])) == 1 else pose["scale"]
        place, priors = self.place_in_class(template // len(self.poses))
        angles = pose.get("angles", [pose["angle"]])
        rest = [
            "".join(f"×{pose_value(factor)}" for factor in factors) * (factors != [1]),
            "/".join(f"{pose_value(angle)}°" for angle in angles) * any(angles),
            f"shear {pose_value(pose['shear'])}" * bool(pose["shear"]),
            f"prior {place + 1}" * (priors > 1),
        ]
        return f"({', '.join(map(str, pose['offset']))})", " ".join(filter(None, rest))

    def fit(self, hypothesis: int) -> float:
        """Return how well a hypothesis fits the field: 1 at best. See `hnb_core.problems.fit`."""
        # P(H) is left out, since it has an arbitrary factor.
        evidence = self.evidence_of(hypothesis) - int(self.fixed_log_prior(hypothesis)) * self.unit
        start, stop = self.support(hypothesis)
        margin = (SURROUND * (stop - start)).astype(int)
        field = cut(self.field, start - margin, stop + margin, -self.scale.top)
        shape = np.pad(self.patches(hypothesis)[1] > 0, np.transpose([margin, margin]))
        return evidence / perfect_evidence(field * np.float32(self.unit), shape, evidence)

    def caveat(self, hypothesis: int) -> str:
        fit = self.fit(hypothesis)
        about_priors = caveats.about_priors(self.priors, self.coloured)
        about_pose = self.pose_caveats(hypothesis, fit) if fit > 0 else ()
        return " ".join([*about_priors, *caveats.about_fit(fit), *about_pose])

    def pose_caveats(self, hypothesis: int, fit: float) -> Iterator[str]:
        """Say if a hypothesis is at the end of a range of poses, or of the grid of offsets."""
        template, corner = self.placements(hypothesis)
        if len(self) > len(self.poses):  # Otherwise they are picked ones, and make no range.
            prior, pose = divmod(template, len(self.poses))
            yield from caveats.about_ranges(self.priors[prior], self.poses[pose], self.poses, fit)
        if isinstance(self.placed, OffsetGrid):
            yield from caveats.about_place(self.placed, int(template), corner, self.shapes)

    def details(self, hypothesis: int) -> dict[str, Any]:
        return {"fit": self.fit(hypothesis), "caveat": self.caveat(hypothesis)}

    def support(self, hypothesis: int) -> Array:
        """Return the first and the last corner of a hypothesis's support, in the field."""
        template, corner = self.placements(hypothesis)
        return corner + np.array([0 * self.shapes[template], self.shapes[template]])

    def patches(self, hypothesis: int) -> tuple[Array, Array]:
        """Return the logits of the field and of the posed prior, over a hypothesis's support."""
        start, stop = self.support(hypothesis)
        prior = template_logits(self.templates, int(self.placements(hypothesis).template))
        return cut(self.field, start, stop, -self.scale.top), prior

    def mask(self, hypothesis: int) -> Array:
        mask = np.zeros(self.field.shape, bool)
        mask[self.mask_pixels(hypothesis)] = True
        return self.over_input(mask)

    def mask_pixels(self, hypothesis: int) -> tuple[Array, ...]:
        """Return the shape q that attains L(H), as an index into the field.

        Where field and prior cancel, the prior decides.
        """
        field, prior = self.patches(hypothesis)
        total = field.astype(np.int32) + prior
        pixels = np.argwhere((total > 0) | ((total == 0) & (prior > 0)))
        pixels += self.support(hypothesis)[0]
        in_field = ((pixels >= 0) & (pixels < self.field.shape)).all(axis=1)
        return tuple(pixels[in_field].T.astype(np.int32))

    def over_input(self, array: Array) -> Array:
        """Cut an array of the field's shape to the input, without the margin for an overhang."""
        start = -np.array(self.frame.origin)
        return cut(array, start, start + self.frame.shape, 0)

    def with_field(self, field: Array) -> Self:
        """Return the same hypotheses over other logits of the same shape."""
        problem = copy.copy(self)
        problem.field = field
        vars(problem).pop("flat", None)
        return problem

    def restricted(self, which: Sequence[int] | Array) -> Self:
        """Return the problem of just these hypotheses, numbered in the order given."""
        template, offsets = self.placements(np.array(which))
        (priors, prior), (poses, pose) = (
            np.unique(column, return_inverse=True) for column in divmod(template, len(self.poses))
        )
        problem = copy.copy(self)
        for listed in ("hypotheses", "flat"):
            vars(problem).pop(listed, None)
        ShapeProblem.__init__(
            problem,
            self.field,
            [self.priors[number] for number in priors],
            [self.poses[number] for number in poses],
            Hypotheses((prior * len(poses) + pose).astype(np.int32), offsets),
            self.scale,
            log_prior=self.fixed_log_prior(np.array(which)) * self.unit,
            frame=self.frame,
        )
        return problem

    def extras(self) -> tuple[dict[str, Any], dict[str, Array]]:
        """Return what this kind of problem adds to a saved run: JSON values, and arrays."""
        return {"coloured": list(self.coloured)} if self.coloured else {}, {}

    def restore(self, values: Mapping[str, Any], arrays: Mapping[str, Array]) -> None:
        """Take back what `extras` gave, on an instance that only this class has initialised.

        The values come from a file: raise ValueError, TypeError or KeyError if they are unsound.
        """
        self.coloured = tuple(map(str, values.get("coloured", ())))

    def _summary(self) -> str:
        return f"{super()._summary()}, field = {'×'.join(map(str, self.field.shape))}"

    def _flattened(self, which: Any) -> FlatProblem:
        hypotheses = self.placements(which)
        start, stop = self._covered_box(hypotheses)
        window = cut(self.field, start, stop, -self.scale.top)
        is_uniform = not (len(self.log_prior) or len(self.template_log_prior))
        log_prior = self.log_prior if is_uniform else self.fixed_log_prior(which)
        return FlatProblem(window, start, self.templates, hypotheses, log_prior)

    def _covered_box(self, hypotheses: Hypotheses) -> Array:
        box = covered_box(hypotheses, self.shapes)
        size = 2 * (box[1] - box[0]).prod(dtype=float)
        require_memory(size, "the field under all supports", "move them closer")
        return box

    def _of_templates(self) -> Array:
        given = self.template_log_prior
        return given if len(given) else np.zeros(len(self.shapes), np.int32)

    def _fixed(self, log_prior: Array | None, count: int, noun: str) -> Array:
        if log_prior is None:
            return np.empty(0, np.int32)
        if log_prior.shape != (count,):
            raise InputError(f"P(H) needs {count:,} values, one for each {noun}")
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
