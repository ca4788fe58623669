"""What is known of whether a search's bounds hold."""

from dataclasses import dataclass


@dataclass
class Soundness:
    """An audit writes this, and the results of the search read it, even those made before."""

    built_in: bool = True  # whether the bounds are ours, which docs/algorithm.md proves
    audited_until: int = -1  # the last cycle that an audit has passed
    refuted: bool = False  # whether an audit has failed

    def at(self, cycle: int) -> bool | None:
        """Return whether the bounds up to a cycle hold, or None if nobody has checked."""
        if self.refuted:
            return False
        return True if self.built_in or cycle <= self.audited_until else None
