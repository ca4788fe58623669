"""A napari explorer for Hypothesize and Bound.

`explore` opens the window. `scene` and `plot` need no window, and suit a notebook.
"""

from typing import TYPE_CHECKING

import lazy_loader

from hnb_core import __version__

if TYPE_CHECKING:
    from hnb_viewer.explorer.launch import explore
    from hnb_viewer.explorer.notebook import plot, scene

__all__ = ["__version__", "explore", "plot", "scene"]

# Names load on first use, because the command line and napari's discovery import this package too.
__getattr__, __dir__, _ = lazy_loader.attach(
    __name__, submod_attrs={"explorer.launch": ["explore"], "explorer.notebook": ["plot", "scene"]}
)
