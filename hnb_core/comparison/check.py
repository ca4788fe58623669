"""Try a user's function for the bounds on seeded cells, before any search relies on it."""

import math
from collections import Counter

import numpy as np

from hnb_core.comparison.seeded_cells import seeded_cells
from hnb_core.comparison.shrinking import shrink
from hnb_core.comparison.violations import Report, Violation
from hnb_core.engine.bounding.fields import EPSILON, MAX_AXES, logit_scale
from hnb_core.problems.cell_function import CellFunction, call_function
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError, require_whole

# A miss is put down to rounding if it is below this share of 1 + Σ |logits|. The square root of a
# difference that should be zero, as in a variance, errs by about 1e-8 of its terms.
_MAX_ROUNDING_SHARE = 5e-8
_MAX_PIXELS_LISTED = 36  # A larger cell is written as its commonest value and the exceptions.
_MAX_EXCEPTIONS_LISTED = 8


def check_bounds(
    function: CellFunction,
    *,
    cells: int = 3000,
    seed: int = 0,
    axes: int = 2,
    epsilon: float = EPSILON,
) -> Report:
    """Look for a cell on which a function's bounds are false.

    The cells run from two pixels to tens of thousands, and include thin ones, extreme logits, flat
    fields, edges and exact ties. Passing is good evidence, but no proof.

    Parameters
    ----------
    function
        ``function(field, prior)`` returns ``(lower, upper)``, as for `Search`.
    cells, seed : int
        How many cells to try, and which.
    axes : int
        How many axes the cells have.
    epsilon : float
        As for `pose_problem`. The logits lie within ±log((1 - ε) / ε).

    Returns
    -------
    Report
        `sound`, and in `violations` a counterexample for each way in which the function fails,
        shrunk to as few and as round numbers as could be found. It prints as those.
    """
    if not callable(function):
        raise InputError(f"check_bounds needs a function of (field, prior), not {function!r}")
    for name, value, least in (("cells", cells, 1), ("seed", seed, 0), ("axes", axes, 1)):
        require_whole(name, value, least)
    if axes > MAX_AXES:
        raise InputError(f"a cell has at most {MAX_AXES} axes, not {axes}")
    scale = logit_scale(epsilon)
    smallest: dict[str, Array] = {}
    failures = 0
    for cell in seeded_cells(cells, seed, axes, scale):
        found = _violations(function, cell)
        failures += bool(found)
        for bound in found:
            smallest.setdefault(bound, cell)
    if not failures:
        return Report([], cells, f"Sound on all {cells:,} cells that were tried.")

    def shrunk(bound: str, cell: Array) -> Violation:
        def violation(candidate: Array) -> Violation | None:
            return _violations(function, candidate).get(bound)

        example = violation(shrink(cell, lambda c: bool(violation(c)), scale.delta_max))
        if example is None:
            raise InputError("the function gave different bounds for the same cell")
        return example

    violations = [shrunk(bound, cell) for bound, cell in smallest.items()]
    lines = [f"Unsound on {failures:,} of the {cells:,} cells that were tried."]
    lines += map(_describe, violations)

    def swapped(field: Array, prior: Array) -> tuple[float, float]:
        return call_function(function, field, prior)[::-1]

    if not any(_violations(swapped, np.array([v.field, v.prior])) for v in violations):
        lines.append("These bounds would hold in the other order. Return (lower, upper).")
    return Report(violations, cells, "\n".join(lines))


def _violations(function: CellFunction, cell: Array) -> dict[str, Violation]:
    """Return how a function fails on a cell, which is the field and the prior stacked."""
    field, prior = cell
    exact = float(np.maximum(field + prior, 0).sum())
    try:
        with np.errstate(all="ignore"):  # A NaN is reported once, and not warned of each time.
            lower, upper = call_function(function, field, prior)
    except InputError as error:
        failure = Violation("error", math.nan, exact, field=field, prior=prior, error=str(error))
        return {"error": failure}
    allowed = _MAX_ROUNDING_SHARE * (1 + np.abs(cell).sum())
    return {
        bound: Violation(bound, value, exact, field=field, prior=prior)
        for bound, value, miss in (("lower", lower, lower - exact), ("upper", upper, exact - upper))
        if miss > allowed
    }


def _describe(violation: Violation) -> str:
    assert violation.field is not None and violation.prior is not None
    return (
        f"On this {'×'.join(map(str, violation.field.shape))} cell, {violation}:\n"
        f"    field = {_written(violation.field)}\n"
        f"    prior = {_written(violation.prior)}"
    )


def _written(logits: Array) -> str:
    if logits.size <= _MAX_PIXELS_LISTED:
        listed = (_written(part) if part.ndim else f"{part:.10g}" for part in logits)
        return f"[{', '.join(listed)}]"
    ((usual, _),) = Counter(logits.ravel().tolist()).most_common(1)
    others = [tuple(place) for place in np.argwhere(logits != usual).tolist()]
    if len(others) > _MAX_EXCEPTIONS_LISTED:
        return f"{usual:.10g} in all but {len(others):,} pixels, which `violations` holds"
    exceptions = ", ".join(f"{logits[place]:.10g} at {place}" for place in others)
    return f"{usual:.10g} everywhere" + (f", but {exceptions}" if others else "")
