"""A bound that does not hold, and the report of a check that looked for such bounds."""

from dataclasses import dataclass

from hnb_core.support.arrays import Array


@dataclass(frozen=True, eq=False)
class Violation:
    """One false bound.

    Attributes
    ----------
    bound : str
        "lower" or "upper", or "error" if `check_bounds` got no bounds from the function.
    value, exact : float
        The bound, and the value that it should have bounded, in nats.
    hypothesis, cycle : int or None
        In a run, whose bound it was (by class, which class's), and the cycle that computed it.
    cell : array or None
        In a run on a user's function, the cell's first and last corner in the field.
    field, prior : array or None
        From `check_bounds`, the logits on which the function fails.
    """

    bound: str
    value: float
    exact: float
    hypothesis: int | None = None
    cycle: int | None = None
    cell: Array | None = None
    field: Array | None = None
    prior: Array | None = None
    error: str = ""

    @property
    def size(self) -> float:
        """By how many nats the bound misses."""
        return abs(self.value - self.exact)

    def __str__(self) -> str:
        if self.error:
            return f"the function {self.error}"
        side = "above" if self.bound == "lower" else "below"
        return (
            f"the {self.bound} bound {self.value:,.7g} is {self.size:,.4g} {side} "
            f"the exact value {self.exact:,.7g}"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """What a check found. It prints as a few sentences."""

    violations: list[Violation]
    checked: int  # pairs of bounds
    text: str

    @property
    def sound(self) -> bool:
        """Whether every bound that was checked holds."""
        return not self.violations

    def __bool__(self) -> bool:
        """Whether it is sound, so that ``assert audit(search)`` can fail."""
        return self.sound

    def __repr__(self) -> str:
        return self.text
