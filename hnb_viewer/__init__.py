"""A napari explorer for Hypothesize and Bound. `explore` is the stable interface."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hnb_viewer.launch import explore

__all__ = ["explore"]


def __getattr__(name: str) -> Any:
    """Load on first use: the command line and napari's discovery import this package too."""
    if name != "explore":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from hnb_viewer.launch import explore

    return explore
