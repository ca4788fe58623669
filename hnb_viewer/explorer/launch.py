"""Open the explorer from a script."""

from collections.abc import Callable
from typing import Any

import napari
from qtpy.QtCore import QEventLoop, Qt
from qtpy.QtWidgets import QApplication, QDockWidget, QWidget

from hnb_core import InputError, Search
from hnb_core.comparison.table import Comparison
from hnb_viewer.explorer.control.comparisons import open_comparison
from hnb_viewer.explorer.model.run import adopt
from hnb_viewer.explorer.model.scenes import FIRST_SCENE, scene
from hnb_viewer.explorer.widgets.explorer import Explorer, explorer_of, session_of

# napari's console takes over the variables of whoever called `napari.run`, unless that caller's
# module has this name. Our internals are of no use there.
NAPARI_EMBED = True
_LAYER_LIST_WIDTH = 240  # pixels, which hold napari's row of buttons


def explore(target: Search | Comparison | str = FIRST_SCENE, *, viewer: Any = None) -> Explorer:
    """Show a search in napari, and return once it is shown.

    In a script, call ``napari.run()`` afterwards to keep the window open.

    Parameters
    ----------
    target : Search, Comparison or str
        A search, which is shown at its last cycle; the table from `hnb_core.compare`, whose rows
        are listed in the Why tab; or the name of a scene.
    viewer : napari.Viewer, optional
        By default, a new one. If it has an explorer already, that one is used.

    Returns
    -------
    Explorer
        With `step()`, `seek(cycle)`, `cycle` and `viewer`.
    """
    if not isinstance(target, Search | Comparison | str):
        raise InputError(
            f"explore takes a Search, a comparison or a scene's name, not a {type(target).__name__}"
        )
    source = scene(target) if isinstance(target, str) else None
    explorer = explorer_of(new_viewer() if viewer is None else viewer)
    controller = session_of(explorer).controller
    if source is not None:
        controller.start(source)
    elif isinstance(target, Search):
        controller.prepare(lambda job: adopt(target, "your search"))
    elif isinstance(target, Comparison):
        open_comparison(controller, target)
        session_of(explorer).link.tab_wanted.emit("Why")
    while any(not job.finished for job in controller.jobs.pending):
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        controller.jobs.join(0.02)
    controller.wait()
    return explorer


def new_viewer(dock: Callable[[Any], QWidget] = explorer_of) -> Any:
    """Open a viewer that fills the screen, with the widget that `dock` puts into it."""
    viewer = napari.Viewer(title="Hypothesize and Bound", show=False)
    window = dock(viewer).window()
    viewer.show()
    window.setGeometry(window.screen().availableGeometry())  # in case no one maximises it
    window.showMaximized()
    # Our layers need none of napari's controls, and its Window menu brings them back.
    controls, layers = (window.findChild(QDockWidget, f"layer {n}") for n in ("controls", "list"))
    if controls is not None and layers is not None:
        controls.hide()
        window.resizeDocks([layers], [_LAYER_LIST_WIDTH], Qt.Orientation.Horizontal)
    return viewer


def run_event_loop() -> None:
    """Keep the windows open until the user quits."""
    napari.run()
