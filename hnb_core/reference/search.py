"""The whole algorithm: list the hypotheses (section 4), and let the FoAM choose among them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.reference.bounds import BOUNDS
from hnb_core.reference.fields import Scale
from hnb_core.reference.foam import ALPHA, BETA, STRATEGIES, Bounded, focus_of_attention
from hnb_core.reference.groups import Class, offset_bound, search_by_class
from hnb_core.reference.refinement import Hypothesis
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError


class Step(NamedTuple):
    """One cycle: its number, the hypothesis (or class) refined, and its new bounds in nats."""

    cycle: int
    hypothesis: int
    lower: float
    upper: float


def cycles(
    field: ArrayLike,
    priors: Mapping[str, ArrayLike],
    bounds: str = "paper",
    strategy: str = "potential",
    m: int | None = None,
    epsilon: float = 0.01,
    *,
    alpha: float = ALPHA,
    beta: float = BETA,
    by: str = "pose",
) -> Iterator[Step]:
    """Find which prior lies where in a field, one cycle at a time.

    Parameters
    ----------
    field : array
        The image's success rates, in [0, 1].
    priors : dict
        Each class's label and success rates. There is a hypothesis for each prior at each offset
        at which it lies wholly inside the field, numbered by prior and then by offset.
    bounds, strategy, m, alpha, beta, by
        As for `hnb_core.Search`, but the defaults are the paper's bounds and strategy.
    epsilon : float
        Rates are clipped to [ε, 1 - ε].

    Yields
    ------
    Step
        What ``Search(pose_problem(field, priors, epsilon), ...).step()`` returns.
    """
    m = (6 if bounds == "paper" else 2) if m is None else m
    for name, value, allowed in (
        ("bounds", bounds, BOUNDS),
        ("strategy", strategy, STRATEGIES),
        ("by", by, ("pose", "class")),
    ):
        if value not in allowed:
            raise InputError(f"{name} must be one of {', '.join(allowed)}, not {value!r}")
    if not isinstance(m, int | np.integer) or m < 1:
        raise InputError(f"m must be a whole number of at least 1, not {m!r}")
    if not priors:
        raise InputError("priors must map at least one label to its success rates")

    scale = Scale(epsilon)
    image = scale.logits(field)
    templates = [scale.logits(prior) for prior in priors.values()]
    patches = [translations(image, prior.shape) for prior in templates]
    rows: Sequence[Bounded]
    if by == "class":
        bound = offset_bound(image, [prior.shape for prior in templates], scale)
        rows = classes = [Class(image, [prior], scale, bound) for prior in templates]
        chosen = search_by_class(classes, strategy, alpha, beta)
    else:
        rows = [
            hypothesis(patch, prior, scale, bounds, m)
            for prior, under in zip(templates, patches, strict=True)
            for patch in under
        ]
        chosen = focus_of_attention(rows, strategy, alpha, beta)
    for cycle, i in enumerate(chosen, start=1):
        yield Step(cycle, i, rows[i].lower * scale.unit, rows[i].upper * scale.unit)


def hypothesis(patch: Array, prior: Array, scale: Scale, bounds: str, m: int) -> Hypothesis:
    """Lay a prior on a patch of the image, with one of the kinds of bounds for its cells."""
    cell_bounds, thresholds = BOUNDS[bounds], scale.thresholds(m)
    return Hypothesis(prior, scale, lambda box: cell_bounds(patch[box], prior[box], thresholds))


def translations(image: Array, shape: tuple[int, ...]) -> list[Array]:
    """Return the part of the image under a support of this shape, at each offset, row by row."""
    if len(shape) != image.ndim or np.greater(shape, image.shape).any():
        raise InputError(f"a prior of shape {shape} does not fit in a field of shape {image.shape}")
    windows = np.lib.stride_tricks.sliding_window_view(image, shape)
    return [windows[offset] for offset in np.ndindex(windows.shape[: image.ndim])]
