"""A user's function that bounds one cell: how it is called, and what stands in for it in a file."""

import math
import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hnb_core.engine.bounding.kinds import BOUNDS, DEFAULT_BOUNDS
from hnb_core.problems.base import Problem
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.remedies import with_python_remedy

CellFunction = Callable[[Array, Array], tuple[float, float]]
Corners = tuple[int, ...]  # of a box within a support: its start on each axis, and then its stop

# What the analyses and the window know of such bounds. They read the logits as they are.
FUNCTION_KIND = BOUNDS[DEFAULT_BOUNDS]._replace(about="a Python function", function="")


def call_function(function: CellFunction, field: Array, prior: Array) -> tuple[float, float]:
    """Return the two finite numbers that a function gives for copies of a cell's logits.

    Raises
    ------
    InputError
        If it raises or returns anything else. The message goes on from "the function".
    """
    try:
        answer: Any = function(field.copy(), prior.copy())
    except Exception as error:
        cause = " ".join(str(error).split())
        raise InputError(f"raised {type(error).__name__}: {cause}") from error
    try:
        lower, upper = answer
        if not (_is_number(lower) and _is_number(upper)):
            raise TypeError
        lower, upper = float(lower), float(upper)
    except (TypeError, ValueError, OverflowError):
        shown = " ".join(_ShortRepr().repr(answer).split())
        raise InputError(f"returned {shown}, not the two numbers (lower, upper)") from None
    if not (math.isfinite(lower) and math.isfinite(upper)):
        raise InputError(
            f"returned ({lower:g}, {upper:g}), which are not finite".replace("nan", "NaN")
        )
    return lower, upper


class _ShortRepr(reprlib.Repr):
    def repr_ndarray(self, array: Array, level: int) -> str:
        return f"an array of shape {array.shape}"


def _is_number(value: Any) -> bool:
    return isinstance(value, float | int) or (
        np.ndim(value) == 0 and np.asarray(value).dtype.kind in "biuf"
    )


def function_name(function: CellFunction) -> str:
    """Name a function so that it cannot be taken for built-in bounds."""
    if isinstance(function, SavedFunction):
        return function.name
    name = getattr(function, "__name__", "")
    return f"{name}()" if name.isidentifier() else "your bounds"


def describe_cell(start: Array, stop: Array) -> str:
    """Name a cell by its size and its first corner."""
    size = "×".join(map(str, np.subtract(stop, start).tolist()))
    return f"the {size} cell at ({', '.join(map(str, np.asarray(start).tolist()))})"


@dataclass(frozen=True, eq=False, repr=False)
class SavedFunction:
    """The bounds that a function gave in a saved run, and the function if it was given again."""

    name: str
    problem: Problem
    cells: dict[tuple[int, Corners], tuple[int, int]]  # by hypothesis and box, in fixed point
    function: CellFunction | None

    def require_code(self) -> CellFunction:
        """Return the function itself, which is needed for any cell that was not saved."""
        if self.function is None:
            raise with_python_remedy(
                f"this run's bounds came from a Python function, {self.name}, which is not saved. "
                "To go on, branch it with other bounds, or open it from Python with that function",
                "hnb_core.load(path, bounds=...)",
            )
        return self.function

    def __call__(self, field: Array, prior: Array) -> tuple[float, float]:
        return self.require_code()(field, prior)
