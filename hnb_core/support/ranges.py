"""Lists of numbers as users type them, with ranges."""

import math
from collections.abc import Sequence

from hnb_core.support.errors import InputError

Numbers = Sequence[float] | str
"""A list of numbers, or the text of one for `parse_numbers`."""

_MAX_RANGE_LENGTH = 100_000  # A longer range is a slip in its step.


def parse_numbers(text: str) -> list[float]:
    """Parse a list such as ``0.96,1,1.04``, any item of which may be a range ``first:last:step``.

    A range includes its last number if a whole number of steps leads there.
    """
    try:
        items = [[float(number) for number in item.split(":")] for item in text.split(",")]
    except ValueError:
        raise InputError(
            f"{text!r} is not a list of numbers, separated by commas, or a range first:last:step"
        ) from None
    return [number for item in items for number in (item if len(item) == 1 else _range(item, text))]


def as_numbers(numbers: Numbers) -> Sequence[float]:
    """Return a list of numbers that may have been given as text."""
    return parse_numbers(numbers) if isinstance(numbers, str) else numbers


def _range(item: list[float], text: str) -> list[float]:
    if len(item) != 3 or not all(map(math.isfinite, item)):
        raise InputError(f"in {text!r}, a range must be three numbers, first:last:step")
    first, last, step = item
    if step == 0 or (last - first) / step < 0:
        raise InputError(f"in {text!r}, steps of {step:g} do not lead from {first:g} to {last:g}")
    steps = (last - first) / step + 1e-9
    if steps > _MAX_RANGE_LENGTH:
        raise InputError(f"{text!r} has over {_MAX_RANGE_LENGTH:,} numbers: use a larger step")
    return [round(first + i * step, 12) for i in range(int(steps) + 1)]
