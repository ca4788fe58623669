"""Build a shape problem from arrays of success rates."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.engine.bounding.fields import EPSILON, LogitScale, logit_scale
from hnb_core.engine.bounding.flat_problem import Hypotheses
from hnb_core.engine.groups.space import OffsetGrid
from hnb_core.files.rates import as_rates, field_rates
from hnb_core.problems.hypotheses import offset_grid, offset_list
from hnb_core.problems.pose_ranges import PoseRanges, common_axes
from hnb_core.problems.poses import Prior
from hnb_core.problems.rotations import posed_shapes
from hnb_core.problems.shapes import Frame, ShapeProblem
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.memory import require_memory
from hnb_core.support.ranges import Numbers
from hnb_core.support.remedies import flag, with_python_remedy


def pose_problem(
    field: ArrayLike,
    priors: Mapping[str, ArrayLike],
    epsilon: float = EPSILON,
    *,
    sizes: Numbers = (1.0,),
    scales: Numbers = (1.0,),
    angles: Numbers = (0.0,),
    shears: Numbers = (0.0,),
    about: Sequence[int] = (0,),
    spacing: Sequence[float] | None = None,
    overhang: float = 0.0,
    offsets: ArrayLike | None = None,
    probability: Mapping[str, float] | ArrayLike | None = None,
    coloured: Sequence[str] = (),
) -> ShapeProblem:
    """Pose the problem of finding one of several shapes in a field.

    Hypotheses are numbered by prior, then size, scale, angle and shear, and last by offset.
    Each list of numbers may be text with ranges, such as ``"0.8:1.4:0.1"``.

    Parameters
    ----------
    field : array
        Success rates in [0, 1], with one to four axes. Booleans, integers that are only 0 and 1,
        and label images are masks. Other integers are grey levels, in which white stands for 1.
        NaN is unknown. `field_of` makes the rates of a raw image.
    priors : dict
        Each class's label and success rates. Priors of two axes search each plane of a stack.
    epsilon : float
        Rates are clipped to [ε, 1 - ε].
    sizes : list of float
        Factors for all axes alike. They multiply the scales.
    scales : list of float
        Every axis takes each of these, so five scales give 25 scalings in 2-D.
    angles, shears : list of float
        Degrees anticlockwise, and columns to the right for each row up, in the last two axes.
    about : list of int
        The axes of a volume to rotate about, each by each of the angles. About 0, it is the last
        two axes that turn.
    spacing : list of float, optional
        A voxel's length along each axis of the field and the priors, so that rotations are rigid.
    overhang : float
        The share of a support that may lie beyond the field along each axis. What lies there is
        unknown, and counts neither for nor against a hypothesis.
    offsets : array of int, optional
        The first corners of the supports, one a row. They may leave the field, which then counts
        as background. By default, every offset at which the support lies wholly inside.
    probability : dict or array, optional
        P(H), up to a factor, for each label or for each hypothesis. Its logarithm is added to the
        evidence.
    coloured : list of str
        The labels of priors that were made grey from colour, which the verdict then mentions.

    Raises
    ------
    InputError
        If the rates are not in [0, 1], a prior does not fit in the field, or the problem is
        too large for the memory.
    """
    scale = logit_scale(epsilon)
    logits = _logits(field, "the field", scale, field_rates)
    if not isinstance(priors, Mapping) or not priors:
        raise InputError("priors must map at least one label to its success rates")
    listed = [Prior(str(k), _logits(v, f"the prior {k!r}", scale)) for k, v in priors.items()]
    prior_axes = common_axes({repr(p.label): p.logits.shape for p in listed}, logits.ndim)
    listed = [p._replace(logits=p.logits[(None,) * (logits.ndim - prior_axes)]) for p in listed]
    ranges = PoseRanges(sizes, scales, angles, shears, about, spacing, overhang)
    poses = ranges.poses(logits.ndim, prior_axes)
    shapes = posed_shapes(listed, poses)
    reach, frame = ranges.reach(shapes), None
    hypotheses: Hypotheses | OffsetGrid
    if offsets is None:
        counts = logits.shape - shapes + 1 + 2 * reach
        for prior, fits in zip(listed, (counts > 0).all(1).reshape(len(listed), -1), strict=True):
            if not fits.any():
                raise InputError(
                    f"the prior {prior.label!r}, of shape {prior.logits.shape}, is larger than "
                    f"the image, of shape {logits.shape}, in every pose"
                )
        margin = reach[(counts > 0).all(1)].max(axis=0)
        hypotheses = offset_grid(margin - reach, counts)
        if margin.any():
            size = 2 * (logits.shape + 2 * margin).prod(dtype=float)
            require_memory(size, "the image with its overhang", "use smaller sizes")
            frame = Frame(logits.shape, tuple((-margin).tolist()))
            logits = np.pad(logits, np.transpose([margin, margin]))  # A logit of 0 is unknown.
    elif overhang:
        raise InputError("give either offsets or an overhang, not both")
    else:
        hypotheses = offset_list(len(shapes), offsets, logits.ndim)
    of_hypothesis = of_template = None
    if isinstance(probability, Mapping):
        if missing := [prior.label for prior in listed if prior.label not in probability]:
            raise InputError(f"probability has no value for {missing[0]!r}")
        of_template = _logarithm([probability[prior.label] for prior in listed]).repeat(len(poses))
    elif probability is not None:
        of_hypothesis = _logarithm(probability)
    problem = ShapeProblem(
        logits,
        listed,
        poses,
        hypotheses,
        scale,
        log_prior=of_hypothesis,
        template_log_prior=of_template,
        frame=frame,
    )
    problem.coloured = tuple(coloured)
    return problem


def require_shapes(problem: ShapeProblem) -> None:
    """Refuse a blank field or prior, where any answer would only be a tie of all poses."""
    field = problem.over_input(problem.field)
    if field.min() == field.max():
        raise with_python_remedy(
            "the input BF is blank: every pixel has the same success rate. For a raw image, "
            f"estimate it automatically{flag('auto_field')}",
            "hnb_core.field_of(image)",
        )
    for prior in problem.priors:
        if prior.logits.max() == -problem.scale.top:
            raise InputError(f"the prior {prior.label!r} is blank: it is background everywhere")


def _logits(
    values: ArrayLike,
    name: str,
    scale: LogitScale,
    rates_of: Callable[[Array, str], Array] = as_rates,
) -> Array:
    array = np.asarray(values)
    if array.dtype.kind == "f":
        with suppress(InputError):  # rates that are in range need no further pass to check them
            return scale.logits(array, name)
    return scale.logits(rates_of(array, name), name)


def _logarithm(probability: ArrayLike) -> Array:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(np.asarray(probability, float))
