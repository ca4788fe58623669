"""What the user has picked out in a run."""

from dataclasses import dataclass, replace
from typing import Any

MAX_PINS = 6


@dataclass(frozen=True)
class Picks:
    """The user's choices that mean something only within one problem. The numbers are rows."""

    selected: int | None = None
    pinned: tuple[int, ...] = ()
    point: tuple[int, ...] | None = None  # the pixel of the field whose cell is inspected
    versus: int | None = None  # its evidence is compared with that of the focus, pixel by pixel
    # These, like the point, say more about the selected row.
    asked: int | None = None  # the hypothesis in it that "Why not here?" has found,
    question: str = ""  # and the words that it was found by
    group: int | None = None  # by class, the number of the group that was picked in its tree
    versus_member: int | None = None  # by class, the hypothesis of `versus` that was asked about

    def changed(self, **changes: Any) -> "Picks":
        """Return these picks with changes. A new selection drops what belonged to the old one."""
        dropped: dict[str, Any] = {"point": None, "asked": None, "question": "", "group": None}
        if "versus" in changes:
            changes.setdefault("versus_member", None)
        return replace(self, **(dropped if "selected" in changes else {}) | changes)
