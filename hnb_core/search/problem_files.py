"""A problem as the JSON values and arrays of a saved run, and back."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from hnb_core.engine.bounding.fields import MAX_AXES, logit_scale
from hnb_core.engine.bounding.flat_problem import Hypotheses
from hnb_core.engine.bounding.loop import Log
from hnb_core.engine.groups.space import OffsetGrid
from hnb_core.problems.base import Problem
from hnb_core.problems.custom import CustomProblem
from hnb_core.problems.hypotheses import offset_grid, require_room
from hnb_core.problems.poses import Pose, Prior
from hnb_core.problems.rotations import AnyPose, SpatialPose
from hnb_core.problems.shapes import Frame, ShapeProblem
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.memory import require_memory
from hnb_core.trace.trace import Trace

Packed = tuple[dict[str, Any], dict[str, Array]]
ProblemClass = Callable[[str], type[ShapeProblem]]  # the class for a saved problem's `kind`
_EXTRA = "extra/"


def pack_problem(problem: Problem, trace: Trace, log: Log) -> Packed:
    """Describe a problem. A user's mechanism is code, so the bounds it gave stand in for it."""
    if not isinstance(problem, ShapeProblem):
        labels = [problem.label(h) for h in range(len(problem))]
        first = {"lower": trace.first_lower, "upper": trace.first_upper, "pairs": log.pairs}
        return {"kind": "recorded", "labels": labels}, first
    extra_values, extra_arrays = problem.extras()
    frame = problem.frame
    values = {
        "kind": problem.kind,
        "epsilon": problem.scale.epsilon,
        "priors": [
            {"label": p.label, "shape": p.logits.shape, "size": _whole(p.size or p.logits.shape)}
            for p in problem.priors
        ],
        "poses": [pose._asdict() for pose in problem.poses],
        "frame": {"shape": _whole(frame.shape), "origin": _whole(frame.origin), "step": frame.step},
        "extra": extra_values,
    }
    arrays = {
        "field": problem.field,
        "priors": np.concatenate([prior.logits.reshape(-1) for prior in problem.priors]),
        "log_prior": problem.log_prior,
        "template_log_prior": problem.template_log_prior,
    }
    if isinstance(grid := problem.placed, OffsetGrid):
        values["grid_step"] = int(grid.step)
        arrays |= {"grid/first": grid.first, "grid/counts": grid.counts}
    else:
        arrays |= {"template": grid.template, "offsets": grid.offsets}
    return values, arrays | {_EXTRA + name: array for name, array in extra_arrays.items()}


def unpack_problem(
    values: Mapping[str, Any], arrays: Mapping[str, Array], problem_class: ProblemClass
) -> Problem:
    """Rebuild a problem, checking everything that the kernels take on trust."""
    if values["kind"] == "recorded":
        return _recorded_problem(values["labels"], arrays)
    scale = logit_scale(float(values["epsilon"]))
    field, flat = arrays["field"], column(arrays, "priors", np.int16)
    if field.dtype != np.int16 or not 1 <= field.ndim <= MAX_AXES or not field.size:
        raise ValueError("its field is not an array of logits")
    if min(field.min(), flat.min()) < -scale.top or max(field.max(), flat.max()) > scale.top:
        raise ValueError("its logits are out of range")
    axes, priors = field.ndim, []
    for prior in values["priors"]:
        shape = _lengths(prior["shape"], axes)
        logits, flat = np.split(flat, [math.prod(shape)])
        priors.append(
            Prior(str(prior["label"]), logits.reshape(shape), _lengths(prior["size"], axes))
        )
    poses = [_pose(pose) for pose in values["poses"]]
    if len(set(map(type, poses))) != 1:
        raise ValueError("its poses are not of one kind")
    require_memory(200.0 * len(priors) * len(poses), "its templates", "it cannot be opened here")
    templates = len(priors) * len(poses)

    problem = object.__new__(problem_class(values["kind"]))
    ShapeProblem.__init__(
        problem,
        field,
        priors,
        poses,
        _grid(arrays, values["grid_step"], templates, axes)
        if "grid_step" in values
        else _hypotheses(arrays, templates, axes),
        scale,
        log_prior=_in_nats(arrays, "log_prior", scale.unit),
        template_log_prior=_in_nats(arrays, "template_log_prior", scale.unit),
        frame=_frame(values["frame"], axes),
    )
    extras = {k.removeprefix(_EXTRA): v for k, v in arrays.items() if k.startswith(_EXTRA)}
    problem.restore(dict(values["extra"]), extras)
    return problem


