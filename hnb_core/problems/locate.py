"""Build a shape problem from arrays of success rates."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.engine.bounding.fields import EPSILON, LogitScale, logit_scale
from hnb_core.engine.bounding.flat_problem import Hypotheses
from hnb_core.engine.groups.space import OffsetGrid
from hnb_core.files.rates import as_rates
from hnb_core.problems.hypotheses import offset_grid, offset_list
from hnb_core.problems.poses import Prior, pose_grid, template_shapes
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError


def pose_problem(
    field: ArrayLike,
    priors: Mapping[str, ArrayLike],
    epsilon: float = EPSILON,
    *,
    scales: Sequence[float] = (1.0,),
    angles: Sequence[float] = (0.0,),
    shears: Sequence[float] = (0.0,),
    offsets: ArrayLike | None = None,
    probability: Mapping[str, float] | ArrayLike | None = None,
) -> ShapeProblem:
    """Pose the problem of finding one of several shapes in a field.

    Hypotheses are numbered by prior, then scale, angle and shear, and last by offset.

    Parameters
    ----------
    field : array
        Success rates in [0, 1], with one to four axes. Booleans, integers that are only 0 and 1,
        and label images are masks. Other integers are grey levels, in which white stands for 1.
    priors : dict
        Each class's label and success rates.
    epsilon : float
        Rates are clipped to [ε, 1 - ε].
    scales : list of float
        Every axis takes each of these, so five scales give 25 scalings in 2-D.
    angles, shears : list of float
        Degrees anticlockwise, and columns to the right for each row up, in the last two axes.
    offsets : array of int, optional
        The first corners of the supports, one a row. They may leave the field, which then counts
        as background. By default, every offset at which the support lies wholly inside.
    probability : dict or array, optional
        P(H), up to a factor, for each label or for each hypothesis. Its logarithm is added to the
        evidence.

    Raises
    ------
    InputError
        If the rates are not in [0, 1], a prior does not fit in the field, or the problem is
        too large for the memory.
    """
    scale = logit_scale(epsilon)
    logits = _logits(field, "the field", scale)
    if not isinstance(priors, Mapping) or not priors:
        raise InputError("priors must map at least one label to its success rates")
    listed = [Prior(str(k), _logits(v, f"the prior {k!r}", scale)) for k, v in priors.items()]
    for prior in listed:
        if prior.logits.ndim != logits.ndim:
            raise InputError(
                f"the prior {prior.label!r} has {prior.logits.ndim} axes "
                f"and the field has {logits.ndim}"
            )
    poses = pose_grid(logits.ndim, scales, angles, shears)
    shapes = template_shapes(listed, poses)
    hypotheses: Hypotheses | OffsetGrid
    if offsets is None:
        counts = logits.shape - shapes + 1
        for prior, fits in zip(listed, (counts > 0).all(1).reshape(len(listed), -1), strict=True):
            if not fits.any():
                raise InputError(
                    f"the prior {prior.label!r}, of shape {prior.logits.shape}, is larger than "
                    f"the field, of shape {logits.shape}, in every pose"
                )
        hypotheses = offset_grid(0 * shapes, counts)
    else:
        hypotheses = offset_list(len(shapes), offsets, logits.ndim)
    of_hypothesis = of_template = None
    if isinstance(probability, Mapping):
        if missing := [prior.label for prior in listed if prior.label not in probability]:
            raise InputError(f"probability has no value for {missing[0]!r}")
        of_template = _logarithm([probability[prior.label] for prior in listed]).repeat(len(poses))
    elif probability is not None:
        of_hypothesis = _logarithm(probability)
    return ShapeProblem(
        logits,
        listed,
        poses,
        hypotheses,
        scale,
        log_prior=of_hypothesis,
        template_log_prior=of_template,
    )


def require_shapes(problem: ShapeProblem) -> None:
    """Refuse a blank field or prior, where any answer would only be a tie of all poses."""
    if problem.field.min() == problem.field.max():
        raise InputError("the field is blank: every pixel has the same success rate")
    for prior in problem.priors:
        if prior.logits.max() == -problem.scale.top:
            raise InputError(f"the prior {prior.label!r} is blank: it is background everywhere")


def _logits(values: ArrayLike, name: str, scale: LogitScale) -> Array:
    array = np.asarray(values)
    if array.dtype.kind == "f":
        with suppress(InputError):  # rates that are in range need no further pass to check them
            return scale.logits(array, name)
    return scale.logits(as_rates(array, name), name)


def _logarithm(probability: ArrayLike) -> Array:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(np.asarray(probability, float))