def column(arrays: Mapping[str, Array], name: str, dtype: type, length: int | None = None) -> Array:
    """Return a one-dimensional array of a saved run, if it has the right type and length."""
    array = arrays[name]
    if array.dtype != dtype or array.ndim != 1 or length not in (None, len(array)):
        raise ValueError(f"its {name} has the wrong type or size")
    return array


def _pose(values: Mapping[str, Any]) -> AnyPose:
    scale, shear = tuple(map(float, values["scale"])), float(values["shear"])
    if "angles" not in values:
        return Pose(scale, float(values["angle"]), shear)
    angles, spacing = (tuple(map(float, values[key])) for key in ("angles", "spacing"))
    return SpatialPose(scale, angles, shear, spacing)


def _in_nats(arrays: Mapping[str, Array], name: str, unit: float) -> Array | None:
    """Return log P(H), if it is there. A file of version 1 has none for its templates."""
    return column(arrays, name, np.int32) * unit if len(arrays.get(name, ())) else None


def _grid(arrays: Mapping[str, Array], step: Any, templates: int, axes: int) -> OffsetGrid:
    first, counts = arrays["grid/first"], arrays["grid/counts"]
    if not all(a.dtype == np.int64 and a.shape == (templates, axes) for a in (first, counts)):
        raise ValueError("its grid of offsets has the wrong type or size")
    if type(step) is not int or not 0 < step < 2**30 or counts.min() < 0:
        raise ValueError("its grid of offsets is unsound")
    if (np.abs(first.astype(float)) + float(step) * counts).max() >= 2**30:
        raise ValueError("its offsets lie too far from the field")
    if not counts.all(axis=1).any():
        raise ValueError("it has no hypotheses")
    return offset_grid(first, counts, step)


def _hypotheses(arrays: Mapping[str, Array], templates: int, axes: int) -> Hypotheses:
    template, offsets = column(arrays, "template", np.int32), arrays["offsets"]
    if offsets.dtype != np.int32 or offsets.shape != (len(template), axes) or not len(template):
        raise ValueError("its offsets have the wrong type or size")
    if template.min() < 0 or template.max() >= templates:
        raise ValueError("its hypotheses name priors or poses that do not exist")
    require_room(len(template))
    return Hypotheses(template, offsets)


def _frame(values: Mapping[str, Any], axes: int) -> Frame:
    frame = Frame(_lengths(values["shape"], axes), _whole(values["origin"]), float(values["step"]))
    if (
        len(frame.origin) != axes
        or max(map(abs, frame.origin)) >= 2**31
        or not 0 < frame.step < 1e6
    ):
        raise ValueError("its frame is unsound")
    require_memory(math.prod(frame.shape), "a mask of its input's size", "it cannot be opened here")
    return frame


def _whole(numbers: Any) -> tuple[int, ...]:
    return tuple(int(n) for n in numbers)


def _lengths(numbers: Any, axes: int) -> tuple[int, ...]:
    lengths = _whole(numbers)
    if len(lengths) != axes or not all(0 < n < 2**31 for n in lengths):
        raise ValueError(f"it declares the impossible size {lengths}")
    return lengths


def _recorded_problem(labels: list[str], arrays: Mapping[str, Array]) -> CustomProblem:
    chosen = column(arrays, "trace/hypothesis", np.int32)
    lower, upper = (column(arrays, k, np.float64, len(labels)) for k in ("lower", "upper"))
    later = [column(arrays, k, np.float64, len(chosen)) for k in ("trace/lower", "trace/upper")]
    pairs = column(arrays, "pairs", np.uint8, len(chosen))
    rows_of: dict[int, list[int]] = {}
    for row, h in enumerate(chosen.tolist()):
        rows_of.setdefault(h, []).append(row)

    def bounds(h: int) -> Iterator[tuple[float, float]]:
        yield lower[h], upper[h]
        for row in rows_of.get(h, ()):
            if not pairs[row]:  # the cycle that found the generator exhausted
                return
            yield later[0][row], later[1][row]
        raise InputError("this run came from a Python mechanism, which is not saved: it ends here")

    return CustomProblem(labels, bounds, None)
